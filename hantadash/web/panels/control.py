"""The Control tab."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from dash import html

from hantadash.analysis import control_problem as terms
from hantadash.analysis import needs
from hantadash.analysis.control import (
    MOST_INTERVALS,
    Plan,
    cheapest,
    compare_strategies,
    plan_of,
    solve_goal,
)
from hantadash.analysis.control_problem import CONTROLS, ControlProblem, Goal, read_goal
from hantadash.analysis.progress import Progress
from hantadash.analysis.published_control import PAPER_CASE, PAPER_GOAL, as_published
from hantadash.figures import control as figures
from hantadash.figures.style import Figure
from hantadash.figures.words import beside_one, listed, mid_sentence, number, percent
from hantadash.inputs import Input, InputError, Number
from hantadash.models.catalogue import STATES, has_humans
from hantadash.models.environment import spans
from hantadash.scenario import GROUPS, INPUTS, Scenario, model_of, names_in, reduced
from hantadash.web.exports import recipes
from hantadash.web.jobs.tasks import Task
from hantadash.web.layout.widgets import button, table
from hantadash.web.panels.base import (
    Chart,
    Content,
    Panel,
    Recipe,
    Tab,
    Table,
    columns,
)
from hantadash.web.state.settings import Several, Switch, labelled
from hantadash.web.state.view import View

Strategies = dict[tuple[str, ...] | str, Plan]

_GONE = "Below one mouse, real ones would be gone."


class Solution(NamedTuple):
    best: Plan
    without: Plan
    published: Plan | None


def question(view: View) -> tuple[Scenario, Goal]:
    """The chosen controls' sliders are set aside, so that "no control" means none of them."""
    unused = {*names_in("solver"), "scheme", *view["controls"]} - {"months"}
    scenario = reduced(view.scenario, *GROUPS, drop=unused)
    if not view["controls"]:
        raise InputError(
            "controls", "No control is chosen, so there is nothing to optimise. Choose one above."
        )
    weights = {name: view[f"weight_{name}"] for name in STATES if view[f"weight_{name}"]}
    costs, bounds = (
        {name: view[f"{part}_{name}"] for name in view["controls"]} for part in ("cost", "bound")
    )
    return scenario, read_goal(scenario, weights, costs, bounds)


def _is_the_papers(view: View) -> bool:
    return question(view) == (PAPER_CASE, PAPER_GOAL)


def _solve(scenario: Scenario, goal: Goal, published: bool, progress: Progress) -> Solution:
    without = solve_goal(scenario, goal.only(()))
    return Solution(
        solve_goal(scenario, goal, progress), without, as_published() if published else None
    )


def _tasks(view: View) -> list[Task]:
    return [Task(_solve, (*question(view), view["published"] and _is_the_papers(view)))]


def _content(found: Solution, reading: str, figure: Figure | None, body: Any = None) -> Content:
    """Every panel of an unconverged plan says so."""
    best = found.best
    badge = "Converged" if best.converged else "Not converged"
    return Content(best.message or reading, figure, body, badge=badge, warning=not best.converged)


def _fewest_mice(plan: Plan) -> float:
    return max(float(plan.run["total"].min()), 0.0)


def _toll(found: Solution) -> str:
    """What the best schedule does to the mice, which J alone hides."""
    start, fewest = found.best.run["total"][0], _fewest_mice(found.best)
    if number(fewest, 2) == number(start, 2):
        return ""
    words = (
        f" Under it the mice fall from {number(start)} to {beside_one(fewest)} at their lowest; "
        f"without it their lowest is {beside_one(_fewest_mice(found.without))}."
    )
    return f"{words} {_GONE}" if fewest < 1 else words


def _draw_schedules(view: View, found: Solution) -> Content:
    best, without, published = found
    reading = (
        f"The best schedule costs J = {number(best.cost, 6)}, against "
        f"{number(without.cost, 6)} without it.{_toll(found)}"
    )
    if "harvest" in view["controls"] and "harvest" in spans(view.scenario, harvest=1.0):
        reading += " The harvest keeps to the campaign."
    note: Any = None
    if published:
        note = (
            f"As published it costs {number(published.cost, 4)}: Yusof & Farayola run the "
            "adjoints forward "
            "from 0, where they must run backward from 0 at the horizon, so their schedule "
            "starts late."
        )
    elif not _is_the_papers(view):
        note = button(
            "Compare with Yusof & Farayola",
            data_open="preset=optimal-control",
        )
    figure = figures.schedules(best, view["controls"], published)
    return _content(found, reading, figure, html.P(note, className="quiet") if note else None)


