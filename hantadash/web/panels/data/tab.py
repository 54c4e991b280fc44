"""The Data tab: observations over the model, a fit, and whether memory helps."""

from typing import Any

from dash import html

from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.outputs import output_of, outputs_of
from hantadash.figures.observations import over_the_model, over_the_model_film
from hantadash.figures.shared.film_encoding import each
from hantadash.solvers.simulate import simulate
from hantadash.web.panels.data.fit import NO_DATA, PANELS
from hantadash.web.panels.data.matching import matched_in, menus
from hantadash.web.panels.shared.base import Content, Film, Panel, Tab, Table, time_heading
from hantadash.web.view.drawn import judged, judged_run
from hantadash.web.view.view import View
from hantadash.web.widgets import attributes, button
from hantadash.words import fitting as words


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
        "CSV, TSV, xlsx, xls or ods, up to 10 MB. The data stay with this browser tab, and are not "
        "part of links."
    )
    return Content(reading, body=[html.Div(ways, className="toolbar"), html.Div(id="upload")])


def _draw_observed(view: View) -> Content:
    if not view.data:
        return Content(NO_DATA)
    matched = matched_in(view)
    run, badge, warning = judged_run(view.scenario.replace(months=matched.horizon))
    reading, figure = (
        warning or words.observed(matched, view.scenario),
        over_the_model(matched, run),
    )
    return Content(reading, figure, menus(view, matched), badge=badge, warning=bool(warning))


def _film_observed(view: View, sweep: Sweep) -> dict[str, Any] | None:
    if not view.data or view.is_costly:
        return None
    matched = matched_in(view)
    reading = words.observed(matched, view.scenario)
    over_data = Sweep(sweep.name, [s.replace(months=matched.horizon) for s in sweep.scenarios])
    _, badges, warnings = zip(*map(judged, over_data.runs), strict=True)
    return {
        "figure": over_the_model_film(matched, over_data),
        "reading": each([warning or reading for warning in warnings]),
        "badge": each(badges),
        "warning": each([*map(bool, warnings)]),
    }


def _observed_table(view: View, _: None) -> Table:
    data, matched = view.needed_data(), matched_in(view)
    run = simulate(view.scenario.replace(months=matched.horizon), matched.t)
    missed = [float("nan")] * (len(data.t) - len(run.t))
    found: dict[str, Any] = {time_heading(view.scenario): matched.t, "effort": data.effort}
    if data.start:
        found["calendar_month"] = [f"{data.month_of(t):%Y-%m}" for t in data.t]
    found |= {f"{name}_observed": data[name] for name in data.observed()}
    found |= {
        f"{name}_model": [*output_of(run.scenario, name, run.t, run.states), *missed]
        for name in outputs_of(run.scenario)
        if name in (*run.names, *matched.outputs.values(), "total")
    }
    return found | {"status": [run.status] * len(data.t)}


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
            film=Film(_film_observed, seconds=2e-4),
            table=_observed_table,
        ),
        *PANELS,
    ),
)
