"""Checks what a sheet prints as a checker would: from the page alone, with a calculator."""

import itertools
import math
import re
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest

import sweep
from kernels import symbols
from kernels.catalogue import builtin_models
from kernels.declaration import Step
from sweep.config.resolving import resolve
from sweep.engine.on_arrays import evaluate_points
from sweep.engine.recipe import ABSENT
from sweep.execution.recorded_points import Point
from sweep.explaining.calculation import Calculation
from sweep.explaining.in_a_study import workings_at
from sweep.explaining.mathml import typeset
from sweep.explaining.rows import Rows
from sweep.explaining.section_forces import section_forces
from sweep.explaining.working import Working
from sweep.study.plan import Plan
from tests.browser import QUIET
from tests.sweep.explaining.points import points

EVERY_MODEL = pytest.mark.parametrize("model", builtin_models().values(), ids=builtin_models())
KEYS = {name: getattr(np, name) for name in ("sqrt", "cbrt", "exp", "floor", "ceil", "degrees")}
KEYS |= {name: getattr(math, name) for name in ("sin", "cos", "tan", "asin", "acos", "atan", "pi")}
KEYS |= {"ln": math.log, "min": min, "max": max, "abs": abs, "inf": math.inf}
SIGNS = {"−": "-", "×": "*", "·": "*", "^": "**", "√": "sqrt", "∛": "cbrt", "π": "pi", "∞": "inf"}
SIGNS |= {"°": "*pi/180", "≤": "<=", "≥": ">=", "\xa0": " "}
NAME = re.compile(r"(?<![\w.])[A-Za-z]\w*\b(?!\()")
NUMBER = r"\(?(−?(?:∞|π|[\d.]+(?:e[−+]\d+)?))\)?"
STRAY = re.compile(r"\bnan\b|[+−] 0(?![.\d])|(= |\(|, )0 [+−]|BUT|DOES NOT")
COLUMN = {"b": 400, "h": 600, "n_b": 3, "n_h": 3, "cover_to_centre": 55, "bar_area": 491}
COLUMN |= {"fc": 30, "fy": 500, "N": 2000, "Mx": 300, "My": 90}
US_BEAM = {"b": "12 in", "d": "20 in", "As": "2 in2", "fc": "5000 psi", "code_units": "US"}


def keyed_in(text):
    source = text.translate(str.maketrans(SIGNS))
    source = re.sub(r"(?<![\w.])[\d.]+(e[-+]\d+)?", r"real(\g<0>)", source)  # 1/0 is infinite
    with np.errstate(all="ignore"):
        return eval(source, {"real": np.float64, **KEYS})


def read(element):
    """What a reader sees in MathML, as text."""
    parts = [read(child) for child in element]
    forms = {"mfrac": "(({})/({}))", "msup": "{}^({})", "msqrt": "√({})", "mroot": "∛({})"}
    return (
        forms[element.tag].format(*parts)
        if element.tag in forms
        else (element.text or "") + "".join(parts)
    )


def as_typeset(part):
    text = read(
        ElementTree.fromstring(f"<p>{part.html}</p>".replace("<wbr>", "").replace("&nbsp;", " "))
    )
    return re.sub(r"\|([^|]*)\|", r"abs(\1)", text)


def amount(text):
    return float(keyed_in(re.match(NUMBER, text)[1]))


def workings(model, rng, count):
    """In SI and US units by turns. One loop serves all points, which `explain` would not allow."""
    values = points(model, rng, 8 * count + 16)
    found = evaluate_points(model, values, may_be_absent=tuple(values)).values
    sound = np.flatnonzero(found["status"] <= 1)[:count]
    assert len(sound) == count
    for i, system in zip(sound, itertools.cycle(["US", "SI"])):
        given = {name: column[i] for name, column in values.items() if column[i] != ABSENT}
        calculation = Calculation(model, given, {name: found[name][i] for name in model.outputs})
        rows, lines = Rows(calculation, system), calculation.lines()
        sections = {"Inputs": rows.inputs(None), "Working": rows.working(lines)}
        forces = section_forces(calculation, system)
        sections |= {
            "Results": rows.results(lines),
            "Code limits": rows.limits(calculation.margins()),
        }
        yield Working(
            "", "", [], sections, [], _system=system, _forces={"Working": forces} if forces else {}
        )


