"""Times: elapsed months, dates in any usual spelling, or a year with a month, week or season."""

import math
import re
from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise

from hantadash.inputs import Either, InputError, Message
from hantadash.observations.cells import (
    decimal_mark,
    is_count,
    is_gap,
    is_number,
    read_number,
    text_of,
)
from hantadash.observations.data import DAYS_A_MONTH
from hantadash.observations.formats.grids import Cell
from hantadash.observations.headings import hints, words_of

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
_WEEK = re.compile(r"(\d{4})[ -]?k?w ?(\d\d?)")
_UNITS = {"day": 1 / DAYS_A_MONTH, "week": 7 / DAYS_A_MONTH, "year": 12.0}
# The month that stands for each season or quarter.
_SEASONS = {
    1: "winter invierno inverno hiver 冬 冬季 q1",
    4: "spring primavera fruhling fruhjahr printemps 春 春季 q2",
    7: "summer verano verao sommer ete 夏 夏季 q3",
    10: "autumn fall otono outono herbst automne 秋 秋季 q4",
}
SEASON_CONVENTION = (
    "Winter is taken as January, spring as April, summer as July and autumn as October."
)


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


def month_named(text: str) -> int | None:
    # "mar" is also a Tuesday in French and Spanish, so the last name counts.
    found = [
        (match.start(), n)
        for n, name in enumerate(_NAMED, 1)
        for match in name.finditer(text.lower())
    ]
    return max(found)[1] if found else None


def season_month(cell: Cell) -> int | None:
    text = text_of(cell)[:60]
    words = {*words_of(text), *re.findall(r"q[1-4]", text.lower())}
    return next((month for month, names in _SEASONS.items() if words & {*names.split()}), None)


def _in_week(year: float, week: float) -> date | None:
    """The Monday of an ISO week."""
    fourth = _date(year, 1, 4)
    if fourth is None or not 0 <= week <= 53:
        return None
    return fourth + timedelta(7 * (week - 1) - fourth.weekday())


def _readings(cell: Cell) -> tuple[date | None, date | None]:
    """The date with the day first, and with the month first. Most spellings have one reading."""
    if isinstance(cell, date):
        return cell, cell
    text = _CLOCK.sub("", text_of(cell)[:60].lower().strip("'\"="))
    groups = re.findall("[0-9]+", text)
    parts, found = [int(group) for group in groups], None
    if compact := _COMPACT.fullmatch(text):
        found = _date(*(int(part) for part in compact.groups("1")))
    elif week := _WEEK.fullmatch(text):
        found = _in_week(int(week[1]), int(week[2]))
    elif (month := season_month(text)) and (years := [p for p in parts if p > 1000]):
        found = _date(years[0], month)
    elif month := month_named(text):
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


def is_year(cell: Cell) -> bool:
    return bool(re.fullmatch(r"(18|19|20)\d\d", text_of(cell)))


def is_date(cell: Cell) -> bool:
    """Written as a date, as against a number that might stand for one."""
    if is_number(cell) and not _COMPACT.fullmatch(text_of(cell)):
        return False
    text = text_of(cell).lower()
    if "(" in text and is_count(cell):  # as "1 (25.0)"
        return False
    # A label such as "Mark 12" or "MAR-2019-004" is no date, though it starts like one.
    words = [word for word in words_of(_CLOCK.sub("", text)) if word.isascii() and len(word) > 2]
    return any(_readings(cell)) and all(_is_calendar_word(word) for word in words)


def _is_calendar_word(word: str) -> bool:
    day = re.match("mon|tue|wed|thu|fri|sat|sun", word)
    return bool(day or season_month(word) or (month_named(word) and not word.startswith("mark")))


def _read_dates(cells: Sequence[Cell], day_first: bool | None) -> list[Moment]:
    readings = {cell: _readings(cell) for cell in dict.fromkeys(cells)}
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
            words = "The date {date!r} could have the day or the month first. Say which{by}."
            raise InputError("day_first", Message(words, date=unclear, by=Either(" (day_first)")))
        day_first = by_day >= by_month
    return [readings[cell][not day_first] for cell in cells]


