"""Figures of several panels, their strokes and keys, and the borders that they mark."""

import io
import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.legend import Legend

import sweep
from sweep.charts import legibility
from sweep.charts.frame import image
from sweep.charts.lettering import plain_symbol

pytestmark = pytest.mark.filterwarnings("ignore:.*overrates")

BEAMS = {
    "model": [
        {"name": "aci318_flexure", "label": "ACI"},
        {"name": "shallow_beam_flexure", "label": "Proposed"},
    ],
    "outputs": ["M", "eps_s"],
    "inputs": {
        **{"b": 100, "fc": 25, "d_prime": 23, "fy": [420, 500], "d": [150, 221, 400], "As": 760},
        "r": {"start": 0, "stop": 1, "num": 21, "description": "As'/As"},
        "As_prime": {"expr": "r * As"},
    },
}
RATIOS = {
    "model": "aci318_flexure",
    "outputs": ["M"],
    "inputs": {
        **{"b": 300, "d": 500, "fc": 25, "fy": 420},
        "rho": {"start": 0.002, "stop": 0.03, "step": 0.002},
        "As": {"expr": "rho * b * d"},
    },
}
SIX = {"x": "r", "y": "M", "col": "d", "row": "fy"}
ONE = {"x": "r", "y": "M", "select": {"d": 400, "fy": 420}}


@pytest.fixture(scope="module")
def beams():
    with warnings.catch_warnings(action="ignore"):
        return sweep.dataset(BEAMS).compute()


def key_of(figure):
    legends = figure.findobj(Legend)
    return [" ".join(text.get_text().split()) for key in legends for text in key.get_texts()]


def marked(axes):
    """The x of each mark of a border."""
    marks = [line for line in axes.lines if line.get_zorder() == 5]
    return sorted(x for line in marks for x in line.get_xdata())


@pytest.mark.parametrize("size", [(3.5, 3.5), (7, 4)])
def test_six_panels_have_each_title_and_label_once(beams, size):
    figure = sweep.chart(beams, "compare", size=size, panel_labels=True, **SIX)
    panels = figure.axes
    assert [axes.get_title().split("=")[-1].split() for axes in panels] == [
        *(["150", "mm"], ["221", "mm"], ["400", "mm"]),
        *([], [], []),
    ]
    texts = [[" ".join(text.get_text().split()) for text in axes.texts] for axes in panels]
    assert [[words for words in each if words[0] == "("] for each in texts] == [
        [f"({letter})"] for letter in "abcdef"
    ]
    rows = [number for number, each in enumerate(texts) if any("MPa" in words for words in each)]
    assert rows == [2, 5]
    assert [axes.get_xlabel() for axes in panels if axes.get_xlabel()] == ["As'/As"]
    assert sum(bool(axes.get_ylabel()) for axes in panels) == 1
    assert len({axes.get_ylim() for axes in panels}) == 1
    assert not any(axes.get_legend() for axes in panels)
    assert key_of(figure).count("ACI") == key_of(figure).count("Proposed") == 1
    assert legibility.faults(figure) == []


def test_each_output_has_a_row_with_its_own_scale(beams):
    keys = {"x": "r", "y": ["M", "eps_s"], "col": "d", "select": {"fy": 500}, "hue": "model"}
    figure = sweep.chart(beams, **keys, code_limits=False)
    rows = np.reshape(figure.axes, (2, 3))
    for output, row in zip(("M", "eps_s"), rows, strict=True):
        assert len({axes.get_ylim() for axes in row}) == 1
        expected = beams[output].sel(model="ACI", fy=500, d=400)
        np.testing.assert_array_equal(row[2].lines[0].get_ydata(), expected)
    assert rows[0, 0].get_ylim()[1] > 100 > 0.1 > rows[1, 0].get_ylim()[1]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"y": ["M", "M"]}, "named twice"),
        ({"y": "M,eps_s", "ylim": [0, 1]}, "different units"),
        ({"y": ["M", "eps_s"], "ylabel": "M"}, "each output has its own"),
        ({"y": ["M", "eps_s"], "kind": "contour"}, "Only a chart of curves takes a list"),
        ({"linestyles": ["wavy"]}, "linestyles"),
        ({"key_place": "middle"}, "key_place"),
        ({"dpi": 1e6}, "dpi"),
    ],
)
def test_keys_that_cannot_be_drawn_are_refused(beams, keys, cause):
    with pytest.raises(sweep.InputError, match=cause):
        sweep.chart(beams, **ONE | {"hue": "model"} | keys)


