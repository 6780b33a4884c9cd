"""Redraws the example studies for the manual: `python -m docs.tools.gallery [STUDY...]`."""

import io
import re
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

import sweep
from docs.tools import DOCS, save_picture
from sweep.charts.booklet import first_page
from sweep.charts.frame import image

CHARTS, TABLES = DOCS / "guides" / "gallery.md", DOCS / "guides" / "example-tables.md"
MOST_OUTPUTS = 2  # a table with more would fill the page by itself
OPENINGS = {
    CHARTS: """\
# Gallery

These are the charts of the example studies. To start from one of them, save a copy of its config,
as in `sweep example corbel > corbel.toml`. Their tables are on
[a page of their own](example-tables.md).
""",
    TABLES: """\
# Example tables

These are design tables from the example studies, each with the notes that it is exported with.
[Two-way tables](../reference/exports.md#two-way-tables) explains their marks.
""",
}


def charts_of(path: Path, config: dict, out: Path) -> Iterator[tuple[str, Figure]]:
    if "method" in config.get("reliability", {}):
        results = sweep.reliability(path)
    elif "sampling" in config and "chart" in config:
        results = sweep.sensitivity(path)
    elif "sampling" in config:
        indices = sweep.sensitivity(path)
        axis = indices["S1"].dims[-1]
        middle = {axis: indices[axis].values[indices.sizes[axis] // 2]}
        yield "sobol_indices", sweep.chart(indices, "bar", select=middle)
        yield "tornado", sweep.chart(indices, "tornado", select=middle)
        yield "sobol_along_an_axis", sweep.chart(indices, x=axis)
        return
    else:
        results = sweep.run(path, out)
    for chart in config.get("chart", []):
        yield chart["name"], first_page(sweep.chart(results, **chart))


def table_of(results: Path, export: dict) -> str:
    """A two-way table, with its marks and notes."""
    keys = {key: value for key, value in export.items() if key != "file"}
    return sweep.export(results, results / "table.md", overwrite=True, **keys).read_text("utf-8")


def sections_of(path: Path) -> dict[Path, str]:
    """Return the study's section of each page on which it has something to show."""
    config = tomllib.loads(path.read_text("utf-8"))
    shown: dict[Path, list[str]] = {CHARTS: [], TABLES: []}
    with tempfile.TemporaryDirectory() as out:
        for name, figure in charts_of(path, config, Path(out)):
            save_picture(io.BytesIO(image(figure, "png", 110)), DOCS / "images" / f"{name}.png")
            shown[CHARTS].append(f"![{name.replace('_', ' ')}](../images/{name}.png)\n")
        for export in config.get("export", []):
            if "rows" in export and len(export.get("outputs", [])) <= MOST_OUTPUTS:
                shown[TABLES].append(table_of(Path(out), export))
    heading = f"## {config['title']}\n\n[`{path.stem}`](../../configs/{path.name})\n"
    return {page: "\n".join([heading, *parts]) for page, parts in shown.items() if parts}


def sections_as_they_are(path: Path) -> dict[Path, str]:
    return {
        page: section
        for page in OPENINGS
        for section in re.split(r"\n(?=## )", page.read_text("utf-8"))
        if f"[`{path.stem}`]" in section
    }


def gallery(*only: str) -> None:
    """With names, the other studies stay as they are."""
    studies = [
        sections_of(path) if path.stem in only or not only else sections_as_they_are(path)
        for path in sorted((DOCS.parent / "configs").glob("*.toml"))
    ]
    for page, opening in OPENINGS.items():
        sections = [study[page] for study in studies if page in study]
        page.write_text("\n".join([opening, *sections]), "utf-8")


if __name__ == "__main__":
    gallery(*sys.argv[1:])
