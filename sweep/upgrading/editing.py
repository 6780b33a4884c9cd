"""Makes the changes for version 2 in a TOML document, which keeps its comments and its layout."""

from dataclasses import replace
from typing import Any

import tomlkit

from kernels.declaration import Input
from sweep import units
from sweep.config.input_forms import amount_or_expression
from sweep.config.versions import output_and_demand
from sweep.engine.codegen.steps import in_order
from sweep.expressions.measures import Measurer, times
from sweep.expressions.parsing import parse
from sweep.expressions.printing import as_source
from sweep.expressions.tree import Tree
from sweep.models.requirements import parse_requirement
from sweep.study.definition import Study
from sweep.units.dimensions import PURE, Unit, is_known, unit_named
from sweep.upgrading.expressions import Rewriter

_PARAMETERS = ("mean", "cov", "std", "shape", "scale", "low", "mode", "high")
_SECTION_UNITS = ("mm", "mm", "mm²", "1")
# Those in which a result may have come out.
_OTHER_UNITS = (
    "N",
    "MN",
    "N·mm",
    "kN·mm",
    "N·m",
    "kN/mm²",
    "kPa",
    "Pa",
    "m",
    "m²",
    "m³",
    "kN/mm",
    "‰",
)


def _unit(text: str) -> Unit:
    return unit_named(text) if is_known(text) else PURE


def _name_of(unit: Unit) -> str | None:
    candidates = (str(unit.usual), *_OTHER_UNITS)
    alike = (
        text for text in candidates if is_known(text) and unit_named(text).powers == unit.powers
    )
    return next((text for text in alike if unit.factor_to(unit_named(text)) == 1), None)


def _expression_in(value: Any, unit: str) -> Tree | None:
    """Of a target, a bound, a parameter or a setting, unless that is a plain amount."""
    if not isinstance(value, str | dict):
        return None
    try:
        tree = amount_or_expression("", value.unwrap() if hasattr(value, "unwrap") else value, unit)
    except ValueError:
        return None
    return None if isinstance(tree, float) else tree


