"""Names the panels of a grid: column titles above, row titles at the right, and letters."""

import string
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text

from sweep.charts import appearance
from sweep.charts.fitting import LETTER
from sweep.config.schema import Chart


class Heading(NamedTuple):
    above: str = ""
    beside: str = ""


def heading_of(spec: Chart, words: Sequence[str]) -> Heading:
    """Return a panel's heading, from the words for its row and then for its column."""
    if spec.row and spec.col and len(words) == 2:
        return Heading(above=words[1], beside=words[0])
    return Heading(above=",  ".join(words))


def _write_letter(axes: Axes, number: int) -> None:
    turns, place = divmod(number, len(string.ascii_lowercase))
    letter = f"({string.ascii_lowercase[place] * (turns + 1)})"
    text = axes.annotate(letter, (0, 1), (0, 3), "axes fraction", "offset points")
    text.set(size=appearance.points(9.5), weight="bold", va="bottom", gid=LETTER)


def write(grid: np.ndarray, headings: Sequence[Heading], with_letters: bool) -> list[Text]:
    """Write each title once for its column or row, and return the titles of the rows."""
    columns, size, of_rows = grid.shape[1], appearance.points(9), []
    for number, (axes, heading) in enumerate(zip(grid.flat, headings, strict=False)):
        is_repeated = number >= columns and headings[number - columns].above == heading.above
        if heading.above and not is_repeated:
            axes.set_title(heading.above, size=size)
        is_last = number % columns == columns - 1 or number == len(headings) - 1
        if heading.beside and (is_last or headings[number + 1].beside != heading.beside):
            text = axes.annotate(heading.beside, (1, 0.5), (4, 0), "axes fraction", "offset points")
            text.set(size=size, rotation=-90, ha="left", va="center", multialignment="center")
            of_rows.append(text)
        if with_letters:
            _write_letter(axes, number)
    return of_rows
