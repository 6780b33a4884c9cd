"""The errors that users see, and the words that help to mend them."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_is_quiet = ContextVar("is_quiet", default=False)


class InputError(ValueError):
    """The user's mistake. The message names the cause; the exit status is 2."""


class MissingInput(InputError):
    """A model lacks an input that it needs."""


class StoreError(InputError):
    """A results folder is unfinished, damaged, in use, or holds another study."""


class RunError(RuntimeError):
    """The machine or the cluster failed. Finished chunks are kept; the exit status is 1."""


class SweepWarning(UserWarning):
    """Something about a result that its user must know."""


def warn(notes: Iterable[str]) -> None:
    for note in () if _is_quiet.get() else notes:
        warnings.warn(note, SweepWarning, stacklevel=3)


@contextmanager
def quietly() -> Iterator[None]:
    """Without our warnings, in this thread alone. `catch_warnings` would silence every thread."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def notes_attributes(warned: Sequence[str], remarks: Sequence[str]) -> dict[str, str]:
    """How a result keeps them. `remarks` are those of its notes that are no warning."""
    lines = {"notes": [*warned, *remarks], "remarks": remarks}
    return {key: "\n".join(texts) for key, texts in lines.items() if texts}


@contextmanager
def concerning(place: object) -> Iterator[None]:
    """Put the file or key in front of any mistake found inside the block."""
    try:
        yield
    except InputError as error:
        if place:
            error.args = (f"{place}: {error}",)
        raise


def listed(choices: Iterable[object], most: int = 24) -> str:
    words = [str(choice) for choice in choices]
    if len(words) > most:
        words = [*words[: most - 2], "…", words[-1]]
    return ", ".join(words) or "none"


def nearest(word: object, choices: Iterable[object], cutoff: float = 0.6) -> str | None:
    folded = {str(choice).casefold(): str(choice) for choice in choices}
    found = difflib.get_close_matches(str(word).casefold()[:100], folded, 1, cutoff)
    return folded[found[0]] if found else None


def unknown(kind: str, word: object, choices: Iterable[object]) -> InputError:
    choices = list(choices)
    close = nearest(word, choices, 0.5)
    hint = f" Did you mean '{close}'?" if close else ""
    return InputError(f"unknown {kind} {str(word)[:100]!r}.{hint} Choices: {listed(choices)}.")
