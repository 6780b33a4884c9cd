"""Planes of strain. Compression is positive."""

from typing import NamedTuple

from kernels.jit import inlined


class Plane(NamedTuple):
    eps_top: float
    curvature: float


@inlined
def ultimate_plane(t: float, depth: float, eps_cu: float, eps_pivot: float) -> Plane:
    """One of the planes at which a section of that depth fails (EN 1992-1-1:2004, figure 6.1).

    Up to t = 1 the top is at eps_cu, and the neutral axis lies t of the way down. From 1 to 2 the
    plane turns about its pivot, until the strain is eps_pivot everywhere.
    """
    if t <= 1:
        return Plane(eps_cu, eps_cu / (t * depth))
    return Plane(eps_pivot + (2 - t) * (eps_cu - eps_pivot), (2 - t) * eps_cu / depth)
