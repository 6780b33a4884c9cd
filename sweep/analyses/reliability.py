"""`reliability`: quantiles, and the probability that an output is below a demand."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from sweep.analyses import sampling
from sweep.analyses.failure.about_design_points import about_design_points
from sweep.analyses.failure.limit_state import DEMAND
from sweep.analyses.failure.plain_sampling import by_sampling
from sweep.config import schema
from sweep.config.input_forms import amount_or_expression
from sweep.config.loading import ConfigSource, load, path_of, plain
from sweep.config.metadata import recorded
from sweep.config.resolving import resolve
from sweep.config.study import Study
from sweep.errors import InputError, concerning, unknown, warn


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


def reliability(
    config: ConfigSource,
    output: str | None = None,
    demand: float | str | None = None,
    *,
    method: str | None = None,
    quantiles: Sequence[float] | None = None,
    confidence: float | None = None,
    scheduler: Any = None,
    workers: int | None = None,
    progress: sampling.Progress | None = None,
) -> xr.Dataset:
    """`pf` and `beta`, with bounds: how likely an output is to be below a demand.

    The demand is a number, a quantity, or an expression of the study's variables. The method
    "sampling" also gives `mean`, `std` and `quantiles`, and needs no demand. "form" and
    "importance" reach small probabilities, and give the design point. Arguments take the place of
    the config's `[reliability]` keys. `progress` is called with the tasks done, and their number.
    """
    path = path_of(config)
    with concerning(path):
        data = load(config)
        given = {"output": output, "demand": demand, "method": method}
        keys = plain(given | {"quantiles": quantiles, "confidence": confidence})
        data["reliability"] = schema.Config.read(data).reliability | keys
        study, output, form = _with_demand(data, path.parent if path else Path())
        form.method = form.method or ("importance" if study.calibration else "sampling")
        if study.calibration and form.method == "sampling":
            raise InputError('reliability: solve = "beta" needs the method form or importance.')
        warn(study.attributes.get("notes", "").splitlines())
        run = by_sampling if form.method == "sampling" else about_design_points
        found = run(study, output, form, sampling.Placement.of(scheduler, workers, progress))
    if taken := {*found.variables, *found.coords} & set(study.sizes):
        raise InputError(
            f"the axis name {taken.pop()} is taken here. Sweep it through an expression."
        )
    as_given = recorded(data) | {"inputs": study.config["inputs"]}
    attributes = {"analysis": "reliability", "output": output, "confidence": form.confidence}
    attributes |= found.attributes | {"config": json.dumps(as_given, ensure_ascii=False)}
    coords = sampling.grid_coordinates(study) | found.coords
    result = xr.Dataset(found.variables, coords, study.attributes | attributes)
    return sampling.with_notes(result, found.notes)
