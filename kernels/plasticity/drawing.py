"""The mechanism of each plasticity model at one point, as plain geometry in mm, with y upward.

Each surface and motion is the one whose work the model equates. A model sets only some of its
body's dimensions, and the rest are chosen to show the mechanism.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from kernels.declaration import Input, Model

Place = tuple[float, float]
Segment = tuple[Place, Place]
Numbers = Mapping[str, float]
# "pulled" slips as "compressed" does, but under a tensile normal stress. "spare" does not govern.
PartKind = Literal["compressed", "tensile", "pulled", "spare"]

DOWN, UP = (0.0, -1.0), (0.0, 1.0)
MOST_STIRRUPS = 60  # more would blacken the web


class Part(NamedTuple):
    """A straight part of the failure surface."""

    start: Place
    end: Place
    kind: PartKind


class Force(NamedTuple):
    at: Place
    direction: Place
    name: str = ""


@dataclass(frozen=True)
class Mechanism:
    """Without a result, it has only the body and what acts on it."""

    outline: tuple[Place, ...]
    forces: tuple[Force, ...]
    remark: str  # how to read the drawing
    held: tuple[Segment, ...] = ()  # edges at which the body is supported, or goes on
    plates: tuple[Segment, ...] = ()
    bars: tuple[Segment, ...] = ()
    stirrups: tuple[Segment, ...] = ()
    surface: tuple[Part, ...] = ()
    block: tuple[Place, ...] = ()  # the outline of what moves
    inside: Place = (0.0, 0.0)  # a point of the block
    motion: Place = (0.0, 0.0)  # of that point, relative to the rest of the body
    hinge: Place | None = None  # the block turns about it, or else translates
    form: str = ""  # the failure, in a few words
    words: tuple[str, ...] = ()  # the surface and the motion, in sentences


def _tan(degrees: float) -> float:
    return math.tan(math.radians(degrees))


def _slipping(start: Place, end: Place, motion: Place, chi: float) -> Part:
    """A part that falls toward the block's side. The motion is normal to the criterion's ellipse,
    and so gives the sign of the normal stress."""
    run, fall, k = abs(end[0] - start[0]), start[1] - end[1], motion[0]
    opening, sliding = k * fall - run, k * run + fall
    semi_axis = math.sqrt(4 / 3 * (1 - chi + chi * chi))
    is_pulled = semi_axis * opening > (1 - chi) * math.hypot(opening, sliding / 2)
    return Part(start, end, "pulled" if is_pulled else "compressed")


def _moves(what: str, outward: float, away: str) -> str:
    if abs(outward) < 5e-4:
        return f"{what} moves straight down."
    return f"{what} moves down by 1 and {away if outward > 0 else 'inward'} by {abs(outward):.3g}."


def _truncated_wedge(given: Numbers, found: Numbers) -> Mechanism | None:
    """The loaded face is on top, with its right-angled corner at the origin."""
    h, flare, beta = given["h"], _tan(given["alpha"]), math.radians(given["beta"])
    if not (0 <= given["alpha"] < 90 and math.isfinite(beta)):
        return None
    is_second = found.get("case") == 2
    fall = h / (_tan(found["theta"]) - (flare if is_second else 0)) if found else 0.0
    depth = max(1.2 * fall, 2 * h)
    base = ((0.0, -depth), (h + depth * flare, -depth))
    body = Mechanism(
        outline=((0, 0), *base, (h, 0)),
        forces=(Force((h / 2, 0), (math.sin(beta), -math.cos(beta)), "P"),),
        held=(base,),
        remark="The wedge's height is not an input, and is chosen for the drawing.",
    )
    if not found:
        return body
    start, end = ((0.0, 0.0), (h + fall * flare, -fall)) if is_second else ((h, 0.0), (0.0, -fall))
    corner, side = ("right-angled", "sloping") if is_second else ("obtuse", "straight")
    k = found["k"]
    return replace(
        body,
        surface=(_slipping(start, end, (k, -1), given["ft"] / given["fc"]),),
        block=((0, 0), end, (h, 0)),
        inside=((h + end[0]) / 3, -fall / 3),
        motion=(k if is_second else -k, -1),
        form=f"case {found['case']:g}, {corner} corner",
        words=(
            f"A plane slips from the {corner} corner to the {side} side, "
            f"at {found['theta']:.1f}° to the straight side.",
            _moves("The block above it", k, "outward"),
        ),
    )


def _shear_key(given: Numbers, found: Numbers) -> Mechanism | None:
    """The key's root runs up from the origin. Its moment is that of a uniform load."""
    h, length = given["h"], given["length"]
    if not 0 < length < math.inf:
        return None
    y = h * (1 - found["tensile_share"]) if found else 0.0
    e = y * _tan(found["beta"]) if found else 0.0
    back, low, high, bar = -max(0.6 * h, 1.5 * e), -0.35 * h, 1.35 * h, given["ys"] * h
    key = ((0.0, 0.0), (length, 0.0), (length, h), (0.0, h))
    body = Mechanism(
        outline=((back, low), (0, low), *key, (0, high), (back, high)),
        forces=tuple(
            Force((length * share, h), DOWN, "V" if share == 0.5 else "")
            for share in (1 / 6, 0.5, 5 / 6)
        ),
        held=(((back, low), (back, high)),),
        bars=(((0.9 * back, bar), (0.9 * length, bar)),) if given["As"] > 0 and 0 < bar < h else (),
        remark="V is spread over the key's face, and any bars are drawn at their centroid. The "
        "size of the body behind the key is chosen for the drawing.",
    )
    if not found:
        return body
    kink, motion = (-e, y), (found["k"], -1.0)
    return replace(
        body,
        surface=(
            Part((0, h), kink, "tensile"),
            _slipping(kink, (0, 0), motion, given["ft"] / given["fc"]),
        ),
        block=(*key, kink),
        inside=(0.4 * length, 0.35 * h),
        motion=motion,
        form="on a kinked surface" if e > 0 else "along the root",
        words=(
            f"From the loaded corner, {found['tensile_share']:.0%} of the height opens in tension, "
            f"at {found['alpha']:.1f}° to the root. The rest slips, at {found['beta']:.1f}°.",
            _moves("The key", found["k"], "outward"),
        ),
    )


