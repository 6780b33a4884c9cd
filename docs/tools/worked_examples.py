"""A worked example for each model: the command, what it prints, and the steps with numbers."""

import math
import textwrap
from dataclasses import dataclass
from functools import cached_property

from typer.testing import CliRunner

from docs.tools import formulas, latex, markdown
from kernels.declaration import Model
from sweep.cli import app
from sweep.execution.one_point import OnePoint
from sweep.explaining.calculation import Calculation, Line
from sweep.explaining.rows import needed_lines
from sweep.expressions.arrays import compute
from sweep.expressions.tree import Call, Tree, names, substituted
from sweep.models.given import read_given

# What an example adds to a model's typical point: a design load, and what it needs to pass.
CHANGES: dict[str, dict[str, float]] = {
    "aci318_flexure": {"Mu": 500},
    "ec2_flexure": {"Mu": 400},
    "hsc_flexure": {"Mu": 300},
    "shallow_beam_flexure": {"As": 320, "Mu": 15},
    "aci318_shear": {"Vu": 200},
    "compression_degree_shear": {"Vu": 160},
    "dbn_shear": {"Vu": 300},
    "ec2_2023_shear": {"Vu": 300},
    "ec2_shear": {"Vu": 300},
    "mc2010_shear": {"Asw": 157, "s": 200, "fyw": 500, "Vu": 220},
    "mc90_shear": {"Vu": 300},
    "nbr6118_shear": {"Vu": 150},
    "snip_shear": {"s": 150, "Vu": 300},
    "aci318_deflection": {"w_dead": 15, "w_live": 8, "sustained": 0.3},
    "aci318_punching": {"Vu": 550, "Mu1": 40},
    "aci318_shear_friction": {"Vu": 230},
    "aci318_torsion": {"Tu": 40, "Vu": 150},
    "ec2_interface_shear": {"Vu": 270},
    "ec2_punching": {"Vu": 500, "Mu1": 40},
    "ec2_torsion": {"Tu": 40, "Vu": 100},
    "mc2010_punching": {"Vu": 450},
    "slender_column": {"N": 1800},
}
DIGITS = 4
SEE_BELOW = "see below"
WIDEST_STEP = 58  # in letters


def _rounded(value: float) -> float:
    """Round twice, so that the last bit of a value such as 0.81255 cannot change the page."""
    return 0.0 if abs(value) < 1e-9 else float(f"{float(f'{value:.9g}'):.{DIGITS}g}")


def _with_numbers(line: Line) -> str:
    """Return a step with its numbers, if it is short and a calculator would get its result."""
    if not line.sides:
        return "solved by the model"
    if line.over:
        return "integrated over the concrete" if line.over == "concrete" else "summed"
    tree: Tree = formulas.tidied(line.sides[0])
    if not isinstance(tree, Call):
        return f"${latex.symbol(tree).text}$" if isinstance(tree, str) else ""
    numbers = {name: _rounded(line.values[name]) for name in names(tree)}
    if not all(map(math.isfinite, numbers.values())):
        return SEE_BELOW
    piece = latex.typeset(substituted(tree, numbers))
    agrees = math.isclose(float(compute(tree, numbers)), line.value, rel_tol=2e-3)
    return f"${piece.text}$" if agrees and piece.width <= WIDEST_STEP else SEE_BELOW


def _result(line: Line) -> str:
    value = _rounded(line.value)
    text = f"{value:.12g}".replace("-", "−")
    if value and not 1e-4 <= abs(value) < 1e7:
        text = f"${latex.typeset(value).text}$"
    return text + {"1": "", "degree": "°"}.get(line.unit, f" {line.unit}")


@dataclass(frozen=True)
class Example:
    arguments: list[str]
    point: OnePoint

    @classmethod
    def of(cls, model: Model) -> "Example":
        inputs = {**model.typical, **CHANGES.get(model.name, {})}
        pairs = [f"{name}={inputs[name]:g}" for name in model.inputs if name in inputs]
        return cls(["eval", model.name, *pairs], OnePoint.of(read_given(model, inputs)))

    @property
    def command(self) -> str:
        return " ".join(["sweep", *self.arguments])

    def printed(self) -> str:
        """Return the verdict, the main outputs and the status, as the command prints them.

        The others include the places of flat minima, whose sixth digit may vary with the CPU.
        """
        model, outputs = self.point.given.model, self.point.outputs
        main = {
            name
            for position, (name, output) in enumerate(model.outputs.items())
            if (position == 0 or output.is_strength or output.usage) and abs(outputs[name]) > 1e-9
        }
        result = CliRunner().invoke(app, self.arguments, catch_exceptions=False)
        lines: list[str] = []
        for line in result.stdout.splitlines():
            first = line.partition(" ")[0]
            if first in main:
                lines.append(line)
            elif first not in model.outputs:
                lines += textwrap.wrap(line, 96, break_on_hyphens=False) or [""]
            elif lines[-1:] != ["..."]:
                lines.append("...")
        return "\n".join(lines)

    @cached_property
    def steps(self) -> list[Line]:
        given = self.point.given
        numbers = {name: float(value) for name, value in (given.values | given.implied).items()}
        calculation = Calculation(given.model, numbers, self.point.outputs)
        lines = [calculation.shortened(line) for line in calculation.lines()]
        needed = needed_lines(lines, given.model.outputs)
        return [line for line in needed if not line.is_proof and math.isfinite(line.value)]

    def table(self, most_rows: int) -> str:
        """Where the steps are too many, the last are kept, since they lead to the result."""
        rows = [
            (f"${latex.symbol(line.name).text}$", _with_numbers(line), _result(line))
            for line in self.steps[-most_rows:]
        ]
        return markdown.table(("Step", "Calculation", "Result"), rows)
