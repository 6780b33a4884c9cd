"""The fast forms against SciPy on the equations as printed."""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import sweep
from tests.helpers import each, point
from tests.references import plasticity as printed

UNIT = dict(b=200, h=100, fc=50)  # fc·b·h = 1000 kN
counts = pytest.mark.parametrize("count", [60, pytest.param(2000, marks=pytest.mark.exhaustive)])


def seeded(rng, count, **ranges):
    """Every corner, then points of which many lie on an edge."""
    corners = np.array(list(itertools.product((0, 1), repeat=len(ranges))))
    inside = rng.uniform(-0.08, 1.08, (count - len(corners), len(ranges))).clip(0, 1)
    columns = np.vstack([corners, inside]).T
    return {
        name: low + (high - low) * shares
        for (name, (low, high)), shares in zip(ranges.items(), columns, strict=True)
    }


@counts
def test_wedge(rng, count):
    wedges = seeded(rng, count, chi=(0.03, 0.2), alpha=(0, 45), beta=(-30, 30))
    found = sweep.evaluate(
        "truncated_wedge", **UNIT, ft=50 * wedges["chi"], alpha=wedges["alpha"], beta=wedges["beta"]
    )
    assert (found["status"] == 0).all()
    assert_allclose(found["P"] / 1000, each(printed.wedge, **wedges), rtol=1e-6)
    mechanism = dict(
        case=found["case"].values, k=found["k"].values, theta=np.radians(found["theta"].values)
    )
    angles = {name: np.radians(wedges[name]) for name in ("alpha", "beta")}
    assert_allclose(
        found["P"] / 1000,
        each(printed.wedge_load, chi=wedges["chi"], **angles, **mechanism),
        rtol=1e-9,
    )


@counts
def test_wedge_beyond_its_range_is_right_or_has_no_solution(rng, count):
    wedges = seeded(rng, count, chi=(0.01, 0.4), alpha=(0, 70), beta=(-70, 70))
    found = sweep.evaluate(
        "truncated_wedge", **UNIT, ft=50 * wedges["chi"], alpha=wedges["alpha"], beta=wedges["beta"]
    )
    solved = found["status"].values <= 1
    assert solved.sum() > count / 3 and set(found["status"].values[~solved]) == {3}
    expected = each(printed.wedge, **{name: values[solved] for name, values in wedges.items()})
    assert_allclose(found["P"].values[solved] / 1000, expected, rtol=1e-6)


@pytest.mark.parametrize(
    "beta, p, case, digits", [(0, 1, 1, 1e-12), (20, 1.1077, 2, 5e-5), (-20, 0.6546, 1, 5e-5)]
)
def test_the_papers_wedges(beta, p, case, digits):
    found = point("truncated_wedge", **UNIT, ft=3.5, alpha=30, beta=beta)
    assert (found["P"] / 1000, found["case"]) == approx((p, case), abs=digits)


@counts
def test_gvozdev_specimen(rng, count):
    specimens = seeded(rng, count, chi=(0.03, 0.2), alpha=(0.5, 75), beta=(0, 45))
    found = sweep.evaluate(
        "gvozdev_specimen",
        **UNIT,
        ft=50 * specimens["chi"],
        alpha=specimens["alpha"],
        beta=specimens["beta"],
    )
    assert_allclose(found["V"] / 1000, each(printed.gvozdev, **specimens), rtol=1e-6)


@pytest.mark.parametrize("chi", [0.01, 0.03, 0.07, 0.1, 0.2, 0.3, 0.9])
def test_no_admissible_surface_is_weaker_than_the_one_that_is_found(chi):
    V, k, beta = printed.least_admissible_gvozdev(chi)
    found = point("gvozdev_specimen", **UNIT, ft=50 * chi)
    assert (found["V"], found["V_least"]) == approx((1000 * V,) * 2, rel=1e-9)
    assert (found["k"], found["slip_angle"], found["tensile_share"]) == approx(
        (k, beta, 0), abs=1e-4
    )


def test_given_angles_are_flagged_unless_the_tensile_part_opens_without_sliding():
    sliding = point("gvozdev_specimen", b=150, h=200, fc=50, ft=5, alpha=10, beta=20)
    assert (sliding["V"], sliding["V_least"], sliding["status"]) == approx((324, 476, 1), abs=0.5)
    alpha, beta = np.linspace(1, 75, 150)[:, None], np.linspace(0.5, 45, 30)
    found = sweep.evaluate("gvozdev_specimen", **UNIT, ft=5, alpha=alpha, beta=beta)
    is_ok = found["status"].values == 0
    assert 0 < is_ok.mean() < 0.05 and (found["V"].values[is_ok] >= 317.54).all()
    assert_allclose((found["k"].values * np.tan(np.radians(alpha)))[is_ok], 1, atol=0.02)


def test_the_straight_plane():
    V = point("gvozdev_specimen", **UNIT, ft=5)["V"] / 1000
    assert V == approx(0.9 * math.sqrt((1 + 0.1 / 0.81) / 3 - 0.25), rel=1e-13)
    assert V == approx(0.3175, abs=5e-5)


@counts
def test_key(rng, count):
    keys = seeded(rng, count, chi=(0.03, 0.2), gamma=(0.05, 1), T=(0, 0.4), ys=(0.1, 0.9))
    bars = dict(As=keys["T"] * 1e6 / 500, fy=500, ys=keys["ys"])
    found = sweep.evaluate(
        "shear_key", **UNIT, ft=50 * keys["chi"], length=100 * keys["gamma"], **bars
    )
    expected = each(printed.key, **keys)
    assert_allclose(found["V"].fillna(np.inf) / 1000, expected, rtol=1e-6)
    solved = np.isfinite(expected)
    assert ((found["status"] == 3) == ~solved).all() and 0 < (~solved).sum() < count / 3
    y = 1 - found["tensile_share"].values
    e = y * np.tan(np.radians(found["beta"].values))
    again = each(printed.kinked_load, chi=keys["chi"], k=found["k"].values, y=y, e=e, T=keys["T"])
    assert_allclose(found["V"] / 1000, again, rtol=1e-9)


def test_plain_keys():
    found = sweep.evaluate("shear_key", **UNIT, ft=5, length=[20, 25, 30, 50])
    assert_allclose(found["V"] / 1000, [0.2068, 0.1919, 0.1784, 0.1367], atol=5e-5)
    assert found["status"].values.tolist() == [1, 0, 0, 0]  # the first is crushed: q > fc
