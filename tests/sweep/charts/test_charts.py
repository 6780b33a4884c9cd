import html
import itertools
import os
import re
import shutil
import subprocess
import tomllib

import numpy as np
import pytest
from matplotlib.text import Annotation
from numpy.testing import assert_allclose

import sweep
from sweep.charts.frame import image
from sweep.store.records import Chunks
from tests.helpers import command, point, study

HOSTILE = r"<script>alert(1)</script> $5 to $9 a_b_c \frac{"
LINES = dict(x="As", y="M", hue="fc", select={"d": 500})
MODELS = ["aci318_flexure", {"name": "ec2_flexure", "label": "_$x$"}]


@pytest.fixture(scope="module")
def results():
    return sweep.dataset(study(outputs=["M", "case", "c"], inputs={"b": 80})).compute()


@pytest.fixture(scope="module")
def compared():
    return sweep.dataset(study(model=MODELS, outputs=["M"])).compute()


def words(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def assert_legible(figure):
    figure.canvas.draw()
    for axes in figure.axes:
        within = [text for text in axes.texts if not isinstance(text, Annotation)]  # no row's title
        frame, boxes = axes.get_window_extent(), [text.get_window_extent() for text in within]
        assert all(frame.contains(*box.min) and frame.contains(*box.max) for box in boxes)
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
        assert axes.xaxis.get_minor_ticks()[0].gridline.get_visible()
    for text in [
        *figure.texts,
        *(axis.label for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)),
    ]:
        box = text.get_window_extent()
        assert figure.bbox.padded(1).contains(*box.min) and figure.bbox.padded(1).contains(*box.max)


def test_curves_carry_the_stored_values_and_show_their_status(results):
    figure = sweep.chart(results, **LINES)
    axes, at = figure.axes[0], results.sel(d=500, fc=30)
    solid = next(line for line in axes.lines if "30 MPa" in line.get_label())
    stored = solid.get_ydata()[np.isin(solid.get_xdata(), at["As"])]  # the others are at a border
    assert_allclose(stored, at["M"][(at["status"] == 0) & (at["code_limit"] == 0)])
    assert (at["status"] == 1).any() and any(line.is_dashed() for line in axes.lines)
    assert "mm²" in axes.get_xlabel() and "kN·m" in axes.get_ylabel() and len(words(figure)) == 3
    caption = figure.texts[1].get_text()
    assert all(phrase in caption for phrase in ("d = 500 mm", "b = 80 mm", "ACI 318-19", "Dashed"))


def test_an_invalid_point_leaves_a_gap(results):
    figure = sweep.chart(results, x="d", y="M", select={"fc": 30, "As": 1000}, code_limits=False)
    assert np.isnan(figure.axes[0].lines[0].get_ydata()).tolist() == [False] * 5 + [True]


@pytest.mark.parametrize(
    "keys",
    [
        LINES,
        dict(x="M", y="As", hue="d", col="fc"),
        dict(x="c", y="M", row="fc", col="d", select={"d": [300, 800]}, yscale="log"),
        dict(x="fc", y="M", hue="As", select={"d": 300, "As": list(range(500, 8000, 250))}),
        dict(kind="contour", x="As", y="d", z="M", col="fc"),
        dict(kind="contour", x="As", y="M", z="c", select={"fc": 30}, levels=[100, "30 cm"]),
        dict(kind="regime", x="As", y="d", col="fc"),
        dict(kind="regime", x="As", y="d", z="status", select={"fc": 30}),
        dict(kind="ratio", x="As", y="M", hue="fc", reference=30, select={"d": 500}),
    ],
    ids=lambda keys: "-".join(str(value) for value in keys.values() if isinstance(value, str)),
)
def test_labels_keep_apart_and_inside_the_frame(results, keys):
    figure = sweep.chart(results, **keys)
    assert_legible(figure)
    assert words(figure) or "hue" not in keys


def test_regions_are_named(results):
    assert set(words(sweep.chart(results, "regime", x="As", y="d", select={"fc": 40}))) == {
        "tension steel yields",
        "neither yields",
    }


def test_a_ratio_of_models(compared):
    figure = sweep.chart(
        compared, "ratio", x="As", y="M", select={"d": 500, "fc": 30}, code_limits=False
    )
    at = compared["M"].sel(d=500, fc=30)
    assert_allclose(figure.axes[0].lines[0].get_ydata(), at[1] / at[0])
    both = sweep.chart(compared, "compare", x="As", y="M", hue="fc", select={"d": 500})
    assert_legible(both)
    assert len(words(both)) == 6 and any(r"_\$x\$" in line for line in words(both))


def test_a_comparison_says_which_model_ignores_the_axial_force():
    found = sweep.dataset(
        study(model=["aci318_flexure", "ec2_flexure"], outputs=["M"], inputs={"N": 300})
    )
    figure = sweep.chart(found, "compare", x="As", y="M", select={"d": 500, "fc": 30})
    assert re.search("For aci318_flexure: .*takes no N", figure.texts[1].get_text())


