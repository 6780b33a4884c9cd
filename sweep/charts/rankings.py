"""Charts of a sensitivity study: bars, a tornado, indices along an axis, or their convergence."""

from collections.abc import Mapping
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts import layout
from sweep.charts.analysis_keys import OF_NUMERIC_Y, read_keys
from sweep.charts.ranking_bars import page_of_bars
from sweep.charts.ranking_curves import page_of_curves
from sweep.charts.ranking_view import ranking_of
from sweep.charts.study_chart import CallersAxes
from sweep.config.schema import Chart
from sweep.errors import warn

_OWN_KEYS = {
    "bar": ("output", "index"),
    "tornado": ("output",),
    "lines": ("output", "index", "x", *OF_NUMERIC_Y),
    "convergence": ("output", "index", *OF_NUMERIC_Y),
}


def ranking_chart(
    results: xr.Dataset,
    kind: str | None = None,
    output: str | None = None,
    x: str | None = None,
    select: Mapping[str, Any] | None = None,
    title: str | None = None,
    ax: CallersAxes | None = None,
    **others: object,
) -> Figure:
    """Draw a sensitivity study. The default kind is "bar", or "lines" along an axis `x`."""
    kind = kind or ("lines" if x else "bar")
    if x and kind in ("bar", "tornado"):
        warn(
            [
                f"x is not used: a {kind} chart lists the inputs down its side. For curves along "
                'x, use kind = "lines".'
            ]
        )
        x = None
    keys = {"kind": kind, "output": output, "x": x, "select": select, "title": title, **others}

    def page_for(spec: Chart) -> layout.Page:
        ranking = ranking_of(results, spec)
        return page_of_curves(ranking) if ranking.x else page_of_bars(ranking)

    return layout.draw(page_for, read_keys(keys, _OWN_KEYS), ax)