def check_row(row, above, laws):
    formula, *rest = row.parts
    if not hasattr(formula, "html") or formula[0] in "∫Σ":
        return
    used = NAME.findall(formula)
    if not rest or hasattr(rest[-1], "html"):  # a law has no result
        assert {*used} <= {*above, *laws, *symbols.OF_A_FIBRE}
        laws.add(row.head)
        return
    numbers = rest[0] if hasattr(rest[0], "html") else None
    if numbers is None and used:
        assert amount(rest[0]) == pytest.approx(above[formula], rel=1e-4)
        return
    numbers = numbers or formula
    if used:
        pattern = NUMBER.join(map(re.escape, NAME.split(formula)))
        for name, filled in zip(used, re.fullmatch(pattern, numbers).groups(), strict=True):
            assert amount(filled) == pytest.approx(above[name], rel=1e-4), name
    result = amount(rest[-1])
    # Forces that balance leave the rounding of the greatest.
    slack = 1e-4 * max([abs(above[name]) for name in used], default=0) if abs(result) < 1e-9 else 0
    for text in (numbers, as_typeset(numbers)):
        assert keyed_in(text) == pytest.approx(result, rel=2e-4, abs=slack), text


def check_sheet(working):
    text = str(working)
    assert [line for line in text.splitlines() if STRAY.search(line)] == []
    inputs = working.sections["Inputs"]
    above = {row.head: amount(row.parts[-1]) for row in inputs if re.match(NUMBER, row.parts[-1])}
    laws = set()
    for row in [*inputs, *working.sections["Working"]]:
        if not row.head:
            continue
        try:
            check_row(row, above, laws)
        except Exception as error:
            raise AssertionError("\n".join(row.as_lines())) from error
        if row.head not in laws and row not in inputs:
            above[row.head] = amount(row.parts[-1])
    for row in working.sections.get("Code limits", []):
        for part in row.parts[2:]:
            left, right = map(keyed_in, re.split("[≤≥<>=≠]", part.removeprefix("that is ")))
            last = map(keyed_in, re.split("[≤≥<>=≠]", row.parts[-1].removeprefix("that is ")))
            assert [left, right] == pytest.approx([*last], rel=2e-4), row


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("count", [2, pytest.param(30, marks=pytest.mark.exhaustive)])
@EVERY_MODEL
def test_every_line_follows_from_those_above_it(model, count, rng):
    for working in workings(model, rng, count):
        check_sheet(working)
        results = [row.parts[-1] for row in working.sections["Working"]]
        assert working._system == "SI" or not re.search(r"mm|MPa|kN|ksi", " ".join(results))


@EVERY_MODEL
def test_every_symbol_is_defined(model):
    steps = [step.name for step in model.notes.equations if isinstance(step, Step)]
    assert not [name for name in (*model.inputs, *steps) if not symbols.meaning(model, name)]
    distinct = {*model.inputs, *model.outputs, *steps}
    assert len({typeset(name) for name in distinct}) == len(distinct)


def test_a_us_sheet_has_the_codes_own_formulas():
    stirrups = {"Asw": "0.22 in2", "s": "8 in", "fyw": "60 ksi"}
    for edition in ({}, {"edition": 2014, "Vc_formula": "simplified"}):
        shear = str(sweep.explain("aci318_shear", US_BEAM | stirrups | edition, units="US"))
        assert "2 × √(5000) × 12 × 20 / 1000\n     = 33.941 kip" in shear
    flexure = str(sweep.explain("aci318_flexure", US_BEAM, fy="60 ksi", units="US"))
    for words in (
        "120 × (20 − 2.3529 / 2) / 12",
        "max(3 × √(5000), 200) × 12 × 20",
        "= 0.033537",  # rho_b = 0.85 × 0.8 × 5 / 60 × 87 / 147
        "case = 2: tension steel yields",
    ):
        assert words in flexure


