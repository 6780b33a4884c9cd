import numpy as np
import pytest
from numpy.testing import assert_allclose

import sweep
from sweep.results import flags
from tests.helpers import command, saved

SECTION = dict(b=300, d=500, fc=30, fy=420)


def solved(model, **inputs):
    return sweep.dataset({"model": model, "inputs": inputs}).compute()


def test_the_steel_for_a_moment_has_its_closed_form():
    Mu = np.array([5, 100, 250, 500, 5000])
    found = solved(
        "aci318_flexure", **SECTION, Mu=Mu, As=dict(solve="M", target="Mu", low=100, high=8000)
    )
    assert found["Mu"].attrs["units"] == "kN·m"
    force = 0.85 * 30 * 300 * (500 - np.sqrt(500**2 - 2e6 * Mu[1:4] / (0.85 * 30 * 300)))
    assert_allclose(found["As"], [100, *(force / 420), np.nan], rtol=1e-9)
    assert found["status"].values.tolist() == [0, 0, 0, 0, 3] and (found["M"][:4] >= Mu[:4]).all()


def least_by_scan(values, response, targets):
    first = np.searchsorted(np.maximum.accumulate(np.nan_to_num(response, nan=-np.inf)), targets)
    return np.append(values, np.nan)[first]


def test_the_least_steel_where_the_design_moment_dips(rng):
    As = np.linspace(100, 12_000, 200_001)
    for _ in range(30):
        beam = dict(
            b=300, d=rng.uniform(300, 700), fc=rng.uniform(20, 60), fy=rng.uniform(400, 690)
        )
        beam |= dict(As_prime=rng.uniform(0, 2500), d_prime=rng.uniform(35, 80))
        phi_M = sweep.evaluate("aci318_flexure", **beam, As=As)["phi_M"].values
        peaks = phi_M[1:-1][(phi_M[1:-1] > phi_M[:-2]) & (phi_M[1:-1] > phi_M[2:])]
        targets = np.unique(
            [*np.linspace(5, 1.05 * phi_M.max(), 200), *(peaks * (1 - 1e-7)), *(peaks * 1.0001)]
        )
        found = solved(
            "aci318_flexure",
            **beam,
            Mu=targets,
            As=dict(solve="phi_M", target="Mu", low=100, high=12_000),
        )
        assert_allclose(found["As"], least_by_scan(As, phi_M, targets), atol=As[1] - As[0])


def test_the_depth_for_a_shear_where_part_of_the_bounds_is_invalid():
    beam, d = dict(b=300, h=700, As=1500, fc=30), np.linspace(100, 2000, 190_001)
    targets = np.linspace(20, 130, 200)
    found = solved(
        "ec2_shear", **beam, VEd=targets, d=dict(solve="V", target="VEd", low=100, high="2 m")
    )
    expected = least_by_scan(d, sweep.evaluate("ec2_shear", **beam, d=d)["V"].values, targets)
    assert_allclose(found["d"], expected, atol=0.01)
    assert np.isnan(expected).any() and ((found["status"] == 3) == np.isnan(expected)).all()


def test_a_step_is_met_at_its_edge():
    step = sweep.model(inputs={"x": "1"}, outputs={"y": "1"})(lambda x: x + 10 * (x >= 3))
    assert_allclose(
        solved(step, t=[2, 5, 13, 14], x=dict(solve="y", target="t", low=0, high=9))["x"],
        [2, 3, 3, 4],
        rtol=1e-9,
    )


def test_a_derived_output_held_below_a_limit_through_an_own_variable():
    inputs = {**SECTION, "As": {"expr": "rho * b * d"}}
    inputs["rho"] = dict(solve="slack", target=0, low=0.001, high=0.03, meet="at_most")
    config = {"model": "aci318_flexure", "inputs": inputs, "derived": {"slack": "100 - c"}}
    expected = 0.85 * 30 * (0.85 - 0.05 * 2 / 7) * 100 / (420 * 500)
    assert float(sweep.dataset(config)["rho"]) == pytest.approx(expected, rel=1e-9)


WEB = dict(b=300, d=500, As=1800, fc=30, fyw=420, Asw=157)


def governing(found):
    words = flags.descriptions(found["governed_by"].attrs)
    return [words[code].partition(" (")[0] for code in found["governed_by"].values.ravel()]


def test_the_greatest_permitted_spacing_has_its_closed_form():
    search = dict(solve="V_design", target="Vu", low=50, high=600, find="greatest", permitted=True)
    found = solved(["aci318_shear", "ec2_shear"], **WEB, Vu=[100, 280, 900], s=search)
    by_aci = 157 * 420 * 500 / (280e3 / 0.75 - 0.17 * 30**0.5 * 150e3)
    by_ec2 = 157 * 420 / 1.15 * 450 * 2.5 / 280e3
    assert_allclose(found["s"], [[250, by_aci, np.nan], [375, by_ec2, np.nan]], rtol=1e-9)
    assert found["s"].values[:, 0].tolist() == [250, 375]
    assert governing(found) == ["stirrup spacing", "target", "no result"] * 2
    assert found["code_limit"].values.tolist() == [[0, 0, 255]] * 2


