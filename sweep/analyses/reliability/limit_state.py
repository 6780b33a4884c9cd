"""The margin of an output over its demand, in independent standard normals, at many grid points."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sweep.engine.blocks import SPECIALISE_FROM, Block, Calculator, Source
from sweep.study.definition import DEMAND as DEMAND
from sweep.study.definition import Study, Variant

BATCH = 2**14  # evaluations at a time, which then stay in the processor's cache


def calculator_of(study: Study, variant: Variant) -> Calculator:
    """Return a calculator of flat arrays, whose one loop serves any number of samples."""
    flat = (SPECIALISE_FROM,)
    sources = {
        name: Source((1,) if name in variant.fixed else flat, variant.ends(name))
        for name in variant.recipe.supplied
    }
    return Calculator.for_blocks(variant.recipe, flat, sources, SPECIALISE_FROM)


class LimitState:
    """Arrays of normals are (input, point, sample). `rows` says which grid points they are at.

    The margin's sign is such that it is positive at the medians: where those fail, survival is the
    rare event.
    """

    def __init__(
        self,
        study: Study,
        output: str,
        calculator: Calculator,
        values: Mapping[str, Any],
        count: int,
        fails: str | None = "below",
    ) -> None:
        """Each of `values` is a number, or a column with a row for each grid point."""
        self.study, self.output, self.calculator = study, output, calculator
        self.values, self.joint = values, study.joint(values)
        self.sense = -1.0 if fails == "above" else 1.0
        self.count, self.k = count, len(study.random)
        self.at_medians = self.block(np.arange(count), np.zeros((self.k, count, 1)))
        margin = self._margin(self.at_medians)
        self.sign, self.median_margin = np.where(margin < 0, -1.0, 1.0), np.abs(margin)

    def inputs(self, rows: np.ndarray, u: np.ndarray) -> list[np.ndarray]:
        joint = self.joint.mapped(lambda column: column[rows])
        return joint.marginals(joint.correlated(u))

    def block(self, rows: np.ndarray, u: np.ndarray) -> Block:
        values = {
            name: np.repeat(value[rows], u.shape[2]) if np.ndim(value) else value
            for name, value in self.values.items()
        }
        for name, samples in zip(self.study.random, self.inputs(rows, u), strict=True):
            values[name] = samples.reshape(-1)
        return self.calculator(values, (u[0].size,), explain=u.shape[2] == 1)

    def _margin(self, block: Block) -> np.ndarray:
        return self.sense * (block.values[self.output] - block.values[DEMAND])

    def __call__(self, rows: np.ndarray, u: np.ndarray) -> np.ndarray:
        found, step = np.empty(u.shape[1:]), max(BATCH // u.shape[2], 1)
        for start in range(0, len(rows), step):
            part = slice(start, start + step)
            found[part] = self._margin(self.block(rows[part], u[:, part])).reshape(-1, u.shape[2])
        return found * self.sign[rows, None]

    def at(self, rows: np.ndarray, u: np.ndarray) -> np.ndarray:
        """Return the margin at one place for each row."""
        return self(rows, u[..., None])[:, 0]
