"""The slips that engineers make in a table or a check, each of which once gave a silent pass."""

import json
import tomllib
import warnings

import pandas as pd
import pytest

import sweep
from sweep.config.examples import examples, text_of
from sweep.errors import nearest
from tests.helpers import command

BEAM = "ec2_flexure b=300 fc=30 fy=500 As=4d20"
US_BEAM = "Mark,b [in],h [in],As,fc [psi],fy [ksi],Mu [kip-ft]\nB1,12,24,3#8,4000,60,230\n"


@pytest.fixture
def check(tmp_path):
    def on(table, line, *more):
        (tmp_path / "t.csv").write_text(table, "utf-8")
        result = command("eval", *line.split(), *more, "--table", tmp_path / "t.csv", "--json")
        return json.loads(result.stdout), result.stderr

    return on


@pytest.mark.parametrize("mappings", ["d=h-2.5", "d=h-cover cover=2.5"])
def test_a_bare_cover_under_a_depth_in_inches(mappings, check):
    (row,), notes = check(US_BEAM, f"aci318_flexure code_units=US {mappings}")
    assert row["verdict"] == "NOT VERIFIED" and "no cover" in row["governs"]
    assert "has no unit and was taken in mm" in notes


def test_a_cover_with_its_unit(check):
    (row,), notes = check(US_BEAM, "aci318_flexure code_units=US d=h-cover", "cover=2.5 in")
    # 0.9 × 2.37 × 60 × (21.5 − 3.485 / 2) / 12 is 210.7 kip·ft.
    assert row["utilisation"] == pytest.approx(230 / 210.71, rel=1e-4)
    assert "has no unit" not in notes


@pytest.mark.parametrize("header", ["lambda", "λ"])
@pytest.mark.parametrize(
    "line",
    [
        "aci318_shear b=300 d=500 As=4d20 fc=30 Asw=2d10 s=200 fyw=420",
        "aci318_punching c1=400 c2=400 d=220 fc=30",
    ],
)
def test_the_codes_own_name_for_the_lightweight_factor(header, line, check):
    (row,), _ = check(f"Vu,{header}\n210,0.75\n", line)
    assert row["verdict"].endswith(f"column '{header}' was not read")


def test_an_unread_column_of_positions(check):
    line, table = "ec2_punching c1=400 c2=400 d=220 rho=0.01 fc=30", "Location,Vu\n{},500\n"
    (row,), notes = check(table.format("corner"), line)
    assert row["verdict"].endswith("column 'Location' was not read") and "--ignore" in notes
    assert check(table.format("corner"), line, "position=Location")[0][0]["verdict"] == "FAILS"
    assert check(table.format("interior"), line)[0][0]["verdict"] == "PASS"


@pytest.mark.parametrize(
    "expression, warns",
    [("max(M1,M2)", True), ("min(M1,M2)", False), ("max(abs(M1),abs(M2))", False)],
)
def test_the_greatest_of_signed_moments(expression, warns, check, recwarn):
    _, notes = check("M1,M2\n-320,200\n", f"{BEAM} d=500 Mu={expression}")
    assert ("NOT CHECKED" in notes) == warns
    inputs = dict(b=300, d=500, fc=30, fy=500, As=1200, Mu=dict(expr=expression))
    inputs |= dict(M1=["-320 kN*m", "-100 kN*m"], M2="200 kN*m")
    inputs["M1"] = inputs["M1"][: 2 if warns else 1]
    data = sweep.dataset(dict(version=2, model="ec2_flexure", inputs=inputs))
    assert ("NOT CHECKED" in data.attrs.get("notes", "")) == warns


def test_a_cube_strength_as_fc(check):
    line = "ec2_flexure b=300 d=500 fy=500 As=4d20"
    assert "cube strength" in check("fcu,Mu\n37,100\n", line, "fc=fcu")[1]
    assert "cube strength" not in check("fcu,Mu\n37,100\n", line, "fc=0.8*fcu")[1]


def test_a_column_that_is_named_as_a_bar_may_be_divided(check):
    (row,), _ = check("h12,Mu\n1000,100\n", BEAM, "d=h12/2")
    assert row["M"] == pytest.approx(check("d,Mu\n500,100\n", BEAM)[0][0]["M"])


@pytest.mark.parametrize(
    "line, words",
    [
        (f"{BEAM} h=550 d=550 Mu=270", "d leaves the bars no cover"),
        ("ec2_shear b=300 d=500 z=500 fc=30 fyw=500 Asw=2d10 s=200 Vu=400", "the lever arm"),
        (
            "aci318_torsion b=400 h=600 d=540 stirrup_cover=40 stirrup_diameter=10 fc=30 fy=420 "
            "fyw=420 Asw=314 s=150 Asl=8d16 Vu=150 Tu=60",
            "more than two legs",
        ),
    ],
)
def test_a_member_that_cannot_be_built_is_not_verified(line, words):
    verdict = command("eval", *line.split()).stdout.splitlines()[0]
    assert verdict.startswith("NOT VERIFIED") and words in verdict


