"""From a table's chosen columns to observations, with a note on every row that is left out
or odd.
"""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from hantadash.arrays import Floats
from hantadash.inputs import InputError
from hantadash.observations import cells
from hantadash.observations.data import COUNTS, Observations
from hantadash.observations.dates import Moment, months_between, read_calendar, read_times
from hantadash.observations.table import COUNT_ROLES, Table

_LISTED_STRETCHES = 40


class Notes:
    def __init__(self, table: Table) -> None:
        self._numbers = np.array([number for number, _ in table.rows])
        self.sentences: list[str] = []

    def add(self, where: np.ndarray, words: str) -> None:
        """Name the rows for which `where` holds, as in "Rows 2–9, 14"."""
        numbers = self._numbers[where]
        if numbers.size:
            stretches = np.split(
                numbers, np.nonzero(np.diff(numbers) != 1)[0][:_LISTED_STRETCHES] + 1
            )
            named = [
                f"{s[0]}–{s[-1]}" if len(s) > 1 else str(s[0])
                for s in stretches[:_LISTED_STRETCHES]
            ]
            more = f" and {len(stretches[-1]):,} more" if len(stretches) > _LISTED_STRETCHES else ""
            self.sentences.append(
                f"Row{'s' * (numbers.size > 1)} {', '.join(named)}{more}: {words}."
            )


def _moments(table: Table, columns: Mapping[str, str], day_first: bool | None) -> list[Moment]:
    if columns["time"]:
        return read_times(table.column(columns["time"]), columns["time"], day_first)
    if columns["year"] and columns["month"]:
        days = table.column(columns["day"]) if columns["day"] else None
        return read_calendar(table.column(columns["year"]), table.column(columns["month"]), days)
    raise InputError(
        "time",
        f"No column of times was found. Choose one (time) from {', '.join(table.headings[:40])}.",
    )


def _numbers(table: Table, heading: str, mark: str | None, notes: Notes) -> Floats:
    if not heading:
        return np.full(len(table.rows), np.nan)
    column = table.column(heading)
    mark = (
        mark
        or cells.decimal_mark(column)
        or cells.decimal_mark(c for _, row in table.rows[:2000] for c in row)
    )
    known: dict[object, float] = {}
    for (number, _), cell in zip(table.rows, column, strict=True):
        if cell not in known:
            known[cell] = cells.read_number(cell, mark, f"Row {number}, {heading}")
    values = np.array([known[cell] for cell in column])
    gaps = np.array([cells.is_gap(cell) for cell in column])
    notes.add(np.isnan(values) & ~gaps, f"{heading} is no number, and counts as not observed")
    notes.add(values < 0, f"{heading} is negative, and counts as not observed")
    return np.where(values >= 0, values, np.nan)


def _as_fraction(table: Table, heading: str, values: Floats, notes: Notes) -> Floats:
    marked = np.array([str(cell).endswith("%") for cell in table.column(heading)])
    named = any(word in heading.lower() for word in ("%", "percent", "pct"))
    above = int((values[~marked] > 1).sum())
    # One value above 1 among many fractions is a slip; otherwise they are percentages.
    by_size = above > 1 or (above == 1 and not ((values > 0) & (values < 1)).sum() > 2)
    if by_size and not named:
        notes.sentences.append(f"{heading} has values above 1, so it is read as a percentage.")
    return np.where(marked | named | by_size, values / 100, values)


def _counts(
    table: Table, columns: Mapping[str, str], mark: str | None, notes: Notes
) -> dict[str, Floats]:
    """Any two of total, susceptible, infected and prevalence give the rest."""
    read = {role: _numbers(table, columns[role], mark, notes) for role in COUNT_ROLES}
    total, healthy, infected = read["total"], read["susceptible"], read["infected"]

    def either(first: Floats, second: Floats) -> Floats:
        return np.where(np.isnan(first), second, first)

    if columns["prevalence"]:
        infected = either(
            infected, total * _as_fraction(table, columns["prevalence"], read["prevalence"], notes)
        )
    notes.add(
        healthy + infected > total * (1 + 1e-9),
        "susceptible and infected add up to more than the total",
    )
    total, infected = either(total, healthy + infected), either(infected, total - healthy)
    impossible = (infected > total) | (infected < 0)
    notes.add(
        impossible, "more infected, or more susceptible, than in total; only the total is used"
    )
    infected = np.where(impossible, np.nan, infected)
    healthy = np.where(impossible, np.nan, either(total - infected, healthy))
    return read | {"total": total, "susceptible": healthy, "infected": infected}