def test_monochrome_curves_differ_in_their_dashes_also_where_forbidden(beams):
    keys = {"x": "r", "y": "M", "select": {"d": 150, "fy": 500}, "monochrome": True}
    (axes,) = sweep.chart(beams, "compare", **keys).axes
    drawn = [
        line
        for line in axes.lines
        if line.get_zorder() == 3 and line.get_linestyle() != "None"
        if np.isfinite(line.get_ydata()).any()
    ]
    assert [line.get_linestyle() for line in drawn] == ["-", "--"]
    assert {line.get_marker() for line in drawn} <= {"None", "none"}


def test_the_range_is_shown_by_a_band_where_dashes_name_the_curves():
    study = {**RATIOS, "inputs": {**RATIOS["inputs"], "rho": [0.005, 0.01], "fc": [10, 12, 25, 30]}}
    figure = sweep.chart(study, x="fc", y="M", hue="rho", monochrome=True)
    bands = [line for line in figure.axes[0].lines if line.get_linewidth() == 5]
    assert len(bands) == 2
    assert "On a grey band" in " ".join(" ".join(text.get_text().split()) for text in figure.texts)


def test_the_users_strokes_resolution_and_place_of_the_key(beams):
    keys = {"linestyles": ["dotted", "dashdot"], "markers": "^,s", "dpi": 300, "size": (7, 4)}
    figure = sweep.chart(beams, "compare", **ONE, **keys, key_place="right", legend=True)
    (axes,) = figure.axes
    named = [line for line in axes.lines if line.get_label() in ("ACI", "Proposed")]
    assert [(line.get_linestyle(), line.get_marker()) for line in named] == [
        (":", "^"),
        ("-.", "s"),
    ]
    assert figure.legends[0].get_window_extent().x0 > axes.bbox.x1
    saved = io.BytesIO()
    figure.savefig(saved, format="png")
    for png in (saved.getvalue(), image(figure, "png")):
        assert int.from_bytes(png[16:20]) == 7 * 300


def test_no_pdf_has_a_type_3_font(beams):
    figure, saved = sweep.chart(beams, "compare", **ONE), io.BytesIO()
    figure.savefig(saved, format="pdf")
    for pdf in (saved.getvalue(), image(figure, "pdf")):
        assert b"/Type3" not in pdf and b"/FontFile2" in pdf


def test_text_that_cannot_fit_brings_a_warning(beams):
    with pytest.warns(sweep.SweepWarning, match="does not fit.*runs off the sheet"):
        sweep.chart(beams, "compare", **ONE, size=(3.5, 3), xlabel="W" * 80)


def test_overlapping_text_is_found():
    figure = Figure()
    for x, words in ((0.5, "first"), (0.52, "second"), (0.1, "clear")):
        figure.text(x, 0.5, words)
    assert legibility.faults(figure) == ['"first" overlaps "second"']


def test_a_border_is_marked_where_the_codes_formula_puts_it():
    figure = sweep.chart(RATIOS, x="rho", y="M")
    least = 1.4 / 420  # ACI 318-19, 9.6.1.2
    eps_t = 420 / 200_000 + 0.003  # table 21.2.2
    most = 0.85 * 0.85 * 25 / 420 * 0.003 / (0.003 + eps_t)
    np.testing.assert_allclose(marked(figure.axes[0]), [least, most], atol=0.002 / 2**15)
    solid = figure.axes[0].lines[0].get_xdata()
    np.testing.assert_allclose([np.nanmin(solid), np.nanmax(solid)], [least, most], atol=1e-7)
    assert least <= np.nanmin(solid) and np.nanmax(solid) <= most
    assert sum(words.startswith("Border: ") for words in key_of(figure)) == 2


