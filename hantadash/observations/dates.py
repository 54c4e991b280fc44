"""Times as elapsed months, YYYYMM, year and month, spreadsheet dates or dates in any usual
spelling.
"""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta

from hantadash.inputs import InputError
from hantadash.observations.cells import decimal_mark, is_gap, is_number, read_number, text_of
from hantadash.observations.data import DAYS_A_MONTH
from hantadash.observations.sheets import Cell

# A date, a number of elapsed months, or None where the cell is neither.
Moment = date | float | None

_MONTH_NAMES = (
    "jan|jän|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|ott|out",
    "nov",
    "dec|dez|déc|dic",
)
_NAMED = [re.compile(rf"(?<![^\W\d])({names})[^\W\d]*\.?") for names in _MONTH_NAMES]
_CLOCK = re.compile(r"([ t,]+|^)\d{1,2}:\d\d.*")
_COMPACT = re.compile(r"((?:18|19|20)\d\d)(0[1-9]|1[0-2])(\d\d)?")
_UNITS = {"day": 1 / DAYS_A_MONTH, "week": 7 / DAYS_A_MONTH, "year": 12.0}


def _full_year(year: int) -> int:
    """Two digits are read as spreadsheets read them, but never as more than a year ahead."""
    return (
        year if year >= 100 else year + (2000 if 2000 + year <= datetime.now().year + 1 else 1900)
    )


def _date(year: float, month: float, day: float = 1) -> date | None:
    try:
        return date(_full_year(int(year)), int(month), int(day)) if year < 2200 else None
    except (ValueError, OverflowError):
        return None


def _month_named(text: str) -> int | None:
    # "mar" is also a Tuesday in French and Spanish, so the last name counts.
    found = [
        (match.start(), n) for n, name in enumerate(_NAMED, 1) for match in name.finditer(text)
    ]
    return max(found)[1] if found else None


def _readings(cell: Cell) -> tuple[date | None, date | None]:
    """The date with the day first, and with the month first. Most spellings have one reading."""
    if isinstance(cell, date):
        return cell, cell
    text = _CLOCK.sub("", text_of(cell)[:60].lower().strip("'\"="))
    groups = re.findall("[0-9]+", text)
    parts, found = [int(group) for group in groups], None
    if compact := _COMPACT.fullmatch(text):
        found = _date(*(int(part) for part in compact.groups("1")))
    elif month := _month_named(text):
        if len(parts) == 1:
            found = _date(parts[0], month)
        elif len(parts) == 2:
            year, day = parts if len(groups[0]) == 4 else parts[::-1]
            found = _date(year, month, day)
    elif len(parts) in (2, 3) and len(groups[0]) == 4:
        found = _date(*parts)
    elif len(parts) == 2 and len(groups[1]) == 4 and not is_number(cell):
        found = _date(*parts[::-1])
    elif len(parts) == 3:
        return _date(parts[2], parts[1], parts[0]), _date(parts[2], parts[0], parts[1])
    return found, found


def _read_dates(cells: Sequence[Cell], day_first: bool | None) -> list[Moment]:
    readings = {cell: _readings(cell) for cell in cells}
    if day_first is None:
        by_day, by_month = (
            sum(pair[side] is not None for pair in readings.values()) for side in (0, 1)
        )
        unclear = next((cell for cell, (a, b) in readings.items() if a and b and a != b), None)
        # Some dates that only one order can read settle it, unless others need the other order.
        proofs = {
            pair[0] is None for pair in readings.values() if (pair[0] is None) != (pair[1] is None)
        }
        if unclear is not None and len(proofs) != 1:
            raise InputError(
                "day_first",
                f"The date {unclear!r} could have the day or the month first. Say which "
                "(day_first).",
            )
        day_first = by_day >= by_month
    return [readings[cell][not day_first] for cell in cells]


def _numbers(cells: Sequence[Cell]) -> list[float]:
    mark = decimal_mark(cells) or "."
    return [read_number(cell, mark, "") for cell in cells]


def _mostly(flags: Sequence[bool]) -> bool:
    return 2 * sum(flags) > len(flags)


def _in_year(value: float) -> date | None:
    months = round(value % 1 * 12, 1)
    return _date(value, 1 + min(months, 11.9), 1 + math.floor(months % 1 * 28))


def read_times(cells: Sequence[Cell], heading: str, day_first: bool | None) -> list[Moment]:
    filled, heading = [cell for cell in cells if not is_gap(cell)], heading.lower()
    if not _mostly([is_number(cell) and not _COMPACT.fullmatch(text_of(cell)) for cell in filled]):
        return _read_dates(cells, day_first)
    numbers = _numbers(cells)
    known = [value for value in numbers if not math.isnan(value)]
    if all(re.fullmatch(r"(0[1-9]|1[0-2])\.(19|20)\d\d", str(cell)) for cell in filled):
        return _read_dates([str(cell).replace(".", "/") for cell in cells], day_first)
    if all(re.fullmatch(r"(19|20)\d\d\.(0[1-9]|1[0-2])", str(cell)) for cell in filled):
        return _read_dates(cells, day_first)
    if _mostly([1800 <= value <= 2200 for value in known]) and not re.search(
        "month|day|week", heading
    ):
        return [_in_year(value) if 1800 <= value <= 2200 else None for value in numbers]
    if _mostly([15_000 < value < 80_000 for value in known]):  # a spreadsheet's days since 1900
        return [
            date(1899, 12, 30) + timedelta(int(value)) if 15_000 < value < 80_000 else None
            for value in numbers
        ]
    scale = next((months for unit, months in _UNITS.items() if unit in heading), 1.0)
    return [None if math.isnan(value) else scale * value for value in numbers]


def read_calendar(
    years: Sequence[Cell], months: Sequence[Cell], days: Sequence[Cell] | None
) -> list[Moment]:
    """From separate columns. A month may be a name, and a missing day is the first."""
    numbered = [
        _month_named(str(cell).lower()) or value
        for cell, value in zip(months, _numbers(months), strict=True)
    ]
    within = [1 if math.isnan(day) else day for day in _numbers(days)] if days else [1] * len(years)
    return [_date(*parts) for parts in zip(_numbers(years), numbered, within, strict=True)]


def months_between(start: date, moment: date) -> float:
    """Whole where both fall on the same day of the month."""
    return (
        12 * (moment.year - start.year) + moment.month - start.month + (moment.day - start.day) / 31
    )
