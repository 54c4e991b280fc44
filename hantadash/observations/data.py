"""Counts over time."""

import hashlib
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from hantadash.arrays import Floats

COUNTS = ("total", "susceptible", "infected", "aliens")
DAYS_A_MONTH = 365.25 / 12
# Besides COUNTS: the columns that are read under their own headings, for a typed model.
MOST_SERIES = 20
_IN_A_MONTH = {
    "hour": 24 * DAYS_A_MONTH, "day": DAYS_A_MONTH, "week": DAYS_A_MONTH / 7, "year": 1 / 12,
}  # fmt: skip


@dataclass(frozen=True, eq=False, repr=False)
class Observations:
    """`data["total"]` and the other counts at the months `t`, which start at 0.

    A count is NaN where it was not observed, and is divided by the trapping effort.
    """

    t: Floats
    # As caught, before the division: COUNTS, and then any columns under their own headings.
    counts: dict[str, Floats]
    effort: Floats
    # The date of month 0, where the file has dates.
    start: date | None = None
    # Rows left out, oddities and choices made, a sentence each.
    notes: list[str] = field(default_factory=list)
    # The heading that was read for each role, such as "time" and "total".
    columns: dict[str, str] = field(default_factory=dict)
    # What was read, in one sentence.
    summary: str = ""
    # Whether the counts seem to be of human cases, which the mouse models do not describe.
    of_people: bool = False
    # Whether the times are bare numbers, which a model takes in its own unit.
    unitless: bool = False

    def __str__(self) -> str:
        return self.summary or repr(self)

    def __getitem__(self, name: str) -> Floats:
        if name not in self.counts:
            raise KeyError(f"{name!r} is not one of {', '.join(self.counts)}.")
        return self.counts[name] / self.effort

    def stretch_to(self, unit: str) -> float:
        """The factor that puts `t` into a model's unit of time."""
        return 1.0 if self.unitless else _IN_A_MONTH.get(unit, 1.0)

    def month_of(self, t: float) -> date | None:
        """The calendar month in which a time falls, where the file has dates."""
        if self.start is None:
            return None
        years, month = divmod(self.start.month - 1 + int(t + (self.start.day - 1) / 31 + 1e-9), 12)
        return date(self.start.year + years, month + 1, 1)

    def observed(self) -> list[str]:
        return [name for name, values in self.counts.items() if np.isfinite(values).any()]

    def tested_in_part(self) -> Floats:
        """How many were tested, at the times when that is not known to be all; else NaN."""
        total, tested = self.counts["total"], self.counts["susceptible"] + self.counts["infected"]
        short = tested < total * (1 - 1e-9)
        return np.where(short | (np.isnan(total) & short.any()), tested, np.nan)

    def __repr__(self) -> str:
        # The digest lets the text stand for the data in a cache key.
        flags = [self.of_people, self.unitless]
        numbers = np.concatenate([self.t, self.effort, flags, *self.counts.values()])
        digest = hashlib.sha256(numbers.tobytes() + repr(list(self.counts)).encode())
        return f"Observations({len(self.t)} times from {self.start}, {digest.hexdigest()})"
