"""The Schemes tab, with its panels on convergence and memory."""

from hantadash.analysis.convergence import Convergence, convergence, expected_order
from hantadash.figures.schemes import errors_by_cost, errors_by_step, memory_figure, memory_weights
from hantadash.figures.words import listed, number, percent, time_unit
from hantadash.scenario import GROUPS, SCHEMES, is_typed, reduced
from hantadash.schemes.catalogue import METHODS
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels import scheme_runs, scheme_tables
from hantadash.web.panels.base import Content, Panel, Tab, Table, columns, stop_by_stop
from hantadash.web.state.settings import Several
from hantadash.web.state.view import View

_GOOD_ENOUGH = 1e-4
_FIXED = {name: label for name, label in SCHEMES.items() if name != "auto"}


def _tasks(view: View) -> list[Task]:
    scenario = reduced(view.scenario, *GROUPS, drop=("scheme", "step", "tolerance"))
    return [Task(convergence, (scenario, ("auto", *scheme_runs.chosen_schemes(view))))]


def _draw_orders(view: View, found: dict[str, Convergence]) -> Content:
    fixed = [scheme for scheme in found if scheme != "auto"]
    theory = [number(expected_order(view.scenario.replace(scheme=s, step=1))) for s in fixed]
    smooth = " for smooth rates" if is_typed(view.scenario) else ""
    reading = (
        f"The slope is the order of convergence; theory gives {listed(theory)}{smooth}. Broken "
        "runs are left out."
    )
    if unmeasured := [SCHEMES[scheme] for scheme in fixed if found[scheme].order is None]:
        reading += f" No slope could be measured for {listed(unmeasured)}."
    return Content(reading, errors_by_step(found, time_unit(view.scenario)))


def _draw_cost(_: View, found: dict[str, Convergence]) -> Content:
    enough = {s: c.seconds[c.errors <= _GOOD_ENOUGH] for s, c in found.items()}
    seconds, scheme = min((times.min(initial=1e9), scheme) for scheme, times in enough.items())
    reading = (
        f"Lower left is better. {SCHEMES[scheme]} reaches an error of 1e-4 soonest, in "
        f"{number(1e3 * seconds, 2)} ms."
    )
    return Content(reading, errors_by_cost(found))


def _draw_memory(view: View) -> Content:
    order, unit = view.scenario.order, time_unit(view.scenario)
    reading = "At order 1 there is no memory: only the present counts."
    if order < 1:
        weight, ago = percent(memory_weights(order)[12]), f"12 {unit}s"
        reading = (
            f"At order {order:g}, a change {'a year' if unit == 'month' else ago} ago weighs "
            f"{weight} of one this {unit} in the derivative."
        )
    return Content(reading, memory_figure(order, unit))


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
        *scheme_runs.PANELS,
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
        scheme_tables.STEPS_PANEL,
        scheme_tables.FORMULAS,
        scheme_tables.TIMINGS,
    ),
    settings={
        "schemes": Several(
            label="Compare",
            options=_FIXED,
            typed=lambda _: {name: _FIXED[name] for name in _FIXED if not METHODS[name].limited},
            usual=lambda _: ("pece", "theta-explicit", "theta-implicit", "nsfd-explicit"),
        )
    },
    repeats=("step",),
)