class Editor:
    def __init__(self, document: Any, study: Study) -> None:
        """`study` is that of the document as it stands, without a version."""
        self.document, self.study, self.changes = document, study, list[str]()
        self.grid = study.search.grid if study.search else study
        self.scales = study.variants[0].recipe.scales
        # Loads are still taken by their size in version 2, so that is not written out.
        self.known = {
            name: replace(measure, is_strength=False, compared=name)
            for name, measure in study.measured.known.items()
        }
        self.model_inputs = {
            name: declared.unit
            for variant in study.variants
            for alone in variant.alone
            for name, declared in _by_usual_name(alone.model).items()
            if isinstance(declared, Input)
        }
        labels = self.grid.labels
        self.seen = {name: _unit(label.get("units", "1")) for name, label in labels.items()}
        for name, measure in self.known.items():
            if (
                measure.kind and any(measure.kind) and self.seen.get(name) == PURE
            ):  # an axis of names
                self.seen[name] = _unit(units.named(measure.kind, measure.size))
        self.seen |= {
            name: _unit(unit) for name, unit in self.model_inputs.items() if name in labels
        }
        self.rewriter = Rewriter(self.seen)
        self.of_known_units = self._trees_of_known_units()

    def _rewrite(self, table: Any, key: Any, written: Tree, meant: Tree, unit: Unit) -> None:
        """`meant` is the tree with the conversions that were made for its comparisons."""
        tree = self.rewriter.fitted(meant, unit)
        is_stated = key not in self.seen or key in self.model_inputs or "unit" in table[key]
        tree = self.rewriter.with_meant_numbers_quoted(tree, written, unit, is_stated)
        if (text := as_source(tree)) != as_source(written):
            table, key = (table[key], "expr") if isinstance(table[key], dict) else (table, key)
            self.changes.append(f"{table[key]}  →  {text}")
            table[key] = text

    def _meant(self, tree: Tree, every_unit: bool = False) -> Tree:
        return Measurer(self.known, every_unit, lenient=True)(tree).tree

    def _amount(self, table: Any, key: Any, unit: str) -> None:
        if (tree := _expression_in(table[key], unit)) is not None:
            self._rewrite(table, key, tree, self._meant(tree), _unit(unit))

    def _state_unit(self, table: Any, name: str, unit: str | None) -> None:
        if not isinstance(table[name], dict):
            entry = tomlkit.inline_table()
            entry["expr"] = str(table[name])
            table[name] = entry
        if unit is None:
            del table[name]["unit"]
        else:
            table[name]["unit"] = unit
        self.changes.append(
            f"{name} is now " + (f"said to be in {unit}" if unit else "a plain number")
        )

    def _implied(self, name: str, natural: Unit) -> Unit:
        """In `25e-6 * b * h`, only the use of the result shows that it is a load, and no area."""
        for tree, unit in self.of_known_units:
            implied = self.rewriter.implied(name, tree, unit)
            if (
                implied
                and implied.powers != natural.powers
                and implied.usual.words in units.PROJECT_UNITS
            ):
                return implied
        return natural

    def _trees_of_known_units(self) -> list[tuple[Tree, Unit]]:
        recipe, labels = self.study.variants[0].recipe, self.grid.labels
        trees = {**recipe.formulas, **recipe.derived}
        stated = [name for name in trees if labels.get(name, {}).get("units", "1") != "1"]
        found = [
            (trees[name], self.seen[name] * Unit((), self.scales.get(name, 1.0))) for name in stated
        ]
        return found + (
            [(recipe.solve.target, self.seen[recipe.solve.output])] if recipe.solve else []
        )

    def _unit_of_own(self, table: Any, name: str, meant: Tree) -> Unit:
        """A stored value must keep its number, and so needs a unit with a name."""
        stated = table[name].get("unit") if isinstance(table[name], dict) else None
        natural = self.rewriter.natural(meant)
        if stated and is_known(stated):
            if name not in self.study.outputs and natural.powers == _unit(stated).powers:
                return natural  # its label may never have been true, and nothing showed it
            return _unit(stated) * Unit((), self.scales.get(name, 1.0))
        if stated:
            self._state_unit(table, name, None)
        if name not in self.study.outputs:
            return self._implied(name, natural)
        if natural.powers and (unit := _name_of(natural)):
            self._state_unit(table, name, unit)
            return natural
        return PURE

    def _formulas(self) -> None:
        tables = {}
        for key in ("inputs", "derived"):
            for name, entry in self.document.get(key, {}).items():
                if "expr" in entry if isinstance(entry, dict) else key == "derived":
                    tables[name] = self.document[key]
        trees = {
            name: parse(str(entry["expr"] if isinstance(entry := table[name], dict) else entry))
            for name, table in tables.items()
        }
        for name, tree in in_order(trees).items():
            meant = self._meant(tree)
            if name not in self.model_inputs:
                self.seen[name] = self._unit_of_own(tables[name], name, meant)
            self._rewrite(tables[name], name, tree, meant, self.seen[name])

    def _against(self, table: Any, key: str, output: str) -> None:
        """A target or a demand. A bare variable was in the unit that the output is stored in."""
        if (tree := _expression_in(table[key], self.grid.labels[output]["units"])) is None:
            return
        measurer = Measurer(self.known)
        if isinstance(tree, str) and self.grid.labels[tree]["units"] == "1" and key == "target":
            return
        if isinstance(tree, str) and measurer(tree).is_bare:
            meant = times(tree, 1 / self.scales.get(output, 1.0))
        else:
            meant = measurer.against(measurer(output), measurer(tree))
        self._rewrite(table, key, tree, meant, self.seen[output])

    def _inputs(self) -> None:
        for name, entry in self.document.get("inputs", {}).items():
            if not isinstance(entry, dict):
                continue
            if "solve" in entry and entry["solve"] in self.grid.labels:
                self._against(entry, "target", entry["solve"])
            for key in _PARAMETERS if {"solve", "dist"} & entry.keys() else ():
                if key in entry:
                    self._amount(
                        entry,
                        key,
                        "1" if key in ("cov", "shape") else self.grid.labels[name]["units"],
                    )
            rings = [entry.get("outline", []), *entry.get("holes", [])]
            for row in (
                row
                for rows in (*rings, entry.get("bars", []), entry.get("tendons", []))
                for row in rows
            ):
                for column in range(len(row)):
                    self._amount(row, column, _SECTION_UNITS[column])

    def _requirements(self, table: Any, every_unit: bool) -> None:
        given = table.get("require", [])
        places = (
            [(table, "require")]
            if isinstance(given, str)
            else [(given, i) for i in range(len(given))]
        )
        for holder, key in places:
            tree = parse_requirement(str(holder[key]))
            self._rewrite(holder, key, tree, self._meant(tree, every_unit), PURE)

    def rewrite_expressions(self) -> None:
        document = self.document
        self._formulas()
        self._inputs()
        for part in self.study.variants[0].parts:
            for name in part.formulas:
                self._amount(document["models"][part.label], name, self.model_inputs[name])
        self._requirements(document, every_unit=True)
        self._requirements(document.get("optimise", document.get("optimize", {})), every_unit=False)
        if found := output_and_demand(self.study):
            self._against(document["reliability"], "demand", found[0])


def _by_usual_name(model: Any) -> dict[str, Any]:
    usual = {new: old for old, new in model.renamed.items()}
    return {usual.get(name, name): declared for name, declared in model.inputs.items()}
