"""Turns the text of a config into that of version 2, or refuses if any result would change."""

import contextlib
import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import tomlkit

from sweep.config.loading import plain
from sweep.config.resolving import resolve
from sweep.config.versions import values_in
from sweep.errors import InputError, quietly
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.grid.sampling import SAMPLE
from sweep.study.definition import MODEL, Study
from sweep.study.expression_values import POINTS, first_difference
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan
from sweep.study.subgrid import computed, narrowed
from sweep.upgrading.editing import Editor
from sweep.upgrading.own_names import new_names, with_own_names
from sweep.upgrading.views import keep_views

COMPUTED_POINTS, SAMPLES = 512, 16
AGREEMENT = 1e-7  # a solve that starts from other last bits may end so far away


class Upgraded(NamedTuple):
    text: str
    changes: list[str]
    proof: str
    warnings: list[str]  # those of the new config


def _study(text: str, folder: Path) -> Study:
    return resolve(plain(tomllib.loads(text)), folder)


def _sample(study: Study) -> Study:
    """Of a search, a sample of its designs."""
    study = study.search.grid if study.search else study
    dims = [dim for dim in study.sizes if dim not in (MODEL, SAMPLE)]
    positions, room = {}, COMPUTED_POINTS / (SAMPLES if study.random else 1)
    for left, dim in zip(
        range(len(dims), 0, -1), sorted(dims, key=study.sizes.__getitem__), strict=True
    ):
        count = min(max(int(room ** (1 / left)), 1), study.sizes[dim])
        positions[dim] = (
            np.linspace(0, study.sizes[dim] - 1, count + 2)[1:-1].round().astype(int).tolist()
        )
        room /= count
    few = narrowed(study, positions)
    return replace(few, sizes=few.sizes | ({SAMPLE: SAMPLES} if study.random else {}))


def _proof(old: Study, new: Study, renamed: Mapping[str, str]) -> str:
    """Raises unless they agree."""
    place = first_difference(values_in(old, renamed), values_in(new, {}))
    proof = f"Every expression gives the same at {POINTS} seeded points"
    if place is None and not old.calibration:
        before, after = computed(_sample(old)), computed(_sample(new))
        for name, variable in before.items():
            other = after.get(renamed.get(str(name), name))
            size = 1e-12 * float(np.nan_to_num(variable.values, posinf=0, neginf=0).max(initial=0))
            if other is None or not np.allclose(variable, other, AGREEMENT, size, equal_nan=True):
                place = str(name)
        count = before["status"].size
        proof += f", and so does every result and flag at {count:,} points of the study"
    if place is not None:
        raise InputError(
            f"it cannot be upgraded: {place} would change. Add version = 2, and mend it by hand."
        )
    return f"{proof}."


def _with_version(text: str) -> str:
    """After the comments that open the file, unless they belong to a table."""
    text = re.sub(r"(?m)^version *= *1\b.*\n?", "", text, count=1)
    opening = re.match(r"(?:[ \t]*(?:#.*)?\n)*", text)
    at = opening.end() if opening and not text[opening.end() :].lstrip().startswith("[") else 0
    return f"{text[:at]}version = 2\n{text[at:]}"


def _upgraded(text: str, folder: Path, old: Study, renamed: Mapping[str, str]) -> Upgraded:
    with quietly():
        text = with_own_names(text, old, renamed)
        named = _study(text, folder) if renamed else old
        editor = Editor(document := tomlkit.parse(text), named)
        editor.rewrite_expressions()
        changes = [
            f"{name} is now called {new}" for name, new in renamed.items() if new.startswith("own_")
        ]
        changes += editor.changes
        if not named.calibration:
            changes += keep_views(document, lazy_dataset(Plan.of(named, LAZY_CHUNK_BYTES)))
        text = _with_version(tomlkit.dumps(document))
        try:
            new = _study(text, folder)
        except InputError as error:
            raise InputError(
                f"it cannot be upgraded. Add version = 2, and mend this by hand: {error}"
            ) from None
        proof = _proof(old, new, renamed)
    return Upgraded(text, changes, proof, [*new.warnings])


def upgraded(text: str, folder: Path) -> Upgraded:
    """`folder` is where the config's files are. A model takes its load without the sign, so a load
    of the user's own gets another name only if its sign matters."""
    with quietly():
        old = _study(text, folder)
    fewest, every = new_names(old, keep_loads=True), new_names(old, keep_loads=False)
    if fewest != every:
        with contextlib.suppress(InputError):
            return _upgraded(text, folder, old, fewest)
    return _upgraded(text, folder, old, every)
