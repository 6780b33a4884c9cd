"""How the bars of a beam fit across its width, and the effective depth that follows."""

from kernels import quantities as q
from kernels.codes import aci318, annexes
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, Limit, Notes, Option, Output, Step, model
from kernels.steps import closed_form, only

EXACT_FIT = 1e-9  # of a bar, so that rounding loses none

_CLAUSES = f"{EUROCODE_2}, 8.2, or ACI 318-19, 25.2"
_BY_EC2, _BY_ACI = "code == 'ec2'", "code == 'aci318'"


@closed_form
@model(
    source=_CLAUSES,
    inputs={
        "code": Option(("ec2", "aci318"), "design code that sets the minimum gaps"),
        "b": q.b,
        "h": q.h,
        "stirrup_cover": q.stirrup_cover,
        "stirrup_diameter": q.stirrup_diameter.but(above=None, at_least=0),
        "bar_diameter": Input("mm", "diameter of the bars", above=0, valid=(4, 60)),
        "n_bars": Input("1", "number of bars", at_least=1, whole=True, valid=(None, 200)),
        "As": q.As.but(description="area that the bars must provide, as a check", optional=True),
        "dg": q.dg,
        "bend_radius": Input(
            "mm", "inner radius of the stirrup's bend", default="2 * stirrup_diameter", at_least=0
        ),
        "code_units": Option(
            aci318.code_units.choices, aci318.code_units.description, used_if=_BY_ACI
        ),
        "gap_bars": annexes.factor("k1 of 8.2(2): minimum gap over the bar diameter", 1, 1, 3).but(
            used_if=_BY_EC2
        ),
        "gap_aggregate": Input(
            "mm", "k2 of 8.2(2): minimum gap minus dg", default=5, at_least=0, used_if=_BY_EC2
        ),
    },
    outputs={
        "d": Output("mm", "depth of the bars' centroid"),
        "gap": Output("mm", "least clear gap between bars in a layer"),
        "per_layer": Output("1", "most bars that fit in a layer"),
        "layers": Output("1", "number of layers"),
        "b_min": Output("mm", "least width that holds the bars in one layer"),
        "d_top": Output("mm", "depth of the highest layer"),
    },
    requires={
        "2 * (stirrup_cover + stirrup_diameter) + bar_diameter < h": (
            "the cover leaves no room for the bars"
        )
    },
    valid={
        # The margin is for nominal areas, such as that of a 15M bar.
        "As <= 1.15 * n_bars * pi * bar_diameter**2 / 4": "As is more than these bars give",
        "As >= 0.0004 * b * h": "As is under 0.04% of b·h, as if given in cm²",
    },
    limits={"d_top >= h / 2": Limit("room for the layers below mid-depth", _CLAUSES)},
    no_solution="the width holds fewer than two bars, or the layers rise above the section",
    typical={
        **{"b": 300, "h": 600, "bar_diameter": 20, "stirrup_cover": 30},
        **{"stirrup_diameter": 10, "n_bars": 6, "As": 1500},
    },
    notes=Notes(
        checked=(
            "The clear spacing and d match mento 0.5.2 to 1e-6, though it ignores the bend and "
            "the aggregate. McCormac's table of minimum widths, quoted by others, matches to 1%.",
        ),
        departures=("We require the layers to stay below mid-depth. Neither code does.",),
        unchecked_limits=(
            "Cover for durability and fire, the maximum spacing of bars, laps, bundles and room "
            "for a vibrator need separate checks.",
        ),
        caveats=("The bars are of one size. Each layer is full before the next starts.",),
    ),
)
def bar_fit() -> Equations:
    """The bars that fit in a layer, the number of layers, and the effective depth."""
    return [
        *only(
            _BY_EC2,
            Step("gap", "max(gap_bars * bar_diameter, dg + gap_aggregate, 20)", "mm", "8.2(2)"),
            Step("gap_layers", "gap", "mm", "8.2(2)"),
        ),
        *only(
            _BY_ACI,
            Step("gap_layers", aci318.length(25, 1), "mm", "25.2.2"),
            Step("gap", "max(bar_diameter, 4 * dg / 3, gap_layers)", "mm", "25.2.1"),
        ),
        Step(
            "margin",
            "stirrup_cover + stirrup_diameter + max(0, bend_radius - bar_diameter / 2)",
            "mm",
            "from a side face to the edge of the nearest bar",
        ),
        Step("b_min", "2 * margin + n_bars * bar_diameter + (n_bars - 1) * gap", "mm"),
        Step("per_layer", f"floor((b - 2 * margin + gap) / (bar_diameter + gap) + {EXACT_FIT})"),
        Step("layers", f"ceil(n_bars / per_layer - {EXACT_FIT})", when="per_layer >= 2"),
        Step("d_bottom", "h - stirrup_cover - stirrup_diameter - bar_diameter / 2", "mm"),
        Step("pitch", "bar_diameter + gap_layers", "mm"),
        Step("d_top", "d_bottom - (layers - 1) * pitch", "mm"),
        Step(
            "d",
            "d_bottom - pitch * (layers - 1) * (1 - per_layer * layers / (2 * n_bars))",
            "mm",
            when="d_top > 0",
        ),
    ]
