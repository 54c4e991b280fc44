"""The phase portrait."""

from collections.abc import Sequence
from typing import Any

from hantadash.analysis.accuracy import drawn_run
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.stability.phase_plane import bounds, usual_plane
from hantadash.figures.phase.portrait import (
    phase_portrait,
    phase_portrait_film,
    phase_space,
    slice_of,
)
from hantadash.figures.shared.film_encoding import each
from hantadash.inputs import Input, InputError
from hantadash.scenario import Scenario, model_of, numbers_for, start_names
from hantadash.solvers.run import Run, derived_quantities, populations, quantities
from hantadash.web.panels.shared.base import Content, Film, Panel, Recipe
from hantadash.web.panels.shared.series import named_runs, recipe_of_runs
from hantadash.web.view.drawn import judged
from hantadash.web.view.settings import Offered, Starts, Switch, started_at
from hantadash.web.view.view import State, View
from hantadash.words.grammar import mid_sentence
from hantadash.words.runs import heading

_STARTS = Starts(label="Clear paths", most=12)


def _plane(view: View) -> tuple[str, str]:
    x, y = view["phase_x"], view["phase_y"]
    if x == y:
        label = mid_sentence(quantities(view.scenario).get(x, x))
        raise InputError("phase_y", f"Both axes show {label}. Choose two different ones.")
    return x, y


def _recipe(view: View) -> Recipe:
    (x, y), others = _plane(view), started_at(view.scenario, view["starts"])
    named = [(f"start {number}", other) for number, other in enumerate(others, 2)]
    return recipe_of_runs([*named_runs(view), *named], [y], x)


def _bounds(view: View, scenario: Scenario) -> dict[str, float]:
    return (view["bounds"] and bounds(scenario)) or {}


def _reading(view: View, run: Run, found: Outlook, names: tuple[str, ...]) -> str:
    scenario = run.scenario
    parts = [heading(scenario, found)]
    if not view["phase_3d"]:
        wanted = view["bounds"] and bounds(scenario) is not None
        if wanted and not _bounds(view, scenario).keys() & names:
            parts.append(
                "Bounds need all mice or the competitor on an axis, and positive net rates."
            )
        if view["flow"] and (plane := slice_of(run, names)).is_of_states:
            if not plane.has_field:
                parts.append("No field is drawn, as the path depends on more than these two.")
            elif scenario.order < 1:
                parts.append("Below order 1, arrows are not velocity.")
    return " ".join(parts)


def _pinned(view: View, names: tuple[str, ...]) -> list[tuple[str, Run]]:
    return [
        (title, run) for title, run in view.pinned if {*names} <= {*quantities(run.scenario), "t"}
    ]


def _warning(view: View, run: Run, others: Sequence[Run]) -> str:
    clicked = (
        f"From a clicked start: {doubt}" for other in others if (doubt := judged(other).warning)
    )
    return f"{judged(run).warning} {view.pins_warning}".strip() or next(clicked, "")


def _draw(view: View) -> Content:
    scenario, solid = view.scenario, view["phase_3d"]
    if solid and model_of(scenario).size < 2:
        raise InputError("phase_3d", "This model has one state, so there is no 3-D view.")
    names = (*model_of(scenario).states, "t")[:3] if solid else _plane(view)
    others = [drawn_run(other) for other in started_at(scenario, view["starts"])]
    pinned = _pinned(view, names)
    if solid:
        figure = phase_space(view.run, view.equilibria, names, others, pinned)
    else:
        figure = phase_portrait(
            view.run, view.equilibria, names, others=others, pinned=pinned, flow=view["flow"],
            bounds=_bounds(view, scenario), held=view.held,
        )  # fmt: skip
    warning = _warning(view, view.run, others)
    reading = warning or _reading(view, view.run, view.outlook, names)
    if len(pinned) < len(view.pins):
        reading += " A pin whose model lacks these axes is left out."
    tip = "Drag to turn the view." if solid else "Click to add a path." if len(reading) < 60 else ""
    return Content(reading, figure, warning=bool(warning), tip=tip)


def _film(view: View, sweep: Sweep) -> dict[str, Any] | None:
    if view["phase_3d"]:
        return None
    names, starts = (
        _plane(view),
        [started_at(scenario, view["starts"]) for scenario in sweep.scenarios],
    )
    others = [Sweep(sweep.name, scenarios) for scenarios in zip(*starts, strict=True)]
    figure = phase_portrait_film(
        sweep, names, others=others, pinned=[run for _, run in _pinned(view, names)],
        flow=view["flow"], bounds=[_bounds(view, scenario) for scenario in sweep.scenarios],
    )  # fmt: skip
    warnings = [
        _warning(view, run, [o.runs[stop] for o in others]) for stop, run in enumerate(sweep.runs)
    ]
    readings = [
        warning or _reading(view, run, found, names)
        for warning, run, found in zip(warnings, sweep.runs, sweep.outlooks, strict=True)
    ]
    return {"figure": figure, "reading": each(readings), "warning": each([*map(bool, warnings)])}


def _add_start(view: View, x: float, y: float) -> State:
    scenario, model, specs = (
        view.scenario,
        model_of(view.scenario),
        numbers_for(view.scenario.model),
    )
    start = {name: scenario[name] for name in start_names(scenario.model)}
    point = dict(zip(_plane(view), (x, y), strict=True))
    hosts = [name for name in model.hosts if name in start]
    if "total" in point and "total" not in model.labels:
        # All hosts are split as at the scenario's start, but for one that the other axis shows.
        rest = max(0, point.pop("total") - sum(point.get(name, 0) for name in hosts))
        free = [name for name in hosts if name not in point]
        shares = [start[name] for name in free]
        shares = shares if any(shares) else [name == free[0] for name in free]
        point |= {n: rest * share / sum(shares) for n, share in zip(free, shares, strict=True)}
    if not point.keys() & start.keys():
        raise InputError(
            "phase_x", "A click sets a start only where an axis shows a state that has a slider."
        )
    values = [
        min(max(float(f"{point.get(name, usual):.3g}"), specs[name].low), specs[name].high)
        for name, usual in start.items()
    ]
    return {"starts": _STARTS.write([*view["starts"], values][-_STARTS.most :])}


def _axes(scenario: Scenario) -> dict[str, str]:
    model = model_of(scenario)
    time = {"t": model.time_unit.capitalize()} if model.size == 1 else {}
    return time | populations(scenario) | derived_quantities(scenario)


_SETTINGS: dict[str, Input] = {
    "phase_x": Offered(label="x", offers=_axes, usual=lambda s: usual_plane(s)[0]),
    "phase_y": Offered(label="y", offers=_axes, usual=lambda s: usual_plane(s)[1]),
    "flow": Switch(default=True, label="Field", help="Direction field and nullclines"),
    "bounds": Switch(
        default=False,
        label="Bounds",
        help="Long-run bounds",
        serves=lambda s: bounds(s) is not None,
    ),
    "phase_3d": Switch(default=False, label="3-D"),
    "starts": _STARTS,
}

PANEL = Panel(
    name="phase",
    unforced=True,
    title="Phase",
    live=True,
    draw=_draw,
    film=Film(_film),
    click=_add_start,
    recipe=_recipe,
    settings=_SETTINGS,
    when={name: {"phase_3d": ["0"]} for name in ("phase_x", "phase_y", "flow", "bounds")},
)
