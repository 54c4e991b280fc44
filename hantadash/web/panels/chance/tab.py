"""The Chance tab: the scenario in whole animals, many times over."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from dash import html

from hantadash.analysis import needs
from hantadash.analysis.progress import Progress
from hantadash.analysis.stochastic.chance import RUNS, SEED, rounding_note
from hantadash.analysis.stochastic.summaries import (
    SINGLES,
    TIMES,
    Along,
    EnsembleSummary,
    draft_summary,
    ensemble_summary,
    groups,
    summaries_along,
    usual_population,
)
from hantadash.figures import chance as figures
from hantadash.figures.series.populations import title
from hantadash.figures.shared import style
from hantadash.scenario import Scenario, model_of, parameters_of, reduced, start_names
from hantadash.solvers.run import populations, quantities
from hantadash.solvers.stochastic.ensemble import case_states
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import (
    Chart,
    Content,
    Panel,
    Recipe,
    Tab,
    clicked,
    span_hint,
    time_heading,
)
from hantadash.web.recipes import chance as recipes
from hantadash.web.view.settings import Offered, Span, labelled
from hantadash.web.view.view import View
from hantadash.web.widgets import button
from hantadash.words import chance as words

_VALUES_ALONG = 17
_MOST_FATES = 7


def _question(view: View) -> tuple[Scenario, int, int]:
    scenario = reduced(view.scenario, "start", "environment").replace(months=view.scenario.months)
    return scenario, view["runs"], view["seed"]


def _draft(
    scenario: Scenario, runs: int, seed: int, progress: Progress
) -> EnsembleSummary | tuple[()]:
    return draft_summary(scenario, runs, seed, progress) or ()


def _tasks(view: View) -> list[Task]:
    return [
        Task(_draft, _question(view), quick=not view.is_costly),
        Task(ensemble_summary, _question(view)),
    ]


def _judged(content: Content, runs: int, cut_short: int, wanted: int, each: str = "") -> Content:
    badge = f"{runs:,} runs{each}" if runs == wanted else f"First {runs:,} runs{each}"
    if not cut_short:
        return replace(content, badge=badge)
    return replace(
        content,
        reading=f"{words.cut_short(cut_short)} {content.reading}",
        badge=f"{badge}, {cut_short:,} cut short",
        warning=True,
    )


def _panel(draw: Callable[[View, EnsembleSummary], Content], **details: Any) -> Panel:
    def drawn(view: View, found: EnsembleSummary | tuple[()]) -> Content:
        if not found:
            return Content("Rolling the dice…")
        content = draw(view, found) if found.cut_short < found.runs else Content()
        return _judged(content, found.runs, found.cut_short, view["runs"])

    return Panel(draw=drawn, tasks=_tasks, lacks=details.pop("lacks", needs.CHANCE), **details)


def _draw_runs(view: View, found: EnsembleSummary) -> Content:
    name, again = view["counted"], {"seed": str((view["seed"] + 1) % int(SEED.high))}
    reading = f"{rounding_note(view.scenario)} {words.runs_reading(found, name)}".strip()
    return Content(reading, figures.runs_figure(found, name), html.P(button("Roll again", again)))


def _draw_gone(_: View, found: EnsembleSummary) -> Content:
    return Content(words.gone_reading(found), figures.gone_figure(found))


def _draw_ends(view: View, found: EnsembleSummary) -> Content:
    scenario, name, smooth = view.scenario, view["counted"], found.smooth
    spread, end = found.spreads[name], smooth[name][-1] if smooth.status == "ok" else math.nan
    colour = style.population_style(scenario, name)[0]
    return Content(
        words.ends_reading(spread, f"{quantities(scenario)[name]} after {words.horizon(scenario)}"),
        figures.histogram(spread, title(scenario, name), colour, end),
    )


def _draw_cases(view: View, found: EnsembleSummary) -> Content:
    scenario, model = view.scenario, model_of(view.scenario)
    people = case_states(model) == ("infected_humans",)
    label = "Cases among people" if people else "New infections"
    colour = style.population_style(scenario, case_states(model)[-1])[0]
    return Content(
        words.ends_reading(found.cases, f"{label} within {words.horizon(scenario)}"),
        figures.histogram(found.cases, label, colour),
        title=label,
    )


def _draw_fates(view: View, found: EnsembleSummary) -> Content:
    model, labels = model_of(view.scenario), list(found.left)[:_MOST_FATES]
    shares = {words.left_words(one, model): found.left[one] / found.runs for one in labels}
    colours = [style.outcome_colour(label, model) for label in labels]
    return Content(words.fates_reading(found), figures.fates_figure(shares, colours))


def _along_question(view: View) -> tuple[Scenario, str, list[float], int, int]:
    (scenario, runs, seed), name = _question(view), view["odds_along"]
    values = np.linspace(*view.span(name, "odds_range"), _VALUES_ALONG)
    if name in model_of(scenario).states:
        values = np.unique(values.round())
    # Its own value would only start the work again.
    return scenario.replace(**{name: values[0]}), name, values.tolist(), max(runs // 4, 1), seed


def _along_tasks(view: View) -> list[Task]:
    scenario, name, values, runs, seed = _along_question(view)
    counts = (runs // 8, runs) if runs >= 200 else (runs,)
    return [Task(summaries_along, (scenario, name, values, count, seed)) for count in counts]


def _draw_along(view: View, found: Along) -> Content:
    scenario, name = view.scenario, view["odds_along"]
    content = Content(
        words.along_reading(scenario, name, found),
        figures.along_figure(scenario, name, found),
        tip="Click to move there.",
        hints={"odds_range": span_hint((found.values[0], found.values[-1]))},
    )
    return _judged(content, found.runs, found.cut_short, _along_question(view)[3], " a value")


def _headings(view: View) -> dict[str, tuple[str, ...]]:
    return {f"{group.strip('()')}_gone": names for group, names in groups(view.scenario).items()}


def _runs_recipe(view: View) -> Recipe:
    drawn = ("percent_5", "percent_50", "percent_95", "run_1")
    arguments = (
        *_question(view),
        TIMES,
        view["counted"],
        SINGLES,
        time := time_heading(view.scenario),
    )
    return Recipe(recipes.chance_runs, arguments, Chart("lines", time, drawn))


def _gone_recipe(view: View) -> Recipe:
    time = time_heading(view.scenario)
    chart = Chart("lines", time, tuple(_headings(view)))
    return Recipe(recipes.chance_gone, (*_question(view), TIMES, _headings(view), time), chart)


def _ends_recipe(view: View) -> Recipe:
    return Recipe(recipes.chance_ends, _question(view))


def _along_recipe(view: View) -> Recipe:
    chart = Chart("lines", "value", tuple(_headings(view)))
    return Recipe(recipes.chance_along, (*_along_question(view), _headings(view)), chart)


def _usual_along(scenario: Scenario) -> str:
    names = parameters_of(scenario.model)
    return "capacity" if "capacity" in names else names[min(1, len(names) - 1)]


POPULATION = Offered(
    label="Show",
    offers=populations,
    usual=usual_population,
)

_ALONG = Panel(
    name="odds",
    title="Along a parameter",
    tasks=_along_tasks,
    draw=_draw_along,
    lacks=needs.CHANCE,
    recipe=_along_recipe,
    click=lambda view, x, _: clicked(
        view.scenario, view["odds_along"], x, view.span(view["odds_along"], "odds_range")
    ),
    settings={
        "odds_along": Offered(
            label="Along",
            offers=labelled(lambda model: (*parameters_of(model), *start_names(model))),
            usual=_usual_along,
        ),
        "odds_range": Span(label="Range"),
    },
    clears={"odds_along": "odds_range"},
)

TAB = Tab(
    name="chance",
    title="Chance",
    panels=(
        _panel(_draw_runs, name="rolls", title="In whole animals", recipe=_runs_recipe),
        _panel(_draw_gone, name="gone", title="The chance of dying out", recipe=_gone_recipe),
        _panel(_draw_ends, name="ends", title="At the horizon", recipe=_ends_recipe),
        _ALONG,
        _panel(_draw_fates, name="left", title="Who is left", recipe=_ends_recipe),
        _panel(_draw_cases, name="cases", title="Cases", recipe=_ends_recipe, lacks=needs.CASES),
    ),
    settings={
        "counted": POPULATION,
        "runs": replace(RUNS, high=10_000),
        "seed": SEED,
    },
    repeats=("months",),
)
