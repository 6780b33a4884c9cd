"""Expressions that carry their units."""

import math

import numpy as np
import pint
import pytest
from numpy.testing import assert_allclose

import sweep
from sweep.config.resolving import read_study
from sweep.errors import InputError
from sweep.expressions.arrays import compute
from sweep.expressions.carrying import Carrier
from sweep.expressions.parsing import parse
from sweep.units.dimensions import unit_named
from tests.helpers import BEAM, command, point, saved

pytestmark = pytest.mark.filterwarnings("error::sweep.SweepWarning")
G, POUND, FOOT = 9.80665, 0.45359237, 0.3048


def config(derived=None, version=2, **changes):
    inputs = {
        name: value
        for name, value in (BEAM | changes.pop("inputs", {})).items()
        if value is not None
    }
    found = {"model": "aci318_flexure", "inputs": inputs, "derived": derived or {}, **changes}
    return found | ({"version": version} if version else {})


def value(expression, unit=None, **inputs):
    table = {"expr": expression} | ({"unit": unit} if unit else {})
    found = sweep.dataset(config({"y": table}, inputs=inputs))["y"]
    return found.values.item(), found.attrs["units"]


def test_the_floor_load():
    loads = dict(L="5 m", w="20 kN/m", qk={"values": [5, 10], "unit": "kN/m2"})
    MEd = {"expr": "w * L**2 / 8", "unit": "kN*m"}
    bare = {"w_d": {"expr": "7.5 + 1.5 * qk", "unit": "kN/m2"}, "MEd": MEd}
    with pytest.raises(InputError, match=r"derived.w_d: 7.5 is a plain number, .* is in kN/m²"):
        sweep.dataset(config(bare, inputs=loads))
    given = {"w_d": {"expr": "'7.5 kN/m2' + 1.5 * qk", "unit": "kN/m2"}, "MEd": MEd}
    found = sweep.dataset(config(given, inputs=loads))
    assert_allclose([found["w_d"], found["MEd"]], [[15, 22.5], [62.5, 62.5]], rtol=1e-15)
    with pytest.warns(sweep.SweepWarning) as told:
        old = sweep.dataset(config(bare, None, inputs=loads))
    (warning,) = told
    assert all(
        words in str(warning.message) for words in ("w_d", "MEd", "7.5 is a plain", "sweep upgrade")
    )
    assert old["MEd"].values.tolist() == [62.5e6] * 2 and "MEd" in old.attrs["notes"]


