"""A blank, a dash or a slip in a table never flatters a member in silence."""

import json

import pytest

import sweep
from tests.helpers import command

BEAM = "ec2_flexure b=300 d=500 h=550 fc=35 fy=500 Mu=450"  # fails only with UK's αcc
COLUMN = "ec2_column_check cover_to_centre=50 bar_area=491 fc=30 fy=500 My=0"
SLAB = "ec2_punching d=220 rho=0.01 fc=30 c1=400 c2=400 Mu1=20"


@pytest.fixture
def check(tmp_path):
    def on(table, line):
        (tmp_path / "t.csv").write_text(table, "utf-8")
        result = command("eval", *line.split(), "--table", tmp_path / "t.csv", "--json", "--check")
        return json.loads(result.stdout), result

    return on


@pytest.mark.parametrize("cells", [("UK", ""), ("UK", "U.K."), ("British", "British")])
def test_an_annex_that_is_not_read_withholds_the_pass(cells, check):
    table = "As,annex\n2500,{}\n2500,{}\n".format(*cells)
    rows, result = check(table, BEAM)
    assert result.exit_code == 1 and "was not read as the option annex" in result.stderr
    assert all(row["verdict"].endswith("column 'annex' was not read") for row in rows)
    assert check(table, BEAM + " --ignore annex")[1].exit_code == 0


def test_a_whole_column_of_annexes_is_read(check):
    rows, _ = check("As,annex\n2500,UK\n2500,recommended\n", BEAM)
    assert [row["verdict"] for row in rows] == ["FAILS", "PASS"]


@pytest.mark.parametrize("table", ["member,As\nB1,2500\nB2,2500\n", "As,annex\n2500,\n2500,\n"])
def test_a_column_of_marks_or_of_blanks_is_no_option(table, check):
    _, result = check(table, BEAM)
    assert result.exit_code == 0 and "as the option" not in result.stderr


@pytest.mark.parametrize("cells", [("UK", ""), ("UK", "U.K."), ("British", "British")])
def test_rows_in_a_config_do_not_drop_an_annex(cells, tmp_path):
    (tmp_path / "t.csv").write_text("label,As,annex\nA,2500,{}\nB,2500,{}\n".format(*cells))
    inputs = dict(word.split("=") for word in BEAM.split()[1:])
    inputs["beam"] = {"rows": str(tmp_path / "t.csv")}
    with pytest.raises(sweep.InputError, match="annex"):
        sweep.dataset({"version": 2, "model": "ec2_flexure", "inputs": inputs})


@pytest.mark.parametrize("more", ["", " --by id"])
def test_a_dash_for_an_option_is_shown_as_its_default(more, check):
    (dash, stated), result = check("id,Vu,position\na,500,-\nb,500,interior\n", SLAB + more)
    assert "position = interior" in dash["governs"] and "position" not in stated["governs"]
    assert "its default was taken: interior" in result.stderr


@pytest.mark.parametrize(
    "name, value, gap, section",
    [
        ("n_top", 2, "", "b=400 h=400 n_b=5 n_h=2 N=200 Mx=-250"),
        ("D_inner", 350, "", "shape=circle D=600 n_bars=8 N=5500 Mx=100"),
        ("D_inner", 350, "-", "shape=circle D=600 n_bars=8 N=5500 Mx=100"),
    ],
)
def test_an_optional_input_that_is_left_out_is_named(name, value, section, gap, check):
    (given, blank), result = check(f"id,{name}\na,{value}\nb,{gap}\n", f"{COLUMN} {section}")
    assert (given["verdict"], blank["verdict"]) == ("FAILS", "PASS")
    assert f"{name} (" in blank["governs"] and "was left out" in result.stderr


def test_a_dash_for_a_count_of_bars_is_none(check):
    (none, dash), _ = check(
        "id,n_top\na,0\nb,-\n", f"{COLUMN} b=400 h=400 n_b=5 n_h=2 N=200 Mx=-250"
    )
    assert dash["verdict"] == "FAILS" and dash["utilisation"] == none["utilisation"]


def test_an_input_with_an_alternative_or_no_effect_is_not_named(check):
    table = "shape,b,h,n_b,n_h,n_top,D,n_bars\nrectangle,400,400,3,3,2,,\ncircle,,,,,,600,8\n"
    rows, result = check(table, f"{COLUMN} N=500 Mx=50")
    assert result.exit_code == 0 and "left out" not in result.stderr + str(rows)
    table = "D,c1,c2\n500,,\n,400,400\n"
    rows, result = check(table, "ec2_punching d=220 rho=0.01 fc=30 Vu=500")
    assert result.exit_code == 0 and "left out" not in result.stderr + str(rows)


SHEAR = "aci318_shear b=300 d=500 As=2000 fc=30 Asw=2d10 s=200 fyw=420 Vu=205 Mu=100"


def test_an_unread_lightweight_factor_withholds_the_pass(check):
    table = "Mark,lambda_c\nB1,0.75\n"
    rows, result = check(table, SHEAR)
    assert rows[0]["verdict"].endswith("column 'lambda_c' was not read")
    assert result.exit_code == 1 and "add lambda_c=lambda_c" in result.stderr
    assert check(table, SHEAR + " lambda_c=lambda_c")[0][0]["verdict"] == "FAILS"
    assert check(table, SHEAR + " --ignore lambda_c")[0][0]["verdict"] == "PASS"


@pytest.mark.parametrize("cell", ["1", "45", "light"])
def test_a_namesake_that_cannot_change_the_input_is_the_users_own(cell, check):
    assert check(f"span,lambda_c\n6,{cell}\n", SHEAR)[0][0]["verdict"] == "PASS"


def test_an_unread_axial_force_withholds_the_pass_where_it_is_the_greater(check):
    table = "Mark,N,NEd [MN],Mx\nC1,1000,9,50\nC2,1000,0.5,50\n"
    rows, result = check(table, COLUMN + " b=400 h=400 n_b=3 n_h=3")
    assert rows[0]["verdict"].endswith("the axial force NEd was not read")
    assert rows[1]["verdict"] == "PASS" and "may be worse than the N" in result.stderr
