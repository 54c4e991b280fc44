"""The Space tab: the scenario on a landscape."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hantadash.analysis import needs
from hantadash.analysis.accuracy import drawn_run
from hantadash.analysis.progress import Progress
from hantadash.analysis.spatial.habitat import (
    GOOD,
    HABITAT_INPUTS,
    SIDE,
    TRAPPED,
    PaintedHabitat,
    ground_of,
    legend_of,
    painted_habitat,
    usual_habitat,
)
from hantadash.analysis.spatial.measures import (
    FRAMES,
    Front,
    above_critical,
    fronts_along,
    infected_share,
    run_on_habitat,
)
from hantadash.arrays import Floats
from hantadash.figures import space as figures
from hantadash.scenario import Scenario, derived, model_of, parameters_of, reduced
from hantadash.solvers.run import Run
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.chance.tab import POPULATION
from hantadash.web.panels.shared.base import Chart, Content, Panel, Recipe, Tab, Table, time_heading
from hantadash.web.panels.space.player import land_fixture
from hantadash.web.recipes.space import in_space
from hantadash.web.recipes.tables import heading
from hantadash.web.view.settings import Offered, Place, labelled
from hantadash.web.view.view import View
from hantadash.words import space as words
from hantadash.words.amounts import number
from hantadash.words.grammar import sentences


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


def _question(view: View) -> tuple[Scenario, PaintedHabitat, str, tuple[int, int]]:
    scenario = reduced(view.scenario, "start", "environment").replace(months=view.scenario.months)
    painted = painted_habitat(scenario, {name: view[name] for name in (*HABITAT_INPUTS, "habitat")})
    return scenario, painted, view["mapped"], view["probe"]


def _cell(painted: PaintedHabitat, probe: tuple[int, int]) -> tuple[int, int]:
    """Its row and column."""
    return min(int(probe[1] / painted.cell), painted.shape[0] - 1), int(probe[0] / painted.cell)


def _well_mixed(scenario: Scenario, painted: PaintedHabitat) -> Run:
    habitat, start = legend_of(scenario, painted).over(ground_of(painted))
    return drawn_run(
        derived(scenario, **{n: float(v.mean()) for n, v in (habitat | start).items()})
    )


def _see(
    scenario: Scenario, painted: PaintedHabitat, name: str, probe: tuple[int, int], draft: bool,
    progress: Progress,
) -> Seen:  # fmt: skip
    found, ground = run_on_habitat(scenario, painted, progress, draft=draft), ground_of(painted)
    (row, column), values = _cell(painted, probe), found[name]
    above, sound = above_critical(scenario, painted, found.t), found.status == "ok"
    kinds = np.bincount((ground & (GOOD | TRAPPED)).ravel(), minlength=4) / ground.size
    whole = not draft or len(found.t) == FRAMES
    movie = figures.movie_of(scenario, name, found.t, values, ground)
    return Seen(
        t=found.t,
        movie=movie | {"above": above, "probe": probe, "complete": whole},
        line=values[:, row].copy(),
        fronts=fronts_along(found, painted, row) if whole and sound else [],
        at_probe=found.states[:, row, column].copy(),
        means=found.states.mean(axis=(1, 2)),
        mixed=_well_mixed(scenario, painted),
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


def _draw_land(view: View, seen: Seen) -> Content:
    scenario, notes = view.scenario, [words.infected_land(view.scenario, seen.t, seen.infected)]
    if "t" in view["paint"] and "harvest" not in model_of(scenario).parameters:
        notes.append(words.NO_TRAPPING)
    if seen.line.min() < 0:
        notes.append("Values below 0 look like 0 here.")
    return Content(" ".join(notes).strip(), movie=seen.movie)


def _draw_line(view: View, seen: Seen) -> Content:
    scenario = view.scenario
    told = words.fronts(scenario, seen.fronts) if seen.movie["complete"] else ""
    figure = figures.line_figure(scenario, view["mapped"], seen.t, seen.line, seen.fronts)
    return Content(told, figure)


def _draw_means(view: View, seen: Seen) -> Content:
    scenario, name, mixed = view.scenario, view["mapped"], seen.mixed
    figure = figures.series_figure(scenario, seen.t, seen.means, "Mean of all cells", mixed)
    return Content(words.whole_land(Run(scenario, seen.t, seen.means), mixed, name), figure)


def _draw_share(view: View, seen: Seen) -> Content:
    assert seen.infected is not None
    figure = figures.share_figure(view.scenario, seen.t, seen.infected, seen.suitable)
    return Content(
        sentences(words.infected_land(view.scenario, seen.t, seen.infected), words.INFECTED_CELL),
        figure,
    )


def _share_table(_: View, seen: Seen) -> Table:
    suitable = {"could_keep_the_virus": seen.suitable} if len(seen.suitable) else {}
    return {"time": seen.t, "infected_share": seen.infected} | suitable


def _draw_cell(view: View, seen: Seen) -> Content:
    scenario, name = view.scenario, view["mapped"]
    return Content(
        words.one_cell(Run(scenario, seen.t, seen.at_probe), name),
        figures.series_figure(scenario, seen.t, seen.at_probe, "Population"),
        title="The cell at ({}, {})".format(*view["probe"]),
        tip="Click the map for another.",
    )


def _recipe(part: str, chart: Callable[[View], Chart | None], view: View) -> Recipe:
    scenario, painted, name, probe = _question(view)
    rows = ["".join(f"{kind:x}" for kind in row) for row in ground_of(painted).tolist()]
    land = rows, *legend_of(scenario, painted), painted.diffusion, painted.cell, FRAMES
    shown = part, name, _cell(painted, probe), time_heading(scenario)
    return Recipe(in_space, (scenario, *land, *shown), chart(view))


def _over_time(view: View) -> Chart:
    return Chart(
        "lines", time_heading(view.scenario), (*map(heading, model_of(view.scenario).states),)
    )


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
            lacks=needs.INFECTED_AREA,
        ),
        _panel(_draw_cell, "cell", name="cell", title="One cell"),
    ),
    settings={
        "mapped": POPULATION,
        **HABITAT_INPUTS,
        "habitat": Offered(
            label="Habitat sets",
            offers=labelled(lambda model: [n for n in parameters_of(model) if n != "order"]),
            usual=usual_habitat,
        ),
        "probe": Place(default=(SIDE // 2, SIDE // 2), label="Cell", side=SIDE),
    },
    when={"land_seed": {"land": ["patches"]}, "radius": {"land": ["refuge"]}},
    repeats=("months",),
)
