"""`[envelope]` and `by`: turns a study of every load case into one of members."""

import json
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from sweep.common import size_caps
from sweep.config import checks, schema
from sweep.config.draft import Draft
from sweep.config.members import Members, members_of
from sweep.config.per_member import per_member
from sweep.config.reported import Reported, reported_along
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import raw
from sweep.engine.recipe import (
    CASE_COUNT,
    CASE_SLOT,
    CASE_TABLE,
    FIRST_CASE,
    NO_SECTION,
    Envelope,
)
from sweep.errors import InputError, concerning, unknown
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Tree, call
from sweep.grid.axes import Axis, InRows
from sweep.models.later_names import free_name
from sweep.results.label_stamps import signature
from sweep.study.definition import MODEL, Study, Variant

Positions = dict[str, np.ndarray]  # along each dimension of cases, of each row of their table


def _dimensions(study: Study, form: schema.Envelope, members: Members | None) -> list[str]:
    """A column of rows stands for its dimension."""
    over = {study.dimension_of(name) for name in form.over}
    if members and members.cases not in over:
        raise InputError(f"over: name {members.cases}, which holds each member's cases.")
    for name in sorted(over - study.sizes.keys()):
        raise unknown("axis of cases", name, study.sizes)
    if not over or MODEL in over:
        raise InputError(
            "over: name the axes of the load cases. The list of models cannot be one of them."
        )
    if members and (sections := over & members.sections.keys()):
        raise InputError(
            f"over: {min(sections)} holds the members' sections, and not their cases. Take it out "
            "of over."
        )
    return [name for name in study.sizes if name in over]


def _worst(draft: Draft, variant: Variant, form: schema.Envelope) -> tuple[Tree, str]:
    """With its words. The default is the greatest utilisation of any model at the point."""
    measured = draft.measured[variant.label]
    if form.worst is not None:
        found = measured.of(parse(form.worst))
        if found.is_strength and not form.worst.lstrip().startswith("-"):
            raise InputError(
                f'worst: the greatest {form.worst} is the best case. Give "-{form.worst}" for the '
                "least, or a utilisation."
            )
        return found.tree, form.worst
    if not (usages := checks.usages_of(variant)):
        raise InputError(
            "no load is checked, so the worst case is not known. Give worst, an expression that "
            "is greatest in the worst case."
        )
    return reduce(lambda a, b: call("max", a, b), list[Tree](usages)), " or ".join(usages)


def _positions(study: Study, over: list[str], members: Members | None) -> Positions:
    """Every combination, with those of one member together."""
    outermost_first = sorted(over, key=lambda dim: not (members and dim == members.cases))
    sizes = [study.sizes[dim] for dim in outermost_first]
    size_caps.enforce(math.prod(sizes), size_caps.LOAD_CASES, "load cases")
    positions = dict(zip(outermost_first, np.indices(sizes).reshape(len(sizes), -1), strict=True))
    if members:
        positions[members.cases] = members.groups.order[positions[members.cases]]
    return positions


def _spans(members: Members, rows_for_each: int) -> dict[str, Axis]:
    """Where each member's cases lie in the table. One with none points at its last, blank row."""
    groups, unloaded = members.groups, len(members.keys) - len(members.groups.keys)
    first = np.append(groups.starts, [len(groups.of_row)] * unloaded) * rows_for_each
    count = np.append(groups.counts, [0] * unloaded) * rows_for_each
    first[~members.has_section] = len(groups.of_row) * rows_for_each
    count = np.where(members.has_section, count, NO_SECTION)
    spans = {FIRST_CASE: first.astype(float), CASE_COUNT: count}
    return {name: InRows(tuple(x.tolist()), members.dimension) for name, x in spans.items()}


def _refuse_cases_behind_bounds(variant: Variant) -> None:
    if not (solve := variant.recipe.solve):
        return
    steps = lower(variant.recipe)
    behind = {name for bound in steps.goal[1:] for name in steps.dependencies(bound)}
    for name in variant.recipe.of_cases:
        if raw(name) in behind:
            raise InputError(
                f"inputs.{solve.name}: its bounds depend on {name}, and so on the case."
            )


def _actions_by_formula(variant: Variant, of_cases: Mapping[str, Axis]) -> list[str]:
    """The models' inputs that expressions work out from each case, as in N = -P."""
    steps, varying = lower(variant.recipe), set(map(raw, of_cases))
    inputs = [name for name in variant.recipe.formulas if name in variant.model.inputs]
    return [name for name in inputs if steps.dependencies(name) & varying]


