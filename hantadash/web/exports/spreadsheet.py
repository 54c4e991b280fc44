"""CSV that opens cleanly in a spreadsheet, and keeps every digit."""

import csv
import io
import math
from collections.abc import Mapping
from typing import Any

from hantadash.inputs import InputError

MOST_ROWS = 250_000


def cell(value: Any) -> str:
    """A spreadsheet would run text that starts like a formula, so that gets an apostrophe."""
    if isinstance(value, str):
        return "'" + value if value.lstrip()[:1] in ("=", "+", "-", "@") else value
    return "" if math.isnan(value) else repr(float(value))


def to_csv(table: Mapping[str, Any], scenario: str) -> str:
    """The scenario goes in a last column, where it disturbs no reader as a comment line would."""
    count = len(next(iter(table.values())))
    if count > MOST_ROWS:
        raise InputError(
            "step",
            f"This has {count:,} rows; a download holds {MOST_ROWS:,}. Export the script, or "
            "use a longer step.",
        )
    text = io.StringIO()
    text.write("\ufeff")  # without this mark, Excel guesses a legacy encoding
    writer = csv.writer(text)
    writer.writerow([*map(cell, table), "scenario"])
    for index, row in enumerate(zip(*table.values(), strict=True)):
        writer.writerow([*map(cell, row), "" if index else scenario])
    return text.getvalue()
