"""The borders of the member models' limits, for `test_code_limits`."""

import math

UP, DOWN, ROOT, FYD = 1, -1, math.sqrt(30), 500 / 1.15
JOINT = dict(Ac=3e5, fc=30, As=1500, fy=500, surface="smooth")
BARS = dict(b=300, stirrup_cover=30, stirrup_diameter=10, bar_diameter=20, n_bars=12)
TWISTED = dict(b=400, h=600, d=540, fc=30, Asw=226, s=150)
EC2_TUBE = TWISTED | dict(As=1500, cover_to_centre=50, fy=500, fyw=500, Asl=1200)
ACI_TUBE = TWISTED | dict(stirrup_cover=44, stirrup_diameter=12, fy=420, fyw=420, Asl=2000)
SLAB, RINGS = dict(d=200, fc=30, c1=400, c2=400), dict(Asw=1200, s=100, fyw=420, reach=600)
EC2_SLAB, U1 = SLAB | dict(rho=0.01), 1600 + 800 * math.pi
WEAK_SLAB = SLAB | dict(rho=0.002, fy=500, span=5000, e=0)
# Both stay uncracked, with inertias of 3.5e9 and 3.125e9.
BEAM = dict(b=300, h=500, d=450, As=1500, fc=30, Ec=30_000)
EC2_BEAM, ACI_BEAM = (
    BEAM | dict(ft=20, creep=0, eps_cs=0, span=20_000, w_max=5),
    BEAM | dict(span=60_000, edition=2014),
)
EC2_LOAD, ACI_LOAD = (
    384 * 30_000 * 3.5e9 / (5 * 20_000**3),
    384 * 30_000 * 3.125e9 / (5 * 60_000**3),
)
COLUMN = dict(
    b=400, h=600, n_b=3, n_h=3, cover_to_centre=60, bar_area=491, fc=30, fy=420, N=500, length=3000
)
NOMINAL, GENERAL = COLUMN | dict(creep=1), COLUMN | dict(creep=1, e=50)
LONG = COLUMN | dict(length=6000, Ec=25_000)
MAGNIFIED = 0.75 * (1 - 1 / 1.4) * math.pi**2 * 0.4 * 25_000 * 800 * 400**3 / 12 / 1.6 / 36e9

