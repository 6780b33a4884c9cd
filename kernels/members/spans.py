"""What the models of deflection share: the span, its supports, and its elastic sections."""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.declaration import Equations, Input, Option, Output, Step
from kernels.jit import inlined
from kernels.numerics.elementary import cube

SIMPLE, CANTILEVER, END_SPAN, INTERIOR_SPAN = range(4)
CONTINUOUS = "(support == 'end_span' or support == 'interior_span')"

_AT_SUPPORTS = {"needed_if": CONTINUOUS, "used_if": CONTINUOUS, "strict": True}
_share = Input("1", at_least=0, at_most=0.25, valid=(0.01, 0.15))
INPUTS: dict[str, Input | Option] = {
    "b": q.b,
    "h": q.h,
    "d": q.d,
    "As": q.As.but(at_least=None, above=0),
    "As_prime": q.As_prime.but(description="area of compression steel"),
    "d_prime": q.d_prime.but(used_if="given(As_prime)"),
    "bf": q.bf,
    "hf": q.hf,
    "span": q.span,
    "support": Option(("simple", "cantilever", "end_span", "interior_span"), "support conditions"),
    "hogging": _share.but(
        description="moment at a continuous support, over w·span²", **_AT_SUPPORTS
    ),
    "hogging_far": _share.but(
        description="moment at an interior span's other support, over w·span²",
        default="hogging",
        used_if="support == 'interior_span'",
    ),
    "As_support": q.area("top steel over the supports").but(
        at_least=None, above=0, per="b", **_AT_SUPPORTS
    ),
    "d_support": q.length("effective depth over the supports").but(default="d", used_if=CONTINUOUS),
    "partitions": Option(
        (False, True), "whether the member carries elements that deflection would damage"
    ),
}
REQUIRES = {
    **q.BARS_FIT_IN_B_H,
    **q.FLANGE,
    "d_support <= h": "the bars over the supports lie outside the section",
    "As_support < b * h": "there is more steel than section",
    "support != 'interior_span' or hogging + hogging_far < 0.25": "no part of the span sags",
    "support != 'end_span' or hogging < 0.25": "too little of the span sags",
}
VALID = {
    **q.BUILDABLE,
    "support != 'cantilever' or not given(bf) or bf == b or hf == 0": (
        "the model takes the flange as compressed, but a cantilever's is mostly in tension. Leave "
        "out bf and hf"
    ),
    "span >= where(support == 'cantilever', 1.5, 3) * h": "the member is a deep beam",
    "sigma_s <= fy": "the bars would have yielded",
}
sigma_s = Output("MPa", "greatest stress of the bars in a crack", auxiliary=True)
CAVEATS = (
    "The supports do not settle, and a cantilever's root does not turn.",
    "A point load stands at midspan, or at a cantilever's tip. It adds nothing to the hogging "
    "moments, unless you include it in `hogging` and `hogging_far`.",
    "Each bar counts as its area times the modular ratio, and displaces no concrete. Over a "
    "support, only As_support counts.",
)


def line_load(description: str) -> Input:
    return Input("kN/m", description, at_least=0, valid=(0.05, 5_000))


def point_load(description: str) -> Input:
    return Input("kN", description, default=0, at_least=0)


SHAPE_STEPS: Equations = [
    Step("t_f", "where(given(hf), hf, 0)", "mm"),
    Step("b_f", "where(t_f > 0, bf - b, 0)", "mm", "the overhangs together"),
    Step("d_top", "where(As_prime > 0, d_prime, 0)", "mm"),
    Step("share_a", f"where({CONTINUOUS}, hogging, 0)"),
    Step("share_b", "where(support == 'interior_span', hogging_far, 0)"),
    Step("Ac", "b * h + b_f * t_f", "mm²"),
    Step("x_g", "(b * h**2 + b_f * t_f**2) / (2 * Ac)", "mm", "the concrete's centroid"),
    Step("Ig", "(b * h**3 + b_f * t_f**3) / 3 - Ac * x_g**2", "mm⁴"),
]


def _axis(width: str, area: str, moment: str) -> str:
    return f"2 * {moment} / ({area} + sqrt({area}**2 + 2 * {width} * {moment}))"


def _cracked(suffix: str, width: str, extra: str, depth: str, bars: dict[str, str]) -> Equations:
    """It is `width` + `extra` wide down to `depth`. `bars` maps areas to depths."""
    A, S, x = f"A_bars{suffix}", f"S_bars{suffix}", f"x_cr{suffix}"
    of_bars = " + ".join(f"{area} * ({at} - {x})**2" for area, at in bars.items())
    beyond = _axis(width, f"({A} + {extra} * {depth})", f"({S} + {extra} * {depth}**2 / 2)")
    return [
        Step(A, f"n * ({' + '.join(bars)})", "mm²"),
        Step(S, f"n * ({' + '.join(f'{area} * {at}' for area, at in bars.items())})", "mm³"),
        Step(f"x_face{suffix}", _axis(f"({width} + {extra})", A, S), "mm"),
        Step(
            x,
            f"where(x_face{suffix} <= {depth}, x_face{suffix}, {beyond})",
            "mm",
            "the cracked axis",
        ),
        Step(
            f"Icr{suffix}",
            f"(({width} + {extra}) * {x}**3 - {extra} * max({x} - {depth}, 0)**3) / 3 + n "
            f"* ({of_bars})",
            "mm⁴",
        ),
    ]


CRACKED_STEPS = _cracked("", "b", "b_f", "t_f", {"As": "d", "As_prime": "d_top"})
CRACKED_SUPPORT_STEPS = _cracked(
    "_support", "(b + b_f)", "(-b_f)", "(h - t_f)", {"As_support": "d_support"}
)


class Layers(NamedTuple):
    """From its compressed face, it is `b` + `extra` wide down to `depth`, and then `b`."""

    b: float
    extra: float
    depth: float
    h: float
    As: float
    d: float
    As_prime: float
    d_prime: float


class Elastic(NamedTuple):
    """A transformed section."""

    x: float  # the depth of its centroid
    inertia: float
    S: float  # the first moment of the bars' own area about the centroid


@inlined
def _about(layers: Layers, n: float, x: float, of_concrete: float) -> Elastic:
    low, high = layers.d - x, layers.d_prime - x
    inertia = of_concrete + n * (layers.As * low * low + layers.As_prime * high * high)
    return Elastic(x, inertia, layers.As * low + layers.As_prime * high)


@inlined
def uncracked(layers: Layers, n: float) -> Elastic:
    b, extra, depth, h, As, d, As_prime, d_prime = layers
    area = b * h + extra * depth + n * (As + As_prime)
    x = (0.5 * (b * h * h + extra * depth * depth) + n * (As * d + As_prime * d_prime)) / area
    return _about(
        layers, n, x, (b * (cube(x) + cube(h - x)) + extra * (cube(x) + cube(depth - x))) / 3
    )


@inlined
def cracked(layers: Layers, n: float) -> Elastic:
    b, extra, depth, _, As, d, As_prime, d_prime = layers
    area, moment = n * (As + As_prime), n * (As * d + As_prime * d_prime)
    x = 2 * moment / (area + math.sqrt(area * area + 2 * (b + extra) * moment))
    if x > depth:
        area, moment = area + extra * depth, moment + 0.5 * extra * depth * depth
        x = 2 * moment / (area + math.sqrt(area * area + 2 * b * moment))
    return _about(layers, n, x, ((b + extra) * cube(x) - extra * cube(max(x - depth, 0.0))) / 3)
