"""Any section as a sum over thin strips, with SciPy for the solves. It shares no code with ours."""

import math

import numpy as np
from scipy.optimize import brentq

STRIPS = 4000


def centred(section):
    """Rings, with the sign of each, and steel, measured from the centroid of the concrete."""
    rings, area, first = [], 0.0, np.zeros(2)
    for k, ring in enumerate([section["outline"], *section.get("holes", [])]):
        p = np.array(ring, float)
        q = np.roll(p, -1, 0)
        cross = p[:, 0] * q[:, 1] - q[:, 0] * p[:, 1]
        sign = np.sign(cross.sum()) * (-1 if k else 1)
        area, first = area + sign * cross.sum() / 2, first + sign * (p + q).T @ cross / 6
        rings.append((p, sign))
    centre = first / area
    steel = [[*bar, np.nan] for bar in section.get("bars", [])] + section.get("tendons", [])
    return [(p - centre, sign) for p, sign in rings], np.array(steel) - [*centre, 0, 0]


class Fibres:
    def __init__(self, section, theta, stress, fy, fp=0.0, displaced=0.0, breaks=()):
        """`stress` is the concrete's, of strain. Strips end at vertices and at the `breaks`."""
        rings, self.steel = centred(section)
        self.sin, self.cos = math.sin(math.radians(theta)), math.cos(math.radians(theta))
        turn = np.array([[self.cos, self.sin], [-self.sin, self.cos]])
        self.rings = [(p @ turn, sign) for p, sign in rings]
        self.heights = np.concatenate([p[:, 1] for p, _ in self.rings])
        self.top, self.depth = self.heights.max(), np.ptp(self.heights)
        self.bar_heights = (self.steel[:, :2] @ turn)[:, 1]
        self.stress, self.fy, self.fp, self.displaced, self.breaks = (
            stress,
            fy,
            fp,
            displaced,
            breaks,
        )

    def forces(self, eps_top, curvature):
        """kN and kN·m: N, Mx and My."""
        bottom = self.top - self.depth
        breaks = [
            self.top - (eps_top - strain) / max(curvature, 1e-30) for strain in (0, *self.breaks)
        ]
        even = np.linspace(min(max(breaks[0], bottom), self.top), self.top, STRIPS)
        cuts = np.unique(np.clip([*even, *self.heights, *breaks], bottom, self.top))
        v, width, first = (cuts[1:] + cuts[:-1]) / 2, 0.0, 0.0
        for p, sign in self.rings:
            for (u0, v0), (u1, v1) in zip(p, np.roll(p, -1, 0), strict=True):
                if v0 != v1:
                    cut = sign * np.sign(v1 - v0) * ((v > min(v0, v1)) & (v < max(v0, v1)))
                    u = u0 + (u1 - u0) * (v - v0) / (v1 - v0)
                    width, first = width + cut * u, first + cut * u * u / 2
        per_width = self.stress(eps_top - curvature * (self.top - v)) * np.diff(cuts)
        Mv, Mu = per_width @ (width * v), per_width @ first
        x, y, area, prestrain = self.steel.T
        strain = eps_top - curvature * (self.top - self.bar_heights)
        bars = np.clip(2e5 * strain, -self.fy, self.fy) - self.displaced * (self.stress(strain) > 0)
        tendons = np.clip(195e3 * (strain - prestrain), -self.fp, self.fp)
        F = area * np.where(np.isnan(prestrain), bars, tendons)
        Mx, My = Mv * self.cos - Mu * self.sin + F @ y, Mv * self.sin + Mu * self.cos + F @ x
        return np.array([(per_width @ width + F.sum()) / 1e3, Mx / 1e6, My / 1e6])

    def at_curvature(self, curvature, N):
        eps_top = brentq(
            lambda eps_top: self.forces(eps_top, curvature)[0] - N, -0.01, 0.0035, xtol=1e-16
        )
        return self.forces(eps_top, curvature)


def parabola(fc):
    """Table 3.1 of Eurocode 2: the stress, eps_c2 and eps_cu2."""
    u = ((90 - fc) / 100) ** 4
    n, e2, ecu = (2, 2e-3, 3.5e-3)
    if fc > 50:
        n, e2, ecu = 1.4 + 23.4 * u, 2e-3 + 8.5e-5 * (fc - 50) ** 0.53, 2.6e-3 + 0.035 * u
    return (lambda eps: fc * (1 - (1 - np.clip(eps / e2, 0, 1)) ** n)), e2, ecu


def ec2_failure(section, theta, c_over_h, fc, fy, fp=0.0):
    """Without partial factors. Beyond the section, the plane passes through the pivot."""
    stress, e2, ecu = parabola(fc)
    fibres = Fibres(section, theta, stress, fy, fp, breaks=[e2])
    c = c_over_h * fibres.depth
    curvature = ecu / c if c_over_h <= 1 else e2 / (c - (1 - e2 / ecu) * fibres.depth)
    return fibres.forces(curvature * c, curvature)


def aci_failure(section, theta, c_over_h, fc, fy, deduct):
    beta1 = 0.65 if fc >= 55 else min(0.85, 0.85 - 0.05 * (fc - 28) / 7)
    edge = 0.003 * (1 - beta1)
    fibres = Fibres(
        section, theta, lambda eps: 0.85 * fc * (eps > edge), fy, 0, 0.85 * fc * deduct, [edge]
    )
    return fibres.forces(0.003, 0.003 / (c_over_h * fibres.depth))
