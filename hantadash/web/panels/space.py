"""The Space tab: the scenario on a landscape."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hantadash.analysis.accuracy import drawn_run
from hantadash.analysis.progress import Progress
from hantadash.analysis.ranging import (
    FRAMES,
    INFECTED_SHARE,
    Front,
    above_critical,
    fronts_along,
    infected_share,
    ranged,
)
from hantadash.analysis.terrain import (
    GOOD,
    SIDE,
    TERRAIN,
    TRAPPED,
    Terrain,
    ground_of,
    legend_of,
    terrain_of,
    usual_habitat,
)
from hantadash.arrays import Floats
from hantadash.figures import space as figures
from hantadash.figures.words import number, percent, time_unit
from hantadash.scenario import Scenario, derived, model_of, parameters_of, reduced
from hantadash.solvers.run import Run, quantities
from hantadash.web.exports.space_recipes import in_space
from hantadash.web.jobs.tasks import Task
from hantadash.web.layout.land import land_fixture
from hantadash.web.panels.base import Chart, Content, Panel, Recipe, Tab, Table
from hantadash.web.panels.chance import POPULATION
from hantadash.web.state.settings import Offered, Place, labelled, typed_inputs
from hantadash.web.state.view import View


class Seen(NamedTuple):
    """What the panels show of a run, small enough to cache."""

    t: Floats
    movie: figures.Movie
    line: Floats  # [time, x], through the probe
    fronts: list[Front]
    # [time, state]
    at_probe: Floats
    means: Floats
    mixed: Run
    # [time]: the shares of the land that are infected, and that could keep the infection.
    infected: Floats | None
    suitable: Floats
    badge: str
    sound: bool
    warning: str


def _question(view: View) -> tuple[Scenario, Terrain, str, tuple[int, int]]:
    scenario = reduced(view.scenario, "start", "environment").replace(months=view.scenario.months)
    terrain = terrain_of(scenario, {name: view[name] for name in (*TERRAIN, "habitat")})
    return scenario, terrain, view["mapped"], view["probe"]


def _cell(terrain: Terrain, probe: tuple[int, int]) -> tuple[int, int]:
    """Its row and column."""
    return min(int(probe[1] / terrain.cell), terrain.shape[0] - 1), int(probe[0] / terrain.cell)


def _well_mixed(scenario: Scenario, terrain: Terrain) -> Run:
    habitat, start = legend_of(scenario, terrain).over(ground_of(terrain))
    return drawn_run(
        derived(scenario, **{n: float(v.mean()) for n, v in (habitat | start).items()})
    )


def _see(
    scenario: Scenario, terrain: Terrain, name: str, probe: tuple[int, int], draft: bool,
    progress: Progress,
) -> Seen:  # fmt: skip
    found, ground = ranged(scenario, terrain, progress, draft=draft), ground_of(terrain)
    (row, column), values = _cell(terrain, probe), found[name]
    above, sound = above_critical(scenario, terrain, found.t), found.status == "ok"
    kinds = np.bincount((ground & (GOOD | TRAPPED)).ravel(), minlength=4) / ground.size
    whole = not draft or len(found.t) == FRAMES
    movie = figures.movie_of(scenario, name, found.t, values, ground)
    return Seen(
        t=found.t,
        movie=movie | {"above": above, "probe": probe, "complete": whole},
        line=values[:, row].copy(),
        fronts=fronts_along(found, terrain, row) if whole and sound else [],
        at_probe=found.states[:, row, column].copy(),
        means=found.states.mean(axis=(1, 2)),
        mixed=_well_mixed(scenario, terrain),
        infected=infected_share(found),
        suitable=(np.array(above, dtype=int)[:, None] >> np.arange(4) & 1) @ kinds,
        badge=f"Error ≈ {number(max(found.error, 1e-12), 1)}"
        if sound
        else found.status.capitalize(),
        sound=sound,
        warning=found.message,
    )


def _tasks(view: View) -> list[Task]:
    return [Task(_see, (*_question(view), draft)) for draft in (True, False)]


def _when(view: View, seen: Seen, at: int = -1) -> str:
    return f"{time_unit(view.scenario)} {number(seen.t[at])}"


def _share_words(view: View, seen: Seen) -> str:
    if seen.infected is None:
        return ""
    peak, last = int(seen.infected.argmax()), seen.infected[-1]
    now = f"{percent(last)} of the land" if last else "none of the land"
    words = f"At {_when(view, seen)}, {now} is infected."
    if seen.infected[peak] > 1.2 * last:
        words += f" At most it was {percent(seen.infected[peak])}, at {_when(view, seen, peak)}."
    return words


def _draw_land(view: View, seen: Seen) -> Content:
    scenario, notes = view.scenario, [_share_words(view, seen)]
    if "t" in view["paint"] and "harvest" not in model_of(scenario).parameters:
        notes.append("Trapping does nothing, since this model has no parameter named harvest.")
    if seen.line.min() < 0:
        notes.append("Values below 0 look like 0 here.")
    return Content(" ".join(notes).strip(), movie=seen.movie)


def _front_words(scenario: Scenario, front: Front) -> str:
    words = (
        f"The front of {front.name} moves {number(front.speed, 2)} units a {time_unit(scenario)}"
    )
    if front.limit:
        return f"{words}; on endless land it would tend to {number(front.limit)}."
    return f"{words}."


def _draw_line(view: View, seen: Seen) -> Content:
    scenario, told = view.scenario, [_front_words(view.scenario, front) for front in seen.fronts]
    none = "No front moves steadily to the right along this line." if seen.movie["complete"] else ""
    figure = figures.line_figure(scenario, view["mapped"], seen.t, seen.line, seen.fronts)
    return Content(" ".join(told) or none, figure)


def _draw_means(view: View, seen: Seen) -> Content:
    scenario, name, mixed = view.scenario, view["mapped"], seen.mixed
    mean = Run(scenario, seen.t, seen.means)[name][-1]
    words = f"{quantities(scenario)[name]} at {_when(view, seen)}: {number(mean)} a cell on average"
    if mixed.status == "ok":
        other = number(float(np.interp(seen.t[-1], mixed.t, mixed[name])))
        words += f", against {other} if the whole land were one well-mixed place"
    figure = figures.series_figure(scenario, seen.t, seen.means, "Mean of all cells", mixed)
    return Content(f"{words}.", figure)


def _draw_share(view: View, seen: Seen) -> Content:
    assert seen.infected is not None
    rule = (
        f"A cell counts from {percent(INFECTED_SHARE)} of the most infected that any cell ever has."
    )
    figure = figures.share_figure(view.scenario, seen.t, seen.infected, seen.suitable)
    return Content(f"{_share_words(view, seen)} {rule}", figure)


def _share_table(_: View, seen: Seen) -> Table:
    suitable = {"could_keep_the_virus": seen.suitable} if len(seen.suitable) else {}
    return {"time": seen.t, "infected_share": seen.infected} | suitable


def _draw_cell(view: View, seen: Seen) -> Content:
    scenario, name = view.scenario, view["mapped"]
    value = Run(scenario, seen.t, seen.at_probe)[name][-1]
    return Content(
        f"{quantities(scenario)[name]} here at {_when(view, seen)}: {number(value)}.",
        figures.series_figure(scenario, seen.t, seen.at_probe, "Population"),
        title="The cell at ({}, {})".format(*view["probe"]),
        tip="Click the map for another.",
    )


def _recipe(part: str, chart: Callable[[View], Chart | None], view: View) -> Recipe:
    scenario, terrain, name, probe = _question(view)
    rows = ["".join(f"{kind:x}" for kind in row) for row in ground_of(terrain).tolist()]
    land = rows, *legend_of(scenario, terrain), terrain.diffusion, terrain.cell, FRAMES
    return Recipe(in_space, (scenario, *land, part, name, _cell(terrain, probe)), chart(view))


def _over_time(view: View) -> Chart:
    return Chart("lines", "month", model_of(view.scenario).states)


def _panel(draw: Callable[[View, Seen], Content], part: str = "", **details: Any) -> Panel:
    def judged(view: View, seen: Seen) -> Content:
        content = draw(view, seen)
        # A coarse grid is told of where fronts are seen.
        warning = seen.warning if part in ("map", "line") or not seen.sound else ""
        reading = f"{warning} {content.reading}".strip()
        return replace(content, reading=reading, badge=seen.badge, warning=bool(warning))

    chart = _over_time if part in ("mean", "cell") else lambda _: None
    recipe = partial(_recipe, part, chart) if part else None
    return Panel(draw=judged, tasks=_tasks, recipe=recipe, **details)


def _without_infection(scenario: Scenario) -> str:
    return (
        ""
        if model_of(scenario).infected
        else "This model does not say which of its states are infected."
    )


TAB = Tab(
    name="space",
    title="Space",
    panels=(
        _panel(
            _draw_land, "map", name="land", title="The land", shape="tall", fixture=land_fixture
        ),
        _panel(_draw_line, "line", name="transect", title="Along the marked row", shape="tall"),
        _panel(_draw_means, "mean", name="means", title="The whole land"),
        _panel(
            _draw_share,
            name="share",
            title="The infected land",
            table=_share_table,
            lacks=_without_infection,
        ),
        _panel(_draw_cell, "cell", name="cell", title="One cell"),
    ),
    settings={
        "mapped": POPULATION,
        **TERRAIN,
        "habitat": Offered(
            label="Habitat sets",
            options=labelled([name for name in parameters_of() if name != "order"]),
            typed=typed_inputs("own"),
            usual=usual_habitat,
        ),
        "probe": Place(default=(SIDE // 2, SIDE // 2), label="Cell", side=SIDE),
    },
    when={"land_seed": {"land": ["patches"]}, "radius": {"land": ["refuge"]}},
    repeats=("months",),
)
