"""Importance sampling about the design points. A wide share looks for failures that they miss.

Every grid point uses the same normals, so curves along an axis are smooth.
"""

import numpy as np
from scipy.special import log_ndtr, ndtr

from sweep.analyses.reliability.design_points import DesignPoints
from sweep.analyses.reliability.limit_state import BATCH, LimitState
from sweep.grid.sampling import standard_normal

WIDE = 1 / 16  # the share of the samples that are spread widely about the medians


class Sampler:
    def __init__(self, state: LimitState, points: DesignPoints) -> None:
        self.state, self.centres = state, points.u
        beta, found = points.beta, np.isfinite(points.beta)
        likelihood = np.where(found, np.exp(log_ndtr(-beta) - log_ndtr(-beta[:, :1])), 0)
        shares = np.sqrt(likelihood) * (likelihood > 1e-4)  # so that lesser modes are measured too
        self.shares = shares / shares.sum(1, keepdims=True)
        self.width = np.sqrt(2 + beta[:, 0] ** 2 / state.k)
        # Sums of weights: of failures, of their squares, and of samples with no result.
        self.n, self.failing, self.squares, self.unknown = np.zeros((4, state.count))

    def _add(self, rows: np.ndarray, z: np.ndarray, lot: np.ndarray) -> None:
        """Add samples to the sums. `lot` is sorted, and gives each its part of the mixture."""
        k, near = self.state.k, int(np.searchsorted(lot, 1 - WIDE))
        modes = int(np.flatnonzero(self.shares[rows].any(0)).max()) + 1
        centres, shares = self.centres[:, rows, :modes], self.shares[rows, :modes] * (1 - WIDE)
        width, u = self.width[rows, None], np.empty((k, len(rows), len(lot)))
        shift = centres
        if modes > 1:
            which = (lot[:near] > shares.cumsum(1).T[:-1, :, None]).sum(0)
            shift = np.take_along_axis(centres, which[None], 2)
        np.add(z[:, None, :near], shift, out=u[..., :near])
        np.multiply(z[:, None, near:], width, out=u[..., near:])
        margin = self.state(rows, u)
        density = WIDE * width**-k * np.exp(np.einsum("ipn,ipn->pn", u, u) * (0.5 - 0.5 / width**2))
        for centre, share in zip(np.moveaxis(centres, 2, 0), shares.T, strict=True):
            exponent = np.einsum("ip,ipn->pn", centre, u) - 0.5 * (centre**2).sum(0)[:, None]
            density += share[:, None] * np.exp(exponent)
        # Equal to the demand is no failure, whichever event is the rare one.
        rare = np.where(self.state.sign[rows, None] > 0, margin < 0, margin <= 0)
        weight = rare / density
        self.failing[rows] += weight.sum(1)
        self.squares[rows] += np.einsum("pn,pn->p", weight, weight)
        if (lost := np.isnan(margin)).any():
            self.unknown[rows] += (lost / density).sum(1)

    def draw(self, rows: np.ndarray, start: int, stop: int) -> None:
        normals = standard_normal(self.state.k + 1, self.state.study.seed, start, stop)
        normals = normals[:, np.argsort(normals[0])]
        z, lot = np.ascontiguousarray(normals[1:]), ndtr(normals[0])
        step = max(BATCH // (stop - start), 1)
        rows = rows[np.argsort((self.shares[rows] > 0).sum(1), kind="stable")]
        for first in range(0, len(rows), step):
            self._add(rows[first : first + step], z, lot)
        self.n[rows] = stop

    @property
    def p(self) -> np.ndarray:
        return self.failing / self.n

    @property
    def error(self) -> np.ndarray:
        """The standard error, were the samples independent. A Sobol sequence does better."""
        return np.sqrt(np.maximum(self.squares / self.n - self.p**2, 0) / (self.n - 1))

    @property
    def cov(self) -> np.ndarray:
        """The coefficient of variation of the probability of failure."""
        return self.error / np.where(self.state.sign > 0, self.p, np.abs(1 - self.p))

    def draw_until(self, rows: np.ndarray, cov: float, most: int) -> None:
        done = 0
        while rows.size and done < most:
            more = 2**11 if done < 2**15 else BATCH
            self.draw(rows, done, done + more)
            done += more
            rows = rows[~(self.cov[rows] <= cov)]
