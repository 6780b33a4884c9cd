import math

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

import sweep
from tests.helpers import command, saved


@sweep.model(inputs=dict.fromkeys(["x1", "x2", "x3", "a"], "1"), outputs={"y": "1"})
def ishigami(x1, x2, x3, a):
    return 1e6 + math.sin(x1) + a * math.sin(x2) ** 2 + 0.1 * x3**4 * math.sin(x1)


@sweep.model(
    inputs={"u": sweep.Input(above=0, valid=(None, 1e3)), "v": "1"}, outputs={"R": "kN", "S": "kN"}
)
def powers(u, v):
    return u * v * v, 3 * u - 2 * v


ANGLE = {"dist": "uniform", "low": -math.pi, "high": math.pi}
ISHIGAMI = {
    "model": ishigami,
    "inputs": {"x1": ANGLE, "x2": ANGLE, "x3": ANGLE, "a": [2, 7]},
    "sampling": {"n": 2**16},
}


def of_powers(n=2**14, **inputs):
    usual = {
        "u": {"dist": "lognormal", "mean": 50, "cov": 0.2},
        "v": {"dist": "lognormal", "mean": 2, "cov": 0.1},
    }
    return {"model": powers, "inputs": usual | inputs, "sampling": {"n": n, "seed": 5}}


def test_ishigami_indices_along_an_axis():
    found = sweep.sensitivity(ISHIGAMI)
    assert found["S1"].dims == ("output", "input", "a")
    for a in (2, 7):
        V1, V2, V13 = (
            0.5 * (1 + 0.1 * math.pi**4 / 5) ** 2,
            a * a / 8,
            0.01 * math.pi**8 * (1 / 18 - 1 / 50),
        )
        at = found.sel(output="y", a=a)
        for name, parts in (("S1", [V1, V2, 0]), ("ST", [V1 + V13, V2, V13])):
            exact = np.array(parts) / (V1 + V2 + V13)
            assert ((at[f"{name}_low"] < exact) & (exact < at[f"{name}_high"])).all()
            assert_allclose(at[name], exact, atol=2e-3)


def test_indices_and_their_bounds_against_salib():
    sample, analyze = (pytest.importorskip(f"SALib.{part}.sobol") for part in ("sample", "analyze"))
    problem = {"num_vars": 3, "names": ["x1", "x2", "x3"], "bounds": [[-math.pi, math.pi]] * 3}
    x1, x2, x3 = sample.sample(problem, 4096, calc_second_order=False, seed=1).T
    y = np.sin(x1) + 7 * np.sin(x2) ** 2 + 0.1 * x3**4 * np.sin(x1)
    peer = analyze.analyze(problem, y, calc_second_order=False, num_resamples=1000, seed=1)
    found = sweep.sensitivity(ISHIGAMI | {"sampling": {"n": 4096}}).sel(output="y", a=7)
    for name in ("S1", "ST"):
        assert (abs(found[name] - peer[name]) < peer[f"{name}_conf"]).all()
        assert (
            found[f"{name}_conf"] < 2 * peer[f"{name}_conf"]
        ).all()  # its points count as independent


def test_a_seed_fixes_the_result_whatever_the_workers():
    alone = sweep.sensitivity(ISHIGAMI, workers=1)
    xr.testing.assert_identical(sweep.sensitivity(ISHIGAMI, workers=4), alone)
    assert not sweep.sensitivity(ISHIGAMI | {"sampling": {"n": 2**16, "seed": 1}})["S1"].equals(
        alone["S1"]
    )


def test_morris_effects_of_a_linear_model():
    config = of_powers(
        u={"dist": "uniform", "low": 10, "high": 14}, v={"dist": "uniform", "low": 0, "high": 5}
    )
    found = sweep.sensitivity(config, "morris").sel(output="S")
    assert_allclose(
        [found["mu"], found["mu_star"], found["sigma"]], [[12, -10], [12, 10], [0, 0]], atol=1e-6
    )


@pytest.mark.parametrize("inputs", [{}, {"u": 50, "v": 2}], ids=["distributions", "constants"])
def test_elasticities_of_a_power_law(inputs):
    found = sweep.sensitivity(of_powers(**inputs), "elasticity")
    assert_allclose(found["elasticity"], [[1, 2], [150 / 146, -4 / 146]], rtol=1e-9)
    assert all(sweep.chart(found, kind, output="S").axes[0].patches for kind in ("bar", "tornado"))


