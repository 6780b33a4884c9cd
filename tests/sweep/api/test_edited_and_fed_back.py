"""Results that are edited or given back, and loads that come in unusual forms."""

import warnings

import pandas as pd
import pytest
from scipy import stats

import sweep
from sweep.errors import InputError
from tests.helpers import command

BEAM = dict(b=300, d=500, fc=30, fy=420)
STRENGTH = 0.9 * 1500 * 420 * (500 - 1500 * 420 / (1.7 * 30 * 300)) / 1e6  # Whitney's block
KIP_FT = 1.3558179483314
US = dict(b="12 in", d="20 in", As="2.3 in2", fc="4000 psi", fy="60 ksi", code_units="US")


def told(function, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments, **keywords)
    return result, " ".join(str(w.message) for w in caught if w.category is sweep.SweepWarning)


def checked(table, model="aci318_flexure", **more):
    table = table if isinstance(table, pd.DataFrame) else pd.DataFrame({"As": 1500, **table})
    return told(sweep.evaluate_table, model, table, **(BEAM | more))


def sampled(**inputs):
    config = dict(version=2, model="aci318_flexure", units="US", sampling={"n": 4})
    return told(sweep.dataset, config | {"outputs": ["utilisation"], "inputs": US | inputs})


@pytest.mark.parametrize("kept", [slice(None), ["As", "Mu", "verdict"]])
def test_a_result_that_is_given_back_has_the_new_verdict(kept):
    result = checked({"Mu": [100, 200]})[0].loc[:, kept]
    for load, verdict in [(900, "FAILS"), (100, "PASS"), (900, "FAILS")]:
        result, warned = checked(result.assign(Mu=load))
        assert list(result["verdict"]) == [verdict] * 2 and result.columns.is_unique
        assert list(result["utilisation"]) == pytest.approx([load / STRENGTH] * 2)
        assert "earlier verdict" in warned and "Column" not in warned and "loads" not in warned


def test_a_result_of_another_model_is_set_aside():
    flexure = checked({"Mu": [100], "Vu": 900})[0]
    shear, warned = told(sweep.evaluate_table, "aci318_shear", flexure, b=300, d=500, fc=30)
    assert (shear["earlier verdict"][0], shear["verdict"][0]) == ("PASS", "FAILS")
    assert "'M [" not in warned


def test_a_users_own_columns_keep_their_names(tmp_path):
    result, warned = checked({"Mu": [900], "verdict": "PASS", "status": "ok"})
    assert (result["verdict"][0], result["model_verdict"][0]) == ("PASS", "FAILS")
    assert "'model_verdict'" in warned and "'aci318_flexure status'" in warned
    checked({"Mu": [100]})[0].assign(Mu=900, **BEAM).to_csv(tmp_path / "t.csv", index=False)
    printed = command("eval", "aci318_flexure", "--table", tmp_path / "t.csv")
    assert "'model_verdict'" in printed.stderr and "earlier" not in printed.stdout
    assert "As_prime=As_min" not in printed.stderr


@pytest.mark.parametrize("name", ["Mu [kip*ft]", "Mu_kipft", ("Mu", "kip-ft")])
@pytest.mark.parametrize("dtype", [float, object, "Int64"])
def test_the_unit_in_the_name_of_a_series(name, dtype):
    load, expected = pd.Series([250], name=name, dtype=dtype), 250 * KIP_FT / STRENGTH
    inputs = BEAM | {"As": 1500, "Mu": load}
    point, warned = told(sweep.evaluate, "aci318_flexure", **inputs)
    assert point.utilisation.item() == pytest.approx(expected) and "1.35582" in warned
    assert checked({"As": [1500]}, Mu=load)[0]["utilisation"][0] == pytest.approx(expected)
    config = {"model": "aci318_flexure", "outputs": ["utilisation"], "inputs": inputs}
    assert told(sweep.dataset, config)[0].utilisation.values == pytest.approx([expected])


