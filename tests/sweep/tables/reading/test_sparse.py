"""A table with a stray cell far away costs no more than its cells."""

import csv
import tracemalloc

import openpyxl
import pytest

from sweep.exports.writing import save_table
from sweep.tables.reading.layout import read_table


def peak_of_reading(file):
    tracemalloc.start()
    try:
        return read_table(file, ["b", "d"]), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_note_in_the_last_column_of_a_csv(tmp_path):
    (tmp_path / "a.csv").write_text("b,d" + "," * 16_382 + "note\n" + "300,500\n" * 10_000)
    table, peak = peak_of_reading(tmp_path / "a.csv")
    assert len(table) == 10_000 and table.columns[-1].name == "note" and peak < 100e6


def test_sheets_with_a_cell_in_their_far_corner(tmp_path):
    book = openpyxl.Workbook()
    for row in [["b", "d"], *[[300, 500]] * 2000]:
        book.active.append(row)
    book.active["XFD1"] = "note"
    for number in range(40):
        book.create_sheet(f"spare {number}")["XFD1048576"] = "x"
    book.save(tmp_path / "a.xlsx")
    table, peak = peak_of_reading(tmp_path / "a.xlsx")
    assert len(table) == 2000 and peak < 100e6


@pytest.mark.parametrize("label", ["B1\r=3+3", "B1\uffff", "\r=3+3"])
def test_a_label_stays_one_cell_of_text(tmp_path, label):
    save_table(tmp_path / "a.csv", ["label", "b"], [[label, 300.0]])
    with open(tmp_path / "a.csv", encoding="utf-8-sig", newline="") as file:
        _, (cell, _) = csv.reader(file)
    assert not cell.strip().startswith("=")
    save_table(tmp_path / "a.xlsx", ["label", "b"], [[label, 300.0]])
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active["A2"].data_type == "s"
