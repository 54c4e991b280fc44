"""Guessing the columns that the user has not named. A doubtful guess is a question instead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from hantadash.observations import headings
from hantadash.observations.cells import read_number
from hantadash.observations.headings import GROUP_ROLES, MOUSE_ROLES, TIME_ROLES, mentions, words_of
from hantadash.observations.profile import Column, profile
from hantadash.observations.table import PLUS, Table

_MEANINGS = {
    "time": "the times",
    "total": "all mice",
    "tested": "the number tested",
    "susceptible": "the negatives",
    "infected": "the positives or the test results",
    "aliens": "the competitor",
}
# Lone letters count only together, as in the papers' equations.
_LETTERS = (
    {"s": "susceptible", "i": "infected", "n": "total", "z": "aliens"},
    {"x": "susceptible", "y": "infected", "z": "aliens"},
)
_CAPTURE = "capture captured trapping trapped collection collected sampling sampled captura fang"
_NO_SITES = (
    f"{headings.AGES} {headings.RESULTS} igm ifa rna female females male males probable confirmed "
    "suspected new no number"
)
_FILLERS = {"no", "n", "number", "of", "num", "nr", "total", "de", "the", "all"}


class Question(NamedTuple):
    # The option that answers it.
    name: str
    message: str
    candidates: list[str]


def _is_qualified(column: Column, vocabulary: str) -> bool:
    return bool(column.hint and mentions(column.hint.qualifier, vocabulary))


@dataclass
class Guesser:
    table: Table
    # A heading for each role that is settled; "" where there is to be none.
    chosen: dict[str, str]
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.named = {role for role, heading in self.chosen.items() if heading}
        self.columns = {column.heading: column for column in profile(self.table)}

    def free(self, role: str | None = None) -> list[Column]:
        """The columns not yet taken, or those of them that suit a role, best first."""
        taken = {part for heading in self.chosen.values() for part in self.table.parts(heading)}
        left = [column for heading, column in self.columns.items() if heading not in taken]
        if role is None:
            return left
        return sorted(
            (c for c in left if c.role == role), key=lambda c: c.hint.rank if c.hint else 0
        )

    def ask(self, role: str, candidates: Sequence[Column], lead: str = "") -> None:
        names = [column.heading for column in candidates][:40]
        lead = lead or f"It is not clear which column holds {_MEANINGS.get(role, f'the {role}')}."
        choose = f"Choose one ({role}) from {', '.join(names)}."
        self.questions.append(Question(role, f"{lead} {choose}", names))

    def _take(self, role: str, candidates: Sequence[Column]) -> None:
        """The one that stands out; or several that say the same; or else ask."""
        if role in self.chosen or not candidates:
            return
        ranks = [column.hint.rank if column.hint else 0 for column in candidates]
        best = [c for c, rank in zip(candidates, ranks, strict=True) if rank == min(ranks)]
        plain = [
            c
            for c in best
            if c.hint
            and _FILLERS.issuperset(words_of(c.hint.qualifier))
            and not re.search(r"\d$", c.heading)
        ]
        repeated = any(
            c.heading.startswith(f"{best[0].heading} ") and c.heading[-1].isdigit() for c in best
        )
        best = best if repeated else plain or best
        first = self.table.column(best[0].heading)
        if all(self.table.column(other.heading) == first for other in best[1:]):
            self.chosen[role] = best[0].heading
        else:
            self.ask(role, best)

    def _calendar(self) -> None:
        """Complete a year with the finest part of it that there is."""
        if not self.named & {"month", "week", "season"}:
            for role, plural in (("month", "months"), ("week", "weeks"), ("season", "")):
                spelt = [c for c in self.free("time") if plural and mentions(c.heading, plural)]
                self._take(role, self.free(role) or spelt)
                if self.chosen.get(role):
                    break
        if self.chosen.get("month"):
            self._take("day", self.free("day"))
        elif not (self.chosen.get("week") or self.chosen.get("season")):
            self._take("day", [c for c in self.free("day") if mentions(c.heading, "doy julian")])

    def _rises(self, column: Column) -> bool:
        values = [read_number(cell, ".", "") for cell in self.table.column(column.heading)]
        return all(a <= b for a, b in pairwise(values))

    def _dates(self) -> list[Column]:
        """Columns of whole dates: those that say so, and of them the dates of capture."""
        dated = [
            c
            for c in self.free()
            if c.role in TIME_ROLES
            and (
                c.holds_dates
                or (c.role == "time" and mentions(c.heading, headings.DATES) and not c.holds_years)
            )
        ]
        said = [column for column in dated if mentions(column.heading, headings.DATES)] or dated
        return [column for column in said if mentions(column.heading, _CAPTURE)] or said

    def times(self) -> None:
        years = [c for c in self.free("year") if c.holds_years or self.free("month")]
        if self.chosen.get("time"):
            column = self.columns.get(self.chosen["time"])
            # A month or a week that is named as the time still needs its year.
            if column and column.role in ("month", "week") and not column.holds_dates and years:
                self.chosen |= {column.role: column.heading, "time": ""}
                self.named.add(column.role)
            else:
                return None
        if (
            not self.named & {*TIME_ROLES}
            and "time" not in self.chosen
            and (dated := self._dates())
        ):
            return self._take("time", dated)
        self._take("year", years)
        if self.chosen.get("year"):
            return self._calendar()
        if parts := [role for role in TIME_ROLES[1:] if self.chosen.get(role)]:
            self.chosen |= {"time": self.chosen[parts[0]], parts[0]: ""}  # elapsed, with no year
        elif not self.questions and "time" not in self.chosen:
            self._elapsed()
        if not self.chosen.get("time") and not self.questions:
            self.ask("time", self.free(), "No column of times was found.")
        return None

    def _elapsed(self) -> None:
        unnamed = [
            c for c in self.free() if not c.role and not headings.is_about_something_else(c.heading)
        ]
        first = [c for c in unnamed[:1] if c.heading == "Column 1" and c.holds_counts]
        options = [
            [column for column in unnamed if column.holds_dates],
            *(self.free(role) for role in ("time", "month", "week", "year")),
            [column for column in self.free("day") if column.hint and column.hint.word != "tag"],
            # The first column's numbers could as well count the rows, unless there is no other.
            [c for c in first if c.holds_years or (len(self.columns) == 2 and self._rises(c))],
        ]
        self._take("time", next(filter(None, options), []))

    def groups(self) -> None:
        for role in GROUP_ROLES:
            # A place of its own for nearly every row is a trap's position, and no site.
            shared = [
                c for c in self.free(role) if len(c.sample) <= max(len(self.table.rows) / 2, 4)
            ]
            if shared and role not in self.chosen:
                self.chosen[role] = shared[0].heading

    def sites_side_by_side(self, site: str | None) -> dict[str, list[Column]]:
        """Columns by their site, as in "GL.MNA", where the headings show that these are sites."""
        sites: dict[str, list[Column]] = {}
        for column in self.columns.values():
            hint = column.hint
            counted = (
                hint
                and hint.role in headings.COUNT_ROLES
                and hint.word not in headings.RESULTS.split()
            )
            if hint and counted and hint.qualifier and not mentions(hint.qualifier, _NO_SITES):
                sites.setdefault(hint.qualifier, []).append(column)
        for word in dict.fromkeys(c.hint.word for group in sites.values() for c in group if c.hint):
            names = [
                name
                for name, group in sites.items()
                if any(c.hint and c.hint.word == word for c in group)
            ]
            paired = all(len(sites[name]) > 1 for name in names)
            coded = all(re.fullmatch(r"[A-Z]{1,3}|\D+\d+|(?i:site|grid|plot).+", n) for n in names)
            asked = str(site).casefold() in map(str.casefold, names)
            sexes = {name.casefold() for name in names} <= {*headings.SEXES.split()}
            if len(names) > 1 and not sexes and (paired or coded or asked):
                return {name: sites[name] for name in names}
        return {}

    def _summed(self, role: str, candidates: list[Column]) -> bool:
        """Add up the sexes or the ages, where no column holds them all."""
        classes = f"{headings.SEXES} {headings.AGES}"
        parts = [column for column in candidates if _is_qualified(column, classes)]
        if len(parts) < 2 or len(parts) < len(candidates) or role in self.chosen:
            return False
        kinds = {
            (
                _is_qualified(c, headings.SEXES),
                _is_qualified(c, headings.AGES),
                c.hint and c.hint.word,
            )
            for c in parts
        }
        if len(kinds) > 1 or role not in ("total", "tested", "susceptible", "infected"):
            return False
        self.chosen[role] = PLUS.join(column.heading for column in parts)
        self.notes.append(f"{self.chosen[role]} are parts of one count, and were added up.")
        return True

    def _letters(self) -> None:
        left = {c.heading.casefold(): c for c in self.free() if c.holds_counts}
        if self.named & {*MOUSE_ROLES} or any(map(self.chosen.get, ("susceptible", "infected"))):
            left = {}
        for family in _LETTERS:
            explained = left.keys() <= {*family, "r"} and not self.chosen.get("total")
            if explained and (len(left.keys() & family) > 1 or len(self.columns) == 2):
                if "x" in family and self.repeats_times():
                    return  # the position of a trap
                for letter in left.keys() & family:
                    self.chosen.setdefault(family[letter], left[letter].heading)

    def repeats_times(self) -> bool:
        keys = [self.chosen.get(role, "") for role in (*TIME_ROLES, *GROUP_ROLES)]
        when = list(
            zip(*(self.table.column(key) for key in keys if key in self.columns), strict=True)
        )
        return len(set(when)) < len(when)

    def _results(self) -> list[Column]:
        """The candidates for the infected. A bare "status" of 0 and 1 could be anything."""
        hinted = self.free("infected")
        sure = [c for c in hinted if c.says_results or not (c.hint and c.hint.word == "status")]
        said = [column for column in self.free() if column.says_results and not column.role]
        if hinted and not sure and not said and "infected" not in self.chosen:
            self.ask("infected", hinted)
        return sure or said

    def counts(self, elsewhere: Sequence[Column]) -> None:
        """Two named counts give the rest, so no third is guessed. `elsewhere` are other sites'."""
        for role in (
            "effort",
            "aliens",
            *(MOUSE_ROLES if len(self.named & {*MOUSE_ROLES}) < 2 else ()),
        ):
            found = self._results() if role == "infected" else self.free(role)
            found = [column for column in found if column not in elsewhere]
            if role == "prevalence" and self.chosen.get("infected") and self.chosen.get("total"):
                continue
            if not self._summed(role, found):
                whole = [
                    c for c in found if not _is_qualified(c, f"{headings.SEXES} {headings.AGES}")
                ]
                self._take(role, whole or found)
        self._letters()
        letters = {column.heading.casefold(): column for column in self.free()}
        counted = "n" in letters and letters["n"].holds_counts and "e" not in letters  # no northing
        if counted and len(self.named & {*MOUSE_ROLES}) < 2:
            self.chosen.setdefault("total", letters["n"].heading)
        if len(self.columns) == 2 and not any(map(self.chosen.get, MOUSE_ROLES)):
            for column in self.free():
                unknown = not headings.hints(column.heading)
                if (
                    unknown
                    and column.holds_counts
                    and not headings.is_about_something_else(column.heading)
                ):
                    self.chosen.setdefault("total", column.heading)
