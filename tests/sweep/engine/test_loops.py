"""Each value must reach its own point, whatever the layout of the grid."""

import itertools
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from dask.core import flatten
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from sweep.engine import blocks, launching, loops
from sweep.study.plan import Plan
from tests.helpers import BEAM, ROOT, point, sections, study, with_flanges


@sweep.model(inputs=dict.fromkeys("uvw", "1"), outputs={"digits": "1"})
def digits(u, v, w):
    return u * 1e8 + v * 1e4 + w


@pytest.fixture(params=[0, 2**60], ids=["specialised", "general"])
def either_loop(request, monkeypatch):
    monkeypatch.setattr(blocks, "SPECIALISE_FROM", request.param)


@pytest.mark.parametrize("chunk_points", [None, 11, 1000, 5000])
@pytest.mark.parametrize("sizes", [(3, 5, 7), (2, 1501, 3), (3, 2, 2503), (701, 2, 2), (1, 1, 1)])
def test_digits_show_which_value_went_where(either_loop, sizes, chunk_points):
    if chunk_points == 11:
        sizes = np.minimum(sizes, 23)
    axes = {name: np.arange(1, size + 1) for name, size in zip("vuw", sizes, strict=True)}
    found = sweep.dataset(
        {"model": digits, "inputs": axes, "storage": {"chunk_points": chunk_points}}
    )
    assert found["digits"].dims == ("v", "u", "w")
    v, u, w = np.ix_(*axes.values())
    assert_array_equal(found["digits"], u * 1e8 + v * 1e4 + w)


def test_arrays_broadcast_as_in_numpy(either_loop, rng):
    shapes = [(), (300,), (4, 1), (4, 300), (2, 1, 300)]
    for chosen in list(itertools.product(shapes, repeat=3))[::7]:
        u, v, w = (
            np.asfortranarray(rng.integers(1, 999, shape)).reshape(shape) for shape in chosen
        )
        assert_array_equal(sweep.evaluate(digits, u=u, v=v, w=w)["digits"], u * 1e8 + v * 1e4 + w)
    assert sweep.evaluate(digits, u=[], v=1, w=1)["digits"].shape == (0,)


@pytest.mark.parametrize("model", ["aci318_flexure", "ec2_shear"])
def test_general_and_specialised_loops_give_the_same_bits(monkeypatch, model):
    config = study(model=model, outputs=None, inputs={"fy": 500 if "flex" in model else None})
    monkeypatch.setattr(blocks, "MOST_INTERPRETED", -1)
    general = sweep.dataset(config).compute()
    monkeypatch.setattr(blocks, "SPECIALISE_FROM", 0)
    xr.testing.assert_identical(sweep.dataset(config).compute(), general)
    assert len(np.unique(general["status"])) > 1


def test_data_arrays_broadcast_by_name_and_convert_their_units():
    d = xr.DataArray([16, 20], dims="depth", attrs={"units": "in"})
    As = xr.DataArray([1000, 1500, 2000], coords={"bars": list("abc")})
    found = sweep.evaluate("aci318_flexure", **BEAM | {"d": d, "As": As, "fy": "60 ksi"})
    force = 1500 * 60 * 6.894757293168
    assert found["M"].dims == ("depth", "bars") and found["M"].attrs["units"] == "kN·m"
    assert_allclose(found["M"].sel(bars="b")[1], force * (508 - force / (1.7 * 30 * 300)) / 1e6)


def test_a_list_names_its_dimension_and_a_bad_point_gets_a_status():
    found = sweep.evaluate("aci318_flexure", **BEAM | {"As": [1000, -1, np.nan]}, outputs="M")
    assert found["status"].dtype == np.uint8 and list(found.data_vars) == [
        "M",
        "status",
        "code_limit",
    ]
    assert found["status"].values.tolist() == [0, 2, 2] and np.isfinite(found["M"].sel(As=1000))


