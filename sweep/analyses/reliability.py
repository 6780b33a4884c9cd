"""`reliability`: quantiles, and the probability that an output is below a demand."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy import stats

from sweep import limits, status
from sweep.analyses import sampling
from sweep.config import schema
from sweep.config.input_forms import amount_or_expression
from sweep.config.loading import ConfigSource, load, path_of, plain
from sweep.config.plan import Plan, unpacked
from sweep.config.resolving import resolve
from sweep.config.study import Study
from sweep.errors import InputError, concerning, unknown, warn
from sweep.grid.sampling import SAMPLE

DEMAND = "demand_of_the_study"
BLOCK, MOST_POINTS = 2**18, 2_000_000
# Failed samples may be this share of the samples that an estimate rests on.
MOST_UNKNOWN = 0.1


def _statistics(shared: list[Any], number: int) -> tuple[dict[str, np.ndarray], dict[str, int]]:
    packed, (output, levels) = shared
    block = unpacked(packed).compute(number)
    values = block.values[output]
    demand = block.values.get(DEMAND, np.zeros(values.shape))
    failed = ~np.isfinite(values) | np.isnan(demand)
    known = np.ma.array(values, mask=failed)
    ordered = np.sort(known.filled(np.inf), axis=-1)
    place = np.maximum(known.count(-1, keepdims=True) - 1, 0) * np.array(levels)
    below, above = (
        np.take_along_axis(ordered, it(place).astype(int), -1) for it in (np.floor, np.ceil)
    )
    with np.errstate(all="ignore"):
        found = {
            "n_failed": failed.sum(-1),
            "n_below": ((values < demand) & ~failed).sum(-1),
            "mean": np.ma.filled(known.mean(-1), np.nan),
            "std": np.ma.filled(known.std(-1, ddof=1), np.nan),
            "quantiles": below + (above - below) * (place % 1),
        }
    return found, block.counts_in_words


def _with_demand(data: dict[str, Any], folder: Path) -> tuple[Study, str, schema.Reliability]:
    study = resolve(data, folder)
    sampling.require_distributions(study)
    with concerning("reliability"):
        form = schema.Reliability.read(data["reliability"])
        recipe = study.variants[0].recipe
        possible = list(dict.fromkeys([*study.outputs, *recipe.model.declared.outputs]))
        output = form.output or sampling.of_interest(study).outputs[0]
        if output not in possible:
            raise unknown("output", output, possible)
        if not form.quantiles or not all(0 < level < 1 for level in form.quantiles):
            raise InputError("quantiles are fractions between 0 and 1, such as 0.05.")
        derived = dict(data.get("derived", {}))
        if form.demand is not None:
            tree = amount_or_expression("demand", form.demand, study.labels[output]["units"])
            derived[DEMAND] = repr(tree) if isinstance(tree, float) else form.demand
            bare = isinstance(tree, str) and study.labels.get(tree, {}).get("units") == "1"
            if (scale := recipe.scales.get(output)) and not (isinstance(tree, float) or bare):
                text = form.demand["expr"] if isinstance(form.demand, dict) else form.demand
                derived[DEMAND] = f"({text}) * {scale!r}"  # expressions are in the project's units
    wanted = data | {"derived": derived, "outputs": [output], "storage": {}}
    return resolve(wanted, folder), output, form


def _probability(
    below: np.ndarray, failed: np.ndarray, n: int, confidence: float
) -> dict[str, Any]:
    """Clopper and Pearson's interval, widened so that failed samples may lie on either side."""
    tail, most = 0.5 * (1 - confidence), below + failed
    with np.errstate(all="ignore"):
        p = np.where(failed <= MOST_UNKNOWN * below, below / (n - failed), np.nan)
    low = np.where(below > 0, stats.beta.ppf(tail, np.maximum(below, 1), n - below + 1), 0.0)
    high = np.where(most < n, stats.beta.isf(tail, most + 1, np.maximum(n - most, 1)), 1.0)
    return {
        "pf": (p, "probability that the output is below the demand"),
        "pf_low": (low, "lower bound of pf"),
        "pf_high": (high, "upper bound of pf"),
        # With no sample below the demand, only the index's lower bound is known.
        "beta": (np.where((p > 0) & (p < 1), stats.norm.isf(p), np.nan), "reliability index"),
        "beta_low": (stats.norm.isf(high), "lower bound of beta"),
        "beta_high": (stats.norm.isf(low), "upper bound of beta"),
        "n_below": (below.astype(int), "samples below the demand"),
    }


