"""From a config to a `Study`. Whatever can be refused before any work is refused here."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sweep.common import size_caps
from sweep.config import checks, metadata, schema, versions
from sweep.config.carried_columns import carried_columns
from sweep.config.cautions import cautions
from sweep.config.draft import Draft, read_draft
from sweep.config.enveloping import enveloped
from sweep.config.feasibility import check_feasible, idle_notes
from sweep.config.loading import ConfigSource, load, path_of
from sweep.config.mistakes import (
    names_in_amount,
    refuse_inputs_at_the_top,
)
from sweep.config.optimising import names_in_goal, optimised
from sweep.config.outline import read_outline
from sweep.config.outputs import stored_outputs
from sweep.config.random_inputs import (
    on_the_grid,
    read_correlation,
)
from sweep.config.solving import calibration_of
from sweep.config.variables import axis_labels
from sweep.config.variants import contradictions_in, variant_of
from sweep.config.varying_facts import axes_attribute
from sweep.errors import InputError, concerning, notes_attributes, warn
from sweep.expressions.tree import Tree, call
from sweep.grid.axes import Listed, Range
from sweep.grid.sampling import SAMPLE
from sweep.models.requirements import parse_requirement
from sweep.models.scopes import gaps_of_margin
from sweep.results import verdict
from sweep.results.label_stamps import stamp
from sweep.study.definition import MODEL, Study, Variant
from sweep.study.distribution import Distribution


def _sizes(draft: Draft, labels: dict[str, list[Any]], samples: int | None) -> dict[str, int]:
    axes = draft.variables.of_kind(Listed | Range)
    sizes = {
        name: len(labels[name]) if name in labels else axes[name].size
        for name in (MODEL, *draft.outline.written_inputs)
        if name in labels or name in axes
    }
    if samples:
        sizes[SAMPLE] = samples
    size_caps.enforce(len(sizes), size_caps.AXES, "axes")
    return sizes


def _study_of_every_point(
    data: dict[str, Any], draft: Draft, sampling: schema.Sampling, storage: schema.Storage
) -> Study:
    outline, variables = draft.outline, draft.variables
    with concerning("outputs"):
        outputs = stored_outputs(draft)
    variants = tuple(variant_of(draft, member, outputs) for member in outline.members)
    labels = axis_labels(variables, outline)
    fixed = [*variables.on_the_grid, *variables.calibrated]
    random = on_the_grid(variables.of_kind(Distribution), variables.formulas, fixed)
    sizes = _sizes(draft, labels, sampling.n if random else None)
    if outline.written_inputs:
        data = data | {"inputs": outline.written_inputs}
    attributes = metadata.attributes(
        data, variants, variables.entries, variables.options, draft.display, labels
    )
    attributes |= axes_attribute(variables.of_kind(Listed | Range), sizes)
    carried, of_carried = carried_columns(
        draft, [*sizes, *outputs, "status", *draft.flags.values()]
    )
    return Study(
        config=metadata.recorded(data),
        variants=variants,
        sizes=sizes,
        axes=variables.of_kind(Listed | Range),
        choices=labels,
        random=random,
        seed=sampling.seed,
        dtype=storage.dtype,
        chunk_points=storage.chunk_points,
        labels=metadata.signed(draft.labels | of_carried),
        attributes=attributes,
        carried=carried,
        correlation=read_correlation(sampling.correlation, random),
        calibration=calibration_of(draft),
        measured=draft.measured[outline.members[0].label],
    )


def _notes_on_loads(draft: Draft, variant: Variant) -> list[str]:
    solve, search = variant.recipe.solve, draft.outline.search
    notes = checks.ignored_force_notes(variant, draft.variables.entries)
    notes += checks.unused_depth_notes(variant)
    notes += checks.small_load_notes(variant, draft.measured[variant.label])
    criteria: list[Tree] = []
    if solve and solve.permitted:
        criteria.append(call(">=", solve.output, solve.target))
    if search and search.permitted:
        criteria += map(parse_requirement, search.require)
    if criteria or (search and search.permitted):
        notes += checks.correction_notes(variant, criteria)
    return notes


def _criteria(draft: Draft, variant: Variant) -> list[Tree]:
    outline, solve = draft.outline, variant.recipe.solve
    criteria: list[Tree] = [*outline.requirements.values(), *names_in_goal(outline.search)]
    return criteria + ([solve.output, solve.target] if solve else [])


def _with_gaps_in_scope(draft: Draft, variant: Variant) -> tuple[Variant, list[str]]:
    """With a warning of each unread input, and of each mean or bound that checks a member."""
    criteria, entries = _criteria(draft, variant), draft.variables.entries
    variant = checks.with_unread_loads(variant, entries, criteria, draft.outline.unread_loads)
    variant, of_columns = checks.with_unread_inputs(variant, draft.outline.lookalikes)
    relied_on = checks.without_margin(variant, criteria)
    if scope := variant.scope:
        gaps = [gap for gap in gaps_of_margin(relied_on.values()) if gap not in scope.gaps]
        variant = replace(variant, scope=scope.with_gaps(gaps))
    return variant, of_columns + [
        f"{name} of {variant.model.name} is {output.lack_of_margin}, not a design value. A member "
        "that just reaches its load by it may well fail."
        for name, output in relied_on.items()
    ]


def _checked(study: Study, draft: Draft) -> Study:
    """With all that its user must be told. A warning about some of the members waits, where a
    search or a solve has still to find them."""
    outline = draft.outline
    warnings = cautions(outline.config, outline.members, study.variants)
    warnings += cautions(outline.config, outline.parts, study.variants[0].parts)
    findings, variants = [], []
    for variant in study.variants:
        with concerning(variant.label if len(study.variants) > 1 else ""):
            found = check_feasible(study, variant)
        findings.append(found)
        must_wait = bool(outline.search or variant.recipe.solve)
        warnings += [*found.notes, *_notes_on_loads(draft, variant)]
        if not must_wait:
            warnings += found.warnings
        variant, of_margins = _with_gaps_in_scope(draft, variant)
        warnings += of_margins
        variants.append(replace(variant, may_warn=must_wait and bool(found.warnings)))
    warnings += idle_notes(findings, outline.used_in_expressions, settings=False)
    warnings += draft.notes
    for member in outline.members:
        warnings += [f"{problem}." for problem in contradictions_in(draft, member)]
    remarks = idle_notes(findings, outline.used_in_expressions, settings=True)
    remarks += [remark for variant in variants for remark in checks.own_load_remarks(variant)]
    return replace(
        study, variants=tuple(variants), warnings=tuple(warnings), remarks=tuple(remarks)
    )


def _with_notes_recorded(study: Study, draft: Draft, as_version_2: Callable[[], Study]) -> Study:
    """Without a version there is one warning on units. It is recorded with the results only if they
    are in doubt, and not where they are right and the config is merely of the older kind."""
    doubts = list(
        dict.fromkeys(note for measured in draft.measured.values() for note in measured.notes)
    )
    outline, advice = draft.outline, []
    if outline.config.version == 1 and (outline.used_in_expressions or doubts):
        change = versions.change_in_version_2(study, as_version_2)
        if doubts:
            doubts = [" ".join(filter(None, [*doubts, change, versions.CURE]))]
        elif change:
            advice = [f"{change} {versions.CURE}"]
    warnings = tuple(dict.fromkeys([*study.warnings, *doubts]))
    scopes = {variant.label: variant.scope for variant in study.variants if variant.scope}
    attributes = study.attributes | verdict.as_attribute(scopes)
    attributes |= notes_attributes(warnings, study.remarks)
    return replace(study, attributes=attributes, warnings=(*warnings, *advice))


def _drafted(data: dict[str, Any], folder: Path) -> tuple[Study, Draft]:
    refuse_inputs_at_the_top(data)
    config = schema.Config.read(data)
    with concerning("sampling"):
        sampling = schema.Sampling.read(config.sampling)
    with concerning("storage"):
        storage = schema.Storage.read(config.storage)
    with concerning("reliability"):
        demand = schema.Reliability.read(config.reliability).demand
    draft = read_draft(read_outline(config, folder, names_in_amount(demand)))
    return _study_of_every_point(data, draft, sampling, storage), draft


def _reduced(study: Study, draft: Draft) -> Study:
    """To the worst of each member's cases, and then to the best of its designs."""
    study = enveloped(study, draft)
    size_caps.enforce(study.work, size_caps.POINTS, "points")
    if search := draft.outline.search:
        study = optimised(study, search, draft.variables.entries, study.measured, draft.display)
    return replace(study, attributes=study.attributes | stamp(study.sizes, study.carried))


def resolve(data: dict[str, Any], folder: Path = Path()) -> Study:
    """`data` is a config as `load` gives it. Its files are looked for in `folder`."""
    study, draft = _drafted(data, folder)
    study = _reduced(_checked(study, draft), draft)

    def as_version_2() -> Study:
        later = data | {"version": 2, "inputs": draft.outline.written_inputs}
        return _reduced(*_drafted(later, folder))

    return _with_notes_recorded(study, draft, as_version_2)


def read_study(source: ConfigSource, require: Sequence[str] = ()) -> Study:
    """`require` adds to the config's own requirements."""
    path = path_of(source)
    with concerning(path):
        data = load(source)
        if require:
            data["require"] = [*schema.one_or_many(data.get("require", [])), *require]
        study = resolve(data, path.parent if path else Path())
        if study.calibration:
            name = study.calibration.name
            raise InputError(f"inputs.{name}: only `sweep reliability` can solve for beta.")
    warn(study.warnings)
    return study
