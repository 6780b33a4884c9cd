"""Stores and leases on a mock of S3."""

import json
import time

import pytest
import xarray as xr

import sweep
from sweep.api.run import prepare
from sweep.execution.into_store import execute
from sweep.store import locking
from sweep.store.files import Files
from sweep.store.permit import permitted, revoke_all
from tests.helpers import study


def test_a_run_resumes_and_is_replaced(s3):
    options, bucket = s3, Files.at("s3://results", s3).system
    config, url = study(storage={"chunk_points": 150}), "s3://results/study"
    expected = sweep.dataset(config).compute()
    xr.testing.assert_equal(sweep.run(config, url, storage_options=options), expected)
    bucket.rm("results/study/results.zarr/M/c/1/0/0")
    with pytest.raises(sweep.StoreError, match="missing"):
        sweep.open_results(url, storage_options=options)
    assert execute(prepare(config, url, False, options)).filled.computed == 1
    xr.testing.assert_equal(xr.open_zarr(f"{url}/results.zarr", storage_options=options), expected)
    with pytest.raises(sweep.StoreError, match="another study"):
        sweep.run(study(inputs={"b": 200}), url, storage_options=options)
    assert sweep.run(study(inputs={"b": 200}), url, storage_options=options, overwrite=True).attrs[
        "complete"
    ]
    assert bucket.exists("results/study/report.html") and not bucket.exists(
        "results/study/.sweep.lock"
    )


def test_leases_and_permits(s3, monkeypatch):
    folder = Files.at("s3://results/study", s3)
    slow, quick = locking._Lease(folder), locking._Lease(folder)
    write_if = Files.write_if

    def overtaken(*arguments):
        monkeypatch.setattr(Files, "write_if", write_if)
        assert quick.hold(taking=True)
        return write_if(*arguments)

    for before in (None, b'{"token": "lapsed", "renewed": 0}'):
        folder.write(locking.LOCK, before) if before else None
        monkeypatch.setattr(Files, "write_if", overtaken)
        assert not slow.hold(taking=True) and quick.hold()
    folder.remove([locking.LOCK])

    successor = json.dumps({"token": "next", "host": "another", "renewed": time.time()}).encode()
    with locking.locked(folder) as confirm:
        folder.write(locking.LOCK, successor)
        with pytest.raises(sweep.RunError, match="took over"):
            confirm()
    assert folder.read(locking.LOCK) == successor

    with permitted(folder) as permit:
        permit.write("chunk", b"first")
        permit.write("chunk", b"mended")
        revoke_all(folder)
        with pytest.raises(sweep.RunError, match="no longer holds"):
            permit.write("chunk", b"stale")
    assert folder.read("chunk") == b"mended"


def test_renewal_outlasts_an_outage(s3, monkeypatch):
    from botocore.exceptions import EndpointConnectionError

    folder, failures = Files.at("s3://results/study", s3), []
    monkeypatch.setattr(locking, "RENEW_SECONDS", 0.01)

    def unreachable(*_, **__):
        failures.append(1)
        raise EndpointConnectionError(endpoint_url=s3["endpoint_url"])

    def wait_for(condition):
        assert any(condition() or time.sleep(0.02) for _ in range(1000))

    with locking.locked(folder):
        with monkeypatch.context() as patch:
            patch.setattr(folder.system, "call_s3", unreachable)
            wait_for(lambda: len(failures) > 2)
            with pytest.raises(sweep.RunError, match="cannot reach"):
                sweep.run(study(), "s3://results/other", storage_options=s3)
        lease = folder.read(locking.LOCK)
        wait_for(lambda: folder.read(locking.LOCK) != lease)
