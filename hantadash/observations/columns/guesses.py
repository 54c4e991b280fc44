"""Guessing the columns that the user has not named. A doubtful guess is a question instead."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from hantadash.inputs import Message
from hantadash.observations import headings
from hantadash.observations.cells import read_number
from hantadash.observations.columns.profile import Column, profile
from hantadash.observations.columns.table import PLUS, Table
from hantadash.observations.headings import (
    COUNT_ROLES,
    GROUP_ROLES,
    MOUSE_ROLES,
    TIME_ROLES,
    mentions,
    words_of,
)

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
_CAPTURE = (
    "capture captured trapping trapped collect collection collected sampling sampled captura fang"
)
# What happens to a sample or its record, perhaps months after the catch.
_AFTERWARDS = (
    "test tested testing analysis analysed analyzed assay lab received shipped processed entered "
    "identified edited updated modified publication analisis analise analyse untersuchung 检测"
)
_ASSAYS = "pcr rna elisa ifa igg igm antibody serology serostatus seropositive"
_SEX_OR_AGE = f"{headings.SEXES} {headings.AGES}"
_NO_SITES = (
    f"{headings.AGES} {headings.RESULTS} igm ifa rna female females male males probable confirmed "
    "suspected new no number"
)
_FILLERS = {"no", "n", "number", "of", "num", "nr", "total", "de", "the", "all", "tested", "数"}


def _meaning(role: str) -> str:
    return _MEANINGS.get(role, f"the {role}")


class Question(NamedTuple):
    # The option that answers it.
    name: str
    # Why it is asked. Blank where several columns would do.
    doubt: str
    candidates: list[str]

    @property
    def prompt(self) -> str:
        """For a page that shows the candidates itself."""
        which = f"Which column holds {_meaning(self.name)}?"
        return Message("{doubt} {which}", doubt=self.doubt, which=which) if self.doubt else which

    @property
    def message(self) -> str:
        doubt = self.doubt or f"It is not clear which column holds {_meaning(self.name)}."
        return f"{doubt} Choose one ({self.name}) from {', '.join(self.candidates)}."


def _is_qualified(column: Column, vocabulary: str) -> bool:
    return bool(column.hint and mentions(column.hint.qualifier, vocabulary))


def _rank(column: Column) -> int:
    return column.hint.rank if column.hint else 0


def _word(column: Column) -> str:
    return column.hint.word if column.hint else ""


def _is_plain(column: Column) -> bool:
    """Its heading names the role and nothing else."""
    bare = column.hint and _FILLERS.issuperset(words_of(column.hint.qualifier))
    return bool(bare) and not column.heading[-1].isdigit()


def _best(candidates: Sequence[Column]) -> list[Column]:
    """Those that no other is better than."""
    strongest = min(map(_rank, candidates))
    best = [column for column in candidates if _rank(column) == strongest]
    if any(c.heading.startswith(f"{best[0].heading} ") and c.heading[-1].isdigit() for c in best):
        return best  # one heading, written twice
    best = [column for column in best if _is_plain(column)] or best
    # Antibodies and virus are different things, and neither is the better.
    assays = [column for column in candidates if mentions(column.heading, _ASSAYS)]
    return assays if all(column in assays for column in best) else best


def _is_unknown(column: Column) -> bool:
    return not column.role and not headings.is_about_something_else(column.heading)


def _is_whole_date(column: Column) -> bool:
    said = column.role == "time" and mentions(column.heading, headings.DATES)
    return column.role in TIME_ROLES and (column.holds_dates or (said and not column.holds_years))


@dataclass
class Guesser:
    table: Table
    # A heading for each role that is settled; "" where there is to be none.
    chosen: dict[str, str]
    questions: list[Question] = field(default_factory=list)
    # By the heading that each is about.
    notes: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.named = {role for role, heading in self.chosen.items() if heading}
        self.columns = {column.heading: column for column in profile(self.table)}

    def free(self, role: str | None = None) -> list[Column]:
        """The columns not yet taken, or those of them that suit a role, best first."""
        taken = {part for heading in self.chosen.values() for part in self.table.parts(heading)}
        left = [column for heading, column in self.columns.items() if heading not in taken]
        if role is None:
            return left
        return sorted((column for column in left if column.role == role), key=_rank)

    def ask(self, role: str, candidates: Sequence[Column], lead: str = "") -> None:
        names = [column.heading for column in candidates][:40]
        self.questions.append(Question(role, lead, names))

    def _take(self, role: str, candidates: Sequence[Column]) -> None:
        """The one that stands out; or several that say the same; or else ask."""
        if role in self.chosen or not candidates:
            return
        best = _best(candidates)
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
            # A "tag" is a day only in German.
            german = mentions(self.chosen["month"], "monat")
            days = [c for c in self.free("day") if _word(c) != "tag" or (german and c.holds_days)]
            self._take("day", days)
        elif not (self.chosen.get("week") or self.chosen.get("season")):
            self._take("day", [c for c in self.free("day") if mentions(c.heading, "doy julian")])

    def _rises(self, column: Column) -> bool:
        values = [read_number(cell, ".", "") for cell in self.table.column(column.heading)]
        return all(a <= b for a, b in pairwise(values))

    def _dates(self) -> list[Column]:
        """Columns of whole dates: those that say so, and of them the dates of capture."""
        dated = [column for column in self.free() if _is_whole_date(column)]
        others = [c for c in self.free() if c.role in TIME_ROLES and _word(c) != "tag"]
        if any(not mentions(column.heading, _AFTERWARDS) for column in others):
            dated = [column for column in dated if not mentions(column.heading, _AFTERWARDS)]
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
                self._parts_of_dates(years)
        elif self.named.isdisjoint(TIME_ROLES) and "time" not in self.chosen and self._dates():
            self._take("time", self._dates())
        else:
            self._parts_of_dates(years)

    def _parts_of_dates(self, years: Sequence[Column]) -> None:
        self._take("year", years)
        if self.chosen.get("year"):
            self._calendar()
            return
        if parts := [role for role in TIME_ROLES[1:] if self.chosen.get(role)]:
            self.chosen |= {"time": self.chosen[parts[0]], parts[0]: ""}  # elapsed, with no year
        elif not self.questions and "time" not in self.chosen:
            self._elapsed()
        if not self.chosen.get("time") and not self.questions:
            self.ask("time", self.free(), "No column of times was found.")

    def _elapsed(self) -> None:
        unnamed = [column for column in self.free() if _is_unknown(column)]
        first = [c for c in unnamed[:1] if c.heading == "Column 1" and c.holds_counts]
        dated = [column for column in unnamed if column.holds_dates]
        if first and first[0].holds_years and len(self.columns) > 2:
            years = self.table.column(first[0].heading)
            if dated or len(set(years)) < len(years):
                lead = "Column 1 holds years, but another may hold their months, weeks or seasons."
                self.ask("time", unnamed, f"{lead} If so, name the year and that column instead.")
                return
        if dated and not self.table.headed and any(column.holds_years for column in unnamed):
            self.ask("time", [c for c in unnamed if c.holds_dates or c.holds_years])
            return
        options = [
            dated,
            [c for c in self.free("time") if not mentions(c.heading, _AFTERWARDS)],
            *(self.free(role) for role in ("month", "week", "year")),
            [column for column in self.free("day") if _word(column) != "tag"],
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
            place = column.hint.qualifier if column.hint else ""
            counted = column.role in COUNT_ROLES and _word(column) not in headings.RESULTS.split()
            if counted and place and not mentions(place, _NO_SITES):
                sites.setdefault(place, []).append(column)
        for word in dict.fromkeys(_word(column) for group in sites.values() for column in group):
            names = [name for name, group in sites.items() if word in map(_word, group)]
            paired = all(len(sites[name]) > 1 for name in names)
            coded = all(re.fullmatch(r"[A-Z]{1,3}|\D+\d+|(?i:site|grid|plot).+", n) for n in names)
            asked = str(site).casefold() in map(str.casefold, names)
            sexes = {name.casefold() for name in names} <= {*headings.SEXES.split()}
            if len(names) > 1 and not sexes and (paired or coded or asked):
                return {name: sites[name] for name in names}
        return {}

    def _summed(self, role: str, candidates: list[Column]) -> bool:
        """Add up the sexes or the ages, where no column holds them all."""
        parts = [column for column in candidates if _is_qualified(column, _SEX_OR_AGE)]
        if len(parts) < 2 or len(parts) < len(candidates) or role in self.chosen:
            return False
        kinds = {
            (_is_qualified(c, headings.SEXES), _is_qualified(c, headings.AGES), _word(c))
            for c in parts
        }
        if len(kinds) > 1 or role not in ("total", "tested", "susceptible", "infected"):
            return False
        heading = self.chosen[role] = PLUS.join(column.heading for column in parts)
        self.notes[heading] = f"{heading} are parts of one count, and were added up."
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
        sure = [c for c in hinted if c.says_results or _word(c) != "status"]
        said = [column for column in self.free() if column.says_results and not column.role]
        if hinted and not sure and not said and "infected" not in self.chosen:
            self.ask("infected", hinted)
        return sure or said

    def counts(self, elsewhere: Sequence[Column]) -> None:
        """Beside two named counts, only plain headings count. `elsewhere` are other sites'."""
        guessing = len(self.named & {*MOUSE_ROLES}) < 2
        for role in ("effort", "aliens", *(MOUSE_ROLES if guessing else ())):
            found = self._results() if role == "infected" else self.free(role)
            found = [column for column in found if column not in elsewhere]
            if role == "prevalence" and self.chosen.get("infected") and self.chosen.get("total"):
                continue
            if not self._summed(role, found):
                whole = [column for column in found if not _is_qualified(column, _SEX_OR_AGE)]
                self._take(role, whole or found)
        self._letters()
        if guessing:
            self._unnamed_total()
        elif "susceptible" not in self.named:
            # Without these, the untested would be counted as negatives.
            for role in ("tested", "susceptible"):
                self._take(role, [column for column in self.free(role) if _is_plain(column)])

    def _unnamed_total(self) -> None:
        """A column "N" that is no northing, or the only column beside the time."""
        left = {column.heading.casefold(): column for column in self.free()}
        if "n" in left and left["n"].holds_counts and "e" not in left:
            self.chosen.setdefault("total", left["n"].heading)
        if len(self.columns) == 2 and not any(map(self.chosen.get, MOUSE_ROLES)):
            for column in filter(_is_unknown, left.values()):
                results = column.holds_results and self.repeats_times()
                if column.holds_counts and not results and not headings.hints(column.heading):
                    self.chosen.setdefault("total", column.heading)
