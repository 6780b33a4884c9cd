"""`[optimise]`: turns a study of every design into one of the best."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sweep.common.text import axis_in_words
from sweep.config import checks, schema
from sweep.config.input_forms import Entry
from sweep.config.measuring import Measured
from sweep.config.mistakes import refuse_degrees_in_radians
from sweep.config.reported import reported_along
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import raw
from sweep.engine.recipe import CASE_COUNT, CASE_SLOT, Goal
from sweep.errors import InputError, concerning, unknown
from sweep.expressions.signed_extremes import LOAD_UNITS
from sweep.expressions.tree import call, names
from sweep.models.requirements import parse_requirement
from sweep.results.display import Display
from sweep.study.definition import FRONT, MODEL, Search, Study

FRONT_ROOM, FRONT_CELLS = 1024, 2**22


def read_form(config: schema.Config) -> schema.Optimise | None:
    tables = [table for table in (config.optimise, config.optimize) if table is not None]
    if not tables:
        return None
    with concerning("optimise"):
        if len(tables) > 1:
            raise InputError("the config has both [optimise] and [optimize]. Keep one of them.")
        form = schema.Optimise.read(tables[0])
        least, most = form.minimise + form.minimize, form.maximise + form.maximize
        if not 1 <= len(least + most) == len({*least, *most}) <= 2:
            raise InputError("name one objective, or two, in minimise or maximise.")
    return form.model_copy(update={"minimise": least, "maximise": most})


def objectives(form: schema.Optimise | None) -> list[str]:
    return [*form.minimise, *form.maximise] if form else []


def names_in_goal(form: schema.Optimise | None) -> list[str]:
    with concerning("optimise.require"):
        used = [
            name
            for text in (form.require if form else [])
            for name in names(parse_requirement(text))
        ]
    return [*objectives(form), *used]


def _maximised_usages(form: schema.Optimise, measured: Measured) -> list[str]:
    return [name for name in form.maximise if measured.of(name).is_usage]


def _goal(study: Study, form: schema.Optimise, measured: Measured) -> Goal:
    usages = {name: measured.of(name).compared for name in _maximised_usages(form, measured)}
    greatest = (call("negative", usages.get(name, name)) for name in form.maximise)
    require = {}
    for text in form.require:
        with concerning(f"optimise.require: {text}"):
            require[" ".join(text.split())] = measured.of(parse_requirement(text)).tree
    worst_case = bool(usages) and not form.permitted
    goal = Goal(
        (*form.minimise, *greatest), require, form.permitted, form.outside_range, worst_case
    )
    for variant in study.variants:
        steps = lower(replace(variant.recipe, goal=goal))
        for name in names_in_goal(form):
            if isinstance(default := steps.inputs.get(name), float) and math.isnan(default):
                raise InputError(
                    f"optimise: the table uses {name}, which is not given. Add it to [inputs]."
                )
    for tree in require.values():
        refuse_degrees_in_radians(tree, study.labels)
    return goal


def _searched(study: Study, form: schema.Optimise) -> list[str]:
    """In the study's order, which settles ties. A column of rows stands for its dimension."""
    over = {study.dimension_of(name) for name in form.over}
    for name in sorted(over - study.sizes.keys()):
        raise unknown("axis to search", name, study.sizes)
    if not over or MODEL in over:
        raise InputError("over: name the axes to search. A list of models cannot be searched.")
    if CASE_COUNT in study.variants[0].axes:
        for name in over & {study.dimension_of(CASE_COUNT), study.dimension_of(CASE_SLOT)}:
            raise InputError(
                f"over: {name} holds members or their cases, and not designs. Take it out of over."
            )
    if study.random:
        raise InputError(
            f"a study with [optimise] cannot have a distribution, and {next(iter(study.random))} "
            "is one. Give it fixed values."
        )
    return [name for name in study.sizes if name in over]


