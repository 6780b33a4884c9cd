"""A search at few points runs in legs: on every core, with progress, and from where it stopped."""

import numpy as np
import pytest
import xarray as xr

import sweep
from sweep.execution.into_store import execute, requested
from sweep.study.plan import Plan
from tests.helpers import store_bytes

AXES = dict(
    b=np.linspace(200, 600, 30), d=np.linspace(300, 900, 200), As=np.linspace(200, 6e3, 150)
)


def search(**goal):
    return {
        "model": "aci318_flexure",
        "outputs": ["phi_M"],
        "inputs": dict(fc=30, fy=420, Mu=400) | AXES,
        "derived": {"cost": "floor((b * d + 100 * As) / 5000)"},  # in steps, so that designs tie
        "optimise": {"over": list(AXES), **(goal or {"minimise": "cost"})},
    }


def test_the_first_of_the_best_wins_across_legs(tmp_path):
    b, d, As = np.ix_(*AXES.values())
    grid = sweep.evaluate("aci318_flexure", fc=30, fy=420, Mu=400, b=b, d=d, As=As)
    counts = (grid["status"] == 0) & (grid["code_limit"] == 0)
    cost = np.where(counts, np.floor((b * d + 100 * As) / 5000), np.inf)
    first = np.unravel_index(cost.argmin(), cost.shape)
    assert len(requested(search(), tmp_path, False, None).plan.legs) == 4
    found = sweep.run(search(), tmp_path).compute()
    assert [found[name].item() for name in AXES] == [
        axis[i] for axis, i in zip(AXES.values(), first, strict=True)
    ]
    xr.testing.assert_equal(sweep.dataset(search()).compute(), found)


def test_it_tells_its_progress_and_resumes_from_sound_legs(tmp_path, monkeypatch):
    def stop_at_three(done):
        told.append(done)
        if len(told) == 4:
            raise KeyboardInterrupt

    told, request = [], requested(search(), tmp_path / "cut", False, None)
    with pytest.raises(KeyboardInterrupt):
        execute(request, workers=1, progress=stop_at_three)
    assert told == sorted(set(told)) and told[0] == 0 and 600_000 < told[-1] < 900_000
    with pytest.raises(sweep.StoreError, match="0 of 1 chunks"):
        sweep.open_results(tmp_path / "cut")
    damaged, *_ = legs = sorted((tmp_path / "cut").rglob("*-leg.json"))
    damaged.write_text(damaged.read_text().replace(".0", ".5", 1))

    searched, search_leg = [], Plan.search_leg
    monkeypatch.setattr(Plan, "search_leg", lambda *given: searched.append(1) or search_leg(*given))
    execute(request, progress=told.append)
    assert (len(legs), len(searched), told[-1]) == (3, 2, 900_000)
    sweep.run(search(), tmp_path / "whole")
    assert store_bytes(tmp_path / "cut") == store_bytes(tmp_path / "whole")
