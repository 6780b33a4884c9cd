"""The worst of several cases, alone and under `solve` and `[optimise]`, against brute force."""

import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import sweep
from sweep.engine import blocks
from tests.helpers import command, saved

BEAM = dict(b=300, fc=30, fy=500)
AREAS = np.arange(400.0, 5000, 150).tolist()
COLUMN = dict(b=400, h=400, n_b=3, n_h=3, bar_area=314, cover_to_centre=50, fc=30, fy=500)
LEAST_STEEL = dict(
    solve="utilisation", target=1, meet="at_most", low=100, high=5000, permitted=True
)


def loads(rng, members=9):
    """Groups of unequal sizes, shuffled. A case may be impossible, or outside the range."""
    beam = np.repeat(np.arange(members), rng.integers(1, 7, members))
    cases = pd.DataFrame({"Beam": [f"B{i}" for i in beam], "Mu": rng.normal(0, 170, len(beam))})
    cases["d"] = rng.choice([500.0, 450, 560, -1], len(beam), p=[0.5, 0.25, 0.2, 0.05])
    cases["fc"] = rng.choice([30.0, 15], len(beam), p=[0.93, 0.07])
    cases["label"] = [f"LC{i}" for i in range(len(beam))]
    return cases.iloc[rng.permutation(len(beam))].reset_index(drop=True)


def config_of(cases, As, **others):
    inputs = {"b": 300, "fy": 500, "case": {"rows": cases.to_dict("list"), "by": "Beam"}, "As": As}
    envelope = {"over": ["case"], "worst": "utilisation"}
    config = {"version": 2, "model": "aci318_flexure", "outputs": ["phi_M", "utilisation"]}
    return config | {"inputs": inputs, "envelope": envelope} | others


def each_case(cases, As):
    inputs = {name: cases[name].to_numpy() for name in ("Mu", "d", "fc")}
    return sweep.evaluate("aci318_flexure", b=300, fy=500, As=As, **inputs)


def passes(cases, As):
    found = each_case(cases, As)
    return bool(((found["status"] <= 1) & (found["code_limit"] == 0)).all())


def assert_is_the_envelope(found, cases, As):
    every = each_case(cases, As)
    worst = int(np.argmax(every["utilisation"].fillna(np.inf).values))
    assert (found["case"], found["Mu"]) == tuple(cases.iloc[worst][["label", "Mu"]])
    assert_allclose(found["utilisation"], every["utilisation"][worst], rtol=1e-14)
    assert_allclose(found["phi_M"], every["phi_M"][worst], rtol=1e-14)
    assert found["status"] == every["status"].max()
    limits = every["code_limit"].values.tolist()
    assert found["code_limit"] == next((n for n in (255, 5, 1, 2) if n in limits), 0)


@pytest.mark.parametrize("seed", range(4))
def test_it_equals_brute_force(seed):
    cases = loads(np.random.default_rng(seed))
    found = sweep.dataset(config_of(cases, [350, 1500, 4200])).compute()
    assert found["Beam"].values.tolist() == cases["Beam"].unique().tolist()
    for beam, own in cases.groupby("Beam"):
        for As in found["As"].values:
            assert_is_the_envelope(found.sel(Beam=beam, As=As), own, As)


@pytest.mark.parametrize("seed", range(3))
def test_solve_finds_the_least_that_passes_every_case(seed):
    cases = loads(np.random.default_rng(seed))
    found = sweep.dataset(config_of(cases, LEAST_STEEL)).compute()
    assert (found["status"] <= 1).sum() > 3
    for beam, own in cases.groupby("Beam"):
        As = found["As"].sel(Beam=beam).item()
        if np.isnan(As):
            assert not any(passes(own, area) for area in AREAS)
            assert found["case"].sel(Beam=beam).item() in own["label"].tolist()
        else:
            assert passes(own, As) and not passes(own, As * (1 - 1e-7))
            assert_is_the_envelope(found.sel(Beam=beam), own, As)


@pytest.mark.parametrize("seed", range(3))
def test_a_search_finds_the_least_that_passes_every_case(seed):
    cases = loads(np.random.default_rng(seed))
    search = {"over": ["As"], "minimise": "As", "outside_range": True}
    found = sweep.dataset(config_of(cases, AREAS, optimise=search)).compute()
    for beam, own in cases.groupby("Beam"):
        least = next((area for area in AREAS if passes(own, area)), np.nan)
        assert_allclose(found["As"].sel(Beam=beam), least)
        if not np.isnan(least):
            assert_is_the_envelope(found.sel(Beam=beam), own, least)


