"""What was read, in one sentence."""

import numpy as np

from hantadash.observations.columns.plan import Plan
from hantadash.observations.data import COUNTS, Observations
from hantadash.observations.headings import COUNT_ROLES, TIME_ROLES

_MICE = {
    "total": "all mice", "tested": "tested", "susceptible": "susceptible", "infected": "infected",
    "prevalence": "prevalence", "aliens": "competitors", "effort": "effort",
}  # fmt: skip
_PEOPLE = _MICE | {"total": "people", "infected": "human cases"}


def _amount(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")


def _several(amount: float, noun: str) -> str:
    return f"{_amount(amount)} {noun}{'' if amount == 1 else 's'}"


def summary(plan: Plan, data: Observations, rows_used: int) -> str:
    names = _PEOPLE if data.of_people else _MICE
    times = " and ".join(f"“{data.columns[role]}”" for role in TIME_ROLES if role in data.columns)
    columns = [f"time from {times}"]
    for role in COUNT_ROLES:
        if role in data.columns:
            name = "test results" if role == "infected" and plan.results else names[role]
            columns.append(f"{name} from “{data.columns[role]}”")
    own = [name for name in data.observed() if name not in COUNTS]
    columns += [f"“{heading}” as it stands" for heading in own]
    sheet = plan.sheet.chosen if len(plan.sheet.options) > 1 else ""
    places = {"sheet": sheet, "site": plan.site.chosen, "species": plan.species.chosen}
    where = "".join(f", {kind} {name}" for kind, name in places.items() if name)
    summed = ", summed by month" if plan.per_animal else ""
    since = f" from {data.start:%B %Y}" if data.start else ""
    words = names | {"total": "people" if data.of_people else "mice"}
    counted = [name for name in data.observed() if name in COUNTS]
    sums = [f"{_amount(np.nansum(data.counts[name]))} {words[name]}" for name in counted]
    in_all = f", with in all {', '.join(sums)}" if sums else ""
    unit = "time unit" if data.unitless and plan.series is not None else "month"
    return (
        f"Read {rows_used:,} of {_several(len(plan.table.rows), 'row')}{where}{summed} "
        f"({', '.join(columns)}): {_several(len(data.t), 'time')}{since} over "
        f"{_several(data.t[-1], unit)}{in_all}."
    )
