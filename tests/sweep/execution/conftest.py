import socket
import subprocess
import sys
import time

import pytest


@pytest.fixture
def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@pytest.fixture
def start():
    """Starts Python modules as processes, and ends them after the test."""
    started = []

    def module(*arguments, **options):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        started.append(
            subprocess.Popen([sys.executable, "-m", *map(str, arguments)], **quiet, **options)
        )
        return started[-1]

    yield module
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def s3(start, free_port):
    """The options that reach a mock server on loopback, whose bucket is `results`."""
    s3fs = pytest.importorskip("s3fs")
    pytest.importorskip("moto")
    start("moto.server", "-H", "127.0.0.1", "-p", free_port)
    for _ in range(600):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", free_port)) == 0:
                break
        time.sleep(0.1)
    options = {"key": "dummy", "secret": "dummy", "endpoint_url": f"http://127.0.0.1:{free_port}"}
    options["client_kwargs"] = {"region_name": "eu-west-1"}
    s3fs.S3FileSystem(**options).mkdir("results")
    return options


@pytest.fixture
def client():
    """The default client, of one worker in this process. Everything listens on loopback."""
    from distributed import Client, LocalCluster

    pages = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    local = dict(n_workers=1, processes=False, host="127.0.0.1", protocol="tcp")
    with (
        LocalCluster(
            **local,
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
            scheduler_kwargs=pages,
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client