@pytest.mark.parametrize(
    "inputs, message",
    [
        ({"Fc": 30}, "Did you mean 'fc'"),
        ({"fy": None}, "needs fy"),
        ({"As_prime": [0, 500]}, "d_prime is missing"),
        ({"b": "3 MPa"}, "wrong kind of unit"),
        ({"b": [1, 2], "d": [1, 2, 3]}, "do not broadcast"),
        ({"b": True}, "not a number"),
        ({"deduct_displaced": "maybe"}, "false, true"),
    ],
)
def test_mistakes_are_named(inputs, message):
    with pytest.raises(sweep.InputError, match=message):
        point("aci318_flexure", **BEAM | inputs)


def test_ten_billion_points_need_a_small_graph_and_no_work():
    long = {
        "fc": [20, 30],
        "d": {"start": 300, "stop": 600, "num": 1000},
        "As": {"start": 1, "stop": 9e3, "num": 5e6},
    }
    found = sweep.dataset(study(inputs=long))
    graph = found["M"].data.dask.cull(set(flatten(found["M"].data.__dask_keys__())))
    assert found["M"].size == 10**10 and len(graph) < 15_000


def test_dask_arrays_stay_lazy():
    loaded = []

    def load(block):
        loaded.append(block.size)
        return block

    d = da.linspace(30, 60, 8, chunks=4).map_blocks(load, meta=np.empty(0))
    As = xr.DataArray([900, 1500, -1], dims="bars")
    with pytest.warns(sweep.SweepWarning, match="multiplied by 10"):
        lazy = xr.DataArray(d, dims="depth", attrs={"units": "cm"})
        found = sweep.evaluate("aci318_flexure", **BEAM | {"d": lazy, "As": As})
    bare = sweep.evaluate("aci318_flexure", **BEAM | {"d": 10 * d[:, None], "As": As.values})
    assert not loaded and found["M"].chunks == ((4, 4), (3,))
    force = 500 * np.array([900, 1500, np.nan])
    M = force * (np.linspace(300, 600, 8)[:, None] - force / 15300) / 1e6
    assert_allclose([found["M"], bare["M"]], [M, M])
    assert found["status"].values[0].tolist() == [0, 0, 2]