@pytest.mark.exhaustive
def test_the_greatest_permitted_spacing_against_a_scan(rng):
    s, targets = np.linspace(3000, 30, 99_001), np.linspace(20, 900, 120)
    search = dict(solve="phi_V", target="VEd", low=30, high=3000, find="greatest", permitted=True)
    for _ in range(25):
        web = WEB | dict(d=rng.uniform(250, 1400), Asw=rng.uniform(40, 700), fc=rng.uniform(20, 80))
        scan = sweep.evaluate("aci318_shear", **web, s=s)
        response = scan["phi_V"].where(scan["code_limit"] == 0).values
        found = solved("aci318_shear", **web, VEd=targets, s=search)
        assert_allclose(found["s"], least_by_scan(s, response, targets), atol=0.0301)


def test_minimum_steel_governs_within_bounds_far_wider_than_what_is_permitted():
    search = dict(solve="phi_M", target="Mu", low=0, high=2e5, permitted=True)
    found = solved("aci318_flexure", **SECTION, Mu=[10, 200, 460], As=search)
    force = 0.85 * 30 * 300 * (500 - np.sqrt(500**2 - 2e6 * 200 / 0.9 / (0.85 * 30 * 300)))
    assert_allclose(found["As"], [500, force / 420, np.nan], rtol=1e-9)
    assert governing(found) == ["minimum steel", "target", "no result"]


@pytest.mark.parametrize("find", ["least", "greatest"])
def test_a_target_at_the_very_end_of_the_curve(find):
    beam = dict(b=300, h=500, d=450, fc=30, fy=500, N=[0, 500, 1000])
    beam["As"] = np.linspace(0.004, 0.03, 27) * 135e3
    search = dict(solve="eps_top", target=0.0035, low=1e-7, high=3e-4, find=find)
    found = solved("moment_curvature", **beam, curvature=search)
    assert (found["status"] == 0).all() and set(governing(found)) == {"target"}
    ultimate = solved("ec2_flexure", **beam, gamma_c=1, gamma_s=1)
    assert_allclose(found["curvature"], 0.0035 / ultimate["c"], rtol=1e-8)
    assert_allclose(found["M"], ultimate["M"], rtol=1e-8)
    beyond = solved("moment_curvature", **beam, curvature=search | {"target": 0.0035001})
    assert (beyond["status"] == 3).all()


def test_a_response_that_is_best_where_the_model_begins():
    model = sweep.model(inputs={"x": sweep.Input(at_least=3.3)}, outputs={"y": "1"})(lambda x: -x)
    found = solved(model, t=[-3.31, -3.29], x=dict(solve="y", target="t", low=0, high=100))
    assert_allclose(found["x"], [3.3, np.nan], rtol=1e-9)
    assert governing(found)[0] == "end of the model"


@pytest.mark.parametrize("output", ["M", "twice"])
def test_no_design_has_a_least_moment_above_its_target(output):
    inputs = dict(b=300, h=500, d=450, As_prime=400, d_prime=50, fc=30, fy=500, N=-800)
    inputs |= dict(Mu=[50, 120], As=dict(solve=output, target="Mu", low=100, high=5000))
    config = {"model": "ec2_flexure", "inputs": inputs, "derived": {"twice": "2 * M / 2"}}
    found = sweep.dataset(config).compute()
    assert found["status"].values[0] == 3 and found["M"].values[1] == pytest.approx(120)
    assert found["M_min"].values[1] < 120


def test_a_search_that_runs_the_wrong_way_is_called_out(tmp_path):
    inputs = WEB | dict(VEd=[100, 800], s=dict(solve="V", target="VEd", low=50, high=600))
    config = {"model": "ec2_shear", "outputs": ["V"], "inputs": inputs}
    result = command("run", saved(config, tmp_path), "--out", tmp_path / "out")
    assert "low bound" in result.stdout and 'find = "greatest"' in result.stderr
    inputs["s"]["meet"] = "at_most"
    with pytest.warns(sweep.SweepWarning, match="at_most.*so they fail"):
        sweep.dataset(config)


def test_a_chain_of_names_that_are_each_used_twice_is_shared():
    """Written out, the last would hold 2**60 terms."""
    chain = {"y0": "M"} | {f"y{i + 1}": f"y{i} / 2 + y{i} / 2" for i in range(60)}
    inputs = dict(b=300, d=500, fc=30, fy=420, As=dict(solve="y60", target=200, low=100, high=5000))
    found = sweep.dataset({"model": "aci318_flexure", "inputs": inputs, "derived": chain})
    force = 420 * found["As"].values
    assert force * (500 - force / (1.7 * 30 * 300)) == pytest.approx(200e6, rel=1e-8)
