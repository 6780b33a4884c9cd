import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.store.files import Files
from sweep.store.locking import locked
from tests.helpers import command, saved, store_bytes, study

CONFIG = study(storage={"chunk_points": 150})  # six chunks
CHART = {"x": "As", "y": "M", "hue": "fc", "select": {"d": 500}}


@pytest.fixture
def out(tmp_path):
    sweep.run(CONFIG, tmp_path / "out")
    return tmp_path / "out"


def stamps(out):
    return {
        file: file.stat().st_mtime_ns
        for file in (out / "results.zarr" / "M" / "c").rglob("*")
        if file.is_file()
    }


@pytest.mark.filterwarnings("error")
def test_plain_xarray_reads_what_was_computed(tmp_path):
    config = study(
        model=["aci318_flexure", "ec2_flexure"],
        outputs=["M"],
        inputs={"deduct_displaced": [False, True]},
    )
    config["storage"] = {"chunk_points": 100}
    returned = sweep.run(config, tmp_path)
    plain = xr.open_zarr(tmp_path / "results.zarr")
    for other in (
        returned,
        sweep.open_results(tmp_path),
        sweep.open_results(tmp_path / "results.zarr"),
        sweep.dataset(config),
    ):
        xr.testing.assert_equal(plain, other)
    assert plain["status"].dtype == np.uint8 and plain["status"].attrs["flag_values"] == [
        0,
        1,
        2,
        3,
        255,
    ]
    assert plain["M"].attrs["units"] == "kN·m" and plain.attrs["format_version"] == 2
    assert (
        "EN 1992" in plain.attrs["source"] and plain.attrs["package_version"] == sweep.__version__
    )


def test_float32_storage_rounds_a_float64_result(tmp_path):
    found = sweep.run(study(storage={"dtype": "float32"}), tmp_path)["M"]
    assert found.dtype == np.float32
    np.testing.assert_array_equal(found, sweep.dataset(study())["M"].astype("float32"))


def test_a_study_of_one_point(tmp_path):
    sweep.run(study(inputs={"fc": 30, "d": 500, "As": 1000}), tmp_path)
    assert float(xr.open_zarr(tmp_path / "results.zarr")["M"]) == pytest.approx(
        0.5 * (500 - 5e5 / 15300)
    )


DAMAGE = {
    "missing": lambda file: file.unlink(),
    "truncated": lambda file: file.write_bytes(file.read_bytes()[:-9]),
    "altered": lambda file: file.write_bytes(b"\x07" + file.read_bytes()[1:]),
}


@pytest.mark.parametrize("fault", DAMAGE)
@pytest.mark.parametrize("key", ["M/c/1/0/0", "status/c/2/1/0", "d/c/0", "progress/3.json"])
def test_damage_is_reported_never_read_and_then_mended(out, key, fault):
    whole, before = store_bytes(out), stamps(out)
    DAMAGE[fault](out / "results.zarr" / key)
    with pytest.raises(sweep.StoreError, match=key):
        sweep.open_results(out).compute()
    assert command("info", out).exit_code == 2
    assert command("export", out, out / "table.csv").exit_code == 2 and not list(out.glob("*.csv"))
    sweep.run(CONFIG, out)
    assert store_bytes(out) == whole
    assert sum(before[file] != stamp for file, stamp in stamps(out).items()) == (key != "d/c/0")


def test_a_sound_chunk_in_the_wrong_place_is_found(out):
    chunks = out / "results.zarr" / "M" / "c"
    shutil.copy(chunks / "0/0/0", chunks / "1/0/0")
    with pytest.raises(sweep.StoreError, match="altered"):
        sweep.open_results(out).compute()


def test_a_damaged_root_is_mended(out):
    whole = store_bytes(out)
    (out / "results.zarr" / "zarr.json").write_text("{")
    with pytest.raises(sweep.StoreError, match="damaged"):
        sweep.open_results(out)
    sweep.run(CONFIG, out)
    assert store_bytes(out) == whole


def edit_root(out, change):
    file = out / "results.zarr" / "zarr.json"
    root = json.loads(file.read_text())
    change(root)
    file.write_text(json.dumps(root))


def test_an_unfinished_store_is_refused_unless_asked_for(out):
    edit_root(out, lambda root: root["attributes"].update(complete=False))
    (out / "results.zarr" / "progress" / "2.json").unlink()
    assert "unfinished, 5 of 6" in command("info", out).stdout
    for attempt in (
        sweep.open_results,
        lambda folder: sweep.chart(folder, **CHART),
        lambda folder: sweep.export(folder, out / "x.csv"),
    ):
        with pytest.raises(sweep.StoreError, match="unfinished"):
            attempt(out)
    partial = sweep.open_results(out, partial=True).sel(fc=30, d=[300, 600]).compute()
    assert partial["status"].values[:, 0].tolist() == [255, 0] and partial["M"][0].isnull().all()
    assert "unfinished" in sweep.chart(out, partial=True, **CHART).texts[1].get_text()


def test_new_charts_recompute_nothing(out):
    before = stamps(out)
    sweep.run(CONFIG | {"title": "New", "chart": [CHART]}, out)
    assert stamps(out) == before and (out / "M_against_As.png").exists()
    assert sweep.open_results(out).attrs["title"] == "New"


