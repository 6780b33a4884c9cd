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
