"""A report opens with its study's question, and the answer."""

import html
import re

import numpy as np
import pytest
from scipy import stats

import sweep
from sweep.config.writing import as_toml
from tests import browser
from tests.helpers import command

BEAM = {"b": 300, "d": 500, "fc": 30, "fy": 420}


def strength(As):
    """φMn of a tension-controlled beam, in kN·m. ACI 318-19, 22.2."""
    return 0.9 * As * 420 * (500 - As * 420 / (1.7 * 30 * 300)) / 1e6


def config(outputs=("phi_M",), **inputs):
    return {"model": "aci318_flexure", "outputs": list(outputs), "inputs": BEAM | inputs}


def opening(folder):
    """The sentence, and the rows of the table with its header."""
    page = (folder / "report.html").read_text("utf-8")
    sentence = re.search(r'id="answer"><b>(.*?)</b>', page)[1]
    table = re.search(r'id="answers".*?</table>', page, re.DOTALL)[0]
    rows = [re.findall(r"<t[dh](?: [^>]*)?>(.*?)</t[dh]>", row) for row in table.split("<tr")[1:]]
    return html.unescape(sentence), [list(map(html.unescape, row)) for row in rows]


def test_a_search_names_its_winner_and_links_its_files(tmp_path):
    study = config(As=[1000, 1500, 2000], Mu=250) | {
        "derived": {"steel": "As / 100"},
        "optimise": {"over": ["As"], "minimise": "steel"},
        "export": [{"file": "the best.csv"}],
    }
    assert strength(1000) < 250 < strength(1500)
    sweep.run(study, tmp_path)
    sentence, (_, row) = opening(tmp_path)
    assert sentence == "The best design is As = 1500 mm², with steel = 15."
    assert row[:3] == ["PASS", "1500", "15"]
    assert 'href="the%20best.csv"' in (tmp_path / "report.html").read_text("utf-8")


def test_solved_values_stand_with_what_sets_them(tmp_path):
    solve = {"solve": "phi_M", "target": "load", "low": 100, "high": 2500}
    sweep.run(config(As=solve, load=[strength(1000), strength(2000), 900]), tmp_path)
    sentence, (header, *rows) = opening(tmp_path)
    assert re.search("As runs from 1000 mm² at .*, to 2000 mm² at", sentence)
    assert "At 1 of 3 points there is no value." in sentence
    assert [row[2] for row in rows] == ["1000", "2000", ""] and header[3] == "Set by"


def test_the_points_that_fail_are_listed_from_the_worst(tmp_path):
    sweep.run(config(["utilisation"], As=[1000, 1200, 2000], Mu=250), tmp_path)
    sentence, (_, *rows) = opening(tmp_path)
    assert sentence.startswith("2 of 3 points fail") and sentence.endswith("at As = 1000 mm².")
    assert [row[1].split(":")[0] for row in rows] == ["FAILS"] * 2
    usages = [float(row[2]) for row in rows]
    np.testing.assert_allclose(usages, 250 / strength(np.array([1000, 1200])), atol=6e-3)


def test_strengths_are_those_of_permitted_points_in_the_studys_units(tmp_path):
    sweep.run(config(As=[100, 1000, 2000, 9000]) | {"units": "US"}, tmp_path)
    sentence, (_, row) = opening(tmp_path)
    assert sentence.startswith("Of the points in range that break no limit") and "kip·ft" in row[0]
    in_kip_ft = strength(np.array([1000, 2000])) / 1.355818
    np.testing.assert_allclose([float(row[1]), float(row[3])], in_kip_ft, rtol=1e-4)


@pytest.fixture
def uncertain(tmp_path):
    """R = M + e, with a standard normal e, so that β is the margin."""
    e = {"dist": "normal", "mean": 0, "std": 1}
    demand = f"{strength(1000) / 0.9} - margin"
    study = config(["R"], As=1000, margin=[4, 2.5], e=e, idle=e) | {
        "derived": {"R": "M + e + 0.001 * idle"},
        "reliability": {"method": "form", "output": "R", "demand": demand},
        "sampling": {"n": 256},
    }
    (tmp_path / "study.toml").write_text(as_toml(study), "utf-8")
    return tmp_path / "study.toml"


def test_reliability_gives_its_lowest_index_on_a_page_that_fits(uncertain, tmp_path):
    command("reliability", uncertain, "--out", tmp_path / "out")
    sentence, (header, *rows) = opening(tmp_path / "out")
    assert sentence == (
        "The lowest reliability index is 2.5 at margin = 2.5, where the probability of failure "
        f"is {stats.norm.cdf(-2.5):.2g}."
    )
    assert header[:3] == ["margin", "Status", "Reliability index β"] and rows[0][0] == "2.5"
    with browser.opened((tmp_path / "out" / "report.html").as_uri(), "h1") as page:
        for media, width in (("screen", 390), ("print", 670)):  # A4 within its margins
            page.emulate_media(media=media)
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_sensitivity_names_the_input_that_matters_most(uncertain, tmp_path):
    command("sensitivity", uncertain, "--out", tmp_path / "out")
    sentence, (_, *rows) = opening(tmp_path / "out")
    assert sentence.startswith("For R, e matters most: its total Sobol index is ")
    assert [row[1] for row in rows] == ["e", "idle"]


def test_no_greatest_utilisation_is_given_from_a_part_of_the_checks(tmp_path):
    study = config(["flexure_utilisation"], As=1500, Mu=[100, 270], Vu=600)
    del study["model"]
    sweep.run(study | {"models": {"flexure": "aci318_flexure", "shear": "aci318_shear"}}, tmp_path)
    sentence, _ = opening(tmp_path)
    assert "the greatest is not known" in sentence and "greatest utilisation is" not in sentence


@pytest.mark.parametrize(("find", "shown"), [("least", "1000.1"), ("greatest", "1000")])
def test_a_solved_value_is_rounded_to_its_safe_side(tmp_path, find, shown):
    target = strength(1000.02 if find == "least" else 1000.08)
    solve = {"solve": "phi_M", "target": target, "low": 600, "high": 2500, "find": find}
    sweep.run(config(As=solve | {"meet": "at_least" if find == "least" else "at_most"}), tmp_path)
    assert opening(tmp_path)[0] == f"As = {shown} mm²."
