"""Samples a study in rounds, and finds its indices at each number of samples on the way."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sweep.analyses import sampling
from sweep.analyses.sensitivity import shapley, sobol_and_morris
from sweep.analyses.sensitivity.base_samples import Evaluator, Stretch
from sweep.analyses.sensitivity.bounds import SCRAMBLINGS, Estimates, Sums, means_of
from sweep.common import size_caps
from sweep.errors import InputError, listed
from sweep.grid.chunks import Chunking
from sweep.grid.sampling import SAMPLE
from sweep.results import status
from sweep.study.definition import Study
from sweep.study.plan import Plan, unpacked

BLOCK = 2**15
MOST_DROPPED = 0.001
LEAST_CARRIERS = 30
MOST_STAGES, SHORTEST_STAGE = 8, 8
# An output that varies by less than this share of its size is constant. A solver adds noise.
ROUNDING, SOLVER_NOISE = 1e-13, 1e-7
OUTSIDE = "outside"  # among the sums: the base samples' worth that lie outside the range
WITH_BOUNDS = ("S1", "ST", "shapley", "mu_star")


class _Estimator(NamedTuple):
    sums_of_chunk: Callable[[Evaluator], Sums]
    estimates: Callable[[Sums, Sums], Estimates]


_ESTIMATORS = {
    "sobol": _Estimator(sobol_and_morris.sobol_sums, sobol_and_morris.sobol_estimates),
    "pairs": _Estimator(
        partial(sobol_and_morris.sobol_sums, second_order=True), sobol_and_morris.sobol_estimates
    ),
    "morris": _Estimator(sobol_and_morris.morris_sums, sobol_and_morris.morris_estimates),
    "shapley": _Estimator(shapley.shapley_sums, shapley.shapley_estimates),
}


class Aim(NamedTuple):
    """How far to sample beyond `sampling.n`, and what to keep on the way."""

    width: float | None
    max_samples: int
    is_watched: bool  # the indices of fewer samples are wanted too


class Stage(NamedTuple):
    samples: int
    indices: dict[str, np.ndarray]  # NaN where either mask holds
    dropped: np.ndarray  # the number of base samples that failed, by output and grid point
    biased: np.ndarray
    constant: np.ndarray
    carriers: np.ndarray

    @property
    def width(self) -> float:
        """Of the widest bounds. Morris's are a share of the greatest effect on their output."""
        widths = [0.0]
        for name in self.indices.keys() & {*WITH_BOUNDS, "S2"}:
            size = self.indices[name].max(0) if name == "mu_star" else 1
            widths.append(np.nanmax(2 * self.indices[f"{name}_conf"] / size, initial=0))
        return float(max(widths))


def _sums_of_chunk(shared: tuple[bytes, tuple[str, Stretch]], number: int) -> sampling.ChunkResult:
    packed, (method, stretch) = shared
    evaluate = Evaluator(unpacked(packed), number, stretch)
    with np.errstate(all="ignore"):
        sums = _ESTIMATORS[method].sums_of_chunk(evaluate)
    outside = np.mean(evaluate.outside, axis=0) * (evaluate.stop - evaluate.start) * SCRAMBLINGS
    return sampling.ChunkResult(sums | {OUTSIDE: outside}, status.merged(evaluate.counts))