@pytest.mark.parametrize("is_edited", [False, True])
def test_without_the_study_the_key_says_that_the_point_is_the_last_computed(is_edited):
    results = sweep.dataset(RATIOS).compute()
    if is_edited:
        results["M"].values *= 2
    else:
        del results.attrs["config"]
    figure = sweep.chart(results, x="rho", y="M")
    np.testing.assert_allclose(marked(figure.axes[0]), [0.004, 0.014])
    assert sum(words.startswith("Last computed point") for words in key_of(figure)) == 2


def test_the_key_lists_only_what_is_drawn():
    def key(*xlim):
        return " ".join(key_of(sweep.chart(RATIOS, x="rho", y="M", xlim=xlim)))

    assert key(0.007, 0.011) == ""
    assert "minimum steel" not in key(0.01, 0.02) and "Border: tension" in key(0.01, 0.02)
    assert "Border" not in key(0.02, 0.03) and "by the code: tension" in key(0.02, 0.03)


def test_on_small_axes_the_key_is_beneath_and_no_wider():
    figure = Figure((5, 3))
    axes, _ = figure.subplots(1, 2)
    sweep.chart(RATIOS, x="rho", y="M", ax=axes)
    (box,) = (key.get_window_extent() for key in axes.findobj(Legend))
    assert 0 <= box.y0 and box.y1 < axes.bbox.y0 and box.width <= axes.bbox.width


@pytest.mark.parametrize("monochrome", [False, True])
def test_a_map_of_ratios_has_a_bar_centred_on_one(beams, monochrome):
    keys = {"x": "r", "y": "d", "z": "M", "reference": "Proposed", "col": "fy"}
    figure = sweep.chart(beams, "contour", **keys, monochrome=monochrome)
    low, high = figure.axes[-1].get_ylim()
    ratios = beams["M"].sel(model="ACI") / beams["M"].sel(model="Proposed")
    assert len(figure.axes) == 3 and low + high == pytest.approx(2) and high >= ratios.max()


def test_captions_use_symbols(beams):
    caption = " ".join(text.get_text() for text in sweep.chart(beams, "compare", **ONE).texts)
    assert "d′ = 23 mm" in caption and "_prime" not in caption
    names = ("rho", "eps_s", "gamma_c", "theta_degrees", "code_units")
    assert list(map(plain_symbol, names)) == ["ρ", "εs", "γc", "θ_degrees", "code_units"]


def test_a_forbidden_stretch_between_permitted_points_is_not_drawn_solid():
    inputs = {
        "b": 300,
        "d": 500,
        "As": 2500,
        "fc": 25,
        "Asw": 226,
        "fyw": 420,
        "s": [100, 200, 300],
    }
    study = {"model": "aci318_shear", "outputs": ["V_design"], "inputs": inputs}
    figure = sweep.chart(study, x="s", y="V_design")
    # ACI 318-19, 9.7.6.2.2: s is at most d/4 while Vs is over 0.33 √fc b d, and else d/2.
    halved_until = 226 * 420 * 500 / (0.33 * 25**0.5 * 300 * 500)
    start, end, border = marked(figure.axes[0])
    assert 125 - 2 < start <= 125 and halved_until <= end < halved_until + 2
    assert border == pytest.approx(250, abs=0.01)
    assert any("halved" in words for words in key_of(figure))


def test_a_coarse_maps_border_stands_at_the_permitted_points():
    study = {**RATIOS, "inputs": {**RATIOS["inputs"], "rho": [0.005, 0.01, 0.03], "fc": [25, 26]}}
    (axes,) = sweep.chart(study, "contour", x="rho", y="fc", z="M").axes
    (border,) = (lines for lines in axes.collections if 2.4 in np.ravel(lines.get_linewidth()))
    assert border.get_paths()[0].vertices[:, 0].max() < 0.0105  # the limit is near 0.016


def test_a_key_that_hides_a_mark_brings_a_warning():
    with pytest.warns(sweep.SweepWarning, match="key covers a mark"):
        sweep.chart(RATIOS, x="rho", y="M", ylim=(0, 2000), key_place="lower left")
