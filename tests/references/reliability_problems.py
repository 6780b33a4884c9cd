"""The two-dimensional problems of the RPRepo and the four-branch system, as otbenchmark lists them.

Each is a limit state on arrays, the distributions of x and y, and the listed probability.
"""

import numpy as np
from scipy import stats

R2 = 2**0.5


def normal(mean=0, std=1):
    return {"dist": "normal", "mean": mean, "std": std}


N, U = normal(), {"dist": "uniform", "low": -1, "high": 1}
PROBLEMS = {
    "four-branch": (
        lambda x, y: np.minimum(3 + 0.1 * (x - y) ** 2 - abs(x + y) / R2, 7 / R2 - abs(x - y)),
        N,
        N,
        2.222795e-3,
    ),
    "RP22": (lambda x, y: 2.5 - (x + y) / R2 + 0.1 * (x - y) ** 2, N, N, 4.207306e-3),
    "RP24": (
        lambda x, y: 2.5 - 0.2357 * (x - y) + 0.00463 * (x + y - 20) ** 4,
        normal(10, 3),
        normal(10, 3),
        2.86e-3,
    ),
    "RP25": (lambda x, y: np.maximum(x**2 - 8 * y + 16, -16 * x + y + 32), N, N, 4.148566e-5),
    "RP28": (lambda x, y: x * y - 146.14, normal(78064, 11710), normal(0.0104, 0.00156), 1.4533e-7),
    "RP31": (lambda x, y: 2 - y + 256 * x**4, N, N, 3.226681e-3),
    "RP35": (
        lambda x, y: np.minimum(2 - y + np.exp(-0.1 * x**2) + (0.2 * x) ** 4, 4.5 - x * y),
        N,
        N,
        3.478946e-3,
    ),
    "RP53": (
        lambda x, y: np.sin(2.5 * x) + 2 - (x**2 + 4) * (y - 1) / 20,
        normal(1.5),
        normal(2.5),
        3.13e-2,
    ),
    "RP55": (
        lambda x, y: np.minimum(
            0.2 + 0.6 * (x - y) ** 4 - abs(x - y) / R2, 5 / R2 - 2.2 - abs(x - y)
        ),
        U,
        U,
        0.560014,
    ),
    "RP57": (
        lambda x, y: np.minimum(
            np.maximum(y**3 - x**2 + 3, 2 - x - 8 * y), (x + 3) ** 2 + (y + 3) ** 2 - 4
        ),
        N,
        N,
        2.84e-2,
    ),
    "RP75": (lambda x, y: 3 - x * y, N, N, 9.819299e-3),
    "RP89": (lambda x, y: np.minimum(8 - x**2 - y, 6 - x / 5 - y), N, N, 5.43e-3),
    "RP110": (
        lambda x, y: np.minimum(
            np.where(x <= 3.5, 0.85 - 0.1 * x, 4 - x), np.where(y <= 2, 2.3 - y, 0.5 - 0.1 * y)
        ),
        N,
        N,
        3.19e-5,
    ),
    "RP111": (lambda x, y: 12.5 - abs(x * y), N, N, 7.65e-7),
}


def by_quadrature(name, count=1500):
    """The mass of the failing points of a fine lattice, set askew so that no border follows it."""
    g, *laws, _ = PROBLEMS[name]
    line, step = np.linspace(-7.5, 7.5, count, retstep=True)
    a, b = np.meshgrid(line, line)
    u = (a * np.cos(0.3) + b * np.sin(0.3), b * np.cos(0.3) - a * np.sin(0.3))
    x, y = (
        2 * stats.norm.cdf(z) - 1 if law is U else law["mean"] + law["std"] * z
        for z, law in zip(u, laws, strict=True)
    )
    return np.exp(-0.5 * (a * a + b * b))[g(x, y) < 0].sum() * step**2 / (2 * np.pi)
