"""Maliovana's eqs. 1-4 as printed, in units of fc·b·h, and a deep beam, minimised by SciPy."""

import math

import numpy as np
from scipy.optimize import linprog, minimize, minimize_scalar


def bracket(chi, k, t):
    B = math.sqrt((1 + chi / (1 - chi) ** 2) / 3)
    return (1 - chi) * (2 * B * ((k - t) ** 2 + 0.25 * (k * t + 1) ** 2) ** 0.5 - (k - t))


def wedge_load(case, chi, alpha, beta, k, theta):
    """Eqs. 1 and 2. The angles are in radians."""
    t = math.tan(theta)
    length = t - (math.tan(alpha) if case == 2 else 0)
    work = math.cos(beta) * (1 + (k if case == 2 else -k) * math.tan(beta))
    if length <= 0 or work <= 0 or not 0 < theta < math.pi / 2:
        return math.inf
    return bracket(chi, k, t) / (length * work)


def wedge(chi, alpha, beta):
    """A grid over both unknowns, then Nelder-Mead from its best point."""
    alpha, beta, loads = math.radians(alpha), math.radians(beta), []
    for case in (1, 2):

        def load(x, case=case):
            return wedge_load(case, chi, alpha, beta, math.tan(x[0]), x[1])

        grid = [
            (psi, theta)
            for psi in np.linspace(-1.5, 1.5, 21)
            for theta in np.linspace(0.03, 1.55, 21)
        ]
        options = {"xatol": 1e-7, "fatol": 1e-12}
        loads.append(minimize(load, min(grid, key=load), method="Nelder-Mead", options=options).fun)
    return min(loads)


def kinked_load(chi, k, y, e, T=0.0):
    """Eqs. 3 and 4, with tanα = e/(1 - y) and tanβ = e/y."""
    return bracket(chi, k, e / y) * y + chi * (k * (1 - y) + e) + T * k


def gvozdev(chi, alpha, beta):
    ta, tb = math.tan(math.radians(alpha)), math.tan(math.radians(beta))

    def load(k):
        return (bracket(chi, k, tb) * ta + chi * tb * (k + ta)) / (ta + tb)

    found = minimize_scalar(load, bounds=(0, 100), method="bounded", options={"xatol": 1e-9})
    return min(found.fun, load(0.0))


def key_from(start, chi, gamma, T, ys, ftol=1e-13):
    """The least load of eq. 4 that is stationary in k and balances the moments; or inf."""

    def load(x):
        return kinked_load(chi, *x, T)

    def imbalance(x):
        k, y, e = x
        moments = load(x) * (gamma + e) - (chi * (1 - y) + T * (2 * ys - y))
        return [moments, kinked_load(chi, k + 1e-20j, y, e, T).imag / 1e-20]

    found = minimize(
        load,
        start,
        method="SLSQP",
        bounds=[(0, 100), (1e-4, 1), (0, 5)],
        constraints={"type": "eq", "fun": imbalance},
        options={"ftol": ftol, "maxiter": 60},
    )
    balanced = np.abs(imbalance(found.x)).max() < max(1e-10, ftol)
    return found.fun if balanced else math.inf


def key(chi, gamma, T, ys):
    starts = [
        (k, y, e) for y in (0.1, 0.3, 0.55, 0.9) for k, e in ((0.05, 0.0), (0.5, 0.01), (0.5, 0.2))
    ]
    return min(key_from(start, chi, gamma, T, ys) for start in starts)


def least_admissible_gvozdev(chi):
    """Eq. 3 on a grid of k and β, with tanα = 1/k, and then refined. Returns V, k and β."""

    def load(k, beta):
        t = np.tan(np.radians(beta))
        return (bracket(chi, k, t) / k + chi * t * (k + 1 / k)) / (1 / k + t)

    k, beta = np.meshgrid(np.geomspace(0.01, 50, 300), np.linspace(0, 89, 179))
    best = np.argmin(load(k, beta))
    start, bounds = (k.flat[best], beta.flat[best]), [(0.01, 50), (0, 89)]
    found = minimize(lambda x: load(*x), start, bounds=bounds, options={"ftol": 1e-15})
    return found.fun, *found.x


def slip_work(x, u, b, h, fc, nu, As, fy, As_web, fy_web, Asw, s, fyw, N, **others):
    """Of a straight slip line in a deep beam, in kN."""
    concrete = 0.5 * nu * fc * b * (math.hypot(x, h) * math.hypot(1, u) - u * h - x)
    return (concrete + (As * fy + As_web * fy_web) * abs(u) + Asw * fyw / s * x) / 1000 + N * u


def least_slip_work(**beam):
    """A search over u inside one over x. Each also tries the ends and kinks that it may miss."""

    def least(work, low, high, *also):
        found = minimize_scalar(work, bounds=(low, high), options={"xatol": 1e-9})
        return min(found.fun, *map(work, also))

    span = max(beam["a"] - (beam["w_load"] + beam["w_support"]) / 2, 0)
    return least(lambda x: least(lambda u: slip_work(x, u, **beam), -90, 90, 0), 0, span, 0, span)


def plastic_moment(b, h, d, fc, As, fy, As_web, fy_web, N, **others):
    """The greatest moment about mid-depth that 2,000 layers and the bars can hold, in kN·m."""
    depths = np.append((np.arange(2000) + 0.5) * h / 2000, [d, h / 2])
    bounds = [(0, fc * b * h / 2000)] * 2000
    bounds += [(-force, force) for force in (As * fy, As_web * fy_web)]
    found = linprog(depths - h / 2, A_eq=[np.ones(2002)], b_eq=[1000 * N], bounds=bounds)
    return -found.fun / 1e6
