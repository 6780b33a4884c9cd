"""Any section: a column with 12 bars against the section libraries, and the growth with size."""

import math

import numpy as np
from scipy.optimize import brentq

import sweep
from benchmarks.measuring import agree, emit, mesh, race, report

COLUMN = dict(b=400, h=600, n_b=4, n_h=4, cover_to_centre=60, bar_area=491, fy=500)
BARS = [
    (x, y)
    for i, x in enumerate(np.linspace(-140, 140, 4))
    for j, y in enumerate(np.linspace(-240, 240, 4))
    if {i, j} & {0, 3}
]
FORCES, ANGLES = np.array([-800.0, 500, 1800, 3000]), np.array([20.0, 35, 50, 70])
GRID = dict(fc=np.linspace(25, 50, 16), N=np.linspace(-1000, 3500, 256))


def ours(model, **inputs):
    return sweep.evaluate(model, outputs="M", threads=1, **inputs)["M"].values


def structuralcodes_column(integrator):
    """Gives the moment and its direction, at a force and a turn of the neutral axis."""
    from shapely import box
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.concrete import ConcreteEC2_2004
    from structuralcodes.materials.reinforcement import ReinforcementEC2_2004
    from structuralcodes.sections import BeamSection

    law = {"gamma_s": 1.15, "constitutive_law": "elasticperfectlyplastic"}
    steel = ReinforcementEC2_2004(500, 200e3, 500, 2.0, **law)
    shape = SurfaceGeometry(box(-200, -300, 200, 300), ConcreteEC2_2004(30, alpha_cc=1))
    for place in BARS:
        shape = add_reinforcement(shape, place, math.sqrt(4 * 491 / math.pi), steel)
    calculator = BeamSection(shape, integrator=integrator).section_calculator

    def strength(N, turn=0.0):
        found = calculator.calculate_bending_strength(turn, -1e3 * N)
        return math.hypot(found.m_y, found.m_z) / 1e6, math.degrees(
            math.atan2(abs(found.m_z), abs(found.m_y))
        )

    return strength


def in_direction(strength, N, angle):
    """The peer takes the neutral axis, so the moment's direction needs a search."""
    moments = []

    def miss(turn):
        M, found = strength(N, turn)
        moments.append(M)
        return found - angle

    def with_known_ends(turn):
        return {0: -angle, math.pi / 2: 90 - angle}.get(turn) or miss(turn)

    brentq(with_known_ends, 0, math.pi / 2, xtol=1e-4)
    return moments[-1]


def eurocode():
    exact, fibres = structuralcodes_column("marin"), structuralcodes_column("fiber")
    for words, target, angles, spread, solve in (
        ("about one axis", 25_000, 0, {"h": np.linspace(500, 700, 128)}, lambda f, N, _: f(N)[0]),
        ("in a given direction", 40_000, ANGLES, {"angle": np.linspace(1, 89, 128)}, in_direction),
    ):
        inputs, cases = COLUMN | mesh(**spread, **GRID), list(np.broadcast(FORCES, angles))
        seconds, answers = race(
            3,
            ours=lambda inputs=inputs: ours("ec2_column", **inputs),
            exact=lambda solve=solve, cases=cases: [solve(exact, *case) for case in cases],
            fibres=lambda solve=solve, cases=cases: [solve(fibres, *case) for case in cases],
        )
        few = ours("ec2_column", **COLUMN, fc=30, N=FORCES, angle=angles)
        agree(few, answers["exact"], 2e-4)
        agree(few, answers["fibres"], 2e-2)
        work, each = f"`ec2_column`, 12 bars, {words}", seconds["ours"] / answers["ours"].size
        report(work, "structuralcodes, exact", each, seconds["exact"] / 4, at_least=target)
        report(work, "structuralcodes, by fibres, to 2%", each, seconds["fibres"] / 4)


def aci():
    from concreteproperties import stress_strain_profile as profiles
    from concreteproperties.concrete_section import ConcreteSection
    from concreteproperties.material import Concrete, SteelBar
    from concreteproperties.pre import add_bar
    from sectionproperties.pre.library import rectangular_section

    block = profiles.RectangularStressBlock(28, 0.85, 0.85, 0.003)
    concrete = Concrete("concrete", 0, profiles.ConcreteLinear(30e3), "grey", block, 3)
    steel = SteelBar("steel", 0, profiles.SteelElasticPlastic(500, 200e3, 10), "black")
    shape = rectangular_section(600, 400, concrete)
    for x, y in BARS:
        shape = add_bar(shape, 491, steel, x + 200, y + 300)
    section, inputs = ConcreteSection(shape), COLUMN | mesh(h=np.linspace(500, 700, 128), **GRID)
    seconds, answers = race(
        3,
        ours=lambda: ours("aci318_column", **inputs),
        theirs=lambda: [section.ultimate_bending_capacity(n=1e3 * N).m_x / 1e6 for N in FORCES],
    )
    agree(ours("aci318_column", **COLUMN, fc=28, N=FORCES), answers["theirs"], 2e-3)
    work, each = "`aci318_column`, 12 bars, about one axis", seconds["ours"] / answers["ours"].size
    report(work, "concreteproperties", each, seconds["theirs"] / 4)


def growth():
    def polygon(count):
        turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
        ring = np.column_stack([np.sin(turn), np.cos(turn)])
        return {"outline": 1000 * ring, "bars": [[*place, 20_000 / count] for place in 900 * ring]}

    N, sections = np.linspace(-5000, 40_000, 20_000), {str(n): polygon(n) for n in (40, 400)}
    seconds, _ = race(
        3,
        **{
            count: lambda section=section: ours("ec2_column", section=section, fc=30, fy=500, N=N)
            for count, section in sections.items()
        },
    )
    ratio = np.median(seconds["400"] / seconds["40"])
    what = "Time for 400 vertices and 400 bars, over that for 40 of each"
    emit(kind="fact", what=what, value=f"{ratio:.1f}×", target="≤ 11", met=bool(ratio <= 11))


if __name__ == "__main__":
    eurocode()
    aci()
    growth()