def _under_cases(
    study: Study,
    variant: Variant,
    positions: Positions,
    reported: Reported,
    worst: Tree,
    spans: Mapping[str, Axis | float],
) -> Variant:
    """`spans` holds the values by which a point finds its cases."""
    dims = {name: study.dimension_of(name) for name in variant.axes}
    of_cases = {name: axis for name, axis in variant.axes.items() if dims[name] in positions}
    columns = [(dims[name], axis) for name, axis in of_cases.items()]
    places = {}
    for name, (dim, axis) in reported.items():
        if of_cases.get(name) is axis:
            places[name] = list(of_cases).index(name)
        else:
            places[name] = len(columns)
            columns.append((dim, axis))
    table = np.column_stack([np.append(axis.at(positions[dim]), np.nan) for dim, axis in columns])
    counts = spans[CASE_COUNT]
    usual = counts if isinstance(counts, float) else np.mean(counts.at(np.arange(counts.size)))
    envelope = Envelope(
        names=tuple(of_cases),
        reported=places,
        width=len(columns),
        worst=worst,
        table=np.ascontiguousarray(table),
        cases_per_point=1 if CASE_SLOT in spans else max(round(usual), 1),
    )
    recipe, actions = variant.recipe, _actions_by_formula(study.variants[0], of_cases)
    supplied = [name for name in recipe.supplied if name not in of_cases]
    recipe = replace(
        recipe,
        supplied=(*supplied, *spans, CASE_TABLE),
        outputs=tuple(dict.fromkeys([*places, *actions, *recipe.outputs])),
        envelope=envelope,
    )
    axes = {name: axis for name, axis in variant.axes.items() if name not in of_cases}
    axes |= {name: span for name, span in spans.items() if not isinstance(span, float)}
    constants = {name: span for name, span in spans.items() if isinstance(span, float)}
    return replace(variant, recipe=recipe, axes=axes, constants=variant.constants | constants)


def _labels_of_slots(study: Study, members: Members) -> list[Any] | None:
    """The cases' own labels, if they differ and every member has the same in the same order."""
    groups, labels = members.groups, np.array(study.choices[members.cases])
    if groups.counts.min() < groups.counts.max():
        return None
    by_member = labels[groups.order].reshape(len(groups.keys), -1)
    is_shared = (by_member == by_member[0]).all() and len({*by_member[0]}) == len(by_member[0])
    return by_member[0].tolist() if is_shared else None


def _with_a_slot_for_each_case(
    study: Study, members: Members, reported: Reported
) -> tuple[Study, Reported]:
    """Without an envelope the cases stay a dimension, as long as those of the longest member."""
    dim, size = members.cases, int(members.groups.counts.max())
    shared, labels = _labels_of_slots(study, members), dict(study.labels)
    reported = dict(reported)
    of_labels = reported.pop(dim, None)
    if of_labels and not shared:
        name = free_name(f"{dim}_label", labels)
        reported[name], labels[name] = of_labels, labels[dim] | signature(name, labels[dim])
    labels[dim] = {"long_name": dim, "units": "1"} | signature(dim, {})
    choices = study.choices | {dim: shared or list(range(1, size + 1))}
    return replace(study, sizes=study.sizes | {dim: size}, choices=choices, labels=labels), reported


def _described(study: Study, of_cases: list[str], record: dict[str, Any]) -> dict[str, Any]:
    """The attributes, which no longer list the columns that the results now carry."""
    facts = json.loads(study.attributes["inputs"])
    facts = {name: fact for name, fact in facts.items() if name not in of_cases}
    texts = {"inputs": facts} | ({"envelope": record} if record["over"] else {})
    return study.attributes | {key: json.dumps(x, ensure_ascii=False) for key, x in texts.items()}


def enveloped(study: Study, draft: Draft) -> Study:
    form, rows = draft.outline.envelope, draft.outline.rows
    members = members_of(rows, [study.dimension_of(name) for name in form.over] if form else [])
    if not (form or members):
        return study
    if study.random:
        raise InputError(
            f"a study with load cases cannot have a distribution, and {next(iter(study.random))} "
            "is one. Give it fixed values."
        )
    over = [members.cases] if members else []
    worst: list[tuple[Tree, str]] = [(0.0, "")] * len(study.variants)
    with concerning("envelope"):
        if form:
            over = _dimensions(study, form, members)
            worst = [_worst(draft, variant, form) for variant in study.variants]
        positions = _positions(study, over, members)
    rows_in_all = len(positions[over[0]])
    spans: dict[str, Axis | float] = {FIRST_CASE: 0.0, CASE_COUNT: float(rows_in_all)}
    if members:
        study = per_member(study, members, draft.variables.entries)
        spans |= _spans(members, rows_in_all // study.sizes[members.cases])
    reported, labels = reported_along(study, over, draft.variables.entries)
    every_case = study = replace(study, labels=labels)
    if members and not form:
        study, reported = _with_a_slot_for_each_case(study, members, reported)
        spans[CASE_SLOT] = InRows(tuple(map(float, range(study.sizes[over[0]]))), over[0])
    variants = tuple(
        _under_cases(every_case, variant, positions, reported, tree, spans)
        for variant, (tree, _) in zip(study.variants, worst, strict=True)
    )
    for variant in variants:
        _refuse_cases_behind_bounds(variant)
    gone = over if form else []
    recipe = variants[0].recipe
    shown = [name for name in recipe.outputs if name in (*reported, *recipe.provided)]
    record: dict[str, Any] = {
        "over": gone,
        "worst": worst[0][1],
        "shown": shown,
        "inputs": recipe.provided,
    }
    record |= {"usages": checks.usages_of(variants[0]), "sheets": form.sheets if form else 0}
    return replace(
        study,
        variants=variants,
        sizes={dim: size for dim, size in study.sizes.items() if dim not in gone},
        axes={name: axis for name, axis in variants[0].axes.items() if name in study.axes},
        choices={dim: words for dim, words in study.choices.items() if dim not in gone},
        carried={name: column for name, column in study.carried.items() if column[0] not in over},
        attributes=_described(study, [*reported, *study.carried], record),
    )
