"""Slow section solvers, by quadrature and root finding. They share no code with the kernels."""

import math

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq

Es = 200_000


def law(name, fc, fcu=None, eps_0=None, eps_cu=None):
    """stress(strain), the strain at the peak, and the ultimate strain."""
    fcu = fcu or 1.45 * fc
    if name == "ec2":
        high = fc > 50
        n = 1.4 + 23.4 * ((90 - fc) / 100) ** 4 if high else 2
        peak = (2 + 0.085 * (fc - 50) ** 0.53) / 1000 if high else 0.002
        end = (2.6 + 35 * ((90 - fc) / 100) ** 4) / 1000 if high else 0.0035
    elif name == "hognestad":
        peak, end = 1.62 * fc / (4700 * math.sqrt(fc)), 0.0038
    else:
        n = 1.2 - 0.001 * (fcu - 100)
        peak, end = 0.0025 + (fcu - 100) * 1e-5, 0.0042 - 0.3 * (fcu - 100) * 1e-5
    peak, end = eps_0 or peak, eps_cu or end

    def stress(strain):
        x = strain / peak
        if x <= 0:
            return 0.0
        if name == "hsc":
            return fc * (1.2 * x - 0.2 * x**6 if x <= 1 else x / (10 * (x - 1) ** 2 + x))
        if name == "hognestad":
            return (
                0.9
                * fc
                * (2 * x - x * x if x <= 1 else 1 - 0.15 * (strain - peak) / (0.0038 - peak))
            )
        return fc * (1 - (1 - x) ** n if x < 1 else 1)

    return stress, peak, end


def integral(f, low, high, breaks=()):
    inside = [kink for kink in breaks if low < kink < high]
    return quad(f, low, high, points=inside or None, epsabs=0, epsrel=1e-11, limit=200)[0]


def steel(strain, fy):
    return min(max(Es * strain, -fy), fy)


def resultant(
    stress, peak, top, curvature, power, b, h, d, As, fy, As_prime=0, d_prime=0, bf=0, hf=0
):
    """The force (power 0), or the moment about mid-depth (power 1)."""
    breaks = [(top - peak) / curvature, top / curvature] if curvature else []
    total = 0.0
    for width, depth in ((b, h), (max(bf - b, 0), hf)):
        if width and top > 0:
            total += (
                width
                * quad(
                    lambda y: stress(top - curvature * y) * (h / 2 - y) ** power,
                    0,
                    depth,
                    points=[kink for kink in breaks if 0 < kink < depth] or None,
                    epsabs=1e-9 * h ** (1 + power),
                    epsrel=1e-11,
                )[0]
            )
    for area, depth in ((As, d), (As_prime, d_prime)):
        total += area * steel(top - curvature * depth, fy) * (h / 2 - depth) ** power
    return total


def moment_curvature(name, fc, curvature, N, **section):
    """At the first top strain that carries N."""
    stress, peak, end = law(name, fc)

    def excess(top):
        return resultant(stress, peak, top, curvature, 0, **section) - 1e3 * N

    tops = np.linspace(-0.004, end, 100)
    reached = next((i for i, top in enumerate(tops) if excess(top) >= 0), 0)
    if not reached:
        return math.nan
    top = brentq(excess, tops[reached - 1], tops[reached], xtol=1e-17)
    return resultant(stress, peak, top, curvature, 1, **section) / 1e6


def ec2_moment(fc, fy, N, **section):
    """EN 1992-1-1, figure 6.1, with partial factors of 1."""
    (stress, peak, end), h = law("ec2", fc), section["h"]

    def plane(c):
        if c <= h:
            return end, end / c
        pivot = min(peak, end)
        curvature = pivot / (c - h * (1 - pivot / end))
        return curvature * c, curvature

    def excess(log_c):
        return resultant(stress, peak, *plane(math.exp(log_c)), 0, fy=fy, **section) - 1e3 * N

    c = math.exp(brentq(excess, -3, 25, xtol=1e-14))
    return resultant(stress, peak, *plane(c), 1, fy=fy, **section) / 1e6


def block_moment(concrete, eps_top, d, As, fy, As_prime, d_prime, deduction=lambda c: 0.0):
    """`concrete(c)` gives the force and its moment about the top. The least moment of any root."""

    def forces(c):
        top = As_prime * (steel(eps_top * (1 - d_prime / c), fy) - deduction(c))
        bottom = As * steel(eps_top * (1 - d / c), fy)
        force, moment = concrete(c)
        return force + top + bottom, -(moment + top * d_prime + bottom * d) / 1e6

    edges = np.geomspace(0.5, 1.2 * d, 1500)
    signs = np.array([forces(c)[0] for c in edges])
    rising = np.flatnonzero((signs[:-1] < 0) & (signs[1:] >= 0))
    roots = [brentq(lambda c: forces(c)[0], edges[i], edges[i + 1], xtol=1e-13) for i in rising]
    return min(forces(c)[1] for c in roots)
