"""After any interruption, the same command ends in the store of an undisturbed run."""

import builtins
import errno
import itertools
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import xarray as xr

import sweep
from sweep.api.run import prepare
from sweep.execution.into_store import execute
from tests.helpers import command, saved, store_bytes, study

CONFIG = study(storage={"chunk_points": 35})  # 18 chunks
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and signals")


@pytest.fixture
def calm(tmp_path):
    sweep.run(CONFIG, tmp_path / "calm")
    return tmp_path / "calm"


def interrupt(tmp_path, number, moments, overwrite=False):
    script = Path(__file__).with_name("interrupted.py")
    folders = [tmp_path / f"rough{moment}" for moment in moments]
    places = [f"{folder}={moment}" for folder, moment in zip(folders, moments, strict=True)]
    line = [
        sys.executable,
        script,
        saved(CONFIG, tmp_path),
        str(int(number)),
        str(int(overwrite)),
        *places,
    ]
    result = subprocess.run(line, capture_output=True, text=True, check=True)
    assert "Traceback" not in result.stderr
    return folders, [int(code) for code in re.findall(r"exit (-?\d+)", result.stdout)]


def resumes(folder, calm, **options):
    records = list(folder.glob("results.zarr/progress/[0-9]*.json"))
    computed = execute(prepare(CONFIG, folder, **options)).filled.computed
    assert store_bytes(folder) == store_bytes(calm)
    return computed == 18 - len(records)


@needs_fork
def test_sigkill_at_20_seeded_moments(tmp_path, calm, rng):
    moments = [*range(2, 14, 2), *rng.choice(range(14, 240), 14, replace=False)]
    folders, exits = interrupt(tmp_path, signal.SIGKILL, moments)
    assert exits == [-signal.SIGKILL] * 20
    assert not (folders[0] / "results.zarr" / "zarr.json").exists()
    for folder in folders:
        with pytest.raises(sweep.StoreError):
            sweep.open_results(folder)
        assert command("info", folder).exit_code in (0, 2)
        assert resumes(folder, calm)


@needs_fork
def test_sigkill_while_overwriting_never_mixes_two_studies(tmp_path, calm):
    old = study(inputs={"b": 200}, outputs=["M", "c"], storage={"chunk_points": 35})
    expected, moments = sweep.run(old, tmp_path / "old").compute(), range(3, 260, 23)
    for moment in moments:
        shutil.copytree(tmp_path / "old", tmp_path / f"rough{moment}")
    for folder in interrupt(tmp_path, signal.SIGKILL, moments, overwrite=True)[0]:
        try:
            xr.testing.assert_equal(sweep.open_results(folder), expected)
        except sweep.StoreError as error:
            assert "unfinished" in str(error)
        resumes(folder, calm, overwrite=True)


@needs_fork
def test_ctrl_c(tmp_path, calm):
    folders, exits = interrupt(tmp_path, signal.SIGINT, [12, 90, 150])
    assert exits == [1, 1, 1]
    assert all(resumes(folder, calm) for folder in folders)


@pytest.mark.parametrize("writes", [1, 30, 60])
def test_a_full_disk(tmp_path, calm, monkeypatch, writes):
    count, real_open = itertools.count(), open

    def filling_open(path, mode="r", *rest, **options):
        file = real_open(path, mode, *rest, **options)
        if "rough" in str(path) and mode == "wb" and next(count) >= writes:
            file.write(b"half")
            file.close()
            raise OSError(errno.ENOSPC, "No space left on device")
        return file

    with monkeypatch.context() as patch:
        patch.setattr(builtins, "open", filling_open)
        result = command("run", saved(CONFIG, tmp_path), "--out", tmp_path / "rough")
    assert result.exit_code == 1 and "disk is full" in result.stderr
    assert resumes(tmp_path / "rough", calm)