@pytest.mark.parametrize(
    "amount, unit, expected",
    [
        ("2.5 kPa", "kN/m2", 2.5),
        ("100 psf", "kN/m2", 0.1 * POUND * G / FOOT**2),
        ("250 kg/m2", "kN/m2", 0.25 * G),
        ("0.4 t/m²", "kN/m2", 0.4 * G),
        ("200 daN/m2", "kN/m2", 2),
        ("3 кН/м2", "kPa", 3),
        ("1.2 klf", "kN/m", 1.2 * POUND * G / FOOT),
        ("500 plf", "kN/m", 0.5 * POUND * G / FOOT),
        ("2 tf/m", "kN/m", 2 * G),
        ("150 pcf", "kN/m3", 0.15 * POUND * G / FOOT**3),
        ("0.15 kcf", "kN/m3", 0.15 * POUND * G / FOOT**3),
        ("2.5 t/m3", "kN/m3", 2.5 * G),
        ("5.65 cm2/m", "mm2/m", 565),
        ("0.3 in2/ft", "mm2/m", 0.3 * 645.16 / FOOT),
        ("Ø12@150", "mm2/m", math.pi * 36 / 0.15),
        ("1400 EUR/t", "€/kg", 1.4),
        ("150 $/yd3", "$/m3", 150 / (3 * FOOT) ** 3),
        ("2 k€", "€", 2000),
        ("0.3 tCO2e/m3", "kgCO2e/m³", 300),
        ("1.9 kg CO2e/kg", "kgCO2e/t", 1900),
        ("1.5 %", "‰", 15),
        ("0.5 rad", "deg", math.degrees(0.5)),
    ],
)
def test_spellings(amount, unit, expected):
    assert value("x", unit, x=amount)[0] == pytest.approx(expected, rel=1e-13)
    assert value(f"'{amount}'", unit)[0] == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    "expression, expected",
    [
        ("As * fy", (750, "kN")),
        ("As / (b * d)", (1 / 90, "1")),
        ("4700 * sqrt(fc / 'MPa') * 'MPa'", (4700 * math.sqrt(30), "MPa")),
        ("57000 * sqrt(fc / 'psi') * 'psi'", (57000 * math.sqrt(30 * POUND * G / 645.16), "MPa")),
        ("'130 €/m3' * b * d + '1.4 €/kg' * '7850 kg/m3' * As", (17.55 + 16.485, "€/m")),
        ("'150 pcf' * b * d * '2 m' + '1 kN'", (1 + 0.15 * POUND * G / FOOT**3 * 0.27, "kN")),
        ("ceil(d / '0.1 m') * '100 mm'", (500, "mm")),
        ("sin('30°') + cosd(60) + sind(degrees(asin(0.25)))", (1.25, "1")),
        ("where(d > '0.4 m', b, 0)", (300, "mm")),
        ("cbrt(b * b * b) + d / '1000'", (300.45, "mm")),
    ],
)
def test_a_result_with_no_stated_unit_takes_the_usual_one(expression, expected):
    assert value(expression) == (pytest.approx(expected[0], rel=1e-13), expected[1])


SOLVED = {"solve": "phi_M", "target": 200, "low": 100, "high": 4000}
SEARCH = {"over": ["d"], "minimise": "d"}
SQUARE = [[0, 0], [400, 0], [400, "fc"], [0, 400]]


@pytest.mark.parametrize(
    "changes, message",
    [
        (dict(inputs={"As": {"expr": "0.01 * b"}}), r"inputs.As: 0.01 \* b is in mm, .* in mm²"),
        (dict(derived={"y": {"expr": "M / b", "unit": "MPa"}}), "derived.y: .* in kN, .* in MPa"),
        (dict(derived={"y": "'1 €' + '1 $'"}), r"in €, .* in \$"),
        (dict(derived={"y": "'1 kg' + '1 kN'"}), "in kg, .* in kN"),
        (dict(derived={"y": "'1 kg' + '1 kgCO2e'"}), "in kg, .* in kgCO2e"),
        (dict(derived={"y": "floor(d / 25)"}), "floor takes a plain number"),
        (dict(derived={"y": "d**(b / d)"}), "exponent must be a constant"),
        (dict(inputs={"Es": {"expr": "4700 * sqrt(fc)"}}), "strips its unit"),
        (dict(require="M >= 250"), "requirement M >= 250: M is in kN·m, .* as in '250 kN·m'"),
        (
            dict(inputs={"As": SOLVED | {"target": "fc * b * d"}}),
            "inputs.As: target: .* kN, .* kN·m",
        ),
        (dict(inputs={"As": SOLVED | {"high": "0.04 * d"}}), "inputs.As: high: .* mm, .* mm²"),
        (
            dict(inputs={"d": [400, 500]}, optimise=SEARCH | {"require": "d <= fc"}),
            "optimise.require: .* mm, .* MPa",
        ),
        (
            dict(inputs={"fy": {"dist": "normal", "mean": "fc + 8", "cov": 0.1}}),
            "inputs.fy: mean: .* MPa",
        ),
        (
            dict(model=None, models={"a": {"name": "ec2_flexure", "h": "d + 50"}}),
            "models.a.h: .* mm",
        ),
        (
            dict(
                model="ec2_column",
                inputs=dict(b=None, d=None, As=None, N=0, section={"outline": SQUARE}),
            ),
            "inputs.section: fc is in MPa, .* mm",
        ),
        (dict(derived={"dt": "d + b"}), "derived.dt: this is the name of an input"),
        (dict(units={"As": "kN"}), "units.As: 'kN' is the wrong kind"),
        (dict(units={"rho": "%"}), "units.rho: unknown variable"),
        (dict(version=3), "version"),
    ],
)
def test_unlike_kinds_are_refused_with_their_place(changes, message):
    with pytest.raises(InputError, match=message):
        read_study(config(**changes))