def _gathered(
    study: Study, settings: Any, *placement: Any
) -> tuple[dict[str, np.ndarray], dict[str, int]]:
    grid = study.shape[:-1]
    limits.enforce(math.prod(grid), MOST_POINTS, "grid points")
    chunking = study.chunking(max(BLOCK, study.shape[-1]))
    limits.enforce(len(chunking), limits.CHUNKS, "blocks of samples")
    found, counts = dict[str, np.ndarray](), []

    def take(number: int, result: Any) -> None:
        counts.append(result[1])
        for name, part in result[0].items():
            whole = found.setdefault(name, np.empty(grid + np.shape(part)[len(grid) :]))
            whole[chunking.slices(number)[:-1]] = part

    sampling.run_chunks(Plan(study, chunking), _statistics, settings, take, *placement)
    return found, status.merged(counts)


def reliability(
    config: ConfigSource,
    output: str | None = None,
    demand: float | str | None = None,
    *,
    quantiles: Sequence[float] | None = None,
    confidence: float | None = None,
    scheduler: Any = None,
    workers: int | None = None,
) -> xr.Dataset:
    """`mean`, `std` and `quantiles` of an output; with a demand, also `pf` and `beta`, with bounds.

    The demand is a number, a quantity, or an expression of the study's variables. Arguments take
    the place of the config's `[reliability]` keys.
    """
    path = path_of(config)
    with concerning(path):
        data = load(config)
        given = {
            "output": output,
            "demand": demand,
            "quantiles": quantiles,
            "confidence": confidence,
        }
        data["reliability"] = schema.Config.read(data).reliability | plain(given)
        study, output, form = _with_demand(data, path.parent if path else Path())
        warn(study.attributes.get("notes", "").splitlines())
        n, levels = study.sizes[SAMPLE], np.array(form.quantiles)
        found, counts = _gathered(study, [output, levels], scheduler, workers)
        failed = found["n_failed"]
        biased = failed > MOST_UNKNOWN * n * min(levels.min(), 1 - levels.max(), 0.01)
        mean, std = (np.where(biased, np.nan, found[name]) for name in ("mean", "std"))
        plain_numbers = {"n_failed": (failed.astype(int), "samples that failed")}
        if form.demand is not None:
            plain_numbers |= _probability(found["n_below"], failed, n, form.confidence)
        refused = np.isnan(plain_numbers["pf"][0]) if form.demand is not None else biased
        notes = sampling.range_notes(counts)
        if failed.any():
            failures = (
                sampling.failure_account(counts)
                or f"{int(failed.sum()):,} outputs that are not finite"
            )
            if refused.all():
                raise InputError(
                    f"too many samples failed, and leaving them out would bias the result: "
                    f"{failures}. Bound the distributions with low and high."
                )
            notes.append(f"Left out: {failures}. Results that this would bias are NaN.")
    if form.demand is not None and (found["n_below"] < 10).any():
        notes.append(
            "Fewer than 10 samples are below the demand: trust the bounds, or raise sampling.n."
        )
    dims, unit = sampling.grid_dimensions(study), study.labels[output]["units"]
    if taken := {*plain_numbers, "mean", "std", "quantile", "quantiles"} & set(dims):
        raise InputError(
            f"the axis name {taken.pop()} is taken here. Sweep it through an expression."
        )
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
    attributes = {"analysis": "reliability", "output": output, "n": n, "counts": json.dumps(counts)}
    coords = {**sampling.grid_coordinates(study), "quantile": levels}
    attributes |= {"confidence": form.confidence}
    return sampling.with_notes(xr.Dataset(variables, coords, study.attributes | attributes), notes)