def test_without_the_compiler_every_model_gives_its_released_result():
    script = """
import json, math, sweep
from tests.released.record import RECORD
from tests.released.test_interface import test_each_model_gives_its_released_result as check
for name in json.loads(RECORD.read_text("utf-8"))["results"]:
    check(name)
own = sweep.model(inputs={"x": "1"}, outputs={"y": "1"})(lambda x: math.sqrt(x))
inputs = {"t": [2, 9], "x": dict(solve="y", target="t", low=-5, high=50)}
found = sweep.dataset({"model": own, "inputs": inputs})
print(round(found["x"].values[0], 6), found["status"].values)
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    line = [sys.executable, "-c", script]
    assert (
        subprocess.check_output(line, cwd=ROOT, env=environment, text=True).strip() == "4.0 [0 3]"
    )


def test_a_small_study_compiles_nothing_when_it_is_edited(monkeypatch):
    monkeypatch.setattr(blocks, "MOST_INTERPRETED", -1)

    def loops_after(factor, As, R, target):
        config = study(inputs={"As": {"expr": As}, "rho": [0.01, factor]}, derived={"R": R})
        sweep.dataset(config).compute()
        solved = {"solve": "M", "target": target, "low": 10, "high": {"expr": f"{factor} * b * d"}}
        sweep.dataset(study(inputs={"As": solved})).compute()
        return sum(loop.is_loaded for loop in loops._loops.values())

    before = loops_after(0.02, "rho * b * d", "M / b", 100)
    assert loops_after(0.03, "2 * rho * d**2", "sqrt(phi_M)", 150) == before


@pytest.mark.parametrize("model", ["ec2_flexure", "moment_curvature"])
def test_two_passes_give_the_bits_of_one(model, rng):
    count = 2**18
    beams = with_flanges(rng, sections(rng, count))
    beams["N"] = rng.uniform(-0.1, 0.9, count) * beams["b"] * beams["h"] * beams["fc"] / 1000
    beams |= {"curvature": 10 ** rng.uniform(-8, -4, count)} if model == "moment_curvature" else {}
    few = sweep.evaluate(model, **{name: values[:20_000] for name, values in beams.items()})
    many = sweep.evaluate(model, **beams)
    for name in few:
        np.testing.assert_array_equal(many[name][:20_000], few[name])


COLUMN = dict(b=400, n_b=4, n_h=3, cover_to_centre=60, fy=500, angle=np.resize([0, 90, 30], 2**18))
COLUMNS = dict(h=(300, 900), rho=(0, 0.06), fc=(20, 90), N=(-3000, 15000))
BLOCK = dict(b=200, h=100, fc=50)
SLOW_TO_COMPILE = [
    ("truncated_wedge", BLOCK, dict(ft=(0.3, 30), alpha=(0, 85), beta=(-80, 80))),
    (
        "shear_key",
        BLOCK | dict(fy=500),
        dict(ft=(0.3, 30), length=(2, 300), As=(0, 900), ys=(0, 1)),
    ),
    ("ec2_column", COLUMN, COLUMNS),
    ("aci318_column", COLUMN, COLUMNS),
]


@pytest.mark.exhaustive
@pytest.mark.parametrize(("model", "fixed", "ends"), SLOW_TO_COMPILE)
def test_two_passes_give_mechanisms_and_columns_the_bits_of_one(rng, model, fixed, ends):
    inputs = fixed | {name: rng.uniform(*pair, 2**18) for name, pair in ends.items()}
    first = {
        name: values[:20_000] if np.ndim(values) else values for name, values in inputs.items()
    }
    few, many = sweep.evaluate(model, **first), sweep.evaluate(model, **inputs)
    assert {0, 3} <= set(few["status"].values)
    for name in few:
        assert_array_equal(many[name][:20_000], few[name])


def test_a_lazy_dataset_computes_only_the_outputs_and_slices_asked_for(monkeypatch):
    blocks, compute = [], Plan.compute
    monkeypatch.setattr(
        Plan, "compute", lambda *given: blocks.append(compute(*given)) or blocks[-1]
    )
    lazy = sweep.dataset(study())
    whole = lazy.compute()
    part = lazy[["M", "status"]].isel(fc=1, As=slice(None, None, -7))
    xr.testing.assert_equal(
        part.compute(), whole[["M", "status"]].isel(fc=1, As=slice(None, None, -7))
    )
    assert [block.values["M"].shape for block in blocks] == [(3, 6, 35), (1, 6, 5)]
    assert "case" not in blocks[1].values


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0)])
def test_any_order_of_axes_and_any_threads_give_the_same_bits(order, monkeypatch):
    """Runs of 101 points reach into the next, and some points fail."""
    monkeypatch.setattr(launching, "WORTH_THREADS_SECONDS", 0)
    axes = dict(
        fc=np.linspace(10, 60, 53), d=np.linspace(-50, 900, 51), As=np.linspace(0, 9e3, 101)
    )
    names = [list(axes)[i] for i in order]
    grid = dict(zip(names, np.ix_(*(axes[name] for name in names)), strict=True))
    one, two = (sweep.evaluate("aci318_flexure", b=300, fy=500, **grid, threads=n) for n in (1, 2))
    xr.testing.assert_identical(one, two)
    assert one["M"].dims == tuple(names) and set(np.unique(one["status"])) == {0, 1, 2}
    few = sweep.evaluate("aci318_flexure", b=300, fy=500, **grid | {"fc": axes["fc"][30]})
    for name in few:
        assert_array_equal(one[name].isel(fc=30), few[name].squeeze())


def test_threads_are_not_multiplied_and_give_way_to_a_users_input():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(launching.default_threads).result() == 1
    bolt = sweep.model(inputs={"threads": "1"}, outputs={"y": "1"})(lambda threads: 2 * threads)
    assert sweep.evaluate(bolt, threads=[1.5, 4])["y"].values.tolist() == [3, 8]
    with pytest.raises(sweep.InputError, match="threads is a whole number"):
        sweep.evaluate("aci318_flexure", **BEAM, threads=0)
