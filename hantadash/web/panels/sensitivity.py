"""The Sensitivity tab."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hantadash.analysis.axes import read_range
from hantadash.analysis.outputs import output_of, outputs_of, summed_states
from hantadash.analysis.progress import Progress
from hantadash.analysis.sensitivity import (
    SAMPLES,
    STATISTICS,
    Sensitivity,
    analyse,
    explainable,
    in_play,
    inputs_of,
)
from hantadash.figures.sensitivity import family, fan_chart, index_bars, ranked
from hantadash.figures.words import POPULATIONS, listed, mid_sentence, number, parameter, percent
from hantadash.inputs import Choice, Input, InputError, quoted
from hantadash.language.model import Model
from hantadash.models.catalogue import has_humans
from hantadash.scenario import (
    GROUPS,
    Scenario,
    is_typed,
    model_of,
    numbers_for,
    own_inputs,
    reduced,
)
from hantadash.web.exports import recipes
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.base import Chart, Content, Panel, Recipe, Tab, span_hint
from hantadash.web.state.drawn import Judged, judged_run
from hantadash.web.state.settings import Offered, Several, Span, Text, labelled
from hantadash.web.state.view import View

_INPUTS = labelled(inputs_of())
_CURVES = 7
_USUAL_OWN = 4


@dataclass(frozen=True, kw_only=True)
class Ranges(Text):
    """For a typed model's own inputs, as in "a: 0 to 2; b: -1 to 1"."""

    default: Any = ()
    longest: int = 2000

    def read(self, name: str, value: object) -> Any:
        found = {}
        for part in filter(str.strip, super().read(name, value).split(";")):
            own, colon, ends = part.replace("=", ":").partition(":")
            if not (colon and own.strip().isidentifier() and ends.strip()):
                raise InputError(
                    name, f"{name} must be written as in a: 0 to 2; b: 1 to 5, not {quoted(value)}."
                )
            found[own.strip()] = _SPAN.read(name, ends)
        return tuple(found.items())

    def write(self, value: Any) -> str:
        return "; ".join(f"{own}: {_SPAN.write(ends)}" for own, ends in value)


_SPAN: Input = Span(label="")


def _typed_inputs(model: Model) -> dict[str, str]:
    return labelled(inputs_of(model), model)


def _typed_outputs(model: Model) -> dict[str, str]:
    return {
        n: text
        for n, text in explainable(Scenario(model=model)).items()
        if n != "uninfected" or n in model.labels
    }


def _usual_output(scenario: Scenario) -> str:
    model = model_of(scenario)
    if not is_typed(scenario) or len(summed_states(scenario, "infected")) > 1:
        return "infected"
    return (*model.infected_hosts, *model.states)[0]


def _curve(view: View) -> str:
    """The output, where it has a value at each time, as R0 has not."""
    output = view["output"]
    return output if output in outputs_of(view.scenario) else _usual_output(view.scenario)


def _label(view: View, name: str) -> str:
    return numbers_for(view.scenario.model)[name].label


def _usual_inputs(scenario: Scenario) -> tuple[str, ...]:
    if is_typed(scenario):
        return ("order", *in_play(scenario.model)[:_USUAL_OWN])
    if has_humans(scenario):
        return "harvest", "vaccination", "alien_protection"
    return "order", "capacity", "harvest", "transmission"


def _range(view: View, name: str, setting: str) -> tuple[float, float]:
    """As set, or else half the value either way.

    A control, a zero or the weather gets its whole slider.
    """
    spec, value = numbers_for(view.scenario.model)[name], view.scenario[name]
    low, high = sorted((value / 2, 1.5 * value))
    usual = max(spec.low, low), min(spec.high, high)
    is_own = name in own_inputs(view.scenario.model)
    if name == "order":
        usual = min(0.5, value), 1.0
    elif not value or (spec.span == (0, 1) and not is_own) or spec.group == "environment":
        usual = spec.span
    elif is_own and spec.span[0] <= value <= spec.span[1]:
        usual = max(usual[0], spec.span[0]), min(usual[1], spec.span[1])
    if is_own and setting != "sweep_range":
        ends = dict(view["ranges"]).get(name)
        return read_range(view.scenario, name, *ends) if ends else usual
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


def _subject(view: View, name: str) -> str:
    """To begin a sentence. A bare name keeps its case."""
    return label if (label := _label(view, name)) != name else f"The input {name}"


def _hints(view: View) -> dict[str, str]:
    spans, own = question(view)[1], own_inputs(view.scenario.model)
    hints = {f"range_{name}": span_hint(span) for name, span in spans.items() if name not in own}
    written = [f"{name}: {span_hint(span)}" for name, span in spans.items() if name in own]
    return hints | {"ranges": "; ".join(written)} if own else hints


