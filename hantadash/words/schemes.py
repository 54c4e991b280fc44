"""How the schemes compare: their errors, orders, costs and limits."""

import math
from collections.abc import Iterable, Mapping, Sequence

from hantadash.analysis import needs
from hantadash.analysis.accuracy import VISIBLE
from hantadash.analysis.convergence.orders import (
    Comparison,
    Convergence,
    expected_order,
    has_corners,
)
from hantadash.analysis.convergence.step_limits import CONVERGES, UNCHECKED, WRONG_RANGE, Cell
from hantadash.environment import jumps
from hantadash.scenario import SCHEMES, Scenario
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.equilibria.search import counted_states
from hantadash.words.amounts import number, percent
from hantadash.words.grammar import listed, plural, sentences
from hantadash.words.names import time_unit

# By whether the rates jump within the run.
_THEORY = (
    "The slope is the order of convergence; theory gives {orders} for smooth rates.",
    "The slope is the order of convergence; theory gives {orders} for these rates, which jump.",
)
_CORNERS = "These rates have corners, from min, max or abs, which can lower it."


def _about(schemes: Iterable[str], sentence: str) -> str:
    labels = [SCHEMES[scheme] for scheme in schemes]
    return sentence.format(schemes=listed(labels)) if labels else ""


def side_by_side(found: Comparison, asked: Sequence[str]) -> str:
    faults = sentences(
        _about(found.broken, "Broken: {schemes}."),
        _about((s for s, off in found.worst.items() if off >= VISIBLE), "Visibly off: {schemes}."),
    )
    unfit = (name for name in asked if not METHODS[name].fractional and name not in found.runs)
    return sentences(
        faults or "All follow the true run closely.",
        _about(unfit, "{schemes} is left out below order 1."),
        needs.NSFD(found.truth.scenario),
    )


def closest(found: Comparison) -> str:
    if not found.worst:
        return "No scheme gets through at this step."
    best, error = min(found.worst.items(), key=lambda pair: pair[1])
    what = "population" if counted_states(found.truth.scenario).all() else "value"
    return (
        f"{SCHEMES[best]} is closest: never off by more than {number(error, 2)} of the "
        f"largest {what}."
    )


def orders(scenario: Scenario, found: Mapping[str, Convergence]) -> str:
    fixed = [scheme for scheme in found if scheme != "auto"]
    theory = listed(number(expected_order(scenario.replace(scheme=s, step=1))) for s in fixed)
    unmeasured = (scheme for scheme in fixed if found[scheme].order is None)
    return sentences(
        _THEORY[bool(jumps(scenario))].format(orders=theory),
        _CORNERS if has_corners(scenario) else "",
        "Broken runs are left out.",
        _about(unmeasured, "No slope could be measured for {schemes}."),
    )


def fastest(found: Mapping[str, Convergence]) -> str:
    times = [(t, scheme) for scheme, c in found.items() for t in c.seconds[c.errors <= 1e-4]]
    if not times:
        return "Lower left is better. No scheme reaches an error of 1e-4."
    seconds, scheme = min(times)
    return (
        f"Lower left is better. {SCHEMES[scheme]} reaches an error of 1e-4 soonest, in "
        f"{number(1e3 * seconds, 2)} ms."
    )


def memory(scenario: Scenario, weight: float) -> str:
    """`weight` is that of a change 12 units of time ago."""
    if scenario.order == 1:
        return "At order 1 there is no memory: only the present counts."
    unit = time_unit(scenario)
    span = "a year" if unit == "month" else f"12 {unit}s"
    return (
        f"At order {scenario.order:g}, a change {span} ago weighs {percent(weight)} of one this "
        f"{unit} in the derivative."
    )


def long_steps(scenario: Scenario, found: Mapping[str, list[Cell]]) -> str:
    verdicts = [{cell.verdict for cell in cells} for cells in found.values()]
    always, seen = sum(row - {UNCHECKED} == {CONVERGES} for row in verdicts), set().union(*verdicts)
    words = plural(
        always,
        "1 of {schemes} schemes converges at {steps}.",
        "{count} of {schemes} schemes converge at {steps}.",
        schemes=len(found),
        steps="every step that was checked" if UNCHECKED in seen else "every step",
    )
    if UNCHECKED in seen:
        words += (
            " A run is not checked if it takes too long, or if auto cannot follow the model so far."
        )
    if WRONG_RANGE in seen:
        words += " With no rest to reach, a run converges if it covers the true run's range."
    return sentences(words, needs.NSFD(scenario))


def positivity(scheme: str, limits: Mapping[str, float]) -> str:
    if scheme not in limits:
        return METHODS[scheme].positivity
    if math.isinf(limits[scheme]):
        return METHODS["theta-implicit"].positivity if scheme == "theta" else "At any step."
    step = number(limits[scheme], 2)
    if scheme == "nsfd-explicit":
        return f"Guaranteed for h ≤ {step}: φ times each death rate is then at most q."
    return f"For h up to about {step}, from this run's fastest loss."
