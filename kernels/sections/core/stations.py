"""Points and weights with which a working integrates over a section, apart from the kernels."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from kernels.sections.core.drawing import Drawing, drawn

NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def layered(values: Mapping[str, float]) -> Drawing:
    """A rectangle or a T. With no sizes, it is a unit square."""
    b, h = values.get("b", 1.0), values.get("h", 1.0)
    bf, hf = (values["bf"], values["hf"]) if values.get("hf", 0) > 0 else (b, 0.0)
    right = np.array([(b / 2, 0), (b / 2, h - hf), (bf / 2, h - hf), (bf / 2, h)])
    none, up = np.empty((0, 3)), np.array([0.0, 1.0])
    ring = np.vstack([right, right[::-1] * (-1, 1)])
    return Drawing([ring], none, none, up * h / 2, math.nan, math.nan, 0.0, up, none[:, 0], up)


def shaped(values: Mapping[str, float], table: Sequence[float] | None) -> Drawing:
    return drawn({"theta": 0.0, "c": math.nan, **values}, [*table] if table else None)


def stations(
    section: Drawing, part: str, values: Mapping[str, float]
) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The strain and the place of each, and its share of the area.

    Green's theorem turns the integral into one along the edges, which are cut where a law has a
    kink. It is exact across the section for what is linear there, as a lever arm is.
    """
    normal, rings = section.normal, [ring - section.centroid for ring in section.rings]
    across, top = np.array([normal[1], -normal[0]]), (rings[0] @ normal).max()
    eps_top, kappa = values.get("eps_top", math.nan), values.get("kappa", math.nan)
    if part == "concrete":
        start, end = np.vstack(rings), np.vstack([np.roll(ring, -1, axis=0) for ring in rings])
        v0, rise = start @ normal, (end - start) @ normal
        kinks = top - (eps_top - np.array([0, 1, 1.5, 2.5]) * values.get("eps_0", 0)) / kappa
        cuts = np.nan_to_num((kinks - v0[:, None]) / rise[:, None]).clip(0, 1)
        cuts = np.sort(np.column_stack([0 * v0, cuts, 1 + 0 * v0]))
        spans = np.diff(cuts)[..., None]
        along = cuts[:, :-1, None] + spans * (NODES + 1) / 2
        edge = start[:, None, None] + along[..., None] * (end - start)[:, None, None]
        areas = (edge @ across * rise[:, None, None] * spans * WEIGHTS / 2).ravel()
        places = (edge - 0.5 * (edge @ across)[..., None] * across).reshape(-1, 2)
    else:
        steel = getattr(section, part)
        places, areas = steel[:, :2] - section.centroid, steel[:, 2]
    z = top - places @ normal
    found = {"eps": eps_top - kappa * z, "z": z, "x": places[:, 0], "y": places[:, 1]}
    return found | ({"prestrain": section.prestrains} if part == "tendons" else {}), areas
