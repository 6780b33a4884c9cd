"""DataFrames as rows, as tables and as results."""

import numpy as np
import pandas as pd
import pytest

import sweep
from tests.helpers import study

FIXED = dict(b=300, fc=30, fy=420)
AREAS, DEPTH = np.array([1000.0, 1500, 2000]), 508
MOMENTS = AREAS * 420 * (DEPTH - AREAS * 420 / (1.7 * 30 * 300)) / 1e6  # Whitney's block
INDEXES = {
    "words": pd.Index(["B3", "B1", "B2"], name="mark"),
    "numbers": pd.Index([30, 10, 20]),
    "plain": pd.RangeIndex(3),
    "repeats": pd.Index(["B1", "B1", "B2"]),
    "levels": pd.MultiIndex.from_tuples([(2, "a"), (1, "b"), (1, "a")], names=["storey", "bay"]),
}


def beams(index):
    return pd.DataFrame({"As [cm²]": AREAS / 100, "d [in]": 20}, index=index)


def of_rows(frame, **keys):
    inputs = FIXED | {"beam": {"rows": frame, **keys}}
    return sweep.dataset({"model": "aci318_flexure", "inputs": inputs})


@pytest.mark.parametrize("index", INDEXES.values(), ids=INDEXES)
def test_each_row_is_evaluated_under_its_own_label(index):
    frame = beams(index)
    found = sweep.evaluate_table("aci318_flexure", frame, **FIXED)
    pd.testing.assert_frame_equal(found.iloc[:, :2], beams(index))
    pd.testing.assert_frame_equal(frame, beams(index))
    np.testing.assert_allclose(found["M [kN·m]"], MOMENTS, rtol=1e-12)
    assert found["status"].tolist() == ["ok"] * 3


def test_a_blank_row_keeps_its_place():
    frame = beams([0, 2, 3]).reindex(range(4))
    found = sweep.evaluate_table("aci318_flexure", frame, **FIXED)
    np.testing.assert_allclose(found["M [kN·m]"], np.insert(MOMENTS, 1, np.nan), rtol=1e-12)
    assert found["status"][1] == "not_computed"


def test_a_named_index_is_a_column_too():
    frame = beams(INDEXES["plain"]).set_index("As [cm²]")
    found = sweep.evaluate_table("aci318_flexure", frame, **FIXED)
    np.testing.assert_allclose(found["M [kN·m]"], MOMENTS, rtol=1e-12)
    np.testing.assert_allclose(of_rows(frame)["M"], MOMENTS, rtol=1e-12)


def loads():
    cases = [("B1", "dead"), ("B2", "dead"), ("B1", "wind"), ("B2", "wind")]
    index = pd.MultiIndex.from_tuples(cases, names=["mark", "combo"])
    return pd.DataFrame({"As": 1000, "d": DEPTH, "Mu [kN*m]": [100, 400, 150, 90]}, index=index)


def test_the_governing_row_of_each_member_keeps_its_label():
    found = sweep.evaluate_table("aci318_flexure", loads(), by="mark", **FIXED)
    assert found.index.tolist() == [("B1", "wind"), ("B2", "dead")]
    np.testing.assert_allclose(found["utilisation"], np.array([150, 400]) / (0.9 * MOMENTS[0]))
    assert found["verdict"].iloc[1].lower() == "fails"


def test_rows_are_grouped_by_a_level_of_the_index():
    inputs = FIXED | {"case": {"rows": loads(), "by": "mark"}}
    config = {"model": "aci318_flexure", "outputs": ["utilisation"], "inputs": inputs}
    inputs["loading"] = inputs.pop("case")
    found = sweep.to_dataframe(sweep.dataset(config | {"envelope": {"over": "loading"}}))
    np.testing.assert_allclose(found["utilisation"], np.array([150, 400]) / (0.9 * MOMENTS[0]))
    assert found["loading"].tolist() == ["wind", "dead"]
    assert found["verdict"][1].lower() == "fails"


@pytest.mark.parametrize(
    ("kind", "coordinates"),
    [
        ("words", {"beam": ["B3", "B1", "B2"]}),
        ("numbers", {"beam": [30, 10, 20]}),
        ("plain", {"beam": [0, 1, 2]}),
        ("repeats", {"beam": [0, 1, 2], "index": ["B1", "B1", "B2"]}),
        ("levels", {"beam": ["2 a", "1 b", "1 a"], "storey": [2, 1, 1], "bay": ["a", "b", "a"]}),
    ],
)
def test_the_index_labels_the_rows(kind, coordinates):
    found = of_rows(beams(INDEXES[kind]))
    np.testing.assert_allclose(found["M"], MOMENTS, rtol=1e-12)
    assert {name: found[name].values.tolist() for name in coordinates} == coordinates


def test_a_run_of_a_frame_stands_alone(tmp_path):
    inputs = FIXED | {"beam": {"rows": beams(INDEXES["levels"])}}
    sweep.run({"model": "aci318_flexure", "inputs": inputs}, tmp_path / "out")
    found = sweep.to_dataframe(tmp_path / "out", units="US")
    assert found["bay"].tolist() == ["a", "b", "a"]
    np.testing.assert_allclose(found["M [kip·ft]"], MOMENTS / 1.3558179483, rtol=1e-9)


def test_validation_keeps_the_index():
    tests = beams(INDEXES["levels"]).assign(tested=MOMENTS * [1.1, 1.2, 1.3])
    found = sweep.validate(
        "aci318_flexure", tests, test="tested", output="M", where="tested > 300", **FIXED
    )
    frame = sweep.to_dataframe(found).set_index(["storey", "bay"])
    assert frame["ratio"].to_dict() == pytest.approx({(1, "b"): 1.2, (1, "a"): 1.3})


def test_tests_on_a_chart_may_be_a_frame():
    inputs = FIXED | {"d": DEPTH, "As": [900, 2100]}
    tests = pd.DataFrame({"As": AREAS, "M": MOMENTS})
    figure = sweep.chart({"model": "aci318_flexure", "inputs": inputs}, x="As", y="M", tests=tests)
    assert list(MOMENTS) in [list(line.get_ydata()) for line in figure.axes[0].lines]


@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
def test_results_have_their_flags_in_words():
    frame = sweep.to_dataframe(sweep.dataset(study()), select={"As": 1000})
    by_point = frame.set_index(["fc [MPa]", "d [mm]"])["status"]
    assert [by_point[30, 500], by_point[15, 500], by_point[30, 800]] == [
        "ok",
        "outside_range",
        "invalid_input",
    ]