def test_another_study_needs_overwrite_which_removes_only_our_files(tmp_path):
    sweep.run(CONFIG | {"chart": [CHART]}, tmp_path)
    theirs = [
        tmp_path / "notes.txt",
        tmp_path / "photo.png",
        tmp_path / "results.zarr" / "case" / "mine.txt",
    ]
    for file in theirs:
        file.write_text("mine")
    before, other = store_bytes(tmp_path), study(outputs=["M"], inputs={"b": 301})
    with pytest.raises(sweep.StoreError, match=r"`inputs\.b`.*--overwrite"):
        sweep.run(other, tmp_path)
    assert store_bytes(tmp_path) == before
    xr.testing.assert_equal(sweep.run(other, tmp_path, overwrite=True), sweep.dataset(other))
    assert (
        all(file.read_text() == "mine" for file in theirs)
        and not (tmp_path / "M_against_As.png").exists()
    )
    assert [key for key in store_bytes(tmp_path) if key.startswith("case")] == ["case/mine.txt"]


@pytest.mark.parametrize("name", ["report.html", "results.zarr/data.bin", "results.zarr/zarr.json"])
def test_what_we_did_not_write_is_never_replaced(tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text('{"attributes": {}}')
    before = sorted(tmp_path.rglob("*"))
    with pytest.raises(sweep.StoreError):
        sweep.run(CONFIG, tmp_path, overwrite=True)
    assert (
        sorted(tmp_path.rglob("*")) == before
        and (tmp_path / name).read_text() == '{"attributes": {}}'
    )


@pytest.mark.parametrize("remote", [False, True])
def test_a_folder_in_use_is_refused(tmp_path, remote):
    out = f"memory://{tmp_path.name}" if remote else tmp_path
    with locked(Files.at(out)), pytest.raises(sweep.StoreError, match="in use"):
        sweep.run(CONFIG, out)
    assert sweep.run(CONFIG, out).attrs["complete"]


def test_a_strangers_store_runs_no_code(out, tmp_path):
    (tmp_path / "evil.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    config = json.dumps({"model": f"{tmp_path / 'evil.py'}:m", "chart": [CHART]})
    edit_root(out, lambda root: root["attributes"].update(config=config))
    for line in (["info", out], ["chart", out], ["export", out, tmp_path / "t.csv"]):
        assert command(*line).exit_code == 0
    edit_root(
        out,
        lambda root: root["consolidated_metadata"]["metadata"]["M"]["codecs"].append(
            {"name": "numcodecs.pickle"}
        ),
    )
    with pytest.raises(sweep.StoreError):
        sweep.open_results(out)
    assert not (tmp_path / "ran").exists()


def test_a_later_format_asks_for_an_upgrade(out):
    edit_root(out, lambda root: root["attributes"].update(format_version=99))
    with pytest.raises(sweep.StoreError, match="Upgrade"):
        sweep.open_results(out)


def test_a_dry_run_writes_nothing_and_a_study_too_large_for_the_disk_is_refused(
    tmp_path, monkeypatch
):
    result = command("run", saved(CONFIG, tmp_path), "--out", tmp_path / "out", "--dry-run")
    assert "fc 3 × d 6 × As 35" in result.stdout and "Estimated time" in result.stdout
    monkeypatch.setattr(shutil, "disk_usage", lambda path: shutil._ntuple_diskusage(1, 0, 10_000))
    with pytest.raises(sweep.InputError, match="10 kB free"):
        sweep.run(CONFIG, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("emptied", [".sweep-files.json", "results.zarr/zarr.json", "**/*"])
def test_files_that_a_power_cut_emptied_are_no_obstacle(out, emptied):
    for file in filter(os.path.isfile, out.glob(emptied)):
        file.write_bytes(b"")
    other = study(inputs={"b": 200})
    xr.testing.assert_equal(sweep.run(other, out, overwrite=True), sweep.dataset(other))
    assert not (out / "results.zarr" / "M" / "c" / "1").exists()


def test_what_marks_ownership_and_completion_is_flushed(tmp_path, monkeypatch):
    flushed = set()
    monkeypatch.setattr(os, "fsync", lambda handle: flushed.add(os.fstat(handle).st_ino))
    sweep.run(CONFIG, tmp_path)
    marks = (".sweep-files.json", "results.zarr/zarr.json")
    assert {(tmp_path / mark).stat().st_ino for mark in marks} <= flushed


def test_results_can_be_saved_by_xarray(out, tmp_path):
    results = sweep.open_results(out)
    results.to_netcdf(tmp_path / "copy.nc")
    results.to_zarr(tmp_path / "copy" / "results.zarr")
    with xr.open_dataset(tmp_path / "copy.nc") as netcdf:
        xr.testing.assert_equal(netcdf, results)
    xr.testing.assert_equal(sweep.open_results(tmp_path / "copy"), results)
    with pytest.raises(sweep.StoreError, match="copy that xarray wrote"):
        sweep.run(CONFIG, tmp_path / "copy", overwrite=True)


def test_urls(tmp_path):
    sweep.run(CONFIG, (tmp_path / "my study").as_uri())
    assert (tmp_path / "my study" / "report.html").exists()
    with pytest.raises(sweep.InputError, match="other processes cannot see"):
        sweep.run(CONFIG, "memory://study", scheduler="processes")


def test_reading_a_store_loads_no_compiler(out):
    script = f"""
import sys, sweep
sweep.export({str(out)!r}, {str(out / "a.csv")!r})
sweep.chart({str(out)!r}, **{CHART!r}, code_limits=False)  # a border is solved for
print([name for name in ("numba", "kernels", "sweep.engine") if name in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
