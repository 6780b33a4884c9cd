"""Several random inputs together, correlated by Nataf's model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from sweep.errors import InputError
from sweep.grid.distributions import Law

Correlation = Mapping[tuple[str, str], float]
NODES, TERMS = 80, 30


@cache
def _hermite() -> tuple[np.ndarray, np.ndarray]:
    """Gauss's nodes, and the weights that give each orthonormal polynomial's coefficient."""
    z, weights = np.polynomial.hermite_e.hermegauss(NODES)
    norms = np.sqrt(np.cumprod(np.arange(1.0, TERMS + 1)))
    values = np.polynomial.hermite_e.hermevander(z, TERMS)[:, 1:] / norms
    return np.clip(z, -12, 12), values * (weights / weights.sum())[:, None]


def _expansion(law: Law) -> np.ndarray:
    z, weights = _hermite()
    values = law.mapped(lambda array: array[..., None]).from_normal(z)
    terms = np.einsum("...i,ik->...k", values, weights)
    return terms / np.sqrt((terms * terms).sum(-1, keepdims=True))


def expanded_variance(law: Law) -> float:
    """That which the series holds. It is the law's own, where the series can be trusted."""
    z, weights = _hermite()
    return float(((law.from_normal(z) @ weights) ** 2).sum())


def _between_normals(one: Law, other: Law, wanted: float, names: str) -> np.ndarray:
    """By Mehler's formula, Pearson's coefficient is a power series in that of the normals."""
    series = np.moveaxis(_expansion(one) * _expansion(other), -1, 0)

    def pearson(rho: Any) -> Any:
        return rho * np.polynomial.polynomial.polyval(rho, series, tensor=False)

    low, high = -np.ones(series.shape[1:]), np.ones(series.shape[1:])
    if np.any((pearson(low) >= wanted) | (pearson(high) <= wanted)):
        raise InputError(
            f"sampling.correlation: {wanted:g} is impossible for {names}. Their distributions "
            f"allow {np.nanmax(pearson(low)):.3f} to {np.nanmin(pearson(high)):.3f}."
        )
    for _ in range(52):
        above = pearson(middle := 0.5 * (low + high)) > wanted
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.where(np.isnan(series[0]), 0.0, low)


@dataclass(frozen=True)
class Joint:
    laws: tuple[Law, ...]
    factor: np.ndarray | None  # (…, k, k): Cholesky's, of the normals' correlation

    @classmethod
    def of(cls, laws: Mapping[str, Law], correlation: Correlation) -> "Joint":
        if not correlation:
            return cls(tuple(laws.values()), None)
        pairs = {
            (a, b): _between_normals(laws[a], laws[b], rho, f"{a} and {b}")
            for (a, b), rho in correlation.items()
        }
        names, shape = (
            list(laws),
            np.broadcast_shapes(*(coefficient.shape for coefficient in pairs.values())),
        )
        matrix = np.zeros((*shape, len(names), len(names))) + np.eye(len(names))
        for (a, b), rho in pairs.items():
            i, j = names.index(a), names.index(b)
            matrix[..., i, j] = matrix[..., j, i] = rho
        try:
            return cls(tuple(laws.values()), np.linalg.cholesky(matrix))
        except np.linalg.LinAlgError:
            raise InputError(
                "sampling.correlation: these coefficients are impossible together: their matrix is "
                "not positive definite. A pair that is not listed counts as uncorrelated."
            ) from None

    def mapped(self, change: Callable[[np.ndarray], Any]) -> "Joint":
        """`change` works on the leading dimensions of whatever varies over the grid."""
        varies = self.factor is not None and self.factor.ndim > 2
        factor = change(self.factor) if varies and self.factor is not None else self.factor
        return Joint(tuple(law.mapped(change) for law in self.laws), factor)

    def correlated(self, u: Sequence[np.ndarray] | np.ndarray) -> list[Any]:
        if (L := self.factor) is None:
            return list(u)
        return [
            sum(L[..., i, j] * u[j] for j in range(i + 1) if L[..., i, j].any())
            for i in range(len(u))
        ]

    def marginals(self, z: Sequence[np.ndarray]) -> list[np.ndarray]:
        return [law.from_normal(normal) for law, normal in zip(self.laws, z, strict=True)]

    def from_cube(self, cube: np.ndarray) -> list[np.ndarray]:
        from scipy.special import ndtri

        if self.factor is None:
            return [law.quantile(p) for law, p in zip(self.laws, cube, strict=True)]
        return self.marginals(self.correlated(ndtri(cube)))