def looks_per_animal(table: Table, columns: Mapping[str, str]) -> bool:
    """No counts but a test result, and several rows for each time."""
    if (
        any(columns[role] for role in ("total", "susceptible", "prevalence"))
        or not columns["infected"]
    ):
        return False
    when = [
        table.column(columns[role]) for role in ("time", "year", "month", "day") if columns[role]
    ]
    numbers = {
        cells.text_of(cell) for cell in table.column(columns["infected"]) if cells.is_number(cell)
    }
    return numbers <= {"0", "1", "0.0", "1.0"} and len(set(zip(*when, strict=True))) < len(
        table.rows
    )


def _animals(table: Table, columns: Mapping[str, str], notes: Notes) -> dict[str, Floats]:
    results = np.full(len(table.rows), np.nan)
    if columns["infected"]:
        results = np.array([cells.read_result(cell) for cell in table.column(columns["infected"])])
        notes.add(
            np.isnan(results),
            "no test result; counted in the total, but as neither infected nor susceptible",
        )
    if columns["effort"] or columns["aliens"]:
        notes.sentences.append(
            "With one row for each animal, effort and competitor columns are not used."
        )
    return {
        "total": np.ones(len(results)),
        "susceptible": 1 - results,
        "infected": results,
        "aliens": np.nan * results,
    }


def _summed(t: Floats, counts: dict[str, Floats]) -> tuple[Floats, dict[str, Floats]]:
    months, group = np.unique(t, return_inverse=True)
    sums = {}
    for name, values in counts.items():
        sums[name] = np.where(
            np.bincount(group, np.isfinite(values)) > 0,
            np.bincount(group, np.nan_to_num(values)),
            np.nan,
        )
    return months, sums


def _elapsed(moments: Sequence[Moment]) -> tuple[Floats, date | None]:
    if dates := [moment for moment in moments if isinstance(moment, date)]:
        start = min(dates)
        return np.array([months_between(start, moment) for moment in dates]), start
    t = np.array(moments, dtype=float)
    return t - t.min(), None


def tally(
    table: Table,
    columns: Mapping[str, str],
    *,
    per_animal: bool,
    day_first: bool | None,
    decimal: str | None,
) -> Observations:
    notes, moments = Notes(table), _moments(table, columns, day_first)
    if not per_animal and not any(columns[role] for role in ("total", "susceptible", "infected")):
        raise InputError(
            "total",
            "No column of counts was found. Choose one (total) from "
            f"{', '.join(table.headings[:40])}.",
        )
    effort = np.ones(len(moments))
    if per_animal:
        counts = _animals(table, columns, notes)
        moments = [
            m.replace(day=1) if isinstance(m, date) else m and float(np.floor(m)) for m in moments
        ]
    else:
        counts = _counts(table, columns, decimal, notes)
        effort = counts["effort"] if columns["effort"] else effort
    timed = np.array([moment is not None for moment in moments])
    counted = np.isfinite([counts[name] for name in COUNTS]).any(axis=0)
    notes.add(~timed, "no readable time; left out")
    notes.add(timed & ~counted, "no counts; left out")
    notes.add(timed & counted & ~(effort > 0), "zero or missing effort; left out")
    (kept,) = np.nonzero(timed & counted & (effort > 0))
    if not kept.size:
        raise InputError(
            "file", " ".join(["No row has both a readable time and a count.", *notes.sentences])
        )
    t, start = _elapsed([moments[index] for index in kept])
    if per_animal:
        t, counts = _summed(t, {name: counts[name][kept] for name in COUNTS})
        return Observations(t, counts, np.ones(len(t)), start, notes.sentences)
    _, group, repeats = np.unique(t, return_inverse=True, return_counts=True)
    notes.add(
        kept[repeats[group] > 1], "a time occurs more than once; each is kept as an observation"
    )
    rising = np.argsort(t, kind="stable")
    return Observations(
        t[rising],
        {name: counts[name][kept[rising]] for name in COUNTS},
        effort[kept[rising]],
        start,
        notes.sentences,
    )