def _gvozdev_specimen(given: Numbers, found: Numbers) -> Mechanism:
    """The shear plane runs up from the origin, between two notches.

    Eq. 3 sets only the length of each part. Half of the slipping part is put at each notch, where
    the paper measured compression.
    """
    h = given["h"]
    share = found.get("tensile_share", 0.0)
    fall = h * (1 - share) / 2
    e = fall * _tan(given["beta"]) if found else 0.0
    side, notch = max(0.6 * h, 1.5 * e), 0.08 * h
    low, high = -0.45 * h, 1.45 * h
    lower = ((-side, h), (-side, low), (side, low), (side, -notch), (0, -notch))
    upper = ((0, 0), (side, 0), (side, high), (-side, high), (-side, h + notch), (0, h + notch))
    body = Mechanism(
        outline=(*lower, *upper, (0, h)),
        forces=(Force((0, high), DOWN, "V"),),
        held=(((-side, low), (side, low)),),
        remark="Only the shear plane between the notches is an input. The rest of the specimen is "
        "chosen for the drawing.",
    )
    if not found:
        return body
    motion, chi = (found["k"], -1.0), given["ft"] / given["fc"]
    kinks: tuple[Place, ...] = ()
    surface: tuple[Part, ...] = (_slipping((0, h), (0, 0), motion, chi),)
    words = "The straight plane between the notches slips, with no part that only opens."
    if share > 0:
        first, second = kinks = (e, h - fall), (-e, fall)
        surface = (
            _slipping((0, h), first, motion, chi),
            Part(first, second, "tensile"),
            _slipping(second, (0, 0), motion, chi),
        )
        words = (
            f"The surface slips from each notch, at {given['beta']:.1f}° to the shear plane. The "
            f"middle {share:.0%} of the height is in tension, at {given['alpha']:.1f}°."
        )
    return replace(
        body,
        surface=surface,
        block=(*upper, (0, h), *kinks),
        inside=((e + side) / 2 - 0.1 * h, 0.65 * h),
        motion=motion,
        form="on the given kinked surface" if kinks else "on the straight plane",
        words=(words, _moves("The loaded half", found["k"], "outward")),
    )


def _is_corbel(given: Numbers) -> bool:
    """A corbel is given as a span with a plate under its load, and none at its support."""
    return given["w_load"] > 0 and given["w_support"] == 0


