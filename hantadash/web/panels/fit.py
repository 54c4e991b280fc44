"""The Data tab's fit, its residuals, and whether memory helps."""

from typing import Any

from dash import html

from hantadash.analysis.accuracy import drawn_run
from hantadash.analysis.fit_diagnosis import step_doubts
from hantadash.analysis.fit_intervals import Interval
from hantadash.analysis.fit_problem import read_free
from hantadash.analysis.fitting import Fit, MemoryTest, does_memory_help, fit_watched
from hantadash.analysis.sensitivity import in_play, inputs_of
from hantadash.figures.observations import over_the_model, residual_plot
from hantadash.figures.words import beside_one, listed, number, parameter, percent
from hantadash.inputs import InputError, number_text
from hantadash.observations.data import COUNTS, Observations
from hantadash.scenario import (
    INPUTS,
    Scenario,
    departures,
    input_name,
    inputs_for,
    is_typed,
    own_inputs,
    reduced,
)
from hantadash.teaching.sample import maker_of
from hantadash.web.exports.recipes import time_heading
from hantadash.web.jobs.tasks import Task
from hantadash.web.layout.widgets import button, table
from hantadash.web.panels.base import Content, Panel, Table, columns
from hantadash.web.panels.matching import chosen_match, matched_in
from hantadash.web.server.static import assets_folder
from hantadash.web.state.settings import Several, Switch, labelled
from hantadash.web.state.view import View

NO_DATA = "Load data above first."
NO_MATCH = (
    "No column is matched to the model yet. Choose what one measures, under “Data and model”."
)
_USUAL_OWN = 3


def _usual_free(scenario: Scenario) -> tuple[str, ...]:
    if is_typed(scenario):
        return ("order", *in_play(scenario.model)[:_USUAL_OWN])
    starts, seasons = ("susceptible", "infected"), ("season_amplitude", "season_peak")
    return ("order", "capacity", "transmission", *starts, *seasons)


def _question(
    view: View, also: tuple[str, ...] = ()
) -> tuple[Scenario, Observations, tuple[str, ...], dict[str, str]]:
    """Without the free values, so that applying a fit does not start it again."""
    scenario, matched = view.scenario, matched_in(view)
    if is_typed(scenario) and not matched.outputs:
        raise InputError("match", NO_MATCH)
    free = read_free(scenario, matched, view["free"])
    # A value set below 0, against its slider, is what lets the fit go there.
    signs = [n for n, spec in own_inputs(scenario.model).items() if scenario[n] < 0 <= spec.span[0]]
    asked = reduced(scenario, "start", "environment", drop={*free, *also} - {*signs})
    return asked, matched.data, free, chosen_match(view)


def _fit_tasks(view: View) -> list[Task]:
    return [Task(fit_watched, _question(view))] if view["fitting"] and view.data else []


def _applied(view: View, found: Fit) -> dict[str, str]:
    fitted = {
        input_name(view.scenario.model, name): number_text(float(f"{found.scenario[name]:.6g}"))
        for name in found.intervals
    }
    return fitted | {
        "months": number_text(round(matched_in(view).horizon, 2)),
        "scheme": "auto",
    }


def _ends(name: str, interval: Interval) -> str:
    # An order just short of 1 must not read as 1.
    return " to ".join(
        beside_one(end, 3) if name == "order" and end < 1 else number(end) for end in interval
    )


def _about_sample(view: View, maker: Scenario | None) -> list[Any]:
    """What made the synthetic sample, and a way to hold the fixed values at the true ones."""
    if maker is None:
        return []
    values = [
        f"{INPUTS[name].label.lower()} {number(value)}"
        for name, value in departures(maker).items()
        if name != "model"
    ]
    words = (
        f"The sample is synthetic: Poisson counts from the {maker.model} model, with "
        f"{listed(values)}. Its other values are the defaults."
    )
    if is_typed(view.scenario):
        return [html.P(words)]
    fixed = [n for n in inputs_of() if INPUTS[n].applies_to(maker.model) and n not in view["free"]]
    changes = {
        name: INPUTS[name].write(getattr(maker, name))
        for name in ("model", *fixed)
        if getattr(maker, name) != view.scenario[name]
    }
    if not changes:
        return [html.P(words)]
    differ = "model" if "model" in changes else "fixed values"
    words += f" With your {differ}, a fit need not give them back."
    return [html.P(words), html.P(button(f"Use the sample's {differ}", changes))]


def _estimates(found: Fit, maker: Scenario | None) -> Any:
    headings, rows = ["Parameter", "Estimate", "95\u202f% interval"], []
    for name, interval in found.intervals.items():
        estimate = number(found.scenario[name])
        rows.append([parameter(name, found.scenario), estimate, _ends(name, interval)])
        if maker:
            used = INPUTS[name].applies_to(maker.model)
            rows[-1].append(number(getattr(maker, name)) if used else "none")
    return table([*headings, "True value"] if maker else headings, rows, "Fitted parameters")