def _numbers(cells: Sequence[Cell]) -> list[float]:
    mark = decimal_mark(cells) or "."
    known = {cell: read_number(cell, mark, "") for cell in set(cells)}
    return [known[cell] for cell in cells]


def _mostly(flags: Sequence[bool]) -> bool:
    return 2 * sum(flags) > len(flags)


def _in_year(value: float) -> date | None:
    months = round(value % 1 * 12, 1)
    return _date(value, 1 + min(months, 11.9), 1 + math.floor(months % 1 * 28))


def units_of(heading: str) -> set[str]:
    named = {unit for unit in ("month", *_UNITS) if unit in heading.lower()}
    return named | {hint.role for hint in hints(heading) if hint.role in ("month", *_UNITS)}


def read_times(cells: Sequence[Cell], heading: str, day_first: bool | None) -> list[Moment]:
    filled, units = [cell for cell in cells if not is_gap(cell)], units_of(heading)
    plain = {c for c in set(filled) if is_number(c) and not _COMPACT.fullmatch(text_of(c))}
    if not _mostly([cell in plain for cell in filled]):
        return _read_dates(cells, day_first)
    numbers = _numbers(cells)
    known = [value for value in numbers if not math.isnan(value)]
    if all(re.fullmatch(r"(0[1-9]|1[0-2])\.(19|20)\d\d", str(cell)) for cell in filled):
        return _read_dates([str(cell).replace(".", "/") for cell in cells], day_first)
    if all(re.fullmatch(r"(19|20)\d\d\.(0[1-9]|1[0-2])", str(cell)) for cell in filled):
        return _read_dates(cells, day_first)
    if _mostly([1800 <= value <= 2200 for value in known]) and not units - {"year"}:
        return [_in_year(value) if 1800 <= value <= 2200 else None for value in numbers]
    if _mostly([15_000 < value < 80_000 for value in known]):  # a spreadsheet's days since 1900
        return [
            date(1899, 12, 30) + timedelta(int(value)) if 15_000 < value < 80_000 else None
            for value in numbers
        ]
    scale = next((months for unit, months in _UNITS.items() if unit in units), 1.0)
    return [None if math.isnan(value) else scale * value for value in numbers]


def _season_dates(years: list[float], cells: Sequence[Cell]) -> list[Moment]:
    """A winter that the file lists after the other seasons of its year lies in the next January."""
    months = [
        season_month(cell) or (3 * n - 2 if n in (1, 2, 3, 4) else None)
        for cell, n in zip(cells, _numbers(cells), strict=True)
    ]
    follows = any(
        a[0] == b[0] and a[1] in (7, 10) and b[1] == 1 and "q" not in text_of(cell).lower()
        for (a, b), cell in zip(pairwise(zip(years, months, strict=True)), cells[1:], strict=True)
    )
    return [
        _date(year + (follows and month == 1), month) if month else None
        for year, month in zip(years, months, strict=True)
    ]


def read_calendar(parts: Mapping[str, Sequence[Cell]]) -> list[Moment]:
    """From a "year" column, with any of "month", "day", "week" and "season"."""
    years = _numbers(parts["year"])
    days = _numbers(parts["day"]) if "day" in parts else [math.nan] * len(years)
    if "month" in parts:
        cells = parts["month"]
        months = [
            month_named(str(c)) or n
            for c, n in zip(
                cells, _numbers([str(c).removesuffix("月") for c in cells]), strict=True
            )
        ]
        days = [1 if math.isnan(day) else day for day in days]
        return [_date(*when) for when in zip(years, months, days, strict=True)]
    if "week" in parts:
        weeks = _numbers([text_of(cell).lower().lstrip("kw ") for cell in parts["week"]])
        return [_in_week(*when) for when in zip(years, weeks, strict=True)]
    if "season" in parts:
        return _season_dates(years, parts["season"])
    firsts = [_date(year, 1) for year in years]
    if "day" not in parts:
        return list(firsts)
    return [
        first + timedelta(day - 1) if first and 1 <= day <= 366 else None
        for first, day in zip(firsts, days, strict=True)
    ]


def months_between(start: date, moment: date) -> float:
    """Whole where both fall on the same day of the month."""
    return (
        12 * (moment.year - start.year) + moment.month - start.month + (moment.day - start.day) / 31
    )
