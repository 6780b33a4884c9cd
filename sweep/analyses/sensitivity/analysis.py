"""`sensitivity`: which inputs an output depends on."""

import json
import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from sweep.analyses import sampling
from sweep.analyses.sensitivity import shapley, sobol_and_morris
from sweep.analyses.sensitivity.base_samples import Evaluator
from sweep.analyses.sensitivity.elasticities import Local, local_effects
from sweep.common import size_caps
from sweep.config.loading import ConfigSource, path_of
from sweep.config.resolving import read_study
from sweep.errors import InputError, concerning, listed, unknown
from sweep.grid.sampling import SAMPLE
from sweep.results import status
from sweep.study.definition import Study
from sweep.study.plan import Plan, unpacked

BLOCK, MOST_INDICES = 2**15, 2_000_000
MOST_DROPPED = 0.001
METHODS = {
    "sobol": "Saltelli's and Jansen's estimators on {n:,} base samples, with 95% bounds.",
    "morris": "Steps of half the probability range from {n:,} base samples, with 95% bounds.",
    "shapley": "Every subset of the inputs, on {n:,} base samples, with 95% bounds.",
    "elasticity": "Central differences at the means.",
}
_ESTIMATORS: dict[str, tuple[Callable[..., Any], Callable[..., Any]]] = {
    "sobol": (sobol_and_morris.sobol_sums, sobol_and_morris.sobol_estimates),
    "pairs": (
        partial(sobol_and_morris.sobol_sums, second_order=True),
        sobol_and_morris.sobol_estimates,
    ),
    "morris": (sobol_and_morris.morris_sums, sobol_and_morris.morris_estimates),
    "shapley": (shapley.shapley_sums, shapley.shapley_estimates),
}
_NAMES = {
    "S1": "first-order Sobol index",
    "ST": "total Sobol index",
    "S2": "second-order Sobol index",
    "shapley": "Shapley effect",
    "mu": "mean elementary effect",
    "mu_star": "mean size of the elementary effects",
    "sigma": "standard deviation of the elementary effects",
    "elasticity": "relative change of the output over that of the input",
}
_BOUNDS = {
    "conf": "half-width of the 95% interval",
    "low": "lower 95% bound",
    "high": "upper 95% bound",
}


def _sums_of_chunk(shared: list[Any], number: int) -> tuple[dict[str, np.ndarray], dict[str, int]]:
    packed, method = shared
    evaluate = Evaluator(unpacked(packed), number)
    with np.errstate(all="ignore"):
        return _ESTIMATORS[method][0](evaluate), status.merged(evaluate.counts)


def _check(study: Study, method: str, second_order: bool) -> None:
    if second_order and method != "sobol":
        raise InputError("second-order indices belong to the method sobol.")
    if study.correlation and method in ("sobol", "morris"):
        raise InputError(
            f"the method {method} assumes independent inputs, and these are correlated. Use "
            'Shapley effects: --method shapley, or method="shapley".'
        )
    if method == "shapley":
        size_caps.enforce(
            len(study.random), shapley.MOST_INPUTS, "random inputs for Shapley effects"
        )
    ours = {"input", "output", "base", *_NAMES} - {"S2", "shapley"}
    ours |= {"S2", "other_input"} if second_order else {method} & {"shapley"}
    if taken := ours & set(study.sizes):
        raise InputError(f"the axis name {taken.pop()} is taken in a sensitivity study.")


def _summed(
    study: Study, method: str, placement: sampling.Placement
) -> tuple[dict[str, np.ndarray], dict[str, int]]:
    chunking = study.chunking(BLOCK)
    size_caps.enforce(len(chunking), size_caps.CHUNKS, "blocks of samples")
    grid, sums, counts = study.shape[:-1], dict[str, np.ndarray](), []

    def take(number: int, result: Any) -> None:
        counts.append(result[1])
        for name, part in result[0].items():
            leading = part.shape[: part.ndim - len(grid)]
            total = sums.setdefault(name, np.zeros(leading + grid))
            total[(slice(None),) * len(leading) + chunking.slices(number)[:-1]] += part

    sampling.run_chunks(Plan(study, chunking), _sums_of_chunk, method, take, placement)
    return sums, status.merged(counts)


def _where(study: Study, mask: np.ndarray) -> str:
    counts = mask.reshape(len(mask), -1).sum(1)
    points = math.prod(mask.shape[1:])
    return listed(
        name + (f" at {count:,} of {points:,} grid points" if points > 1 else "")
        for name, count in zip(study.outputs, counts, strict=True)
        if count
    )