@pytest.mark.parametrize(
    "form, schedulers",
    [
        ("alone", ["threads"]),
        *(
            pytest.param(form, ["threads", "processes"], marks=pytest.mark.exhaustive)
            for form in ("alone", "solve", "optimise")
        ),
    ],
)
def test_each_scheduler_and_the_compiled_loop_give_the_same_bits(
    form, schedulers, rng, tmp_path, monkeypatch
):
    others = {"optimise": {"over": ["As"], "minimise": "As"}} if form == "optimise" else {}
    config = config_of(loads(rng), LEAST_STEEL if form == "solve" else AREAS, **others)
    expected = sweep.dataset(config).compute()
    monkeypatch.setattr(blocks, "SPECIALISE_FROM", 0)
    config["storage"] = {"chunk_points": 40 if form == "optimise" else 4}
    for scheduler in schedulers:
        found = sweep.run(config, tmp_path / scheduler, scheduler=scheduler, workers=2)
        xr.testing.assert_equal(found, expected)
    xr.testing.assert_equal(sweep.dataset(config).isel(Beam=[2, 3]), expected.isel(Beam=[2, 3]))


def test_the_case_that_crushes_the_column_governs():
    rows = [dict(label="LC2", N=1000, Mx=100), dict(label="LC1", N=6000, Mx=20)]
    inputs = COLUMN | {"bar_area": "Ø20", "case": {"rows": rows}}
    config = {"model": "ec2_column_check", "inputs": inputs, "envelope": {"over": "case"}}
    found = sweep.dataset(config).compute()
    assert (found["case"], found["N"]) == ("LC1", 6000)
    assert found["utilisation"] == pytest.approx(1.605, abs=5e-4) and found["code_limit"] > 0


def test_joined_models_are_judged_by_their_greatest_utilisation_over_plain_axes():
    inputs = BEAM | dict(d=500, As=1500, Asw=157, s=200, fyw=420, Mu=[50, -260], Vu=[90, 215, 40])
    config = {"models": {"flexure": "aci318_flexure", "shear": "aci318_shear"}, "inputs": inputs}
    every = sweep.dataset(config).compute()
    found = sweep.dataset(config | {"envelope": {"over": ["Mu", "Vu"]}}).compute()
    greatest = np.maximum(every["flexure_utilisation"], every["shear_utilisation"]).max()
    assert max(found["flexure_utilisation"], found["shear_utilisation"]) == greatest
    assert not found.dims


@pytest.mark.parametrize("sized", ["by a target", "by a requirement"])
def test_a_target_or_a_requirement_must_hold_in_every_case(sized):
    """The case of the greatest utilisation is not the one that needs most."""
    rows = [dict(Mu=200, needed=100), dict(Mu=50, needed=330)]
    config = {"version": 2, "model": "aci318_flexure", "envelope": {"over": "case"}}
    rows = [row | {"needed": f"{row['needed']} kN*m"} for row in rows]
    config["inputs"] = BEAM | {"d": 500, "case": {"rows": rows}, "As": AREAS}
    if sized == "by a target":
        config["inputs"]["As"] = dict(solve="phi_M", target="needed", low=100, high=5000)
    else:
        config["optimise"] = {"over": "As", "minimise": "As", "require": "phi_M >= needed"}
    found = sweep.dataset(config).compute()
    assert 330 - 1e-6 < found["phi_M"] < 360 and found["Mu"] == 200


@pytest.mark.parametrize(
    "change, message",
    [
        ({"envelope": {"over": "As"}}, "name case, which holds each member's cases"),
        ({"envelope": {"over": ["case", "wind"]}}, "axis of cases"),
        ({"envelope": {"over": "case", "worst": "phi_M"}}, "the greatest phi_M is the best case"),
        ({"envelope": {"over": "case", "worst": "usage"}}, "usage"),
        ({"optimise": {"over": "Beam", "minimise": "utilisation"}}, "holds members"),
    ],
)
def test_what_cannot_be_meant_is_refused(change, message, rng):
    with pytest.raises(sweep.InputError, match=message):
        sweep.dataset(config_of(loads(rng), AREAS) | change)


FORCES = """\
Storey,Column,Combo,Station [m],N [kN],Mx [kNm],Vx [kN]
1,C1,ULS1,0,1500,60,11
1,C1,ULS2,3,900,150,40
2,C2,ULS1,0,6000,20,5
1,C3,ULS1,0,100,10,2
2,C2,ULS2,3,800,30,9
1,C1,ULS3,0,300,20,8
"""
SECTIONS = "Column,b,h,bar_area\nC2,400,400,Ø20\nC1,400,500,Ø25\nC9,300,300,Ø16\n"


@pytest.fixture
def schedule(tmp_path):
    (tmp_path / "forces.csv").write_text(FORCES, "utf-8")
    (tmp_path / "sections.csv").write_text(SECTIONS, "utf-8")
    inputs = dict(n_b=3, n_h=3, cover_to_centre=50, fc=30, fy=500)
    inputs["case"] = {"rows": str(tmp_path / "forces.csv"), "by": "Column"}
    inputs["size"] = {"rows": str(tmp_path / "sections.csv")}
    config = {"version": 2, "model": "ec2_column_check", "outputs": "utilisation", "inputs": inputs}
    return config | {"envelope": {"over": "case"}, "export": [{"file": "schedule.csv"}]}


