"""A user's model gives what Python gives, and a status wherever Python would raise."""

import math
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import interpolate, optimize

import sweep
from tests.helpers import point

TABLE, FACTORS, LISTED = np.array([1.0, 2, 3]), (0.5, 0.7), [1.0, 2.0]
X = [-1e9, -3.5, -2, -1, 0, 0.5, 1, 2, 3, 25, 1e9]


def declared(function, compiled=True, **inputs):
    return sweep.model(inputs={"x": "1", **inputs}, outputs={"y": "1"}, compiled=compiled)(function)


def tables(x):
    return TABLE[int(x)] + (FACTORS[int(x)] if x < 2 else 0)


def mixed_list(x):
    k = [1, 1.5, 0.5]
    return k[int(x)] + [1.0, 1, 0.5][int(x)]


def no_else(x):
    if x < 0:
        k = 1.0
    elif x < 2:
        k = 2.0
    for i in range(int(min(abs(x), 3))):
        last = i
    return k * x + last


def no_return(x):
    if x > 0:
        return x


def powers(x):
    N = round(max(min(x, 30), -30))
    return 10**-N + pow(2, N) + max(1, x**0.5)


def counted_by_a_power(x):
    return sum([1.0 for _ in range(2 ** int(max(min(x, 5), -5)))])


def helper(x):
    if x == 2:
        raise ValueError(f"no {x}")
    return min(5, 1 / x) + 7 // int(x + 2)


def raising(x):
    return helper(x)


def domains(x):
    return max(0, math.sqrt(x + 2)) + min(1, math.log(3 - x)) + min(x, math.nan)


def residual(c, a):
    return c**3 - a


def root(x):
    return sweep.find_root(residual, -1, 2, (x,))


def in_python(function, x):
    try:
        return float(function(float(x)))
    except Exception:
        return math.nan


@pytest.mark.parametrize(
    "function",
    [tables, mixed_list, no_else, no_return, powers, counted_by_a_power, raising, domains, root],
)
def test_as_in_python(function):
    expected = np.array([in_python(function, x) for x in X])
    found = sweep.evaluate(declared(function), x=X)
    assert_allclose(found["y"], expected, rtol=1e-12, atol=1e-15)
    assert (found["status"] == np.where(np.isnan(expected), 3, 0)).all()
    assert 0 < np.isnan(expected).sum() < len(X) - 1


def is_round(shape):
    return shape in ("circle", "tube")


def by_options(x, shape, edition):
    area = 1 * (shape == "circle") + 2 * (shape != "square") + 4 * is_round(shape)
    return area + 8 * (shape == 0) + (10, 20, 30)[shape] * (edition >= 2014) + 100 * (edition == 1)


@pytest.mark.parametrize("compiled", [True, False])
def test_an_option_equals_its_choice_and_its_position(compiled):
    options = dict(
        shape=sweep.Option(("square", "circle", "tube")), edition=sweep.Option((1983, 2014))
    )
    model = declared(by_options, compiled, **options)
    found = sweep.evaluate(model, x=0, edition=[[1983], [2014]], shape=["square", "circle", "tube"])
    assert found["y"].values.tolist() == [[8, 7, 6], [118, 127, 136]]


def by_position(x, shape):
    k = shape if x else 1
    whole = int(shape) + abs(shape) + round(shape) + (shape << 1) + shape // 2 + -shape + shape**2
    return (
        float(shape)
        + whole
        + k
        + TABLE[shape]
        + math.sqrt(shape)
        + np.sqrt(shape)
        + max(shape, 1)
        + len(range(shape))
        + (5 if shape else 7)
    )


def test_a_position_is_an_ordinary_number():
    found = sweep.evaluate(declared(by_position, shape=sweep.Option([*"abc"])), x=1, shape=[*"abc"])
    assert_allclose(found["y"], [by_position(1, step) for step in range(3)])


def test_a_misspelt_choice_is_refused_and_a_position_in_arithmetic_is_pointed_out():
    with pytest.raises(sweep.InputError, match="'cirle' is no choice of shape"):
        point(declared(lambda x, shape: shape == "cirle", shape=sweep.Option(("circle",))), x=1)
    with pytest.warns(sweep.SweepWarning, match=r"\(2, 4\)\[legs\]"):
        point(declared(lambda x, legs: x * legs, legs=sweep.Option((2, 4))), x=1)


def with_scipy(x):
    return optimize.brentq(residual, -1, 2, (x,))


def mixed(x):
    return (1.0, 1, 0.5)[int(x)]


def with_a_list(x):
    return LISTED[int(x)]


@pytest.mark.parametrize(
    "function, words",
    [(with_scipy, "sweep.find_root"), (mixed, "with a point"), (with_a_list, "Make it a tuple")],
)
def test_a_refusal_gives_the_line_the_cause_and_the_mend(function, words):
    line = function.__code__.co_firstlineno + 1
    with pytest.raises(
        sweep.InputError, match=f"(?s)line {line}:\n +return.*{words}.*compiled=False"
    ):
        point(declared(function), x=1)


@pytest.mark.parametrize("scheduler", ["threads", "processes"])
def test_plain_python_runs_on_the_same_grid_and_store(tmp_path, scheduler):
    config = {"model": declared(with_scipy, False), "inputs": {"x": [1, 8, 27]}}
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        found = sweep.run(config, tmp_path, scheduler=scheduler)
    assert_allclose(found["y"], [1, 2, np.nan])
    assert found["status"].values.tolist() == [0, 0, 3]
    assert scheduler == "processes" or any(
        "ValueError in line" in str(warning.message) for warning in told
    )


def test_the_data_of_a_librarys_object_is_part_of_the_model():
    def tabulated(values):
        curve = interpolate.make_interp_spline([0, 1], values, k=1)
        return declared(lambda x: curve(x), False)

    assert [point(tabulated([0, top]), x=0.5)["y"] for top in (2, 6)] == [1, 3]


def test_ctrl_c_stops_a_model_in_plain_python():
    def interrupted(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sweep.evaluate(declared(interrupted, False), x=[1, 2])
