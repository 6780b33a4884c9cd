"""Finds the rows of totals, means and the like, which are no members."""

import re
from collections.abc import Sequence

import numpy as np

from sweep.tables.reading.numbers import Cells, Notation

_WORDS = (
    r"(?:sub-? ?|grand )?totals?|sum|Σ|means?|averages?|avg|median|st\.? ?d(?:ev)?|s\.?d|"
    r"std\.? dev\w*|standard deviation|c\.?o\.?v|c\.?v|coefficient of variation|"
    r"summe|mittel(?:wert)?|m[eé]di[ao]|promedio|moyenne|soma|suma|итого|всего|среднее|разом|"
    r"середнє|[合总總][计計]|平均[值値]?|均值|标准差|变异系数|標準偏差|합계|평균"
)
_TAIL = r"\.?(?: (?:values?|of .*|for .*|all|series .*)| ?\(.*\))? ?[:=]?"
_SUMMARY = re.compile(rf"(?:overall |series \S+ )?(?:{_WORDS}){_TAIL}", re.IGNORECASE)
# Beside a summary these are one too. Alone, they may be the load cases of an envelope.
_EXTREME = re.compile(rf"(?:min|max)(?:imum)?{_TAIL}", re.IGNORECASE)


def _labelled(columns: Sequence[Cells], pattern: re.Pattern[str]) -> dict[int, str]:
    found: dict[int, str] = {}
    for cells in columns:
        # Most are marks, such as B12, which this spares the pattern.
        texts = {it for it in cells if isinstance(it, str) and (" " in it or not it[-1:].isdigit())}
        words = {it for it in texts if pattern.fullmatch(it[:80])}
        rows = {i: str(it) for i, it in enumerate(cells) if it in words} if words else {}
        if 2 * len(rows) <= len(cells) or len(words) > 1:  # or it is a property of the members
            found |= rows
    return found


def _sums_up(used: Sequence[Cells]) -> bool:
    """Whether the last row is the sum or the mean of the others, in columns that vary."""
    reader, varying = Notation(frozenset(".")), 0
    for cells in used:
        values = cells.plain
        if values is None:
            values = np.array([(reader.read(it) or [np.nan])[0] for it in cells[-5000:]])
        if np.isfinite(values).all():
            ends = [values[:-1].sum(), values[:-1].mean()]
            if not np.isclose(values[-1], ends, rtol=2e-3).any():
                return False
            varying += bool(np.ptp(values[:-1]))
    return varying >= 2


def summary_rows(columns: Sequence[Cells], used: Sequence[Cells]) -> dict[int, str]:
    """By position, with what gave each away."""
    texts = [it for it in columns if it.plain is None]
    found = _labelled(texts, _SUMMARY)
    if all(len(label) <= 3 and label.isupper() and label != "SUM" for label in found.values()):
        found = {}  # a scatter comes with its mean. Alone, SD or CV is a member's mark
    extremes = _labelled(texts, _EXTREME) if found else {}
    while beside := [i for i in extremes if i not in found and {i - 1, i + 1} & found.keys()]:
        found |= {i: extremes[i] for i in beside}
    last = len(columns[0]) - 1
    unnamed = all(it[last] == "" for it in texts if not any(it is cells for cells in used))
    if not found and last >= 2 + (not texts) and unnamed and _sums_up(used):
        found[last] = "the sum or the mean of the others"
    return found
