"""The equations of the plastic mechanisms, as Maliovana prints them."""

from kernels.declaration import Equations, Proof, Step

_CRITERION = [
    Step("chi", "ft / fc"),
    Step("m", "fc - ft", "MPa"),
    Step("B", "sqrt((1 + chi / (1 - chi)**2) / 3)", clause="the Balandin–Geniev criterion"),
]
_DISSIPATION = Step(
    "D", "m * (2 * B * sqrt((k - t)**2 + (k * t + 1)**2 / 4) - (k - t))", "MPa", "on the slip plane"
)
TRUNCATED_WEDGE: Equations = [
    *_CRITERION,
    Step("case", clause="the weaker of the two mechanisms"),
    Step("theta", unit="degree", clause="the plane that gives the least load"),
    Step("k", clause="the ratio of velocities that gives the least load"),
    Step("t", "tand(theta)"),
    _DISSIPATION,
    Step(
        "P",
        "D * b * h / (t * cosd(beta) * (1 - k * tand(beta))) / 1000",
        "kN",
        "eq. 1",
        "case == 1",
    ),
    Step(
        "P",
        "D * b * h / ((t - tand(alpha)) * cosd(beta) * (1 + k * tand(beta))) / 1000",
        "kN",
        "eq. 2",
        "case == 2",
    ),
    Step(
        "w",
        "1000 * P / (b * h) * (sind(theta) - where(case == 2, tand(alpha), 0) * cosd(theta))",
        "MPa",
    ),
    Step("sigma", "w * sind(theta + where(case == 1, beta, -beta))", "MPa", "across the plane"),
    Step("tau", "w * cosd(theta + where(case == 1, beta, -beta))", "MPa", "along the plane"),
    Proof("sqrt((sigma - m)**2 / 4 + tau**2)", "B * m", "MPa", "the traction meets the criterion"),
]
GVOZDEV_SPECIMEN: Equations = [
    *_CRITERION,
    Step("t", "tand(beta)"),
    Step("y", "where(beta > 0, tand(alpha) / (tand(alpha) + t), 1)", clause="the share that slips"),
    Step("k", clause="the ratio of velocities that gives the least load"),
    _DISSIPATION,
    Step("slope", "(k - t + t * (k * t + 1) / 4) / sqrt((k - t)**2 + (k * t + 1)**2 / 4)"),
    Proof(
        "2 * B * m * slope * y + ft * (1 - y)", "m * y", "MPa", "the least load: ΣX = 0", "k > 0"
    ),
    Step(
        "V",
        "(D * y + where(beta > 0, ft * (k + tand(alpha)) * (1 - y), 0)) * b * h / 1000",
        "kN",
        "eq. 3",
    ),
]
SHEAR_KEY: Equations = [
    *_CRITERION,
    Step("tensile_share", clause="of the surface that gives the least load"),
    Step("beta", unit="degree"),
    Step("k", clause="the ratio of velocities"),
    Step("y", "1 - tensile_share"),
    Step("t", "tand(beta)"),
    _DISSIPATION,
    Step("f_bars", "where(As > 0, As * fy / (b * h), 0)", "MPa"),
    Step("tau", "D * y + ft * (k * (1 - y) + t * y) + f_bars * k", "MPa", "eq. 4"),
    Proof(
        "tau * (length / h + t * y)",
        "ft * (1 - y) + f_bars * (2 * ys - y)",
        "MPa",
        "equilibrium of moments",
    ),
    Step("V", "tau * b * h / 1000", "kN"),
    Step("q", "tau * h / length", "MPa"),
]