def test_us_customary_units(results):
    axes = sweep.chart(
        results, x="As", y="M", select={"fc": 30, "d": "50 cm"}, units="US", code_limits=False
    ).axes[0]
    x, y = axes.lines[0].get_xydata()[2]
    M = point("aci318_flexure", b=80, d=500, As=1000, fc=30, fy=500)["M"]
    assert (x, y) == pytest.approx(
        (1000 / 645.16, M / 1.3558179483314)
    ) and "kip·ft" in axes.get_ylabel()


def test_rounding_never_makes_a_value_miss():
    found = sweep.evaluate(
        "aci318_flexure",
        b=300,
        d=np.arange(0.3, 0.7, 0.1)[:, None] * 1000 / 3 * 3.3,
        As=[900, 1000],
        fc=30,
        fy=500,
    )
    assert "d = 660 mm" in sweep.chart(found, x="As", y="M", select={"d": 660}).texts[1].get_text()


@pytest.mark.parametrize(
    "keys, message",
    [
        (dict(x="As", y="M"), r"fc: 15, 30, 40 MPa\n  d: 300"),
        (
            LINES | {"select": {"d": 510}},
            r"510 is not on the axis. The nearest is 500\. Choices: 300",
        ),
        (LINES | {"y": "Mn"}, "Did you mean 'M'"),
        (LINES | {"hue": "As"}, "two roles"),
        (dict(x="d", y="M", hue="As", select={"fc": 30}), "too many to read"),
        (LINES | {"ylim": [5, 1]}, "lower limit first"),
        (dict(kind="compare", x="As", y="M"), "nothing to compare"),
    ],
)
def test_a_mistake_lists_the_choices(results, keys, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.chart(results, **keys)


def test_a_chart_reads_only_its_chunks(tmp_path, monkeypatch):
    sweep.run(study(storage={"chunk_points": 35}), tmp_path)
    read, real = [], Chunks.read
    monkeypatch.setattr(
        Chunks, "read", lambda self, name, *rest: read.append(name) or real(self, name, *rest)
    )
    sweep.chart(tmp_path, **LINES)
    assert sorted(read) == ["M"] * 3 + ["code_limit"] * 3 + ["status"] * 3


def test_the_command_writes_each_format_and_replaces_nothing(tmp_path):
    sweep.run(study(), tmp_path)
    line = [
        "chart",
        tmp_path,
        "--x",
        "As",
        "--y",
        "M",
        "--hue",
        "fc",
        "-s",
        "d=500",
        "-s",
        "fc=30,40",
    ]
    for suffix, magic in ((".png", b"\x89PNG"), (".svg", b"<?xml"), (".pdf", b"%PDF")):
        assert command(*line, "-o", tmp_path / f"chart{suffix}").exit_code == 0
        assert (tmp_path / f"chart{suffix}").read_bytes().startswith(magic)
    assert command(*line, "-o", tmp_path / "chart.png").exit_code == 2


def test_a_users_text_stays_text_on_a_chart():
    derived = {"R": {"expr": "M", "unit": "$ per $", "description": HOSTILE}}
    found = sweep.dataset(study(title=HOSTILE, derived=derived))
    figure = sweep.chart(found, **LINES | {"y": "R"})
    assert figure.texts[0].get_text() == HOSTILE and not figure.texts[0].get_parse_math()
    assert b"<script>" not in image(figure, "svg")


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    out = tmp_path_factory.mktemp("report")
    sweep.run(study(title=HOSTILE, chart=[LINES | {"title": f'"{HOSTILE}'}]), out)
    return out / "report.html"


def test_the_report_is_self_contained_and_reproduces_the_study(report):
    page = report.read_text("utf-8")
    assert "<script" not in page and not re.search(r'src="(?!data:)|href="[^"]*[:/]', page)
    assert all(
        phrase in page
        for phrase in (
            "the bars lie below the section",
            "Magbool",
            "minimum steel",
            "data:image/png",
        )
    )
    config = tomllib.loads(html.unescape(re.search(r'<pre id="config">(.*)</pre>', page, re.S)[1]))
    assert config["title"] == HOSTILE
    assert sweep.dataset(config).equals(sweep.open_results(report.parent))


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_report_in_a_browser(report, tmp_path):
    quiet = "--disable-gpu --disable-quic --no-first-run "
    quiet += "--disable-background-networking --disable-component-update --disable-sync"
    line = ["chromium", "--headless", *quiet.split(), f"--user-data-dir={tmp_path}"]
    line += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    page = subprocess.run(
        [*line, "--dump-dom", report.as_uri()], capture_output=True, timeout=120
    ).stdout.decode()
    assert f"<h1>{html.escape(HOSTILE)}</h1>" in page and page.count("<img") == 1
