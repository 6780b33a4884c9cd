"""Version 2: brings every expression of a study to the unit that it is for."""

from dataclasses import dataclass, field, replace

from kernels.declaration import Input, Model
from sweep.config.input_forms import Entry, Expression
from sweep.config.measuring import Measured, typical_of, typical_size
from sweep.config.variables import Variables
from sweep.engine.codegen.steps import in_order
from sweep.errors import concerning
from sweep.expressions.carrying import Carried, Carrier, as_declared
from sweep.expressions.measures import BySize, Measure
from sweep.expressions.old_factors import old_factor
from sweep.expressions.printing import as_source
from sweep.expressions.tree import Tree, call
from sweep.models.requirements import measures_of
from sweep.study.distribution import Distribution
from sweep.units.dimensions import PURE, Unit, unit_named
from sweep.units.kinds import kind_of

PURE_PARAMETERS = ("cov", "shape")


@dataclass
class CarriedMeasured(Measured):
    """Its `known` measures only tell loads from strengths. `units` holds each name's unit."""

    ADVICE = "Check the units of its terms."

    units: dict[str, Unit] = field(default_factory=dict)

    def _note_old_factor(self, tree: Tree, carrier: Carrier, has_stated_unit: bool = True) -> None:
        if (factor := old_factor(tree, carrier, has_stated_unit)) is not None:
            text, number = as_source(tree), as_source(factor)
            self.misfed.append(text)
            self.notes.append(
                f"{text} is probably wrong: {number} looks like a conversion of units, and "
                "version 2 converts units by itself. Remove the number. If you do mean it, write "
                f"it in quotes, as '{number}'."
            )

    def of(self, tree: Tree, lenient: bool = False) -> Measure:
        carrier = Carrier(self.units)
        carried = carrier(tree)
        self._note_old_factor(tree, carrier)
        return replace(BySize(self.known)(carried.tree), carried=carried.unit)

    def _in(self, tree: Tree, unit: Unit) -> Tree:
        carrier = Carrier(self.units)
        converted = carrier.in_unit(carrier(tree), unit)
        self._note_old_factor(tree, carrier)
        return converted

    def in_unit(self, tree: Tree, unit: str) -> Tree:
        """A number on its own is an amount, and has been read in that unit."""
        return tree if type(tree) is float else self._in(tree, unit_named(unit))

    def against(self, output: str, demand: Tree) -> Tree:
        by_size = BySize(self.known)
        return by_size.against(by_size(output), by_size(self._in(demand, self.units[output])))

    def requirement(self, tree: Tree) -> Tree:
        return self.of(tree).tree

    def demand_on(self, output: str, demand: Tree) -> Tree:
        if type(demand) is not float:
            return self.against(output, demand)
        return call("abs", demand) if self.known[output].is_strength else demand

    def fed_to(self, name: str, declared: Input, tree: Tree) -> Tree:
        return BySize(self.known)(self._in(tree, unit_named(declared.unit))).tree

    def add_expression(self, name: str, tree: Tree, stated: str) -> None:
        """Of the user's own. With no stated unit, it is in the usual one of its kind."""
        carrier = Carrier(self.units)
        carried: Carried = carrier(tree)
        unit = unit_named(stated) if stated else (carried.unit or PURE).usual
        found = BySize(self.known)(carrier.in_unit(carried, unit))
        self._note_old_factor(tree, carrier, has_stated_unit=bool(stated))
        compared = name if found.compared == found.tree else found.compared
        self.trees[name], self.units[name] = found.tree, unit
        self.known[name] = replace(found, tree=name, compared=compared, kind=kind_of(unit))


def _known(model: Model, entries: dict[str, Entry]) -> CarriedMeasured:
    """Of all but the user's own expressions."""
    measures = {name: replace(measure, size=1.0) for name, measure in measures_of(model).items()}
    found = CarriedMeasured(measures)
    for name, declared in {**model.inputs, **model.outputs}.items():
        try:
            found.units[name] = unit_named(getattr(declared, "unit", "1"))
        except ValueError:  # a user's own model may label a value as it likes
            found.units[name] = Unit(((getattr(declared, "unit", ""), 1),))
    for name, entry in entries.items():
        if not isinstance(entry.value, Expression):
            found.typical[name] = typical_size(entry)
            with concerning(f"inputs.{name}"):
                found.units[name] = unit = as_declared(entry.unit, entry.declared)
            found.known.setdefault(
                name, Measure(name, name, kind_of(unit), is_bare=not unit.powers)
            )
    return found


def carried(model: Model, variables: Variables) -> CarriedMeasured:
    entries = variables.every_entry
    found = _known(model, entries)
    for name in variables.options:
        found.units.setdefault(name, PURE)
    formulas = {
        name: entry.value.tree
        for name, entry in entries.items()
        if isinstance(entry.value, Expression)
    }
    for name, tree in in_order(formulas).items():
        entry = entries[name]
        with concerning(f"{'derived' if name in variables.derived else 'inputs'}.{name}"):
            if isinstance(declared := model.inputs.get(name), Input):
                found.trees[name] = found.fed_to(name, declared, tree)
            else:
                found.add_expression(
                    name, tree, entry.unit if entry.declared or entry.unit != "1" else ""
                )
        found.typical[name] = typical_of(found.trees[name], found.typical)
    return found


def _settled(name: str, entry: Entry, measured: CarriedMeasured) -> Entry:
    value = entry.value
    if isinstance(value, Expression):
        unit = str(measured.units[name]) if entry.unit == "1" else entry.unit
        return replace(entry, value=replace(value, tree=measured.trees[name]), unit=unit)
    if isinstance(value, Distribution):
        parameters = []
        for key, tree in value.parameters:
            with concerning(f"inputs.{name}: {key}"):
                unit = "1" if key in PURE_PARAMETERS else entry.unit
                parameters.append((key, measured.in_unit(tree, unit)))
        return replace(entry, value=replace(value, parameters=tuple(parameters)))
    return entry


def with_units_settled(variables: Variables, measured: CarriedMeasured) -> Variables:
    """With each expression converted, and labelled with the unit that it then gives."""
    entries, derived = (
        {name: _settled(name, entry, measured) for name, entry in table.items()}
        for table in (variables.entries, variables.derived)
    )
    return replace(variables, entries=entries, derived=derived)