@pytest.mark.parametrize(
    "slip, sound, words",
    [
        ("As_prime=2d12 d_prime=50 Mu=-200", "As_prime=2d12 d_prime=50 Mu=200", "swap the two"),
        ("gamma_c=1 Mu=200", "gamma_c=1", "no design check"),
    ],
)
def test_a_check_that_may_be_of_another_member_warns(slip, sound, words):
    assert words in command("eval", *f"{BEAM} d=500 {slip}".split()).stderr
    assert words not in command("eval", *f"{BEAM} d=500 {sound}".split()).stderr


def test_a_hint_never_names_another_kind_of_load():
    inputs = ["b", "d", "Vu", "Mu", "N", "wEd"]
    assert [nearest(word, inputs, 0.5) for word in ("VEd", "NEd", "Tu")] == ["Vu", "N", None]


@pytest.mark.parametrize("name", examples())
def test_a_printed_example_differs_only_in_the_paths_of_its_files(name):
    printed = tomllib.loads(text_of(name))
    original = tomllib.loads(examples()[name].read_text("utf-8"))
    assert printed | {"inputs": {}} == original | {"inputs": {}}


COLUMN = "ec2_column_check fy=500 bar_area=Ø25 cover_to_centre=60 n_b=3 n_h=3 b=400 h=400 My=0"
SLAB = dict(c1=400, c2=400, d=220, rho=0.01, fc=30)


def verdicts(config):
    return sweep.to_dataframe(sweep.dataset(dict(version=2, **config)))["verdict"].tolist()


@pytest.mark.parametrize("cells", ["fck\n20", "Grade\nC20/25", "fck [ksi]\n3"])
def test_a_table_of_weaker_concrete_than_was_typed(cells, check):
    header, cell = cells.split("\n")
    table = f"N,Mx,{header}\n1000,50,{cell}\n"
    assert check(table, COLUMN, "fc=40")[0][0]["verdict"].endswith("was not read")
    assert check(table, COLUMN, "fc=20")[0][0]["verdict"] == "PASS"


def test_an_unread_tension(check):
    table = "Nmax,Nmin,Mx\n1500,-900,200\n1500,-1500,200\n1500,900,200\n"
    rows, _ = check(table, COLUMN, "fc=30", "N=Nmax")
    assert rows[0]["verdict"] != "PASS" and rows[2]["verdict"] == "PASS"


@pytest.mark.parametrize("header", ["D", "Depth"])
def test_an_overall_depth_by_another_name(header, check):
    assert "looks like h" in check(f"{header},d,Mu\n400,500,200\n", BEAM)[1]


def test_everyday_words_for_choices(check):
    line = "ec2_punching c1=400 c2=400 d=220 rho=0.01 fc=30"
    (row,), _ = check("Location,Vu\nCorner col,450\n", line)
    assert row["verdict"].endswith("was not read")
    (row,), notes = check("Location,Vu\nInternal,450\n", line)
    assert row["verdict"] == "PASS" and "looks like" not in notes
    assert check("position,Vu\nInternal,450\n", line)[0][0]["verdict"] == "PASS"
    assert check("shape,N,Mx\nSquare,900,50\n", COLUMN, "fc=30")[0][0]["verdict"] == "PASS"


@pytest.mark.filterwarnings("ignore")
def test_unread_columns_in_the_rows_of_a_config():
    rows = dict(rows=pd.DataFrame(dict(Mark=["P1", "P2"], Location=["interior", "corner"], Vu=450)))
    config = dict(model="ec2_punching", inputs=SLAB | dict(column=rows))
    assert all(word.endswith("'Location' was not read") for word in verdicts(config))
    config["inputs"]["position"] = "interior"
    assert verdicts(config) == ["PASS", "PASS"]

    rows = dict(rows=pd.DataFrame({"Vu": [240], "lambda": [0.75]}))
    beam = dict(b=300, d=500, As=1257, fc=30, fyw=420, Asw="2Ø10", s=175, beam=rows)
    assert verdicts(dict(model="aci318_shear", inputs=beam))[0].endswith("'lambda' was not read")


def test_a_search_over_load_cases_that_also_hold_a_size():
    cases = dict(rows=[dict(Mu=50, b=300), dict(Mu=400, b=300)])
    inputs = dict(case=cases, d=500, fc=30, fy=500, As=[600, 2500])
    search = dict(over=["case", "As"], minimise="As")
    with pytest.warns(match="holds load cases"):
        assert verdicts(dict(model="ec2_flexure", inputs=inputs, optimise=search)) != ["PASS"]


def test_bars_that_are_placed_and_bars_that_are_checked_must_agree():
    inputs = dict(b=250, h=500, As="6Ø25", bar_diameter=25, stirrup_cover=30, stirrup_diameter=8)
    inputs |= dict(fc=50, fy=500, Mu=400)
    models = dict(fit="bar_fit", flexure=dict(name="ec2_flexure", d=450))
    with pytest.warns(match='Give it d = "fit_d"'):
        verdicts(dict(models=models, inputs=inputs | dict(n_bars=6)))
    models["flexure"]["d"] = "fit_d"
    with warnings.catch_warnings(action="error"):
        found = verdicts(dict(models=models, inputs=inputs | dict(n_bars=[6, 3])))
    assert found == ["PASS", "NOT VERIFIED"]