def _leader(view: View, found: Sensitivity) -> str:
    """An input matters most only if its total index stands clear of every other's interval."""
    top, *others = ranked(found)
    labels = outputs_of(view.scenario)
    output = "value of R0"
    if view["output"] in labels:
        output = f"{view['statistic']} of {mid_sentence(labels[view['output']])}"
    if not others:
        return (
            f"{_subject(view, top)} is the only input that varies, so it explains all the variance."
        )
    close = [n for n in others if found.total_interval[n][1] >= found.total_interval[top][0]]
    if close:
        names = listed(mid_sentence(_label(view, name)) for name in (top, *close))
        return (
            f"No input clearly leads for the {output}: the total indices of {names} have "
            "overlapping intervals. More samples narrow them."
        )
    alone, together = (percent(min(max(index[top], 0), 1)) for index in (found.first, found.total))
    return (
        f"{_subject(view, top)} matters most: it explains {alone} of the variance in the {output} "
        f"alone, and {together} with the others."
    )


def _draw_bars(view: View, found: Sensitivity) -> Content:
    reading, model = found.message or _leader(view, found), view.scenario.model
    if strange := [n for n, _ in view["ranges"] if own_inputs(model) and n not in model.inputs]:
        reading += f" The model has no {listed(strange, 'or')} of its own to give a range to."
    return Content(
        reading,
        index_bars(found, view.scenario) if any(found.total.values()) else None,
        badge=f"{found.runs:,} runs, {found.failed:,} failed",
        warning=bool(found.message),
        hints=_hints(view),
    )


def _draw_fan(view: View, found: Sensitivity) -> Content:
    model, typed = model_of(view.scenario), is_typed(view.scenario)
    state = view["output"] if typed else "infected"
    state = state if state in model.states else (*model.states[:1], *model.infected_hosts)[-1]
    low, high = found.bands[[0, -1], -1, model.states.index(state)]
    ends = f"{number(low, 2)} to {number(high, 2)}"
    ending = (
        f"{mid_sentence(model.labels[state])} from {ends}" if typed else f"{ends} infected mice"
    )
    reading = f"Median, 50 % and 90 % bands. Nine runs in ten end with {ending}."
    if found.failed:
        reading += f" {found.failed:,} failed runs are left out."
    return Content(
        f"{found.scheme_warning} {reading}".strip(),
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
    quick = view.scenario.scheme == "auto" and view.scenario.months <= 500
    quick = quick and not is_typed(view.scenario)
    return [
        Task(
            _sweep,
            (view.scenario, view["sweep"], swept_values(view)),
            quick=quick,
        )
    ]


def _draw_sweep(view: View, judged: list[Judged]) -> Content:
    name, output, values = view["sweep"], _curve(view), swept_values(view)
    symbol = numbers_for(view.scenario.model)[name].symbol(view.scenario.model)
    wide = values[1] - values[0] > 0.02 * abs(values[0])
    titled = {
        f"{symbol or _label(view, name)} = {text}": each
        for text, each in zip(_told_apart(values, number, 3 if wide else 8), judged, strict=True)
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
        outer = (judged[0].run, judged[-1].run)
        first, last = (number(output_of(r.scenario, output, r.t, r.states)[-1]) for r in outer)
        badge, typed = "", is_typed(view.scenario)
        rising = _label(view, name) if typed else parameter(name, view.scenario)
        reading = f"As {mid_sentence(rising)} rises, the final value goes from {first} to {last}."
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
    name, values = view["sweep"], swept_values(view)
    texts = _told_apart(values, lambda value, digits: f"{value:.{digits}g}", 8)
    named = [
        (f"{name} {text}", view.scenario.replace(**{name: value}))
        for text, value in zip(texts, values, strict=True)
    ]
    drawn = summed_states(view.scenario, _curve(view)) or (_curve(view),)
    return Recipe(recipes.runs, (named,), Chart("lines", "month", drawn, "run"))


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
            options=_INPUTS,
            typed=_typed_inputs,
            usual=lambda s: (*s.model.parameters, "order")[0] if is_typed(s) else "capacity",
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
            options=POPULATIONS | {"R0": "R0"},
            typed=_typed_outputs,
            usual=_usual_output,
        ),
        "samples": Choice(
            default=str(SAMPLES.default),
            label="Samples",
            options={str(2**n): f"{2**n:,}" for n in range(8, 15)},
        ),
        "vary": Several(
            label="Vary", group="Inputs", options=_INPUTS, typed=_typed_inputs, usual=_usual_inputs
        ),
        **{f"range_{name}": Span(label=label, group="Ranges") for name, label in _INPUTS.items()},
        "ranges": Ranges(
            label="The model's own", group="Ranges", help="As in a: 0 to 2; b: 1 to 5"
        ),
    },
    when={f"range_{name}": {"vary": [name]} for name in _INPUTS} | {"ranges": {"acting": ["own"]}},
    repeats=("months",),
)
