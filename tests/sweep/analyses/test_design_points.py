import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

import sweep
from tests.helpers import command, saved
from tests.references.reliability_problems import PROBLEMS, by_quadrature

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
BETAS = np.array([-1.5, 0.5, 3.8, 6])


@sweep.model(
    inputs={"R": sweep.Input(above=0, valid=(20, None)), "S": "1"}, outputs={"margin": "1"}
)
def r_and_s(R, S):
    return R - S


def lognormals(rho=0.0, **inputs):
    """With the mean loads that give BETAS."""
    r, s = np.log1p([0.15**2, 0.3**2])
    spread = np.sqrt(r + s - 2 * np.log1p(rho * 0.15 * 0.3))
    usual = {
        "load": 100 * np.exp((s - r) / 2 - BETAS * spread),
        "R": {"dist": "lognormal", "mean": 100, "cov": 0.15},
        "S": {"dist": "lognormal", "mean": "load", "cov": 0.3},
    }
    config = {"model": r_and_s, "inputs": usual | inputs, "reliability": {"demand": 0}}
    return config | {"sampling": {"correlation": [["R", "S", rho]]}}


@pytest.mark.parametrize("rho", [0, 0.6])
def test_lognormals_to_an_index_of_six(rho):
    form = sweep.reliability(lognormals(rho), method="form")
    assert_allclose(form["beta"], BETAS, atol=1e-6)
    assert_allclose(
        form["design_point"].sel(input="R"), form["design_point"].sel(input="S"), rtol=1e-6
    )
    r, s = np.log1p([0.15**2, 0.3**2])
    assert_allclose(form["importance"].sel(input="R"), r / (r + s), atol=1e-3)
    assert (form["alpha"].sel(input="R") < 0).all() and not form["status"].any()
    sampled = sweep.reliability(lognormals(rho), method="importance")
    assert ((sampled["beta_low"] < BETAS) & (BETAS < sampled["beta_high"])).all()
    assert (sampled["cov"] <= 0.02).all()
    assert_allclose(sampled["pf"], stats.norm.sf(BETAS), rtol=0.04)


@pytest.mark.parametrize("name", PROBLEMS)
def test_benchmark_problems_are_right_or_flagged(name):
    g, x, y, listed = PROBLEMS[name]
    exact = by_quadrature(name)
    assert listed == pytest.approx(exact, rel=0.05 if name == "RP111" else 0.008)
    model = sweep.model(inputs={"x": "1", "y": "1"}, outputs={"g": "1"}, compiled=False)(g)
    config = {"model": model, "inputs": {"x": x, "y": y}, "reliability": {"demand": 0, "cov": 0.04}}
    sampled, form = (sweep.reliability(config, method=method) for method in ("importance", "form"))
    assert sampled["status"] == 0 and sampled["pf_low"] < exact < sampled["pf_high"]
    assert form["status"] != 0 or form["pf_low"] < exact < form["pf_high"]
    assert form["status"] != 0 or abs(form["beta"] - stats.norm.isf(exact)) < 0.1


def test_every_doubt_has_its_status_and_reason():
    inputs = {"mean": [-5, 12, 100, 1e4], "S": {"dist": "uniform", "low": 5, "high": 90}}
    inputs |= {"R": {"dist": "triangular", "low": "mean / 2", "mode": "mean", "high": "2 * mean"}}
    found = sweep.reliability({"model": r_and_s, "inputs": inputs}, demand=0, method="importance")
    assert found["status"].values.tolist() == [2, 1, 0, 3]
    assert found["beta"].isnull().values.tolist() == [True, False, False, True]
    figure = sweep.chart(found, x="mean", y="beta")
    caption = figure.texts[1].get_text().replace("\n", " ")
    assert all(
        phrase in caption for phrase in ("no failure was found", "R is below 20", "95% bounds")
    )


@pytest.mark.parametrize(("method", "tolerance"), [("form", 1e-6), ("importance", 3e-3)])
def test_calibration_has_its_closed_form(method, tolerance):
    R = {"dist": "lognormal", "mean": "100 * gamma", "cov": 0.15}
    config = lognormals(R=R, gamma={"solve": "beta", "target": 3.8, "low": 0.8, "high": 4})
    found = sweep.reliability(config, method=method)
    exact = np.exp((3.8 - BETAS) * np.sqrt(np.log1p([0.15**2, 0.3**2]).sum()))
    assert_allclose(found["gamma"], [np.nan, *exact[1:3], 0.8], rtol=tolerance)
    assert found["governed_by"].values.tolist() == [255, 0, 0, 251]
    assert "no gamma within its bounds" in found["reason"][0].item()
    with pytest.raises(sweep.InputError, match="only `sweep reliability`"):
        sweep.dataset(config)


