"""Why each equilibrium exists and is stable, or does not."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.stability.equilibria import equilibria
from hantadash.outcomes import Equilibrium, Outcome
from hantadash.published.catalogue import has_competitor
from hantadash.published.equations import coefficients
from hantadash.published.long_run import E0, E1, E2, E3, E4, E5, LABELS, LongRun, gap
from hantadash.published.thresholds import closed_form_thresholds
from hantadash.scenario import Scenario

# For each equilibrium: the conditions under which it exists, then those under which it is stable.
# A condition is a threshold, and whether it must be above (1) or below (-1).
_RULES = {
    E0: ([], [("hosts", -1), ("rival", -1)]),
    E1: ([("hosts", 1)], [("R0", -1), ("R2", -1)]),
    E2: ([("rival", 1)], [("R1", -1)]),
    E3: ([("hosts", 1), ("R0", 1)], [("R2", -1)]),
    E4: ([("both", 1)], [("R1", 1), ("R2", 1), ("R0_with_aliens", -1)]),
    E5: ([("both", 1), ("R0_with_aliens", 1)], [("R1", 1), ("R2", 1)]),
}


class Condition(NamedTuple):
    """A threshold, the growth of "hosts" or "rival", or whether "both" can rest together."""

    name: str
    # 1 above, 0 on it, -1 below.
    side: int
    value: float = math.nan


class Case(NamedTuple):
    outcome: Outcome
    # None where it does not exist.
    point: Equilibrium | None
    # Those that decide it. Without any, the eigenvalues are all that is known.
    because: Sequence[Condition] = ()
    # Whether a whole line of equilibria takes its place.
    on_a_line: bool = False


class Cases(NamedTuple):
    listed: list[Case]
    # Whether none can have been missed.
    complete: bool


def _conditions(exact: Scenario, long_run: LongRun) -> dict[str, Condition]:
    sides = {"hosts": long_run.mice_alone, "both": 1 if long_run.exists()[E4] else -1}
    sides |= {"rival": long_run.aliens_alone} if has_competitor(exact) else {}
    values = closed_form_thresholds(exact)
    sides |= {name: gap(v, 1.0) if math.isfinite(v) else 1 for name, v in values.items()}
    return {n: Condition(n, int(np.sign(s)), values.get(n, math.nan)) for n, s in sides.items()}


def _deciding(
    label: Outcome, point: Equilibrium | None, known: Mapping[str, Condition]
) -> list[Condition]:
    to_exist, to_be_stable = (
        [(known[name], side) for name, side in rules if name in known] for rules in _RULES[label]
    )
    if point is None:
        return [condition for condition, side in to_exist if condition.side != side][:1]
    if point.stable:
        return [condition for condition, _ in (*to_exist[1:], *to_be_stable)]
    wrong = 0 if point.stability == "boundary" else -1
    return [condition for condition, side in to_be_stable if condition.side == wrong * side]


def cases(scenario: Scenario) -> Cases:
    """Closed forms also know the equilibria that do not exist."""
    points = {point.label: point for point in equilibria(scenario)}
    if not (exact := closed_form(scenario)):
        return Cases([Case(label, point) for label, point in points.items()], False)
    long_run, listed = LongRun(coefficients(exact)), []
    known = _conditions(exact, long_run)
    on_the_line = (E4, E5) if known["R0"].side > 0 else (E4,)
    for label in LABELS if has_competitor(exact) else (E0, E1, E3):
        point, lined = (
            points.get(label),
            label in on_the_line and long_run.has_line_of_rest_points(),
        )
        listed.append(Case(label, point, _deciding(label, point, known), bool(lined)))
    return Cases(listed, True)


def paper_outcomes() -> tuple[Outcome, ...]:
    """All that have a name in the papers."""
    return LABELS
