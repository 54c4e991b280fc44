"""Uploaded data.

The server keeps none: it returns the observations, and the page sends them back.
"""

from collections.abc import Mapping
from datetime import date
from itertools import compress, islice
from typing import Any

import numpy as np

from hantadash.analysis.progress import Progress
from hantadash.inputs import InputError
from hantadash.observations.cells import text_of
from hantadash.observations.columns.plan import Plan, make_plan
from hantadash.observations.data import COUNTS, MOST_SERIES, Observations
from hantadash.observations.headings import ROLES
from hantadash.observations.reader import own_names
from hantadash.observations.tally import tally
from hantadash.web.view.wording import for_the_page
from hantadash.words.amounts import number

MOST_TIMES = 5000
_LONGEST_SPAN = 12_000
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 40
_ANSWERS = {"1": True, "0": False}


def _pack(data: Observations) -> dict[str, Any]:
    if len(data.t) > MOST_TIMES or data.t[-1] > _LONGEST_SPAN:
        raise InputError(
            "file",
            f"These data have {len(data.t):,} times over {number(data.t[-1])} months. The "
            f"page takes up to {MOST_TIMES:,} "
            f"over {_LONGEST_SPAN:,}. Check the time column, choose a site, or sum the "
            "rows by month.",
        )
    columns = {"t": data.t, "effort": data.effort} | {name: data.counts[name] for name in COUNTS}
    own = [name for name in data.counts if name not in COUNTS]
    return {name: values.tolist() for name, values in columns.items()} | {
        "start": data.start and data.start.isoformat(),
        "of_people": data.of_people,
        "unitless": data.unitless,
        "headings": own,
        # End to end, since a request may not nest deeply.
        "series": [value for name in own for value in data.counts[name].tolist()],
    }


def unpack(packed: Mapping[str, Any]) -> Observations:
    """What `_pack` made, if it has come back sound."""
    try:
        columns = np.array([packed[name] for name in ("t", "effort", *COUNTS)], dtype=float)
        start = date.fromisoformat(packed["start"]) if packed["start"] else None
        t, effort = columns[:2]
        headings = list(packed.get("headings", ()))
        series = np.array(packed.get("series", ()), dtype=float).reshape(len(headings), len(t))
        sound = (
            columns.ndim == 2 and 0 < len(t) <= MOST_TIMES and t[0] == 0 and t[-1] <= _LONGEST_SPAN
        )
        sound = (
            sound
            and (np.diff(t) >= 0).all()
            and (effort > 1e-12).all()
            and (np.isfinite(columns[2:]).any() or np.isfinite(series).any())
            and len({*headings} - {*COUNTS}) == len(headings) <= MOST_SERIES
            and all(isinstance(heading, str) and 0 < len(heading) < 100 for heading in headings)
            and not (abs(series) > 1e12).any()
        )
        sound = (
            sound
            and (start is None or start.year < 8000)
            and not ((columns < 0) | (columns > 1e12)).any()
        )
    except (KeyError, TypeError, ValueError, OverflowError):
        sound = False
    if not sound:
        raise InputError(
            "data",
            "The data cannot be used: counts and efforts must lie between 0 and 1e12. Load "
            "the file again.",
        )
    return Observations(
        t,
        dict(zip((*COUNTS, *headings), (*columns[2:], *series), strict=True)),
        effort,
        start,
        of_people=packed.get("of_people") is True,
        unitless=packed.get("unitless") is True,
    )


def _preview(plan: Plan) -> dict[str, Any]:
    """The chosen columns first, and rows that have something in them."""
    table = plan.table
    used = [part for heading in plan.columns.values() for part in table.parts(heading)]
    headings = list(dict.fromkeys([*used, *table.headings]))[:_PREVIEW_COLUMNS]
    places = [table.headings.index(heading) for heading in headings]
    rows = (
        [str(n), *(text_of(row[at])[:30] if at < len(row) else "" for at in places)]
        for n, row in islice(compress(table.rows, plan.rows), 2000)
    )
    filled = sorted(rows, key=lambda row: "" in row[1 : len(used) + 1])
    return {"headings": ["Row", *headings], "rows": filled[:_PREVIEW_ROWS]}


def _question(name: str, message: str, candidates: list[str]) -> dict[str, Any]:
    words = for_the_page(message, {})
    return {"question": {"name": name, "message": words, "candidates": candidates}}


def read_upload(content: bytes, options: Mapping[str, str], _: Progress) -> dict[str, Any]:
    """The plan and a preview; then the data, or the question that stands in their way."""
    given = {role: options[role] for role in ROLES if role in options}
    sheet, site, species = (options.get(name) for name in ("sheet", "site", "species"))
    per_animal = _ANSWERS.get(options.get("per_animal", ""))
    names = own_names(options.get("model"))
    try:
        plan = make_plan(content, given, sheet, site, species, per_animal, names)
    except InputError as error:
        raise InputError(error.name, for_the_page(error.message, {})) from None
    choices = {"sheet": plan.sheet, "site": plan.site, "species": plan.species}
    reply = {
        "offered": {name: choice.options[:500] for name, choice in choices.items()}
        | {"columns": plan.table.headings},
        "chosen": {name: choice.chosen for name, choice in choices.items()}
        | {**plan.columns, "per_animal": str(int(plan.per_animal))},
        "preview": _preview(plan),
    }
    if plan.questions:
        first = plan.questions[0]
        return reply | _question(first.name, first.prompt, first.candidates)
    try:
        day_first = _ANSWERS.get(options.get("day_first", ""))
        data, serious = tally(plan, day_first, options.get("decimal") or None)
        unpack(packed := _pack(data))
    except InputError as error:
        return reply | _question(error.name, error.message, [])
    for name in ("site", "sheet"):
        if len(choices[name].options) > 1 and name not in options:
            serious.insert(0, f"Only the {name} {choices[name].chosen} was read.")
    notes = [for_the_page(note, {}) for note in data.notes if note not in serious]
    warnings = [for_the_page(sentence, {}) for sentence in serious]
    return reply | {"data": packed, "summary": data.summary, "warnings": warnings, "notes": notes}
