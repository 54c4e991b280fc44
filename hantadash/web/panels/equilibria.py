"""The equilibria, the thresholds that decide them, and their eigenvalues."""

import math
from typing import Any

from dash import html

from hantadash.analysis.reproduction import thresholds
from hantadash.analysis.rests import at_rest
from hantadash.figures.series import short_title
from hantadash.figures.stability import eigenvalue_plane
from hantadash.figures.words import beside_one, listed, number, outcome
from hantadash.models.catalogue import has_competitor
from hantadash.models.equations import coefficients
from hantadash.models.equilibria import Equilibrium
from hantadash.models.long_run import LABELS, LongRun, gap
from hantadash.scenario import Scenario, is_typed, model_of
from hantadash.web.exports import recipes
from hantadash.web.layout.widgets import table
from hantadash.web.panels import rest_words
from hantadash.web.panels.base import Content, Panel, Recipe, stop_by_stop, without_rest
from hantadash.web.state.view import View

_MEANINGS = {
    "R0": (
        "R0",
        "New infections from one infected mouse where mice live alone. Above 1, it spreads.",
    ),
    "R0_with_aliens": (
        "R0 with the competitor",
        "The same where the competitor has thinned the mice.",
    ),
    "R1": ("R1", "Above 1, a few mice can invade the competitor."),
    "R2": ("R2", "Above 1, a few competitors can invade the mice."),
    "R3": (
        "R3",
        "Where R1 and R2 exceed 1, the infection persists if this does. Where both are below "
        "1, E5 exists, as a saddle, if this is too.",
    ),
    "critical_capacity": (
        "Critical capacity",
        "The capacity at which R0 is 1. Below it the infection dies out.",
    ),
}
_STABILITY = {"stable": "● Stable", "unstable": "○ Unstable", "boundary": "◇ On the boundary"}

# For each equilibrium: the conditions under which it exists, then those under which it is stable.
# A condition is a threshold, and whether it must be above (1) or below (-1).
_RULES = {
    "E0": ([], [("mice", -1), ("aliens", -1)]),
    "E1": ([("mice", 1)], [("R0", -1), ("R2", -1)]),
    "E2": ([("aliens", 1)], [("R1", -1)]),
    "E3": ([("mice", 1), ("R0", 1)], [("R2", -1)]),
    "E4": ([("both", 1)], [("R1", 1), ("R2", 1), ("R0_with_aliens", -1)]),
    "E5": ([("both", 1), ("R0_with_aliens", 1)], [("R1", 1), ("R2", 1)]),
}


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def _facts(scenario: Scenario) -> dict[str, tuple[int, str]]:
    """For each threshold that applies: on which side it lies, and that in words."""
    long_run, values = LongRun(coefficients(scenario)), thresholds(scenario)
    growth = {"mice": ("Mouse", long_run.mice_alone)}
    if has_competitor(scenario):
        growth["aliens"] = "Competitor", long_run.aliens_alone
    facts = {}
    for name, (who, size) in growth.items():
        side = _sign(size)
        facts[name] = side, f"{who} births {('equal', 'exceed', 'fall short of')[side]} losses"
    for name, value in values.items():
        side = _sign(gap(value, 1.0) if math.isfinite(value) else 1)
        facts[name] = (
            side,
            f"{_MEANINGS[name][0]} = {beside_one(value, 3)}{('', ' > 1', ' < 1')[side]}",
        )
    both = 1 if long_run.exists()["E4"] else -1
    why = "The species have no shared rest point"
    if long_run.has_line_of_rest_points():
        why = "Every mix of the two species is at rest, and no single one"
    return facts | {"both": (both, why)}


def _reason(label: str, point: Equilibrium | None, facts: dict[str, tuple[int, str]]) -> str:
    to_exist, to_be_stable = (
        [rule for rule in rules if rule[0] in facts] for rules in _RULES[label]
    )
    if point is None:
        return next(facts[name][1] for name, side in to_exist if facts[name][0] != side)
    if point.stable:
        deciding = [name for name, _ in (*to_exist[1:], *to_be_stable)]
    else:
        wrong = 0 if point.stability == "boundary" else -1
        deciding = [name for name, side in to_be_stable if facts[name][0] == wrong * side]
    return ". ".join(facts[name][1] for name in deciding) or "An eigenvalue is zero"


def _status(point: Equilibrium) -> Any:
    return html.Span(_STABILITY[point.stability], className="badge" if point.stable else "")