def _span(given: Numbers) -> Mechanism:
    """The support, or the column's face, is at the origin, and the load is at (a, h)."""
    h, d, a = given["h"], given["d"], given["a"]
    load_half, support_half = given["w_load"] / 2, given["w_support"] / 2
    forces = [Force((a, h), DOWN, "V")]
    plates = [((a - load_half, h), (a + load_half, h))] if load_half > 0 else []
    outline: tuple[Place, ...]
    if _is_corbel(given):
        left, right, low, high = -0.6 * h, a + load_half + 0.15 * h, -0.35 * h, 1.35 * h
        corbel = ((0, 0), (right, 0), (right, h), (0, h))
        outline = ((left, low), (0, low), *corbel, (0, high), (left, high))
        held, bar, loose_end, inward = ((left, low), (left, high)), d, right, -1
        remark = "It is drawn as a corbel, since only its load has a plate. The column and the "
        remark += "overhang are chosen for the drawing."
    else:
        left = min(-support_half, a - load_half) - 0.2 * h
        right = max(a + load_half, support_half) + 0.5 * h
        outline = ((left, 0), (right, 0), (right, h), (left, h))
        held, bar, loose_end, inward = ((right, 0), (right, h)), h - d, left, 1
        forces.append(Force((0, 0), UP, "V"))
        plates += [((-support_half, 0), (support_half, 0))] if support_half > 0 else []
        remark = "One shear span is drawn, with an overhang that is chosen for the drawing."
    if abs(given["N"]) > 0:
        forces.append(Force((loose_end, h / 2), (math.copysign(1, given["N"]) * inward, 0), "N"))
    levels = [level for level, area in ((bar, "As"), (h / 2, "As_web")) if given[area] > 0]
    places = []
    if given["Asw"] > 0 and given["s"] > 0:
        count = min(math.ceil(a / given["s"] - 0.5), MOST_STIRRUPS)
        spacing = a / count if count == MOST_STIRRUPS else given["s"]
        places = [(i + 0.5) * spacing for i in range(count)]
    if places or given["As_web"] > 0:
        remark += " The model smears any stirrups, and puts any horizontal web steel at mid-depth."
    return Mechanism(
        outline=outline,
        forces=tuple(forces),
        held=(held,),
        plates=tuple(plates),
        bars=tuple(((left + 0.04 * h, y), (right - 0.04 * h, y)) for y in levels if 0 < y < h),
        stirrups=tuple(((x, 0.04 * h), (x, 0.96 * h)) for x in places),
        remark=remark,
    )


def _hinged(body: Mechanism, given: Numbers, c: float, line: Part) -> Mechanism:
    """The span turns clockwise about a hinge under the load, or at the column's face."""
    h, a = given["h"], given["a"]
    across = [x for x, _ in body.outline]
    if _is_corbel(given):
        x, end, pressed, hinge, where = 0.0, max(across), 0.0, (0.0, c), "at the column's face"
        inside = (0.85 * end, 0.45 * h)
    else:
        x, end, pressed, hinge, where = a, min(across), h, (a, h - c), "under the load"
        inside = (0.0, 0.55 * h)
    return replace(
        body,
        surface=(
            line._replace(kind="spare"),
            Part((x, pressed), hinge, "compressed"),
            Part(hinge, (x, h - pressed), "tensile"),
        ),
        block=((x, 0), (end, 0), (end, h), (x, h)),
        inside=inside,
        motion=(inside[1] - hinge[1], hinge[0] - inside[0]),
        hinge=hinge,
        form="flexure governs",
        words=(
            f"Flexure governs: a hinge forms {where}, with {c / h:.0%} of the depth compressed "
            "and the rest cracked.",
            "The shear span turns about the hinge, before the slip line can form.",
        ),
    )


def _plastic_shear(given: Numbers, found: Numbers) -> Mechanism | None:
    h, a = given["h"], given["a"]
    if not all(0 <= given[name] < math.inf for name in ("a", "w_load", "w_support")):
        return None
    body = _span(given)
    if not found:
        return body
    # The work is the same wherever the line lies within the clear span.
    run, u = found["run"], found["u"]
    middle = min(max(a / 2 + (given["w_support"] - given["w_load"]) / 4, 0), a)
    foot = (0.0 if _is_corbel(given) else middle - run / 2, 0.0)
    head = (foot[0] + run, h)
    line = Part(foot, head, "compressed")
    if found["mode"] == 2:
        return _hinged(body, given, found["c"], line)
    right = max(x for x, _ in body.outline)
    return replace(
        body,
        surface=(line,),
        block=(foot, (right, 0), (right, h), head),
        inside=((foot[0] + run / 2 + right) / 2, 0.5 * h),
        motion=(u, -1),
        form="shear governs",
        words=(
            f"Shear governs: a straight line slips across the whole depth, at "
            f"{math.degrees(math.atan2(h, run)):.1f}° to the axis. Its concrete takes no tension.",
            _moves("The loaded side", u, "away from the support"),
        ),
    )


class _Drawn(NamedTuple):
    geometry: Callable[[Numbers, Numbers], Mechanism | None]
    load: str  # the output that is the failure load


DRAWN = {
    "truncated_wedge": _Drawn(_truncated_wedge, "P"),
    "shear_key": _Drawn(_shear_key, "V"),
    "gvozdev_specimen": _Drawn(_gvozdev_specimen, "V"),
    "plastic_shear": _Drawn(_plastic_shear, "V"),
}


def has_mechanism(model: Model) -> bool:
    """A user's own model may have the name of one of ours."""
    return model.name in DRAWN and model.function.__module__.startswith("kernels.")


def drawn(model: Model, inputs: Numbers, outputs: Numbers) -> Mechanism | None:
    """Return the mechanism, or None if the inputs make no body. With no result, give no outputs."""
    given = dict.fromkeys(model.inputs, math.nan)
    for name, declared in model.inputs.items():
        if isinstance(declared, Input) and isinstance(declared.when_absent, int | float):
            given[name] = declared.when_absent
    given |= inputs
    return DRAWN[model.name].geometry(given, outputs) if 0 < given["h"] < math.inf else None
