"""The first step of reading: what each column could be, by its heading and by its content."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from hantadash.observations import cells, headings, times
from hantadash.observations.columns.table import Table
from hantadash.observations.formats.grids import Cell
from hantadash.observations.headings import Hint, mentions

_ROWS, _DISTINCT = 5000, 200


@dataclass(frozen=True)
class Column:
    heading: str
    # Some of the different cells that are no gaps.
    sample: list[Cell]

    def _mostly(self, holds: Callable[[Cell], object]) -> bool:
        return bool(self.sample) and 2 * sum(bool(holds(c)) for c in self.sample) >= len(
            self.sample
        )

    @cached_property
    def holds_dates(self) -> bool:
        return self._mostly(times.is_date)

    @cached_property
    def holds_years(self) -> bool:
        return self._mostly(times.is_year)

    @cached_property
    def holds_days(self) -> bool:
        return self._mostly(lambda cell: 1 <= cells.read_number(cell, ".", "") <= 31)

    @cached_property
    def holds_counts(self) -> bool:
        return self._mostly(cells.is_count)

    @cached_property
    def holds_results(self) -> bool:
        """Any other number would make it a column of counts."""
        numbers = all(cells.is_result(cell) for cell in self.sample if cells.is_count(cell))
        return numbers and self._mostly(cells.is_result)

    @cached_property
    def says_results(self) -> bool:
        """In words such as "pos", which need no heading to explain them."""
        plain = any(cells.result_code(cell) in cells.PLAIN_RESULTS for cell in self.sample)
        return plain and self.holds_results

    def _fits(self, hint: Hint) -> bool:
        match hint.role:
            case "time":
                return self.holds_dates or self._mostly(cells.is_number)
            case "year":
                return self._mostly(cells.is_number)
            case "month":
                named = self._mostly(lambda cell: times.month_named(cells.text_of(cell)))
                return (
                    named
                    or self.holds_dates
                    or self._mostly(lambda c: cells.text_of(c)[0].isdigit())
                )
            case "week" | "day":
                return self.holds_dates or self._mostly(lambda c: cells.text_of(c)[-1].isdigit())
            case "season":
                return True
            case "site_column" | "species_column":
                return hint.role == "site_column" or not self._mostly(cells.is_number)
            case "prevalence":
                return self._is_numeric and not self._counts_with_shares(hint)
            case "infected" if hint.word in headings.RESULTS.split():
                return self.holds_results or not self.sample
            case "infected":
                return self.holds_results or self._is_numeric
        return self._is_numeric

    def _counts_with_shares(self, hint: Hint) -> bool:
        """As "5/50", or as "5 (10.0)" under "No. positive (%)"."""
        if any(cells.split_count(cell)[1] > 0 for cell in self.sample):
            return True
        remarks = any(cells.is_count(cell) and not cells.is_number(cell) for cell in self.sample)
        bracketed = remarks and "(%)" in self.heading
        return hint.word == "%" and (bracketed or mentions(self.heading, "n no number"))

    @property
    def _is_numeric(self) -> bool:
        return self.holds_counts or not self.sample

    @cached_property
    def hint(self) -> Hint | None:
        """The likeliest role that the heading names and the content bears out."""
        fitting = [hint for hint in headings.hints(self.heading) if self._fits(hint)]
        # "Captures per month" is a count, and "Date captured" a date.
        counts = [hint for hint in fitting if hint.role in headings.COUNT_ROLES]
        if counts and not self.holds_dates and not self.holds_years:
            timed = fitting[0].role in headings.TIME_ROLES and mentions(self.heading, "per")
            if timed or fitting[0].role not in ("month", "day", "week", "time"):
                return counts[0]
        if not fitting and any(cells.split_count(cell)[1] > 0 for cell in self.sample):
            shares = [hint for hint in headings.hints(self.heading) if hint.role == "prevalence"]
            return shares[0]._replace(role="infected") if shares else None
        return fitting[0] if fitting else None

    @property
    def role(self) -> str:
        return self.hint.role if self.hint else ""


def profile(table: Table) -> list[Column]:
    columns = []
    for heading in table.headings:
        distinct = dict.fromkeys(table.column(heading, _ROWS))
        columns.append(Column(heading, [c for c in distinct if not cells.is_gap(c)][:_DISTINCT]))
    return columns