def test_a_demand_carries_its_units():
    random = {
        "fy": {"dist": "normal", "mean": "'0.5 GPa' + 0 * fc", "std": "25 MPa"},
        "w": "1.5 klf",
        "L": "30 ft",
    }
    study = config(inputs=random | {"code_units": "SI"}, outputs=["M"])
    M = 1.5 * 30**2 / 8 * POUND * G * FOOT
    force = 30 * 0.85 * 300 * (450 - math.sqrt(450**2 - 2e6 * M / (30 * 0.85 * 300)))
    found = sweep.reliability(study, "M", "-w * L**2 / 8", method="form")
    assert found["beta"].item() == pytest.approx((500 - force / 1500) / 25, rel=1e-5)
    with pytest.raises(InputError, match=r"demand.* in kN, .* in kN·m"):
        sweep.reliability(study, "M", "w * L")


@pytest.mark.parametrize(
    "expression",
    [
        "w * L**2 / 8 / 1e6",
        "w * L**2 / 8e6",
        "w * (L / 1000)**2 / 8",
        "w * (0.001 * L)**2 / 8",
        "0.125e-6 * w * L**2",
        "w * L**2 / 8 / 10**6",
    ],
)
def test_an_old_factor_is_told_and_nothing_passes(expression):
    with pytest.warns(sweep.SweepWarning) as told:
        study = read_study(config(inputs=dict(w="90 kN/m", L="8 m", Mu={"expr": expression})))
    assert any("looks like a conversion" in str(warning.message) for warning in told)
    assert study.variants[0].scope.at_best != "PASS"


@pytest.mark.parametrize(
    "expression, unit",
    [
        ("100 * As / (b * d)", "%"),
        ("d / 25.4", "in"),
        ("d / 1000", None),
        ("'2500 kg/m3' * 9.81 * b * d", "kN/m"),
    ],
)
def test_other_conversions_by_hand_are_told(expression, unit):
    with pytest.warns(sweep.SweepWarning, match="looks like a conversion"):
        value(expression, unit)


def test_a_negative_load_meets_a_strength_by_its_size():
    loads = dict(MEd={"values": [-150, -250], "unit": "kip*ft"})
    found = sweep.dataset(config(inputs=loads, require="phi_M >= MEd"))
    assert found["phi_M"].values[0] == pytest.approx(0.9 * 750 * (450 - 750e3 / 15300) / 1e3)
    assert (found["code_limit"].values != 0).tolist() == [False, True]


def test_conversions_leave_the_loop_as_a_factor_of_ones_own_would():
    loads = dict(w="20 kN/m", L={"values": [4, 5], "unit": "m"})
    new = read_study(config(inputs=loads | {"Mu": {"expr": "w * L**2 / 8"}}))
    with pytest.warns(
        sweep.SweepWarning, match=r"other numbers for Mu = w \* L\*\*2 / 8e6.*sweep upgrade"
    ):
        old = read_study(config(None, None, inputs=loads | {"Mu": {"expr": "w * L**2 / 8e6"}}))
    assert new.variants[0].recipe.identity() == old.variants[0].recipe.identity()
    assert "notes" not in old.attributes  # its results are right


def test_a_config_that_means_the_same_in_both_versions_is_not_warned():
    found = sweep.dataset(config(None, None, inputs={"As": {"expr": "0.01 * b * d"}}))
    assert found["status"] == 0


