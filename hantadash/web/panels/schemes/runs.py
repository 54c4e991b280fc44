"""The chosen schemes at the scenario's step, side by side, and their errors over time."""

from hantadash.analysis import needs
from hantadash.analysis.convergence.orders import (
    Comparison,
    compare,
    comparison_is_quick,
)
from hantadash.analysis.convergence.step_limits import usable_schemes
from hantadash.analysis.stability.phase_plane import usual_plane
from hantadash.figures.schemes import errors_by_time, phase_by_scheme, series_by_scheme
from hantadash.inputs import InputError
from hantadash.scenario import GROUPS, model_of, reduced
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import Content, Panel, Recipe, Table, columns, time_heading
from hantadash.web.panels.shared.series import recipe_of_runs
from hantadash.web.view.drawn import step_words
from hantadash.web.view.view import View
from hantadash.words import schemes as words
from hantadash.words.grammar import sentences
from hantadash.words.names import time_unit


def chosen_schemes(view: View) -> tuple[str, ...]:
    if schemes := usable_schemes(view.scenario, view["schemes"]):
        return schemes
    advice = "Choose a scheme above. Runge–Kutta 4 runs at order 1 only."
    raise InputError("schemes", sentences(advice, needs.NSFD(view.scenario)))


def _tasks(view: View) -> list[Task]:
    scenario, schemes = (
        reduced(view.scenario, *GROUPS, drop=("scheme", "tolerance")),
        chosen_schemes(view),
    )
    scenario.replace(scheme=schemes[0])  # too many steps are refused here and now
    return [Task(compare, (scenario, schemes), quick=comparison_is_quick(scenario))]


def _draw_series(view: View, found: Comparison) -> Content:
    reading = sentences(step_words(view.scenario), words.side_by_side(found, view["schemes"]))
    return Content(reading, series_by_scheme(found.truth, found.runs), warning=bool(found.broken))


def _draw_phase(_: View, found: Comparison) -> Content:
    reading = (
        "A scheme can trace the right path at the wrong speed, which only the time series shows."
    )
    return Content(reading, phase_by_scheme(found.truth, found.runs))


def _draw_errors(view: View, found: Comparison) -> Content:
    figure = errors_by_time(found.errors, view.scenario.months, time_unit(view.scenario))
    return Content(words.closest(found), figure)


def _recipe(view: View, *, phase: bool = False) -> Recipe:
    named = [(s, view.scenario.replace(scheme=s)) for s in ("auto", *chosen_schemes(view))]
    names = usual_plane(view.scenario) if phase else model_of(view.scenario).states
    return recipe_of_runs(named, names[1:], names[0]) if phase else recipe_of_runs(named, names)


def _error_table(view: View, found: Comparison) -> Table:
    rows = [(s, *row) for s, curve in found.errors.items() for row in zip(*curve, strict=True)]
    return columns(("scheme", time_heading(view.scenario), "relative_error"), rows)


PANELS = (
    Panel(
        name="scheme_series",
        title="Time series by scheme",
        shape="tall",
        draw=_draw_series,
        recipe=_recipe,
        tasks=_tasks,
    ),
    Panel(
        name="scheme_phase",
        title="Phase portraits by scheme",
        shape="tall",
        draw=_draw_phase,
        lacks=needs.PHASE_PLANE,
        recipe=lambda view: _recipe(view, phase=True),
        tasks=_tasks,
    ),
    Panel(
        name="scheme_errors",
        title="Error over time, against auto",
        draw=_draw_errors,
        table=_error_table,
        tasks=_tasks,
    ),
)