def _draw_populations(view: View, found: Solution) -> Content:
    best, without, _ = found
    if has_humans(view.scenario):
        what = f"human infections by month {number(view.scenario.months)}"
        before, after = without.infections, best.infections
    else:
        what = "infected mouse-months"
        before, after = (
            float(np.trapezoid(plan.run["infected"], plan.run.t)) for plan in (without, best)
        )
    reading = (
        f"The schedule {'averts' if before >= after else 'adds'} "
        f"{number(abs(before - after))} {what}"
    )
    reading += f", from {number(before)} to {number(after)}.{_toll(found)}"
    return _content(found, reading, figures.populations(*found))


def _draw_adjoints(_: View, found: Solution) -> Content:
    reading = (
        "What one more of each, from that month on, would add to J. All vanish at the horizon."
    )
    return _content(found, reading, figures.adjoints(found.best))


def _own_plan(view: View, found: Solution) -> Plan:
    scenario, goal = question(view)
    problem = ControlProblem(scenario, goal, min(len(found.best.run.t) - 1, MOST_INTERVALS))
    return plan_of(
        problem, problem.constant(np.array([view[f"effort_{name}"] for name in goal.costs]))
    )


def _draw_parts(view: View, found: Solution) -> Content:
    plans = (found.best, _own_plan(view, found), found.without)
    rows: list[list[Any]] = [
        [
            f"{INPUTS[name].label} effort" if name in CONTROLS else INPUTS[name].label,
            *(number(plan.parts.get(name, 0), 4) for plan in plans),
        ]
        for name in found.best.parts
    ]
    rows.append(["J in all", *(html.B(number(plan.cost, 6)) for plan in plans)])
    best, own = found.best.cost, plans[1].cost
    reading = f"Your constant effort costs {number(own, 4)}"
    reading += f", {percent(own / best - 1)} above the optimum." if own > best > 0 else "."
    if any(view[f"effort_{name}"] > view[f"bound_{name}"] for name in view["controls"]):
        reading += " It exceeds the upper bounds that the optimum keeps to."
    return _content(
        found,
        reading,
        None,
        table(["Part of J", "Optimum", "Your effort", "No control"], rows, "Parts of J"),
    )


def strategy_name(key: tuple[str, ...] | str, plan: Plan, controls: tuple[str, ...]) -> str:
    if key == "constant":
        return "Best constant: " + listed(
            f"{mid_sentence(INPUTS[n].label)} {number(plan.controls[n].max(), 2)}" for n in controls
        )
    return listed(INPUTS[name].label.lower() for name in key).capitalize() if key else "No control"


def _best_single(plans: Strategies, controls: tuple[str, ...]) -> str:
    singles = {mid_sentence(INPUTS[name].label): plans[name,] for name in controls}
    if "" in cheapest(singles | {"": plans[()]}):
        return "No single control clearly lowers J."
    best = cheapest(singles)
    if len(singles) == 1:
        return f"Only {best[0]} is chosen."
    if len(best) > 1:
        return f"Of single controls, {listed(best)} do about equally well."
    return f"Of single controls, {best[0]} does best."


def _draw_strategies(view: View, plans: Strategies) -> Content:
    none, people = plans[()], has_humans(view.scenario)
    rows = [
        [
            strategy_name(key, plan, view["controls"]),
            number(plan.cost, 6),
            percent(1 - plan.cost / none.cost if none.cost else 0),
            *([number(none.infections - plan.infections)] if people else []),
            beside_one(_fewest_mice(plan)),
            "Yes" if plan.converged else "No",
        ]
        for key, plan in plans.items()
    ]
    averted = ["Human infections averted"] if people else []
    headings = ["Strategy", "J", "Saved", *averted, "Fewest mice", "Converged"]
    unsettled = not all(plan.converged for plan in plans.values())
    sentences = [
        "Some did not converge, so they cannot be ranked."
        if unsettled
        else _best_single(plans, view["controls"]),
        "A control that is switched off above keeps its slider's value, free of charge.",
    ]
    if any(_fewest_mice(plan) < 1 for plan in plans.values()):
        sentences.append(_GONE)
    return Content(" ".join(sentences), body=table(headings, rows, "Strategies"), warning=unsettled)


