"""The phase portrait."""

from hantadash.analysis.phase_plane import closed_plane
from hantadash.figures.phase import is_closed, phase_portrait, phase_space
from hantadash.figures.words import POPULATIONS, mid_sentence, outcome
from hantadash.inputs import Input, InputError
from hantadash.models.catalogue import STATES, model_of
from hantadash.models.thresholds import long_run_bounds
from hantadash.scenario import NUMBERS, Scenario
from hantadash.web.exports import recipes
from hantadash.web.panel import Chart, Content, Panel, Recipe
from hantadash.web.panels.series import runs_recipe
from hantadash.web.settings import Offered, Starts, Switch
from hantadash.web.view import State, View, drawn_run

_AXES = {name: POPULATIONS[name] for name in ("total", *STATES)}
_STARTS = Starts(label="Clear paths", most=12)


def _plane(view: View) -> tuple[str, str]:
    x, y = view["phase_x"], view["phase_y"]
    if x == y:
        raise InputError(
            "phase_y", f"Both axes show {mid_sentence(_AXES[x])}. Choose two different ones."
        )
    return x, y


def _other_starts(view: View) -> list[Scenario]:
    return [
        view.scenario.replace(**dict(zip(STATES, start, strict=True))) for start in view["starts"]
    ]


def _recipe(view: View) -> Recipe:
    (named,), (x, y) = runs_recipe(view).arguments, _plane(view)
    named += [(f"start {n}", other) for n, other in enumerate(_other_starts(view), 2)]
    return Recipe(recipes.runs, (named,), Chart("lines", x, (y,), "run"))


def _draw(view: View) -> Content:
    scenario, run = view.scenario, view.run
    others = [drawn_run(other) for other in _other_starts(view)]
    # A pin of a smaller model lacks some of the axes.
    pinned = [(title, other) for title, other in view.pinned if len(other.names) >= len(run.names)]
    reading = f"Towards {mid_sentence(outcome(view.outlook.label, scenario))}."
    if view.outlook.label not in view.outlook.ends:
        reading = "The path reaches no single rest point."
    if view.forced:
        reading = "The path follows the changing environment."
    if view["phase_3d"]:
        names = (*model_of(scenario).states, "month")[:3]
        figure = phase_space(
            run, view.equilibria, names, pinned + [("Another start", other) for other in others]
        )
        reading += " Drag to turn the view."
    else:
        names = _plane(view)
        bounds = long_run_bounds(scenario) if view["bounds"] else {}
        figure = phase_portrait(
            run,
            view.equilibria,
            names,
            others=others,
            pinned=pinned,
            flow=view["flow"],
            arrows=not view.draft,
            bounds=bounds,
        )
        if view["bounds"] and model_of(scenario).logistic and not bounds.keys() & names:
            reading += " Bounds need all mice or the competitor on an axis, and positive net rates."
        elif view["flow"] and is_closed(scenario, names) and scenario.order < 1:
            reading += " Below order 1, arrows are not velocity."
        else:
            reading += " Click to start another path."
    broken = next((path for path in (run, *others) if path.status != "ok"), None)
    return Content(broken.message if broken else reading, figure, warning=broken is not None)


def _add_start(view: View, x: float, y: float) -> State:
    start = {name: getattr(view.scenario, name) for name in STATES}
    point = dict(zip(_plane(view), (max(x, 0), max(y, 0)), strict=True))
    if (total := point.pop("total", None)) is not None:
        # All mice are split as at the scenario's start, unless the other axis says how.
        mice = start["susceptible"] + start["infected"]
        share = start["infected"] / mice if mice else 0.0
        point.setdefault("infected", max(0, total - point.get("susceptible", total * (1 - share))))
        point.setdefault("susceptible", max(0, total - point["infected"]))
    values = [
        min(float(f"{value:.3g}"), NUMBERS[name].high) for name, value in (start | point).items()
    ]
    return {"starts": _STARTS.write([*view["starts"], values][-_STARTS.most :])}


_SETTINGS: dict[str, Input] = {
    "phase_x": Offered(label="x", options=_AXES, usual=lambda s: closed_plane(s)[0]),
    "phase_y": Offered(label="y", options=_AXES, usual=lambda s: closed_plane(s)[1]),
    "flow": Switch(
        default=True, label="Field", help="Direction field and nullclines, on a closed plane"
    ),
    "bounds": Switch(default=False, label="Bounds", help="Long-run bounds", models=("logistic",)),
    "phase_3d": Switch(default=False, label="3-D"),
    "starts": _STARTS,
}

PANEL = Panel(
    name="phase",
    unforced=True,
    title="Phase",
    live=True,
    draw=_draw,
    click=_add_start,
    recipe=_recipe,
    settings=_SETTINGS,
    when={name: {"phase_3d": ["0"]} for name in ("phase_x", "phase_y", "flow", "bounds")},
)
