"""A check that the ranges of the inputs settle is left out of a loop, and no other is."""

import numpy as np
import pytest

import sweep
from kernels.catalogue import builtin_models
from sweep.engine import blocks, on_arrays
from sweep.engine.codegen.lowering import lower
from sweep.engine.recipe import Recipe
from sweep.models.packed_model import packed
from sweep.results import status

CLOSED_FORMS = [model for model in builtin_models().values() if model.is_closed_form]


@pytest.mark.parametrize("model", CLOSED_FORMS, ids=lambda model: model.name)
def test_no_point_fails_a_check_that_its_ranges_were_said_to_pass(model, rng):
    steps = lower(Recipe(packed(model), tuple(model.typical), ()))
    for width in (0.02, 0.3, 1, 3):
        values = {}
        for name, typical in model.typical.items():
            low, high = typical * np.exp(np.sort(rng.normal(0, width, 2)))
            is_whole = getattr(model.inputs[name], "whole", False)
            values[name] = np.full(40, 1.0 * typical) if is_whole else rng.choice([low, high], 40)
        passed = steps.never_failing({name: (x.min(), x.max()) for name, x in values.items()})
        kept = {check.cause for i, check in enumerate(steps.checks) if i not in passed}
        assert set(on_arrays.evaluate_points(model, values).counts) <= kept | {status.Cause(0)}


def test_the_ranges_of_a_usual_grid_settle_the_checks_of_its_outputs():
    ranges = dict(b=(200, 600), d=(300, 900), As=(900, 2000), fc=(20, 60))
    steps = lower(Recipe(packed(builtin_models()["ec2_shear"]), tuple(ranges), ()))
    passed = steps.never_failing({name: tuple(map(float, ends)) for name, ends in ranges.items()})
    left = {check.cause.status for i, check in enumerate(steps.checks) if i not in passed}
    assert status.NO_SOLUTION not in left


def test_a_later_call_with_worse_values_does_not_take_the_loop_of_an_earlier(monkeypatch):
    monkeypatch.setattr(blocks, "SPECIALISE_FROM", 0)
    web = dict(b=300.0, d=500.0, As=1500.0, outputs="V")
    statuses = [
        sweep.evaluate("ec2_shear", fc=np.array([30.0, fc]), **web)["status"].values.tolist()
        for fc in (40, 45, -1, 50)
    ]
    assert statuses == [[0, 0], [0, 0], [0, status.INVALID_INPUT], [0, 0]]
