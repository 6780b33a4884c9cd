import gc
import os
from pathlib import Path

import numpy as np
import pytest

# Shared by test processes and the commands that they start, and kept out of the user's cache.
os.environ.setdefault("SWEEP_CACHE_DIR", str(Path(__file__).parents[1] / ".pytest_cache" / "loops"))
# No test may depend on a developer's settings, or reach their cloud or cluster.
for name in list(os.environ):
    if name.startswith(("AWS_", "DASK_", "FSSPEC_", "NUMBA_", "SWEEP_WORKER", "PYTHONWARNINGS")):
        del os.environ[name]
os.environ["SWEEP_BACKGROUND"] = "0"  # no test leaves a process behind
os.environ |= {"AWS_CONFIG_FILE": os.devnull, "AWS_EC2_METADATA_DISABLED": "true", "COLUMNS": "100"}
gc.set_threshold(200_000)  # compiling makes many objects, and little garbage


@pytest.fixture
def rng():
    return np.random.default_rng(20240607)
