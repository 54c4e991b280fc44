"""CSV that opens cleanly in a spreadsheet, and keeps every digit."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

from hantadash.inputs import InputError
from hantadash.scenario import Scenario, step_count
from hantadash.solvers.simulate import simulate

MOST_ROWS = 250_000


def cell(value: Any) -> str:
    """A spreadsheet would run text that starts like a formula, so that gets an apostrophe."""
    if isinstance(value, str):
        return "'" + value if value.lstrip()[:1] in ("=", "+", "-", "@") else value
    return "" if math.isnan(value) else repr(float(value))


def check_rows(count: int, advice: str = "use a longer step") -> None:
    if count > MOST_ROWS:
        raise InputError(
            "step",
            f"This has {count:,} rows; a download holds {MOST_ROWS:,}. Export the script, or "
            f"{advice}.",
        )


def check_runs_fit(scenarios: Sequence[Scenario]) -> None:
    """Before their table is made, which could take more memory than a job has."""
    if sum(step_count(s) for s in scenarios if s.scheme != "auto") > MOST_ROWS:
        # One at a time. A run that breaks down has fewer rows than steps, and may yet fit.
        check_rows(sum(len(simulate(scenario).t) for scenario in scenarios))


def to_csv(table: Mapping[str, Any], scenario: str) -> str:
    """The scenario goes in a last column, where it disturbs no reader as a comment line would."""
    check_rows(len(next(iter(table.values()))))
    text = io.StringIO()
    text.write("\ufeff")  # without this mark, Excel guesses a legacy encoding
    writer = csv.writer(text)
    writer.writerow([*map(cell, table), "scenario"])
    for index, row in enumerate(zip(*table.values(), strict=True)):
        writer.writerow([*map(cell, row), "" if index else scenario])
    return text.getvalue()
