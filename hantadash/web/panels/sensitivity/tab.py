"""The Sensitivity tab."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hantadash.analysis.axes import read_range
from hantadash.analysis.outputs import outputs_of, summed_states
from hantadash.analysis.progress import Progress
from hantadash.analysis.sensitivity.sobol import (
    SAMPLES,
    STATISTICS,
    Sensitivity,
    analyse,
    explainable,
    inputs_of,
    sweep_is_quick,
    usual_inputs,
    usual_output,
    usual_range,
)
from hantadash.figures.sensitivity import family, fan_chart, index_bars
from hantadash.inputs import Choice, Input, InputError, about, quoted
from hantadash.scenario import (
    GROUPS,
    Scenario,
    model_of,
    numbers_for,
    own_inputs,
    reduced,
)
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import (
    Chart,
    Content,
    Panel,
    Recipe,
    Tab,
    span_hint,
    time_heading,
)
from hantadash.web.panels.shared.series import recipe_of_runs
from hantadash.web.recipes import tables
from hantadash.web.view.drawn import Judged, judged_run
from hantadash.web.view.settings import Offered, Several, Span, Text, labelled
from hantadash.web.view.view import View
from hantadash.words import sensitivity as words
from hantadash.words.amounts import number
from hantadash.words.grammar import listed

_VARY = Several(label="Vary", group="Inputs", offers=labelled(inputs_of), usual=usual_inputs)
_CURVES = 7


@dataclass(frozen=True, kw_only=True)
class Ranges(Text):
    """For a model's own inputs, as in "a: 0 to 2; b: -1 to 1"."""

    default: Any = ()
    longest: int = 2000

    def read(self, name: str, value: object) -> Any:
        found = {}
        for part in filter(str.strip, super().read(name, value).split(";")):
            own, colon, ends = part.replace("=", ":").partition(":")
            if not (colon and own.strip().isidentifier() and ends.strip()):
                raise about(
                    name, f"must be written as in a: 0 to 2; b: 1 to 5, not {quoted(value)}."
                )
            found[own.strip()] = _SPAN.read(name, ends)
        return tuple(found.items())

    def write(self, value: Any) -> str:
        return "; ".join(f"{own}: {_SPAN.write(ends)}" for own, ends in value)


_SPAN: Input = Span(label="")


def _outputs(scenario: Scenario) -> dict[str, str]:
    hidden = "uninfected" if summed_states(scenario, "uninfected") else ""
    return {name: label for name, label in explainable(scenario).items() if name != hidden}


def _curve(view: View) -> str:
    """The output, where it has a value at each time, as R0 has not."""
    output = view["output"]
    return output if output in outputs_of(view.scenario) else usual_output(view.scenario)


def _range(view: View, name: str, setting: str) -> tuple[float, float]:
    if name in own_inputs(view.scenario.model) and setting != "sweep_range":
        if ends := dict(view["ranges"]).get(name):
            return read_range(view.scenario, name, *ends)
    elif view[setting]:
        return view.span(name, setting)
    return usual_range(view.scenario, name)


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


def _hints(view: View) -> dict[str, str]:
    spans, own = question(view)[1], own_inputs(view.scenario.model)
    hints = {f"range_{name}": span_hint(span) for name, span in spans.items() if name not in own}
    written = [f"{name}: {span_hint(span)}" for name, span in spans.items() if name in own]
    return hints | {"ranges": "; ".join(written)} if own else hints


def _draw_bars(view: View, found: Sensitivity) -> Content:
    reading = found.message or words.leader(found, view["output"], view["statistic"])
    own = own_inputs(view.scenario.model)
    if strange := [n for n, _ in view["ranges"] if own and n not in own]:
        reading += f" The model has no {listed(strange, 'or')} of its own to give a range to."
    return Content(
        reading,
        index_bars(found, view.scenario) if any(found.total.values()) else None,
        badge=f"{found.runs:,} runs, {found.failed:,} failed",
        warning=bool(found.message),
        hints=_hints(view),
    )


def _draw_fan(view: View, found: Sensitivity) -> Content:
    return Content(
        words.fan(found, view["output"]),
        fan_chart(found, view.scenario, model_of(view.scenario).states),
        warning=bool(found.failed or found.scheme_warning),
    )