def _in_words(
    study: Study, form: schema.Optimise, over: list[str], display: Display
) -> dict[str, Any]:
    aims = [
        *(f"least {name}" for name in form.minimise),
        *(f"greatest {name}" for name in form.maximise),
    ]
    limited = bool(study.variants[0].recipe.limits)
    terms = [*form.require, *schema.one_or_many(study.config.get("require", []))]
    if form.permitted and limited:
        terms.append("permitted by the code")
    if not form.outside_range:
        terms.append("within the model's range")
    spans = {}
    for dim in over:
        values, (scale, unit) = study.coordinate(dim), display.unit(dim, study.labels[dim]["units"])
        spans[dim] = axis_in_words(values if scale == 1 else values * scale, unit)
    return {
        "objectives": objectives(form),
        "over": spans,
        "designs": math.prod(study.sizes[dim] for dim in over),
        "words": " and ".join(aims) + (f", requiring: {'; '.join(terms)}" if terms else ""),
    }


def _withholding_a_pass(study: Study, warning: str, gap: str) -> Study:
    variants = tuple(
        replace(variant, scope=variant.scope and variant.scope.with_gaps([gap]))
        for variant in study.variants
    )
    return replace(study, variants=variants, warnings=(*study.warnings, warning))


def _load_cases(
    study: Study, over: list[str], goal: Goal, entries: Mapping[str, Entry]
) -> list[str]:
    """The searched axes that hold a force or a moment, or that change nothing but the loads."""
    variant = study.variants[0]
    steps = lower(replace(variant.recipe, goal=goal))
    loads, others = checks.behind_inputs(variant, steps)
    others = others.union(*map(steps.dependencies, steps.objectives))
    along = {name: study.dimension_of(name) for name in variant.axes}
    of_loads = {dim for name, dim in along.items() if raw(name) in loads}
    of_others = {dim for name, dim in along.items() if raw(name) in others}
    with_forces = {
        dim
        for name, dim in along.items()
        if raw(name) in loads - others and name in entries and entries[name].unit in LOAD_UNITS
    }
    return [dim for dim in over if dim in (of_loads - of_others) | with_forces]


def optimised(
    study: Study,
    form: schema.Optimise,
    entries: Mapping[str, Entry],
    measured: Measured,
    display: Display,
) -> Study:
    usages = _maximised_usages(form, measured)
    if usages and form.permitted:
        warning = (
            f"This search maximises {usages[0]} among the designs that pass, and leaves out those "
            "that fail or have no result. To find the worst load case, give permitted = false."
        )
        study = _withholding_a_pass(study, warning, "the search left out what fails")
    elif usages and "outside_range" not in form.model_fields_set:  # the worst case may well be one
        form = form.model_copy(update={"outside_range": True})
    goal = _goal(study, form, measured)
    with concerning("optimise"):
        over = _searched(study, form)
        if not usages and (cases := _load_cases(study, over, goal, entries)):
            warning = (
                f"{cases[0]} holds load cases, and the search picks the one that suits it best, "
                f"which is unsafe. To design for each case, take {cases[0]} out of over. To "
                "design for all cases at once, put it in [envelope]."
            )
            study = _withholding_a_pass(study, warning, "the search chose its own load")
        sizes = {name: size for name, size in study.sizes.items() if name not in over}
        grid = replace(study, sizes=sizes | {name: study.sizes[name] for name in over})
        reported, labels = reported_along(study, over, entries)
        search, choices = Search(grid, len(sizes), goal, 1, reported), study.choices
        if len(goal.objectives) == 2:
            if FRONT in study.labels:
                raise InputError(
                    f"the name {FRONT} is taken by the designs of the Pareto front. Rename your "
                    "variable."
                )
            room = min(FRONT_ROOM, max(FRONT_CELLS // math.prod(sizes.values()), 64))
            search = replace(search, front=min(form.front or room, search.designs))
            sizes = sizes | {FRONT: search.front}
            choices = choices | {FRONT: list(range(search.front))}
            labels[FRONT] = {"long_name": "place on the Pareto front", "units": "1"}
        elif form.front:
            raise InputError(
                "front: only two objectives give a front. Add a second objective, or remove this "
                "key."
            )
    words = json.dumps(_in_words(study, form, over, display), ensure_ascii=False)
    return replace(
        study,
        sizes=sizes,
        choices=choices,
        carried={name: column for name, column in study.carried.items() if column[0] not in over},
        labels=labels,
        attributes=study.attributes | {"search": words},
        search=search,
    )