def _draw_searched(scenario: Scenario, points: list[Equilibrium]) -> Content:
    rows = [
        [
            outcome(point.label, scenario),
            *(number(value, 4) for value in point.state),
            _status(point),
            rest_words.eigenvalues(point),
            rest_words.reason(point),
        ]
        for point in points
    ]
    headings = ["Equilibrium", *model_of(scenario).states, "Status", "Eigenvalues", "Because"]
    body = table(headings, rows, "Equilibria") if rows else None
    return Content(rest_words.summary(scenario, points), body=body)


def _draw_equilibria(view: View) -> Content:
    if is_typed(view.scenario):
        return _draw_searched(view.lasting, view.equilibria)
    scenario, model = view.lasting, model_of(view.lasting)
    existing, facts = {point.label: point for point in view.equilibria}, _facts(scenario)
    rows, line = [], LongRun(coefficients(scenario)).has_line_of_rest_points()
    for label in LABELS if has_competitor(scenario) else ("E0", "E1", "E3"):
        point = existing.get(label)
        sizes = [number(value, 4) for value in point.state] if point else ["–"] * model.size
        missing = "A line of them" if line and label in ("E4", "E5") else "Does not exist"
        if label == "E5" and facts["R0"][0] < 1:
            missing = "Does not exist"
        status = _status(point) if point else html.Span(missing, className="")
        rows.append([outcome(label, scenario), *sizes, status, _reason(label, point, facts)])
    headings = [
        "Equilibrium",
        *(short_title(scenario, name) for name in model.states),
        "Status",
        "Because",
    ]
    stable = [outcome(point.label, scenario) for point in view.equilibria if point.stable]
    reading = "None is strictly stable: the scenario is on a threshold."
    if stable:
        reading = f"Stable: {listed(stable)}."
    elif line:
        reading = "None is strictly stable: a line of rest points joins the two species."
    return Content(reading, body=table(headings, rows, "Equilibria"))


def _draw_thresholds(view: View) -> Content:
    found = thresholds(view.lasting)
    if is_typed(view.scenario):
        reading, rows = rest_words.thresholds_told(view.lasting, found, view.equilibria)
        body = table(["Threshold", "Value", "Meaning"], rows, "Thresholds") if rows else None
        return Content(reading, body=body)
    rows = [
        [_MEANINGS[name][0], beside_one(value, 4), _MEANINGS[name][1]]
        for name, value in found.items()
    ]
    reading = (
        f"R0 is {beside_one(found['R0'], 3)} at capacity {number(view.lasting.capacity)}, and "
        "grows in step with it."
    )
    if not found["R0"]:
        reading = (
            "R0 is 0 at any capacity: the mice cannot live alone, or nothing passes the virus on."
        )
    return Content(reading, body=table(["Threshold", "Value", "Meaning"], rows, "Thresholds"))


def _draw_eigenvalues(view: View) -> Content:
    effect = (
        rest_words.effect_of_order(view.lasting, view.equilibria)
        if is_typed(view.scenario)
        else "All eigenvalues here are real, "
        "so the order changes the speed of approach and the basins, but never what is stable."
    )
    reading = f"The wedge opens ±{number(90 * view.lasting.order)}° (qπ/2). {effect}"
    return Content(reading, eigenvalue_plane(view.lasting, view.equilibria))


def _rates(view: View) -> Scenario:
    return at_rest(view.lasting)


def _recipe(view: View) -> Recipe:
    return Recipe(recipes.equilibria, (view.lasting, model_of(view.lasting).states))


EQUILIBRIA = Panel(
    recipe=_recipe,
    name="equilibria",
    unforced=True,
    title="Equilibria",
    shape="wide-text",
    draw=_draw_equilibria,
    lacks=without_rest,
    inputs=_rates,
)
THRESHOLDS = Panel(
    recipe=lambda view: Recipe(recipes.thresholds, (view.lasting,)),
    name="thresholds",
    unforced=True,
    title="Thresholds",
    shape="text",
    draw=_draw_thresholds,
    lacks=without_rest,
    inputs=_rates,
)
EIGENVALUES = Panel(
    recipe=_recipe,
    name="eigenvalues",
    unforced=True,
    title="Eigenvalues",
    shape="wide",
    live=True,
    draw=_draw_eigenvalues,
    film=stop_by_stop(_draw_eigenvalues),
    lacks=without_rest,
    inputs=_rates,
)
