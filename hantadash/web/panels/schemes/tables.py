"""The Schemes tab's tables: step by scheme, timings, and each scheme's formula."""

import math
from typing import Any

from dash import dcc, html
from dash.development.base_component import Component

from hantadash.analysis import needs
from hantadash.analysis.convergence.orders import timed
from hantadash.analysis.convergence.step_limits import (
    CONVERGES,
    STEPS,
    UNCHECKED,
    Cell,
    positivity_limits,
    step_table,
)
from hantadash.analysis.progress import Progress
from hantadash.inputs import number_text
from hantadash.scenario import GROUPS, SCHEMES, reduced
from hantadash.schemes.catalogue import METHODS
from hantadash.teaching.presets import SCHEMES_PAPER
from hantadash.teaching.scheme_notes import (
    KNOWN_PAST,
    PAPER_CONVERGES,
    PAPER_ORDERS,
    PAPER_SCENARIO,
    PAPER_SECONDS,
)
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.shared.base import Content, Panel, Table, columns
from hantadash.web.view.view import View
from hantadash.web.widgets import button, table
from hantadash.words import schemes as words
from hantadash.words.amounts import number
from hantadash.words.names import time_unit


def _cell(scheme: str, step: float, cell: Cell, as_in_paper: bool) -> Any:
    if cell.verdict == UNCHECKED:
        return html.Span(UNCHECKED, className="quiet")
    good = cell.verdict == CONVERGES
    differs = (
        as_in_paper and scheme in PAPER_CONVERGES and (step in PAPER_CONVERGES[scheme]) != good
    )
    text = f"{'✓' if good else '✗'} {cell.verdict}" + (" †" if differs else "")
    run = {
        "scheme": scheme,
        "step": number_text(step),
        "months": number_text(cell.months),
        "tab": "overview",
    }
    name = f"{SCHEMES[scheme]}, step {step:g}: {cell.verdict}" + (
        ", unlike the paper" if differs else ""
    )
    return button(text, run, kind="good" if good else "bad", aria_label=name)


def _draw_steps(view: View, found: dict[str, list[Cell]]) -> Content:
    as_in_paper = reduced(view.scenario, "start") == reduced(PAPER_SCENARIO, "start")
    rows = [
        [
            SCHEMES[scheme],
            *(_cell(scheme, *pair, as_in_paper) for pair in zip(STEPS, cells, strict=True)),
        ]
        for scheme, cells in found.items()
    ]
    paper: Component | str = button(
        f"Open the scenario of {SCHEMES_PAPER}, Table 2",
        data_open="preset=schemes-steps",
    )
    if as_in_paper:
        paper = (
            f"This is Table 2 of {SCHEMES_PAPER}. † The paper prints divergence here; the "
            "run converges."
        )
    grid = table(
        ["Scheme", *(f"h = {step:g}" for step in STEPS)], rows, "Step by scheme", "verdicts"
    )
    return Content(
        words.long_steps(view.scenario, found),
        tip="Click a cell to see that run.",
        body=[grid, html.P(paper, className="quiet")],
    )


def _step_tasks(view: View) -> list[Task]:
    scenario = reduced(view.scenario, *GROUPS, drop=("scheme", "step", "months", "tolerance"))
    return [Task(step_table, (scenario,))]


def _time_paper_runs(_: Progress) -> dict[str, list[float]]:
    """Seconds for each scheme at each order; NaN where it cannot run."""

    def seconds(scheme: str, order: float) -> float:
        if order < 1 and not METHODS[scheme].fractional:
            return math.nan
        months = 0.5 if scheme == "rk4" else 10
        return timed(PAPER_SCENARIO.replace(scheme=scheme, order=order, months=months), repeats=20)[
            1
        ]

    return {scheme: [seconds(scheme, order) for order in PAPER_ORDERS] for scheme in PAPER_SECONDS}


def _timing(ours: float, theirs: float) -> str:
    return (
        "order 1 only" if math.isnan(ours) else f"{number(1e3 * ours, 2)} ms"
    ) + f" ({theirs:.1f} s)"


def _draw_timings(_: View, found: dict[str, list[float]]) -> Content:
    rows = [[SCHEMES[s], *map(_timing, times, PAPER_SECONDS[s])] for s, times in found.items()]
    reading = (
        f"The runs of {SCHEMES_PAPER}, Table 1, timed on this server: 1,000 steps of 0.01, or 50 "
        "for Runge–Kutta. In brackets are the paper's times, from another computer."
    )
    return Content(
        reading, body=table(["Scheme", *(f"Order {q:g}" for q in PAPER_ORDERS)], rows, "Timings")
    )


def _timing_table(_: View, found: dict[str, list[float]]) -> Table:
    rows = [
        (s, *row)
        for s, times in found.items()
        for row in zip(PAPER_ORDERS, times, PAPER_SECONDS[s], strict=True)
    ]
    return columns(("scheme", "order", "seconds", "seconds_in_paper"), rows)


def _verdict_table(view: View, found: dict[str, list[Cell]]) -> Table:
    rows = [
        (s, step, *cell)
        for s, cells in found.items()
        for step, cell in zip(STEPS, cells, strict=True)
    ]
    return columns(("scheme", "step", "verdict", f"{time_unit(view.scenario)}s"), rows)


def _limit_table(view: View, _: None) -> Table:
    return columns(("scheme", "longest_positive_step"), positivity_limits(view.scenario).items())


def _maths(latex: str) -> Component:
    return dcc.Markdown(f"${latex}$", mathjax=True)


def _draw_notes(view: View) -> Content:
    lacking, headings = needs.NSFD(view.scenario), ["Scheme", "Formula", "Good for"]
    schemes = [scheme for scheme in METHODS.values() if not (lacking and scheme.limited)]
    rows = [[scheme.label, _maths(scheme.formula), scheme.use] for scheme in schemes]
    if limits := positivity_limits(view.scenario):
        headings.append("Stays positive")
        for row, scheme in zip(rows, schemes, strict=True):
            row.append(words.positivity(scheme.name, limits))
    more = lacking or "The limits on the step are for this scenario."
    body = [_maths(KNOWN_PAST), table(headings, rows, "Formulas", "formulas")]
    return Content(f"P is the known past at step n. {more}", body=body)


STEPS_PANEL = Panel(
    name="step_table",
    unforced=True,
    title="Step by scheme",
    shape="wide-text",
    tasks=_step_tasks,
    draw=_draw_steps,
    table=_verdict_table,
)
TIMINGS = Panel(
    name="timings",
    title="Timings",
    shape="wide-text",
    inputs=lambda _: (),
    draw=_draw_timings,
    table=_timing_table,
    tasks=lambda _: [Task(_time_paper_runs, (), quick=True)],
)
FORMULAS = Panel(
    name="formulas",
    unforced=True,
    title="The schemes",
    shape="wide-text",
    draw=_draw_notes,
    table=_limit_table,
)
