"""Threads, processes, a real cluster and S3, all on loopback."""

import shutil

import pytest
import xarray as xr

import sweep
from sweep.api.run import prepare
from sweep.execution.into_store import execute
from sweep.execution.worker_checks import check_workers
from sweep.store.files import Files
from tests.helpers import ROOT, store_bytes, study

CONFIG = study(
    inputs={"fy": {"dist": "normal", "mean": 500, "cov": 0.05}}, sampling={"n": 30, "seed": 3}
)
CONFIG["storage"] = {"chunk_points": 400}
GAIN = 3.0


def lever(d):
    return GAIN * d


@sweep.model(inputs={"d": "mm"}, outputs={"z": "mm"})
def own(d):
    return lever(d)


OWN = {"model": own, "inputs": {"d": range(1, 100)}, "storage": {"chunk_points": 10}}


def test_processes_and_any_chunk_size_give_the_bits_of_threads(tmp_path):
    threads = sweep.run(CONFIG, tmp_path / "threads", workers=3)
    sweep.run(CONFIG, tmp_path / "processes", scheduler="processes", workers=2)
    assert store_bytes(tmp_path / "threads") == store_bytes(tmp_path / "processes")
    for points in (23, 10**6):
        xr.testing.assert_equal(
            sweep.dataset(CONFIG | {"storage": {"chunk_points": points}}), threads
        )
    found = sweep.run(OWN, tmp_path / "own", scheduler="processes", workers=1)
    assert (found["z"] == 3 * found["d"]).all()


@pytest.mark.exhaustive
def test_a_killed_process_costs_nothing(tmp_path):
    import multiprocessing

    sweep.run(CONFIG, tmp_path / "calm")
    killed = []

    def kill_one(done):
        if done and not killed:
            killed.append(multiprocessing.active_children()[0])
            killed[0].kill()

    execute(prepare(CONFIG, tmp_path / "rough"), "processes", 2, kill_one)
    assert killed and store_bytes(tmp_path / "rough") == store_bytes(tmp_path / "calm")


def test_a_real_cluster(tmp_path, start, free_port):
    from distributed import Client

    address = f"tcp://127.0.0.1:{free_port}"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    start("dask", "scheduler", "--port", free_port, *loopback, cwd=tmp_path)

    def worker(folder):
        return start(
            "dask", "worker", address, "--nthreads", 1, "--no-nanny", *loopback, cwd=folder
        )

    workers = [worker(tmp_path), worker(tmp_path)]
    sweep.run(CONFIG, tmp_path / "threads")
    alone = sweep.sensitivity(
        study(outputs=["M"], inputs=CONFIG["inputs"] | {"d": 500, "As": 1000, "fc": 30}), workers=1
    )
    with Client(address, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
    sweep.run(CONFIG, tmp_path / "cluster", scheduler=address)
    assert store_bytes(tmp_path / "cluster") == store_bytes(tmp_path / "threads")
    with Client(address) as client:
        assert (
            sweep.run(OWN, tmp_path / "own")["z"].sum().compute() == 3 * 4950
        )  # the active client
        assert sweep.dataset(OWN)["z"].max().compute() == 297
        together = sweep.sensitivity(
            study(outputs=["M"], inputs=CONFIG["inputs"] | {"d": 500, "As": 1000, "fc": 30})
        )
        xr.testing.assert_identical(together, alone)

        with pytest.raises(sweep.InputError, match="cannot see the store"):
            check_workers(client, Files.at("memory://only-in-this-process"))

        request = prepare(CONFIG, tmp_path / "killed")
        execute(request, client, None, lambda done: done and workers[0].kill())
        assert store_bytes(tmp_path / "killed") == store_bytes(tmp_path / "threads")

        shutil.copytree(ROOT / "sweep", tmp_path / "old" / "sweep")
        (tmp_path / "old" / "sweep" / "version.py").write_text('__version__ = "0.0.1"')
        worker(tmp_path / "old")
        client.wait_for_workers(2, timeout=60)
        with pytest.raises(sweep.InputError, match=r"has version 0\.0\.1"):
            sweep.run(CONFIG, tmp_path / "mixed")
        assert not (tmp_path / "mixed" / "results.zarr").exists()
