"""Finds the rows of totals, means and the like, which are no members."""

import re
from collections.abc import Sequence

import numpy as np

from sweep.tables.reading.numbers import WITH_POINT, Cells

_WORDS = (
    r"(?:sub-? ?|grand )?totals?|sum|Σ|means?|averages?|avg|median|st\.? ?d(?:ev)?|s\.?d|"
    r"std\.? dev\w*|standard deviation|c\.?o\.?v|c\.?v|coefficient of variation|"
    r"summe|mittel(?:wert)?|m[eé]di[ao]|promedio|moyenne|soma|suma|итого|всего|среднее|разом|"
    r"середнє|[合总總][计計]|平均[值値]?|均值|标准差|变异系数|標準偏差|합계|평균"
)
# What may follow the word, as in "Mean value", "Total of series A" and "Sum (kN):".
_TAIL = r"\.?(?: (?:values?|of .*|for .*|all|series .*)| ?\(.*\))? ?[:=]?"
_SUMMARY = re.compile(rf"(?:overall |series \S+ )?(?:{_WORDS}){_TAIL}", re.IGNORECASE)
# Beside a summary these are one too. Alone, they may be the load cases of an envelope.
_EXTREME = re.compile(rf"(?:min|max)(?:imum)?{_TAIL}", re.IGNORECASE)
_ENDS_IN_NO_DIGIT = re.compile(r"\n(?<!\d\n)")


def _rows_labelled(pattern: re.Pattern[str], columns: Sequence[Cells]) -> dict[int, str]:
    """Return the label of each row, by position, that has a cell of this pattern."""
    labelled: dict[int, str] = {}
    for cells in columns:
        # Most cells are marks, such as B12, and this spares them the pattern.
        if cells.text and " " not in cells.text and not _ENDS_IN_NO_DIGIT.search(cells.text + "\n"):
            continue
        texts = {
            cell
            for cell in set(cells)
            if isinstance(cell, str) and (" " in cell or not cell[-1:].isdigit())
        }
        labels = {text for text in texts if pattern.fullmatch(text[:80])}
        if not labels:
            continue
        rows = {row: str(cell) for row, cell in enumerate(cells) if cell in labels}
        is_property_of_members = len(labels) == 1 and 2 * len(rows) > len(cells)
        if not is_property_of_members:
            labelled |= rows
    return labelled


def _may_be_a_mark(label: str) -> bool:
    return len(label) <= 3 and label.isupper() and label != "SUM"


def _labelled_summaries(columns: Sequence[Cells]) -> dict[int, str]:
    summaries = _rows_labelled(_SUMMARY, columns)
    # A scatter comes with its mean. Alone, SD or CV is a member's mark.
    if all(map(_may_be_a_mark, summaries.values())):
        return {}
    extremes = _rows_labelled(_EXTREME, columns)
    while beside := {
        row: label
        for row, label in extremes.items()
        if row not in summaries and (row - 1 in summaries or row + 1 in summaries)
    }:
        summaries |= beside
    return summaries


def _last_row_sums_up(columns: Sequence[Cells]) -> bool:
    """Return whether the last row is the sum or the mean of the others, in columns that vary."""
    varying = 0
    for cells in columns:
        values = cells.plain
        if values is None:
            values = np.array([WITH_POINT.number_or(cell, np.nan) for cell in cells[-5000:]])
        if not np.isfinite(values).all():
            continue
        others, last = values[:-1], values[-1]
        if not np.isclose(last, [others.sum(), others.mean()], rtol=2e-3).any():
            return False
        if np.ptp(others):
            varying += 1
    return varying >= 2


def summary_rows(columns: Sequence[Cells], used: Sequence[int]) -> dict[int, str]:
    """Return what gave each summary away, by its position. `used` are positions of columns."""
    texts = {position: cells for position, cells in enumerate(columns) if cells.plain is None}
    if summaries := _labelled_summaries(list(texts.values())):
        return summaries
    last = len(columns[0]) - 1
    # With no column of text, there is no missing mark to go by, so more rows must agree.
    has_enough_rows = last >= (2 if texts else 3)
    is_unnamed = all(cells[last] == "" for position, cells in texts.items() if position not in used)
    if has_enough_rows and is_unnamed and _last_row_sums_up([columns[i] for i in used]):
        return {last: "the sum or the mean of the others"}
    return {}
