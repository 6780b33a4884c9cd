import json
import tomllib

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from sweep.api.run import prepare
from sweep.config.resolving import resolve
from sweep.config.writing import as_toml
from tests.helpers import ROOT, command, point, saved, study

SOLVE = dict(solve="M", target=200, low=100, high=5000)


@pytest.mark.parametrize(
    "axis, expected",
    [
        ({"start": 0.1, "stop": 0.5, "step": 0.1}, [0.1, 0.2, 0.3, 0.4, 0.5]),
        ({"start": 100, "stop": 350, "step": 100}, [100, 200, 300]),
        ({"start": 300, "stop": 100, "num": 3}, [300, 200, 100]),
        ({"start": 1, "stop": 2, "num": 8}, np.linspace(1, 2, 8)),
        ({"start": 1, "stop": 1000, "num": 4, "scale": "log"}, [1, 10, 100, 1000]),
        ({"start": 10, "stop": 20, "num": 3, "unit": "in"}, [254, 381, 508]),
        ({"values": [0.2, "30 cm"], "unit": "m"}, [200, 300]),
    ],
)
def test_axes_hold_the_values_that_a_user_would_type(axis, expected):
    assert_array_equal(sweep.dataset(study(inputs={"d": axis, "As": 10}))["d"], expected)


def test_models_options_expressions_and_derived_outputs_together():
    inputs = {"As": {"expr": "rho * b * d"}, "rho": [0.01, 0.02], "deduct_displaced": [False, True]}
    inputs |= {"As_prime": {"expr": "As / 2"}, "d_prime": "2 in"}
    models = [
        "aci318_flexure",
        {"name": "shallow_beam_flexure", "modulus": "aci363", "label": "shallow"},
    ]
    derived = {"R": {"expr": "M * 1e6 / (b * d**2)", "unit": "MPa"}, "twice": "2 * R * fy / Es"}
    found = sweep.dataset(study(model=models, outputs=["M", "As"], inputs=inputs, derived=derived))
    assert found["M"].dims == ("model", "fc", "d", "rho", "deduct_displaced")
    at = found.sel(fc=30, d=500, rho=0.02, deduct_displaced=True).compute()
    beam = dict(b=300, d=500, fc=30, fy=500, As=3000, As_prime=1500, d_prime=50.8)
    M = [
        point("aci318_flexure", **beam, deduct_displaced=True)["M"],
        point("shallow_beam_flexure", **beam, modulus="aci363")["M"],
    ]
    assert_allclose(
        [at["M"], at["As"], at["R"], at["twice"]],
        np.outer([1, 0, 1 / 75, 1 / 15e3], M) + np.array([[0], [3000], [0], [0]]),
    )
    assert found["R"].attrs["units"] == "MPa" and found["rho"].attrs["units"] == "1"
    assert json.loads(found.attrs["config"])["inputs"]["d_prime"] == "2 in"


def test_statuses_inside_a_grid():
    found = sweep.dataset(study()).compute()
    expected = xr.where(found["d"] > 700, 2, xr.where(found["fc"] < 17, 1, 0))
    assert (found["status"] == expected).all() and (found["M"].isnull() == (expected == 2)).all()


