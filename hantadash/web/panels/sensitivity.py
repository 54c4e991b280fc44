"""The Sensitivity tab."""

import numpy as np

from hantadash.analysis.progress import Progress
from hantadash.analysis.sensitivity import SAMPLES, STATISTICS, Sensitivity, analyse, inputs_of
from hantadash.figures.sensitivity import family, fan_chart, index_bars, ranked
from hantadash.figures.words import POPULATIONS, listed, mid_sentence, number, parameter, percent
from hantadash.inputs import Choice, InputError
from hantadash.models.catalogue import has_humans
from hantadash.models.environment import ENVIRONMENT
from hantadash.scenario import GROUPS, INPUTS, NUMBERS, Scenario, model_of, reduced
from hantadash.web.exports import recipes
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.base import Chart, Content, Panel, Recipe, Tab, span_hint
from hantadash.web.state.drawn import Judged, judged_run
from hantadash.web.state.settings import Offered, Several, Span, labelled
from hantadash.web.state.view import View

_INPUTS = labelled(inputs_of())
_CURVES = 7


def _usual_inputs(scenario: Scenario) -> tuple[str, ...]:
    if has_humans(scenario):
        return "harvest", "vaccination", "alien_protection"
    return "order", "capacity", "harvest", "transmission"


def _range(view: View, name: str, setting: str) -> tuple[float, float]:
    """As set, or else half the value either way.

    A control, a zero or the weather gets its whole slider.
    """
    spec, value = NUMBERS[name], view.scenario[name]
    usual = max(spec.low, value / 2), min(spec.high, 1.5 * value)
    if name == "order":
        usual = min(0.5, value), 1.0
    elif not value or spec.span == (0, 1) or name in ENVIRONMENT:
        usual = spec.span
    return view.span(name, setting) if view[setting] else usual


def question(view: View) -> tuple[Scenario, dict[str, tuple[float, float]], str, str, int]:
    if not view["vary"]:
        raise InputError("vary", "No input is chosen. Choose at least one above.")
    ranges = {name: _range(view, name, f"range_{name}") for name in view["vary"]}
    # rk4 must keep its order, so that the analysis can say why it refuses a range of them.
    varied = set(ranges) - {"order"} if view.scenario.scheme == "rk4" else set(ranges)
    scenario = reduced(view.scenario, *GROUPS, drop={*varied, "tolerance"})
    return scenario, ranges, view["output"], view["statistic"], int(view["samples"])


def _tasks(view: View) -> list[Task]:
    return [Task(analyse, question(view))]


def _leader(view: View, found: Sensitivity) -> str:
    """An input matters most only if its total index stands clear of every other's interval."""
    top, *others = ranked(found)
    output = f"{view['statistic']} of {mid_sentence(POPULATIONS[view['output']])}"
    if not others:
        return (
            f"{INPUTS[top].label} is the only input that varies, so it explains all the variance."
        )
    close = [n for n in others if found.total_interval[n][1] >= found.total_interval[top][0]]
    if close:
        names = listed(mid_sentence(INPUTS[name].label) for name in (top, *close))
        return (
            f"No input clearly leads for the {output}: the total indices of {names} have "
            "overlapping intervals. More samples narrow them."
        )
    alone, together = (percent(min(max(index[top], 0), 1)) for index in (found.first, found.total))
    return (
        f"{INPUTS[top].label} matters most: it explains {alone} of the variance in the {output} "
        f"alone, and {together} with the others."
    )


def _draw_bars(view: View, found: Sensitivity) -> Content:
    return Content(
        found.message or _leader(view, found),
        index_bars(found, view.scenario) if any(found.total.values()) else None,
        badge=f"{found.runs:,} runs, {found.failed:,} failed",
        warning=bool(found.message),
        hints={f"range_{name}": span_hint(span) for name, span in question(view)[1].items()},
    )


def _draw_fan(view: View, found: Sensitivity) -> Content:
    low, high = found.bands[[0, -1], -1, 1]
    reading = (
        f"Median, 50 % and 90 % bands. Nine runs in ten end with {number(low, 2)} to "
        f"{number(high, 2)} infected mice."
    )
    if found.failed:
        reading += f" {found.failed:,} failed runs are left out."
    return Content(
        f"{found.scheme_warning} {reading}".strip(),
        fan_chart(found, view.scenario, model_of(view.scenario).states),
        warning=bool(found.failed or found.scheme_warning),
    )