def _recipe(view: View, suffix: str | None = None) -> Recipe:
    """Charts the controls, or else the states' columns that end in `suffix`."""
    scenario, goal = question(view)
    drawn = (
        tuple(goal.costs)
        if suffix is None
        else tuple(n + suffix for n in model_of(view.scenario).states)
    )
    return Recipe(
        recipes.plan,
        (scenario, goal.weights, goal.costs, goal.bounds),
        Chart("lines", "month", drawn),
    )


def _parts_table(view: View, found: Solution) -> Table:
    plans = (found.best, _own_plan(view, found), found.without)
    rows = [(name, *(plan.parts.get(name, 0) for plan in plans)) for name in found.best.parts]
    return columns(("part", "optimum", "your_effort", "no_control"), rows)


def _strategy_table(view: View, plans: Strategies) -> Table:
    return {
        "strategy": [strategy_name(key, plan, view["controls"]) for key, plan in plans.items()],
        "J": [plan.cost for plan in plans.values()],
        "human_infections": [plan.infections for plan in plans.values()],
        "converged": [str(plan.converged) for plan in plans.values()],
        "fewest_mice": [_fewest_mice(plan) for plan in plans.values()],
    }


def _each(prefix: str, spec: Number, group: str, defaults: dict[str, float]) -> dict[str, Input]:
    return {
        f"{prefix}_{name}": replace(
            spec, default=default, label=INPUTS[name].label, models=INPUTS[name].models, group=group
        )
        for name, default in defaults.items()
    }


def _shown_with_its_control(*prefixes: str) -> dict[str, Any]:
    return {f"{prefix}_{name}": {"controls": [name]} for prefix in prefixes for name in CONTROLS}


_PARTS = Panel(
    name="cost_parts",
    lacks=needs.CONTROL,
    title="Your constant effort, and the parts of J",
    shape="text",
    tasks=_tasks,
    draw=_draw_parts,
    table=_parts_table,
    settings=_each("effort", terms.BOUND, "", dict.fromkeys(CONTROLS, 0.5)),
    when=_shown_with_its_control("effort"),
)

TAB = Tab(
    name="control",
    title="Control",
    panels=(
        Panel(
            name="schedules",
            lacks=needs.CONTROL,
            title="Optimal schedules",
            tasks=_tasks,
            draw=_draw_schedules,
            recipe=_recipe,
        ),
        Panel(
            name="controlled",
            lacks=needs.CONTROL,
            title="Populations with and without",
            tasks=_tasks,
            draw=_draw_populations,
            recipe=partial(_recipe, suffix=""),
        ),
        Panel(
            name="adjoints",
            lacks=needs.CONTROL,
            title="Adjoints",
            tasks=_tasks,
            draw=_draw_adjoints,
            recipe=partial(_recipe, suffix="_adjoint"),
        ),
        _PARTS,
        Panel(
            name="strategies",
            lacks=needs.CONTROL,
            title="Strategies",
            shape="wide-text",
            draw=_draw_strategies,
            table=_strategy_table,
            tasks=lambda view: [Task(compare_strategies, question(view))],
        ),
    ),
    settings={
        "controls": Several(label="Controls", options=labelled(CONTROLS), usual=lambda _: CONTROLS),
        "published": Switch(
            default=False,
            label="As published",
            help="For the case of Yusof & Farayola",
            models=("spillover",),
        ),
        **_each(
            "weight", terms.WEIGHT, "Weights", {name: terms.WEIGHTS.get(name, 0) for name in STATES}
        ),
        **_each("cost", terms.COST, "Costs", terms.COSTS),
        **_each("bound", terms.BOUND, "Upper bounds", dict.fromkeys(CONTROLS, 1)),
    },
    when=_shown_with_its_control("cost", "bound")
    | {"published": {"infection_source": ["humans"], "order": ["1"], "months": ["5"]}},
    repeats=("months",),
)
