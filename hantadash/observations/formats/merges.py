"""Merged cells: a label or a time holds for each row that it spans, but a count holds once."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from hantadash.observations.formats.grids import Budget, Cell, Grid

_HEADING_ROWS = 60
_NUMBER = re.compile(r"\W*(?:(?:n|ca?|approx)\W+)?\d", re.IGNORECASE)
_YEAR = re.compile(r"(?<![\d.,])(?:19|20)\d\d|^\d\d?\.(?:19|20)\d\d$")
_DATE = re.compile(
    r"\d{1,4}([-/.])\d\d?\1\d|(?:19|20)\d\d(?:-\d\d$|年)|\d\d?\w{0,2}\W+[^\W\d]{3,}\W+\d{4}$"
)
_TIME_HEADING = re.compile(
    r"(?:\w+ )?(?<!per )(?<!por )(?<!par )(?<!pro )"
    r"(?:years?|yr|yyyy|a[nñ]i?o|ann[ée]e|an|\w*jahr|dat[ae]|datum|fecha|time|month|period|session"
    r"|season)(?: (?:of|de) .*| \w+ed| ?\(.*\))?\W*|.{0,4}(?:年份?|年度|年月|日期|时间)",
    re.IGNORECASE,
)


class Merge(NamedTuple):
    """The first column of a merged range. Rows are numbered from 1, and columns from 0."""

    top: int
    bottom: int
    column: int


def _at(row: list[Cell], column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _holds_times(grid: Grid, column: int) -> bool:
    """Only the heading tells the year 2000 from 2000 trap nights."""
    cells = (_at(row, column) for _, row in grid[:_HEADING_ROWS])
    words = [c[:80] for c in cells if isinstance(c, str) and c and not _NUMBER.match(c)]
    if not words:
        return column == 0
    return any(_TIME_HEADING.fullmatch(word.replace("_", " ")) for word in words)


def _repeats(value: Cell, among_times: bool) -> bool:
    if isinstance(value, date):
        return True
    text = str(value)[:80]
    if isinstance(value, str) and (_DATE.match(text) or not _NUMBER.match(text)):
        return bool(text)
    return among_times and bool(_YEAR.search(text))


def fill_merged(grid: Grid, merges: Iterable[Merge], budget: Budget) -> None:
    """Empty rows stay out of the grid, so that a tall title is still one row."""
    numbers = [number for number, _ in grid]
    times: dict[int, bool] = {}
    for top, bottom, column in merges:
        first, end = bisect_left(numbers, top), bisect_right(numbers, bottom)
        if end - first < 2 or numbers[first] != top:
            continue
        if column not in times:
            times[column] = _holds_times(grid, column)
        value = _at(grid[first][1], column)
        # Some programs keep a copy of the value in each hidden cell, so a count's are cleared.
        below = value if _repeats(value, times[column]) else ""
        for _, row in grid[first + 1 : end]:
            missing = max(column + 1 - len(row), 0)
            budget.spend(cells=max(missing, 1), characters=len(str(below)))
            row.extend([""] * missing)
            row[column] = below
