"""From a config to a `Study`. Whatever can be refused before any work is refused here."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from kernels.declaration import Input, Option, SectionInput
from sweep.common import size_caps
from sweep.common.text import spelled, written
from sweep.config import checks, metadata, schema
from sweep.config.cautions import cautions
from sweep.config.feasibility import check_feasible, idle_notes
from sweep.config.implied_inputs import implied_inputs
from sweep.config.input_forms import Entry, Expression, amount_or_expression, check_name, read_entry
from sweep.config.joining import as_one, names_in_parts, with_parts
from sweep.config.loading import ConfigSource, load, path_of
from sweep.config.measuring import measured
from sweep.config.mistakes import (
    mentioned,
    names_in_amount,
    own_names,
    refuse_degrees_in_radians,
    refuse_unused_names,
)
from sweep.config.model_list import Member, declared_input, read_members, read_parts
from sweep.config.optimising import names_in_goal, objectives, optimised, read_form
from sweep.config.random_inputs import (
    of_the_grid,
    on_the_grid,
    read_choice,
    read_correlation,
)
from sweep.config.rows import spread
from sweep.config.rows_from_tables import with_rows_inlined
from sweep.config.stated_units import conversions
from sweep.engine.codegen.lowering import require_inputs
from sweep.engine.recipe import Recipe, Solve
from sweep.errors import InputError, concerning, listed, notes_attributes, unknown, warn
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Quantity, Tree, call, names
from sweep.grid.axes import Axis, InRows, Listed, Range
from sweep.grid.sampling import SAMPLE
from sweep.models.input_values import contradictions
from sweep.models.labels import limits_of
from sweep.models.later_names import free_name
from sweep.models.packed_model import packed
from sweep.models.registry import option_position
from sweep.models.requirements import names_in, read_requirements, with_units
from sweep.models.scopes import is_loaded
from sweep.models.section_tables import SectionTable, read_section
from sweep.results import flags, verdict
from sweep.results.label_stamps import stamp
from sweep.study.definition import MODEL, Study, Variant
from sweep.study.distribution import Distribution
from sweep.units.bar_numbers import with_series_settled


class _Resolver:
    def __init__(self, config: schema.Config, folder: Path, also_used: list[str]) -> None:
        self.search = read_form(config)
        also_used = [*also_used, *names_in_goal(self.search), *names_in_parts(config.models)]
        self.requirements = read_requirements(config.require)
        required = names_in(self.requirements)
        inlined = with_rows_inlined(config, folder, [*also_used, *required])
        self.written, notes, self.unread_loads = inlined
        self.rows = spread(self.written)
        inputs = with_series_settled(self.rows.inputs)
        self.config = config = config.model_copy(update={"inputs": inputs})
        self.used_in_expressions = mentioned(config, [*also_used, *required])
        taken = partial(own_names, config, also_used)
        self.parts = read_parts(config.models, folder, taken) if config.models is not None else []
        if self.parts:
            self.members = [as_one(self.parts, config.inputs)]
            self.model_inputs = [k for it in self.parts for k in it.model.inputs if it.takes(k)]
        else:
            self.members = read_members(config.model, folder, taken)
            self.model_inputs = [name for it in self.members for name in it.model.inputs]
        self.entries: dict[str, Entry] = {}
        self.options: dict[str, Any] = {}
        self.section: SectionTable | None = None
        self.derived: dict[str, Entry] = {}
        size_caps.enforce(len(config.inputs) + len(config.derived), size_caps.NAMES, "names")
        refuse_unused_names(config, self.model_inputs, [*also_used, *required])
        for name, value in config.inputs.items():
            with concerning(f"inputs.{name}"):
                self.read_input(name, value)
        for name, value in config.derived.items():
            with concerning(f"derived.{name}"):
                self.read_derived(name, value)
        self.calibrated = self.read_calibration()
        self.scales, self.notes = conversions(self.members, {**self.entries, **self.derived})
        self.notes += notes
        self.bare_targets: set[str] = set()
        self.give_targets_their_unit()
        self.labels = metadata.labels(self.members, {**self.entries, **self.derived})
        self.labels |= {name: {"long_name": name, "units": "1"} for name in self.rows.labels}
        for name, entry in self.entries.items():
            if isinstance(entry.value, Listed | Range) and not entry.names:
                self.labels[name] |= metadata.declared_unit(config.inputs[name], entry.unit)
        self.limits = (*limits_of(*(member.model for member in self.members)), *self.requirements)
        size_caps.enforce(len(self.limits), flags.MOST_LIMITS, "code limits and requirements")
        self.measured = {
            member.label: measured(member.model, {**self.entries, **self.derived}, self.scales)
            for member in self.members
        }
        roles = {flags.CODE_LIMIT: self.limits, flags.GOVERNED_BY: self.of_kind(schema.Inverse)}
        self.flags = {
            role: free_name(role, self.labels) for role, needed in roles.items() if needed
        }
        self.labels |= {name: flags.label(role, self.limits) for role, name in self.flags.items()}
        with concerning("outputs"):
            self.outputs = self.read_outputs()

    def of_kind(self, kind: Any) -> dict[str, Any]:
        """An input that is calibrated is of no kind: the loop is simply given it."""
        entries = {k: it.value for k, it in self.entries.items() if k not in self.calibrated}
        return {name: it for name, it in entries.items() if isinstance(it, kind)}

    def read_calibration(self) -> dict[str, schema.Inverse]:
        """A user's own output called beta is solved for like any other."""
        taken = [*self.derived, *(name for it in self.members for name in it.model.outputs)]
        found = {
            name: it.value
            for name, it in self.entries.items()
            if isinstance(it.value, schema.Inverse) and it.value.solve == "beta" not in taken
        }
        if len(found) > 1:
            raise InputError(f"only one input can be calibrated, not {listed(found)}.")
        return found

    def grid_terms(self) -> tuple[dict[str, Tree], list[str]]:
        formulas = {name: it.tree for name, it in self.of_kind(Expression).items()}
        return formulas, list(self.of_kind(float | Listed | Range))

    def calibration(self) -> Solve | None:
        for name, form in self.calibrated.items():
            with concerning(f"inputs.{name}"):
                if form.permitted:
                    raise InputError(
                        "permitted does not go with beta. Read the result's code_limit."
                    )
                target = amount_or_expression("target", form.target, "1")
                trees = (
                    of_the_grid(it, *self.grid_terms()) for it in (target, *self.bounds(name, form))
                )
                target, low, high = trees
            return Solve(
                name, "beta", target, low, high, form.meet == "at_most", form.find == "greatest"
            )
        return None

    def bounds(self, name: str, form: schema.Inverse) -> tuple[Tree, Tree]:
        low, high = (
            amount_or_expression(key, getattr(form, key), self.entries[name].unit, form.unit)
            for key in ("low", "high")
        )
        if isinstance(low, float) and isinstance(high, float) and not low < high:
            raise InputError(f"the bounds are reversed: low {low:g}, high {high:g}.")
        return low, high

    def check_new_name(self, name: str) -> None:
        check_name(name)
        for member in self.members:
            if name in member.model.outputs:
                raise InputError(f"this is an output of {member.model.name}. Choose another name.")

    def read_input(self, name: str, value: Any) -> None:
        declared = declared_input(self.members, name)
        if declared is None:
            self.check_new_name(name)
        if isinstance(declared, SectionInput):
            self.section = read_section(value)
            if any("rho" in names(it) for it in self.section.formulas.values()):
                raise InputError(
                    "rho is the model's, and scales all the bars. Name yours otherwise."
                )
        elif isinstance(declared, Option) and isinstance(value, dict) and "dist" in value:
            self.entries[name] = self.random_option(name, declared, schema.Random.read(value))
        elif isinstance(declared, Option):
            if isinstance(value, dict):
                raise InputError(f"an option takes a choice or a list: {listed(declared.choices)}.")
            words = [spelled(it) for it in value] if isinstance(value, list) else []
            repeated = [word for word in words if words.count(word) > 1]
            if repeated and self.rows.dimensions.get(name, name) == name:
                raise InputError(f"the choice {repeated[0]} is repeated on the axis.")
            self.options[name] = value
        else:
            unit, description = (declared.unit, declared.description) if declared else (None, "")
            self.entries[name] = read_entry(
                name, value, unit, description, self.rows.dimensions.get(name)
            )

    def random_option(self, name: str, option: Option, form: schema.Random) -> Entry:
        if form.dist != "choice":
            raise InputError('an option can only be random as dist = "choice".')
        takers = [it.model.inputs[name] for it in self.members if name in it.model.inputs]
        if any(cast(Option, it).choices != option.choices for it in takers):
            raise InputError("the models differ in its choices. Study each alone.")
        law = read_choice(form, [float(option_position(option, it)) for it in form.values or []])
        description = form.description or option.description
        return Entry(law, "1", description, tuple(map(written, option.choices)))

    def read_derived(self, name: str, value: Any) -> None:
        self.check_new_name(name)
        if name in self.config.inputs or name in self.model_inputs:
            raise InputError("this is the name of an input. Choose another.")
        form = schema.Derived.read({"expr": value} if isinstance(value, str) else value)
        expression = Expression(form.expr, parse(form.expr))
        self.derived[name] = Entry(
            expression, form.unit or "1", form.description or "", regimes=tuple(form.flags)
        )

    def give_targets_their_unit(self) -> None:
        """An axis of targets is in the unit of the output that it is a target for."""
        outputs: dict[str, Any] = {**self.members[0].model.outputs, **self.derived}
        for name, form in self.of_kind(schema.Inverse).items():
            if isinstance(form.target, list):
                raise InputError(f"inputs.{name}: make the targets an axis, and give its name.")
            entry = self.entries.get(form.target) if isinstance(form.target, str) else None
            unit = outputs[form.solve].unit if form.solve in outputs else None
            if entry and unit and entry.unit == "1" and form.target not in self.model_inputs:
                self.entries[form.target] = replace(entry, unit=unit)
                self.bare_targets.add(form.target)
            elif entry and unit not in (None, "1", entry.unit):
                raise InputError(
                    f"inputs.{name}: the target is in {entry.unit}, and {form.solve} in {unit}."
                )

    def is_of_no_load(self, output: str) -> bool:
        """A utilisation with no load is NaN at every point, and not worth storing unasked."""
        whole = self.members[0]
        for member in self.parts or self.members:
            check, prefix = member.model.check, f"{member.label}_" if self.parts else ""
            if check and check.formula and output == prefix + check.output:
                fed = self.with_implied(member, whole if self.parts else member)
                if is_loaded(member.model, [*self.entries, *fed.settings, *fed.formulas]):
                    return False
        return whole.model.outputs[output].usage and whole.model.outputs[output].auxiliary

    def read_outputs(self) -> tuple[str, ...]:
        models = [member.model for member in self.members]
        common = [name for name in models[0].outputs if all(name in it.outputs for it in models)]
        solved, random = list(self.of_kind(schema.Inverse)), list(self.of_kind(Distribution))
        if len(solved) > 1:
            raise InputError(f"only one input can be solved for, not {listed(solved)}.")
        usual = [name for name in common if not self.is_of_no_load(name)]
        usual = [name for name in usual if name not in self.rows.labels]
        if taken := [name for name in self.config.outputs or () if name in self.rows.labels]:
            if not self.search:
                raise InputError(f"{taken[0]} is the name of the rows. Give the rows another.")
        wanted = [*usual, *random] if self.config.outputs is None else self.config.outputs
        if self.search:  # the searched axes come by themselves
            varying = [*self.of_kind(Listed | Range), *self.options, *self.rows.labels]
            wanted = [it for it in (*wanted, *objectives(self.search)) if it not in varying]
        possible = [*common, *self.derived, *solved, *random, *self.of_kind(Expression)]
        always = ["status", *self.flags.values()]
        possible += always
        for name in wanted:
            lacking = [it.name for it in models if name not in it.outputs]
            if name not in possible and len(lacking) < len(models):
                raise InputError(f"{lacking[0]} has no output {name}. Shared: {listed(common)}.")
            if name not in possible:
                raise unknown("output", name, possible)
            if name in common and len({it.outputs[name].unit for it in models}) > 1:
                raise InputError(f"the models give {name} in different units.")
        chosen = dict.fromkeys([*solved, *wanted, *self.derived])
        if not (chosen or self.search):
            raise InputError("there is none. Name one that every model has.")
        return tuple(name for name in chosen if name not in always)

    def solve(self, member: Member) -> Solve | None:
        for name, form in self.of_kind(schema.Inverse).items():
            with concerning(f"inputs.{name}"):
                outputs = [*member.model.outputs, *self.derived]
                if form.solve not in outputs:
                    raise unknown(f"output of {member.model.name}", form.solve, outputs)
                target = amount_or_expression(
                    "target", form.target, self.labels[form.solve]["units"]
                )
                is_bare = isinstance(target, float) or target in self.bare_targets
                value, target = self.compared(member, form.solve, target, is_bare)
                low, high = self.bounds(name, form)
                if name in member.settings:
                    raise InputError(f"{member.label} sets it, so it cannot be solved for.")
                if form.permitted and not self.limits:
                    raise InputError(f"permitted: {member.model.name} declares no code limit.")
                manner = (form.meet == "at_most", form.find == "greatest", form.permitted)
                return Solve(name, form.solve, target, low, high, *manner, value)
        return None

    def compared(
        self, member: Member, output: str, demand: Tree, is_bare: bool
    ) -> tuple[Tree, Tree]:
        """An output and its target in one unit. A bare target is in the output's stated unit."""
        measured = self.measured[member.label]
        value = measured.of(output)
        if not is_bare or isinstance(demand, Quantity):
            return value.compared, measured.against(output, demand)
        if value.is_strength:
            demand = abs(demand) if isinstance(demand, float) else call("abs", demand)
        return value.compared, call(
            "/", demand, self.scales[output]
        ) if output in self.scales else demand

    def with_implied(self, member: Member, whole: Member) -> Member:
        """With its own expressions measured, and the inputs that the study gives it unasked."""
        measured = self.measured[whole.label]
        formulas = {}
        for name, tree in member.formulas.items():
            with concerning(f"models.{member.label}.{name}"):
                formulas[name] = measured.fed_to(name, cast(Input, member.model.inputs[name]), tree)
        found = implied_inputs(member, self.entries, self.derived, measured, whole.model.outputs)
        formulas |= found.formulas
        return replace(
            member, formulas=formulas, implied=tuple(found.formulas), own_loads=found.own_loads
        )

    def variant(self, member: Member) -> Variant:
        model, own = member.model, member.settings
        constants, axes = self.of_kind(float), self.of_kind(Listed | Range)
        chosen = {}
        for name, value in self.options.items():
            option = model.inputs.get(name)
            if isinstance(option, Option) and name not in own:
                with concerning(f"inputs.{name}, for {model.name}"):
                    if isinstance(value, list):
                        positions = tuple(float(option_position(option, it)) for it in value)
                        axes[name] = InRows(positions, self.rows.dimensions.get(name, name))
                    else:
                        chosen[name] = option_position(option, value)
        section = self.section if model.section else None
        if model.section in own:
            section = read_section(member.written[str(model.section)])
            own = {name: it for name, it in own.items() if name != model.section}
        for name, value in own.items():
            if name in self.config.inputs and name not in constants:
                if isinstance(self.config.inputs[name], list | dict):
                    raise InputError(f"inputs.{name}: it varies, but {member.label} fixes it.")
            if isinstance(model.inputs[name], Option):
                chosen[name] = int(value)
            else:
                constants[name] = value
        measured, fed = self.measured[member.label], self.with_implied(member, member)
        formulas = {name: measured.trees[name] for name in self.of_kind(Expression)} | fed.formulas
        derived = {name: measured.trees[name] for name in self.derived}
        for name, tree in {**formulas, **derived}.items():
            with concerning(name):
                refuse_degrees_in_radians(tree, self.labels)
        require_inputs(model, [*self.config.inputs, *member.settings])
        supplied = (*constants, *axes, *self.of_kind(Distribution), *self.calibrated)
        supplied += (str(model.section),) * bool(section)
        solve = self.solve(member)
        recipe = Recipe(packed(model), supplied, self.outputs, chosen, formulas, derived, solve)
        recipe = replace(recipe, scales=self.scales, flags=self.flags, limits=self.limits)
        recipe = replace(recipe, section_formulas=section.formulas if section else {})
        recipe = replace(recipe, requirements=with_units(self.requirements, measured.known))
        variant = Variant(member.label, recipe, constants, axes, section, own_loads=fed.own_loads)
        if self.parts:
            parts = [self.with_implied(part, member) for part in self.parts]
            variant = with_parts(variant, parts, self.of_kind(Distribution))
        has_requirements = bool(self.requirements or (self.search and self.search.require))
        scope = checks.scope_in_study(variant, self.entries, measured, has_requirements)
        for each in self.parts or [member]:
            problems = contradictions(each.model, {**self.config.inputs, **each.written})
            scope = scope and scope.with_gaps(problems)
            self.notes += [f"{problem}." for problem in problems]
        return replace(variant, scope=scope)

    def with_unread_loads(self, variant: Variant) -> Variant:
        solve = variant.recipe.solve
        criteria = [*self.requirements.values(), *names_in_goal(self.search)]
        criteria += [solve.output, solve.target] if solve else []
        return checks.with_unread_loads(variant, self.entries, criteria, self.unread_loads)

    def check_notes(self, variant: Variant) -> list[str]:
        solve, criteria = variant.recipe.solve, list[Tree]()
        notes = checks.ignored_force_notes(variant, self.entries)
        notes += checks.small_load_notes(variant, self.measured[variant.label])
        if solve and solve.permitted:
            criteria.append(call(">=", solve.output, solve.target))
        if self.search and self.search.permitted:
            criteria += [*map(parse, self.search.require), 0.0]
        return [*notes, *checks.correction_notes(variant, criteria)] if criteria else notes

    def choices(self) -> dict[str, list[Any]]:
        found = dict(self.rows.labels)
        if taken := [name for name in found if name in self.derived or name in self.model_inputs]:
            raise InputError(f"inputs.{taken[0]}: the name is taken. Give the rows another.")
        if isinstance(self.config.model, list):
            found[MODEL] = [member.label for member in self.members]
        for name, entry in self.entries.items():
            if entry.names and getattr(entry.value, "dimension", None) == name:
                found[name] = list(entry.names)
        for name, value in self.options.items():
            option = declared_input(self.members, name)
            own_axis = isinstance(value, list) and self.rows.dimensions.get(name, name) == name
            if isinstance(option, Option) and own_axis:
                found[name] = [option.choices[option_position(option, it)] for it in value]
        return found