@pytest.mark.exhaustive
def test_tasks_and_processes_change_no_bit():
    config = lognormals(load=np.linspace(20, 60, 300))
    alone = sweep.reliability(config, method="importance", workers=1)
    xr.testing.assert_equal(
        sweep.reliability(config, method="importance", scheduler="processes"), alone
    )
    last = sweep.reliability(lognormals(load=60), method="importance")
    assert last["beta"] == alone["beta"][-1]


BEAM = "As * fy * (d - As * fy / (1.7 * fc * 300)) / 1e6 - load"
SHEAR = "0.18 * (1 + sqrt(200 / d)) * (100 * As / (300 * d) * fc)^(1 / 3) * 300 * d / 1000 - load"


@pytest.mark.parametrize(
    ("model", "output", "load", "formula"),
    [("aci318_flexure", "M", 170, BEAM), ("ec2_shear", "V", 70, SHEAR)],
)
def test_our_models_against_openturns(model, output, load, formula):
    ot = pytest.importorskip("openturns")
    moments = {
        "fc": (38, 5),
        "d": (500, 10),
        "As": (1500, 30),
        "load": (load, load / 5),
        "fy": (550, 25),
    }
    kinds = ["lognormal", "normal", "gamma", "gumbel", "weibull"]
    makers = [ot.LogNormalMuSigma, None, ot.GammaMuSigma, ot.GumbelMuSigma, ot.WeibullMinMuSigma]
    laws = [
        make(*pair).getDistribution() if make else ot.Normal(*pair)
        for make, pair in zip(makers, moments.values(), strict=True)
    ]
    joint = ot.JointDistribution(laws)
    margin = ot.CompositeRandomVector(
        ot.SymbolicFunction([*moments], [formula]), ot.RandomVector(joint)
    )
    event, solver = ot.ThresholdEvent(margin, ot.Less(), 0), ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    (peer := ot.FORM(solver, event)).run()
    simulation = ot.PostAnalyticalImportanceSampling(peer.getResult())
    simulation.setMaximumOuterSampling(200), simulation.setBlockSize(500)
    simulation.setMaximumCoefficientOfVariation(0), simulation.run()
    inputs = {
        name: {"dist": kind, "mean": mean, "std": std}
        for kind, (name, (mean, std)) in zip(kinds, moments.items(), strict=True)
        if name != "fy" or output == "M"
    }
    config = {
        "model": model,
        "inputs": inputs | {"b": 300} | ({"gamma_c": 1} if output == "V" else {}),
    }
    form, sampled = (
        sweep.reliability(config, output, "load", method=method)
        for method in ("form", "importance")
    )
    assert form["beta"] == pytest.approx(peer.getResult().getHasoferReliabilityIndex(), abs=1e-4)
    theirs = np.array(peer.getResult().getPhysicalSpaceDesignPoint())[: len(inputs)]
    assert_allclose(form["design_point"], theirs, rtol=1e-3)
    assert sampled["pf_low"] < simulation.getResult().getProbabilityEstimate() < sampled["pf_high"]


def test_the_command_draws_the_configs_charts_and_a_run_leaves_them(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = lognormals(load=[30, 40]) | {"model": "r_and_s"}
    config["chart"] = [
        {"x": "load", "y": "beta", "name": "index"},
        {"kind": "bar", "select": {"load": 30}, "name": "bars"},
    ]
    path = saved(config, tmp_path)
    shown = command("reliability", path, "--method", "form")
    assert "100%" in shown.stderr and "beta_low" in shown.stdout
    assert command("sensitivity", path).exit_code == 0
    folder = tmp_path / "results" / "study"
    names = {
        "index.png",
        "reliability.csv",
        "report.html",
        "bars.png",
        "sobol.csv",
        "sobol_convergence.csv",
        "sobol_report.html",
    }
    assert {path.name for path in folder.iterdir()} == names
    assert "design_point_R" in (folder / "reliability.csv").read_text("utf-8")
    assert "need `sweep reliability`" in command("run", path, "--out", "run").stderr