BORDERS = [
    ("ec2_interface_shear", JOINT, "Vu", 28 * 0.3 * 30 ** (2 / 3) + 0.9 * FYD, UP, "6.2.5"),
    ("ec2_interface_shear", JOINT, "alpha", 45, DOWN, "angle"),
    ("aci318_shear_friction", JOINT, "Vu", 0.75 * 0.6 * 630, UP, "22.9"),
    ("bar_fit", BARS, "h", 2 * (50 + 2 * 41), DOWN, "layers"),
    ("ec2_torsion", EC2_TUBE, "Tu", 0.1344 * 226 * FYD / 150, UP, "torsional"),
    ("ec2_torsion", EC2_TUBE, "Vu", 0.486 * 226 * FYD / 150, UP, "shear strength"),
    ("ec2_torsion", EC2_TUBE, "cot_theta", 2.5, UP, "strut angle"),
    ("ec2_torsion", EC2_TUBE, "s", 250, UP, "spacing"),
    ("ec2_torsion", EC2_TUBE, "Asw", 0.08 * ROOT * 120, DOWN, "minimum"),
    ("aci318_torsion", ACI_TUBE, "Tu", 0.75 * 0.85 * 0.15 * 226 * 2.8, UP, "torsional"),
    ("aci318_torsion", ACI_TUBE, "Vu", 0.75 * 0.54 * (68 * ROOT + 226 * 2.8), UP, "shear strength"),
    ("aci318_torsion", ACI_TUBE, "s", 200, UP, "spacing"),
    ("aci318_torsion", ACI_TUBE, "Asw", 50, DOWN, "9.6.4.2"),
    ("aci318_torsion", ACI_TUBE, "Asl", 0.42 * ROOT * 240e3 / 840, DOWN, "9.6.4.3"),
    ("ec2_punching", EC2_SLAB, "Vu", 0.24 * 30 ** (1 / 3) * U1 * 0.2 / 1.15, UP, "punching"),
    (
        "ec2_punching",
        EC2_SLAB | dict(position="edge", Vu=100),
        "Mu1",
        0.17 * 0.8 * 40 * 30,
        UP,
        "free edge",
    ),
    ("ec2_punching", EC2_SLAB | RINGS, "s", 150, UP, "spacing"),
    ("ec2_punching", EC2_SLAB | RINGS, "Asw", 8 * ROOT * U1 / 630, DOWN, "minimum"),
    ("ec2_punching", EC2_SLAB | RINGS, "reach", 160, DOWN, "two rings"),
    ("aci318_punching", SLAB, "Vu", 0.75 * 0.33 * ROOT * 480, UP, "punching"),
    ("aci318_punching", SLAB | RINGS, "s", 100, UP, "spacing"),
    (
        "aci318_punching",
        SLAB | RINGS | dict(reinforcement="studs", Vu=500),
        "s",
        150,
        UP,
        "spacing",
    ),
    ("aci318_punching", SLAB | RINGS | dict(s=70), "d", 150, DOWN, "22.6.7.1"),
    (
        "aci318_punching",
        SLAB | RINGS | dict(reinforcement="studs"),
        "Asw",
        0.17 * ROOT * 240e3 / 420,
        DOWN,
        "studs",
    ),
    ("mc2010_punching", WEAK_SLAB, "Vu", 0.64 * FYD * (1 - 0.00005 * FYD), UP, "punching"),
    ("ec2_deflection", EC2_BEAM, "w", EC2_LOAD / 250, UP, "7.4.1(4)"),
    ("ec2_deflection", EC2_BEAM | dict(partitions=True), "w", EC2_LOAD / 500, UP, "7.4.1(5)"),
    ("aci318_deflection", ACI_BEAM, "w_dead", ACI_LOAD / 480, UP, "long-term"),
    (
        "aci318_deflection",
        ACI_BEAM | dict(partitions=True),
        "w_dead",
        ACI_LOAD / 960,
        UP,
        "long-term",
    ),
    (
        "aci318_deflection",
        ACI_BEAM | dict(w_dead=0, sustained=0),
        "w_live",
        ACI_LOAD / 360,
        UP,
        "live",
    ),
    ("aci318_slender_column", LONG | dict(b=800, h=400), "N", MAGNIFIED, UP, "moment ("),
    ("aci318_slender_column", LONG | dict(b=400, h=800), "N", MAGNIFIED, UP, "moment about"),
    ("aci318_slender_column", COLUMN, "bar_area", 300, DOWN, "minimum column steel"),
    ("aci318_slender_column", COLUMN, "bar_area", 2400, UP, "maximum column steel"),
    ("slender_column", GENERAL, "e", 20, DOWN, "least eccentricity"),
    *(
        border
        for model, column in (("ec2_slender_column", NOMINAL), ("slender_column", GENERAL))
        for border in [
            (model, column, "bar_area", 60, DOWN, "9.5.2(2)"),
            (model, column, "bar_area", 1200, UP, "9.5.2(3)"),
        ]
    ),
]
FOUR_BARS, TALL = dict(n_b=2, n_h=2, bar_area=804), dict(b=300, length=9000, N=1800)
STEPS = [
    ("aci318_slender_column", COLUMN | FOUR_BARS, dict(transverse="spiral"), "least number"),
    ("aci318_slender_column", COLUMN, dict(M2=900), "strength of the column"),
    ("ec2_slender_column", NOMINAL, dict(M2=900), "strength of the column"),
    ("slender_column", GENERAL, dict(e=2000), "strength of the column"),
    ("aci318_slender_column", COLUMN, TALL, "strength about the other axis"),
    ("ec2_slender_column", NOMINAL, TALL, "other axis"),
    ("slender_column", GENERAL, TALL, "other axis"),
]
