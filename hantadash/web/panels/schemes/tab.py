"""The Schemes tab, with its panels on convergence and memory."""

from hantadash.analysis.convergence.orders import Convergence, convergence
from hantadash.analysis.convergence.step_limits import usable_schemes
from hantadash.figures.schemes import errors_by_cost, errors_by_step, memory_figure, memory_weights
from hantadash.scenario import GROUPS, SCHEMES, Scenario, reduced
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.schemes import runs, tables
from hantadash.web.panels.shared.base import Content, Panel, Tab, Table, columns, stop_by_stop
from hantadash.web.view.settings import Several
from hantadash.web.view.view import View
from hantadash.words import schemes as words
from hantadash.words.names import time_unit


def _tasks(view: View) -> list[Task]:
    scenario = reduced(view.scenario, *GROUPS, drop=("scheme", "step", "tolerance"))
    return [Task(convergence, (scenario, ("auto", *runs.chosen_schemes(view))))]


def _draw_orders(view: View, found: dict[str, Convergence]) -> Content:
    figure = errors_by_step(found, time_unit(view.scenario))
    return Content(words.orders(view.scenario, found), figure)


def _draw_cost(_: View, found: dict[str, Convergence]) -> Content:
    return Content(words.fastest(found), errors_by_cost(found))


def _draw_memory(view: View) -> Content:
    order, unit = view.scenario.order, time_unit(view.scenario)
    reading = words.memory(view.scenario, memory_weights(order)[12])
    return Content(reading, memory_figure(order, unit))


def _offered(scenario: Scenario) -> dict[str, str]:
    return {name: SCHEMES[name] for name in usable_schemes(scenario.replace(order=1))}


def _table(_: View, found: dict[str, Convergence]) -> Table:
    rows = [(scheme, *row) for scheme, study in found.items() for row in zip(*study, strict=True)]
    return columns(("scheme", "step_or_tolerance", "relative_error", "seconds"), rows)


def _memory_table(view: View, _: None) -> Table:
    ago = f"{time_unit(view.scenario)}s_ago"
    return columns((ago, "weight"), enumerate(memory_weights(view.scenario.order)))


TAB = Tab(
    name="schemes",
    title="Schemes",
    panels=(
        *runs.PANELS,
        Panel(
            name="memory",
            title="Memory",
            live=True,
            draw=_draw_memory,
            film=stop_by_stop(_draw_memory),
            table=_memory_table,
            inputs=lambda view: (view.scenario.order, time_unit(view.scenario)),
        ),
        Panel(
            name="orders", title="Error against step", tasks=_tasks, draw=_draw_orders, table=_table
        ),
        Panel(
            name="cost",
            title="Error against computing time",
            tasks=_tasks,
            draw=_draw_cost,
            table=_table,
        ),
        tables.STEPS_PANEL,
        tables.FORMULAS,
        tables.TIMINGS,
    ),
    settings={
        "schemes": Several(
            label="Compare",
            offers=_offered,
            usual=lambda _: ("pece", "theta-explicit", "theta-implicit", "nsfd-explicit"),
        )
    },
    repeats=("step",),
)
