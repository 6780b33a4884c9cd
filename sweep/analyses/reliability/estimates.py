"""The reliability index by FORM or by importance sampling, with its bounds and any doubt of it."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from sweep.analyses.reliability.design_points import DesignPoints, design_points
from sweep.analyses.reliability.importance import Sampler
from sweep.analyses.reliability.limit_state import LimitState
from sweep.analyses.reliability.results import MOST_UNKNOWN
from sweep.config.schema import Reliability
from sweep.results import flags, status

Estimate = dict[str, np.ndarray]  # by grid point first
FIRST_CHECK, SECOND_CHECK = 2**8, 2**12
DISAGREEMENT = 0.1  # in beta
NO_FAILURE = "no failure was found: the inputs may be bounded away from it"
NO_SURVIVAL = "it fails for every value of the inputs that was tried"
DISAGREES = f"FORM and sampling differ by over {DISAGREEMENT} in beta"


def _index(p: np.ndarray, sign: np.ndarray) -> np.ndarray:
    return -sign * ndtri(np.clip(p, 0, 1))


def _importance_factors(state: LimitState, points: DesignPoints) -> np.ndarray:
    """Return alpha, negative for a resistance. With correlation it is Der Kiureghian's gamma."""
    alpha = (points.alpha[..., 0] * state.sign).T
    if (L := state.joint.factor) is not None:
        L = L[:, 0] if L.ndim > 2 else L
        alpha = np.einsum("...i,...ij->...j", alpha, np.linalg.inv(L))
    return alpha / np.linalg.norm(alpha, axis=1, keepdims=True)


def _check_form(sampler: Sampler, rows: np.ndarray, p: np.ndarray) -> None:
    """Draw a few samples everywhere, and more where they raise a doubt."""
    sampler.draw(rows, 0, FIRST_CHECK)
    near = np.abs(ndtri(sampler.p) - ndtri(p)) < 0.5 * DISAGREEMENT
    sampler.draw(rows[~near[rows]], FIRST_CHECK, SECOND_CHECK)


class _Finding(NamedTuple):
    where: np.ndarray  # which grid points it holds at
    code: int
    reason: str | list[str] | np.ndarray  # one for all points, or one for each


def _verdicts(count: int, findings: list[_Finding]) -> Estimate:
    """Give each point the status and reason of the first finding that holds there."""
    codes, reasons = np.zeros(count, np.uint8), np.full(count, "", object)
    for where, code, reason in reversed(findings):
        codes[where] = code
        reasons[where] = np.broadcast_to(np.array(reason, object), count)[where]
    return {"status": codes, "reason": reasons}


def estimate(state: LimitState, form: Reliability) -> Estimate:
    points, everywhere = design_points(state), np.arange(state.count)
    sampler, by_form = Sampler(state, points), form.method == "form"
    located, p_form = np.isfinite(points.beta[:, 0]), points.probability()
    converged = points.converged[:, 0]
    if by_form:
        _check_form(sampler, np.flatnonzero(converged), p_form)
    else:
        sampler.draw_until(np.flatnonzero(located), form.cov, form.max_samples)
    p = p_form if by_form else sampler.p
    unknown = sampler.unknown / sampler.n
    reach = ndtri(0.5 + 0.5 * form.confidence) * sampler.error
    ends = np.minimum(sampler.p - reach, p), np.maximum(sampler.p + reach + unknown, p)
    low, high = np.sort([_index(end, state.sign) for end in ends], 0)
    beta = _index(p, state.sign)
    beta_form = np.where(converged, _index(p_form, state.sign), np.nan)
    disagrees = ~(np.abs(_index(sampler.p, state.sign) - beta_form) <= DISAGREEMENT)
    # Count the design points that are at least a twentieth as likely as the likeliest.
    modes = (points.beta**2 < points.beta[:, :1] ** 2 + 2 * np.log(20)).sum(1)
    there = state.block(everywhere, points.u[..., :1])
    medians = state.at_medians
    at_medians = [
        f"at the medians, {reason or 'the demand is not finite'}"
        for reason in medians.reason_of_each_point()
    ]
    beyond = [f"at the design point, {reason}" for reason in there.reason_of_each_point()]
    invalid, missing, doubtful = status.INVALID_INPUT, status.NO_SOLUTION, status.OUTSIDE_RANGE
    one_sided = np.where(state.sign > 0, NO_FAILURE, NO_SURVIVAL)
    is_imprecise = ~(sampler.cov <= form.cov)
    findings = [
        _Finding(medians.values["status"] == invalid, invalid, at_medians),
        _Finding(~np.isfinite(state.median_margin), missing, at_medians),
        _Finding(~points.fails_somewhere, missing, one_sided),
        _Finding(~converged & by_form, missing, "FORM did not converge; try the method importance"),
        _Finding(~(unknown <= MOST_UNKNOWN * p), missing, "too many likely samples have no result"),
        _Finding(~((p > 0) & (p < 1)), missing, "sampling found no estimate"),
        _Finding(disagrees & by_form, doubtful, DISAGREES),
        _Finding((modes > 1) & by_form, doubtful, "there are several design points"),
        _Finding(
            is_imprecise & (not by_form),
            doubtful,
            "max_samples was reached before pf was as precise as cov asks",
        ),
        _Finding(there.values["status"] == status.OUTSIDE_RANGE, doubtful, beyond),
    ]
    found = _verdicts(state.count, findings)
    sound = found["status"] <= status.OUTSIDE_RANGE
    numbers = {"beta": beta, "beta_low": low, "beta_high": high, "n_design_points": modes}
    if not by_form:
        numbers |= {"beta_form": beta_form, "cov": sampler.cov, "n_samples": sampler.n}
    found |= {name: np.where(sound, values, np.nan) for name, values in numbers.items()}
    x = np.hstack(state.inputs(everywhere, points.u[..., :1]))
    alpha = _importance_factors(state, points)
    for name, values in {"design_point": x, "alpha": alpha, "importance": alpha**2}.items():
        found[name] = np.where((sound & converged)[:, None], values, np.nan)
    if limit := state.study.flags.get(flags.CODE_LIMIT):
        found[limit] = np.where(sound, medians.values[limit], flags.UNKNOWN).astype(np.uint8)
    return found