def test_bars_at_a_spacing(tmp_path):
    per_metre = np.array([math.pi * 36 / 0.15, 0.2 * 645.16 / 0.2032])
    bars, slab = ["Ø12@150", "#4@8 in"], dict(d=170, fc=30, fy=500)
    expected = sweep.evaluate(
        "ec2_flexure", **slab, b=[[500], [1000]], As=[per_metre / 2, per_metre]
    )["M"]
    study = sweep.dataset(dict(model="ec2_flexure", inputs=slab | dict(b=[500, 1000], As=bars)))
    assert study["As"].values.tolist() == bars
    assert_allclose(study["M"], expected, rtol=1e-12)
    assert_allclose(
        sweep.evaluate("ec2_flexure", **slab, b=[[500], [1000]], As=bars)["M"], expected, rtol=1e-12
    )
    (tmp_path / "a.csv").write_text("b,As\n500,H12@15 cm\n1000,#4@8\n1000,4Ø12\n", "utf-8")
    shown = command(
        "eval", "ec2_flexure", "d=170", "fc=30", "fy=500", "--table", tmp_path / "a.csv"
    ).stdout
    assert all(f"{M:.4g}"[:4] in shown for M in np.diag(expected))
    with pytest.raises(InputError, match="State the unit of the spacing"):
        point("ec2_flexure", **slab, b=1000, As="Ø12@15")
    with pytest.raises(InputError, match="their spacing in s"):
        point("ec2_shear", b=300, d=500, fc=30, Asw="Ø8@200", s=200, fyw=500)


SYSTEMS = {
    "m": ["m", "mm", "cm", "ft", "in"],
    "kN/m**2": ["kN/m**2", "MPa", "psi", "lbf/ft**2", "kgf/cm**2"],
    "kN/m**3": ["kN/m**3", "lbf/ft**3", "N/cm**3", "tf/m**3"],
    "kN/m": ["kN/m", "kip/ft", "lbf/in", "tf/m"],
    "kN*m": ["kN*m", "kip*ft", "N*mm", "tf*m"],
    "kN": ["kN", "N", "kip", "kgf"],
}


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


@pytest.mark.parametrize("seed", range(5))
def test_one_study_in_any_units_gives_one_result(seed, registry):
    rng = np.random.default_rng(seed)
    sizes = dict(b=(0.3, "m"), h=(0.7, "m"), L=(6, "m"), width=(4, "m"), q=(5, "kN/m**2"))
    sizes |= dict(
        fc=(3e4, "kN/m**2"), fy=(4.5e5, "kN/m**2"), cover=(0.06, "m"), weight=(25, "kN/m**3")
    )
    amounts = {
        name: registry.Quantity(size * rng.uniform(0.9, 1.1), unit)
        for name, (size, unit) in sizes.items()
    }

    def written(name):
        unit = str(rng.choice(SYSTEMS[sizes[name][1]]))
        return f"{amounts[name].to(unit).magnitude!r} {unit}"

    def result():
        inputs = {name: written(name) for name in ("b", "h", "L", "width", "q", "fc", "fy")}
        inputs |= {
            "code_units": "SI",
            "d": {"expr": f"h - '{written('cover')}'"},
            "w": {
                "expr": f"1.2 * '{written('weight')}' * b * h + 1.6 * q * width",
                "unit": str(rng.choice(SYSTEMS["kN/m"])),
            },
            "Mu": {"expr": "w * L**2 / 8", "unit": str(rng.choice(SYSTEMS["kN*m"]))},
            "As": {
                "solve": "strength",
                "target": "Mu",
                "low": "0.001 * b * d",
                "high": "b * d / 50",
            },
        }
        derived = {"strength": {"expr": "phi_M", "unit": str(rng.choice(SYSTEMS["kN*m"]))}}
        return sweep.dataset(config(derived, inputs=inputs))["As"].values.item()

    b, h, L, width, q, fc, fy, cover, weight = amounts.values()
    M, d = (1.2 * weight * b * h + 1.6 * q * width) * L**2 / 8 / 0.9, h - cover
    As = 0.85 * fc * b * (d - (d**2 - 2 * M / (0.85 * fc * b)) ** 0.5) / fy
    assert_allclose([result() for _ in range(4)], As.to("mm**2").magnitude, rtol=1e-8)