@pytest.mark.parametrize(
    "config, message",
    [
        (study(model="aci318_flexur"), "Did you mean 'aci318_flexure'"),
        (study(output=["M"]), "Did you mean 'outputs'"),
        (study(outputs=["phiM"]), "Did you mean 'phi_M'"),
        (study(inputs={"As_prim": 5}), "Did you mean 'As_prime'"),
        (study(inputs={"outputs": ["M"]}), r"above \[inputs\]"),
        (study(inputs={"d": {"start": 1, "stop": 2, "nun": 3}}), "inputs.d: .*Did you mean 'num'"),
        (study(inputs={"fy": None}), "needs fy"),
        (study(inputs={"As_prime": [0, 400]}), "d_prime is missing"),
        (study(inputs={"fy": "60 in"}), "inputs.fy: .*wrong kind of unit"),
        (study(inputs={"fc": []}), "empty"),
        (study(inputs={"fc": {"start": 50, "stop": 20, "step": 5}}), "empty"),
        (study(inputs={"fc": [30, 40, "30 MPa"]}), "30 is repeated"),
        (study(inputs={"fc": {"start": 30, "stop": 30, "num": 3}}), "repeats"),
        (study(inputs={"deduct_displaced": [True, True]}), "repeated"),
        (study(inputs={"d": ["12 in", 18]}), "18 has no unit"),
        (study(inputs={"As": {"expr": "2 * b"}, "b": {"expr": "As"}}), "circular"),
        (study(inputs={"As": {"expr": "0.01 * b * dd"}}), "Did you mean 'd'"),
        (study(inputs={"As": {"expr": "bf * 2"}}), "bf, which is not given"),
        (study(inputs={"As": {"expr": "b", "unit": "in2"}}), "converts no units"),
        (study(inputs={"As": "rho * b"}), "expr"),
        (study(inputs={"As": {"expr": "1000 * sin(t)"}, "t": "30 deg"}), "use sind"),
        (study(inputs={"b": -300}), "b = -300: impossible at every point"),
        (study(inputs={"b": float("nan")}), "not a finite number"),
        (study(inputs={"h": 250}), "h = 250: impossible at every point"),
        (study(inputs={"As": SOLVE | {"low": 9000}}), "reversed"),
        (study(inputs={"As": SOLVE | {"solve": "Mn"}}), "Did you mean 'M'"),
        (study(inputs={"As": SOLVE | {"target": "Vu"}, "Vu": ["9 kip"]}), "the target is in kN,"),
        (study(inputs={"As": SOLVE, "b": SOLVE}), "only one input"),
        (study(inputs={"fc": {"dist": "uniform", "low": 40, "high": 25}}), "reversed"),
        (study(inputs={"fc": {"dist": "normal", "mean": 30, "cov": 15}}), "fraction"),
        (
            study(inputs={"fc": {"dist": "lognorm", "mean": 30, "cov": 0.1}}),
            "Did you mean 'lognormal'",
        ),
        (study(derived={"M": "2 * c"}), "is an output"),
        (study(derived={"../x": "2 * c"}), "only letters"),
        (study(model=["aci318_flexure", "ec2_flexure"]), "ec2_flexure has no output case"),
        (study(model=["ec2_flexure", "ec2_flexure"]), "repeated"),
        (study(model="absent.py:mine"), "cannot read"),
        (
            study(inputs={"d": {"start": 1, "stop": 2, "num": 10**12}}),
            "too many values on the axis",
        ),
        (
            study(inputs={"d": {"start": 1, "stop": 2, "step": 1e-300}}),
            "too many values on the axis",
        ),
        (
            study(inputs={k: {"start": 20, "stop": 90, "num": 10**5} for k in ("d", "fc", "As")}),
            "too many points",
        ),
        (
            study(
                inputs={f"x{i}": [1] for i in range(30)},
                derived={"y": "+".join(f"x{i}" for i in range(30))},
            ),
            "too many axes",
        ),
        (study(chart=[{"x": "As", "y": "M", "hue": "fc"}]), r"d: 300, 400, 500, 600, 700, 800 mm"),
        (study(chart=[{"kind": "contours"}]), "Did you mean 'contour'"),
        (
            study(chart=[{"x": "As", "y": "M", "select": {"fc": 30, "d": 500}, "name": "../x"}]),
            "plain file name",
        ),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_a_mistake_is_refused_before_any_work(config, message, tmp_path):
    result = command("run", saved(config, tmp_path), "--out", tmp_path / "out")
    assert (
        result.exit_code == 2 and "study.toml" in result.stderr and not (tmp_path / "out").exists()
    )
    with pytest.raises(sweep.InputError, match=message):
        sweep.run(config, tmp_path / "out")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.filterwarnings("ignore:The file is not UTF-8")
def test_a_config_from_notepad_reads_like_a_clean_one(tmp_path, encoding):
    config = study(title="Träger in mm²")
    (tmp_path / "study.toml").write_bytes(as_toml(config).replace("\n", "\r\n").encode(encoding))
    found = sweep.dataset(tmp_path / "study.toml")
    assert found.equals(sweep.dataset(config)) and found.attrs["title"] == config["title"]


@pytest.mark.parametrize(
    "line, hint",
    [
        ("fy = 60 ksi", "in quotes"),
        ("fc = 27,5", "decimal point"),
        ("law = “ec2”", "straight"),
        ("x = 1\nx = 2", "only once"),
        ("#" * 3_000_000, "too many bytes"),
        ("x = " + "[" * 5000, "nested"),
    ],
    ids=lambda text: text[:12],
)
def test_broken_toml_gets_a_hint(tmp_path, line, hint):
    (tmp_path / "study.toml").write_text(
        f'model = "stress_block"\n[inputs]\n{line}\n', encoding="utf-8"
    )
    with pytest.raises(sweep.InputError, match=hint):
        sweep.dataset(tmp_path / "study.toml")


@pytest.mark.parametrize(
    "path", sorted((ROOT / "configs").glob("*.toml")), ids=lambda path: path.stem
)
def test_a_written_config_reads_back_in_the_same_order(path, tmp_path):
    config = tomllib.loads(path.read_text("utf-8"))
    again = tomllib.loads(as_toml(config))
    assert again == config and list(again["inputs"]) == list(config["inputs"])
    if not resolve(again, path.parent).calibration:
        prepare(path, tmp_path)  # checks its charts and exports too
