"""The errors that users see, and the words that help to mend them."""

import difflib
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_is_quiet = ContextVar("is_quiet", default=False)


class InputError(ValueError):
    """Raised when an input, a config or a file cannot be used.

    The message names the cause and, where it can, says what to do. On the command line, this error
    gives the exit status 2.

    Examples
    --------
    >>> import sweep
    >>> try:
    ...     sweep.evaluate("aci318_flexure", b="300 kN", d=450, As=1500, fc=30, fy=500)
    ... except sweep.InputError as error:
    ...     print(error)
    b: 'kN' is the wrong kind of unit: it does not convert to mm.
    """


class MissingInput(InputError):
    """A model lacks an input that it needs."""


class StoreError(InputError):
    """Raised when results are missing, unfinished, damaged, in use, or of another study.

    Running the study again finishes or repairs its results folder. This is a kind of `InputError`.

    Examples
    --------
    >>> import sweep
    >>> try:
    ...     sweep.open_results("nowhere")
    ... except sweep.StoreError as error:
    ...     print(error)
    there are no results in ...nowhere. Make them with `sweep run`.
    """


class RunError(RuntimeError):
    """Raised when the computer or the cluster fails, as when a disk is full or workers are lost.

    The finished work is kept, so the same call resumes the run. On the command line, this error
    gives the exit status 1.

    Examples
    --------
    >>> import sweep
    >>> inputs = dict(b=300, d=[400, 500], As=1500, fc=30, fy=500)
    >>> try:
    ...     results = sweep.run({"model": "aci318_flexure", "inputs": inputs}, "beams")
    ... except sweep.RunError as error:
    ...     print(f"Mend this, then run again: {error}")
    """


class SweepWarning(UserWarning):
    """A warning that you should read before you use a result, such as a guess at what you meant.

    The result is still returned. To stop at such a warning instead, turn it into an error, as the
    example does.

    Examples
    --------
    >>> import sweep
    >>> import warnings
    >>> import xarray as xr
    >>> d = xr.DataArray(18.0, attrs={"units": "in"})
    >>> with warnings.catch_warnings(action="error", category=sweep.SweepWarning):
    ...     sweep.evaluate("aci318_flexure", b=300, d=d, As=1500, fc=30, fy=500)
    Traceback (most recent call last):
    sweep.errors.SweepWarning: d was multiplied by 25.4, as its attribute is units = 'in'. ...
    """


def warn(notes: Iterable[str]) -> None:
    """Issue each note as a `SweepWarning`, unless this is inside `quietly`."""
    if _is_quiet.get():
        return
    for note in notes:
        warnings.warn(note, SweepWarning, stacklevel=3)


@contextmanager
def quietly() -> Iterator[None]:
    """Silence our warnings in this thread alone. `catch_warnings` would silence every thread."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def notes_attributes(warned: Sequence[str], remarks: Sequence[str]) -> dict[str, str]:
    """Return the attributes that keep a result's notes. `remarks` are notes but no warnings."""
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
    """Join the choices with commas, leaving out the middle of a long list."""
    words = [str(choice) for choice in choices]
    if len(words) > most:
        words = [*words[: most - 2], "…", words[-1]]
    return ", ".join(words) or "none"


def nearest(word: object, choices: Iterable[object], cutoff: float = 0.6) -> str | None:
    """Return the choice that is spelled most like `word`, if any is close."""
    folded = {str(choice).casefold(): str(choice) for choice in choices}
    wanted = str(word).casefold()[:100]
    if action := re.fullmatch(r"([mnvt])_?[es]d", wanted):  # Eurocode's VEd is our Vu
        return folded.get(f"{action[1]}u") or (folded.get("n") if action[1] == "n" else None)
    if len(wanted) <= 3:  # a symbol with another first letter is another quantity: Tu is no Vu
        folded = {key: choice for key, choice in folded.items() if key[:1] == wanted[:1]}
    found = difflib.get_close_matches(wanted, folded, 1, cutoff)
    return folded[found[0]] if found else None


def unknown(kind: str, word: object, choices: Iterable[object]) -> InputError:
    """Return the error for a word that is none of the choices, with the nearest as a hint."""
    choices = list(choices)
    close = nearest(word, choices, 0.5)
    hint = f" Did you mean '{close}'?" if close else ""
    return InputError(f"unknown {kind} {str(word)[:100]!r}.{hint} Choices: {listed(choices)}.")
