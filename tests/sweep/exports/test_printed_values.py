import pandas as pd
import pytest

import sweep
from sweep.results import provenance
from sweep.results.display import Display

STEEL = dict(solve="phi_M", target="Mu", low=100, high=9000, permitted=True)
BEAM = dict(b=300, d=500, fc=30, fy=420, Mu=[300, 445, 450], h=[550, 600], As=STEEL)
SIZES = [dict(label="small", b=200, d=300, fc=15), dict(label="big", b=500, d=900, fc=40)]


def study(inputs, model="aci318_flexure", outputs=("phi_M",), **keys):
    return sweep.dataset(dict(version=2, model=model, outputs=list(outputs), inputs=inputs, **keys))


def table(data, folder, **keys):
    return sweep.export(data, folder / "t.md", **keys).read_text("utf-8")


def steel_table(data, folder, rule, **keys):
    return table(data, folder, rows="h", columns="Mu", outputs="As", round={"As": rule}, **keys)


@pytest.mark.parametrize("permitted, cell", [(True, "†1"), (False, "2900 †1")])
def test_steel_rounded_past_the_tension_controlled_limit_fails(tmp_path, permitted, cell):
    # 0.85 × 30 × 300 × 0.8357 × 500 × 0.003 / 0.0081 / 420 is 2819 mm².
    text = steel_table(study(BEAM), tmp_path, "up 100", permitted=permitted)
    assert f"| 550 | 1800 | 2800 | {cell} |" in text
    assert "FAILS at 2 of 6 points" in text and "†1 not permitted: tension-controlled" in text


def test_a_value_is_checked_in_the_unit_shown(tmp_path):
    text = steel_table(study(BEAM), tmp_path, "up 0.1", units="US")
    assert "| 21.65 | 2.8 | 4.4 †1 | 4.4 †1 |" in text  # the limit is 4.37 in²


def test_rounding_to_the_unsafe_side_misses_the_target(tmp_path):
    inputs = BEAM | dict(Mu=[100, 200], As=STEEL | dict(target=300))
    text = steel_table(study(inputs), tmp_path, "down 100")
    assert "| 550 | 1700 †6 | 1700 †6 |" in text and "PASS" not in text
    assert "the target, which the rounded As misses" in text


def test_a_target_is_checked_for_a_model_without_limits(tmp_path):
    inputs = dict(b=[300], ft=[3, 4], h=dict(solve="M", target=50, low=100, high=1500))
    data = study(inputs, "cracking_moment", ["M"])
    keys = dict(rows="b", columns="ft", outputs="h", overwrite=True)
    assert "†" not in table(data, tmp_path, round={"h": "up 30"}, **keys)
    assert table(data, tmp_path, round={"h": "down 30"}, **keys).count(" †1 |") == 2


def test_a_searched_size_that_is_rounded_claims_no_pass(tmp_path):
    inputs = BEAM | dict(As=[1750, 2810])
    data = study(inputs, optimise=dict(minimise="As", over=["As"]))
    with pytest.warns(sweep.SweepWarning, match="NOT CHECKED"):
        text = steel_table(data, tmp_path, "up 100", permitted=True)
    assert "NOT CHECKED" in text.splitlines()[0] and "PASS" not in text


def test_converted_headings_have_the_digits_that_keep_them_apart(tmp_path):
    data = study(dict(b=300, d=[500, 500.05], fc=[15, 30], fy=420, As=900, Mu=[100]))
    text = table(data, tmp_path, rows="d", columns="Mu", sheets="fc", units="US")
    assert "| 19.685 |" in text and "| 19.687 |" in text and "| 73.76 |" in text
    assert "for fc = 2.176 ksi" in text


def test_a_sheet_of_one_row_states_that_rows_inputs(tmp_path):
    data = study(dict(size=dict(rows=SIZES), As=[900], fy=[420]))
    text = table(data, tmp_path, rows="As", columns="fy", select=dict(size="big"))
    assert "size = big; b = 500 mm; d = 900 mm; fc = 40 MPa" in text


def caption(data):
    return "\n".join([*provenance.fixed_inputs(data, Display.of(data)), *provenance.notes(data)])


@pytest.mark.filterwarnings("ignore:The annex")
def test_one_choice_of_an_option_states_its_own_defaults():
    inputs = dict(b=300, d=500, As=2500, fc=30, annex=["recommended", "Germany", "Denmark"])
    shear = study(inputs, "ec2_shear", ["V_design"])
    assert "gamma_c = 1.5;" in (text := caption(shear.sel(annex="recommended")))
    assert "The annex" not in text
    assert "gamma_c = 1.45;" in (text := caption(shear.sel(annex="Denmark")))
    assert "The annex Denmark" in text and "Germany" not in text
    beams = study(dict(b=300, d=500, As=900, fc=30, fy=420, code_units=["SI", "US"]))
    assert "Es = 200000 MPa" in caption(beams.sel(code_units="SI"))
    assert "Es = 199948 MPa" in caption(beams.sel(code_units="US"))  # 29,000 ksi


@pytest.mark.parametrize("role, units", [("page", "SI"), ("col", "US")])
def test_a_test_of_a_value_that_is_not_shown_is_left_out(role, units):
    data = study(dict(b=300, d=[300, 500], fc=30, fy=420, As=[900, 1800]))
    tests = pd.DataFrame(
        {"As [mm2]": [1000, 1500], "d [mm]": [300, 480], "phi_M [kN*m]": [90, 250]}
    )
    keys = {role: "d", "select": dict(d=["500 mm"]), "units": units}
    with pytest.warns(sweep.SweepWarning, match="1 of 2 tests, nearest to a d that is not shown"):
        drawn = sweep.chart(data, x="As", y="phi_M", tests=tests, **keys)
    lines = (drawn[0] if role == "page" else drawn).axes[0].lines
    (marked,) = [line.get_xdata() for line in lines if line.get_zorder() == 7]
    assert marked == pytest.approx([1500 if units == "SI" else 1500 / 25.4**2])


@pytest.mark.filterwarnings("ignore:The annex")
def test_the_german_crack_spacing_is_named_only_beside_german_results():
    beam = dict(Ms=150, As=1500, fc=30, b=300, h=500, d=450, bar_diameter=20, clear_cover=35)
    inputs = dict(beam, bar_spacing=70, annex=["recommended", "Germany"])
    cracks = study(inputs, "ec2_crack_width", ["wk"])
    assert "crack spacing" in " ".join(provenance.notes(cracks.sel(annex="Germany")))
    assert "crack spacing" not in " ".join(provenance.notes(cracks.sel(annex="recommended")))


@pytest.mark.parametrize(
    "find, expression, target, printed",
    [
        ("least", "2 * h", "1154.68 mm", "577.4"),  # h = 577.34
        ("greatest", "4 * b - h", "622.63 mm", "577.3"),  # h = 577.37
    ],
)
def test_a_solved_value_is_printed_on_its_safe_side(tmp_path, find, expression, target, printed):
    solve = dict(solve="size", target=target, low=100, high=1100, find=find)
    derived = dict(size=dict(expr=expression))
    data = study(dict(b=[300], ft=[3], h=solve), "cracking_moment", ["M"], derived=derived)
    assert f"| 300 | {printed} |" in table(data, tmp_path, rows="b", columns="ft", outputs="h")
