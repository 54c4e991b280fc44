"""What a schedule of effort costs, and what it does."""

from collections.abc import Sequence

import numpy as np

from hantadash.analysis.control.optimal import (
    Plan,
    Strategies,
    cheapest,
    counts_people,
    fewest_hosts,
)
from hantadash.environment import spans
from hantadash.scenario import INPUTS
from hantadash.words.amounts import beside_one, number, percent
from hantadash.words.grammar import capitalised, listed, mid_sentence, sentences

_GONE = "Below one mouse, real ones would be gone."


def _label(control: str) -> str:
    return mid_sentence(INPUTS[control].label)


def _toll(best: Plan, without: Plan) -> str:
    """What the best schedule does to the mice, which J alone hides."""
    start, fewest = best.run["total"][0], fewest_hosts(best)
    if number(fewest, 2) == number(start, 2):
        return ""
    return sentences(
        f"Under it the mice fall from {number(start)} to {beside_one(fewest)} at their lowest; "
        f"without it their lowest is {beside_one(fewest_hosts(without))}.",
        _GONE if fewest < 1 else "",
    )


def schedule(best: Plan, without: Plan, controls: Sequence[str]) -> str:
    campaign = "harvest" in controls and "harvest" in spans(best.run.scenario, harvest=1.0)
    return sentences(
        f"The best schedule costs J = {number(best.cost, 6)}, against {number(without.cost, 6)} "
        "without it.",
        _toll(best, without),
        "The harvest keeps to the campaign." if campaign else "",
    )


def as_published(plan: Plan) -> str:
    return (
        f"As published it costs {number(plan.cost, 4)}: Yusof & Farayola run the adjoints forward "
        "from 0, where they must run backward from 0 at the horizon, so their schedule starts late."
    )


def effect(best: Plan, without: Plan) -> str:
    if counts_people(best):
        what = f"human infections by month {number(best.run.scenario.months)}"
        before, after = without.infections, best.infections
    else:
        what = "infected mouse-months"
        before, after = (float(np.trapezoid(p.run["infected"], p.run.t)) for p in (without, best))
    change = f"{number(abs(before - after))} {what}, from {number(before)} to {number(after)}"
    lead = f"The schedule averts {change}." if before >= after else f"The schedule adds {change}."
    return sentences(lead, _toll(best, without))


def own_effort(own: Plan, best: Plan, beyond_bounds: bool) -> str:
    cost = number(own.cost, 4)
    return sentences(
        f"Your constant effort costs {cost}, {percent(own.cost / best.cost - 1)} above the optimum."
        if own.cost > best.cost > 0
        else f"Your constant effort costs {cost}.",
        "It exceeds the upper bounds that the optimum keeps to." if beyond_bounds else "",
    )


def strategy(key: tuple[str, ...] | str, plan: Plan, controls: Sequence[str]) -> str:
    if key == "constant":
        efforts = listed(f"{_label(n)} {number(plan.controls[n].max(), 2)}" for n in controls)
        return f"Best constant: {efforts}"
    return capitalised(listed(map(_label, key))) if key else "No control"


def _best_single(plans: Strategies, controls: Sequence[str]) -> str:
    singles = {_label(name): plans[name,] for name in controls}
    if not all(plan.converged for plan in plans.values()):
        return "Some did not converge, so they cannot be ranked."
    if "" in cheapest(singles | {"": plans[()]}):
        return "No single control clearly lowers J."
    best = cheapest(singles)
    if len(singles) == 1:
        return f"Only {best[0]} is chosen."
    if len(best) > 1:
        return f"Of single controls, {listed(best)} do about equally well."
    return f"Of single controls, {best[0]} does best."


def ranking(plans: Strategies, controls: Sequence[str]) -> str:
    return sentences(
        _best_single(plans, controls),
        "A control that is switched off above keeps its slider's value, free of charge.",
        _GONE if min(map(fewest_hosts, plans.values())) < 1 else "",
    )