@pytest.mark.filterwarnings("ignore:Local effects")
def test_failed_samples_are_counted_or_refused():
    with pytest.raises(sweep.InputError, match=r"would bias.*u must be above 0"):
        sweep.sensitivity(of_powers(u={"dist": "normal", "mean": 1, "std": 1}))
    with pytest.warns(sweep.SweepWarning, match=r"left out.*u must be above 0"):
        found = sweep.sensitivity(of_powers(u={"dist": "normal", "mean": 3.7, "std": 1}))
    assert (found["n_failed"] > 0).all() and found["S1"].notnull().all()
    with pytest.warns(sweep.SweepWarning, match="at 1 of 2 grid points"):
        found = sweep.sensitivity(
            of_powers(
                shift=[1, 9], z={"dist": "normal", "mean": 0, "std": 1}, u={"expr": "shift + z"}
            )
        )
    assert found["ST"].isnull().all(["output", "input"]).values.tolist() == [True, False]
    with pytest.warns(sweep.SweepWarning, match="outside the model's range.*u is above 1000"):
        sweep.sensitivity(of_powers(u={"dist": "uniform", "low": 1, "high": 2000}))


@pytest.mark.parametrize("method", ["sobol", "morris"])
def test_a_constant_output_is_refused(method):
    inputs = {"x1": 0, "x2": 1, "x3": ANGLE, "a": 7}
    with pytest.raises(sweep.InputError, match="constant"):
        sweep.sensitivity({"model": ishigami, "inputs": inputs}, method)


def test_lognormal_reliability_has_its_closed_form():
    load = {"dist": "lognormal", "mean": 1, "cov": 0.25}
    config = of_powers(2**18, level=[80, 120], load=load) | {
        "reliability": {"output": "R", "demand": "level * load"}
    }
    found = sweep.reliability(config)
    su, sv, sl = np.log1p(np.square([0.2, 0.1, 0.25]))
    median, spread = math.log(200) - su / 2 - sv, su + 4 * sv
    beta = (median - np.log([80, 120]) + sl / 2) / math.sqrt(spread + sl)
    assert ((found["beta_low"] < beta) & (beta < found["beta_high"])).all()
    assert (
        (found["pf_low"] < stats.norm.sf(beta)) & (stats.norm.sf(beta) < found["pf_high"])
    ).all()
    assert_allclose(found["beta"], beta, atol=0.01)
    assert_allclose(
        found["quantiles"][0],
        np.exp(median + spread**0.5 * stats.norm.ppf([0.05, 0.5, 0.95])),
        rtol=1e-3,
    )
    assert_allclose(
        sweep.chart(found, x="level", y="beta").axes[0].lines[0].get_ydata(), found["beta"]
    )
    assert_allclose(found["mean"], 200 * 1.01, rtol=1e-4)


def test_reliability_says_what_it_cannot_know():
    with pytest.warns(sweep.SweepWarning, match="Fewer than 10"):
        found = sweep.reliability(of_powers(), "R", "1000 N")
    assert found["pf"] == 0 and np.isnan(found["beta"])
    assert float(found["pf_high"]) == pytest.approx(1 - 0.025 ** (1 / 2**14))
    with pytest.raises(sweep.InputError, match="would bias"):
        sweep.reliability(of_powers(u={"dist": "normal", "mean": 2, "std": 1}), "R", 1)


@pytest.mark.parametrize(
    "law, expected",
    [
        ({"dist": "gumbel", "mean": 50, "std": 5}, stats.gumbel_r(47.749734, 3.898484)),
        (
            {"dist": "normal", "mean": 50, "cov": 0.2, "low": 40},
            stats.truncnorm(-1, np.inf, 50, 10),
        ),
    ],
)
def test_samples_follow_their_distribution(law, expected):
    assert stats.kstest(sweep.dataset(of_powers(u=law))["u"], expected.cdf).statistic < 2e-4


def test_the_commands(tmp_path):
    config = saved(
        of_powers(u={"expr": "k * w"}, k=[1, 2], w={"dist": "uniform", "low": 4, "high": 9})
        | {"model": "powers"},
        tmp_path,
    )
    assert "ST_conf" in command("sensitivity", config, "--out", tmp_path).stdout
    assert {"sobol.csv", "sobol_R.png", "sobol_S_tornado.png", "sobol_R_along_k.png"} <= {
        path.name for path in tmp_path.iterdir()
    }
    assert '"beta": ' in command("reliability", config, "--demand", "40", "--json").stdout