@dataclass
class Progression:
    study: Study
    method: str
    placement: sampling.Placement
    stages: list[Stage] = field(default_factory=list)
    counts: dict[str, int] = field(default_factory=dict)
    outside: np.ndarray = field(default_factory=lambda: np.zeros(()))  # at each grid point
    _sums: Sums = field(default_factory=dict)  # over all the samples so far

    def _summed(self, stretch: Stretch) -> Sums:
        """Return the sums of each of its stages."""
        sizes = self.study.sizes | {SAMPLE: stretch.ends[-1] - stretch.start}
        study = replace(self.study, sizes=sizes)
        chunking = study.chunking(BLOCK // SCRAMBLINGS)
        size_caps.enforce(len(chunking), size_caps.CHUNKS, "blocks of samples")
        grid, sums = study.shape[:-1], Sums()

        def take(number: int, result: sampling.ChunkResult) -> None:
            self.counts = status.merged([self.counts, result.counts])
            for name, part in result.arrays.items():
                leading = part.shape[: part.ndim - len(grid)]
                total = sums.setdefault(name, np.zeros(leading + grid))
                total[(slice(None),) * len(leading) + chunking.slices(number)[:-1]] += part

        # The loop is laid out for the blocks that it meets, which hold every scrambling.
        whole = replace(study, sizes=sizes | {SAMPLE: sizes[SAMPLE] * SCRAMBLINGS})
        *others, points = chunking.chunk
        plan = Plan(whole, Chunking(whole.shape, (*others, points * SCRAMBLINGS)))
        sampling.run_chunks(plan, _sums_of_chunk, (self.method, stretch), take, self.placement)
        return sums

    def _stage(self, samples: int) -> Stage:
        is_solved = any(variant.recipe.solve for variant in self.study.variants)
        with np.errstate(all="ignore"):
            means = means_of(self._sums)
            found = _ESTIMATORS[self.method].estimates(self._sums, means)
            noise = (SOLVER_NOISE if is_solved else ROUNDING) * np.abs(means["centre"].mean(0))
        dropped = (samples - self._sums["n"].sum(0)).astype(int)
        biased = dropped > MOST_DROPPED * samples
        constant = (found.spread <= noise) & ~biased
        indices = {
            name: np.where(biased | constant, np.nan, values)
            for name, values in found.indices.items()
        }
        return Stage(samples, indices, dropped, biased, constant, found.carriers)

    def sample(self, stretch: Stretch) -> None:
        by_stage = self._summed(stretch)
        self.outside = self.outside + by_stage.pop(OUTSIDE)
        for i, end in enumerate(stretch.ends):
            self._sums = {name: self._sums.get(name, 0) + x[i] for name, x in by_stage.items()}
            self.stages.append(self._stage(end * SCRAMBLINGS))


def _is_wanting(stage: Stage, width: float) -> bool:
    """Whether more samples would help. Too few that differ may also make an output look steady."""
    has_indices = ~(stage.biased | stage.constant)
    return stage.width > width or bool((stage.carriers[has_indices] < LEAST_CARRIERS).any())


def sampled(study: Study, method: str, aim: Aim, placement: sampling.Placement) -> Progression:
    """Take `sampling.n` base samples, and then double them until the bounds are narrow enough."""
    points = max(math.ceil(study.sizes[SAMPLE] / SCRAMBLINGS), 2)
    earlier = [2**power for power in range(32) if SHORTEST_STAGE <= 2**power < points]
    if not aim.is_watched:
        earlier = []
    found = Progression(study, method, placement)
    found.sample(Stretch(0, [*earlier[1 - MOST_STAGES :], points]))
    while aim.width and _is_wanting(found.stages[-1], aim.width):
        more = min(2 ** points.bit_length(), aim.max_samples // SCRAMBLINGS)
        if more <= points:
            break
        found.sample(Stretch(points, [more]))
        points = more
    return found


def _where(study: Study, mask: np.ndarray) -> str:
    """Name the outputs for which the mask holds, and say at how many grid points."""
    counts = mask.reshape(len(mask), -1).sum(1)
    points = math.prod(mask.shape[1:])
    return listed(
        name + (f" at {count:,} of {points:,} grid points" if points > 1 else "")
        for name, count in zip(study.outputs, counts, strict=True)
        if count
    )


def notes_on(found: Progression, aim: Aim) -> list[str]:
    """Return what the reader must know of the last stage. If it has no index at all, raise."""
    study, last = found.study, found.stages[-1]
    failures = sampling.failure_account(found.counts) or "an output that is not finite"
    notes = []
    if last.biased.any():
        notes.append(
            f"No indices for {_where(study, last.biased)}: more than {MOST_DROPPED:.1%} of the "
            f"samples failed, and leaving them out would bias the result. Failed: {failures}. "
            "Bound the distributions with low and high."
        )
    if last.constant.any():
        notes.append(
            f"No indices for {_where(study, last.constant)}: the output is constant over the "
            "samples, so it has no variance to share out. If it changes only rarely, too few "
            "samples differ: raise sampling.n."
        )
    lacks_indices = last.biased | last.constant
    if lacks_indices.all():
        raise InputError(" ".join(notes))
    if (few := (last.carriers < LEAST_CARRIERS) & ~lacks_indices).any():
        notes.append(
            f"Too few samples differ in {_where(study, few)}: its variation comes from about "
            f"{max(last.carriers[few].min(), 1):.0f} of {last.samples:,}, so neither its indices "
            "nor their bounds are reliable. Raise sampling.n."
        )
    if aim.width and last.width > aim.width:
        notes.append(
            f"The bounds are still {last.width:.2g} wide after {last.samples:,} base samples, and "
            f"not {aim.width:g}. Raise max_samples."
        )
    notes += sampling.range_notes(found.counts)
    if (dropped := last.dropped[~last.biased].max()) > 0:
        notes.append(f"Up to {dropped:,} base samples were left out. Failed: {failures}.")
    return notes
