"""Sections as users write them, and what they get wrong."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sweep
from tests.helpers import point
from tests.kernels.sections.samples import AS_NAMED, RECTANGLE

MATERIALS = dict(fc=30, fy=500, N=500, angle=20)
OUTLINE, BARS = RECTANGLE["outline"], RECTANGLE["bars"]
HOLE = [[120, 120], [280, 120], [280, 250], [120, 250]]


def moment(**geometry):
    return point("ec2_column", **geometry, **MATERIALS)["M"]


def test_any_winding_a_closed_ring_and_units():
    in_cm = {
        "outline": np.array(OUTLINE) / 10,
        "bars": np.array(BARS) / [10, 10, 100],
        "unit": "cm",
    }
    stated = RECTANGLE | {"outline": [[0, 0], ["0.4 m", 0], ["40 cm", 600], [0, 600]]}
    forms = [
        RECTANGLE | {"outline": outline} for outline in (OUTLINE[::-1], [*OUTLINE, OUTLINE[0]])
    ]
    assert_allclose([moment(section=form) for form in (*forms, in_cm, stated)], moment(**AS_NAMED))
    holed = [moment(section=RECTANGLE | {"holes": [hole]}) for hole in (HOLE, HOLE[::-1])]
    assert holed[0] == pytest.approx(holed[1]) != moment(**AS_NAMED)
    assert moment(section=RECTANGLE, rho=0.02) == pytest.approx(
        moment(**AS_NAMED | {"bar_area": 600})
    )


@pytest.mark.parametrize(
    "change, words",
    [
        ({"outline": [[0, 0], [400, 600], [400, 0], [0, 700]]}, "outline crosses itself"),
        (
            {"outline": [[0, 0], [200, 300], [400, 700], [400, 0], [200, 300], [0, 600]]},
            "crosses itself",
        ),
        ({"outline": [[0, 0], [100, 100], [300, 300]]}, "encloses no area"),
        ({"holes": [(np.array(HOLE) + 900).tolist()]}, "a hole lies outside"),
        ({"holes": [(np.array(HOLE) + 200).tolist()]}, "a hole lies outside"),
        ({"holes": [HOLE, HOLE]}, "overlaps another"),
        ({"bars": [*BARS, [500, 60, 491]]}, r"outside the concrete, at \(500, 60\)"),
        ({"holes": [HOLE], "bars": [[200, 200, 491]]}, "outside the concrete"),
        ({"bars": [*BARS, [70, 70, 491]]}, "overlap"),
        ({"bars": [[60, 60]]}, r"bars, item 1: give \[x, y, area\]"),
        ({"tendons": [[200, 150, 500, 0.5]]}, "such as 0.005"),
        ({"outline": (np.array(OUTLINE) / 1e3).tolist(), "bars": []}, 'unit = "m"'),
        ({"bars": [[60, 60, 1]] * 1001}, "the limit is 1,000"),
        ({"hole": []}, "Did you mean 'holes'"),
    ],
)
def test_bad_geometry_is_named(change, words):
    with pytest.raises(sweep.InputError, match=words):
        moment(section=RECTANGLE | change)


@pytest.mark.exhaustive
def test_coordinates_are_swept_and_a_bad_point_gets_its_cause(tmp_path):
    section = {
        "outline": [[0, 0], [400, 0], [400, "top"], [0, "top"]],
        "bars": [[x, "top - 60" if y == 540 else y, area] for x, y, area in BARS],
    }
    config = {
        "model": "ec2_column",
        "inputs": MATERIALS | {"top": [600, 365, 290], "section": section},
    }
    found = sweep.run(config, tmp_path, scheduler="processes", workers=1)
    assert found["M"].values[0] == pytest.approx(moment(**AS_NAMED))
    assert all(words in found.attrs["counts"] for words in ("overlap", "outside the concrete"))


def test_tendons_need_their_strength_and_named_bars_must_fit():
    section = RECTANGLE | {"tendons": [[200, 150, 500, 0.005]]}
    for model in ("ec2_column", "aci318_column"):
        assert point(model, section=section, **MATERIALS)["status"] == 2
    found = sweep.evaluate("ec2_column", **AS_NAMED | {"n_b": [12, 13, 2000]}, **MATERIALS)
    assert found["status"].values.tolist() == [0, 2, 2]
