"""Finding the header of a grid, and guessing what each column holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from hantadash.inputs import InputError, quoted
from hantadash.observations.cells import is_gap, is_number, read_result, text_of
from hantadash.observations.dates import read_times
from hantadash.observations.sheets import Cell, Grid

# The words that give a column's role away, strongest first. A column takes the first role it fits.
_WORDS = {
    "effort": "effort trapnights nights traps esfuerzo aufwand",
    "prevalence": (
        "prevalence seroprevalence prev prävalenz prévalence prevalencia % percent pct proportion"
    ),
    "aliens": "aliens alien competitor competitors z",
    "susceptible": (
        "susceptible susceptibles healthy uninfected seronegative negative neg gesund s x"
    ),
    "infected": (
        "infected mni seropositive positive positives pos infectious infection cases infiziert "
        "infectés infectados antibody serostatus result status i y"
    ),
    "total": (
        "total mna abundance rodents mice count captures captured caught population animals "
        "individuals gesamt anzahl n"
    ),
    "year": "year yr jahr année año",
    "time": "date datum fecha yyyymm session time period elapsed months days weeks week t",
    "month": "month mo mon monat mois mes",
    "day": "day tag jour",
    "site_column": "site location grid plot station locality standort sitio",
}
COUNT_ROLES = ("total", "susceptible", "infected", "prevalence", "aliens", "effort")
ROLES = ("time", "year", "month", "day", *COUNT_ROLES, "site_column")
_MEASUREMENTS = {
    "length",
    "weight",
    "mass",
    "id",
    "rain",
    "rainfall",
    "precipitation",
    "coord",
    "utm",
}
_SEARCHED_ROWS = 60


@dataclass(frozen=True)
class Table:
    headings: list[str]
    rows: Grid

    def column(self, heading: str) -> list[Cell]:
        index = self.headings.index(heading)
        return [row[index] if index < len(row) else "" for _, row in self.rows]

    def find(self, role: str, heading: str) -> str:
        """The heading as the table spells it."""
        for known in sorted(self.headings, key=lambda known: known != heading):
            if known.casefold() == str(heading).strip().casefold():
                return known
        known = ", ".join(self.headings[:40])
        raise InputError(
            role, f"{role}: there is no column {quoted(heading)}. The columns are {known}."
        )


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|%", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())


def _role(heading: str) -> tuple[str, int, str] | None:
    """The role, how weak the hint is, and the hint.

    A lone letter counts only as the whole heading.
    """
    words = _words(heading)
    if _MEASUREMENTS.isdisjoint(words):
        for role, hints in _WORDS.items():
            for rank, hint in enumerate(hints.split()):
                if hint in words and (len(hint) > 1 or hint == "%" or heading.casefold() == hint):
                    return role, rank, hint
    return None


def _is_label(cell: Cell) -> bool:
    """Words, perhaps behind a column's number as in "3_Date", but not a date such as "3 May"."""
    return isinstance(cell, str) and not is_gap(cell) and bool(re.match(r"\D|\d+_", cell))


def table_of(grid: Grid) -> Table:
    """The header is the early row with the most labels, counting known words for more."""

    def score(index: int) -> int:
        labels = [str(cell) for cell in grid[index][1] if _is_label(cell)]
        values = sum(is_number(cell) for cell in grid[index][1])
        known = sum(_role(label) is not None and len(label) < 60 for label in labels)
        return len(labels) + 3 * known - 2 * values if len(labels) > 1 else 0

    at = max(range(min(len(grid), _SEARCHED_ROWS)), key=score)
    given, rows = (grid[at][1], grid[at + 1 :]) if score(at) > 0 else ([], grid)
    width = max([len(given), *(len(row) for _, row in rows[:1000])])
    if not rows or width < 2:
        raise InputError(
            "file",
            "This is not a table: it needs a column of times, one of counts, and rows below them.",
        )
    headings: dict[str, None] = {}
    for index in range(min(width, 1000)):
        name = text_of(given[index])[:80] if index < len(given) else ""
        headings[f"{name or 'Column'} {index + 1}" if not name or name in headings else name] = None
    return Table(list(headings), rows)


