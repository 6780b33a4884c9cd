import numpy as np
import pytest
from numpy.testing import assert_allclose

import sweep
from tests.helpers import uniform


def members(rng, stirrups, count=400):
    beams = uniform(rng, count, b=(200, 500), d=(200, 1200), fc=(20, 100))
    beams["As"] = beams["b"] * beams["d"] * rng.uniform(0.004, 0.04, count)
    beams["a"] = beams["d"] * rng.uniform(0.5, 7, count)
    beams["N"] = beams["b"] * beams["d"] * rng.choice([-3e-3, -1e-3, 0, 2e-3, 2e-2], count)
    return beams | dict(
        Asw=stirrups * beams["b"] * 10 ** rng.uniform(-1, 0.8, count), s=150, fyw=500
    )


@pytest.mark.parametrize("stirrups", [False, True])
@pytest.mark.parametrize(
    ("model", "options"),
    [
        ("mc2010_shear", {"level": 2}),
        ("mc2010_shear", {"level": 3}),
        ("ec2_2023_shear", {"fy": 500, "use_a_v": True}),
    ],
)
def test_with_a_the_shear_equals_the_resistance_that_it_leaves(model, options, stirrups, rng):
    beams = members(rng, stirrups) | options
    V, a = sweep.evaluate(model, **beams)["V"].values, beams.pop("a")
    again = sweep.evaluate(model, **beams, Vu=V, Mu=V * a / 1000)["V"].values
    assert np.isfinite(V).all()
    if options.get("level") == 3:  # its resistance has a step, and no shear beyond it is carried
        beyond = sweep.evaluate(model, **beams, Vu=V * (1 + 1e-9), Mu=V * a / 1000 * (1 + 1e-9))[
            "V"
        ]
        assert (beyond < V * (1 + 1e-9)).all()
    else:
        assert_allclose(again, V, rtol=1e-11)


@pytest.mark.parametrize("level", [1, 2, 3])
def test_the_best_strut_angle_against_a_scan(level, rng):
    beams = members(rng, True, 60) | {"level": level, "alpha": rng.choice([45, 90], 60)}
    beams |= {
        "Vu": beams["b"] * beams["d"] * 1e-3,
        "Mu": beams["b"] * beams["d"] * beams.pop("a") * 1e-6,
    }
    best = sweep.evaluate("mc2010_shear", **beams)
    scan = sweep.evaluate("mc2010_shear", **beams, theta=np.linspace(20, 45, 2501)[:, None])
    allowed = scan["V"].where(scan["cot_theta"] <= np.maximum(scan["cot_theta_max"], 1) + 1e-12)
    ratio = np.nanmax(allowed.values, axis=0) / best["V"].values
    assert (ratio < 1 + 1e-12).all() and (ratio > 0.999).all()


@pytest.mark.parametrize("model", ["mc2010_shear", "ec2_2023_shear"])
def test_limits(model):
    beam = dict(b=300, d=500, As=2000, fc=25, fyw=500, a=1500)
    least = 0.08 * 5 * 300 * 375 / 500
    found = sweep.evaluate(model, **beam, Asw=[least, least - 1, 200], s=[375, 375, 376])
    assert found["code_limit"].values.tolist() == [0, 1, 2]
