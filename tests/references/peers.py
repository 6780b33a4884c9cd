"""The same sections in other programs. They are development dependencies only."""

import contextlib
import ctypes
import importlib.util
import math
from functools import cache
from pathlib import Path

import numpy as np

from tests.references import sections


def concreteproperties_moment(b, h, d, As, fc, fy, As_prime, d_prime, bf=0, hf=0):
    """ACI's block on the gross section: the bars lie beside the concrete, and displace none."""
    from concreteproperties import stress_strain_profile as profiles
    from concreteproperties.concrete_section import ConcreteSection
    from concreteproperties.material import Concrete, SteelBar
    from concreteproperties.pre import add_bar
    from sectionproperties.pre.library import rectangular_section

    beta1 = 0.65 if fc >= 55 else min(0.85, 0.85 - 0.05 * (fc - 28) / 7)
    block = profiles.RectangularStressBlock(fc, 0.85, beta1, 0.003)
    concrete = Concrete("concrete", 0, profiles.ConcreteLinear(30e3), "grey", block, 3)
    steel = SteelBar("steel", 0, profiles.SteelElasticPlastic(fy, 200e3, 10), "black")
    shape = rectangular_section(h, b, concrete)
    if bf:
        shape += rectangular_section(hf, bf - b, concrete).shift_section(b, h - hf)
    for area, depth, x in ((As, d, -300), (As_prime, d_prime, -700)):
        shape = add_bar(shape, area, steel, x, h - depth)
    return ConcreteSection(shape).ultimate_bending_capacity().m_x / 1e6


def structuralcodes_moment(b, h, d, As, fc, fy, As_prime, d_prime, N=0, bf=0, hf=0):
    from shapely import Polygon
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.concrete import ConcreteEC2_2004
    from structuralcodes.materials.reinforcement import ReinforcementEC2_2004
    from structuralcodes.sections import BeamSection

    concrete = ConcreteEC2_2004(fc, gamma_c=1, alpha_cc=1)
    steel = ReinforcementEC2_2004(
        fy, 200e3, fy, 2.0, gamma_s=1, constitutive_law="elasticperfectlyplastic"
    )
    right = [(b / 2, -h / 2), (b / 2, h / 2)]
    if bf:
        right[1:] = [(b / 2, h / 2 - hf), (bf / 2, h / 2 - hf), (bf / 2, h / 2)]
    shape = SurfaceGeometry(Polygon([*right, *((-x, y) for x, y in reversed(right))]), concrete)
    for area, depth in ((As, d), (As_prime, d_prime)):
        shape = add_reinforcement(shape, (0, h / 2 - depth), math.sqrt(4 * area / math.pi), steel)
    return -BeamSection(shape).section_calculator.calculate_bending_strength(n=-1e3 * N).m_y / 1e6


@cache
def opensees():
    """Its wheel holds the BLAS that it needs, but not on the library path."""
    if spec := importlib.util.find_spec("openseespylinux"):
        libraries = sorted((Path(spec.origin).parent / "lib").glob("*.so*"))
        for library in libraries * 3:  # they depend on each other
            with contextlib.suppress(OSError):
                ctypes.CDLL(str(library))
    import openseespy.opensees

    return openseespy.opensees


