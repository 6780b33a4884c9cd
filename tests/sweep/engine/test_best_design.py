import json

import numpy as np
import pytest
import xarray as xr

import sweep
from tests.helpers import command, saved

OVER = ["b", "As", "d"]


def beams(rng=None, **optimise):
    """The cost is in steps, so that many designs tie."""
    order = rng.permutation if rng else list
    inputs = {
        "b": order([250.0, 300, 350]),
        "Mu": [50, 200, 420, 5000],
        "As": order(np.arange(200.0, 5000, 90)),
        "fc": [15, 30],  # 15 is outside the range
        "d": order([-1.0, 400, 450, 500, 600]),
        "fy": 500,
    }
    derived = {"cost": "floor(b * d / 2e4) + floor(As / 400)", "ratio": "floor(Mu / phi_M * 9)"}
    table = {"over": OVER, "require": ["phi_M >= Mu"], **optimise}
    return dict(
        model="aci318_flexure", outputs=["phi_M"], inputs=inputs, derived=derived, optimise=table
    )


def brute_force(config):
    """For each remaining point: its designs that no other beats, the first of equals."""
    form = config["optimise"]
    every = {k: value for k, value in config.items() if k not in ("optimise", "storage")}
    grid = sweep.dataset(every).compute()
    for Mu in grid["Mu"].values:
        for fc in grid["fc"].values:
            table = grid.sel(Mu=Mu, fc=fc).to_dataframe(OVER).reset_index()
            counts = (table["phi_M"] >= Mu) & (table["status"] <= form.get("outside_range", 0))
            table = table[counts & ((table["code_limit"] == 0) | (not form.get("permitted", True)))]
            scores = [table[name] for name in form.get("minimise", [])]
            scores = np.transpose(scores + [-table[name] for name in form.get("maximise", [])])
            distinct, first = np.unique(scores, axis=0, return_index=True)
            best = [(distinct <= design).all(axis=1).sum() == 1 for design in distinct]
            yield dict(Mu=Mu, fc=fc), table.iloc[first[best] if best else []]


@pytest.mark.parametrize(
    "form",
    [
        {"minimise": ["cost"]},
        pytest.param(
            {"maximise": ["ratio"], "permitted": False, "outside_range": True},
            marks=pytest.mark.exhaustive,
        ),
        {"minimise": ["cost"], "maximise": ["phi_M"]},
    ],
)
def test_it_equals_brute_force_at_any_chunk_size(form, rng, tmp_path):
    for points in (7, 100, 2000, None):
        config = beams(rng, **form) | {"storage": {"chunk_points": points}}
        found = (sweep.dataset(config) if points else sweep.run(config, tmp_path)).compute()
        for place, expected in brute_force(config):
            here = found.sel(place)
            for name in (*OVER, "phi_M", "cost"):
                values = np.atleast_1d(here[name])
                np.testing.assert_array_equal(values[: len(expected)], expected[name])
                assert np.isnan(values[len(expected) :]).all()
            assert (np.atleast_1d(here["status"])[len(expected) :] == 3).all()


@pytest.mark.exhaustive
def test_the_specialised_loop_on_processes_and_a_resumed_run(tmp_path):
    config = beams(minimise=["As"])
    config["inputs"]["As"] = {"start": 200, "stop": 5000, "step": 2}
    found = sweep.run(config, tmp_path, scheduler="processes", workers=2).compute()
    for place, expected in brute_force(config):
        assert found.sel(place)[OVER].to_array().dropna("variable").values.tolist() == [
            *expected[OVER].values.ravel()
        ]
    (tmp_path / "results.zarr" / "progress" / "1.json").unlink()
    shown = command(
        "run",
        saved(
            config
            | {"inputs": {k: np.asarray(value).tolist() for k, value in config["inputs"].items()}},
            tmp_path,
        ),
        "--out",
        tmp_path,
    ).stdout
    assert "Computed 1 of" in shown
    assert "what fails most is “phi_M >= Mu”" in shown
    assert "what fails most is “within the model's range”" in shown
    xr.testing.assert_equal(sweep.open_results(tmp_path), found)


