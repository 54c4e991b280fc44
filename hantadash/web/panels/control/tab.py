"""The Control tab."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from dash import html
from dash.development.base_component import Component

from hantadash.analysis import needs
from hantadash.analysis.control import problem as terms
from hantadash.analysis.control.forward_adjoints import PAPER_CASE, PAPER_GOAL, as_published
from hantadash.analysis.control.optimal import (
    MOST_INTERVALS,
    Plan,
    Strategies,
    compare_strategies,
    counts_people,
    fewest_hosts,
    plan_of,
    solve_goal,
)
from hantadash.analysis.control.problem import CONTROLS, ControlProblem, Goal, read_goal
from hantadash.analysis.progress import Progress
from hantadash.figures import control as figures
from hantadash.figures.shared.style import Figure
from hantadash.inputs import Input, InputError, Number
from hantadash.scenario import GROUPS, INPUTS, Scenario, model_of, names_in, reduced
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import Chart, Content, Panel, Recipe, Tab, Table, columns
from hantadash.web.recipes import tables
from hantadash.web.view.settings import Several, Switch, When, labelled
from hantadash.web.view.view import View
from hantadash.web.widgets import button, table
from hantadash.words import control as words
from hantadash.words.amounts import beside_one, number, percent

_STATES = names_in("start")
_AS_IN_THE_PAPER: When = {
    "acting": ["infection_source"], "infection_source": ["humans"], "order": ["1"], "months": ["5"]
}  # fmt: skip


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
    weights = {name: view[f"weight_{name}"] for name in _STATES if view[f"weight_{name}"]}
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


def _content(
    found: Solution, reading: str, figure: Figure | None, body: Component | None = None
) -> Content:
    """Every panel of an unconverged plan says so."""
    best = found.best
    badge = "Converged" if best.converged else "Not converged"
    return Content(best.message or reading, figure, body, badge=badge, warning=not best.converged)


def _draw_schedules(view: View, found: Solution) -> Content:
    best, without, published = found
    reading = words.schedule(best, without, view["controls"])
    note: Component | str = ""
    if published:
        note = words.as_published(published)
    elif not _is_the_papers(view):
        note = button(
            "Compare with Yusof & Farayola",
            data_open="preset=optimal-control",
        )
    figure = figures.schedules(best, view["controls"], published)
    return _content(found, reading, figure, html.P(note, className="quiet") if note else None)


def _draw_populations(_: View, found: Solution) -> Content:
    return _content(found, words.effect(found.best, found.without), figures.populations(*found))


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
    rows: list[list[Component | str]] = [
        [
            f"{INPUTS[name].label} effort" if name in CONTROLS else INPUTS[name].label,
            *(number(plan.parts.get(name, 0), 4) for plan in plans),
        ]
        for name in found.best.parts
    ]
    rows.append(["J in all", *(html.B(number(plan.cost, 6)) for plan in plans)])
    beyond = any(view[f"effort_{name}"] > view[f"bound_{name}"] for name in view["controls"])
    reading = words.own_effort(plans[1], found.best, beyond)
    return _content(
        found,
        reading,
        None,
        table(["Part of J", "Optimum", "Your effort", "No control"], rows, "Parts of J"),
    )


def _draw_strategies(view: View, plans: Strategies) -> Content:
    none, people = plans[()], counts_people(plans[()])
    rows = [
        [
            words.strategy(key, plan, view["controls"]),
            number(plan.cost, 6),
            percent(1 - plan.cost / none.cost if none.cost else 0),
            *([number(none.infections - plan.infections)] if people else []),
            beside_one(fewest_hosts(plan)),
            "Yes" if plan.converged else "No",
        ]
        for key, plan in plans.items()
    ]
    averted = ["Human infections averted"] if people else []
    headings = ["Strategy", "J", "Saved", *averted, "Fewest mice", "Converged"]
    unsettled = not all(plan.converged for plan in plans.values())
    reading = words.ranking(plans, view["controls"])
    return Content(reading, body=table(headings, rows, "Strategies"), warning=unsettled)


def _recipe(view: View, suffix: str | None = None) -> Recipe:
    """Charts the controls, or else the states' columns that end in `suffix`."""
    scenario, goal = question(view)
    drawn = (
        tuple(goal.costs)
        if suffix is None
        else tuple(n + suffix for n in model_of(view.scenario).states)
    )
    return Recipe(
        tables.plan,
        (scenario, goal.weights, goal.costs, goal.bounds),
        Chart("lines", "month", drawn),
    )


def _parts_table(view: View, found: Solution) -> Table:
    plans = (found.best, _own_plan(view, found), found.without)
    rows = [(name, *(plan.parts.get(name, 0) for plan in plans)) for name in found.best.parts]
    return columns(("part", "optimum", "your_effort", "no_control"), rows)


def _strategy_table(view: View, plans: Strategies) -> Table:
    return {
        "strategy": [words.strategy(key, plan, view["controls"]) for key, plan in plans.items()],
        "J": [plan.cost for plan in plans.values()],
        "human_infections": [plan.infections for plan in plans.values()],
        "converged": [str(plan.converged) for plan in plans.values()],
        "fewest_mice": [fewest_hosts(plan) for plan in plans.values()],
    }


def _each(prefix: str, spec: Number, group: str, defaults: dict[str, float]) -> dict[str, Input]:
    return {
        f"{prefix}_{name}": replace(spec, default=default, label=INPUTS[name].label, group=group)
        for name, default in defaults.items()
    }


def _shown_with_its_control(*prefixes: str) -> dict[str, When]:
    return {
        f"{prefix}_{name}": {"controls": [name], "acting": [name]}
        for prefix in prefixes
        for name in CONTROLS
    }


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
        "controls": Several(
            label="Controls", offers=labelled(lambda _: CONTROLS), usual=lambda _: CONTROLS
        ),
        "published": Switch(
            default=False,
            label="As published",
            help="For the case of Yusof & Farayola",
        ),
        **_each(
            "weight",
            terms.WEIGHT,
            "Weights",
            {name: terms.WEIGHTS.get(name, 0) for name in _STATES},
        ),
        **_each("cost", terms.COST, "Costs", terms.COSTS),
        **_each("bound", terms.BOUND, "Upper bounds", dict.fromkeys(CONTROLS, 1)),
    },
    when=_shown_with_its_control("cost", "bound")
    | {f"weight_{name}": {"acting": [name]} for name in _STATES}
    | {"published": _AS_IN_THE_PAPER},
    repeats=("months",),
)
