"""A long CSV file gives the same table, whether it is split at once or read row by row."""

import random

import numpy as np
import pytest

from sweep.errors import InputError
from sweep.tables.reading import layout
from sweep.tables.reading.numbers import Cells

ODD_LINES = [
    "",
    ",,",
    " , ,\t",
    ",300,",
    " B1 , 300\xa0,450 ",
    "B1,300",
    "B1,300,450,",
    "B1,300,450,7",
    '"B,1",300,450',
    "mark,b,d",
    "mark,d,b",
    "mark,b [in],d [in]",
    "Total,300,450",
    "B1,12 in,450",
    "B\x0c1,300,450",
]


def outcome(file):
    try:
        return layout.read_table(file, ["b", "d"])
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("separator", ",;\t")
def test_an_odd_line_is_read_alike_wherever_it_stands(separator, tmp_path, monkeypatch):
    rng, file = random.Random(0), tmp_path / "beams.csv"
    below_head, rests = layout.below_head, []

    def recorded(*arguments):
        rests.append(below_head(*arguments))
        return rests[-1]

    for odd in ODD_LINES:
        for position in (1, 59, 60, 75, 91):
            rows = (f"B{i},{rng.randint(200, 600)},{rng.uniform(300, 900):.1f}" for i in range(90))
            lines = ["mark,b,d", *rows]
            lines.insert(position, odd)
            text = rng.choice(["", "Beams\n\n"]) + "\n".join(lines) + rng.choice(["", "\n\n"])
            file.write_text(text.replace(",", separator), encoding="utf-8")
            monkeypatch.setattr(layout, "below_head", recorded)
            at_once = outcome(file)
            monkeypatch.setattr(layout, "below_head", lambda *_: None)
            assert at_once == outcome(file), (odd, position)
    assert sum(map(bool, rests)) > len(rests) / 2


def test_plain_numbers_are_those_that_python_reads():
    rng = random.Random(0)
    drawn = [
        f"{rng.uniform(-9, 9):.{rng.randint(0, 25)}f}e{rng.randint(-320, 300)}" for _ in range(2000)
    ]
    for odd in ("1", "-0", "-0.0", "+1", ".5", "5.", "007", "1E3", "9007199254740993", "9" * 30):
        cells = Cells([*drawn, odd])
        assert cells.plain.tobytes() == np.array([float(cell) for cell in cells]).tobytes()
    for odd in ("", "1\n2", "1e999", "-", "1.2.3"):
        assert Cells(["1", odd]).plain is None
