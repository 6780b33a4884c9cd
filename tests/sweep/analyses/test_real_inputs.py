import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import sweep
from sweep.grid.distributions import law
from tests.helpers import BEAM


@sweep.model(inputs={"x": "1", "y": "1", "z": "1", "k": "1"}, outputs={"f": "1"})
def nearly_linear(x, y, z, k):
    return x + 2 * y + 3 * z + k * x * y


N = {"dist": "normal", "mean": 0, "std": 1}


def study(correlation=(), **inputs):
    sampling = {"n": 2**16, "correlation": list(correlation)}
    return {
        "model": nearly_linear,
        "inputs": dict(x=N, y=N, z=N, k=0) | inputs,
        "sampling": sampling,
    }


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            {"dist": "weibull", "mean": math.pi**0.5, "std": (4 - math.pi) ** 0.5},
            stats.weibull_min(2, scale=2),
        ),
        ({"dist": "weibull", "shape": 5, "scale": 3}, stats.weibull_min(5, scale=3)),
        ({"dist": "gamma", "mean": 8, "cov": 0.5}, stats.gamma(4, scale=2)),
        ({"dist": "beta", "mean": 5, "std": 2, "low": 1, "high": 11}, stats.beta(2, 3, 1, 10)),
        ({"dist": "triangular", "low": 1, "mode": 2, "high": 5}, stats.triang(0.25, 1, 4)),
        ({"dist": "normal", "mean": 5, "std": 2, "low": 3}, stats.truncnorm(-1, np.inf, 5, 2)),
    ],
)
def test_distributions_and_their_far_tails(keys, expected):
    assert stats.kstest(sweep.dataset(study(x=keys))["x"], expected.cdf).statistic < 1e-4
    found, _ = law(keys["dist"], {k: value for k, value in keys.items() if k != "dist"})
    tail = stats.norm.sf(6)
    assert_allclose(
        found.from_normal(np.array([-6.0, 6])), [expected.ppf(tail), expected.isf(tail)], rtol=1e-8
    )
    assert found.centre() == pytest.approx(expected.mean(), rel=1e-8)


def test_pearsons_coefficient_holds_while_the_distributions_follow_an_axis():
    x = {"dist": "lognormal", "mean": "twice + 8", "cov": "v"}
    y, pairs = {"dist": "uniform", "low": 0, "high": "v"}, [["x", "y", 0.7], ["z", "x", -0.3]]
    config = study(pairs, v=[0.1, 0.6], twice={"expr": "20 * v"}, x=x, y=y)
    for points in (None, 1000):
        found = sweep.dataset(config | {"storage": {"chunk_points": points}}).compute()
        assert_allclose(found["x"].mean("sample"), [10, 20], rtol=1e-3)
        for v in found["v"]:
            matrix = np.corrcoef(found[["x", "y", "z"]].sel(v=v).to_array())
            assert_allclose(matrix[np.triu_indices(3, 1)], [0.7, -0.3, 0], atol=3e-3)
    elasticity = sweep.sensitivity(config, "elasticity")["elasticity"].sel(input="x", output="f")
    assert_allclose(elasticity, [10 / 10.1, 20 / 20.6])


@pytest.mark.parametrize(
    ("config", "words"),
    [
        (study([["x", "y", 0.9], ["y", "z", 0.9], ["x", "z", -0.5]]), "not positive definite"),
        (
            study([["x", "y", 0.9]], x={"dist": "lognormal", "mean": 1, "cov": 2}),
            "allow -0.634 to 0.634",
        ),
        (study([["x", "y", 1.2]]), "between -1 and 1"),
        (study([["x", "k", 0.2]]), "unknown random input"),
        (study(x=N | {"mean": "y"}), "y, which is no axis"),
        (
            study(x={"dist": "beta", "mean": 5, "std": 9, "low": 0, "high": 9}),
            "no beta distribution",
        ),
    ],
)
def test_what_is_impossible_is_refused(config, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.dataset(config)


def test_second_order_indices_and_a_choice_as_a_factor():
    found = sweep.sensitivity(
        study(k=2, z={"dist": "choice", "values": [-1, 1]}), second_order=True
    )
    assert found["S2"].dims == ("output", "input", "other_input")
    assert_allclose(found["S1"][0], np.array([1, 4, 9]) / 18, atol=2e-3)
    assert_allclose(found["S2"][0, 0], [np.nan, 4 / 18, 0], atol=2e-3)
    inputs = BEAM | {
        "deduct_displaced": {"dist": "choice", "values": [False, True], "weights": [3, 1]}
    }
    config = {"model": "aci318_flexure", "inputs": inputs | {"As_prime": 500, "d_prime": 40}}
    assert (sweep.dataset(config)["deduct_displaced"] == "true").mean() == 0.25
    assert sweep.sensitivity(config)["ST"].sel(output="M").item() == pytest.approx(1, abs=1e-3)


def test_shapley_effects_of_a_linear_gaussian_model():
    config = study([["x", "y", 0.5], ["y", "z", -0.7]])
    R, a = np.array([[1, 0.5, 0], [0.5, 1, -0.7], [0, -0.7, 1]]), np.array([1.0, 2, 3])

    def explained(known):
        covariance = (R @ a)[known]
        return covariance @ np.linalg.solve(R[np.ix_(known, known)], covariance) if known else 0

    exact = np.zeros(3)
    for order in map(list, itertools.permutations(range(3))):
        for n, i in enumerate(order):
            exact[i] += (explained(order[: n + 1]) - explained(order[:n])) / (6 * a @ R @ a)
    found = sweep.sensitivity(config, "shapley").sel(output="f")
    assert_allclose(found["shapley"], exact, atol=1e-3)
    assert ((found["shapley_low"] < exact) & (exact < found["shapley_high"])).all()
    for method in ("sobol", "morris"):
        with pytest.raises(sweep.InputError, match="Shapley"):
            sweep.sensitivity(config, method)
