"""Uploaded data.

The server keeps none: it returns the observations, and the page sends them back.
"""

from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from hantadash.analysis.progress import Progress
from hantadash.figures.series import SHORT_NAMES
from hantadash.figures.words import listed, number
from hantadash.inputs import InputError
from hantadash.observations.cells import text_of
from hantadash.observations.data import COUNTS, Observations
from hantadash.observations.reader import Layout, lay_out
from hantadash.observations.table import ROLES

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
    columns = {"t": data.t, "effort": data.effort, **data.counts}
    return {name: values.tolist() for name, values in columns.items()} | {
        "start": data.start and data.start.isoformat()
    }


def unpack(packed: Mapping[str, Any]) -> Observations:
    """What `_pack` made, if it has come back sound."""
    try:
        columns = np.array([packed[name] for name in ("t", "effort", *COUNTS)], dtype=float)
        start = date.fromisoformat(packed["start"]) if packed["start"] else None
        t, effort = columns[:2]
        sound = (
            columns.ndim == 2 and 0 < len(t) <= MOST_TIMES and t[0] == 0 and t[-1] <= _LONGEST_SPAN
        )
        sound = (
            sound
            and (np.diff(t) >= 0).all()
            and (effort > 1e-12).all()
            and np.isfinite(columns[2:]).any()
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
    return Observations(t, dict(zip(COUNTS, columns[2:], strict=True)), effort, start)


def _preview(layout: Layout) -> dict[str, Any]:
    """The chosen columns first, and rows that have something in them."""
    table, used = layout.table, [heading for heading in layout.columns.values() if heading]
    headings = list(dict.fromkeys([*used, *table.headings]))[:_PREVIEW_COLUMNS]
    places = [table.headings.index(heading) for heading in headings]
    rows = (
        [str(n), *(text_of(row[at])[:30] if at < len(row) else "" for at in places)]
        for n, row in table.rows[:2000]
    )
    filled = sorted(rows, key=lambda row: "" in row[1 : len(used) + 1])
    return {"headings": ["Row", *headings], "rows": filled[:_PREVIEW_ROWS]}


def _summary(data: Observations, layout: Layout) -> str:
    lead = (
        f"Site {layout.site}: " * bool(layout.site)
        + "One row an animal, summed by month: " * layout.per_animal
    )
    months = f"{number(data.t[-1])} month{'s' * int(data.t[-1] != 1)}"
    since = f" from {data.start:%B %Y}" if data.start else ""
    counts = listed(SHORT_NAMES[name].lower() for name in data.observed())
    times = f"{len(data.t):,} time{'s' * (len(data.t) > 1)}"
    return f"{lead}{times}{since}, spanning {months}, with counts of: {counts}."


def read_upload(content: bytes, options: Mapping[str, str], _: Progress) -> dict[str, Any]:
    """The choices and a preview; then the data, or the question that stands in their way."""
    given = {role: options[role] for role in ROLES if role in options}
    layout = lay_out(
        content,
        given,
        options.get("sheet"),
        options.get("site"),
        _ANSWERS.get(options.get("per_animal", "")),
    )
    reply = {
        "offered": {
            "sheet": layout.sheets,
            "site": layout.sites[:500],
            "columns": layout.table.headings,
        },
        "chosen": {
            **layout.columns,
            "sheet": layout.sheet,
            "site": layout.site,
            "per_animal": str(int(layout.per_animal)),
        },
        "preview": _preview(layout),
    }
    try:
        data = layout.observations(
            _ANSWERS.get(options.get("day_first", "")), options.get("decimal") or None
        )
        unpack(packed := _pack(data))
    except InputError as error:
        return reply | {"question": {"name": error.name, "message": str(error)}}
    return reply | {
        "data": packed,
        "summary": _summary(data, layout),
        "notes": data.notes,
    }
