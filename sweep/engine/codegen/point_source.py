"""Writes the source that takes one point from its supplied values to its cause and results."""

from collections.abc import Iterable, Mapping, Sequence

from kernels.declaration import Model, Option
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import (
    Check,
    Stage,
    Steps,
    allowance,
    beyond_rounding,
    in_section,
    raw,
)
from sweep.engine.recipe import Recipe
from sweep.expressions.arrays import simplified
from sweep.expressions.source import condition_source, number_source
from sweep.expressions.tree import Tree
from sweep.results import flags, status
from sweep.results.status import Cause


def listed(items: Iterable[str]) -> str:
    return "".join(f"{item}, " for item in items)


def function(decorator: str, header: str, body: Iterable[str]) -> str:
    return "\n".join([decorator, f"def {header}:", *(f"    {line}" for line in body), "", ""])


class PointWriter:
    def __init__(self, recipe: Recipe, varying: tuple[str, ...]) -> None:
        self.recipe, self.varying = recipe, varying
        self.steps: Steps = lower(recipe)
        self.supplied = [f"s{i}" for i in range(len(recipe.supplied))]
        self.returned = [name for stage in self.steps.stages for name in stage.outputs]
        computed = [*self.steps.inputs, *self.returned, *self.steps.derived]
        self.symbols = {name: f"v{i}" for i, name in enumerate(computed)}
        self.symbols |= dict(zip(map(raw, recipe.supplied), self.supplied, strict=True))
        self.results = [f"r{i}" for i in range(len(recipe.outputs))]
        self.known = {name: it for name, it in self.steps.inputs.items() if isinstance(it, float)}
        broken = [(simplified(tree, self.known), number) for tree, number in self.steps.broken]
        self.broken = [(tree, number) for tree, number in broken if tree != 0.0]

        failed = [check.cause for check in self.steps.unsolved]
        if solve := recipe.solve:
            self.symbols[raw(solve.name)] = "x"
            which = "permitted " * solve.permitted + solve.name
            reason = f"no {which} within its bounds meets the target for {solve.output}"
            self.unmet = Cause(status.NO_SOLUTION, reason)
            failed.append(self.unmet)
        by_priority = [
            *(check.cause for check in self.steps.invalid),
            *failed,
            *(check.cause for check in self.steps.outside),
            Cause(status.OK),
        ]
        self.causes = list(dict.fromkeys(by_priority))[::-1]
        self.first_failure = sum(it.status <= status.OUTSIDE_RANGE for it in self.causes)
        self.first_invalid = sum(it.status != status.INVALID_INPUT for it in self.causes)

    def assignments(self, trees: Mapping[str, Tree]) -> list[str]:
        return [
            f"{self.symbols[name]} = {number_source(tree, self.symbols)}"
            for name, tree in trees.items()
        ]

    def checks(self, variable: str, checks: Sequence[Check]) -> list[str]:
        """Those that are constant along a tile come first, so that LLVM hoists them."""
        changing = {*map(raw, self.varying), *self.returned}
        passed = [self.steps.checks[i] for i in self.recipe.cannot_fail]
        checks = [check for check in checks if not any(check is it for it in passed)]
        checks = [Check(simplified(check.fails, self.known), check.cause) for check in checks]
        checks = [check for check in checks if check.fails != 0.0]
        ordered = sorted(checks, key=lambda it: bool(self.steps.dependencies(it.fails) & changing))
        return [f"{variable} = 0.0"] + [
            f"{variable} = worst({variable}, {condition_source(check.fails, self.symbols)}, "
            f"{self.causes.index(check.cause)}.0)"
            for check in ordered
        ]

    def argument(self, name: str | tuple[str, ...], model: Model, stage: Stage) -> str:
        if isinstance(name, tuple):
            return f"({listed(self.argument(it, model, stage) for it in name)})"
        if name == model.section:
            return "table"
        symbol = self.symbols[stage.arguments[name]]
        return f"int({symbol})" if isinstance(model.inputs[name], Option) else symbol

    def section_table(self, model: Model, stage: Stage) -> list[str]:
        if not model.section:
            return []
        own = self.recipe.section_formulas if stage.has_section else {}
        address = self.symbols[stage.arguments[model.section]]
        lines = [f"table = table_at({address}, table_space()[0], {bool(own)})"]
        return lines + [f"table[{i}] = {self.symbols[in_section(i)]}" for i in own]

    def kernel_call(self, stage: Stage, quickly: bool) -> list[str]:
        model = self.recipe.called[stage.kernel].declared
        arguments = [self.argument(it, model, stage) for it in model.parameters]
        arguments += [f"bool({int(quickly)})"] * model.can_be_quick
        outputs = [self.symbols[name] for name in stage.returned]
        lines, ready = [], "invalid == 0.0"
        if stage.own_inputs:  # the cause is the part that failed, not the one that took its NaN
            lines = [
                *self.assignments({name: self.steps.inputs[name] for name in stage.own_inputs}),
                *self.checks("own", stage.own_checks),
                f"fed = not {condition_source(stage.after_failure, self.symbols)}",
                "invalid = worst(invalid, fed, own)",
            ]
            ready = f"({ready}) & fed"
        return [
            *lines,
            f"{' = '.join(outputs)} = nan",
            f"if {ready}:",
            *(f"    {line}" for line in self.section_table(model, stage)),
            f"    returned{stage.kernel} = kernel{stage.kernel}({listed(arguments)})",
            *(f"    {it} = float(returned{stage.kernel}[{i}])" for i, it in enumerate(outputs)),
            *self.assignments(stage.formulas),
        ]

    def reads(self) -> list[str]:
        """Of the supplied values, at the point i of a tile."""
        return [
            f"{symbol} = in_{symbol}" + "[i]" * (name in self.varying)
            for name, symbol in zip(self.recipe.supplied, self.supplied, strict=True)
        ]

    def code_limit(self) -> list[str]:
        if not self.steps.broken:
            return [f"code_limit = {flags.UNKNOWN}.0"]
        tests = []
        for tree, number in reversed(self.broken):
            broken = beyond_rounding(tree, allowance(self.recipe.limits[number - 1]))
            tests.append((condition_source(broken, self.symbols), number))
        tests.append((f"cause >= {self.first_failure}.0", flags.UNKNOWN))
        lines = [f"code_limit = pick({test}, {number}.0, code_limit)" for test, number in tests]
        return [f"code_limit = {flags.PERMITTED}.0", *lines]

    def point(self, quickly: bool = False) -> list[str]:
        """From the supplied values to `cause`, `code_limit` and the results."""
        steps = self.steps
        # An input that is stored keeps its value at a failed point: it shows what failed.
        results = []
        for name in self.recipe.outputs:
            scale = self.recipe.scales.get(name)
            value = self.symbols[name] + (f" * {scale!r}" if scale else "")
            kept = name in steps.inputs and not self.recipe.solve
            results.append(value if kept else f"pick(cause < {self.first_failure}.0, {value}, nan)")
        return [
            *self.assignments(steps.first_inputs),
            *self.checks("invalid", steps.first_checks),
            *(line for stage in steps.stages for line in self.kernel_call(stage, quickly)),
            *self.assignments(steps.derived),
            *self.checks("cause", [*steps.outside, *steps.unsolved]),
            "cause = worst(cause, invalid > 0.0, invalid)",
            *self.code_limit(),
            *(f"{symbol} = {value}" for symbol, value in zip(self.results, results, strict=True)),
        ]
