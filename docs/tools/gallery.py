"""Redraws the gallery: `python -m docs.tools.gallery [STUDY...]`."""

import io
import re
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import sweep
from docs.tools import DOCS
from sweep.charts.booklet import first_page
from sweep.charts.frame import image

GALLERY = """\
# Gallery

Every chart of the studies in `configs/`. `make gallery` rebuilds this page, and
`sweep example NAME` prints a study for you to edit.
"""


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


def table_of(results: Path, export: dict) -> list[str]:
    """A two-way table, with its marks and notes."""
    keys = {key: value for key, value in export.items() if key != "file"}
    file = sweep.export(results, results / "table.md", overwrite=True, **keys)
    return [file.read_text("utf-8")]


def section_of(path: Path) -> str:
    config = tomllib.loads(path.read_text("utf-8"))
    lines = [f"## {config['title']}", "", f"[`{path.stem}`](../../configs/{path.name})", ""]
    with tempfile.TemporaryDirectory() as out:
        for name, figure in charts_of(path, config, Path(out)):
            picture = Image.open(io.BytesIO(image(figure, "png", 110))).convert("RGB")
            small = picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
            small.save(DOCS / "images" / f"{name}.png", optimize=True)
            lines += [f"![{name.replace('_', ' ')}](../images/{name}.png)", ""]
        for export in config.get("export", []):
            if "rows" in export:
                lines += table_of(Path(out), export)
    return "\n".join(lines)


def gallery(*only: str) -> None:
    """With names, the other studies stay as they are."""
    page = DOCS / "guides" / "gallery.md"
    kept = re.split(r"\n(?=## )", page.read_text("utf-8")) if only else []
    sections = [
        section_of(path)
        if path.stem in only or not only
        else next(file for file in kept if f"[`{path.stem}`]" in file)
        for path in sorted((DOCS.parent / "configs").glob("*.toml"))
    ]
    page.write_text("\n".join([GALLERY, *sections]), "utf-8")


if __name__ == "__main__":
    gallery(*sys.argv[1:])