def test_other_names_of_a_series():
    def usage(name):
        load = pd.Series([250], name=name)
        return sweep.evaluate("aci318_flexure", **BEAM, As=1500, Mu=load).utilisation.item()

    for name in ("Mu (left end)", "Mu [ULS]", "Mu [kN·m]", 3):
        assert usage(name) == pytest.approx(250 / STRENGTH)
    for name in ("Mu [kip]", "Mu [kipp*ft]"):
        with pytest.raises(InputError, match="does not convert"):
            usage(name)


@pytest.mark.parametrize(
    ("load", "is_bare"),
    [
        (stats.norm(220, 10), True),
        (dict(dist="normal", mean=220, std=10), True),
        (dict(dist="uniform", low=200, high=240), True),
        (dict(dist="normal", mean=220, std=10, unit="kip*ft"), False),
        (dict(dist="normal", mean="fy * As * d / 2", cov=0.1), False),
    ],
)
def test_a_bare_random_load_among_us_units(load, is_bare):
    assert ("Mu has no unit" in sampled(Mu=load)[1]) == is_bare


def test_the_words_of_a_distribution():
    fy = dict(dist="lognormal", mean=68, cov=0.05, unit="ksi")
    words = sampled(fy=fy, d=dict(dist="normal", mean="20 in", std=".5 in"))[0].attrs["inputs"]
    assert "mean 68 ksi" in words and "std 0.5 in" in words


@pytest.mark.parametrize("header", ["M* [kN·m]", "M*", "M [kN·m]", "M"])
def test_a_greater_moment_is_named_beside_the_verdict(header):
    result, warned = checked({"Mu": [100], header: 3000})
    assert repr(header) in warned and "M not checked" in result["governs"][0]


def test_a_plain_moment_that_cannot_govern_brings_no_warning():
    assert not checked({"Mu": [100], "M": 80})[1] and not checked({"M": [300]})[1]


def test_an_index_that_gainsays_a_column_is_refused():
    frame = pd.DataFrame({"As": 1500, "Mu": [100, 200]})
    assert list(checked(frame.set_index("Mu", drop=False))[0]["verdict"]) == ["PASS"] * 2
    with pytest.raises(InputError, match="more than one column could be Mu"):
        checked(frame.set_axis(pd.Index([100, 900], name="Mu")))


@pytest.mark.parametrize("cell", [[900, 800], (900, 800), "900/800"])
def test_several_axial_forces_in_a_cell_do_not_pass(cell):
    assert "Pu was not read" in checked({"Mu": [100], "Pu": [cell]})[0]["verdict"][0]


def test_true_and_false_are_no_load_and_no_option():
    assert checked({"Mu": [True, False]})[1] == "Column 'Mu' was not used: it holds no numbers."


@pytest.mark.parametrize("is_lazy", [False, True])
def test_an_edited_utilisation_above_one_fails(is_lazy, tmp_path):
    beams = sweep.evaluate("aci318_flexure", **BEAM, As=1500, Mu=[100, 200])
    beams = beams.chunk() if is_lazy else beams
    beams = beams.assign(utilisation=beams.utilisation * 2)
    assert list(sweep.to_dataframe(beams)["verdict"]) == ["PASS", "FAILS"]
    kept = pd.read_csv(sweep.export(beams, tmp_path / "t.csv", permitted=True))
    assert list(kept["Mu [kN·m]"]) == [100]


def test_reduced_results_and_lost_flags():
    beams = sweep.evaluate("aci318_flexure", **BEAM, As=[300, 1500], Mu=20)
    least = sweep.to_dataframe(beams.min("As")).iloc[0]
    assert least["verdict"].startswith("not known") and least["code_limit"].startswith("not_known")
    for kept in (["phi_M"], ["phi_M", "status"], ["phi_M", "code_limit"]):
        frame, warned = told(sweep.to_dataframe, beams[kept])
        assert "have lost their" in warned and warned in frame.attrs["about"]
