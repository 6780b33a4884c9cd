"""Bounds against exact indices over many seeds, Morris's ranking, and convergence."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.integrate import quad

import sweep
from tests.helpers import BEAM, command, saved

UNIT = {"dist": "uniform", "low": 0, "high": 1}
ANGLE = {"dist": "uniform", "low": -math.pi, "high": math.pi}
NORMAL = {"dist": "normal", "mean": 0, "std": 1}
G = np.array([0, 1, 4.5, 9, 99])


def of_formula(formula, law, count):
    inputs = BEAM | {f"x{i}": law for i in range(count)}
    return {"model": "aci318_flexure", "outputs": "y", "inputs": inputs, "derived": {"y": formula}}


def ishigami():
    V1, V2, V13 = (
        0.5 * (1 + 0.1 * math.pi**4 / 5) ** 2,
        49 / 8,
        math.pi**8 * (1 / 18 - 1 / 50) / 100,
    )
    config = of_formula("sin(x0) + 7 * sin(x1)**2 + 0.1 * x2**4 * sin(x0)", ANGLE, 3)
    return config, np.array([[V1, V2, 0], [V1 + V13, V2, V13]]) / (V1 + V2 + V13)


def sobol_g():
    parts = 1 / 3 / (1 + G) ** 2
    factors = (f"(abs(4 * x{i} - 2) + {a}) / {1 + a}" for i, a in enumerate(G))
    totals = parts * np.prod(1 + parts) / (1 + parts)
    return of_formula(" * ".join(factors), UNIT, 5), np.array([parts, totals]) / (
        np.prod(1 + parts) - 1
    )


def indicator(level):
    def first_order(own, other):
        def square(x):
            return stats.norm.pdf(x) * stats.norm.sf((level - own * x) / other) ** 2

        return (quad(square, -9, 9)[0] - p * p) / (p * (1 - p))

    p = stats.norm.sf(level)
    S1 = np.array([first_order(0.8, 0.6), first_order(0.6, 0.8)])
    config = of_formula(f"where(0.8 * x0 + 0.6 * x1 > {level}, 1, 0)", NORMAL, 2)
    return config, np.array([S1, 1 - S1[::-1]])


def indices(config, n, seed=0, **options):
    found = sweep.sensitivity(config | {"sampling": {"n": n, "seed": seed}}, workers=1, **options)
    return found.sel(output="y")


@pytest.mark.filterwarnings("ignore:Too few samples")
@pytest.mark.parametrize("seeds", [25, pytest.param(300, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize(
    "problem, n",
    [(ishigami(), 512), (sobol_g(), 512), (indicator(2.3), 4096)],
    ids=["ishigami", "g", "rare"],
)
def test_bounds_cover_the_truth_and_match_the_scatter(problem, n, seeds):
    config, exact = problem
    runs = [indices(config, n, seed) for seed in range(seeds)]
    found, conf = (
        np.array([[run[f"S1{x}"], run[f"ST{x}"]] for run in runs]) for x in ("", "_conf")
    )
    assert (abs(found - exact) <= conf).mean() >= 0.9
    assert np.median(conf.mean(0) / found.std(0, ddof=1)) <= 3


def test_an_event_that_few_samples_meet_is_covered_and_said_to_be_so():
    config, exact = indicator(2.8)
    with pytest.warns(sweep.SweepWarning, match="Too few samples differ in y"):
        found = indices(config, 1024)
    assert ((found["S1_low"] < exact[0]) & (exact[0] < found["S1_high"])).all()


@pytest.mark.parametrize("problem", [ishigami(), sobol_g()], ids=["ishigami", "g"])
def test_morris_ranks_as_the_total_index_does(problem):
    config, (_, ST) = problem
    assert (
        np.argsort(indices(config, 1024, method="morris")["mu_star"].values).tolist()
        == np.argsort(ST).tolist()
    )


def test_morris_ranks_as_salib_does():
    sample, analyze = (
        pytest.importorskip(f"SALib.{part}.morris") for part in ("sample", "analyze")
    )
    problem = {"num_vars": 5, "names": list("abcde"), "bounds": [[0, 1]] * 5}
    x = sample.sample(problem, 300, num_levels=4, seed=1)
    y = ((abs(4 * x - 2) + G) / (1 + G)).prod(1)
    peer = analyze.analyze(problem, x, y, num_levels=4, num_resamples=2, seed=1)["mu_star"]
    ours = indices(sobol_g()[0], 512, method="morris")["mu_star"].values
    assert np.argsort(ours).tolist() == np.argsort(peer).tolist()


@pytest.mark.parametrize("period", [1 / 2, 1 / 3, 1 / 4, 2 / 3])
def test_morris_is_blind_to_no_period(period):
    config = of_formula(f"sin({2 * math.pi / period} * x0) + 0.5 * x1", UNIT, 2)
    waving, straight = indices(config, 256, method="morris")["mu_star"].values
    assert waving > 2 * straight and straight == pytest.approx(0.5)


def test_a_solvers_noise_is_no_variance():
    inputs = BEAM | {
        name: {"dist": "lognormal", "mean": BEAM[name], "cov": 0.05} for name in ("fc", "fy")
    }
    inputs["As"] = {"solve": "phi_M", "target": 150, "low": 300, "high": 4000}
    config = {"model": "aci318_flexure", "outputs": "M", "inputs": inputs, "sampling": {"n": 256}}
    with pytest.warns(sweep.SweepWarning, match="No indices for M: the output is constant"):
        found = sweep.sensitivity(config)["ST"]
    assert found.sel(output="M").isnull().all() and found.sel(output="As").notnull().all()


@pytest.mark.filterwarnings("ignore:Too few samples")
@pytest.mark.parametrize(
    "method, index", [("sobol", "ST"), ("morris", "mu_star"), ("shapley", "shapley")]
)
def test_convergence_gives_what_a_smaller_study_would(method, index):
    config, _ = ishigami()
    found = indices(config, 1000, method=method, convergence=True)
    assert found["n_samples"].values.tolist() == [64, 128, 256, 512, 1000]
    for n in (128, 1000):
        alone, there = indices(config, n, method=method), found.sel(n_samples=n)
        assert_allclose(there[f"{index}_by_n"], alone[index], rtol=1e-8)
        assert_allclose(there[f"{index}_by_n_conf"], alone[f"{index}_conf"], rtol=1e-7)


def test_it_samples_until_the_bounds_are_narrow_enough():
    config, exact = ishigami()
    found = indices(config, 256, width=0.02, convergence=True)
    widths = 2 * np.maximum(found["S1_by_n_conf"], found["ST_by_n_conf"]).max("input").values
    assert widths[-1] <= 0.02 < widths[:-1].min()
    assert_allclose([found["S1"], found["ST"]], exact, atol=0.02)
    assert_allclose(found["S1"], indices(config, found["n_samples"].item(-1))["S1"], atol=1e-12)
    with pytest.warns(sweep.SweepWarning, match="still .* after 512 base samples"):
        indices(config, 256, width=0.001, max_samples=512)


def test_the_command_gives_the_convergence_as_a_table(tmp_path):
    config = saved(ishigami()[0] | {"sampling": {"n": 256}}, tmp_path)
    shown = command("sensitivity", config, "--convergence", "--json", "--out", tmp_path / "out")
    assert {record["n_samples"] for record in json.loads(shown.stdout)} == {64, 128, 256}
    assert "ST_by_n_conf" in (tmp_path / "out" / "sobol_convergence.csv").read_text("utf-8")
