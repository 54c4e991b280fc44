"""Reading a file of trapping data: choosing its sheet, site and columns."""

import os
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from hantadash.inputs import InputError, quoted, unknown_name
from hantadash.observations.cells import is_gap, text_of
from hantadash.observations.data import Observations
from hantadash.observations.sheets import LARGEST_FILE, Grid, read_sheets
from hantadash.observations.table import (
    COUNT_ROLES,
    ROLES,
    Table,
    candidates,
    guess_columns,
    sites_side_by_side,
    table_of,
)
from hantadash.observations.tally import looks_per_animal, tally


@dataclass(frozen=True)
class Layout:
    """What was chosen, and what else could be."""

    sheets: list[str]
    sheet: str
    sites: list[str]
    site: str
    # Only the chosen site's rows.
    table: Table
    columns: dict[str, str]
    per_animal: bool

    def observations(self, day_first: bool | None, decimal: str | None) -> Observations:
        if decimal not in (None, ".", ","):
            raise InputError("decimal", f"decimal must be . or , and not {quoted(decimal)}.")
        return tally(
            self.table,
            self.columns,
            per_animal=self.per_animal,
            day_first=day_first,
            decimal=decimal,
        )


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
    """Workbooks often open with a sheet of notes."""
    for name, grid in sheets.items():
        with suppress(InputError):
            if any(
                candidates(table_of(grid))[role] for role in ("total", "susceptible", "infected")
            ):
                return name
    return next(iter(sheets))


def _rows_by_site(table: Table, heading: str) -> dict[str, Grid]:
    """Spellings that differ only in case are one site."""
    spelling: dict[str, str] = {}
    rows: dict[str, Grid] = {}
    for cell, row in zip(table.column(heading), table.rows, strict=True):
        name = "(no site)" if is_gap(cell) else text_of(cell)[:80]
        rows.setdefault(spelling.setdefault(name.casefold(), name), []).append(row)
    return dict(sorted(rows.items(), key=lambda item: (item[0] == "(no site)", item[0].casefold())))


def lay_out(
    content: bytes,
    given: Mapping[str, str],
    sheet: str | None = None,
    site: str | None = None,
    per_animal: bool | None = None,
) -> Layout:
    sheets = read_sheets(content)
    sheet = _first_with_counts(sheets) if sheet is None else _pick("sheet", sheet, list(sheets))
    table = table_of(sheets[sheet])
    likely = candidates(table)
    sites, chosen = sites_side_by_side(likely), ""
    if sites:
        named = [
            likely[role].get(table.find(role, given[role]))
            for role in COUNT_ROLES
            if given.get(role)
        ]
        asked = sites[0] if site is None else _pick("site", site, sites)
        chosen = next((own for own in named if own in sites), asked)
    columns = guess_columns(table, given, chosen)
    if columns["site_column"] and not sites:
        rows = _rows_by_site(table, columns["site_column"])
        sites = list(rows)
        largest = max(sites, key=lambda name: len(rows[name]))
        chosen = largest if site is None else _pick("site", site, sites)
        table = Table(table.headings, rows[chosen])
    elif site is not None and not sites:
        _pick("site", site, [])
    per_animal = looks_per_animal(table, columns) if per_animal is None else per_animal
    return Layout(list(sheets), sheet, sites, chosen, table, columns, per_animal)


def read_observations(
    source: str | os.PathLike[str] | bytes | IO[bytes],
    *,
    sheet: str | None = None,
    site: str | None = None,
    per_animal: bool | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    **columns: str | None,
) -> Observations:
    """Read counts over time from a CSV, TSV or xlsx file, given as a path, bytes or an open file.

    Name columns by `time` (or `year`, `month` and `day`), `total`, `susceptible`, `infected`,
    `prevalence`, `aliens`, `effort` and `site_column`. One left out is guessed, and "" means none.
    Where dates or numbers could be read two ways, ValueError asks for `day_first` or `decimal`.
    Where there are several sites or sheets and none is named, one is read, with a warning.
    """
    if unknown := set(columns) - set(ROLES):
        raise unknown_name(
            unknown.pop(), (*ROLES, "sheet", "site", "per_animal", "day_first", "decimal")
        )
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            source = file.read(LARGEST_FILE + 1)
    content = source if isinstance(source, bytes) else source.read(LARGEST_FILE + 1)
    given = {role: heading for role, heading in columns.items() if heading is not None}
    layout = lay_out(content, given, sheet, site, per_animal)
    data = layout.observations(day_first, decimal)
    implied = not layout.columns["site_column"] and not given.keys().isdisjoint(COUNT_ROLES)
    for role, asked, chosen, options in (
        ("sheet", sheet, layout.sheet, layout.sheets),
        ("site", site or implied, layout.site, layout.sites),
    ):
        if len(options) > 1 and not asked:
            data.notes.insert(
                0,
                f"Only the {role} {chosen} was read. Name another by {role}: "
                f"{', '.join(options[:60])}.",
            )
            warnings.warn(data.notes[0], stacklevel=2)
    return data
