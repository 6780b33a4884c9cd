"""`sweep upgrade` rewrites a config, keeps its comments, and changes no result."""

import tomllib

import pytest
from numpy.testing import assert_allclose

import sweep
from sweep.config.examples import examples
from sweep.config.resolving import read_study
from sweep.upgrading import editing
from tests.helpers import BEAM, command, saved

OLD = """\
# A beam under its own weight.
model = "aci318_flexure"  # the code

[inputs]
b = 300
fc = 30
fy = 420
h = { values = [20, 24], unit = "in" }
L = { values = [4, 6], unit = "m" }
d = { expr = "h - 60" }  # to the bars
w = { expr = "15 + 25e-6 * b * h" }
As = { solve = "phi_M", target = "w * L**2 / 8e6", low = "0.001 * b * d", high = 5000 }

[derived]
# Per metre.
kg = { expr = "7.85e-3 * As", unit = "kg/m" }
T = "As * fy"

[[chart]]
x = "L"
y = "As"
select = { h = 508 }
xlim = [3000, 7000]
"""


def upgraded(config, folder):
    path = saved(config, folder) if isinstance(config, dict) else config
    before = sweep.dataset(path).compute()
    done = command("upgrade", path)
    assert done.exit_code == 0, done.stderr
    return before, tomllib.loads(path.read_text("utf-8")), done


def test_it_keeps_the_comments_the_results_and_the_old_file(tmp_path):
    (path := tmp_path / "beam.toml").write_bytes(
        old := OLD.replace("\n", "\r\n").encode("utf-8-sig")
    )
    before, config, done = upgraded(path, tmp_path)
    text = path.read_bytes().decode()
    assert all(
        f"# {words}\r\n" in text
        for words in ("A beam under its own weight.", "the code", "to the bars", "Per metre.")
    )
    assert config["inputs"]["w"]["expr"] == "'15 kN/m' + '25 kN/m³' * b * h"
    assert config["inputs"]["As"]["target"] == "w * L**2 / 8"
    assert config["derived"]["T"] == {"expr": "As * fy", "unit": "N"}
    assert (config["chart"][0]["select"], config["chart"][0]["units"]) == ({"h": 20}, {"L": "mm"})
    assert "every result and flag at 4 points" in done.stdout and not read_study(path).warnings
    for name, variable in sweep.dataset(path).items():
        assert_allclose(variable, before[name], rtol=1e-9)
    assert (tmp_path / "beam.v1.toml").read_bytes() == old
    assert "already" in command("upgrade", path).stdout and path.read_bytes().decode() == text


@pytest.mark.parametrize(
    "old, new",
    [
        ("1000 * M / (As * fy * d) * 1e3", "M / (As * fy * d)"),
        ("(d - floor(d / 40) * 40) / d", "(d - floor(d / '40 mm') * '40 mm') / d"),
        ("sqrt(200 / d)", "sqrt('200 mm' / d)"),
        ("where(M > 250 and d < 500, 1, 2)", "where(M > '250 kN·m' and d < '500 mm', 1, 2)"),
        ("4700 * sqrt(fc) / Es", "'4700 MPa' * sqrt(fc / 'MPa') / Es"),
        ("M * 10**6 / (fc * b * d**2)", "M / (fc * b * d**2)"),
        ("c / d / 1000", None),
    ],
)
def test_expressions(old, new, tmp_path):
    before, config, _ = upgraded(
        dict(model="aci318_flexure", inputs=BEAM, derived={"y": old}), tmp_path
    )
    assert config["derived"]["y"] == new or new is None
    assert_allclose(sweep.dataset(config)["y"], before["y"], rtol=1e-12)
    assert not read_study(config).warnings


def test_names_that_are_now_a_models(tmp_path):
    inputs = BEAM | {"dt": [10, 20], "d": {"expr": "500 - dt"}, "Mu": [-150, 400]}
    config = dict(
        model="aci318_flexure",
        inputs=inputs,
        derived={"signed": "Mu / 2", "As_min": "model_As_min * 2"},
    )
    before, config, _ = upgraded(config | {"chart": [dict(x="dt", y="As_min", hue="Mu")]}, tmp_path)
    after = sweep.dataset(config)
    assert after["M"].dims == ("own_dt", "Mu") and config["chart"][0]["x"] == "own_dt"
    assert after["signed"].values[0].tolist() == [-75, 200]
    assert_allclose(
        [after["code_limit"], after["own_As_min"]], [before["code_limit"], before["As_min"]]
    )
    assert before["code_limit"].values[0, 1] != 0


def test_a_missing_factor_is_kept_and_told(tmp_path):
    derived = {"MEd": {"expr": "w * L**2 / 8", "unit": "kN*m"}}
    config = dict(model="aci318_flexure", inputs=BEAM | dict(w="20 kN/m", L="5 m"), derived=derived)
    _, config, done = upgraded(config, tmp_path)
    assert "probably wrong" in done.stdout
    with pytest.warns(sweep.SweepWarning, match="looks like a conversion"):
        assert sweep.dataset(config)["MEd"] == pytest.approx(62.5e6)


def test_nothing_is_written_if_a_result_would_change(tmp_path, monkeypatch):
    config = dict(model="aci318_flexure", inputs=BEAM, derived={"y": "M * 1e6 / (fc * b * d**2)"})
    content = (path := saved(config, tmp_path)).read_bytes()
    monkeypatch.setattr(editing.Editor, "rewrite_expressions", lambda editor: None)
    done = command("upgrade", path)
    assert done.exit_code == 2 and "y would change" in done.stderr
    assert [*tmp_path.iterdir()] == [path] and path.read_bytes() == content


def test_every_example_is_of_version_2():
    for path in examples().values():
        text = path.read_text("utf-8")
        assert tomllib.loads(text)["version"] == 2 and "1e6" not in text and "/ 1000" not in text


def test_a_derived_load_is_still_checked(tmp_path):
    inputs = BEAM | dict(w=["20 kN/m", "200 kN/m"], L="5 m")
    derived = {"Mu": {"expr": "w * L**2 / 8e6", "unit": "kN*m"}}
    _, config, _ = upgraded(dict(model="aci318_flexure", inputs=inputs, derived=derived), tmp_path)
    after = sweep.dataset(config)
    assert after["own_Mu"].values.tolist() == [62.5, 625]
    assert (after["code_limit"].values != 0).tolist() == [False, True]
