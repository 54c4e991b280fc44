"""The Data tab's fit, its residuals, and whether memory helps."""

from typing import Any

from dash import html
from dash.development.base_component import Component

from hantadash.analysis.accuracy import drawn_run
from hantadash.analysis.fitting.diagnosis import step_doubts
from hantadash.analysis.fitting.fit import Fit, MemoryTest, does_memory_help, fit_watched
from hantadash.analysis.fitting.problem import read_free, usual_free
from hantadash.analysis.outputs import counts_trapped_mice
from hantadash.analysis.sensitivity.sobol import inputs_of
from hantadash.figures.observations import over_the_model, residual_plot
from hantadash.inputs import InputError, number_text
from hantadash.observations.data import COUNTS, Observations
from hantadash.scenario import (
    Scenario,
    applies,
    input_name,
    inputs_for,
    model_of,
    own_inputs,
    reduced,
    written,
)
from hantadash.teaching.sample import maker_of
from hantadash.web.asset_folder import assets_folder
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.data.matching import chosen_match, matched_in
from hantadash.web.panels.shared.base import Content, Panel, Table, columns, time_heading
from hantadash.web.view.settings import Several, Switch, labelled
from hantadash.web.view.view import View
from hantadash.web.widgets import button, table
from hantadash.words import fitting as words
from hantadash.words.amounts import number
from hantadash.words.names import parameter

NO_DATA = "Load data above first."
NO_MATCH = (
    "No column is matched to the model yet. Choose what one measures, under “Data and model”."
)


def _question(
    view: View, also: tuple[str, ...] = ()
) -> tuple[Scenario, Observations, tuple[str, ...], dict[str, str]]:
    """Without the free values, so that applying a fit does not start it again."""
    scenario, matched = view.scenario, matched_in(view)
    if not matched.outputs:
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


def _about_sample(view: View, maker: Scenario | None) -> list[Component]:
    """What made the synthetic sample, and a way to hold the fixed values at the true ones."""
    if maker is None:
        return []
    scenario, fixed = view.scenario, [n for n in inputs_of(maker.model) if n not in view["free"]]
    if model_of(scenario) == model_of(maker):
        differing = "fixed values"
        changes = written(scenario, {n: maker[n] for n in fixed if maker[n] != scenario[n]})
    else:
        differing, changes = "model", written(maker, {n: maker[n] for n in ("model", *fixed)})
    if not changes:
        return [html.P(words.sample(maker, ""))]
    offer = button(f"Use the sample's {differing}", changes)
    return [html.P(words.sample(maker, differing)), html.P(offer)]


def _estimates(found: Fit, maker: Scenario | None) -> Any:
    scenario, headings = found.scenario, ["Parameter", "Estimate", "95\u202f% interval"]
    rows = [
        [parameter(name, scenario), number(scenario[name]), words.ends(name, interval)]
        for name, interval in found.intervals.items()
    ]
    if maker and counts_trapped_mice(scenario):
        headings.append("True value")
        for row, name in zip(rows, found.intervals, strict=True):
            row.append(number(maker[name]) if applies(name, maker.model) else "none")
    return table(headings, rows, "Fitted parameters")


def _draw_fit(view: View, found: Fit | None) -> Content:
    if not view.data:
        return Content(NO_DATA)
    maker = maker_of(view.data, assets_folder() / "synthetic-sample.csv")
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
        _estimates(found, maker),
        html.Ul(doubts, className="doubts"),
        html.P(button("Apply to the sliders", _applied(view, found), kind="primary")),
        *_about_sample(view, maker),
    ]
    figure = over_the_model(matched, drawn_run(found.scenario.replace(months=matched.horizon)))
    badge = "Poor fit" if found.poor else "Converged" if found.converged else "Not converged"
    return Content(
        words.fitted(found, matched),
        figure,
        body,
        badge=badge,
        warning=found.poor or not found.converged,
    )


def _draw_residuals(view: View, found: Fit | None) -> Content:
    if found is None:
        return Content("They show once there is a fit.")
    figure = residual_plot(matched_in(view), view.scenario, found.residuals)
    return Content(words.residuals(found), figure)


def _memory_tasks(view: View) -> list[Task]:
    return (
        [Task(does_memory_help, _question(view, ("order",)))]
        if view["memory_test"] and view.data
        else []
    )


def _models(test: MemoryTest) -> dict[str, float]:
    free = f"Order free (q = {number(test.with_memory.scenario.order, 2)})"
    return {free: test.with_memory.aic, "Order 1": test.without.aic, "Constant mean": test.constant}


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
    body = [
        table(["Model", "AIC", "Above the best"], rows, "Models by AIC"),
        html.Ul([*map(html.Li, words.memory_cautions(test))], className="doubts"),
    ]
    return Content(words.memory(test), body=body)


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
                offers=labelled(inputs_of),
                usual=usual_free,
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