def _draw_fit(view: View, found: Fit | None) -> Content:
    if not view.data:
        return Content(NO_DATA)
    data, maker = view.data, maker_of(view.data, assets_folder() / "synthetic-sample.csv")
    if found is None:
        return Content(
            "Choose the free parameters, then switch on Fit.", body=_about_sample(view, maker)
        )
    # The task leaves the scheme out, so that changing it does not start the fit again.
    matched, specs = matched_in(view), inputs_for(view.scenario.model)
    coarse = step_doubts(view.scenario, found.scenario, matched.horizon)
    doubts = [
        html.Li(doubt.sentence(specs[doubt.parameter].label if doubt.parameter else ""))
        for doubt in coarse + found.doubts
    ]
    body = [
        _estimates(found, None if is_typed(view.scenario) else maker),
        html.Ul(doubts, className="doubts"),
        html.P(button("Apply to the sliders", _applied(view, found), kind="primary")),
        *_about_sample(view, maker),
    ]
    reading = (
        f"It explains {percent(max(found.explained, 0))} of the variation about the mean. AIC "
        f"{found.aic:.1f}."
    )
    if found.noise:
        reading += " Not all values are counts, so errors are taken as normal."
    seasonal = "season_peak" in found.intervals.keys() - own_inputs(view.scenario.model).keys()
    if seasonal and matched.stretch == 1 and (richest := data.month_of(found.scenario.season_peak)):
        reading += f" Months count from the first observation, so the richest is {richest:%B}."
    figure = over_the_model(matched, drawn_run(found.scenario.replace(months=matched.horizon)))
    badge = "Poor fit" if found.poor else "Converged" if found.converged else "Not converged"
    return Content(reading, figure, body, badge=badge, warning=found.poor or not found.converged)


def _draw_residuals(view: View, found: Fit | None) -> Content:
    if found is None:
        return Content("They show once there is a fit.")
    reading = "Runs of residuals on one side mean that the model misses something."
    if not found.correlated:
        reading = "Successive residuals show no clear pattern. Most should lie within ±2."
    return Content(reading, residual_plot(matched_in(view), view.scenario, found.residuals))


def _memory_tasks(view: View) -> list[Task]:
    return (
        [Task(does_memory_help, _question(view, ("order",)))]
        if view["memory_test"] and view.data
        else []
    )


def _models(test: MemoryTest) -> dict[str, float]:
    free = f"Order free (q = {number(test.with_memory.scenario.order, 2)})"
    return {free: test.with_memory.aic, "Order 1": test.without.aic, "Constant mean": test.constant}


def _answer(test: MemoryTest) -> str:
    ends = _ends("order", test.with_memory.intervals["order"])
    finding = (
        f"the order's 95\u202f% interval, {ends}, {'leaves out' if test.helps else 'includes'} 1"
    )
    if test.doubts:
        return f"In doubt: {finding}, but {listed(test.doubts)}."
    return f"Yes: {finding}." if test.helps else f"No evidence that it does: {finding}."


def _draw_memory(view: View, test: MemoryTest | None) -> Content:
    if test is None:
        return Content(
            "Compares the fit with the order free, at order 1, and a constant mean."
            if view.data
            else NO_DATA
        )
    models = _models(test)
    rows = [
        [name, f"{aic:.1f}", f"{aic - min(models.values()):.1f}"] for name, aic in models.items()
    ]
    cautions = [
        "The answer allows for errors that last from one count to the next. AIC does not, so it "
        "can favour memory where there is none.",
        "Memory may only be standing in for a trend that the model lacks."
        if test.helps
        else "That does not rule out memory: every order in the interval fits these data.",
    ]
    body = [
        table(["Model", "AIC", "Above the best"], rows, "Models by AIC"),
        html.Ul([html.Li(words) for words in cautions], className="doubts"),
    ]
    return Content(_answer(test), body=body)


def _residual_table(view: View, found: Fit | None) -> Table:
    # A column under its own heading could have any name.
    series = {
        name if name in COUNTS else f"{name}_residual": values
        for name, values in (found.residuals if found else {}).items()
    }
    return {time_heading(view.scenario): matched_in(view).t, **series}


def _fit_table(_: View, found: Fit | None) -> Table:
    rows = [(n, found.scenario[n], *ends) for n, ends in found.intervals.items()] if found else []
    return columns(("parameter", "estimate", "low", "high"), rows)


PANELS = (
    Panel(
        name="fit",
        title="Fit",
        tasks=_fit_tasks,
        draw=_draw_fit,
        table=_fit_table,
        settings={
            "fitting": Switch(
                default=False,
                label="Fit",
                help="Fit now, and again whenever the data or a fixed value change",
            ),
            "free": Several(
                label="Free",
                options=labelled(inputs_of()),
                typed=lambda model: labelled(inputs_of(model), model),
                usual=_usual_free,
            ),
        },
    ),
    Panel(
        name="residuals",
        title="Residuals",
        tasks=_fit_tasks,
        draw=_draw_residuals,
        table=_residual_table,
    ),
    Panel(
        name="memory_test",
        title="Does memory help?",
        shape="wide-text",
        tasks=_memory_tasks,
        draw=_draw_memory,
        table=lambda _, test: columns(("model", "aic"), _models(test).items() if test else []),
        settings={"memory_test": Switch(default=False, label="Find out")},
    ),
)
