"""The second step of reading: a plan of what to read, which the user can see and change."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from hantadash.inputs import InputError, quoted
from hantadash.observations import headings
from hantadash.observations.cells import is_gap, text_of
from hantadash.observations.guesses import Guesser, Question
from hantadash.observations.headings import GROUP_ROLES, MOUSE_ROLES, ROLES, TIME_ROLES, mentions
from hantadash.observations.sheets import Grid, read_sheets
from hantadash.observations.table import Table, table_of, times_across

Rows = NDArray[np.bool_]


@dataclass(frozen=True)
class Choice:
    """Of a sheet, a site or a species. None chosen means all the species."""

    options: list[str]
    chosen: str = ""


@dataclass(frozen=True)
class Plan:
    table: Table
    sheet: Choice
    site: Choice
    species: Choice
    # A heading, or "", for each role.
    columns: dict[str, str]
    # The rows of the chosen site and species.
    rows: Rows
    # Whether the rows are animals or catches, which are summed by month.
    per_animal: bool
    # Whether the infected column holds test results, as against counts.
    results: bool
    # Whether the rows of one time are parts of one count: species, sexes or ages.
    parted: bool
    # These must be answered before anything is read.
    questions: list[Question]
    notes: list[str]


def _pick(role: str, given: object, options: list[str]) -> str:
    for option in options:
        if option.casefold() == str(given).casefold():
            return option
    raise InputError(
        role,
        f"{role} must be one of {', '.join(options[:60]) or 'none, as the file has none'}, "
        f"not {quoted(given)}.",
    )


def _first_with_counts(sheets: Mapping[str, Grid]) -> str:
    """The first sheet that reads without a question, or else the first that is a table."""
    tables = []
    for name, grid in sheets.items() if len(sheets) > 1 else ():
        with suppress(InputError):
            guesser = Guesser(table_of(grid), {})
            guesser.times()
            timed = not guesser.questions
            guesser.counts([])
            if timed and (guesser.questions or any(map(guesser.chosen.get, MOUSE_ROLES))):
                return name
            tables.append(name)
    return next(iter(tables or sheets))


def _class_columns(guesser: Guesser) -> list[str]:
    return [
        column.heading
        for column in guesser.free()
        if mentions(column.heading, headings.CLASSES) and not column.holds_counts
    ]


def _filled_down(table: Table, heading: str, keys: list[str], animals: bool) -> Table | None:
    """The table with a value that was written once repeated below it; None if blanks are gaps."""
    cells = table.column(heading)
    written = [cell for cell in cells if cell != ""]
    if cells[0] == "" or len(written) == len(cells):
        return None
    once = all(a != b for a, b in pairwise(written))
    many = 3 * (len(cells) - len(written)) >= len(cells)
    index, rows, last = table.headings.index(heading), [], cells[0]
    for (number, row), cell in zip(table.rows, cells, strict=True):
        last = last if cell == "" else cell
        belongs = cell == "" and len(row) > index and not any(map(_is_sum, row))
        rows.append((number, [*row[:index], last, *row[index + 1 :]] if belongs else row))
    filled = replace(table, rows=rows)
    if animals:
        return filled if once and many else None
    told_apart = list(zip(*(filled.column(key) for key in keys), strict=True))
    full = [key for key in told_apart if "" not in key]
    return filled if len(keys) > 1 and len(set(full)) == len(full) and (once or many) else None


def _is_sum(cell: object) -> bool:
    return isinstance(cell, str) and cell.casefold().removesuffix(" species") in _SUMS


_SUMS = {*headings.SUMS.split()}


def _grouped(table: Table, heading: str, missing: str) -> dict[str, Rows]:
    """The rows of each name in a column. Names that differ only in case are one."""
    spelling: dict[str, str] = {}
    names = [missing if is_gap(cell) else text_of(cell)[:80] for cell in table.column(heading)]
    spelt = np.array([spelling.setdefault(name.casefold(), name) for name in names])
    if len(spelling) > 2000:
        raise InputError(
            "file", f"{heading} has over 2,000 different names. Choose another column."
        )
    ordered = sorted(spelling.values(), key=lambda name: (name == missing, name.casefold()))
    return {name: spelt == name for name in ordered}


def _kind_of_rows(guesser: Guesser, per_animal: bool | None) -> tuple[bool, bool]:
    """Whether rows are summed by month, and whether the infected column holds results."""
    chosen = guesser.chosen
    column = guesser.columns.get(chosen.get("infected", ""))
    others = [role for role in MOUSE_ROLES if role != "infected" and chosen.get(role)]
    if column is None or not column.holds_results:
        return bool(per_animal), False
    if column.holds_counts and not column.says_results:  # 0 and 1 may be small counts
        named = [role for role in others if role in guesser.named]
        results = (
            not named
            if per_animal
            else per_animal is None and not others and guesser.repeats_times()
        )
    else:
        results = True
    if not results:
        return bool(per_animal), False
    for role in set(others) - guesser.named:
        heading = chosen.pop(role)
        if role == "total" and per_animal is None and heading in guesser.columns:
            lead = f"Each row has a result. If {heading} counts its animals, name it; if not, none."
            guesser.ask("total", [guesser.columns[heading]], lead)
    return per_animal is not False, True


def _no_counts(guesser: Guesser) -> None:
    lead = "No column of counts was found."
    if not guesser.table.headed:
        lead = "The file has no headings, so its columns of counts are not known."
    elif guesser.repeats_times():
        lead += " If each row is one animal, say so (per_animal)."
    guesser.ask("total", guesser.free() or list(guesser.columns.values()), lead)


def make_plan(
    content: bytes,
    given: Mapping[str, str],
    sheet: str | None = None,
    site: str | None = None,
    species: str | None = None,
    per_animal: bool | None = None,
) -> Plan:
    """What the user has `given` always stands; the rest is guessed, or asked."""
    sheets = read_sheets(content)
    sheet = _first_with_counts(sheets) if sheet is None else _pick("sheet", sheet, list(sheets))
    table = table_of(sheets[sheet])
    guesser = Guesser(
        table, {role: name and table.find(role, name) for role, name in given.items()}
    )
    chosen, notes = guesser.chosen, guesser.notes
    guesser.times()
    if guesser.questions and len(years := _years_in(table.headings)) > 2:
        raise times_across(list(years))
    guesser.groups()

    wide = {} if chosen.get("site_column") else guesser.sites_side_by_side(site)
    sites = Choice(list(wide))
    if wide:
        named = [
            name for name, group in wide.items() if any(c.heading in chosen.values() for c in group)
        ]
        asked = sites.options[0] if site is None else _pick("site", site, sites.options)
        sites = Choice(sites.options, next(iter(named), asked))
    guesser.counts([c for name, group in wide.items() if name != sites.chosen for c in group])
    per_animal, results = _kind_of_rows(guesser, per_animal)
    counted = any(map(chosen.get, ("total", "tested", "susceptible", "infected")))
    if not counted and not per_animal and not guesser.questions:
        _no_counts(guesser)

    classes = _class_columns(guesser)
    keys = [
        chosen[role] for role in (*TIME_ROLES, *GROUP_ROLES) if chosen.get(role) in table.headings
    ]
    for heading in keys:
        if filled := _filled_down(table, heading, [*keys, *classes], per_animal):
            table = filled
            notes.append(f"Blank cells of {heading} take the value above them.")

    rows = np.ones(len(table.rows), dtype=bool)
    if heading := chosen.get("site_column", ""):
        by_site = _grouped(table, heading, "(no site)")
        largest = max(by_site, key=lambda name: (not _is_sum(name), by_site[name].sum()))
        sites = Choice(
            list(by_site), largest if site is None else _pick("site", site, list(by_site))
        )
        rows = by_site[sites.chosen]
    elif site is not None and not wide:
        _pick("site", site, [])
    kinds = Choice([])
    if heading := chosen.get("species_column", ""):
        by_species = {
            n: own
            for n, own in _grouped(table, heading, "(not known)").items()
            if (own & rows).any()
        }
        kinds = Choice(
            list(by_species), (species and _pick("species", species, list(by_species))) or ""
        )
        rows = rows & by_species.get(kinds.chosen, True)
    elif species:
        _pick("species", species, [])

    parts = [*classes, *([chosen["species_column"]] if kinds.options and not kinds.chosen else [])]
    for heading in parts:
        sums = rows & np.array([_is_sum(cell) for cell in table.column(heading)])
        if sums.any() and (rows & ~sums).any():
            rows = rows & ~sums
            notes.append(f"Rows of {heading} that add up the others were left out.")
    if not table.headed:
        notes.append("The file has no headings, so its columns were told by their content.")
    columns = {role: chosen.get(role, "") for role in ROLES}
    return Plan(
        table, Choice(list(sheets), sheet), sites, kinds, columns,
        rows, per_animal, results, bool(parts), guesser.questions, notes,
    )  # fmt: skip


def _years_in(names: list[str]) -> list[str]:
    return sorted(
        {year for name in names for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", name)}
    )
