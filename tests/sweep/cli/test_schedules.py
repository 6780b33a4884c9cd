"""`sweep eval --table` on members with many cases, held to one evaluation for each case."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

import sweep
from sweep.common import size_caps
from tests.helpers import command

FIXED = ["fc=30", "fy=420"]
BARS = {f"3Ø{size}": 3 * np.pi * size**2 / 4 for size in (10, 16, 20, 25, 40)}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, *lines):
    with open(name, "w", encoding="utf-8") as file:
        file.write("\n".join(lines) + "\n")


def beams(*more, model="aci318_flexure"):
    return command("eval", model, "--table", "forces.csv", *FIXED, *more)


def records(*more, **options):
    result = beams("--json", *more, **options)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def random_forces(seed):
    rng = np.random.default_rng(seed)
    members = pd.DataFrame(dict(Story=np.repeat(["L1", "L2"], 5), Beam=[*"ABCDE"] * 2))
    members = members.assign(b=rng.choice([250, 400], 10), d=rng.choice([350, 600], 10))
    members["Mu"] = rng.uniform(20, 500, 10)
    rows = members.loc[members.index.repeat(rng.integers(1, 12, 10))].sample(frac=1, random_state=1)
    rows["Mu"] = (rows["Mu"] * rng.uniform(0.2, 1, len(rows))).round(2)
    rows["Case"] = [f"U{i}" for i in range(len(rows))]
    rows.to_csv("forces.csv", index=False)
    return [cases for _, cases in rows.groupby(["Story", "Beam"], sort=False)]


def one_by_one(cases, As):
    inputs = {name: cases[name].to_numpy() for name in ("b", "d", "Mu")}
    found = sweep.evaluate("aci318_flexure", **inputs, As=As, fc=30, fy=420)
    passes = bool(((found["status"] == 0) & (found["code_limit"] == 0)).all())
    return found["utilisation"].values, passes


BY = ["--by", "Story", "--by", "Beam"]


@pytest.mark.parametrize("seed", range(3))
def test_the_greatest_utilisation_governs(seed):
    members = random_forces(seed)
    for cases, row in zip(members, records(*BY, "As=1200"), strict=True):
        utilisation, passes = one_by_one(cases, 1200)
        worst = cases.iloc[utilisation.argmax()]
        assert (row["Case"], row["Mu"], row["cases"]) == (worst["Case"], worst["Mu"], len(cases))
        assert row["utilisation"] == pytest.approx(utilisation.max(), rel=1e-12)
        assert (row["verdict"] == "PASS") == passes


@pytest.mark.parametrize("seed", range(3))
def test_the_least_of_a_list_is_chosen(seed):
    members = random_forces(seed)
    shuffled = "As=3Ø20,3Ø10,3Ø40,3Ø16,3Ø25"
    for cases, row in zip(members, records(*BY, "--choose", shuffled), strict=True):
        passing = [name for name, area in BARS.items() if one_by_one(cases, area)[1]]
        assert row["As"] == (passing[0] if passing else "3Ø40")
        assert (row["verdict"] == "PASS") == (row["sizing"] == "sized") == bool(passing)
        assert row["utilisation"] == pytest.approx(one_by_one(cases, BARS[row["As"]])[0].max())


def test_solved_steel_is_that_of_the_closed_form():
    members = random_forces(0)
    for cases, row in zip(members, records(*BY, "--solve", "As=1 cm2:5000"), strict=True):
        b, d, moment = cases["b"].iloc[0], cases["d"].iloc[0], cases["Mu"].max() * 1e6 / 0.9
        block = d - np.sqrt(max(d**2 - 2 * moment / (0.85 * 30 * b), 0))
        needed = max(0.85 * 30 * b * block / 420, 1.4 * b * d / 420)
        if one_by_one(cases, needed * (1 + 1e-7))[1]:
            assert (row["verdict"], row["As"]) == ("PASS", pytest.approx(needed, rel=1e-6))
        else:
            assert (row["verdict"], row["As"]) == ("FAILS", 5000)
            assert row["sizing"].startswith("no size suffices")


def test_large_to_small_asks_for_the_greatest_in_each_row():
    write("forces.csv", "Beam,Vu", "A,250", "B,330")
    stirrups = ["b=300", "d=500", "As=1500", "Asw=157"]
    concrete = 0.17 * 30**0.5 * 300 * 500
    spacings = [157 * 420 * 500 / (Vu * 1e3 / 0.75 - concrete) for Vu in (250, 330)]
    shear = ["eval", "aci318_shear", "--table", "forces.csv", "fc=30", "fyw=420", *stirrups]
    solved = json.loads(command(*shear, "--json", "--solve", "s=400:50").stdout)
    assert [row["s"] for row in solved] == pytest.approx(spacings, rel=1e-6)
    chosen = json.loads(command(*shear, "--json", "--choose", "s=200,150,100,50").stdout)
    assert [row["s"] for row in chosen] == [spacing // 50 * 50 for spacing in spacings]


def test_sizes_from_a_file_are_tried_in_its_order():
    write("forces.csv", "Beam,Mu", "A,50", "A,250", "B,50")
    write("sizes.csv", "Type,b [m],d,As", "small,0.25,350,3Ø16", "large,0.3,600,3Ø25")
    rows = records("--by", "Beam", "--choose", "sizes.csv")
    assert [(row["Type"], row["b"], row["As"], row["verdict"]) for row in rows] == [
        ("large", 300, "3Ø25", "PASS"),
        ("small", 250, "3Ø16", "PASS"),
    ]


def test_a_size_outside_the_range_is_not_chosen():
    write("forces.csv", "Beam,Mu", "A,20")
    (row,) = records("b=300", "As=900", "--choose", "d=500", "--units", "US")
    assert (row["verdict"], row["d"]) == ("PASS", pytest.approx(500 / 25.4))
    line = ["eval", "aci318_flexure", "--table", "forces.csv", "b=300", "d=500", "As=900", "fy=420"]
    (row,) = json.loads(command(*line, "--json", "--choose", "fc=12,30").stdout)
    assert (row["verdict"], row["fc"]) == ("PASS", 30)


def test_no_member_passes_unless_every_row_does():
    lines = ["A,1500,100", "A,1500,oops", "A,1500,900", "B,1500,250", "B,300,10"]
    write("forces.csv", "Beam,As,Mu", *lines, "C,300,10", "C,1500,900", "D,1500,100")
    a, b, c, d = records("--by", "Beam", "b=300", "d=500")
    assert (a["verdict"], a["Mu"], a["utilisation"]) == ("NO RESULT", "oops", None)
    assert (b["verdict"], b["Mu"]) == ("FAILS", 250)
    assert b["governs"].startswith("minimum") and b["governs"].endswith("in row 6")
    assert c["code_limit"].startswith("moment_strength") and d["verdict"] == "PASS"
    result = beams("--by", "Beam", "b=300", "d=500", "--check", "--out", "schedule.xlsx")
    assert result.exit_code == 1 and "FAILS at 2 of 4 members" in result.stderr
    table, about = openpyxl.load_workbook("schedule.xlsx").worksheets
    assert table.max_row == 5 and any("= 300 mm" in str(row[0]) for row in about.values)


def test_a_requirement_takes_part_in_sizing():
    write("forces.csv", "Beam,Mu", "A,100", "A,200")
    more = ["--by", "Beam", "b=300", "d=500", "--require", "utilisation <= 0.8"]
    (row,) = records(*more, "--solve", "As=100:3000")
    assert (row["verdict"], row["utilisation"]) == ("PASS", pytest.approx(0.8))


def test_members_without_a_section_or_forces_stay_in_the_schedule():
    write("forces.csv", "Story,Beam,Mu", "L1,A,100.5", "L2,A,200", "L1,B,50", "L1,D,50")
    write("sections.csv", "Beam;b [m];d;As", "A;0,3;500;1125,5", "C;0,3;500;900", "D;0,3;x;900")
    rows = records(*BY, "--sections", "sections.csv")
    expected, _ = one_by_one(pd.DataFrame(dict(b=300, d=500, Mu=[100.5, 200])), 1125.5)
    assert [row["utilisation"] for row in rows[:2]] == pytest.approx(expected)
    assert [(row["Beam"], row["verdict"], row["reason"], row["cases"]) for row in rows[2:]] == [
        ("B", "NO RESULT", "no section in sections.csv", 1),
        ("D", "NO RESULT", "sections.csv, row 4, column 'd': 'x' is not a number", 1),
        ("C", "NO RESULT", "no forces", 0),
    ]


def test_a_catalogue_is_joined_on_the_names_that_both_tables_have():
    write("forces.csv", "Beam,Type,Mu", "A,deep,100", "B,flat,100")
    write("sections.csv", "Type,b,d,As", "flat,600,250,1500", "spare,1,1,1", "deep,300,600,900")
    rows = records("--by", "Beam", "--sections", "sections.csv")
    assert [(row["Beam"], row["d"]) for row in rows] == [("A", 600), ("B", 250)]


@pytest.mark.parametrize(
    "sections, more, words",
    [
        (["Beam,b,d,As", "A,300,500,900", "A,300,600,900"], [], "more than one row"),
        (["Type,b,d,As", "x,300,500,900", "y,300,600,900"], [], "more than one section"),
        (["Beam,b,d,As,Mu", "A,300,500,900,1"], [], "both tables give Mu"),
        (["Mark,b,d,As", "A,300,500,900"], [], "shares no column"),
        (["Beam,b,d", "A,300,500"], ["As=900", "--choose", "As=1,2"], "both given and sized"),
        (["Beam,As", "A,900"], ["d=2*b", "--solve", "b=200:500"], "d would change with b"),
        (["Beam,b,d", "A,300,500"], ["--solve", "As=100"], "two bounds"),
    ],
)
def test_what_is_in_doubt_is_refused(sections, more, words):
    write("forces.csv", "Beam,Type,Mu", "A,x,100", "A,y,150")
    write("sections.csv", *sections)
    result = beams("--by", "Beam", "--sections", "sections.csv", *more)
    assert result.exit_code == 2 and words in " ".join(result.stderr.split())


def test_only_a_filled_csv_file_may_have_more_cells(monkeypatch):
    monkeypatch.setattr(size_caps, "TABLE_CELLS", 500)
    write("forces.csv", "Beam,b,d,As,Mu", *["A,300,500,900,100"] * 200)
    assert records("--by", "Beam")[0]["cases"] == 200
    write("forces.csv", "Beam,b,d,As,Mu", *["A,300,500,900,100"] * 70, *[",,,,"] * 500)
    assert "too many cells" in beams().stderr


def test_an_export_is_sized_with_its_own_signs():
    head = ["TABLE:  Element Forces - Columns", "Story,Column,Output Case,Station,P,V2,V3,T,M2,M3"]
    forces = ["L1,C1,U1,0,-2500,1,1,0,80,300", "L1,C1,U2,0,-900,1,1,0,10,40"]
    write("forces.csv", *head, ",,,m,kN,kN,kN,kN-m,kN-m,kN-m", *forces)
    write("sections.csv", "Column,b,h,n_b,n_h,cover_to_centre", "C1,400,600,3,3,50")
    more = ["--forces", "etabs", "--by", "Story", "--by", "Column", "--sections", "sections.csv"]
    (row,) = records(*more, "--choose", "bar_area=Ø6,Ø20", model="ec2_column_check")
    section = dict(b=400, h=600, n_b=3, n_h=3, cover_to_centre=50, bar_area="Ø20", fc=30, fy=420)
    alone = sweep.evaluate("ec2_column_check", **section, N=2500, Mx=300, My=80)
    assert (row["Output Case"], row["N [kN]"], row["bar_area"]) == ("U1", 2500, "Ø20")
    assert row["utilisation"] == pytest.approx(float(alone["utilisation"]))


SQUARE = [
    "b=400",
    "h=400",
    "bar_area=314",
    "n_b=3",
    "n_h=3",
    "cover_to_centre=50",
    "fc=30",
    "fy=500",
]
ETABS = "Story,Column,Output Case,Step Type,Station,P,M2,M3\n,,,,m,kN,kN-m,kN-m\n"


def checked(folder, forces, *words, model="ec2_column_check"):
    (folder / "f.csv").write_text(forces, "utf-8")
    return command("eval", model, "--table", folder / "f.csv", "--check", *words)


@pytest.mark.parametrize(
    "steps", ["ENV,Maximum|ENV,Minimum", "ENV Max,|ENV Min,", "ENV-Max,|ENV-Min,"]
)
@pytest.mark.parametrize("how", ["--forces etabs", "N=-P Mx=M3 My=M2"])
def test_extremes_in_any_spelling_never_pass_as_concurrent(steps, how, tmp_path):
    greatest, least = steps.split("|")
    rows = f"L1,B,{greatest},0,-600,10,235\nL1,B,{least},0,-2800,-10,-20\n"
    result = checked(tmp_path, ETABS + rows, "--by", "Column", *how.split(), *SQUARE)
    assert (
        result.exit_code == 1 and ("FAILS" if "etabs" in how else "not combined") in result.stdout
    )


@pytest.mark.parametrize(
    "system, unit, scale", [("SI", "kN", 1), ("US", "kip", 1 / 4.4482216152605)]
)
@pytest.mark.parametrize("by", [[], ["--by", "Column"]])
@pytest.mark.parametrize("other_row", ["L1,D,U1,,0,-600,1,1", "L1,D,U1,,0,-600,,1"])
def test_converted_forces_are_written_as_numbers(system, unit, scale, by, other_row, tmp_path):
    rows = f"L1,C,U1,,0,-650,18,35\n{other_row}\n"
    checked(
        tmp_path, ETABS + rows, *by, "--forces", "etabs", *SQUARE, "--units", system, "-o", "a.csv"
    )
    assert pd.read_csv("a.csv")[f"N [{unit}]"].tolist() == pytest.approx([650 * scale, 600 * scale])


def test_a_case_called_mean_is_a_case(tmp_path):
    rows = "L1,C,U1,,0,-650,18,35\nL1,C,U2,,0,-600,18,30\nL1,C,Mean,,0,-650,18,935\n"
    assert (
        "FAILS"
        in checked(tmp_path, ETABS + rows, "--by", "Column", "--forces", "etabs", *SQUARE).stdout
    )


def test_a_moment_about_z_withholds_the_pass(tmp_path):
    forces = "Bar,N [kN],Mx [kNm],My [kNm],Mz [kNm]\nA,500,1,20,300\n"
    result = checked(tmp_path, forces, *SQUARE)
    assert result.exit_code == 1 and "Mz was not read, and may bend the member" in result.stdout


@pytest.mark.parametrize("header", ["Story,Label", "Storey,Column"])
def test_a_key_under_another_name_is_refused(header, tmp_path):
    (tmp_path / "s.csv").write_text(f"{header},h\nL1,C1,500\n")
    rows = "L1,C1,U1,,0,-650,18,35\nL1,C2,U1,,0,-650,18,35\nL2,C1,U1,,0,-650,18,35\n"
    words = [
        "--by",
        "Story",
        "--by",
        "Column",
        "--forces",
        "etabs",
        "--sections",
        tmp_path / "s.csv",
    ]
    assert "seems to hold" in checked(tmp_path, ETABS + rows, *words, SQUARE[0], *SQUARE[2:]).stderr
    inputs = dict(word.split("=") for word in (SQUARE[0], *SQUARE[2:]))
    inputs["case"] = {"rows": str(tmp_path / "f.csv"), "by": ["Story", "Column"], "forces": "etabs"}
    inputs["size"] = {"rows": str(tmp_path / "s.csv")}
    with pytest.raises(sweep.InputError, match="seems to hold"):
        sweep.dataset({"model": "ec2_column_check", "inputs": inputs, "envelope": {"over": "case"}})


def test_sap2000s_frames_join_their_sections_and_can_be_selected(tmp_path):
    forces = "Frame,OutputCase,Station,P,M3\nText,Text,m,KN,KN-m\n1,U1,0,0,200\n10,U1,0,0,250\n"
    (tmp_path / "f.csv").write_text(forces)
    (tmp_path / "s.csv").write_text("Frame,As,Kind\n10,500,thin\n1,2000,stout\n")
    inputs = dict(b=300, d=500, fc=30, fy=500, size={"rows": str(tmp_path / "s.csv")})
    inputs["case"] = {"rows": str(tmp_path / "f.csv"), "by": "Frame", "forces": "sap2000"}
    found = sweep.dataset(
        {"model": "aci318_flexure", "inputs": inputs, "envelope": {"over": "case"}}
    )
    assert found.sizes == {"Frame": 2} and found["As"].values.tolist() == [2000, 500]
    sweep.export(found, tmp_path / "thin.csv", select={"Kind": "thin"})
    (_, row) = (tmp_path / "thin.csv").read_text("utf-8-sig").splitlines()
    assert "FAILS" in row


def test_one_beams_axial_force_withholds_only_its_own_pass(tmp_path):
    forces = "Beam,Mu [kNm],P [kN]\nB1,150,0\nB2,150,40\n"
    words = [
        "b=300",
        "d=500",
        "fc=30",
        "fy=500",
        "--by",
        "Beam",
        "--choose",
        "As=500,1000,1500",
        "--json",
    ]
    first, second = json.loads(checked(tmp_path, forces, *words, model="aci318_flexure").stdout)
    assert (first["verdict"], first["As"], second["As"]) == ("PASS", 1000, 1000)
    assert "P was not read" in second["verdict"] and second["sizing"] != "sized"