@pytest.mark.exhaustive
def test_names_rows_and_a_solved_input_in_a_joined_search(tmp_path):
    sizes = [{"label": "small", "b": 250, "d": 400}, {"label": "large", "b": 300, "d": 600}]
    s = {"solve": "shear_phi_V", "target": 50, "low": 50, "high": 900, "find": "greatest"}
    inputs = {"size": {"rows": sizes}, "As": ["2Ø10", "4Ø20", "3Ø25"], "Mu_": [20, 150, 340, 900]}
    config = {
        "models": {"flexure": "aci318_flexure", "shear": "aci318_shear"},
        "inputs": inputs | dict(fc=30, fy=500, fyw=420, Asw=157, s=s | {"permitted": True}),
        "derived": {"cost": "b * d + 100 * As"},
        "optimize": {"over": ["b", "As"], "require": "flexure_phi_M >= Mu_", "minimize": "cost"},
    }
    found = sweep.run(config, tmp_path).compute()
    assert found["As"].values.tolist() == ["4Ø20", "4Ø20", "3Ø25", ""]
    assert found["size"].values.tolist() == ["small", "small", "large", ""]
    np.testing.assert_array_equal(found["s"], [200, 200, 300, np.nan])
    assert found["As_value"][0] == pytest.approx(400 * np.pi)
    assert "large,300,600,3Ø25" in sweep.export(tmp_path, tmp_path / "a.csv").read_text("utf-8")
    with xr.open_dataset(sweep.export(tmp_path, tmp_path / "a.nc")) as copy:
        assert copy["As"][2] == "3Ø25"
    ticks = sweep.chart(tmp_path, x="Mu_", y="As").axes[0].get_yticklabels()
    assert ticks[2].get_text() == "3Ø25"


def test_a_limit_that_bars_every_design_is_named(tmp_path):
    config = beams(minimise=["cost"])
    config["inputs"] |= {"As": [200, 210], "d": [600], "fc": 30, "Mu": 10}
    (cause,) = json.loads(sweep.run(config, tmp_path).attrs["counts"])
    assert "permitted by the code: minimum steel" in cause


def test_a_front_is_drawn_and_never_cut_short(tmp_path):
    config = beams(minimise=["cost"], maximise=["phi_M"])
    figure = sweep.chart(sweep.dataset(config), "pareto", select={"Mu": 200, "fc": 30})
    expected = next(expected for at, expected in brute_force(config) if at == {"Mu": 200, "fc": 30})
    np.testing.assert_array_equal(figure.axes[0].lines[0].get_ydata(), expected["phi_M"])
    config["optimise"]["front"] = 2
    with pytest.raises(sweep.InputError, match="Give front ="):
        sweep.run(config, tmp_path)


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ({}, "one objective"),
        ({"minimise": "costt"}, "Did you mean 'cost'"),
        ({"minimise": "cost", "over": "fy"}, "axis to search"),
        ({"minimise": "cost", "require": "phi_M - Mu"}, "comparison"),
        ({"minimise": "cost", "require": "bf < Mu"}, "bf, which is not given"),
    ],
)
def test_mistakes(form, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.dataset(beams(**form))


def test_a_case_with_no_strength_is_the_worst():
    """The tension of 4.4 MPa takes 0.67 MPa from a resistance of 0.61 MPa."""
    slab = dict(b=300, d=500, h=600, As=1500, fc=30, member="slab", Vu=50, N=[0, -800, -100])
    search = dict(over=["N"], maximise="utilisation", permitted=False)
    found = sweep.dataset(dict(model="ec2_shear", inputs=slab, optimise=search)).compute()
    assert (found["N"], found["V"], found["utilisation"]) == (-800, 0, np.inf)
