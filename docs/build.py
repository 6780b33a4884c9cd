"""Rebuilds the generated pages: `python docs/build.py models`, or `gallery`."""

import io
import sys
import tempfile
import tomllib
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import sweep
from sweep.charts.frame import image
from sweep.models import reference

DOCS = Path(__file__).parent
GALLERY = """\
# Gallery

Every chart of the studies in `configs/`. `make gallery` rebuilds this page, and
`sweep example NAME` prints a study for you to edit.
"""


def charts_of(path: Path, config: dict) -> Iterator[tuple[str, Figure]]:
    if "sampling" in config:
        indices = sweep.sensitivity(path)
        axis = indices["S1"].dims[-1]
        middle = {axis: indices[axis].values[indices.sizes[axis] // 2]}
        yield "sobol_indices", sweep.chart(indices, "bar", select=middle)
        yield "tornado", sweep.chart(indices, "tornado", select=middle)
        yield "sobol_along_an_axis", sweep.chart(indices, x=axis)
        return
    with tempfile.TemporaryDirectory() as out:
        results = sweep.run(path, out)
        for chart in config["chart"]:
            yield chart["name"], sweep.chart(results, **chart)


def gallery() -> None:
    lines = [GALLERY]
    (DOCS / "images").mkdir(exist_ok=True)
    for path in sorted((DOCS.parent / "configs").glob("*.toml")):
        config = tomllib.loads(path.read_text("utf-8"))
        lines += [f"## {config['title']}", "", f"[`{path.stem}`](../configs/{path.name})", ""]
        for name, figure in charts_of(path, config):
            picture = Image.open(io.BytesIO(image(figure, "png", 110))).convert("RGB")
            small = picture.quantize(256, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
            small.save(DOCS / "images" / f"{name}.png", optimize=True)
            lines += [f"![{name.replace('_', ' ')}](images/{name}.png)", ""]
    (DOCS / "gallery.md").write_text("\n".join(lines), "utf-8")


def models() -> None:
    (DOCS / "models.md").write_text(reference.page(), "utf-8")


if __name__ == "__main__":
    {"models": models, "gallery": gallery}[sys.argv[1]]()
