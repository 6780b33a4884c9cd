"""A long table is checked on every core, and each row keeps its own cause."""

from unittest.mock import Mock

import numpy as np

from sweep.engine import launching
from sweep.engine.on_arrays import evaluate_points
from sweep.models.registry import find_model


def test_threads_keep_each_rows_cause(rng, monkeypatch):
    monkeypatch.setattr(launching, "WORTH_THREADS_SECONDS", 0)
    pools = Mock(wraps=launching.ThreadPoolExecutor)
    monkeypatch.setattr(launching, "ThreadPoolExecutor", pools)
    rows = {"b": rng.choice([-1.0, 300], 400_000), "fc": rng.choice([10.0, 30], 400_000)}
    values = rows | {
        name: np.array(x) for name, x in {"d": 500.0, "As": 1500.0, "fy": 420.0}.items()
    }
    model = find_model("aci318_flexure")
    one, two = (evaluate_points(model, values, "M", explain=True, threads=n) for n in (1, 2))
    pools.assert_called_once_with(2)
    expected = np.select([rows["b"] < 0, rows["fc"] < 17], [2, 1], 0)
    np.testing.assert_array_equal(two.values["status"], expected)
    np.testing.assert_array_equal(two.values["M"], one.values["M"])
    assert two.counts == one.counts
    assert list(two.reason_of_each_point()) == list(one.reason_of_each_point())
