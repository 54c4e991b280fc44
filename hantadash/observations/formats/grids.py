"""Grids of tidy cells, built within the limits that every format shares."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from hantadash.inputs import InputError

MOST_ROWS = 200_000
MOST_CELLS = 6_000_000
MOST_CHARACTERS = 100_000_000
MOST_SHEETS = 500

Cell = str | float | date
# Each row that is not empty, with its number as a spreadsheet shows it.
Grid = list[tuple[int, list[Cell]]]

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a\x00"))
_RAISED = "⁰¹²³⁴-⁹ⁱⁿʰ-ʸˡ-ˣᴬ-ᵡᶛ-ᶿ"
_RAISED_RUN = re.compile(f"⁽?[{_RAISED}]+(?:[,˒][{_RAISED}]+)*⁾?|(?<=[0-9])ª")
_ORDINAL_ENDINGS = ("st", "nd", "rd", "th", "er")


def refusal(message: str) -> InputError:
    return InputError("file", message)


def too_many_rows() -> InputError:
    return refusal(
        f"The file has more than {MOST_ROWS:,} rows. Keep only the sites and years you need."
    )


class Budget:
    """One for a whole file, since a few bytes of a workbook can stand for any number of cells."""

    def __init__(self) -> None:
        self.sheets = self.cells = self.characters = 0

    def check_room(self, cells: int) -> None:
        if self.cells + cells > MOST_CELLS:
            raise refusal(
                f"The file has more than {MOST_CELLS:,} cells. Keep only the columns you need."
            )

    def spend(self, *, sheets: int = 0, cells: int = 0, characters: int = 0) -> None:
        self.sheets += sheets
        self.cells += cells
        self.characters += characters
        if self.sheets > MOST_SHEETS:
            raise refusal(f"The file has more than {MOST_SHEETS} sheets. Keep only those you need.")
        self.check_room(0)
        if self.characters > MOST_CHARACTERS:
            raise refusal(
                "The file holds more than 100 MB of text. Keep only the columns you need."
            )


def percentage(fraction: float) -> str:
    """A cell formatted as a percentage says so, as it does on screen."""
    return f"{100 * fraction:.12f}%"


def superscript(text: str) -> str:
    """Raised text is a footnote mark. Lowered as it stands, it would turn 5² into 52."""
    return "*" if any(map(str.isalnum, text)) and text.strip() not in _ORDINAL_ENDINGS else text


def _footnote(run: re.Match[str]) -> str:
    before, after = run.string[run.start() - 1 : run.start()], run.string[run.end() : run.end() + 1]
    is_mark = not after or before.isdigit() or after.isdigit()
    return superscript(unicodedata.normalize("NFKC", run[0])) if is_mark else run[0]


def _cell(value: Any) -> Cell:
    if isinstance(value, date):
        return date(value.year, value.month, value.day)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    text = "" if value is None else str(value).strip()
    if text.isascii() and text.isprintable():
        return text
    text = _RAISED_RUN.sub(_footnote, text.translate(_INVISIBLE).strip())
    return " ".join(unicodedata.normalize("NFKC", text).split())


def build_grid(rows: Iterable[tuple[int, Sequence[Any]]], budget: Budget) -> Grid:
    grid: Grid = []
    for number, row in rows:
        characters = sum([len(value) for value in row if isinstance(value, str)])
        budget.spend(cells=len(row) + 1, characters=characters)
        read = list(map(_cell, row))
        if read.count("") < len(read):
            if len(grid) > MOST_ROWS:  # the headings are a row too
                raise too_many_rows()
            grid.append((number, read))
    return grid
