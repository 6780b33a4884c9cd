"""What must hold for every registered model."""

import ast
import inspect
import itertools

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import sweep
from kernels.catalogue import builtin_models
from kernels.declaration import Input, Option
from sweep.engine import blocks, interpreted
from sweep.engine.on_arrays import evaluate_points
from sweep.engine.recipe import ABSENT, Recipe
from sweep.models.labels import flag_names, limits_of
from sweep.models.packed_model import packed
from tests.helpers import ROOT, point

MODELS = builtin_models()
WITH_KERNELS = {name: model for name, model in MODELS.items() if not model.is_closed_form}
HOSTILE = np.array([0, -0.0, -1, -1e3, 1e-300, 1e-9, 1e9, 1e300, np.nan, np.inf, -np.inf])
every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def impossible(declared, values):
    wrong = ~np.isfinite(values)
    for bound, breaks in (
        ("above", np.less_equal),
        ("at_least", np.less),
        ("below", np.greater_equal),
        ("at_most", np.greater),
    ):
        if getattr(declared, bound) is not None:
            wrong |= breaks(values, getattr(declared, bound))
    return wrong & (values != ABSENT)


def interpreted_points(model, values):
    """With no fall back on the compiled loop."""
    recipe = Recipe(
        packed(model),
        tuple(values),
        tuple(model.outputs),
        may_be_absent=tuple(values),
        flags=flag_names(model),
        limits=limits_of(model),
    )
    shape = next(iter(values.values())).shape
    interpreted.set_pace(0, 0.0)
    return blocks.Calculator(recipe, recipe, 0, tuple(values), "float64", is_interpreted=True)(
        values, shape
    ).values


def hostile_points(model, rng, count):
    """Typical inputs with a few spoilt, and where a point is physically impossible."""
    values, wrong = {}, False
    for name, declared in model.inputs.items():
        if isinstance(declared, Option):
            values[name] = rng.integers(len(declared.choices), size=count).astype(float)
            continue
        if name == model.section:
            continue
        usual = model.typical.get(name, ABSENT) * np.ones(count)
        if name in model.typical:
            usual *= np.exp(rng.normal(0, 0.5, count))
        usual = usual.round() if declared.whole else usual
        spoilt = rng.random(count) < 1.5 / len(model.inputs)
        wild = np.where(
            rng.random(count) < 0.6, rng.choice(HOSTILE, count), 10 ** rng.uniform(-4, 5, count)
        )
        values[name] = np.where(spoilt, wild, usual)
        wrong = wrong | impossible(declared, values[name])
    return values, wrong


@every_model
def test_no_hostile_input_gives_a_plausible_number(model, rng, monkeypatch):
    monkeypatch.setattr(blocks, "MOST_INTERPRETED", -1)
    values, wrong = hostile_points(model, rng, 40_000)
    found = evaluate_points(model, values, may_be_absent=tuple(values)).values
    in_python = interpreted_points(model, {name: array[:600] for name, array in values.items()})
    for name, array in in_python.items():
        assert_array_equal(array, found[name][:600], err_msg=f"{name} differs in plain Python")
    status = found["status"]
    assert (status[wrong] == 2).all()
    assert (status == 0).any() and set(status.tolist()) <= {0, 1, 2, 3}
    for name, output in model.outputs.items():
        assert np.isnan(found[name][status > 1]).all()
        assert output.auxiliary or np.isfinite(found[name][status <= 1]).all()
        if output.resistance or name in ("phi_M", "P"):
            assert not (found[name] < 0).any()


@every_model
def test_physical_bounds_are_declared(model):
    for name in {"b", "h", "d", "fc", "ft", "fy", "As", "Asw", "Es", "a"} & set(model.inputs):
        assert point(model, **{**model.typical, name: -1.0})["status"] == 2, name


@every_model
def test_the_typical_point_is_ok_and_a_slip_of_unit_is_not(model):
    assert point(model, **model.typical)["status"] == 0
    slips = {"MPa": [145.04, 1e6, 1e-3], "mm": [1e-3], "mm²": [1e-6, 1 / 645.16]}
    for name, value in model.typical.items():
        for slip in slips.get(model.inputs[name].unit, []):
            assert point(model, **{**model.typical, name: value * slip})["status"] != 0, (
                name,
                slip,
            )


@pytest.mark.parametrize("model", WITH_KERNELS.values(), ids=WITH_KERNELS)
def test_outputs_are_returned_under_their_declared_names(model):
    """The loop reads them by position, so the order must be the declaration's too."""
    outputs = inspect.signature(model.function).return_annotation
    fault = ["fault"] if model.section else []
    assert list(outputs._fields) == [*model.returned, *fault]


def test_a_common_name_has_one_unit():
    common = [
        "b",
        "h",
        "d",
        "d_prime",
        "As",
        "As_prime",
        "fc",
        "ft",
        "fy",
        "Es",
        "Ec",
        "N",
        "a",
        "Asw",
        "s",
        "fyw",
        "M",
        "c",
        "V",
        "Vc",
        "Vs",
    ]
    for name in common:
        declared = [{**model.inputs, **model.outputs}.get(name) for model in MODELS.values()]
        assert len({quantity.unit for quantity in declared if quantity}) == 1, name


def test_every_model_says_what_it_was_checked_against():
    assert len(MODELS) >= 43
    for model in MODELS.values():
        assert model.source and model.summary and model.notes.equations and model.notes.checked
        assert all(
            declared.description
            for declared in model.inputs.values()
            if isinstance(declared, Input)
        )


def test_kernels_import_nothing_of_the_engine():
    nodes = itertools.chain(
        *(ast.walk(ast.parse(file.read_text("utf-8"))) for file in (ROOT / "kernels").rglob("*.py"))
    )
    imported = set()
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            imported |= {getattr(node, "module", None) or alias.name for alias in node.names}
    assert not {name.split(".")[0] for name in imported} & {"sweep", "xarray", "dask", "zarr"}


def test_the_public_names_all_load():
    assert all(getattr(sweep, name) for name in sweep.__all__)
