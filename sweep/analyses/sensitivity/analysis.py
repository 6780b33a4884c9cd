"""`sensitivity`: which inputs an output depends on."""

import json
import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.analyses import sampling
from sweep.analyses.sensitivity import shapley, sobol_and_morris
from sweep.analyses.sensitivity.base_samples import Evaluator
from sweep.analyses.sensitivity.elasticities import LocalEffects, local_effects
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


class _Estimator(NamedTuple):
    sums_of_chunk: Callable[[Evaluator], dict[str, np.ndarray]]
    estimates: Callable[..., Any]  # from the sums over all chunks


class _GlobalIndices(NamedTuple):
    indices: dict[str, np.ndarray]
    dropped: np.ndarray  # the number of base samples that failed, by output and grid point
    counts: dict[str, int]
    notes: list[str]


_ESTIMATORS = {
    "sobol": _Estimator(sobol_and_morris.sobol_sums, sobol_and_morris.sobol_estimates),
    "pairs": _Estimator(
        partial(sobol_and_morris.sobol_sums, second_order=True), sobol_and_morris.sobol_estimates
    ),
    "morris": _Estimator(sobol_and_morris.morris_sums, sobol_and_morris.morris_estimates),
    "shapley": _Estimator(shapley.shapley_sums, shapley.shapley_estimates),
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


def _sums_of_chunk(shared: tuple[Any, str], number: int) -> sampling.ChunkResult:
    packed, method = shared
    evaluate = Evaluator(unpacked(packed), number)
    with np.errstate(all="ignore"):
        sums = _ESTIMATORS[method].sums_of_chunk(evaluate)
    return sampling.ChunkResult(sums, status.merged(evaluate.counts))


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
    if second_order:
        ours |= {"S2", "other_input"}
    if method == "shapley":
        ours.add("shapley")
    if taken := ours & set(study.sizes):
        raise InputError(f"the axis name {taken.pop()} is taken in a sensitivity study.")


def _summed(
    study: Study, method: str, placement: sampling.Placement
) -> tuple[dict[str, np.ndarray], dict[str, int]]:
    chunking = study.chunking(BLOCK)
    size_caps.enforce(len(chunking), size_caps.CHUNKS, "blocks of samples")
    grid = study.shape[:-1]
    sums: dict[str, np.ndarray] = {}
    counts = []

    def take(number: int, result: sampling.ChunkResult) -> None:
        counts.append(result.counts)
        for name, part in result.arrays.items():
            leading = part.shape[: part.ndim - len(grid)]
            total = sums.setdefault(name, np.zeros(leading + grid))
            total[(slice(None),) * len(leading) + chunking.slices(number)[:-1]] += part

    sampling.run_chunks(Plan(study, chunking), _sums_of_chunk, method, take, placement)
    return sums, status.merged(counts)


def _where(study: Study, mask: np.ndarray) -> str:
    """Name the outputs for which the mask holds, and say at how many grid points."""
    counts = mask.reshape(len(mask), -1).sum(1)
    points = math.prod(mask.shape[1:])
    return listed(
        name + (f" at {count:,} of {points:,} grid points" if points > 1 else "")
        for name, count in zip(study.outputs, counts, strict=True)
        if count
    )


def _global_indices(study: Study, method: str, placement: sampling.Placement) -> _GlobalIndices:
    sums, counts = _summed(study, method, placement)
    with np.errstate(all="ignore"):
        found = _ESTIMATORS[method].estimates(sums)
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
    indices = {
        name: np.where(biased | constant, np.nan, values) for name, values in found.indices.items()
    }
    return _GlobalIndices(indices, dropped.astype(int), counts, [*refusals, *notes])


def _local_notes(local: LocalEffects, alone: bool, correlated: bool) -> list[str]:
    failures = sampling.failure_account(local.counts)
    if alone and not np.isfinite(local.effects["elasticity"]).any():
        reason = f"Failed: {failures}" if failures else "The output is zero there"
        raise InputError(f"there is no elasticity at the means. {reason}.")
    notes = [f"Local effects are NaN where the model failed: {failures}."] if failures else []
    if correlated:
        notes.append("Elasticities and swings move one input alone, whatever its correlations.")
    if alone:
        notes += sampling.range_notes(local.counts)
    return notes


def _long_name(name: str) -> str:
    index, _, bound = name.rpartition("_")
    return _NAMES.get(name) or f"{_BOUNDS[bound]} of {index}"


def sensitivity(
    config: ConfigSource,
    method: str = "sobol",
    *,
    second_order: bool = False,
    scheduler: sampling.Scheduler = None,
    workers: int | None = None,
    progress: sampling.Progress | None = None,
) -> xr.Dataset:
    """Rank a study's inputs by their effect on each output.

    Parameters
    ----------
    config : str, path or dict
        A study whose uncertain inputs are distributions. "elasticity" can vary constants instead.
    method : {"sobol", "morris", "shapley", "elasticity"}, default "sobol"
        "sobol" gives S1 and ST, and "morris" mu, mu_star and sigma. Both need independent inputs,
        which "shapley" does not. "elasticity" samples nothing.
    second_order : bool, default False
        Add Sobol's S2, for each pair of inputs.
    scheduler : str or distributed.Client, optional
        "threads", "processes", or a dask scheduler's address or Client, as for `run`.
    workers : int, optional
        The number of threads or processes. The default is one for each core.
    progress : callable, optional
        Called with the number of tasks done, and the number of all tasks.

    Returns
    -------
    xarray.Dataset
        Indices over (output, input), and along any axes of the study. Every method also gives
        `elasticity`, and a tornado's swings `at_low` and `at_high`. The swings and Morris's
        effects are in the output's unit, and the other indices are pure numbers.

    Raises
    ------
    InputError
        If the config is faulty or does not suit the method, or too many samples have no result.
    RunError
        If the workers could not finish.

    Examples
    --------
    >>> import sweep
    >>> fc = {"dist": "lognormal", "mean": 38, "cov": 0.15}
    >>> fy = {"dist": "lognormal", "mean": 470, "cov": 0.05}
    >>> inputs = {"b": 300, "d": 500, "As": 1500, "fc": fc, "fy": fy}
    >>> found = sweep.sensitivity({"model": "aci318_flexure", "inputs": inputs, "outputs": ["M"]})
    >>> round(found["S1"].sel(output="M", input="fy").item(), 1)
    0.9
    """
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    study = read_study(config)
    with concerning(path_of(config)):
        study = sampling.of_interest(study)
        dims = sampling.grid_dimensions(study)
        size = math.prod(study.sizes[dim] for dim in dims) * len(study.outputs)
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
        if name.startswith(("S", "shapley", "elasticity")):
            label["units"] = "1"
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
