"""A user's own SciPy distribution, as a random input."""

import hashlib
import io
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import cloudpickle
import numpy as np

from sweep.errors import InputError, RunError
from sweep.grid.distributions import Law

_LEAST_SAFE_TAIL = 1e-15  # many families invert 1 - tail, which rounds to 1 below this
_QUARTILES = np.array([0.25, 0.5, 0.75])
_SHARES_IN_DIGEST = np.arange(1, 256) / 256


def is_from_scipy(value: object) -> bool:
    """Return whether it is any distribution of SciPy's, or of a class derived from one."""
    is_scipys = any(base.__module__.startswith("scipy.stats") for base in type(value).__mro__)
    return is_scipys and hasattr(value, "cdf")


def _frozen(given: Any) -> Any:
    from scipy import stats

    if isinstance(given, stats.rv_histogram):
        return given()
    family = getattr(given, "dist", given)
    is_discrete = any("discrete" in base.__name__.lower() for base in type(family).__mro__)
    if is_discrete:
        raise InputError('a SciPy distribution must be continuous. Use dist = "choice".')
    if isinstance(given, stats.rv_continuous):
        raise InputError("give the distribution its parameters, as in scipy.stats.norm(30, 4).")
    if not (hasattr(given, "ppf") or hasattr(given, "icdf")):
        raise InputError("a SciPy distribution must be of one variable. Use sampling.correlation.")
    return given


def _in_words(frozen: Any) -> str:
    if not hasattr(frozen, "dist"):
        return " ".join(str(frozen).split())[:200]
    family = frozen.dist
    name = type(family).__name__ if family.name == "Distribution" else family.name
    keys = [*(family.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = dict(zip(keys, frozen.args, strict=False)) | frozen.kwds
    parameters = [f"{key}={np.asarray(given[key]).item():.12g}" for key in keys if key in given]
    return f"{name}({', '.join(parameters)})"


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        """SciPy's own way brings Normal(mu=470, sigma=20) back as the standard normal."""
        from scipy import stats

        if type(value) is stats.Normal:
            return object.__new__, (stats.Normal,), vars(value)
        return super().reducer_override(value)


class FromScipy:
    """One face for SciPy's frozen distributions and for its newer random variables."""

    def __init__(self, given: Any) -> None:
        self.frozen = _frozen(given)
        self.is_classic = hasattr(self.frozen, "ppf")
        median = self.below(np.asarray(0.5))
        if median.size > 1:
            raise InputError("each parameter of a SciPy distribution must be one number.")
        if not np.isfinite(median):
            raise InputError("the parameters of this SciPy distribution are impossible.")
        self.median = float(median.item())
        self.quartiles = self.below(_QUARTILES)
        self.words = f"SciPy's {_in_words(self.frozen)}"
        facts = [*self.below(_SHARES_IN_DIGEST).ravel(), *np.ravel(self.frozen.support())]
        if not type(getattr(self.frozen, "dist", None)).__name__.endswith("_gen"):
            facts.append(self.mean)  # the words do not settle a histogram, or a user's own class
        self.digest = hashlib.sha256(" ".join(f"{x:.12g}" for x in facts).encode()).hexdigest()

    def __str__(self) -> str:
        return self.words

    def __repr__(self) -> str:
        """What a study's fingerprint holds of it."""
        return f"{self.words} {self.digest}"

    def __getstate__(self) -> dict[str, Any]:
        packed = io.BytesIO()
        _Pickler(packed).dump(self.frozen)
        return vars(self) | {"frozen": packed.getvalue()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, frozen=cloudpickle.loads(state["frozen"]))
        if not np.allclose(self.below(_QUARTILES), self.quartiles, rtol=1e-9, atol=1e-12):
            raise RunError(f"{self.words} changed on its way to a worker.")

    def below(self, share: np.ndarray) -> np.ndarray:
        """Return the values that have these shares of the distribution below them."""
        return np.asarray((self.frozen.ppf if self.is_classic else self.frozen.icdf)(share), float)

    def above(self, share: np.ndarray) -> np.ndarray:
        return np.asarray((self.frozen.isf if self.is_classic else self.frozen.iccdf)(share), float)

    @cached_property
    def mean(self) -> float:
        return float(np.asarray(self.frozen.mean()).item())

    @cached_property
    def variance(self) -> float:
        found = self.frozen.var() if self.is_classic else self.frozen.variance()
        return float(np.asarray(found).item())


@dataclass(frozen=True, kw_only=True)
class ScipyLaw(Law):
    source: FromScipy
    factor: float  # to the unit of the input

    def quantile(self, p: np.ndarray) -> np.ndarray:
        return self.factor * self.source.below(p).reshape(np.shape(p))

    def from_normal(self, z: np.ndarray) -> np.ndarray:
        from scipy.special import ndtr

        z = np.asarray(z, float)
        values = np.full(z.shape, np.nan)
        for side, inverse in ((z <= 0, self.source.below), (z > 0, self.source.above)):
            if not side.any():
                continue
            with np.errstate(all="ignore"):
                found = inverse(ndtr(-np.abs(z[side])))
            if not np.isfinite(found).all():
                found = np.where(np.isfinite(found), found, inverse(np.asarray(_LEAST_SAFE_TAIL)))
            values[side] = found
        return self.factor * values

    def centre(self) -> float:
        """The mean, or the median where there is none."""
        mean = self.source.mean
        return self.factor * (mean if math.isfinite(mean) else self.source.median)
