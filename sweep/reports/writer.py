"""Writes the charts and the report of a run or an analysis.

The report is one HTML file, with no script and nothing to fetch.
"""

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import jinja2
import xarray as xr

from sweep.config.writing import as_toml
from sweep.errors import warn
from sweep.reports.answer import Answer
from sweep.results import flags, provenance, status, summaries
from sweep.results.display import Display

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from sweep.charts.booklet import Drawn
    from sweep.reports.schedule_rows import Schedule

REPORT = "report.html"

Rows = Sequence[Sequence[Any]]  # the first is the header


class _Illustration(NamedTuple):
    caption: str
    png_in_base64: str
    words: str  # those around its panels, for a screen that is too narrow to read them there


def _words_on(figure: "Figure") -> str:
    keys = [text for legend in figure.legends for text in legend.get_texts()]
    plain = [text.get_text() for text in (*keys, *figure.texts[1:]) if "$" not in text.get_text()]
    return "\n".join(words.strip() for words in plain if words)


class ReportWriter:
    """Collects charts, then writes the page. Each file goes to `write_file(name, content)`."""

    def __init__(self, results: xr.Dataset, write_file: Callable[[str, bytes], object]) -> None:
        self._results = results
        self._write_file = write_file
        self._illustrations: list[_Illustration] = []

    def add_chart(
        self, figure: "Drawn", caption: str, stem: str = "", formats: Sequence[str] = ()
    ) -> None:
        """Put a chart on the page, and write a file of it in each of the formats."""
        from sweep.charts import booklet  # matplotlib is slow to import

        if isinstance(figure, booklet.Booklet):
            caption, formats = f"{caption}: page 1 of {len(figure)} in {stem}.pdf", ["pdf"]
        images = {ending: booklet.file_content(figure, ending) for ending in {*formats} - {"png"}}
        images["png"] = booklet.file_content(booklet.first_page(figure), "png")
        self._illustrations.append(
            _Illustration(
                caption,
                base64.b64encode(images["png"]).decode(),
                _words_on(booklet.first_page(figure)),
            )
        )
        for ending in formats:
            self._write_file(f"{stem}.{ending}", images[ending])

    def write_page(
        self,
        config: dict[str, Any],
        answer: Answer | None,
        files: Sequence[str],
        name: str = REPORT,
        schedule: "Schedule | None" = None,
    ) -> None:
        """Write the report. It links the `files`, which lie beside it."""
        page = _page(self._results, self._illustrations, config, answer, files, schedule)
        self._write_file(name, page.encode(errors="replace"))


def _defaults_taken(model: Mapping[str, Any], display: Display) -> list[str]:
    facts = model["inputs"].items()
    return [provenance.stated(name, fact, display) for name, fact in facts if fact.get("default")]


def _page(
    results: xr.Dataset,
    illustrations: list[_Illustration],
    config: dict[str, Any],
    answer: Answer | None,
    files: Sequence[str],
    schedule: "Schedule | None",
) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("sweep.reports", ""), autoescape=True, trim_blocks=True
    )
    models, analysis = provenance.recorded(results, "models", []), results.attrs.get("analysis")
    flag_counts = summaries.without_padding(
        {
            "status": provenance.recorded(results, "counts", {}),
            **provenance.recorded(results, "flag_counts", {}),
        }
    )
    counts = flag_counts["status"]
    governing = set(map(int, flag_counts.get(flags.find(results, flags.GOVERNED_BY) or "", {})))
    bound_notes = summaries.bound_notes(results, governing)
    warn(bound_notes)
    return templates.get_template("report.html.jinja").render(
        title=results.attrs["title"] or ", ".join(model["label"] for model in models),
        points=sum(counts.values()),
        version=results.attrs["package_version"],
        schedule=schedule,
        pictures=illustrations,
        inputs=provenance.input_rows(results),
        labels={name: variable.attrs for name, variable in results.variables.items()},
        units={name: provenance.unit_in_words(results, name) for name in results.data_vars},
        outputs=[name for name in results.data_vars if name not in flags.names_in(results)],
        totals=status.totals(counts),
        causes=[(*cause.split(": ", 1), count) for cause, count in counts.items() if ": " in cause],
        headlines=[] if analysis else summaries.headlines(results, flag_counts),
        left_out=summaries.left_out(flag_counts),
        verdicts=[] if analysis else summaries.flag_counts(results, flag_counts),
        notes=[*provenance.notes(results), *bound_notes],
        models=[
            model | {"defaults": _defaults_taken(model, Display.of(results))} for model in models
        ],
        config=as_toml(config),
        analysis=analysis,
        method=results.attrs.get("method"),
        answer=answer,
        files=files,
    )
