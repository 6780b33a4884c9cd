"""A span of many elements, with sections of many fibres. In N and mm."""

import numpy as np
from scipy.optimize import brentq

FIBRES, ELEMENTS = 20_000, 40_000


def elastic_section(widths, h, bars, n, is_cracked):
    """The centroid's depth, the inertia and the bars' first moment. A bar is (area, depth)."""
    z = (np.arange(FIBRES) + 0.5) * h / FIBRES
    areas = widths(z) * h / FIBRES

    def moment(x, power):
        active = np.minimum(z - x, 0) if is_cracked else z - x
        return (areas * active**power).sum() + n * sum(A * (d - x) ** power for A, d in bars)

    x = brentq(moment, 0, h, args=(1,))
    return x, moment(x, 2), sum(A * (d - x) for A, d in bars)


def mean_curvature(widths, h, bars, E, ft, eps_cs):
    """As a function of the moment now and the greatest one, by EN 1992-1-1, eqs. 7.18 to 7.21."""
    n = 200_000 / E
    whole, split = (elastic_section(widths, h, bars, n, state) for state in (False, True))
    M_cr = ft * whole[1] / (h - whole[0])

    def curvature(M, M_max):
        zeta = np.where(M_max > M_cr, 1 - 0.5 * (M_cr / np.maximum(M_max, M_cr)) ** 2, 0)
        one, two = ((M / E + eps_cs * n * S) / inertia for _, inertia, S in (whole, split))
        return (1 - zeta) * one + zeta * two

    return curvature


def moments(L, w, P, near, far):
    """At the middle of each element. `near` and `far` are hogging moments over w·L²."""
    x = (np.arange(ELEMENTS) + 0.5) / ELEMENTS
    return (
        w * L**2 * (x * (1 - x) / 2 - near * (1 - x) - far * x) + P * L * np.minimum(x, 1 - x) / 2
    )


def deflected(curvatures, L):
    """The deflections between two supports, and the slope into the span at each."""
    step = L / len(curvatures)
    turned = np.concatenate([[0], np.cumsum(curvatures) * step])
    drop = np.concatenate([[0], np.cumsum(turned[1:] + turned[:-1]) * step / 2])
    slope = drop[-1] / L
    return np.linspace(0, drop[-1], len(drop)) - drop, slope, turned[-1] - slope
