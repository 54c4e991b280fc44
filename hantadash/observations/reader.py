"""Reading a file of trapping data: profile its columns, make a plan, then tally."""

import os
import warnings
from pathlib import Path
from typing import IO, Any

from hantadash.inputs import InputError, unknown_name
from hantadash.observations.columns.plan import NO_COUNTS, make_plan
from hantadash.observations.data import Observations
from hantadash.observations.formats.sheets import LARGEST_FILE
from hantadash.observations.headings import COUNT_ROLES, ROLES
from hantadash.observations.tally import tally
from hantadash.scenario import INPUTS

_OPTIONS = ("sheet", "site", "species", "per_animal", "day_first", "decimal", "model")


def own_names(model: object) -> tuple[str, ...]:
    """The states and derived quantities of a typed model, given as a scenario takes it."""
    found = INPUTS["model"].read("model", model) if model else ""
    return () if isinstance(found, str) else (*found.states, *found.derived)


def read_observations(
    source: str | os.PathLike[str] | bytes | IO[bytes],
    *,
    sheet: str | None = None,
    site: str | None = None,
    per_animal: bool | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    **columns: Any,
) -> Observations:
    """Read counts over time from a text table or a workbook: a path, bytes or an open file.

    Name columns by `time` (or `year` with `month`, `day`, `week` or `season`), `total`, `tested`,
    `susceptible`, `infected`, `prevalence`, `aliens`, `effort`, `site_column` and `species_column`.
    One left out is guessed, and "" means none. `species` keeps the rows of one species.
    With a typed `model`, other columns of numbers are read too, as in `data["u"]`, signs and all.
    Where a guess would be doubtful, ValueError names the option to give and lists the candidates.
    Reading one of several sites or sheets, pooling species or leaving out many rows also warns.
    """
    species, names = columns.pop("species", None), own_names(columns.pop("model", None))
    if unknown := set(columns) - set(ROLES):
        raise unknown_name(unknown.pop(), (*ROLES, *_OPTIONS))
    if isinstance(source, str | os.PathLike):
        with Path(source).open("rb") as file:
            source = file.read(LARGEST_FILE + 1)
    content = source if isinstance(source, bytes) else source.read(LARGEST_FILE + 1)
    given = {role: heading for role, heading in columns.items() if heading is not None}
    plan = make_plan(content, given, sheet, site, species, per_animal, names)
    if not names and plan.questions and plan.questions[0].doubt in NO_COUNTS:
        message = f"{plan.questions[0].message} For a typed model's own states, give model."
        raise InputError(plan.questions[0].name, message)
    data, serious = tally(plan, day_first, decimal)
    implied = not plan.columns["site_column"] and not given.keys().isdisjoint(COUNT_ROLES)
    for role, asked, choice in (("sheet", sheet, plan.sheet), ("site", site or implied, plan.site)):
        if len(choice.options) > 1 and not asked:
            others = ", ".join(choice.options[:60])
            serious.insert(
                0, f"Only the {role} {choice.chosen} was read. Name another by {role}: {others}."
            )
            data.notes.insert(0, serious[0])
    for sentence in serious:
        warnings.warn(sentence, stacklevel=2)
    return data
