"""Computes just the points of a study that a chart shows."""

from typing import TYPE_CHECKING

import xarray as xr

from sweep.execution.lazy_dataset import lazy_dataset
from sweep.study.definition import Study
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan
from sweep.study.subgrid import computed, narrowed

if TYPE_CHECKING:
    from sweep.charts.study_chart import StudyChart


def lazy_results(study: Study) -> xr.Dataset:
    """Return the study's results uncomputed, so that a faulty chart is refused before any work."""
    return lazy_dataset(Plan.of(study, LAZY_CHUNK_BYTES))


def points_shown(study: Study, chart: "StudyChart") -> xr.Dataset:
    return computed(narrowed(study, chart.positions_shown()))
