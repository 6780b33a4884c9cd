import io

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import sweep
from sweep.charts.fields import smooth_indicator
from sweep.charts.frame import image
from tests.helpers import command, point, saved, study

KEYS = {"x": "As", "y": "M", "hue": "fc", "select": {"d": 500}}


def words(figure):
    return [text.get_text() for text in figure.findobj(mpl.text.Text) if text.get_visible()]


def test_a_column_wide_chart_in_grey_keeps_its_warnings():
    looks = dict(size=(3.5, 3.2), monochrome=True, legend=True, caption=False, title="")
    figure = sweep.chart(study(), **KEYS, **looks, xlabel="$A_s$", ylabel="a $ b $")
    assert tuple(figure.get_size_inches()) == (3.5, 3.2)
    assert (
        figure.axes[0].get_ylabel() == r"a \$ b \$" and len(figure.axes[0].get_legend().texts) == 3
    )
    assert {"Outside the model's range", "Not permitted by the code"} <= {*words(figure)}
    assert not np.ptp(np.array(Image.open(io.BytesIO(image(figure, "png"))))[..., :3], axis=2).any()
    box = figure.get_tightbbox()
    assert box.x0 >= 0 and box.x1 <= 3.5 and box.y0 >= 0
    assert (
        sweep.chart(study(), **KEYS, xlabel="$A_s$", mathtext=True).axes[0].get_xlabel() == "$A_s$"
    )
    with pytest.raises(sweep.InputError, match="xlabel"):
        sweep.chart(study(), **KEYS, xlabel=r"$\nosuch$", mathtext=True)


@pytest.mark.parametrize(("kind", "z"), [("regime", "case"), ("contour", "M")])
def test_a_map_in_grey_keeps_its_shades(kind, z):
    keys = {"x": "As", "y": "d", "z": z, "select": {"fc": 30}, "size": (3.5, 3)}
    figures = (
        sweep.chart(study(outputs=[z]), kind, **keys, monochrome=monochrome)
        for monochrome in (False, True)
    )
    coloured, grey = (
        Image.open(io.BytesIO(image(figure, "png"))).convert("RGB") for figure in figures
    )
    assert not np.ptp(np.array(grey), axis=2).any()
    lightness = [np.array(picture.convert("L"), float) for picture in (coloured, grey)]
    assert np.abs(np.subtract(*lightness)).mean() < 1


def test_a_long_label_keeps_its_unit_on_the_sheet():
    label = r"Design moment resistance about the mid-depth $M_{Rd} + 0$ (kN m)"
    figure = sweep.chart(study(), **KEYS, size=(3.5, 3), xlabel=label, ylabel=label, mathtext=True)
    figure.draw_without_rendering()
    for axis_label in (figure.axes[0].xaxis.label, figure.axes[0].yaxis.label):
        assert axis_label.get_text().replace("\n", " ") == label
        assert "$M_{Rd} + 0$" in axis_label.get_text() and "(kN m)" in axis_label.get_text()
        assert figure.bbox.count_contains(axis_label.get_window_extent().corners()) == 4


def test_the_callers_axes_and_settings_hold():
    own = {"font.size": 20, "lines.linewidth": 3, "axes.prop_cycle": mpl.cycler(color=["red"])}
    with mpl.rc_context(own):
        left, right = (figure := Figure()).subplots(1, 2)
        assert sweep.chart(study(), **KEYS, ax=right) is figure
    assert not left.lines and not figure.texts and figure.get_size_inches()[0] == 6.4
    assert (right.lines[0].get_color(), right.lines[0].get_linewidth()) == ("red", 3)
    key = " ".join(words(figure)).replace("\n", " ")
    assert right.xaxis.label.get_size() == 20 and "Not permitted by the code" in key


def test_test_points_come_in_their_units(tmp_path):
    (tmp_path / "tests.csv").write_text("As [cm2],M_test [kip*ft]\n12.9032,200\n")
    chart = KEYS | {"tests": {"file": "tests.csv", "y": "M_test"}, "units": "US"}
    figure = sweep.chart(saved(study(chart=[chart]), tmp_path))
    (drawn,) = (line for line in figure.axes[0].lines if line.get_zorder() == 7)
    np.testing.assert_allclose(drawn.get_xydata(), [[2, 200]])


def test_a_chart_of_a_config_computes_only_what_it_shows(tmp_path):
    wide = {"start": 200, "stop": 1199.9, "step": 0.1}
    config = study(inputs={"b": wide, "h": None, "d": wide, "fc": 30})
    keys = {"x": "As", "y": "M", "select": {"b": 300, "d": 500}}
    line = sweep.chart(config, **keys, code_limits=False).axes[0].lines[0]
    assert line.get_ydata()[0] == point("aci318_flexure", b=300, d=500, As=500, fc=30, fy=500)["M"]
    path = saved(config | {"chart": [keys]}, tmp_path)
    assert command("chart", path, "--size", "3.5,3", "-o", tmp_path / "a.png").exit_code == 0


@pytest.mark.parametrize("source", [dict, sweep.dataset])
def test_keys_change_the_studys_own_chart(source):
    config = source(study(chart=[KEYS | {"title": "Old"}]))
    figure = sweep.chart(config, size=(3.5, 3), title="New", yscale="log", select={"fc": [30]})
    assert "New" in words(figure) and "Old" not in words(figure)
    assert figure.axes[0].get_yscale() == "log"
    assert any("d = 500" in phrase for phrase in words(figure))


def test_a_label_or_limit_of_other_units_is_not_kept(tmp_path):
    config = study(chart=[KEYS | {"ylabel": "Moment in kNm", "xlim": [0, 4000]}])
    assert sweep.chart(config, units="si").axes[0].get_ylabel() == "Moment in kNm"
    axes = sweep.chart(config, units="US").axes[0]
    assert "kip·ft" in axes.get_ylabel() and axes.get_xlim()[1] < 100
    for units, kept in (("SI", True), ("US", False)):
        out = tmp_path / f"{units}.svg"
        assert command("chart", saved(config, tmp_path), "--units", units, "-o", out).exit_code == 0
        assert ("Moment in kNm" in out.read_text("utf-8")) == kept


def test_a_map_of_a_continuous_output_is_refused_before_the_run(tmp_path):
    chart = {"kind": "regime", "x": "As", "y": "d", "z": "M", "select": {"fc": 30}}
    with pytest.raises(sweep.InputError, match="too many values"):
        sweep.run(study(chart=[chart]), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_empty_chart_gets_a_warning():
    with pytest.warns(sweep.SweepWarning, match="No point lies within ylim"):
        sweep.chart(study(), **KEYS, ylim=[5000, 6000])


def test_a_smooth_border_leaves_every_point_on_its_side(rng):
    inside = rng.random((30, 30)) < 0.1
    np.testing.assert_array_equal(smooth_indicator(inside, np.ones((30, 30))) > 0.5, inside)


def test_an_axis_in_inches_is_selected_in_either_unit():
    config = study(inputs={"d": {"values": [18, 20], "unit": "in"}})
    lines = [
        sweep.chart(config, **KEYS | {"select": {"d": depth}}).axes[0].lines
        for depth in (18, 457.2, "18 in")
    ]
    for line in lines[1:]:
        np.testing.assert_array_equal(line[-1].get_xydata(), lines[0][-1].get_xydata())
