"""The last release, unpacked beside the working tree, to be measured in the same run."""

import contextlib
import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import ROOT

COMMIT = "1bf0f94"
BEFORE = "the last release"  # such rows guard against a loss, and stay out of the manual


@contextlib.contextmanager
def released() -> Iterator[Path]:
    """A folder in which `python -m sweep` runs that release."""
    archive = subprocess.check_output(
        ["git", "archive", COMMIT, "sweep", "kernels", "configs"], cwd=ROOT
    )
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        yield Path(folder)
