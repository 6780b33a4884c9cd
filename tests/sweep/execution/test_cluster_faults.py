"""A cluster on loopback that loses workers, starts with none, or outlives its run."""

import os
import threading
import time
from pathlib import Path

import pytest
import xarray as xr
from distributed import Client, LocalCluster

import sweep
from sweep.api.run import prepare
from sweep.execution.cluster import Cluster
from sweep.execution.into_store import execute
from sweep.store.records import Chunks
from tests.helpers import study

CONFIG = study(storage={"chunk_points": 35})
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def in_process():
    quiet = dict(dashboard_address=None, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"})
    with (
        LocalCluster(
            n_workers=0,
            threads_per_worker=1,
            processes=False,
            host="127.0.0.1",
            protocol="tcp",
            **quiet,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield cluster, client


def test_a_task_that_outlives_its_run_writes_nothing(tmp_path, in_process, monkeypatch):
    cluster, client = in_process
    cluster.scale(2)
    write, held, go, ended = Chunks.write, threading.Event(), threading.Event(), threading.Event()

    def slow_write(*arguments):
        if held.is_set():
            return write(*arguments)
        held.set()
        go.wait(60)
        try:
            write(*arguments)
        finally:
            ended.set()

    def interrupt(done):
        if done:
            raise KeyboardInterrupt

    client.wait_for_workers(2)
    monkeypatch.setattr(Chunks, "write", slow_write)
    with pytest.raises(KeyboardInterrupt):
        execute(prepare(CONFIG, tmp_path), client, None, interrupt)
    edited = study(inputs={"b": 200}, storage={"chunk_points": 35})
    sweep.run(edited, tmp_path, scheduler="threads", overwrite=True)
    go.set()
    assert ended.wait(60)
    xr.testing.assert_equal(xr.open_zarr(tmp_path / "results.zarr"), sweep.dataset(edited))


def test_an_adaptive_cluster_starts_from_no_worker(tmp_path, in_process):
    cluster, client = in_process
    cluster.adapt(minimum=0, maximum=1, interval="50ms", wait_count=200)
    assert sweep.run(CONFIG, tmp_path, scheduler=client).equals(sweep.dataset(CONFIG))


def test_losing_workers_and_then_the_scheduler(tmp_path, start, free_port, monkeypatch):
    address = f"tcp://127.0.0.1:{free_port}"
    (tmp_path / "bare" / "sweep").mkdir(parents=True)
    (tmp_path / "bare" / "sweep" / "__init__.py").write_text("raise ImportError('not installed')")
    scheduler = start("dask", "scheduler", "--port", free_port, *LOOPBACK, cwd=tmp_path / "bare")
    line = ["dask", "worker", address, "--nthreads", 1, "--no-nanny", *LOOPBACK]
    workers, reported = [start(*line, cwd=tmp_path) for _ in range(2)], []

    def note(folder, number):
        time.sleep(0.02)
        Path(folder, f"{number}-{os.getpid()}.ran").touch()

    def report(number, _):
        reported.append(number)
        if len(reported) == 60:
            workers[0].kill()

    with Client(address, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        Cluster(client).run(note, str(tmp_path), list(range(100)), report)
        assert sorted(reported) == list(range(100))
        assert all(len(list(tmp_path.glob(f"{number}-*.ran"))) == 1 for number in reported[:50])

        # The scheduler lacks the package, and the work still starts.
        monkeypatch.setenv("SWEEP_WORKER_WAIT", "1")
        many = study(storage={"chunk_points": 1})
        with pytest.raises(sweep.RunError, match="no worker for 1 s"):
            execute(
                prepare(many, tmp_path / "out"), client, None, lambda n: n and workers[1].kill()
            )
        assert execute(prepare(many, tmp_path / "out"), "threads").filled.computed < 630

        monkeypatch.setenv("SWEEP_WORKER_WAIT", "10")
        threading.Timer(1, scheduler.kill).start()
        with pytest.raises(sweep.RunError, match="cluster failed"):
            sweep.run(CONFIG, tmp_path / "out", scheduler=client, overwrite=True)
        assert sweep.open_results(tmp_path / "out").attrs["complete"]


def test_workers_with_another_python_are_refused(tmp_path, monkeypatch, client):
    monkeypatch.setattr(client, "run", lambda function: {"tcp://127.0.0.1:1": "3.9.1"})
    with pytest.raises(sweep.InputError, match=r"has Python 3\.9\.1"):
        sweep.run(study(), tmp_path, scheduler=client)
