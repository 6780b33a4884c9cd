import pytest

import sweep
from sweep import units

KIP = 4.4482216152605


@pytest.mark.parametrize(
    "text, unit, expected",
    [
        ("12 in.", "mm", 304.8),
        ("0.3m", "mm", 300),
        ("2 in^2", "mm²", 1290.32),
        ("2 sq in", "mm²", 1290.32),
        ("3 cm²", "mm²", 300),
        ("30 N/mm2", "MPa", 30),
        ("30 mpa", "MPa", 30),
        ("60 ksi", "MPa", 60e3 * KIP / 645.16),
        ("100 kgf/cm2", "MPa", 9.80665),
        ("2 kips", "kN", 2 * KIP),
        ("1000 lb", "kN", KIP),
        ("5 kNm", "kN·m", 5),
        ("1 kip-ft", "kN·m", 0.3048 * KIP),
        ("1.5 %", "1", 0.015),
        ("3.5 ‰", "1", 0.0035),
        ("0.01 1/m", "1/mm", 1e-5),
        ("30°", "degree", 30),
        ("1 rad", "degree", 57.29577951308232),
    ],
)
def test_units_as_engineers_write_them(text, unit, expected):
    assert units.number(text, unit) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    "text, unit",
    [
        ("30 mm", "MPa"),
        ("30 deg", "1"),
        ("5 %", "degree"),
        ("3 parsnips", "mm"),
        ("1,5 m", "mm"),
        ("1 m**9**9**9", "mm"),
        ("3 kg", "kN"),
        ("2 1", "mm"),
        ("1 000", "1"),
    ],
)
def test_a_wrong_unit_is_refused(text, unit):
    with pytest.raises(sweep.InputError):
        units.number(text, unit)