def test_members_keep_their_labels_and_none_is_lost(schedule, tmp_path):
    result = command("run", saved(schedule, tmp_path), "--out", tmp_path / "out", "--check")
    assert result.exit_code == 1
    assert "no section for C3" in result.stderr and "no forces for C9" in result.stderr
    table = pd.read_csv(tmp_path / "out" / "schedule.csv", index_col="Column")
    assert table["verdict"].tolist() == ["PASS", "FAILS", "NO RESULT", "NO RESULT"]
    carried = ["Storey", "case", "Station_m", "N [kN]", "h [mm]", "bar_area"]
    assert table.loc["C1", carried].tolist() == [1, "ULS2", 3, 900, 500, "Ø25"]
    assert "Vx" in table.loc["C1", "governs"]
    alone = sweep.evaluate(
        "ec2_column_check", **COLUMN | dict(h=500, bar_area="Ø25"), N=900, Mx=150
    )
    assert table.loc["C1", "utilisation"] == pytest.approx(alone["utilisation"].item(), rel=1e-12)
    assert sweep.dataset(schedule).isel(Column=3)["status"] == 2
    assert "Storey" in xr.open_zarr(tmp_path / "out" / "results.zarr").coords


def test_a_changed_force_is_another_study(schedule, tmp_path):
    sweep.run(schedule, tmp_path / "out")
    (tmp_path / "forces.csv").write_text(FORCES.replace("900,150", "900,950"), "utf-8")
    with pytest.raises(sweep.InputError, match="another study"):
        sweep.run(schedule, tmp_path / "out")


def test_without_an_envelope_the_cases_stay_a_dimension(schedule):
    del schedule["envelope"]
    found = sweep.dataset(schedule).compute()
    assert found.sizes == {"Column": 4, "case": 3}
    C2 = found.sel(Column="C2")
    assert C2["case_label"].values.tolist() == ["ULS1", "ULS2", ""]
    assert_allclose(C2["N"], [6000, 800, np.nan])
    assert C2["status"].values.tolist() == [0, 0, 3]


def test_plain_rows_carry_their_columns(schedule):
    del schedule["envelope"], schedule["inputs"]["size"], schedule["inputs"]["case"]["by"]
    schedule["inputs"] |= dict(b=400, h=400, bar_area=314)
    row = sweep.dataset(schedule).isel(case=1)
    assert [row[name].item() for name in ("Storey", "Column", "Combo", "N")] == [
        1,
        "C1",
        "ULS2",
        900,
    ]


def test_two_sections_for_one_member_are_refused(schedule, tmp_path):
    (tmp_path / "sections.csv").write_text(SECTIONS + "C1,300,300,Ø16\n", "utf-8")
    with pytest.raises(sweep.InputError, match="more than one row gives the section of C1"):
        sweep.dataset(schedule)


def test_the_report_lists_members_from_the_worst_down_with_their_sheets(schedule, tmp_path):
    (tmp_path / "forces.csv").write_text(FORCES.replace("ULS2", "<b>W</b>"), "utf-8")
    sweep.run(schedule, tmp_path / "out")
    report, sheets = (
        (tmp_path / "out" / f"{x}.html").read_text("utf-8") for x in ("report", "sheets")
    )
    listed = re.findall(r"<tr[^>]*><td>(C\d)</td><td>([A-Z ]+)</td>", report)
    assert listed == [("C3", "NO RESULT"), ("C9", "NO RESULT"), ("C2", "FAILS"), ("C1", "PASS")]
    assert re.findall(r'href="sheets.html#(.*?)"', report) == re.findall(r'id="(.*?)"', sheets)
    of_C2, of_C1 = sheets.split("<section")[1:]
    assert "FAILS" in of_C2 and "6000 kN" in of_C2 and "PASS" in of_C1 and "900 kN" in of_C1
    assert "<b>W</b>" not in report + sheets


@pytest.mark.parametrize("sized", [False, True])
def test_the_chart_shows_each_case_against_the_surface_that_checks_it(schedule, sized):
    del schedule["inputs"]["size"]
    rows = [dict(label="A", N=1500, Mx=60, My=20), dict(label="B", N=900, Mx=-190, My=150)]
    schedule["inputs"] = COLUMN | {"case": {"rows": rows}}
    if sized:
        schedule["inputs"]["bar_area"] = ["Ø16", "Ø20", "Ø25", "Ø32"]
        schedule["optimise"] = {"over": "bar_area", "minimise": "bar_area"}
    left, right = sweep.chart(schedule, kind="load_cases").axes[:2]
    marks = {line.get_marker(): line.get_xydata().tolist() for line in right.lines[:2]}
    both = [[60, 20], [-190, 150]]
    assert marks == ({"o": both, "X": []} if sized else {"o": both[:1], "X": both[1:]})
    column = COLUMN | ({"bar_area": "Ø25"} if sized else {})
    Mx, My = right.collections[0].get_paths()[0].vertices[::25].T
    on_contour = sweep.evaluate("ec2_column_check", **column, N=900, Mx=Mx, My=My)
    assert_allclose(on_contour["utilisation"], 1, atol=2e-3)
    M, N = left.lines[2].get_xydata()[5::30].T
    along = np.array([-190, 150]) / np.hypot(190, 150)
    on_curve = sweep.evaluate("ec2_column_check", **column, N=N, Mx=M * along[0], My=M * along[1])
    assert_allclose(on_curve["utilisation"], 1, atol=1e-7)
