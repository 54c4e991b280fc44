"""The second step of reading: a plan of what to read, which the user can see and change."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, pairwise

import numpy as np
from numpy.typing import NDArray

from hantadash.inputs import Either, InputError, Message, about, quoted
from hantadash.observations import headings
from hantadash.observations.cells import is_gap, text_of
from hantadash.observations.columns.guesses import Guesser, Question
from hantadash.observations.columns.table import Table, table_of, times_across
from hantadash.observations.data import COUNTS, MOST_SERIES
from hantadash.observations.formats.grids import Grid
from hantadash.observations.formats.sheets import Cell, read_sheets
from hantadash.observations.headings import (
    COUNT_ROLES,
    GROUP_ROLES,
    MOUSE_ROLES,
    ROLES,
    TIME_ROLES,
    mentions,
)

Rows = NDArray[np.bool_]
NO_SPECIES = "(not known)"
_NO_COUNTS = "No column of counts was found."
_MAYBE_ANIMALS = Message(
    _NO_COUNTS + " If each row is one animal, say so{by}.", by=Either(" (per_animal)")
)
# The doubts of a file with headings, in which a model's own names might find the counts.
NO_COUNTS = (_NO_COUNTS, _MAYBE_ANIMALS)
_SUMS = {*headings.SUMS.split()}
_MOST_NAMES = 2000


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
    # The columns that are read as they stand. None unless the data are for a typed model.
    series: list[str] | None = None


def _pick(role: str, given: object, options: list[str]) -> str:
    for option in options:
        if option.casefold() == str(given).casefold():
            return option
    raise about(
        role,
        f"must be one of {', '.join(options[:60]) or 'none, as the file has none'}, "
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


def is_sum(cell: object) -> bool:
    return isinstance(cell, str) and cell.casefold().removesuffix(" species") in _SUMS


def _tell_rows_apart(table: Table, keys: list[str]) -> bool:
    full = [key for key in zip(*map(table.column, keys), strict=True) if "" not in key]
    return len(keys) > 1 and len(set(full)) == len(full)


def _repeated_below(table: Table, heading: str) -> Table:
    index, rows = table.headings.index(heading), []
    last: Cell = ""
    for (number, row), cell in zip(table.rows, table.column(heading), strict=True):
        last = last if cell == "" else cell
        # A short row of one cell is a footnote.
        if (
            cell == ""
            and (len(row) > index or len(row) - row.count("") > 1)
            and not any(map(is_sum, row))
        ):
            before = row[:index] + [""] * (index - len(row))
            rows.append((number, [*before, last, *row[index + 1 :]]))
        else:
            rows.append((number, row))
    return replace(table, rows=rows)


def _filled_down(
    table: Table, heading: str, keys: list[str], labels: list[str], animals: bool
) -> Table | None:
    """The table with a value that was written once repeated below it; None if blanks are gaps.

    Blanks are no gaps where the `keys`, or failing those one of the `labels`, tell the rows apart.
    """
    cells = table.column(heading)
    written = [cell for cell in cells if cell != ""]
    blanks = len(cells) - len(written)
    once, many = all(a != b for a, b in pairwise(written)), 3 * blanks >= len(cells)
    if cells[0] == "" or not blanks or not (once or many):
        return None
    filled = _repeated_below(table, heading)
    if animals:
        return filled if once and many else None
    full = (label for label in labels if once and many and "" not in table.column(label))
    labelled = any(_tell_rows_apart(filled, [*keys, label]) for label in full)
    return filled if labelled or _tell_rows_apart(filled, keys) else None


def _with_keys_filled(guesser: Guesser, animals: bool) -> Table:
    table, classes = guesser.table, _class_columns(guesser)
    chosen = (guesser.chosen.get(role, "") for role in (*TIME_ROLES, *GROUP_ROLES))
    keys = [heading for heading in chosen if heading in table.headings]
    labels = [column.heading for column in guesser.free() if not column.holds_counts]
    for heading in keys:
        if filled := _filled_down(table, heading, [*keys, *classes], labels, animals):
            table = filled
            guesser.notes[heading] = f"Blank cells of {heading} take the value above them."
    return table


def _grouped(table: Table, heading: str, missing: str) -> dict[str, Rows]:
    """The rows of each name in a column. Names that differ only in case are one."""
    spelling: dict[str, str] = {}
    names = [missing if is_gap(cell) else text_of(cell)[:80] for cell in table.column(heading)]
    spelt = np.array([spelling.setdefault(name.casefold(), name) for name in names])
    if len(spelling) > _MOST_NAMES:
        raise InputError(
            "file", f"{heading} has over {_MOST_NAMES:,} different names. Choose another column."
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
        if per_animal is None:
            results = not others and guesser.repeats_times()
        else:
            results = per_animal and guesser.named.isdisjoint(others)
        if not results:
            return bool(per_animal), False
    for role in set(others) - guesser.named:
        heading = chosen.pop(role)
        if role == "total" and per_animal is None and heading in guesser.columns:
            lead = f"Each row has a result. If {heading} counts its animals, name it; if not, none."
            guesser.ask("total", [guesser.columns[heading]], lead)
    return per_animal is not False, True


def _no_counts(guesser: Guesser) -> None:
    lead = _NO_COUNTS
    if not guesser.table.headed:
        lead = "The file has no headings, so its columns of counts are not known."
    elif guesser.repeats_times():
        lead = _MAYBE_ANIMALS
    guesser.ask("total", guesser.free() or list(guesser.columns.values()), lead)


def _counts_of_one_site(guesser: Guesser, site: str | None) -> Choice:
    """Guess the counts; where sites stand side by side, only among the columns of one."""
    wide = {} if guesser.chosen.get("site_column") else guesser.sites_side_by_side(site)
    chosen = next(iter(wide), "") if site is None or not wide else _pick("site", site, list(wide))
    taken = set(guesser.chosen.values())
    named = (name for name, group in wide.items() if any(c.heading in taken for c in group))
    chosen = next(named, chosen)
    guesser.counts([column for name, group in wide.items() if name != chosen for column in group])
    return Choice(list(wide), chosen)


def _release_own_columns(guesser: Guesser, names: Collection[str]) -> bool:
    """Undo guesses from a bare letter or from a model's own name. True if there were any."""
    chosen, columns = guesser.chosen, guesser.columns
    guessed = {
        role: [columns[part] for part in guesser.table.parts(chosen.get(role, ""))]
        for role in COUNT_ROLES
        if role not in guesser.named
    }
    said = {
        role
        for role, parts in guessed.items()
        for c in parts
        if c.heading == role or c.says_results or (c.role == role and c.heading not in names)
    }
    # Beside a column of positives, "N" and "mice" are still the catch that they are part of.
    catch = not (said | guesser.named).isdisjoint(MOUSE_ROLES)
    kept = said | ({"total"} if catch else set())
    released = [role for role, parts in guessed.items() if parts and role not in kept]
    for role in released:
        guesser.notes.pop(chosen[role], None)
    chosen |= dict.fromkeys(released, "")
    guesser.questions[:] = [
        question
        for question in guesser.questions
        if question.name not in COUNT_ROLES or {*question.candidates}.isdisjoint(names)
    ]
    return bool(released) and not catch


