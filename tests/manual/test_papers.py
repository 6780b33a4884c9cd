"""The tables that set the papers' printed values beside ours are what the models give."""

import pytest

import sweep
from tests.helpers import ROOT

PAPERS = ROOT / "docs" / "how-it-works" / "papers"
pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")

# The area and depth of the top bars; the printed M, P and steel strains; the tested M.
SHALLOW_BEAMS = {
    "B1": (157.08, 23, "38.39", "105.9", "0.001365", "0.001330", 42.92),
    "B2": (235.62, 23, "40.27", "111.1", "0.001446", "0.001194", 44.23),
    "B3": (760.27, 29, "54.45", "150.2", "0.001729", "0.001054", 60.18),
}
WEDGES = [(30, -20), (30, -10), (30, 0), (30, 5), (30, 20), (45, 20), (45, 30), (15, 10)]
REPORTED_FORMS = {(30, 0): 1, (30, 20): 2}


def at(model, **inputs):
    return {name: found.item() for name, found in sweep.evaluate(model, **inputs).items()}


def beside(quantity, printed, ours):
    """Ours is written to as many decimals as the paper's value."""
    decimals = len(printed.partition(".")[2])
    difference = round(100 * (ours / float(printed) - 1), 1)
    signed = f"{difference:+.1f}%".replace("-", "−") if difference else "0.0%"
    return quantity, printed, f"{ours:.{decimals}f}", signed


def plain_beam():
    beam = {"b": 150, "h": 300, "ft": 10.55}
    plain = at("plain_hsc_flexure", fc=123, **beam)
    yield beside("Cracking moment, kN·m", "28.72", at("cracking_moment", **beam)["M"])
    yield beside("Eq. 30: x, mm", "11.56", plain["x"])
    yield beside("Eq. 28: k", "0.42", plain["k_equilibrium"])
    yield beside("Eq. 32: M, kN·m", "33.24", plain["M"])
    for code, method, x, limit, M in [
        ("DBJ 43/T 325", "dbj43", "7.22", "139.38", "17.35"),
        ("T/CCPA 35", "ccpa35", "8.26", "149.34", "17.30"),
    ]:
        ours = at("hsc_flexure", fc=123, fcu=184.48, method=method, **beam)
        yield beside(f"{code}: x, mm", x, ours["x"])
        yield beside(f"{code}: limit of x, mm", limit, ours["xi_b"] * beam["h"])
        yield beside(f"{code}: M, kN·m", M, ours["M"])


def block_factors():
    for law, name, alpha, beta in [
        ("dbj43", "Eq. 33", "0.86", "0.70"),
        ("hsc", "Eq. 1", "0.89", "0.81"),
    ]:
        ours = at("stress_block", law=law, fcu=184.48)
        yield beside(f"{name}: α", alpha, ours["alpha"])
        yield beside(f"{name}: β", beta, ours["beta"])


def readings_of_fc():
    for fc in (23, 123, 127.23):
        beam = {"b": 150, "h": 300, "ft": 10.55, "fc": fc}
        by_code = at("hsc_flexure", fcu=184.48, method="ccpa35", **beam)
        yield fc, f"{at('plain_hsc_flexure', **beam)['x']:.2f}", f"{by_code['x']:.2f}"


def shallow_beam(model, name, **more):
    As_prime, d_prime = SHALLOW_BEAMS[name][:2]
    beam = {"b": 100, "d": 221, "As": 760.27, "fc": 25, "fy": 500, "As_prime": As_prime}
    return at(model, **(beam | {"d_prime": d_prime} | more))


def proposed_method():
    strain = shallow_beam("shallow_beam_flexure", "B1")["eps_0"]
    yield beside("All: concrete strain at failure", "0.001507", strain)
    for name, (_, _, M, P, bottom, top, _) in SHALLOW_BEAMS.items():
        ours = shallow_beam("shallow_beam_flexure", name, a=725)
        yield beside(f"{name}: moment, kN·m", M, ours["M"])
        yield beside(f"{name}: load, kN", P, ours["P"])
        yield beside(f"{name}: strain of the bottom bars", bottom, ours["eps_s"])
        yield beside(f"{name}: strain of the top bars", top, ours["eps_s_prime"])
    shallower = shallow_beam("shallow_beam_flexure", "B1", d_prime=13)
    yield beside("B1 with d′ = 13 mm: top bars", "0.001330", shallower["eps_s_prime"])


def beams_against_tests():
    for name, (*_, tested) in SHALLOW_BEAMS.items():
        proposed, aci = (shallow_beam(f"{m}_flexure", name) for m in ("shallow_beam", "aci318"))
        moments = (f"{M:.2f} ({tested / M:.2f})" for M in (proposed["M"], aci["M"], aci["phi_M"]))
        yield name, tested, *moments


def concrete_shares():
    beam = {"b": 150, "h": 300, "d": 260, "fc": 85, "Asw": 56.7, "s": 150, "fyw": 500}
    for N in (0, 200, 400, 600):
        loaded = beam | {"N": N, "Vu": 100, "Mu": 50}
        proposal = at("compression_degree_shear", **loaded)
        codes = [
            at("aci318_shear", edition=1983, As=1200, **loaded),
            at("nbr6118_shear", edition=1978, **loaded),
            at("nbr6118_shear", edition=2014, **loaded),
        ]
        yield N, f"{proposal['kappa']:.1f}", *(f"{ours['Vc']:.1f}" for ours in [*codes, proposal])


def wedges():
    for alpha, beta in WEDGES:
        ours = at("truncated_wedge", b=150, h=50, fc=50, ft=3.5, alpha=alpha, beta=beta)
        reported = REPORTED_FORMS.get((alpha, beta), "not stated")
        angles = f"{alpha}°", f"{beta}°".replace("-", "−")
        yield *angles, reported, f"{ours['case']:.0f}", f"{ours['P'] / 375:.3f}"


TABLES = {
    plain_beam: "peng-zhou",
    block_factors: "peng-zhou",
    readings_of_fc: "peng-zhou",
    proposed_method: "magbool-el-abbasy",
    beams_against_tests: "magbool-el-abbasy",
    concrete_shares: "marinho-moreno",
    wedges: "maliovana",
}


def markdown(rows):
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)


@pytest.mark.parametrize("table", TABLES, ids=lambda table: table.__name__)
def test_the_table_is_what_the_models_give(table):
    assert f"--- |\n{markdown(table())}\n" in (PAPERS / f"{TABLES[table]}.md").read_text("utf-8")
