"""The reliability index by FORM or by importance sampling, with its bounds and any doubt of it."""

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
    """Signed, and negative for a resistance. With correlation they are Der Kiureghian's gamma."""
    alpha = (points.alpha[..., 0] * state.sign).T
    if (L := state.joint.factor) is not None:
        L = L[:, 0] if L.ndim > 2 else L
        alpha = np.einsum("...i,...ij->...j", alpha, np.linalg.inv(L))
    return alpha / np.linalg.norm(alpha, axis=1, keepdims=True)


def _check_form(sampler: Sampler, rows: np.ndarray, p: np.ndarray) -> None:
    """A few samples everywhere, and more where they raise a doubt."""
    sampler.draw(rows, 0, FIRST_CHECK)
    near = np.abs(ndtri(sampler.p) - ndtri(p)) < 0.5 * DISAGREEMENT
    sampler.draw(rows[~near[rows]], FIRST_CHECK, SECOND_CHECK)


def _verdicts(count: int, findings: list[tuple[np.ndarray, int, object]]) -> Estimate:
    """The first finding that holds gives a point its status and reason."""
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
    p, unknown = p_form if by_form else sampler.p, sampler.unknown / sampler.n
    reach = ndtri(0.5 + 0.5 * form.confidence) * sampler.error
    ends = np.minimum(sampler.p - reach, p), np.maximum(sampler.p + reach + unknown, p)
    low, high = np.sort([_index(it, state.sign) for it in ends], 0)
    beta, beta_form = _index(p, state.sign), np.where(converged, _index(p_form, state.sign), np.nan)
    disagrees = ~(np.abs(_index(sampler.p, state.sign) - beta_form) <= DISAGREEMENT)
    modes = (points.beta**2 < points.beta[:, :1] ** 2 + 2 * np.log(20)).sum(
        1
    )  # a twentieth as likely
    there = state.block(everywhere, points.u[..., :1])
    medians, none = state.at_medians, status.NO_SOLUTION
    at_medians = [
        f"at the medians, {it or 'the demand is not finite'}"
        for it in medians.reason_of_each_point()
    ]
    beyond = [f"at the design point, {it}" for it in there.reason_of_each_point()]
    findings: list[tuple[np.ndarray, int, object]] = [
        (medians.values["status"] == status.INVALID_INPUT, status.INVALID_INPUT, at_medians),
        (~np.isfinite(state.median_margin), none, at_medians),
        (~points.fails_somewhere, none, np.where(state.sign > 0, NO_FAILURE, NO_SURVIVAL)),
        (~converged & by_form, none, "FORM did not converge; the method importance may"),
        (~(unknown <= MOST_UNKNOWN * p), none, "too many likely samples have no result"),
        (~((p > 0) & (p < 1)), none, "sampling found no estimate"),
        (disagrees & by_form, status.OUTSIDE_RANGE, DISAGREES),
        ((modes > 1) & by_form, status.OUTSIDE_RANGE, "there are several design points"),
        (
            ~(sampler.cov <= form.cov) & (not by_form),
            status.OUTSIDE_RANGE,
            "max_samples did not reach the cov",
        ),
        (there.values["status"] == status.OUTSIDE_RANGE, status.OUTSIDE_RANGE, beyond),
    ]
    found = _verdicts(state.count, findings)
    sound = found["status"] <= status.OUTSIDE_RANGE
    numbers = {"beta": beta, "beta_low": low, "beta_high": high, "n_design_points": modes}
    numbers |= (
        {} if by_form else {"beta_form": beta_form, "cov": sampler.cov, "n_samples": sampler.n}
    )
    found |= {name: np.where(sound, it, np.nan) for name, it in numbers.items()}
    x, alpha = (
        np.hstack(state.inputs(everywhere, points.u[..., :1])),
        _importance_factors(state, points),
    )
    for name, it in {"design_point": x, "alpha": alpha, "importance": alpha**2}.items():
        found[name] = np.where((sound & converged)[:, None], it, np.nan)
    if limit := state.study.flags.get(flags.CODE_LIMIT):
        found[limit] = np.where(sound, medians.values[limit], flags.UNKNOWN).astype(np.uint8)
    return found
