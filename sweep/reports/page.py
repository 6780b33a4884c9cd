"""report.html: one file, with no script and nothing to fetch."""

import base64
from collections.abc import Sequence
from typing import Any

import jinja2
import xarray as xr

from sweep.common.text import amount
from sweep.config.writing import as_toml
from sweep.errors import warn
from sweep.results import flags, provenance, status, summaries

MOST_ROWS = 200


def render_report(
    dataset: xr.Dataset,
    pictures: list[tuple[str, bytes]],
    config: dict[str, Any],
    table: Sequence[Sequence[Any]] = (),
) -> str:
    """`table` is the result of an analysis, under its header."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("sweep.reports", ""), autoescape=True, trim_blocks=True
    )
    counts = provenance.recorded(dataset, "counts", {})
    models = provenance.recorded(dataset, "models", [])
    flag_counts = provenance.recorded(dataset, "flag_counts", {})
    flag_counts = summaries.without_padding({"status": counts, **flag_counts})
    counts = flag_counts["status"]
    governing = set(map(int, flag_counts.get(flags.find(dataset, flags.GOVERNED_BY) or "", {})))
    warn(on_bound := summaries.bound_notes(dataset, governing))
    for model in models:
        model["defaults"] = [
            f"{name} = {amount(fact['value'], fact.get('units', '1'))}"
            for name, fact in model["inputs"].items()
            if fact.get("default")
        ]
    return templates.get_template("report.html.jinja").render(
        title=dataset.attrs["title"] or ", ".join(model["label"] for model in models),
        points=sum(counts.values()),
        version=dataset.attrs["package_version"],
        pictures=[(title, base64.b64encode(png).decode()) for title, png in pictures],
        inputs=provenance.input_rows(dataset),
        labels={name: it.attrs for name, it in dataset.variables.items()},
        outputs=[name for name in dataset.data_vars if name not in flags.names_in(dataset)],
        totals=status.totals(counts),
        causes=[(*cause.split(": ", 1), count) for cause, count in counts.items() if ": " in cause],
        headlines=[] if table else summaries.headlines(dataset, flag_counts),
        left_out=summaries.left_out(flag_counts),
        verdicts=[] if table else summaries.flag_counts(dataset, flag_counts),
        notes=[*provenance.notes(dataset), *on_bound],
        models=models,
        config=as_toml(config),
        analysis=dataset.attrs.get("analysis"),
        method=dataset.attrs.get("method"),
        table=[[amount(it, "1", 5) for it in row] for row in table[: MOST_ROWS + 1]],
        more_rows=max(len(table) - MOST_ROWS - 1, 0),
    )
