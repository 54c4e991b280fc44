"""Finding the header of a grid, or that it has none."""

import re
from dataclasses import dataclass
from itertools import pairwise

from hantadash.inputs import Either, InputError, quoted
from hantadash.observations.cells import PLAIN_RESULTS, is_gap, is_number, result_code, text_of
from hantadash.observations.formats.grids import Cell, Grid
from hantadash.observations.headings import hints
from hantadash.observations.times import is_date, is_year, month_named

_SEARCHED_ROWS = 60
_MOST_COLUMNS = 1000
# Joins the headings of columns that are added up.
PLUS = " + "


@dataclass(frozen=True)
class Table:
    headings: list[str]
    rows: Grid
    # Without headings in the file, they are "Column 1" and so on.
    headed: bool = True

    def column(self, heading: str, most: int | None = None) -> list[Cell]:
        index = self.headings.index(heading)
        return [row[index] if index < len(row) else "" for _, row in self.rows[:most]]

    def parts(self, heading: str) -> list[str]:
        """The columns that a heading, or a sum of headings, stands for."""
        return [heading] if heading in self.headings else heading.split(PLUS) if heading else []

    def find(self, role: str, heading: str) -> str:
        """The heading, or the sum of headings, as the table spells it."""
        for known in sorted(self.headings, key=lambda known: known != heading):
            if known.casefold() == str(heading).strip().casefold():
                return known
        if PLUS in str(heading):
            return PLUS.join(self.find(role, part) for part in heading.split(PLUS))
        known = ", ".join(self.headings[:40])
        raise column_fault(role, f"there is no column {quoted(heading)}. The columns are {known}.")


def _is_label(cell: Cell) -> bool:
    """Words, perhaps behind a column's number as in "3_Date", but not a date such as "3 May"."""
    return isinstance(cell, str) and not is_gap(cell) and bool(re.match(r"\D|\d+_", cell))


def _score(row: list[Cell]) -> int:
    labels = [str(cell) for cell in row[:_MOST_COLUMNS] if _is_label(cell)]
    known = sum(len(label) < 60 and bool(hints(label)) for label in labels)
    values = sum(is_number(cell) or is_date(cell) for cell in row[:_MOST_COLUMNS])
    return len(labels) + 3 * known - 2 * values if len(labels) > 1 else 0


def _kind(cell: Cell) -> str:
    if is_date(cell) or is_number(cell):
        return "value"
    return "result" if result_code(cell) in PLAIN_RESULTS else "text"


def _is_bare_date(cell: Cell) -> bool:
    return not _is_label(cell) and is_date(cell)


def _is_data(row: list[Cell], below: list[Cell]) -> bool:
    """A row with values or results, and with the same kinds of cell as one below, is no header."""
    pairs = [
        (_kind(a), _kind(b))
        for a, b in zip(row, below, strict=False)
        if not is_gap(a) and not is_gap(b)
    ]
    telling = ("value", "value") in pairs or (("result", "result") in pairs and len(pairs) > 1)
    return telling and all(a == b for a, b in pairs)


def _times_across(row: list[Cell]) -> list[Cell]:
    """The row's cells that name successive times, if there are at least three."""
    years = [cell for cell in row if is_year(cell)]
    if len(years) > 2 and {
        abs(float(text_of(b)) - float(text_of(a))) for a, b in pairwise(years)
    } == {1}:
        return years
    named = [c for c in row if is_date(c) or (len(text_of(c)) < 10 and month_named(text_of(c)))]
    return named if len(set(named)) > 2 and 2 * len(named) > len(row) else []


def column_fault(role: str, cause: str) -> InputError:
    """Only Python needs the role's name: the page points at its menu."""
    return InputError(role, Either(f"{role}: {cause}", cause[0].upper() + cause[1:]))


def times_across(cells: list[Cell]) -> InputError:
    return InputError(
        "file",
        f"The times run across the columns ({text_of(cells[0])} to {text_of(cells[-1])}). The "
        "table should have one row for each time: transpose it in a spreadsheet.",
    )


def table_of(grid: Grid) -> Table:
    """The header is the early row with the most labels, counting known words for more."""
    early = [row for _, row in grid[:_SEARCHED_ROWS]]
    at = max(range(len(early)), key=lambda index: _score(early[index]))
    wide = [index for index, row in enumerate(early) if len(row) - row.count("") > 1]
    # Below headings that name a time, a row of several dates is only a row.
    timed = any(h.role == "time" for c in early[at][:_MOST_COLUMNS] for h in hints(text_of(c)[:80]))
    for index in (index for index in wide[:3] if index <= at or not timed):
        if (cells := _times_across(early[index])) and not any(
            map(_times_across, early[index + 1 :][:1])
        ):
            raise times_across(cells)
    neighbours = early[at + 1 : at + 4] or early[max(at - 1, 0) : at]
    headed = _score(early[at]) > 0 and not any(_is_data(early[at], row) for row in neighbours)
    # A row with nothing but its date is data, where any other lone cell is a title.
    dated = [index for index, row in enumerate(early) if any(map(_is_bare_date, row))]
    given, rows = (
        (early[at], grid[at + 1 :]) if headed else ([], grid[min(wide + dated, default=0) :])
    )
    width = max([len(given), *(len(row) for _, row in rows[:1000])])
    if width < 2:
        raise InputError(
            "file", "This is not a table: it needs a column of times and one of counts."
        )
    if not rows:
        raise InputError("file", "The file has headings, but no rows below them.")
    headings: dict[str, None] = {}
    for index in range(min(width, _MOST_COLUMNS)):
        name = text_of(given[index])[:80] if index < len(given) else ""
        headings[f"{name or 'Column'} {index + 1}" if not name or name in headings else name] = None
    return Table(list(headings), rows, headed)