def _fits(role: str, heading: str, table: Table) -> bool:
    """Whether the column's first cells are of the role's kind."""
    cells = [
        cell
        for cell in Table(table.headings, table.rows[:2000]).column(heading)
        if not is_gap(cell)
    ][:200]
    if role == "time":
        good = [moment is not None for moment in read_times(cells, heading, day_first=True)]
        good = [
            a or b is not None
            for a, b in zip(good, read_times(cells, heading, day_first=False), strict=True)
        ]
    elif role in COUNT_ROLES:
        good = [
            is_number(cell) or (role == "infected" and read_result(cell) >= 0) for cell in cells
        ]
    else:
        return True
    return 2 * sum(good) >= len(good)


def _site_of(heading: str, hint: str) -> str:
    """What is left of a heading such as "GL.MNA" without its role."""
    return re.sub(f"(?i){re.escape(hint)}", "", heading, count=1).strip(" ._-:()[]/")


def candidates(table: Table) -> dict[str, dict[str, str]]:
    """For each role, its likely columns, best first, each with the site that its heading names."""
    hinted = [(found, heading) for heading in table.headings if (found := _role(heading))]
    likely: dict[str, dict[str, str]] = {role: {} for role in ROLES}
    for (role, _, hint), heading in sorted(hinted, key=lambda item: item[0][1]):
        if _fits(role, heading, table):
            likely[role][heading] = _site_of(heading, hint)
    return likely


def sites_side_by_side(likely: Mapping[str, Mapping[str, str]]) -> list[str]:
    """Sites, where several columns have the same word for the same role."""
    for role in ("total", "susceptible", "infected"):
        hints = [(_role(heading), site) for heading, site in likely[role].items() if site]
        sites = [site for found, site in hints if found == hints[0][0]]
        if len(sites) > 1:
            return sites
    return []


def _guess_times(
    table: Table, likely: Mapping[str, Mapping[str, str]], chosen: dict[str, str]
) -> None:
    first = {role: next(iter(likely[role]), "") for role in ("time", "year", "month", "day")}
    dated = first["time"] and (_role(first["time"]) or ("", 9))[1] < 4
    by_calendar = (
        chosen.get("year")
        or chosen.get("month")
        or (first["year"] and first["month"] and not dated and not chosen.get("time"))
    )
    if chosen.get("time") and chosen["time"] == first["month"] and first["year"]:
        by_calendar, chosen["time"] = True, ""
    if by_calendar and not chosen.get("time"):
        for role in ("year", "month", "day"):
            chosen.setdefault(role, first[role])
        return
    unused = (
        h
        for h in table.headings
        if h not in chosen.values() and not _role(h) and _fits("time", h, table)
    )
    chosen.setdefault(
        "time", first["time"] or first["month"] or first["year"] or first["day"] or next(unused, "")
    )


def guess_columns(table: Table, given: Mapping[str, str], site: str) -> dict[str, str]:
    """A column for each role, or "".

    Those `given` are kept; `site` picks among sites side by side.
    """
    likely = candidates(table)
    chosen = {role: heading and table.find(role, heading) for role, heading in given.items()}
    sites = sites_side_by_side(likely)
    for role in (*COUNT_ROLES, "site_column"):
        fitting = (
            h
            for h, own in likely[role].items()
            if h not in chosen.values() and (own == site or own not in sites)
        )
        chosen.setdefault(role, next(fitting, ""))
    _guess_times(table, likely, chosen)
    if (
        len(table.headings) == 2
        and "total" not in given
        and not any(chosen[role] for role in COUNT_ROLES)
    ):
        chosen["total"] = next(
            (h for h in table.headings if h not in chosen.values() and _fits("total", h, table)), ""
        )
    return {role: chosen.get(role, "") for role in ROLES}
