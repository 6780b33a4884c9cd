"""SciPy's distributions as the inputs of a study."""

import json

import numpy as np
import pytest
from scipy import stats

import sweep
from sweep.config.resolving import read_study
from sweep.execution.recorded_points import study_of
from sweep.study.plan import Plan

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
NORMAL = stats.Normal(mu=470, sigma=20)
HISTOGRAM = stats.rv_histogram(([1, 3], [400, 450, 500]), density=False)


def beam(fy, sampling=None, **inputs):
    inputs = dict(b=300, d=500, As=1500, fc=30, fy=fy) | inputs
    return {"model": "aci318_flexure", "inputs": inputs, "sampling": {"n": 1024} | (sampling or {})}


def moment(fy):
    return 1500 * fy * (500 - 1500 * fy / (1.7 * 30 * 300)) / 1e6


@pytest.mark.parametrize(
    "law", [stats.skewnorm(4, 450, 30), HISTOGRAM, NORMAL, stats.truncate(NORMAL, 420, 500)]
)
def test_samples_and_reliability_follow_the_distribution(law):
    samples = sweep.dataset(beam(law))["fy"].values
    assert stats.kstest(samples, law.cdf).statistic <= 1 / 1024
    found = sweep.reliability(beam(law), "M", moment(440), method="form")
    assert found["beta"].item() == pytest.approx(-stats.norm.ppf(law.cdf(440)), abs=1e-3)


def test_a_unit_scales_it():
    samples = sweep.dataset(beam({"dist": stats.norm(60, 2), "unit": "ksi"}))["fy"]
    assert samples.mean().values == pytest.approx(60 * 6.894757, rel=1e-4)


def test_sensitivity_of_a_sum():
    inputs = {"x": stats.laplace(0, 1), "y": stats.uniform(0, 6)}  # variances of 2 and 3
    config = beam(420, {"n": 4096}, **inputs) | {"derived": {"total": "x + y"}}
    found = sweep.sensitivity(config | {"outputs": ["total"]})
    np.testing.assert_allclose(found["ST"].values.ravel(), [0.4, 0.6], atol=0.02)


def test_correlation_is_met_or_refused():
    sampling = {"n": 8192, "correlation": [["fy", "fc", 0.6]]}
    found = sweep.dataset(beam(stats.gumbel_l(480, 15), sampling, fc=stats.gamma(4, 20, 3)))
    assert np.corrcoef(found["fy"], found["fc"])[0, 1] == pytest.approx(0.6, abs=0.005)
    with pytest.raises(sweep.InputError, match="fy has no finite variance"):
        sweep.dataset(beam(stats.cauchy(480, 1), sampling, fc=stats.norm(30, 3)))


def test_the_fingerprint_tells_distributions_apart():
    other = stats.rv_histogram(([1, 4], [400, 450, 500]), density=False)
    laws = [stats.norm(470, 20), stats.norm(loc=470, scale=20), stats.norm(470, 21)]
    marks = [Plan.of(read_study(beam(law))).fingerprint for law in [*laws, HISTOGRAM, other]]
    assert marks[0] == marks[1] and len(set(marks)) == 4


def test_a_run_on_processes_records_it_in_words(tmp_path):
    config = beam(stats.skewnorm(4, 450, 30))
    sweep.run(config, tmp_path / "out", scheduler="processes", workers=1)
    found = sweep.open_results(tmp_path / "out")
    np.testing.assert_allclose(found["M"], moment(sweep.dataset(config)["fy"]), rtol=1e-12)
    recorded = json.loads(found.attrs["config"])
    assert recorded["inputs"]["fy"] == {"dist": "SciPy's skewnorm(a=4, loc=450, scale=30)"}
    assert study_of(recorded) is None


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (stats.poisson(400), "continuous"),
        (stats.norm, "its parameters"),
        (stats.norm(400, -1), "impossible"),
        (stats.norm([400, 500], 1), "one number"),
        (stats.multivariate_normal([1, 2]), "one variable"),
    ],
)
def test_what_is_refused(law, words):
    with pytest.raises(sweep.InputError, match=f"inputs.fy: .*{words}"):
        sweep.dataset(beam(law))
