"""Counts over time."""

import hashlib
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from hantadash.arrays import Floats

COUNTS = ("total", "susceptible", "infected", "aliens")
DAYS_A_MONTH = 365.25 / 12


@dataclass(frozen=True, eq=False, repr=False)
class Observations:
    """`data["total"]` and the other counts at the months `t`, which start at 0.

    A count is NaN where it was not observed, and is divided by the trapping effort.
    """

    t: Floats
    # As caught, before the division.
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

    def __str__(self) -> str:
        return self.summary or repr(self)

    def __getitem__(self, name: str) -> Floats:
        if name not in COUNTS:
            raise KeyError(f"{name!r} is not one of {', '.join(COUNTS)}.")
        return self.counts[name] / self.effort

    def month_of(self, t: float) -> date | None:
        """The calendar month in which a time falls, where the file has dates."""
        if self.start is None:
            return None
        years, month = divmod(self.start.month - 1 + int(t + (self.start.day - 1) / 31 + 1e-9), 12)
        return date(self.start.year + years, month + 1, 1)

    def observed(self) -> list[str]:
        return [name for name in COUNTS if np.isfinite(self.counts[name]).any()]

    def tested_in_part(self) -> Floats:
        """How many were tested, at the times when that is not known to be all; else NaN."""
        total, tested = self.counts["total"], self.counts["susceptible"] + self.counts["infected"]
        short = tested < total * (1 - 1e-9)
        return np.where(short | (np.isnan(total) & short.any()), tested, np.nan)

    def __repr__(self) -> str:
        # The digest lets the text stand for the data in a cache key.
        numbers = np.concatenate(
            [self.t, self.effort, [self.of_people], *(self.counts[name] for name in COUNTS)]
        )
        return (
            f"Observations({len(self.t)} times from {self.start}, "
            f"{hashlib.sha256(numbers.data).hexdigest()})"
        )
