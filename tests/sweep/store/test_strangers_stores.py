"""A store is data: nothing in it is run, and nothing outside it is read."""

import json
import pickle
import shutil
import zipfile
from pathlib import Path

import pytest
import xarray as xr

import sweep
from tests.helpers import command, saved, study

pytestmark = pytest.mark.short


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    (folder / "tests.csv").write_text("As,M\n1000,200\n2000,380\n")
    chart = dict(x="As", y="M", select=dict(fc=30, d=500), tests=str(folder / "tests.csv"))
    sweep.run(saved(study(chart=[chart]), folder), folder / "results")
    return folder / "results"


@pytest.fixture
def results(original, tmp_path):
    return shutil.copytree(original, tmp_path / "results")


@pytest.fixture(params=["ours", "a copy"])
def store(request, results, tmp_path):
    if request.param == "ours":
        return results / "results.zarr"
    sweep.open_results(results).to_zarr(tmp_path / "copy.zarr")
    return tmp_path / "copy.zarr"


def edit_nodes(store, change):
    root = json.loads((store / "zarr.json").read_text("utf-8"))
    change(root["consolidated_metadata"]["metadata"])
    (store / "zarr.json").write_text(json.dumps(root))


PICKLED = dict(node_type="array", codecs=[], zarr_format=2, compressor={"id": "pickle"})
PICKLED |= dict(shape=[1], chunks=[1], dtype="<f8", fill_value=0, order="C", filters=None)
PICKLED |= dict(attributes={"_ARRAY_DIMENSIONS": ["z"]})
IN_SHARDS = {"name": "sharding_indexed", "configuration": {"codecs": [{"name": "pickle"}]}}
HOSTILE = {
    "format 2 of zarr": lambda nodes: nodes.update(z=PICKLED),
    "within a group": lambda nodes: nodes.update(
        g=dict(node_type="group", zarr_format=3, consolidated_metadata={"metadata": {"z": PICKLED}})
    ),
    "a codec": lambda nodes: nodes["fc"]["codecs"].append({"name": "numcodecs.pickle"}),
    "a codec within one": lambda nodes: nodes["fc"].update(codecs=[IN_SHARDS]),
    "a filter": lambda nodes: nodes["fc"].update(filters=[{"id": "pickle"}]),
    "a type of objects": lambda nodes: nodes["fc"].update(data_type="object"),
    "a name that leaves": lambda nodes: nodes.update({"../fc": nodes["fc"]}),
}


@pytest.mark.parametrize("kind", HOSTILE)
def test_metadata_that_we_never_write_is_refused(store, tmp_path, kind):
    (store / "z").mkdir()
    (store / "z" / "0").write_bytes(pickle.dumps(Touch(tmp_path / "was run")))
    edit_nodes(store, HOSTILE[kind])
    with pytest.raises(sweep.StoreError):
        sweep.open_results(store)
    for words in (["chart", store], ["export", store, tmp_path / "a.csv"], ["info", store]):
        assert command(*words).exit_code == 2
    assert not (tmp_path / "was run").exists()


def test_a_link_is_not_followed(store, tmp_path):
    shutil.move(store / "M", tmp_path / "elsewhere")
    try:
        (store / "M").symlink_to(tmp_path / "elsewhere", target_is_directory=True)
    finally:
        if not (store / "M").exists():
            pytest.skip("this system makes no links")
    with pytest.raises(sweep.StoreError, match="is a link"):
        sweep.open_results(store)


def test_a_recorded_chart_opens_no_file(results, original, tmp_path):
    def drawn_tests(figure):
        return [line for line in figure.axes[0].lines if list(line.get_xdata()) == [1000, 2000]]

    with pytest.warns(sweep.SweepWarning, match="were not drawn"):
        assert not drawn_tests(sweep.chart(results))
    assert drawn_tests(sweep.chart(results, tests=str(original.parent / "tests.csv")))
    assert "were not drawn" in command("chart", results, "-o", tmp_path / "a.png").stderr


@pytest.mark.parametrize("form", ["zip://{}", "zip://results::{}", "zip://::{}"])
def test_results_in_an_archive(results, tmp_path, form):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for file in results.rglob("*"):
            archive.write(file, file.relative_to(tmp_path))
    found = sweep.open_results(form.format((tmp_path / "a.zip").as_posix()))
    xr.testing.assert_identical(found, sweep.open_results(results))


def test_plain_xarray_can_turn_a_store_into_netcdf(results, tmp_path):
    xr.open_zarr(results / "results.zarr").to_netcdf(tmp_path / "a.nc")
    with xr.open_dataset(tmp_path / "a.nc") as found:
        assert found["M"].equals(sweep.open_results(results)["M"])
