"""The Data tab: observations over the model, a fit, and whether memory helps."""

from typing import Any

from dash import html

from hantadash.analysis.fit_problem import FITTABLE, read_free
from hantadash.analysis.fitting import Fit, MemoryTest, does_memory_help, fit_watched
from hantadash.figures.observations import over_the_model, residual_plot
from hantadash.figures.words import number, parameter, percent
from hantadash.inputs import number_text
from hantadash.observations.data import Observations
from hantadash.scenario import INPUTS, Scenario, names_in, reduced
from hantadash.solvers.simulate import simulate
from hantadash.web.drawn import drawn_run, judged_run
from hantadash.web.panel import Content, Panel, Tab, Table, columns
from hantadash.web.settings import Several, Switch, labelled
from hantadash.web.tasks import Task
from hantadash.web.view import View
from hantadash.web.widgets import attributes, button, table

_NO_DATA = "Load data above first."
# Differences in AIC below this are commonly taken as no evidence.
_CLEAR_DIFFERENCE = 4


def _draw_upload(_: View) -> Content:
    ways = [
        button("Open a file…", data_do="upload", kind="primary"),
        button("Try the synthetic sample", data_do="sample"),
        html.Textarea(
            id="paste",
            rows=1,
            placeholder="Or paste from a spreadsheet",
            **attributes(aria_label="Paste a table"),
        ),
    ]
    reading = (
        "CSV, TSV or xlsx, up to 10 MB. The data stay with this browser tab, and are not "
        "part of links."
    )
    return Content(reading, body=[html.Div(ways, className="toolbar"), html.Div(id="upload")])


def _span(data: Observations) -> float:
    return max(float(data.t[-1]), 1.0)


def _draw_observed(view: View) -> Content:
    if not view.data:
        return Content(_NO_DATA)
    run, badge, warning = judged_run(view.scenario.replace(months=_span(view.data)))
    reading = (
        "The lines follow the sliders. Month 0 of the model is the first observation; a gap "
        "is not a zero."
    )
    return Content(
        warning or reading, over_the_model(view.data, run), badge=badge, warning=bool(warning)
    )


def _observed_table(view: View, _: None) -> Table:
    data = view.needed_data()
    model = view.scenario.replace(months=_span(data))

    run = simulate(model, data.t)
    reached = len(run.t)
    found: dict[str, Any] = {"month": data.t, "effort": data.effort}
    if data.start:
        found["calendar_month"] = [f"{data.month_of(t):%Y-%m}" for t in data.t]
    found |= {f"{name}_observed": data[name] for name in data.observed()}
    found |= {
        f"{name}_model": [*run[name], *[float("nan")] * (len(data.t) - reached)]
        for name in (*run.names, "total")
    }
    return found | {"status": [run.status] * len(data.t)}


def _question(
    view: View, also: tuple[str, ...] = ()
) -> tuple[Scenario, Observations, tuple[str, ...]]:
    """Without the free values, so that applying a fit does not start it again."""
    data = view.needed_data()
    free = read_free(view.scenario, data, view["free"])
    return reduced(view.scenario, INPUTS, (*free, *also, *names_in("solver"), "scheme")), data, free


def _fit_tasks(view: View) -> list[Task]:
    return [Task(fit_watched, _question(view))] if view["fitting"] and view.data else []


def _applied(view: View, found: Fit) -> dict[str, str]:
    fitted = {
        name: number_text(float(f"{getattr(found.scenario, name):.6g}")) for name in found.intervals
    }
    return fitted | {"months": number_text(round(_span(view.needed_data()), 2)), "scheme": "auto"}


