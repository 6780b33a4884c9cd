"""Writes a two-way table as CSV, Markdown or LaTeX: its blocks, and then the notes on them all."""

import re
from collections.abc import Iterator
from pathlib import Path

from sweep.common.text import amount
from sweep.exports import latex
from sweep.exports.csv_files import open_csv, write_rows
from sweep.exports.two_way import Block, Cell, TwoWayTable

# An underscore inside a word is plain text.
_MARKDOWN_SIGN = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")
_MARKDOWN_LIST = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+]))")
_LATEX_WIDTH = 72  # the characters of \small type that fit across an article's page


def _blocks(table: TwoWayTable) -> Iterator[Block]:
    """The flags need no block of their own, since the marks say all that they hold."""
    return (table.block(part, name) for name in table.outputs for part in table.parts())


def _text(cell: Cell, in_full: bool) -> str:
    """A value that is left out as not permitted leaves its mark, which says why."""
    if not cell.shown:
        return cell.marks.strip() if cell.is_broken else ""
    return (amount(cell.value, digits=13) if in_full else cell.shown) + cell.marks


def _grid(block: Block, in_full: bool = False) -> list[list[str]]:
    header = [*block.side, *(amount(label, digits=13) for label in block.across)]
    body = [
        [*(amount(label, digits=13) for label in labels), *(_text(cell, in_full) for cell in cells)]
        for labels, cells in block.rows
    ]
    return [header, *body]


def write_csv(path: Path, table: TwoWayTable) -> None:
    with open_csv(path) as file:
        for block in _blocks(table):
            write_rows(file, [[block.title], *_grid(block, in_full=not block.is_rounded), []])
        write_rows(file, ([note] for note in table.notes(table.data)))


def _as_markdown(text: str) -> str:
    return _MARKDOWN_SIGN.sub(r"\\\g<0>", " ".join(text.split()))


def write_markdown(path: Path, table: TwoWayTable) -> None:
    lines = []
    for block in _blocks(table):
        header, *body = ([_as_markdown(text) for text in row] for row in _grid(block))
        rule = ["---"] * len(block.side) + ["---:"] * len(block.across)
        rows = (f"| {' | '.join(row)} |" for row in (header, rule, *body))
        lines += [f"**{_as_markdown(block.title)}**", "", *rows, ""]
    for note in table.notes(table.data):
        lines.append("- " + _MARKDOWN_LIST.sub(r"\1\\", _as_markdown(note)))
    path.write_text("\n".join([*lines, ""]), "utf-8", newline="\n")


def _columns_by_page(grid: list[list[str]], labels: int) -> Iterator[list[int]]:
    """Yield the columns of each table into which a wide one is cut. Each repeats the labels."""
    widths = [max(map(len, column)) + 2 for column in zip(*grid, strict=True)]
    kept = list(range(labels))
    for column in range(labels, len(widths)):
        if len(kept) > labels and sum(widths[each] for each in [*kept, column]) > _LATEX_WIDTH:
            yield kept
            kept = list(range(labels))
        kept.append(column)
    yield kept


def _longtable(title: str, grid: list[list[str]], labels: int) -> list[str]:
    header, *body = (" & ".join(map(latex.escaped, row)) + r" \\" for row in grid)
    head = [r"\toprule", header, r"\midrule"]
    return [
        rf"\begin{{longtable}}{{{'l' * labels}{'r' * (len(grid[0]) - labels)}}}",
        rf"\caption{{{latex.escaped(title)}}} \\",
        *head,
        r"\endfirsthead",
        rf"\caption[]{{{latex.escaped(title)} (continued)}} \\",
        *head,
        r"\endhead",
        r"\bottomrule",
        r"\endfoot",
        *body,
        r"\end{longtable}",
    ]


def write_latex(path: Path, table: TwoWayTable) -> None:
    lines = [r"% For \input. It needs \usepackage{booktabs,longtable}.", r"\begingroup\small"]
    for block in _blocks(table):
        grid, labels = _grid(block), len(block.side)
        for columns in _columns_by_page(grid, labels):
            narrow = [[row[column] for column in columns] for row in grid]
            lines += _longtable(block.title, narrow, labels)
    lines.append(r"\footnotesize\raggedright")
    lines += [rf"\noindent {latex.escaped(note)}\par" for note in table.notes(table.data)]
    path.write_text("\n".join([*lines, r"\endgroup", ""]), "utf-8", newline="\n")
