"""The time series, with its accuracy badge."""

from collections.abc import Sequence
from typing import Any

from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.environment import is_forced
from hantadash.figures.series.environment import with_environment, with_environment_film
from hantadash.figures.series.populations import Shown, time_series, time_series_film
from hantadash.figures.shared.film_encoding import each
from hantadash.scenario import Scenario, model_of, step_used
from hantadash.solvers.run import Run, derived_quantities
from hantadash.web.panels.shared.base import Chart, Content, Film, Panel, Recipe, time_heading
from hantadash.web.recipes import tables
from hantadash.web.view.drawn import judged, step_words
from hantadash.web.view.settings import Several, Switch
from hantadash.web.view.view import View
from hantadash.words.amounts import number
from hantadash.words.grammar import sentences
from hantadash.words.runs import after_a_campaign, course

_PLAIN = Shown()


def _reading(run: Run, warning: str) -> str:
    scenario = run.scenario
    shrunk = scenario.scheme != "auto" and number(step_used(scenario)) != number(scenario.step)
    step = step_words(scenario) if shrunk else ""
    return sentences(warning or course(run), step, after_a_campaign(scenario))


def draw_run(view: View, shown: Shown = _PLAIN, levels: bool = True) -> Content:
    run, found = view.run, view.outlook
    rest = found.ends.get(found.label, ()) if levels else ()
    figure = time_series(run, rest, view.pinned, shown)
    if view.forced:
        figure = with_environment(figure, run)
    reading = _reading(run, view.warning)
    return Content(reading, figure, badge=view.judged.badge, warning=bool(view.warning))


def film_run(
    view: View, sweep: Sweep, shown: Shown = _PLAIN, levels: bool = True
) -> dict[str, Any]:
    rests = [found.ends.get(found.label, ()) if levels else () for found in sweep.outlooks]
    pinned = [run for _, run in view.pinned]
    figure = time_series_film(sweep, rests, pinned, shown)
    if any(map(is_forced, sweep.scenarios)):
        figure = with_environment_film(figure, sweep)
    _, badges, doubts = zip(*map(judged, sweep.runs), strict=True)
    warnings = [f"{doubt} {view.pins_warning}".strip() for doubt in doubts]
    readings = [*map(_reading, sweep.runs, warnings)]
    return {
        "figure": figure,
        "reading": each(readings),
        "badge": each(badges),
        "warning": each([*map(bool, warnings)]),
    }


def _shown(view: View) -> Shown:
    return Shown(view["log"], view["prevalence"], view["derived"])


def named_runs(view: View) -> list[tuple[str, Scenario]]:
    return [("live", view.scenario), *((pin.title, pin.scenario) for pin in view.pins)]


def recipe_of_runs(named: list[tuple[str, Scenario]], ys: Sequence[str], x: str = "t") -> Recipe:
    """Its chart has `ys` against `x`, for each run."""
    scenarios = [scenario for _, scenario in named]
    time = time_heading(*scenarios)
    derived = tuple(name for scenario in scenarios for name in derived_quantities(scenario))
    x, ys = time if x == "t" else tables.heading(x), [*map(tables.heading, ys)]
    return Recipe(tables.runs, (named, time, derived), Chart("lines", x, tuple(ys), "run"))


def runs_recipe(view: View) -> Recipe:
    return recipe_of_runs(named_runs(view), model_of(view.scenario).states)


PANEL = Panel(
    recipe=runs_recipe,
    name="series",
    title="Time series",
    live=True,
    draw=lambda view: draw_run(view, _shown(view), view["levels"]),
    film=Film(lambda view, sweep: film_run(view, sweep, _shown(view), view["levels"])),
    settings={
        "prevalence": Switch(
            default=True, label="Prevalence", help="The infected share of all hosts"
        ),
        "levels": Switch(
            default=True, label="Equilibrium", help="Dotted lines where the run settles"
        ),
        "log": Switch(default=False, label="Log", help="A logarithmic axis"),
        "derived": Several(
            label="Also",
            offers=derived_quantities,
            usual=lambda _: (),
        ),
    },
)
