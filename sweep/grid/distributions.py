"""Distributions, whose parameters may be arrays over a grid. Impossible ones give NaN."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

_IN_SCIPY = {"normal": "norm", "lognormal": "lognorm", "gumbel": "gumbel_r"}
_IN_SCIPY |= {"weibull": "weibull_min", "triangular": "triang"}
BOUNDED = ("uniform", "beta", "triangular")  # `low` and `high` truncate any other


@dataclass(frozen=True)
class Law:
    kind: str
    arguments: tuple[Any, ...]  # SciPy's: shapes, then location and scale
    ends: tuple[Any, Any] | None = None  # where it is truncated

    @property
    def _family(self) -> Any:
        from scipy import stats

        return getattr(stats, _IN_SCIPY.get(self.kind, self.kind))

    def mapped(self, change: Callable[[np.ndarray], Any]) -> "Law":
        """With each parameter that is an array changed."""

        def each(values: tuple[Any, ...]) -> Any:
            return tuple(
                change(value) if isinstance(value, np.ndarray) and value.ndim else value
                for value in values
            )

        return replace(self, arguments=each(self.arguments), ends=self.ends and each(self.ends))

    def _within_ends(self, share: np.ndarray, upper: bool) -> np.ndarray:
        tail, inverse = ("sf", "isf") if upper else ("cdf", "ppf")
        if self.ends:
            near, far = (getattr(self._family, tail)(end, *self.arguments) for end in self.ends)
            near, far = (far, near) if upper else (near, far)
            share = near + share * (far - near)
        return getattr(self._family, inverse)(share, *self.arguments)

    def quantile(self, p: np.ndarray) -> np.ndarray:
        from scipy.special import ndtri

        if self.kind == "choice":
            values, shares = self.arguments
            return np.array(values)[np.searchsorted(np.cumsum(shares)[:-1], p, "right")]
        if self.kind == "uniform":
            return self.arguments[0] + p * self.arguments[1]
        if self.kind in ("normal", "lognormal") and not self.ends:
            return self.from_normal(ndtri(p))
        return self._within_ends(p, False)

    def from_normal(self, z: np.ndarray) -> np.ndarray:
        """The value as likely as z, to full precision far out in either tail."""
        from scipy.special import log_ndtr, ndtr

        if self.kind in ("choice", "uniform"):
            return self.quantile(ndtr(z))
        *shapes, location, scale = self.arguments
        if not self.ends:  # SciPy spends most of its time on checking arguments
            if self.kind == "normal":
                return location + scale * z
            if self.kind == "lognormal":
                return scale * np.exp(shapes[0] * z)
            if self.kind == "gumbel":
                return location - scale * np.log(-np.log1p(-ndtr(-np.maximum(z, -8))))
            if self.kind == "weibull":
                return scale * (-log_ndtr(-z)) ** (1 / shapes[0])
        tail = ndtr(-np.abs(z))
        below = self._within_ends(np.where(z <= 0, tail, np.nan), False)
        return np.where(z <= 0, below, self._within_ends(np.where(z > 0, tail, np.nan), True))

    def centre(self) -> Any:
        """The mean, or the likeliest choice."""
        if self.kind == "choice":
            return self.arguments[0][np.argmax(self.arguments[1])]
        if not self.ends:
            return self._family.mean(*self.arguments)
        z, weights = np.polynomial.hermite_e.hermegauss(96)
        values = self.mapped(lambda array: array[..., None]).from_normal(np.clip(z, -8, 8))
        return (values * weights).sum(-1) / weights.sum()


def _weibull_shape(cov: Any) -> Any:
    from scipy.special import gammaln

    low, high = np.log(0.1) + 0 * cov, np.log(1e5) + 0 * cov
    for _ in range(60):
        k = np.exp(middle := 0.5 * (low + high))
        too_wide = gammaln(1 + 2 / k) - 2 * gammaln(1 + 1 / k) > np.log1p(cov * cov)
        low, high = np.where(too_wide, middle, low), np.where(too_wide, high, middle)
    return np.exp(low)


def _arguments(kind: str, given: Mapping[str, Any]) -> tuple[Any, ...]:
    from scipy.special import gamma

    mean, std, low = given.get("mean", np.nan), given.get("std", np.nan), given["low"]
    width = given["high"] - low
    if "shape" in given:
        return given["shape"], 0.0, given["scale"]
    match kind:
        case "uniform":
            return low, width
        case "triangular":
            return (given["mode"] - low) / width, low, width
        case "beta":
            share = (mean - low) / width
            total = share * (1 - share) * (width / std) ** 2 - 1
            return share * total, (1 - share) * total, low, width
        case "lognormal":
            spread = 1 + (std / mean) ** 2
            return np.sqrt(np.log(spread)), 0.0, mean / np.sqrt(spread)
        case "gumbel":
            scale = std * math.sqrt(6) / math.pi
            return mean - np.euler_gamma * scale, scale
        case "weibull":
            shape = _weibull_shape(std / mean)
            return shape, 0.0, mean / gamma(1 + 1 / shape)
        case "gamma":
            return (mean / std) ** 2, 0.0, std * std / mean
    return mean, std


def _needs(found: Law, given: Mapping[str, Any]) -> Iterator[tuple[Any, str]]:
    """What must hold, and what to say where it does not."""
    kind, low, high = found.kind, given["low"], given["high"]
    yield low < high, "the bounds are reversed or equal: low must be below high."
    if kind in BOUNDED:
        yield np.isfinite(high - low), f"a {kind} distribution needs finite low and high."
    if "mean" in given:
        if kind in ("lognormal", "weibull", "gamma"):
            yield given["mean"] > 0, f"a {kind} distribution needs a mean above 0."
        spread = np.isfinite(given["mean"] + given["std"]) & (given["std"] > 0)
        yield spread, "the mean must be finite, and cov or std must give a spread above 0."
    if "shape" in given:
        yield (given["shape"] > 0) & (given["scale"] > 0), "shape and scale must be above 0."
    if "mode" in given:
        yield (low <= given["mode"]) & (given["mode"] <= high), "mode must lie from low to high."
    if kind == "beta":
        fits = (found.arguments[0] > 0) & (found.arguments[1] > 0)
        yield fits, "no beta distribution within low and high has that mean and spread."
    if found.ends:
        below, above = (found._family.cdf(end, *found.arguments) for end in found.ends)
        yield (
            above - below > 1e-6,
            (
                "low and high leave almost none of the distribution. Check their units, or "
                "move them further apart."
            ),
        )


def law(kind: str, parameters: Mapping[str, Any]) -> tuple[Law, str | None]:
    """The law, and the reason if its parameters are impossible everywhere."""
    given: dict[str, Any] = {"low": -np.inf, "high": np.inf, **parameters}
    given = {name: np.asarray(value, float)[()] for name, value in given.items()}
    with np.errstate(all="ignore"):
        if "cov" in given:
            given["std"] = np.abs(given["mean"]) * given["cov"]
        truncated = kind not in BOUNDED and parameters.keys() & {"low", "high"}
        ends = (given["low"], given["high"]) if truncated else None
        found, sound = Law(kind, _arguments(kind, given), ends), np.True_
        for holds, reason in _needs(found, given):
            if not np.any(sound := sound & holds):
                return Law("normal", (np.nan, np.nan)), reason
    *others, scale = found.arguments
    return replace(found, arguments=(*others, np.where(sound, scale, np.nan)[()])), None