def _with_bar_series_of_settings(config: schema.Config) -> schema.Config:
    tables = {key: table for key in ("model", "models") if (table := getattr(config, key))}
    return config.model_copy(update=with_series_settled(tables, {**config.inputs, **tables}))


def _with_findings(study: Study, resolver: _Resolver) -> tuple[Study, list[str], list[str]]:
    """With warnings and remarks. Those on members that are still to be found must wait."""
    findings, variants, notes = [], [], []
    for variant in study.variants:
        with concerning(variant.label if len(study.variants) > 1 else ""):
            findings.append(found := check_feasible(study, variant))
        waits = bool(resolver.search or variant.recipe.solve)
        notes += [*found.notes, *resolver.check_notes(variant), *([] if waits else found.warnings)]
        variant = resolver.with_unread_loads(variant)
        variants.append(replace(variant, may_warn=waits and bool(found.warnings)))
    notes += idle_notes(findings, resolver.used_in_expressions, settings=False)
    remarks = idle_notes(findings, resolver.used_in_expressions, settings=True)
    return replace(study, variants=tuple(variants)), notes, remarks


def resolve(data: dict[str, Any], folder: Path = Path()) -> Study:
    config = schema.Config.read(data)
    if (config.model is None) == (config.models is None):
        both = "give either model, to compare models, or [models], to join them."
        raise InputError("the key model is missing." if config.model is None else both)
    with concerning("sampling"):
        sampling = schema.Sampling.read(config.sampling)
    with concerning("storage"):
        storage = schema.Storage.read(config.storage)
    with concerning("reliability"):
        demand = schema.Reliability.read(config.reliability).demand
    config = _with_bar_series_of_settings(config)
    resolver = _Resolver(config, folder, names_in_amount(demand))
    data = data | {"inputs": resolver.written} if config.inputs else data
    variants = tuple(resolver.variant(member) for member in resolver.members)
    axes: dict[str, Axis] = resolver.of_kind(Listed | Range)
    choices, (formulas, fixed) = resolver.choices(), resolver.grid_terms()
    random = on_the_grid(resolver.of_kind(Distribution), formulas, [*fixed, *resolver.calibrated])
    sizes = {
        name: len(choices[name]) if name in choices else axes[name].size
        for name in (MODEL, *config.inputs)
        if name in choices or name in axes
    }
    if random:
        sizes[SAMPLE] = sampling.n
    size_caps.enforce(len(sizes), size_caps.AXES, "axes")
    attributes = metadata.attributes(data, variants, resolver.entries, resolver.options)
    attributes |= stamp(sizes)
    notes = cautions(resolver.config, resolver.members, variants)
    notes += cautions(resolver.config, resolver.parts, variants[0].parts)
    study = Study(
        config=metadata.recorded(data),
        variants=variants,
        sizes=sizes,
        axes=axes,
        choices=choices,
        random=random,
        seed=sampling.seed,
        dtype=storage.dtype,
        chunk_points=storage.chunk_points,
        labels=metadata.signed(resolver.labels),
        attributes=attributes,
        correlation=read_correlation(sampling.correlation, random),
        calibration=resolver.calibration(),
    )
    size_caps.enforce(study.points, size_caps.POINTS, "points")
    study, found, remarks = _with_findings(study, resolver)
    notes += [*found, *resolver.notes]
    measures = resolver.measured[resolver.members[0].label]
    if resolver.search:
        study = optimised(study, resolver.search, resolver.entries, measures)
    notes += [
        *study.warnings,
        *(note for each in resolver.measured.values() for note in each.notes),
    ]
    warnings = tuple(dict.fromkeys(notes))
    remarks += [remark for variant in variants for remark in checks.own_load_remarks(variant)]
    scopes = {variant.label: variant.scope for variant in study.variants if variant.scope}
    attributes = study.attributes | verdict.as_attribute(scopes)
    attributes |= notes_attributes(warnings, remarks)
    return replace(study, attributes=attributes, warnings=warnings, measures=measures.known)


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
