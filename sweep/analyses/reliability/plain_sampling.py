"""Plain sampling: the quantiles of an output, and the share of samples that are below a demand."""

import json
import math
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from sweep.analyses import sampling
from sweep.analyses.reliability.limit_state import DEMAND
from sweep.analyses.reliability.results import (
    MOST_POINTS,
    MOST_UNKNOWN,
    REASON,
    Described,
    Found,
    probabilities,
)
from sweep.common import size_caps
from sweep.config import schema
from sweep.errors import InputError
from sweep.grid.sampling import SAMPLE
from sweep.results import status
from sweep.study.definition import Study
from sweep.study.plan import Plan, unpacked

BLOCK = 2**18


class _Settings(NamedTuple):
    output: str
    levels: np.ndarray  # of the quantiles
    fails: str | None


def _statistics(shared: tuple[Any, _Settings], number: int) -> sampling.ChunkResult:
    packed, settings = shared
    block = unpacked(packed).compute(number)
    values = block.values[settings.output]
    demand = block.values.get(DEMAND, np.zeros(values.shape))
    failed = ~np.isfinite(values) | np.isnan(demand)
    known = np.ma.array(values, mask=failed)
    ordered = np.sort(known.filled(np.inf), axis=-1)
    place = np.maximum(known.count(-1, keepdims=True) - 1, 0) * settings.levels
    below = np.take_along_axis(ordered, np.floor(place).astype(int), -1)
    above = np.take_along_axis(ordered, np.ceil(place).astype(int), -1)
    with np.errstate(all="ignore"):
        is_beyond = values > demand if settings.fails == "above" else values < demand
        found = {
            "n_failed": failed.sum(-1),
            "n_below": (is_beyond & ~failed).sum(-1),
            "mean": np.ma.filled(known.mean(-1), np.nan),
            "std": np.ma.filled(known.std(-1, ddof=1), np.nan),
            "quantiles": below + (above - below) * (place % 1),
        }
    return sampling.ChunkResult(found, block.counts_in_words)


def _probability(
    below: np.ndarray, failed: np.ndarray, n: int, form: schema.Reliability
) -> dict[str, Described]:
    """Clopper and Pearson's interval, widened so that failed samples may lie on either side."""
    tail, most = 0.5 * (1 - form.confidence), below + failed
    with np.errstate(all="ignore"):
        p = np.where(failed <= MOST_UNKNOWN * below, below / (n - failed), np.nan)
    low = np.where(below > 0, stats.beta.ppf(tail, np.maximum(below, 1), n - below + 1), 0.0)
    high = np.where(most < n, stats.beta.isf(tail, most + 1, np.maximum(n - most, 1)), 1.0)
    # With no sample below the demand, only the index's lower bound is known.
    beta = np.where((p > 0) & (p < 1), stats.norm.isf(p), np.nan)
    found = probabilities(
        beta, stats.norm.isf(high), stats.norm.isf(low), form.fails, (p, low, high)
    )
    return found | {"n_below": Described(below.astype(int), f"samples {form.fails} the demand")}


def _gathered(
    study: Study, settings: _Settings, placement: sampling.Placement
) -> tuple[dict[str, np.ndarray], dict[str, int]]:
    grid = study.shape[:-1]
    size_caps.enforce(math.prod(grid), MOST_POINTS, "grid points")
    chunking = study.chunking(max(BLOCK, study.shape[-1]))
    size_caps.enforce(len(chunking), size_caps.CHUNKS, "blocks of samples")
    found: dict[str, np.ndarray] = {}
    counts = []

    def take(number: int, result: sampling.ChunkResult) -> None:
        counts.append(result.counts)
        for name, part in result.arrays.items():
            whole = found.setdefault(name, np.empty(grid + np.shape(part)[len(grid) :]))
            whole[chunking.slices(number)[:-1]] = part

    sampling.run_chunks(Plan(study, chunking), _statistics, settings, take, placement)
    return found, status.merged(counts)


def _reasons(
    found: dict[str, np.ndarray], refused: np.ndarray, n: int, fails: str | None
) -> np.ndarray:
    reasons = np.where(
        found["n_below"] + found["n_failed"] == n, f"every sample is {fails} the demand", ""
    )
    reasons = np.where(found["n_below"] == 0, f"no sample is {fails} the demand", reasons)
    return np.where(refused, "too many samples have no result", reasons)


def by_sampling(
    study: Study, output: str, form: schema.Reliability, placement: sampling.Placement
) -> Found:
    n, levels = study.sizes[SAMPLE], np.array(form.quantiles)
    found, counts = _gathered(study, _Settings(output, levels, form.fails), placement)
    failed = found["n_failed"]
    biased = failed > MOST_UNKNOWN * n * min(levels.min(), 1 - levels.max(), 0.01)
    mean, std = (np.where(biased, np.nan, found[name]) for name in ("mean", "std"))
    plain_numbers = {"n_failed": Described(failed.astype(int), "samples that failed")}
    if form.demand is not None:
        plain_numbers |= _probability(found["n_below"], failed, n, form)
    refused = np.isnan(plain_numbers["pf"].values) if form.demand is not None else biased
    notes = sampling.range_notes(counts)
    if failed.any():
        failures = (
            sampling.failure_account(counts) or f"{int(failed.sum()):,} outputs that are not finite"
        )
        if refused.all():
            raise InputError(
                f"too many samples failed, and leaving them out would bias the result: "
                f"{failures}. Bound the distributions with low and high."
            )
        notes.append(f"Left out: {failures}. Results that this would bias are NaN.")
    if form.demand is not None and (found["n_below"] < 10).any():
        notes.append(
            f"Fewer than 10 samples are {form.fails} the demand: trust the bounds, or use the "
            "method importance."
        )
    dims, unit = sampling.grid_dimensions(study), study.labels[output]["units"]
    variables = {
        "mean": (dims, mean, {"long_name": f"mean of {output}", "units": unit}),
        "std": (dims, std, {"long_name": f"standard deviation of {output}", "units": unit}),
        "quantiles": (
            [*dims, "quantile"],
            np.where(biased[..., None], np.nan, found["quantiles"]),
            {"long_name": f"quantile of {output}", "units": unit},
        ),
        **{
            name: (dims, values, {"long_name": words, "units": "1"})
            for name, (values, words) in plain_numbers.items()
        },
    }
    if form.demand is not None and "reason" not in dims:
        variables["reason"] = (dims, _reasons(found, refused, n, form.fails), REASON)
    attributes = {"n": n, "counts": json.dumps(counts), "method": f"Plain sampling, {n:,} samples."}
    return Found(variables, {"quantile": levels}, attributes, notes)
