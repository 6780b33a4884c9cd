"""Writes a two-way table as a workbook that is set up to print."""

import itertools
import math
import re
import textwrap
from pathlib import Path

from sweep.common.text import amount, harmless
from sweep.exports.two_way import Block, Cell, TwoWayTable
from sweep.exports.workbooks import ALARM_COLOUR, WorkbookWriter, check_sheet_size

_DOUBT_COLOUR = "777777"
_LONGEST_NAME = 31  # of a sheet
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\'\n\t]")
# Widths are in characters, and heights in points.
_NOTES_WIDTH, _PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 80, 115, 190
_NUMBER_WIDTH, _WIDEST_COLUMN = 9, 45
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
_LETTER, _A4 = 1, 9
_KEY = "† not permitted   * outside the model's range   (a) see the notes"


def _sheet_name(block: Block, taken: list[str]) -> str:
    """Return a legal, new name. One that is cut says so, lest 300 be read as 30."""
    whole = _NOT_IN_A_NAME.sub("-", harmless(f"{block.name}, {block.part}"))
    whole = whole if block.part else block.name[:28]
    taken, copy = [name.casefold() for name in taken], 1
    while True:
        ending = f" ({copy})" if copy > 1 else ""
        room = _LONGEST_NAME - len(ending)
        name = (whole if len(whole) <= room else f"{whole[: room - 1]}…") + ending
        if name.casefold() not in taken:
            return name
        copy += 1


def _widths(block: Block) -> list[int]:
    """Return widths at which no number is shown as ####."""
    side = [
        max(len(words), *(len(amount(labels[index], digits=13)) for labels, _ in block.rows))
        for index, words in enumerate(block.side)
    ]
    body = max(
        _NUMBER_WIDTH - 2,
        *(len(amount(label, digits=13)) for label in block.across),
        *(len(cell.shown + cell.marks) for _, cells in block.rows for cell in cells),
    )
    return [min(width + 2, _WIDEST_COLUMN) for width in [*side, *[body] * len(block.across)]]


def _widths_under_text(widths: list[int]) -> list[int]:
    """Return the columns that a note spans. In a table of several pages, it keeps to the first."""
    if sum(widths) <= _LANDSCAPE_WIDTH:
        return widths
    return widths[: sum(edge <= _NOTES_WIDTH for edge in itertools.accumulate(widths))]


def _marked_cell(workbook: WorkbookWriter, cell: Cell) -> object:
    """A number has its marks in its format, so that it stays a number."""
    if isinstance(cell.value, str) or math.isinf(cell.value):
        text = cell.shown + cell.marks if cell.shown else ""
        return workbook.cell(text, style="wrapped", strike=cell.is_broken)
    digits = "0." + "0" * cell.decimals if cell.decimals else "0"
    if not cell.marks:
        return workbook.cell(cell.value, f"{digits}_*", "boxed")  # a space as wide as the mark
    colour = ALARM_COLOUR if cell.is_broken else _DOUBT_COLOUR if cell.is_outside else None
    font = {"italic": cell.is_outside, "strike": cell.is_broken, "color": colour}
    return workbook.cell(cell.value, f'{digits}"{cell.marks}"', "boxed", **font)


def _set_up_page(workbook: WorkbookWriter, table: TwoWayTable, width: int, labels: int) -> None:
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.properties import PageSetupProperties

    sheet = workbook.sheet
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToWidth = math.ceil(width / _LANDSCAPE_WIDTH)
    sheet.page_setup.fitToHeight = 0  # as many pages as the rows need
    sheet.page_setup.orientation = "landscape" if width > _PORTRAIT_WIDTH else "portrait"
    sheet.page_setup.paperSize = _LETTER if table.display.system == "US" else _A4
    sheet.print_title_rows = "1:2"
    if width > _LANDSCAPE_WIDTH:
        sheet.print_title_cols = f"A:{get_column_letter(labels)}"
    # In a header, & starts a code, and 255 characters are the most.
    title = textwrap.shorten(harmless(table.data.attrs.get("title", "")), 110, placeholder="…")
    sheet.oddHeader.center.text = title.replace("&", "&&") or None
    sheet.oddFooter.left.text, sheet.oddFooter.left.size = _KEY, 8
    sheet.oddFooter.right.text, sheet.oddFooter.right.size = "Page &P of &N", 8


def _add_sheet(
    workbook: WorkbookWriter, table: TwoWayTable, block: Block, notes: list[str]
) -> None:
    from openpyxl.utils import get_column_letter

    widths, first_note = _widths(block), len(block.rows) + 4
    if sum(widths) < _NOTES_WIDTH:  # the notes are as wide as the table, and need room
        widths = [math.ceil(width * _NOTES_WIDTH / sum(widths)) for width in widths]
    check_sheet_size(first_note + len(notes), len(widths))
    frozen = f"{get_column_letter(len(block.side) + 1)}3"
    workbook.start_sheet(_sheet_name(block, workbook.book.sheetnames), widths, frozen)
    sheet, last_column = workbook.sheet, get_column_letter(len(widths))
    _set_up_page(workbook, table, sum(widths), len(block.side))
    sheet.print_area = f"A1:{last_column}{first_note + len(notes) - 1}"
    text_widths = _widths_under_text(widths)

    def add_paragraph(row: int, text: str, **font: object) -> None:
        """Text that is not wrapped would be cut at the edge of the page."""
        lines = len(textwrap.wrap(text, sum(text_widths))) or 1
        sheet.row_dimensions[row].height = min(lines * _LINE_HEIGHT, _TALLEST_ROW)
        sheet.merged_cells.add(f"A{row}:{get_column_letter(len(text_widths))}{row}")
        sheet.append([workbook.cell(text, None, "paragraph", **font)])

    add_paragraph(1, block.title, bold=True)
    workbook.add_row([*block.side, *block.across], style="heading", bold=True)
    for labels, cells in block.rows:
        side = [workbook.cell(label, style="heading", bold=True) for label in labels]
        sheet.append([*side, *(_marked_cell(workbook, cell) for cell in cells)])
    sheet.append([])
    for row, note in enumerate(notes, first_note):
        add_paragraph(row, note)


def write_workbook(path: Path, table: TwoWayTable) -> None:
    """Write a sheet for each output and part, and then for each flag, each with its notes."""
    parts = [(part, table.notes(part)) for part in table.parts()]
    blanks = ["The sheets of the code's limits say why a cell is blank."]
    with WorkbookWriter(path) as workbook:
        for name in [*table.outputs, *table.flags]:
            for part, notes in parts:
                lines = [*notes, *blanks] if table.layout.permitted else notes
                _add_sheet(workbook, table, table.block(part, name), lines)