def swept_values(view: View) -> list[float]:
    return [
        float(value) for value in np.linspace(*_range(view, view["sweep"], "sweep_range"), _CURVES)
    ]


def _sweep(scenario: Scenario, name: str, values: list[float], progress: Progress) -> list[Judged]:
    runs: list[Judged] = []
    for value in values:
        progress(len(runs) / len(values))
        runs.append(judged_run(scenario.replace(**{name: value})))
    return runs


def _sweep_tasks(view: View) -> list[Task]:
    quick = view.scenario.scheme == "auto" and view.scenario.months <= 500
    return [
        Task(
            _sweep,
            (view.scenario, view["sweep"], swept_values(view)),
            quick=quick,
        )
    ]


def _draw_sweep(view: View, judged: list[Judged]) -> Content:
    name, output, values = view["sweep"], view["output"], swept_values(view)
    symbol = INPUTS[name].symbol(view.scenario.model)
    digits = 3 if values[1] > 1.02 * values[0] else 8
    titled = {
        f"{symbol or INPUTS[name].label} = {number(value, digits)}": each
        for value, each in zip(values, judged, strict=True)
    }
    doubtful = [title for title, each in titled.items() if each.warning]
    if doubtful:
        # A broken run is worse than any that is only inaccurate.
        runs = {title: titled[title].run for title in doubtful}
        worst = max(runs, key=lambda title: (runs[title].status != "ok", runs[title].error or 0))
        badge = titled[worst].badge
        reading = (
            f"{len(doubtful)} of {len(judged)} runs cannot be trusted. The worst is at {worst}. "
            f"{titled[worst].warning}"
        )
    else:
        first, last = (number(judged[end].run[output][-1]) for end in (0, -1))
        badge = ""
        reading = (
            f"As {mid_sentence(parameter(name, view.scenario))} rises, the final value goes from "
            f"{first} to {last}."
        )
    return Content(
        reading,
        family({title: each.run for title, each in titled.items()}, output),
        badge=badge,
        warning=bool(doubtful),
        hints={"sweep_range": span_hint((values[0], values[-1]))},
    )


def _indices_recipe(view: View) -> Recipe:
    return Recipe(
        recipes.indices,
        (view.scenario, *question(view)[1:]),
        Chart("bars", "input", ("first", "total")),
    )


def _fan_recipe(view: View) -> Recipe:
    (_, ranges, *_, samples), states = question(view), model_of(view.scenario).states
    drawn = tuple(f"{state}_{percent}" for state in states for percent in (5, 50, 95))
    return Recipe(
        recipes.fan, (view.scenario, ranges, samples, states), Chart("lines", "month", drawn)
    )


def _sweep_recipe(view: View) -> Recipe:
    name = view["sweep"]
    named = [
        (f"{name} {value:.8g}", view.scenario.replace(**{name: value}))
        for value in swept_values(view)
    ]
    return Recipe(recipes.runs, (named,), Chart("lines", "month", (view["output"],), "run"))


_SWEEP = Panel(
    recipe=_sweep_recipe,
    name="sweep",
    title="One input at a time",
    shape="wide",
    tasks=_sweep_tasks,
    draw=_draw_sweep,
    settings={
        "sweep": Offered(label="Sweep", options=_INPUTS, usual=lambda _: "capacity"),
        "sweep_range": Span(label="Range"),
    },
    clears={"sweep": "sweep_range"},
)

TAB = Tab(
    name="sensitivity",
    title="Sensitivity",
    panels=(
        Panel(
            name="indices",
            title="Sobol indices, with 95 % intervals",
            tasks=_tasks,
            draw=_draw_bars,
            recipe=_indices_recipe,
        ),
        Panel(
            name="fan",
            title="The spread over these ranges",
            tasks=_tasks,
            draw=_draw_fan,
            recipe=_fan_recipe,
        ),
        _SWEEP,
    ),
    settings={
        "statistic": Choice(
            default="mean", label="Explain the", options={name: name for name in STATISTICS}
        ),
        "output": Offered(label="of", options=POPULATIONS, usual=lambda _: "infected"),
        "samples": Choice(
            default=str(SAMPLES.default),
            label="Samples",
            options={str(2**n): f"{2**n:,}" for n in range(8, 15)},
        ),
        "vary": Several(label="Vary", group="Inputs", options=_INPUTS, usual=_usual_inputs),
        **{f"range_{name}": Span(label=label, group="Ranges") for name, label in _INPUTS.items()},
    },
    when={f"range_{name}": {"vary": [name]} for name in _INPUTS},
    repeats=("months",),
)