def opensees_curve(
    name, fc, step, count, N, b, h, d, As, fy, As_prime, d_prime, bf=0, hf=0, fibres=600, chords=400
):
    """Moments about mid-depth at curvatures step, 2·step, … Fibres retrace their curves.

    Without `chords`, the built-in parabola-rectangle is used, which is faster.
    """
    ops = opensees()
    stress, peak, end = sections.law(name, fc)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    if chords:
        strains = np.concatenate(
            [np.linspace(2 * end, peak, 2 * chords, False), np.linspace(peak, -1e-13, chords)]
        )
        stresses = [-stress(strain) for strain in strains]
        ops.uniaxialMaterial(
            "ElasticMultiLinear", 1, 0.0, "-strain", *-strains, 1.0, "-stress", *stresses, 0.0
        )
    else:
        ops.uniaxialMaterial("Concrete01", 1, -fc, -peak, -fc, -end)
    ops.uniaxialMaterial("ElasticBilin", 2, 200e3, 1e-6, fy / 200e3)
    ops.section("Fiber", 1, "-noCentroid")
    ops.patch("rect", 1, fibres, 1, -h / 2, 0, h / 2, b)
    if bf:
        ops.patch("rect", 1, fibres // 2, 1, h / 2 - hf, b, h / 2, bf)
    ops.fiber(h / 2 - d, 0, As, 2)
    ops.fiber(h / 2 - d_prime, 0, As_prime, 2)
    for tag, fixity in ((1, (1, 1, 1)), (2, (0, 1, 0))):
        ops.node(tag, 0, 0)
        ops.fix(tag, *fixity)
    ops.element("zeroLengthSection", 1, 1, 2, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, -1e3 * N, 0, 0)
    ops.system("BandGeneral")
    ops.test("NormUnbalance", 1e-2, 50)
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 0)
    ops.analysis("Static")
    assert ops.analyze(1) == 0
    ops.timeSeries("Linear", 2)
    ops.pattern("Plain", 2, 2)
    ops.load(2, 0, 0, 1)
    moments = []
    for i in range(count):
        if i < 2:  # the axial force alone bends an unsymmetric section
            ops.integrator("DisplacementControl", 2, 3, (i + 1) * step - ops.nodeDisp(2, 3))
        assert ops.analyze(1) == 0
        moments.append(ops.getLoadFactor(2) / 1e6)
    return np.array(moments)


def opensees_column(
    b, h, n_b, n_h, cover_to_centre, bar_area, fc, fy, length, e, creep, elements, fibres, steps
):
    """The greatest load in kN of a pinned column, by EN 1992-1-1, 5.8.6. It models the lower half.

    The deflection grows by at most that of a uniform limiting curvature over `steps`.
    """
    ops, fcd = opensees(), fc / 1.5
    peak = min(0.7 * (fc + 8) ** 0.31, 2.8) / 1000
    k = 1.05 * 22_000 * (0.1 * fc + 0.8) ** 0.3 / 1.2 * peak / fcd
    last = (3.5 if fc < 50 else 2.8 + 27 * (0.9 - fc / 100) ** 4) / 1000
    eta = 1.1 * last / peak * np.linspace(1, 0, 50) ** 2
    stresses = fcd * eta * (k - eta) / (1 + (k - 2) * eta)
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    strains = -eta * peak * (1 + creep)
    ops.uniaxialMaterial(
        "ElasticMultiLinear", 1, 0.0, "-strain", *strains, 1.0, "-stress", *-stresses, 0.0
    )
    ops.uniaxialMaterial("ElasticBilin", 2, 200e3, 1e-6, fy / 1.15 / 200e3)
    ops.section("Fiber", 1)
    ops.patch("rect", 1, fibres, 1, -h / 2, 0, h / 2, b)
    for level, y in enumerate(np.linspace(-1, 1, n_h) * (h / 2 - cover_to_centre)):
        ops.fiber(y, 0, bar_area * (n_b if level in (0, n_h - 1) else 2), 2)
    for node in range(elements + 1):
        ops.node(node, 0, length / 2 * node / elements)
    ops.fix(0, 1, 0, 0)
    ops.fix(elements, 0, 1, 1)
    ops.geomTransf("Corotational", 1)
    ops.beamIntegration("Lobatto", 1, 1, 3)
    for element in range(elements):
        ops.element("forceBeamColumn", element + 1, element, element + 1, 1, 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(0, 0, 1e3, -1e3 * e)
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-4, 30)
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.algorithm("Newton")
    ops.integrator(
        "DisplacementControl", elements, 1, last * (1 + creep) / h * length**2 / 8 / steps
    )
    ops.analysis("Static")
    greatest = before = strain_before = 0.0
    for _ in range(10 * steps):
        if ops.analyze(1):
            break
        axial, curvature = ops.eleResponse(elements, "section", 3, "deformation")
        load, strain = ops.getLoadFactor(1), (abs(curvature) * h / 2 - axial) / (1 + creep)
        if strain > last:
            return max(
                greatest,
                before + (load - before) * (last - strain_before) / (strain - strain_before),
            )
        if load < 0.995 * greatest:
            break
        greatest, before, strain_before = max(greatest, load), load, strain
    return greatest