def swept_values(view: View) -> list[float]:
    """Fewer than usual where the range is too narrow to hold that many numbers."""
    values = np.linspace(*_range(view, view["sweep"], "sweep_range"), _CURVES)
    return sorted({float(value) for value in values})


def _told_apart(values: list[float], write: Callable[[float, int], str], digits: int) -> list[str]:
    """With as many digits as it takes."""
    while len({write(value, digits) for value in values}) < len(values) and digits < 17:
        digits += 1
    return [write(value, digits) for value in values]


def _sweep(scenario: Scenario, name: str, values: list[float], progress: Progress) -> list[Judged]:
    runs: list[Judged] = []
    for value in values:
        progress(len(runs) / len(values))
        runs.append(judged_run(scenario.replace(**{name: value})))
    return runs


def _sweep_tasks(view: View) -> list[Task]:
    arguments = (view.scenario, view["sweep"], swept_values(view))
    return [Task(_sweep, arguments, quick=sweep_is_quick(view.scenario))]


def _draw_sweep(view: View, judged: list[Judged]) -> Content:
    name, output, values = view["sweep"], _curve(view), swept_values(view)
    spec = numbers_for(view.scenario.model)[name]
    symbol = spec.symbol(view.scenario.model) or spec.label
    wide = values[1] - values[0] > 0.02 * abs(values[0])
    titled = {
        f"{symbol} = {text}": each
        for text, each in zip(_told_apart(values, number, 3 if wide else 8), judged, strict=True)
    }
    doubtful = [title for title, each in titled.items() if each.warning]
    if doubtful:
        # A broken run is worse than any that is only inaccurate.
        runs = {title: titled[title].run for title in doubtful}
        worst = max(runs, key=lambda title: (runs[title].status != "ok", runs[title].error or 0))
        badge = titled[worst].badge
        reading = f"{words.distrust(len(doubtful), len(judged), worst)} {titled[worst].warning}"
    else:
        badge, reading = "", words.trend([each.run for each in judged], name, output)
    return Content(
        reading,
        family({title: each.run for title, each in titled.items()}, output),
        badge=badge,
        warning=bool(doubtful),
        hints={"sweep_range": span_hint((values[0], values[-1]))},
    )


def _indices_recipe(view: View) -> Recipe:
    return Recipe(
        tables.indices,
        (view.scenario, *question(view)[1:]),
        Chart("bars", "input", ("first", "total")),
    )


def _fan_recipe(view: View) -> Recipe:
    (_, ranges, *_, samples), states = question(view), model_of(view.scenario).states
    drawn = tuple(f"{state}_{percent}" for state in states for percent in (5, 50, 95))
    time = time_heading(view.scenario)
    arguments = view.scenario, ranges, samples, states, time
    return Recipe(tables.fan, arguments, Chart("lines", time, drawn))


def _sweep_recipe(view: View) -> Recipe:
    name, values = view["sweep"], swept_values(view)
    texts = _told_apart(values, lambda value, digits: f"{value:.{digits}g}", 8)
    named = [
        (f"{name} {text}", view.scenario.replace(**{name: value}))
        for text, value in zip(texts, values, strict=True)
    ]
    drawn = summed_states(view.scenario, _curve(view)) or (_curve(view),)
    return recipe_of_runs(named, drawn)


_SWEEP = Panel(
    recipe=_sweep_recipe,
    name="sweep",
    title="One input at a time",
    shape="wide",
    tasks=_sweep_tasks,
    draw=_draw_sweep,
    settings={
        "sweep": Offered(
            label="Sweep",
            offers=_VARY.offers,
            usual=lambda s: (*model_of(s).parameters, "order")[0],
        ),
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
        "output": Offered(
            label="of",
            offers=_outputs,
            usual=usual_output,
        ),
        "samples": Choice(
            default=str(SAMPLES.default),
            label="Samples",
            options={str(2**n): f"{2**n:,}" for n in range(8, 15)},
        ),
        "vary": _VARY,
        **{
            f"range_{name}": Span(label=label, group="Ranges")
            for name, label in _VARY.options.items()
        },
        "ranges": Ranges(
            label="The model's own", group="Ranges", help="As in a: 0 to 2; b: 1 to 5"
        ),
    },
    when={f"range_{name}": {"vary": [name]} for name in _VARY.options}
    | {"ranges": {"acting": ["own"]}},
    repeats=("months",),
)
