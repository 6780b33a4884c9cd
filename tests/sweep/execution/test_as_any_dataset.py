"""A lazy study behaves as any Dataset that dask backs, with or without the hooks that speed it."""

import dask
import dask.array as da
import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.execution import lazy_graph
from sweep.results import assembly
from tests.helpers import BEAM, study

pytestmark = pytest.mark.short

CONFIG = study(storage={"chunk_points": 210})
OPERATIONS = {
    "assign": lambda data: data.assign(x=data.M * 2),
    "merge": lambda data: xr.merge([data, (data.M + 1).rename("y")], compat="equals"),
    "concat": lambda data: xr.concat([data.isel(fc=[0]), data.isel(fc=[2]) + 0], "fc"),
    "groupby": lambda data: data.groupby(data.d > 450).max(),
    "persist": lambda data: data.persist(),
    "slices": lambda data: data.assign(row=data.M.isel(d=1, drop=True)),
}


@pytest.fixture(params=["threads", "processes", "distributed", "with no hooks"])
def scheduler(request, monkeypatch):
    if request.param == "distributed":
        request.getfixturevalue("client")
        yield request.param
    elif request.param == "with no hooks":
        monkeypatch.setattr(lazy_graph, "can_prune", lambda: False)
        yield request.param
    else:
        with dask.config.set(scheduler=request.param, num_workers=1):
            yield request.param


def test_what_users_do_with_datasets(scheduler, tmp_path):
    whole = sweep.dataset(CONFIG).compute(scheduler="synchronous")
    lazy = sweep.dataset(CONFIG)
    found = dask.compute(*(operation(lazy) for operation in OPERATIONS.values()))
    for result, operation in zip(found, OPERATIONS.values(), strict=True):
        xr.testing.assert_equal(result, operation(whole))
    xr.testing.assert_equal(OPERATIONS["assign"](lazy).compute(), OPERATIONS["assign"](whole))
    lazy.to_zarr(tmp_path / "a.zarr")
    xr.testing.assert_equal(xr.open_zarr(tmp_path / "a.zarr"), whole)
    if scheduler != "processes":  # on which xarray writes no NetCDF of any Dataset
        lazy.to_netcdf(tmp_path / "a.nc")
        xr.testing.assert_equal(xr.load_dataset(tmp_path / "a.nc"), whole)


def test_the_hooks_fit_the_libraries_that_are_installed():
    assert lazy_graph.can_prune() and assembly.has_shortcut()


def test_evaluate_without_its_shortcut(monkeypatch):
    inputs = BEAM | {"As": [1000, 2000], "fc": [[30], [40]]}
    quick = sweep.evaluate("aci318_flexure", **inputs)
    monkeypatch.setattr(assembly, "has_shortcut", lambda: False)
    xr.testing.assert_identical(sweep.evaluate("aci318_flexure", **inputs), quick)


def test_chunks_of_unknown_size():
    areas = da.from_array(np.array([0, 1000.0, 2000]))
    with pytest.raises(sweep.InputError, match="compute_chunk_sizes"):
        sweep.evaluate("aci318_flexure", **BEAM | {"As": areas[areas > 0]})


def test_a_sum_skips_the_points_with_no_result():
    config = study(storage={"chunk_points": 2})
    config["inputs"] = BEAM | {"d": [400, 500, 600], "As": [1000, 1500, -1, 2000]}
    lazy = sweep.dataset(config)["M"]
    values = lazy.values
    assert np.isnan(values).sum() == 3
    assert any(name.startswith("_zero_for_nan") for name in lazy.sum().data.dask.layers)
    np.testing.assert_allclose(lazy.sum(), np.nansum(values), rtol=1e-14)
    np.testing.assert_allclose(lazy.sum("d"), np.nansum(values, 0), rtol=1e-14)
    assert np.isnan(lazy.sum("d", min_count=1)).values.tolist() == [False, False, True, False]
    for choose in (
        lambda M: np.where(np.isnan(M), np.ones_like(M), M),
        lambda M: np.where(M > 200, np.zeros_like(M), M),
        lambda M: np.where(np.isnan(M), 7, M),
    ):
        np.testing.assert_array_equal(choose(lazy.data).compute(), choose(values))