def _global_indices(
    study: Study, method: str, placement: sampling.Placement
) -> tuple[dict[str, np.ndarray], np.ndarray, dict[str, int], list[str]]:
    sums, counts = _summed(study, method, placement)
    with np.errstate(all="ignore"):
        found = _ESTIMATORS[method][1](sums)
    dropped = study.sizes[SAMPLE] - sums["n"]
    biased = dropped > MOST_DROPPED * study.sizes[SAMPLE]
    constant = found.constant & ~biased
    failures = sampling.failure_account(counts) or "an output that is not finite"
    notes = sampling.range_notes(counts)
    refusals = []
    if biased.any():
        refusals.append(
            f"No indices for {_where(study, biased)}: more than {MOST_DROPPED:.1%} of the samples "
            f"failed, and leaving them out would bias the result. Failed: {failures}. Bound the "
            "distributions with low and high."
        )
    if constant.any():
        refusals.append(
            f"No indices for {_where(study, constant)}: the output is constant over the samples, "
            "so it has no variance to share out."
        )
    if (biased | constant).all():
        raise InputError(" ".join(refusals))
    if (dropped[~biased] > 0).any():
        notes.append(
            f"Up to {int(dropped[~biased].max()):,} base samples were left out. Failed: {failures}."
        )
    indices = {name: np.where(biased | constant, np.nan, it) for name, it in found.indices.items()}
    return indices, dropped.astype(int), counts, [*refusals, *notes]


def _local_notes(local: Local, alone: bool, correlated: bool) -> list[str]:
    failures = sampling.failure_account(local.counts)
    if alone and not np.isfinite(local.effects["elasticity"]).any():
        reason = f"Failed: {failures}" if failures else "The output is zero there"
        raise InputError(f"there is no elasticity at the means. {reason}.")
    notes = [f"Local effects are NaN where the model failed: {failures}."] if failures else []
    notes += [
        "Elasticities and swings move one input alone, whatever its correlations."
    ] * correlated
    return notes + (sampling.range_notes(local.counts) if alone else [])


def _long_name(name: str) -> str:
    index, _, bound = name.rpartition("_")
    return _NAMES.get(name) or f"{_BOUNDS[bound]} of {index}"


def sensitivity(
    config: ConfigSource,
    method: str = "sobol",
    *,
    second_order: bool = False,
    scheduler: Any = None,
    workers: int | None = None,
    progress: sampling.Progress | None = None,
) -> xr.Dataset:
    """Indices over (output, input), and along any axes of the study.

    `method` is "sobol" (S1, ST), "morris" (mu, mu_star, sigma), "shapley" or "elasticity".
    `second_order` adds Sobol's S2. Every result also holds the elasticities, and the swings for a
    tornado chart. `progress` is called with the tasks done, and their number.
    """
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    study = read_study(config)
    with concerning(path_of(config)):
        study = sampling.of_interest(study)
        dims = sampling.grid_dimensions(study)
        size = math.prod(study.sizes[it] for it in dims) * len(study.outputs)
        size_caps.enforce(size * max(len(study.random), 1), MOST_INDICES, "indices")
        _check(study, method, second_order)
        indices: dict[str, np.ndarray] = {}
        variables: dict[str, Any] = {}
        notes: list[str] = []
        if method != "elasticity":
            sampling.require_distributions(study)
            placement = sampling.Placement.of(scheduler, workers, progress)
            estimator = "pairs" if second_order else method
            indices, dropped, counts, notes = _global_indices(study, estimator, placement)
            variables["n_failed"] = (
                ["output", *dims],
                dropped,
                {"long_name": "base samples that failed"},
            )
        local = local_effects(study)
        notes += _local_notes(local, method == "elasticity", bool(study.correlation))
    swings = dict(zip(("at_low", "at_high"), local.swings, strict=True))
    for name, values in {**indices, **local.effects}.items():
        label = {"long_name": swings.get(name) or _long_name(name)}
        label |= {"units": "1"} if name.startswith(("S", "shapley", "elasticity")) else {}
        inputs = ["input", "other_input"] if name.startswith("S2") else ["input"]
        variables[name] = (["output", *inputs, *dims], np.moveaxis(values, len(inputs), 0), label)
    variables["base"] = (["output", *dims], local.base, {"long_name": "output at the means"})
    coords = {
        "output": list(study.outputs),
        "input": local.inputs,
        **({"other_input": local.inputs} if second_order else {}),
        "output_units": ("output", [study.labels[name]["units"] for name in study.outputs]),
        **sampling.grid_coordinates(study),
    }
    attributes = {
        "analysis": method,
        "method": METHODS[method].format(n=study.sizes.get(SAMPLE, 0)),
        "counts": json.dumps(counts if indices else local.counts),
    }
    return sampling.with_notes(xr.Dataset(variables, coords, study.attributes | attributes), notes)