def random_expression(rng, names, depth):
    if not depth:
        return str(rng.choice([*names, "2.5"]))
    first, second = (random_expression(rng, names, int(rng.integers(depth))) for _ in "ab")
    forms = [
        "({0} + {1})",
        "({0} * {1})",
        "({0} / {1})",
        "{0}**2",
        "sqrt({0})",
        "max({0}, {1})",
        "abs({0} - {1} / 7)",
    ]
    return str(rng.choice(forms)).format(first if first[0] == "(" else f"({first})", second)


def test_random_expressions_agree_with_pint(rng, registry):
    declared = {
        f"x{i}": unit
        for i, unit in enumerate(["m", "in", "mm", "ft", "psi", "MPa", "kip", "kN", "kN/m"])
    }
    numbers = dict(zip(declared, rng.uniform(1, 9, len(declared)), strict=True))
    quantities = {name: registry.Quantity(numbers[name], unit) for name, unit in declared.items()}
    known, agreed, refused = {name: unit_named(unit) for name, unit in declared.items()}, 0, 0
    for _ in range(600):
        text = random_expression(rng, declared, 3)
        try:
            expected = (
                1 * registry("dimensionless") * eval(text, {"sqrt": lambda x: x**0.5, **quantities})
            )
        except (pint.DimensionalityError, ValueError):
            with pytest.raises(InputError, match="unlike kinds"):
                Carrier(known)(parse(text))
            refused += 1
            continue
        tree, unit, _ = Carrier(known)(parse(text))
        powers = dict(unit.powers)
        base = registry("N") ** powers.get("N", 0) * registry("mm") ** powers.get("mm", 0)
        ours = float(compute(tree, numbers)) * unit.size
        assert ours == pytest.approx((expected / base).to("dimensionless").magnitude, rel=1e-11), (
            text
        )
        agreed += 1
    assert min(agreed, refused) > 100


@pytest.mark.parametrize("factor", ["/ 9.81", "* 0.7376", "/ 12", "/ 1.356"])
def test_a_leftover_factor_that_is_no_power_of_ten(factor):
    loads = dict(L="26 ft", w="1 klf", code_units="US", Mu={"expr": f"w * L**2 / 8 {factor}"})
    with pytest.warns(sweep.SweepWarning, match="looks like a conversion"):
        sweep.dataset(config(inputs=loads))
    assert value("w * L**2 / 12", "kip*ft", L="24 ft", w="1 klf", code_units="US")[
        0
    ] == pytest.approx(48)


def test_a_bare_amount_of_what_is_shown_in_another_unit_is_refused():
    steel = dict(solve="phi_M", target=150, low=100, high=5000)
    with pytest.raises(InputError, match="shown in kip·ft, so a bare 150"):
        sweep.dataset(config(inputs={"As": steel}, units="US"))
    scattered = config(inputs={"fc": dict(dist="normal", mean=30, cov=0.1)}, units="US")
    with pytest.raises(InputError, match="shown in kip·ft, so a bare 200"):
        sweep.reliability(scattered | {"reliability": {"output": "M", "demand": 200}})
    with pytest.raises(InputError, match=r"bare 0\.4 is ambiguous"):
        sweep.dataset(config({"r": {"expr": "As / (b * d)", "unit": "%"}}, require=["r <= 0.4"]))


def test_sensitivity_draws_its_charts_at_the_middle_of_an_axis_in_inches(tmp_path):
    inputs = {
        "fc": dict(dist="normal", mean=30, cov=0.1),
        "fy": dict(dist="normal", mean=500, cov=0.05),
    }
    study = config(
        inputs=inputs | {"d": dict(values=[18, 22], unit="in")}, outputs=["M"], sampling={"n": 64}
    )
    assert command("sensitivity", saved(study, tmp_path), "--out", tmp_path / "out").exit_code == 0
    assert (tmp_path / "out" / "sobol_M_tornado.png").exists()
