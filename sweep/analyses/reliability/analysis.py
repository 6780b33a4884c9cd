"""`reliability`: quantiles, and the probability that an output is below a demand."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from sweep.analyses import sampling
from sweep.analyses.reliability.about_design_points import about_design_points
from sweep.analyses.reliability.limit_state import DEMAND
from sweep.analyses.reliability.plain_sampling import by_sampling
from sweep.analyses.reliability.results import Found
from sweep.config import schema
from sweep.config.input_forms import amount_or_expression
from sweep.config.loading import ConfigSource, load, path_of, plain
from sweep.config.metadata import recorded
from sweep.config.resolving import resolve
from sweep.engine.codegen.lowering import lower
from sweep.errors import InputError, concerning, unknown, warn
from sweep.results.display import Display
from sweep.study.definition import Study


class _Problem(NamedTuple):
    study: Study
    output: str
    form: schema.Reliability


def _refuse_sizing_each_sample(study: Study, output: str) -> None:
    """Refuse to solve for an input: a member is built once, before its strengths are known."""
    recipe = study.variants[0].recipe
    if recipe.solve and lower(recipe).dependencies(output) & {*recipe.model.declared.outputs}:
        raise InputError(
            f"{recipe.solve.name} is solved for, so each sample would get a {recipe.solve.name} of "
            "its own, and beta would be too high. Size the member first, with constants in place "
            f"of the distributions, and give that {recipe.solve.name} here."
        )


def _with_demand(data: dict[str, Any], folder: Path) -> _Problem:
    """Resolve the study with its demand as a derived output."""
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
        is_usage = output in study.measured.known and study.measured.known[output].is_usage
        form.fails = form.fails or ("above" if is_usage else "below")
        derived, demand = dict(data.get("derived", {})), None
        if form.demand is not None:
            display = Display.of(xr.Dataset(attrs=study.attributes))
            display.refuse_bare("demand", form.demand, output, study.labels[output]["units"])
            tree = amount_or_expression("demand", form.demand, study.labels[output]["units"])
            derived[DEMAND] = "0" if isinstance(tree, float) else form.demand
            _refuse_sizing_each_sample(study, output)
            with concerning("demand"):
                demand = study.measured.demand_on(output, tree)
    study = resolve(data | {"derived": derived, "outputs": [output], "storage": {}}, folder)
    if demand is not None:
        variants = [
            replace(
                variant,
                recipe=replace(variant.recipe, derived={**variant.recipe.derived, DEMAND: demand}),
            )
            for variant in study.variants
        ]
        study = replace(study, variants=tuple(variants))
    return _Problem(study, output, form)


def _doubts_of_the_sense(study: Study, output: str, found: Found) -> list[str]:
    """Return a note if the output more probably fails above its demand than below."""
    measure = study.measured.known.get(output)
    if "pf" not in found.variables or (measure and (measure.is_strength or measure.is_usage)):
        return []
    limits = study.variants[0].model.limits
    if any(re.fullmatch(rf"{re.escape(output)} <= .*", rule) for rule in limits):
        return [
            f"The code limits {output} from above, but pf is the share of samples below the "
            'demand. Give fails = "above" in [reliability], or "below" to keep this.'
        ]
    _, pf, _ = found.variables["pf"]
    if not (pf > 0.5).all():
        return []
    return [
        f"Failure is taken as {output} below the demand, and that is so for most samples. If a "
        'greater value is worse, give fails = "above" in [reliability].'
    ]


def _doubts_of_the_model(study: Study, output: str) -> list[str]:
    """Of a mean or an upper bound that is taken as it stands, with no random factor on it."""
    declared = (variant.model.outputs.get(output) for variant in study.variants)
    kinds = dict.fromkeys(found.lack_of_margin for found in declared if found)
    return [
        f"{output} is {kind}, and the model's own error against tests is left out, so failure is "
        f"likelier than this. Multiply {output} by a random factor in [derived]."
        for kind in kinds
        if kind
    ]


def reliability(
    config: ConfigSource,
    output: str | None = None,
    demand: float | str | None = None,
    *,
    method: str | None = None,
    quantiles: Sequence[float] | None = None,
    confidence: float | None = None,
    scheduler: sampling.Scheduler = None,
    workers: int | None = None,
    progress: sampling.Progress | None = None,
) -> xr.Dataset:
    """Estimate the probability of failure, `pf`, and the reliability index, `beta`.

    The member fails where the output is below the demand. A utilisation fails above its demand
    instead, and so does any output if the config has `fails = "above"`. An argument that you give
    here replaces the same key in the config's `[reliability]` table.

    Parameters
    ----------
    config : str, path or dict
        The path of the study's TOML file, or a dict with the same keys. At least one input must be
        a distribution.
    output : str, optional
        The output that is compared with the demand. The default is the study's first output.
    demand : float or str, optional
        A number in the output's unit, a value with a unit such as `"200 kN*m"`, or an expression of
        the study's variables. Every method except "sampling" needs a demand.
    method : {"sampling", "form", "importance"}, optional
        Plain sampling, the first-order reliability method (FORM), or importance sampling. The last
        two reach small probabilities, and give the design point. The default is "sampling", or
        "importance" if an input is solved for `beta`.
    quantiles : list of float, optional
        The quantiles of the output that "sampling" gives, as fractions. The default is 0.05, 0.5
        and 0.95.
    confidence : float, optional
        The confidence level of the bounds on `pf` and `beta`, as a fraction. The default is 0.95.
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
        The variables `pf` and `beta` with their bounds, along any axes of the study. The method
        "sampling" also gives the output's `mean`, `std` and `quantiles`, in the output's unit.

    Raises
    ------
    InputError
        If the config is faulty or has no distribution, or too many samples have no result.
    RunError
        If the workers could not finish.

    Examples
    --------
    >>> import sweep
    >>> fy = {"dist": "lognormal", "mean": 470, "cov": 0.05}
    >>> inputs = {"b": 300, "d": 500, "As": 1500, "fc": 30, "fy": fy}
    >>> beam = {"model": "aci318_flexure", "inputs": inputs}
    >>> found = sweep.reliability(beam, "M", "280 kN*m", method="form")
    >>> round(found["beta"].item(), 1)
    2.9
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
        warn(study.warnings)
        run = by_sampling if form.method == "sampling" else about_design_points
        found = run(study, output, form, sampling.Placement.of(scheduler, workers, progress))
    if taken := {*found.variables, *found.coords} & set(study.sizes):
        raise InputError(
            f"the axis name {taken.pop()} is taken by a result of this analysis. Give the axis "
            "another name. If it is an input of the model, set that input from the axis with an "
            "expression."
        )
    as_given = recorded(data) | {"inputs": study.config["inputs"]}
    attributes = {"analysis": "reliability", "output": output, "confidence": form.confidence}
    attributes |= {"fails": form.fails}
    attributes |= found.attributes | {"config": json.dumps(as_given, ensure_ascii=False)}
    coords = sampling.grid_coordinates(study) | found.coords
    result = xr.Dataset(found.variables, coords, study.attributes | attributes)
    notes = [*found.notes, *_doubts_of_the_model(study, output)]
    if form.fails == "below" and "fails" not in data["reliability"]:
        notes = [*notes, *_doubts_of_the_sense(study, output, found)]
    return sampling.with_notes(result, notes)