def _draw_fit(view: View, found: Fit | None) -> Content:
    if found is None:
        return Content("Choose the free parameters, then switch on Fit." if view.data else _NO_DATA)
    rows = [
        [
            parameter(name, view.scenario),
            number(getattr(found.scenario, name)),
            f"{number(low)} to {number(high)}",
        ]
        for name, (low, high) in found.intervals.items()
    ]
    doubts = []
    for warning in found.warnings:
        first, _, rest = warning.partition(" ")
        doubts.append(html.Li(f"{INPUTS[first].label} {rest}" if first in INPUTS else warning))
    body = [
        table(["Parameter", "Estimate", "95 % interval"], rows, "Fitted parameters"),
        html.Ul(doubts, className="doubts"),
        html.P(button("Apply to the sliders", _applied(view, found), kind="primary")),
    ]
    reading = (
        f"It explains {percent(max(found.explained, 0))} of the variation about the mean. AIC "
        f"{found.aic:.1f}."
    )
    data = view.needed_data()
    if "season_peak" in found.intervals and (richest := data.month_of(found.scenario.season_peak)):
        reading += f" Months count from the first observation, so the richest is {richest:%B}."
    figure = over_the_model(data, drawn_run(found.scenario.replace(months=_span(data))))
    badge = "Poor fit" if found.poor else "Converged" if found.converged else "Not converged"
    return Content(reading, figure, body, badge=badge, warning=found.poor or not found.converged)


def _draw_residuals(view: View, found: Fit | None) -> Content:
    if found is None:
        return Content("They show once there is a fit.")
    reading = "Runs of residuals on one side mean that the model misses something."
    if not found.correlated:
        reading = "Successive residuals show no clear pattern. Most should lie within ±2."
    return Content(reading, residual_plot(view.needed_data(), found.residuals))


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
    gain = test.without.aic - test.with_memory.aic
    if test.constant - min(test.with_memory.aic, test.without.aic) < _CLEAR_DIFFERENCE:
        return "These data cannot say: neither model clearly beats a constant mean."
    if gain >= _CLEAR_DIFFERENCE:
        return f"By AIC, yes: memory gains {gain:.1f}."
    return (
        f"Not clearly: memory gains only {gain:.1f} in AIC."
        if gain > 0
        else "No: order 1 does as well with one parameter fewer."
    )


def _draw_memory(view: View, test: MemoryTest | None) -> Content:
    if test is None:
        return Content(
            "Compares the fit with the order free, at order 1, and a constant mean."
            if view.data
            else _NO_DATA
        )
    fits, models = (test.with_memory, test.without), _models(test)
    rows = [
        [name, f"{aic:.1f}", f"{aic - min(models.values()):.1f}"] for name, aic in models.items()
    ]
    cautions = {
        (
            "Residuals are correlated, so AIC overstates differences. Memory may only be "
            "standing in for a trend that the model lacks."
        ): any(fit.correlated for fit in fits),
        "Even the better fit is poor.": min(fits, key=lambda fit: fit.aic).poor,
        "A search had not settled, so its AIC may be too high.": not all(
            fit.converged for fit in fits
        ),
    }
    doubts = html.Ul(
        [html.Li(words) for words, holds in cautions.items() if holds], className="doubts"
    )
    return Content(
        _answer(test),
        body=[table(["Model", "AIC", "Above the best"], rows, "Models by AIC"), doubts],
    )


def _fit_table(_: View, found: Fit | None) -> Table:
    rows = (
        [(n, getattr(found.scenario, n), *ends) for n, ends in found.intervals.items()]
        if found
        else []
    )
    return columns(("parameter", "estimate", "low", "high"), rows)


TAB = Tab(
    name="data",
    title="Data",
    panels=(
        Panel(
            name="upload",
            title="Your data",
            shape="wide-text",
            live=True,
            draw=_draw_upload,
            inputs=lambda _: (),
        ),
        Panel(
            name="observed",
            title="Data and model",
            shape="wide",
            live=True,
            draw=_draw_observed,
            table=_observed_table,
        ),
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
                    options=labelled(FITTABLE),
                    usual=lambda _: (
                        "order",
                        "capacity",
                        "transmission",
                        "susceptible",
                        "infected",
                        "season_amplitude",
                        "season_peak",
                    ),
                ),
            },
        ),
        Panel(
            name="residuals",
            title="Residuals",
            tasks=_fit_tasks,
            draw=_draw_residuals,
            table=lambda view, found: {
                "month": view.needed_data().t,
                **(found.residuals if found else {}),
            },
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
    ),
)
