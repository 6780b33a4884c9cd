"""`sensitivity`: which inputs an output depends on."""

import json
import math
from numbers import Integral, Real
from typing import Any

import numpy as np
import xarray as xr

from sweep.analyses import sampling
from sweep.analyses.sensitivity import shapley
from sweep.analyses.sensitivity.cautions import cautions_at_each_point, notes_on_limits
from sweep.analyses.sensitivity.elasticities import LocalEffects, local_effects
from sweep.analyses.sensitivity.global_indices import WITH_BOUNDS, Aim, Stage, notes_on, sampled
from sweep.common import size_caps
from sweep.config.loading import ConfigSource, path_of
from sweep.config.resolving import read_study
from sweep.errors import InputError, concerning, unknown
from sweep.results.flags import caution_name
from sweep.study.definition import Study

MOST_INDICES, MOST_SAMPLES = 2_000_000, 2**22
BY_SAMPLES = "n_samples"
METHODS = {
    "sobol": "Saltelli's and Jansen's estimators on {n:,} base samples, with 95% bounds.",
    "morris": "Steps of random length from {n:,} base samples, with 95% bounds.",
    "shapley": "Every subset of the inputs, on {n:,} base samples, with 95% bounds.",
    "elasticity": "Central differences at the means.",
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


def _check(study: Study, method: str, second_order: bool) -> None:
    if second_order and method != "sobol":
        raise InputError(
            "second-order indices belong to the method sobol. Use that method, or leave them out."
        )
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
        raise InputError(
            f"the axis name {taken.pop()} is taken by a result of a sensitivity study. Give the "
            "axis another name."
        )


def _aim(study: Study, method: str, convergence: bool, width: Any, max_samples: Any) -> Aim:
    if method == "elasticity" and (convergence or width is not None):
        raise InputError("elasticities take no samples, so they have no convergence and no width.")
    if width is not None and not (isinstance(width, Real) and 0 < float(width) < 1):
        raise InputError(f"width is a share between 0 and 1, such as 0.02, and not {width!r}.")
    if max_samples is not None and width is None:
        raise InputError(
            "max_samples goes with width. To set a fixed number of samples, give sampling.n."
        )
    if max_samples is not None and not (
        isinstance(max_samples, Integral) and 16 <= int(max_samples) <= 2**30
    ):
        raise InputError(
            f"max_samples is a whole number from 16 to 2**30, and not {max_samples!r}."
        )
    if convergence and BY_SAMPLES in study.sizes:
        raise InputError(
            f"the axis name {BY_SAMPLES} is taken by a result of a study of convergence. Give the "
            "axis another name."
        )
    return Aim(
        None if width is None else float(width), int(max_samples or MOST_SAMPLES), convergence
    )


def _convergence(stages: list[Stage], dims: list[str]) -> dict[str, Any]:
    """Return each index and its half-width, after each number of base samples."""
    variables: dict[str, Any] = {}
    for index in (name for name in WITH_BOUNDS if name in stages[-1].indices):
        for ending in ("", "_conf"):
            values = np.stack([stage.indices[index + ending] for stage in stages], -1)
            label = _label(index + ending)
            over = ["output", "input", *dims, BY_SAMPLES]
            variables[f"{index}_by_n{ending}"] = over, np.swapaxes(values, 0, 1), label
    label = {"long_name": "number of base samples", "units": "1"}
    return variables | {BY_SAMPLES: (BY_SAMPLES, [stage.samples for stage in stages], label)}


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


def _label(name: str) -> dict[str, str]:
    index, _, bound = name.rpartition("_")
    label = {"long_name": _NAMES.get(name) or f"{_BOUNDS[bound]} of {index}"}
    return label | ({"units": "1"} if name.startswith(("S", "shapley", "elasticity")) else {})


def sensitivity(
    config: ConfigSource,
    method: str = "sobol",
    *,
    second_order: bool = False,
    convergence: bool = False,
    width: float | None = None,
    max_samples: int | None = None,
    scheduler: sampling.Scheduler = None,
    workers: int | None = None,
    progress: sampling.Progress | None = None,
) -> xr.Dataset:
    """Rank a study's inputs by their effect on each output.

    Parameters
    ----------
    config : str, path or dict
        The path of the study's TOML file, or a dict with the same keys. The uncertain inputs must
        be distributions, except that the method "elasticity" can vary constants instead.
    method : {"sobol", "morris", "shapley", "elasticity"}, default "sobol"
        The method "sobol" gives the first-order and total indices, `S1` and `ST`. The method
        "morris" gives the elementary effects `mu`, `mu_star` and `sigma`. Both need independent
        inputs, so use "shapley" for correlated inputs. The method "elasticity" takes no samples,
        and gives local effects at the means.
    second_order : bool, default False
        If true, the result also has Sobol's index `S2` for each pair of inputs.
    convergence : bool, default False
        If true, the result also has the indices after each doubling of the samples, such as
        `S1_by_n` and `S1_by_n_conf`, along a dimension `n_samples`. This needs no extra evaluations
        of the model.
    width : float, optional
        The widest confidence interval that you accept, such as 0.02. The number of samples,
        `sampling.n`, is doubled until every index meets it. For Morris's method, the width is a
        fraction of the greatest effect.
    max_samples : int, optional
        The greatest number of base samples that `width` may use. The default is 4,194,304.
    scheduler : str or distributed.Client, optional
        Where the work runs: "threads", "processes", or the address or `Client` of a dask scheduler.
        The default is the active `Client` if there is one, and otherwise threads.
    workers : int, optional
        The number of threads or processes. The default is one for each core.
    progress : callable, optional
        A function that is called as the work advances, with the number of tasks that are done and
        the total number of tasks.

    Returns
    -------
    xarray.Dataset
        The indices, along the dimensions `output` and `input` and any axes of the study. Every
        method also gives `elasticity`, and the ends of the bars of a tornado chart, `at_low` and
        `at_high`. Those ends and Morris's effects are in the output's unit, and the other indices
        are pure numbers. The variable `caution` says where the member is not permitted at its
        means, or lies outside the model's range.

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
        on_the_way: dict[str, Any] = {}
        outside = np.zeros(())
        samples, aim = 0, _aim(study, method, convergence, width, max_samples)
        if method != "elasticity":
            sampling.require_distributions(study)
            placement = sampling.Placement.of(scheduler, workers, progress)
            estimator = "pairs" if second_order else method
            found = sampled(study, estimator, aim, placement)
            last, counts, notes = found.stages[-1], found.counts, notes_on(found, aim)
            indices, samples = last.indices, last.samples
            outside = found.outside / samples
            on_the_way = _convergence(found.stages, dims) if convergence else {}
            variables["n_failed"] = (
                ["output", *dims],
                last.dropped,
                {"long_name": "base samples that failed"},
            )
        local = local_effects(study)
        notes += _local_notes(local, method == "elasticity", bool(study.correlation))
    cautions, caution = cautions_at_each_point(study, local, outside), caution_name(study.sizes)
    variables[caution] = dims, cautions, {"long_name": "what limits the meaning of the indices"}
    notes += notes_on_limits(cautions, caution)
    swings = dict(zip(("at_low", "at_high"), local.swings, strict=True))
    for name, values in {**indices, **local.effects}.items():
        label = {"long_name": swings[name]} if name in swings else _label(name)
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
        "method": METHODS[method].format(n=samples),
        "counts": json.dumps(counts if indices else local.counts),
    }
    return sampling.with_notes(
        xr.Dataset(variables | on_the_way, coords, study.attributes | attributes), notes
    )