def _series(guesser: Guesser, names: Collection[str]) -> list[str]:
    """The columns of numbers that have no role, the model's own first."""
    found = [c.heading for c in guesser.free() if c.holds_counts and c.heading not in COUNTS]
    return sorted(found, key=lambda heading: heading not in names)[:MOST_SERIES]


def _rows_of_site(table: Table, heading: str, site: str | None) -> tuple[Choice, Rows]:
    by_site = _grouped(table, heading, "(no site)") if heading else {}
    if site is None:
        site = max(by_site, key=lambda name: (not is_sum(name), by_site[name].sum()), default="")
    else:
        site = _pick("site", site, list(by_site))
    return Choice(list(by_site), site), by_site.get(site, np.ones(len(table.rows), dtype=bool))


def _rows_of_species(
    table: Table, heading: str, species: str | None, rows: Rows
) -> tuple[Choice, Rows]:
    by_species = _grouped(table, heading, NO_SPECIES) if heading else {}
    present = [name for name, own in by_species.items() if (own & rows).any()]
    species = _pick("species", species, present) if species else ""
    return Choice(present, species), rows & by_species.get(species, True)


def _without_sums(table: Table, parts: list[str], rows: Rows, notes: list[str]) -> Rows:
    for heading in parts:
        sums = rows & np.array([is_sum(cell) for cell in table.column(heading)])
        if sums.any() and (rows & ~sums).any():
            rows = rows & ~sums
            notes.append(f"Rows of {heading} that add up the others were left out.")
    return rows


def make_plan(
    content: bytes,
    given: Mapping[str, str],
    sheet: str | None = None,
    site: str | None = None,
    species: str | None = None,
    per_animal: bool | None = None,
    names: Collection[str] = (),
) -> Plan:
    """What the user has `given` always stands; the rest is guessed, or asked.

    With the `names` of a typed model, further columns of numbers are read as they stand.
    """
    sheets = read_sheets(content)
    sheet = _first_with_counts(sheets) if sheet is None else _pick("sheet", sheet, list(sheets))
    table = table_of(sheets[sheet])
    guesser = Guesser(
        table, {role: name and table.find(role, name) for role, name in given.items()}
    )
    chosen = guesser.chosen
    guesser.times()
    if guesser.questions and len(years := _years_in(table.headings)) > 2:
        raise times_across(list(years))
    guesser.groups()
    sites = _counts_of_one_site(guesser, site)
    if names and _release_own_columns(guesser, names):
        sites = Choice([])
    per_animal, results = _kind_of_rows(guesser, per_animal)
    series = _series(guesser, names) if names and not per_animal else []
    counted = any(map(chosen.get, ("total", "tested", "susceptible", "infected")))
    if not counted and not series and not per_animal and not guesser.questions:
        _no_counts(guesser)

    table = _with_keys_filled(guesser, per_animal)
    columns = {role: chosen.get(role, "") for role in ROLES}
    if sites.options:
        rows = np.ones(len(table.rows), dtype=bool)
    else:
        sites, rows = _rows_of_site(table, columns["site_column"], site)
    kinds, rows = _rows_of_species(table, columns["species_column"], species, rows)
    # A column that says the same in every row parts nothing.
    parts = [
        heading
        for heading in (*_class_columns(guesser), columns["species_column"])
        if heading and len(set(compress(table.column(heading), rows))) > 1
    ]
    notes = list(guesser.notes.values())
    rows = _without_sums(table, parts, rows, notes)
    if not table.headed:
        notes.append("The file has no headings, so its columns were told by their content.")
    return Plan(
        table, Choice(list(sheets), sheet), sites, kinds, columns,
        rows, per_animal, results, bool(parts), guesser.questions, notes,
        series if names else None,
    )  # fmt: skip


def _years_in(names: list[str]) -> list[str]:
    return sorted(
        {year for name in names for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", name)}
    )
