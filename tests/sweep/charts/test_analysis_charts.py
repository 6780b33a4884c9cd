"""The charts of sensitivity, reliability and validation take the keys of other charts."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.testing import assert_allclose

import sweep
from sweep.reports.analysis_charts import ranking_charts, reliability_charts
from tests.helpers import command, saved

CODES = ["aci318_flexure", "ec2_flexure"]
STUDY = {
    "model": CODES,
    "outputs": ["M", "eps_s"],
    "inputs": {
        "b": 300,
        "d": 500,
        "As": [1000, 1500, 2000],
        "fc": {"dist": "lognormal", "mean": 35, "cov": 0.05},
        "fy": {"dist": "lognormal", "mean": 480, "cov": 0.03},
    },
    "sampling": {"n": 256},
}
MIDDLE = {"As": 1500}
pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")


@pytest.fixture(scope="module")
def indices():
    return sweep.sensitivity(STUDY, convergence=True)


@pytest.fixture(scope="module")
def validation():
    tests = pd.DataFrame({"As": [1000, 1500, 2000], "T": [215, 305, 410], "lab": list("AAB")})
    return sweep.validate(CODES, tests, test="T", output="M", by="lab", b=300, d=500, fc=30, fy=420)


def words(figure):
    return [text.get_text().strip() for text in figure.findobj(Text)]


def test_bars_show_both_codes_with_their_own_bounds(indices):
    lopsided = indices.assign(S1_low=indices["S1"] - 0.01, S1_high=indices["S1"] + 0.2)
    (axes,) = sweep.chart(lopsided, "bar", index="S1", select=MIDDLE).axes
    expected = indices["S1"].sel(output="M", input=["fy", "fc"], **MIDDLE).transpose("model", ...)
    assert_allclose([bar.get_width() for bar in axes.patches], expected.values.ravel())
    ends = [line[:, 0] for whiskers in axes.collections for line in whiskers.get_segments()]
    assert_allclose(ends, expected.values.reshape(-1, 1) + np.array([-0.01, 0.2]))


def test_each_output_of_a_tornado_has_its_own_scale_and_unit(indices):
    moment, strain = sweep.chart(
        indices, "tornado", col="output", select=MIDDLE, units="M=N*m"
    ).axes
    base = indices["base"].sel(output="M", model=CODES[0], **MIDDLE)
    assert_allclose(moment.patches[0].get_x(), 1000 * base)
    assert strain.get_xlim()[1] < 0.1


def test_convergence_is_drawn_on_a_log_axis(indices):
    (axes,) = sweep.chart(indices, "convergence", select=MIDDLE | {"input": "fy"}).axes
    expected = indices["ST_by_n"].sel(output="M", input="fy", **MIDDLE)
    assert_allclose([line.get_ydata() for line in axes.lines], expected)
    assert axes.get_xscale() == "log" and len(axes.collections) == 2
    assert ranking_charts(indices)["sobol_M_convergence"]["select"].keys() == {"As"}
    without = indices.drop_dims("n_samples")
    assert "sobol_M_convergence" not in ranking_charts(without)
    with pytest.raises(sweep.InputError, match="convergence=True"):
        sweep.chart(without, "convergence", select=MIDDLE)


@pytest.mark.parametrize(
    "kind", ["bar", "tornado", "lines", "convergence", "parity", "ratios", "groups"]
)
def test_every_kind_takes_the_keys_for_a_paper(kind, indices, validation):
    results, keys = indices, {"x": "As"} if kind == "lines" else {"select": MIDDLE}
    if kind in ("parity", "ratios", "groups"):
        results, keys = validation, {}
    keys |= {"xlabel": "$x$", "ylabel": "up", "xlim": (1, 900), "xscale": "log", "title": "Mine"}
    figure = sweep.chart(results, kind, size=(3.5, 4), monochrome=True, **keys)
    (axes,) = figure.axes
    assert figure.get_size_inches().tolist() == [3.5, 4]
    assert (axes.get_xlim(), axes.get_xscale()) == ((1, 900), "log")
    assert {r"\$x\$", "up", "Mine"} <= set(words(figure))
    assert all(np.ptp(to_rgb(line.get_color())) == 0 for line in axes.lines)
    own = Figure().subplots()
    assert sweep.chart(results, kind, ax=own, **keys) is own.figure
    assert all(code in " ".join(words(own.get_legend())) for code in CODES)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"kind": "bar", "ylim": (0, 1)}, "ylim has no meaning for a bar"),
        ({"kind": "tornado", "index": "S1"}, "index has no meaning for a tornado"),
        ({"x": "As", "levels": [1]}, "levels has no meaning"),
        ({"x": "As", "index": "S3"}, "unknown index"),
        ({"x": "As", "hue": "model", "col": "model"}, "two roles"),
        ({"kind": "tornado", "hue": "output", "select": MIDDLE}, "different units"),
    ],
)
def test_a_key_without_a_meaning_is_refused(indices, keys, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.chart(indices, **keys)


def test_a_validation_has_panels_of_groups_in_the_units_asked(validation):
    first, second = sweep.chart(validation, col="group", units="M=N*m").axes
    assert_allclose(first.collections[0].get_offsets()[:, 1], [215e3, 305e3])
    assert_allclose(second.collections[0].get_offsets()[:, 1], [410e3])


def test_reliability_draws_both_codes():
    failure = {"output": "M", "demand": 335, "max_samples": 2048}
    results = sweep.reliability(STUDY | {"outputs": ["M"], "reliability": failure})
    (keys,) = reliability_charts(results).values()
    assert set(CODES) <= set(words(sweep.chart(results, legend=True, **keys)))


def test_the_command_takes_the_keys(tmp_path):
    line = "--kind convergence --index S1,ST --col output --select As=1500 --size 7,4 --out"
    arguments = ["chart", saved(STUDY, tmp_path), *line.split(), str(tmp_path / "a.svg")]
    assert command(*arguments).exit_code == 0
    assert "ec2_flexure, first order" in (tmp_path / "a.svg").read_text("utf-8")


def test_an_x_that_bars_cannot_use_is_reported(indices):
    with pytest.warns(sweep.SweepWarning, match="x is not used"):
        sweep.chart(indices, "bar", x="As", select=MIDDLE)


def test_a_member_that_is_not_permitted_or_out_of_range_is_told_at_its_own_points():
    inputs = {"b": 300, "d": 500, "As": [300, 1500], "f": [17, 40], "fy": 420}
    inputs["fc"] = {"dist": "normal", "mean": "f", "std": 1}
    study = {"model": "aci318_flexure", "outputs": ["M"], "inputs": inputs, "sampling": {"n": 256}}
    with pytest.warns(sweep.SweepWarning) as told:
        found = sweep.sensitivity(study)
    assert any("not permitted at the means at 2 of 4" in str(each.message) for each in told)
    # The range begins at 17 MPa, so half of those samples are below it.
    assert found["caution"].sel(As=1500).values.tolist() == [
        "50% of the samples are outside the model's range",
        "",
    ]

    def caption(*kind, **keys):
        texts = sweep.chart(found, *kind, **keys).texts
        return " ".join(" ".join(text.get_text().split()) for text in texts)

    assert "Warning" not in caption(select={"As": 1500, "f": 40})
    assert "outside" not in caption(select={"As": 300, "f": 40})
    assert "not permitted at the means: minimum steel" in caption(
        "tornado", select={"As": 300, "f": 40}
    )
    assert "at f = 17, 50% of the samples" in caption(x="f", select={"As": 1500})