@pytest.mark.parametrize(
    ("system", "Es", "fyd", "arm"), [("SI", 2e5, 434.78, 1000), ("US", 29007548, 63060, 12)]
)
def test_a_column_lists_its_bars(system, Es, fyd, arm):
    working = sweep.explain("ec2_column_check", COLUMN, units=system)
    found = {row.head: row.parts[-1] for row in working.sections["Working"]}
    eps_top, kappa, N_bars = (amount(found[name]) for name in ("eps_top", "kappa", "N_bars"))
    bars = re.findall(r"^ +\d+((?: +\S+){9})$", str(working), re.M)
    x, y, z, area, strain, stress, force, Mx, My = np.transpose(
        [[*map(amount, bar.split())] for bar in bars]
    )
    mm = 1 if system == "SI" else 25.4
    places = {(a, b) for a in (-145, 0, 145) for b in (-245, 0, 245)} - {(0, 0)}
    assert {*zip(np.round(x * mm), np.round(y * mm), strict=True)} == places
    theta = math.radians(amount(found["theta"]))
    assert z == pytest.approx(
        (200 / mm - x) * math.sin(theta) + (300 / mm - y) * math.cos(theta), rel=2e-4
    )
    assert strain == pytest.approx(eps_top - kappa * z, abs=3e-7)
    assert stress == pytest.approx(np.clip(Es * strain, -fyd, fyd), rel=2e-4)
    assert force == pytest.approx(stress * area / 1000, rel=2e-4)
    assert [*Mx, *My] == pytest.approx([*(force * y / arm), *(force * x / arm)], rel=2e-4)
    assert force.sum() == pytest.approx(N_bars, rel=2e-4)
    assert "met by 100" not in str(working) and "tendon's" not in str(working)


def test_a_sheet_opens_with_its_verdict_or_why_it_has_none():
    def opening(*arguments, **inputs):
        return sweep.explain(*arguments, **inputs)._repr_html_().split("<h2")[0]

    beam = {"b": 300, "d": 500, "As": 1500, "fc": 30, "fy": 420}
    # phi·Mn = 0.9 × 630 × (0.5 − 0.08235 / 2) = 260.15
    assert "FAILS (utilisation 1.153): moment strength" in opening("aci318_flexure", beam, Mu=300)
    assert "no load was checked" in opening("aci318_flexure", beam)
    assert "No verdict" in opening("stress_block", builtin_models()["stress_block"].typical)


def test_joined_models_give_one_sheet():
    beam = {"b": 300, "d": 500, "As": 1500, "fc": 30, "fy": 420, "Mu": 300, "Vu": 40}
    config = {"models": {"flexure": "aci318_flexure", "shear": "aci318_shear"}, "inputs": beam}
    (working,) = workings_at(Point.of(Plan.of(resolve(config)), {}), "SI")
    assert working.answer.words.startswith("FAILS (utilisation 1.153): "), working.answer
    assert {"aci318_flexure: Working", "aci318_shear: Working"} <= {*working.sections}
    assert working._repr_html_().count("<h2") == 1


OVERFLOWING = """() => [...document.querySelectorAll("math, img, .part, .remark, .forces > div")]
    .filter(it => it.getBoundingClientRect().right
        > it.parentElement.closest("div").getBoundingClientRect().right + 1)
    .map(it => it.textContent)"""


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("is_whole", [False, pytest.param(True, marks=pytest.mark.exhaustive)])
def test_nothing_is_cut_off_on_a_phone_or_on_paper(is_whole, rng):
    driver = pytest.importorskip("playwright.sync_api")
    if not shutil.which("chromium"):
        pytest.skip("there is no browser")
    names = builtin_models() if is_whole else ("ec2_column_check", "aci318_deflection")
    with driver.sync_playwright() as running:
        browser = running.chromium.launch(
            executable_path=shutil.which("chromium"), args=QUIET.split()
        )
        page = browser.new_page()
        for name in names:
            for working in workings(builtin_models()[name], rng, 1):
                page.set_content(working._repr_html_(whole=True))
            # A4, which is narrower than Letter, has 178 mm between its margins.
            for media, width in (("screen", 390), ("print", 672)):
                page.emulate_media(media=media)
                page.set_viewport_size({"width": width, "height": 800})
                assert page.evaluate(OVERFLOWING) == [], (name, media)
                assert page.evaluate("document.documentElement.scrollWidth") <= width, name
            for table in page.locator(".forces > div").all():  # it may scroll on a phone only
                assert table.evaluate("it => it.scrollWidth <= it.clientWidth")
        browser.close()
