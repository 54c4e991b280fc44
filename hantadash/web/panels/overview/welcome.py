"""The Overview's opening: a sentence of story, and a low flow diagram of the run's end."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.figures.flows.diagram import Amounts, Gather, Node, amounts_of_each, flow_diagram
from hantadash.figures.flows.layout import Arrow, arrows_of
from hantadash.figures.flows.row_layout import rows_of
from hantadash.figures.shared.film_encoding import each
from hantadash.language.built_in import original_of
from hantadash.language.model import Model
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run
from hantadash.teaching.stories import story_of
from hantadash.web.panels.model.flows import in_words
from hantadash.web.panels.shared.base import Content, Film, Panel
from hantadash.web.view.drawn import Judged, judged
from hantadash.web.view.view import View
from hantadash.words.amounts import number
from hantadash.words.names import time_unit

# A larger model's diagram would not be legible in one row. The Model tab has it.
_MOST_STATES, _MOST_ARROWS = 6, 20


def _fits(scenario: Scenario) -> bool:
    model = model_of(scenario)
    return len(model.states) <= _MOST_STATES and len(arrows_of(model)) <= _MOST_ARROWS


def _word(model: Model, arrow: Arrow) -> str:
    """For the built-in equations. Of others it would be a guess."""
    ends = {arrow.source, arrow.target} - {None, ""}
    if not ends.isdisjoint(model.reservoirs):
        return ""
    if not arrow.source:
        return "births" if model.stay_absent(model.states).count(arrow.target) else "arrivals"
    if not arrow.target:
        return "deaths"
    was, is_now = arrow.source in model.infected, arrow.target in model.infected
    if is_now and not was:
        return "infections"
    can_catch = any(model.infects(flow) and flow.change(arrow.target) < 0 for flow in model.flows)
    return "recoveries" if was and can_catch else ""


def _ends(runs: Sequence[Judged]) -> Amounts:
    """A doubtful run's numbers are withheld."""

    def end(run: Run, warning: str) -> Any:
        return np.full(len(run.names), np.nan) if warning else run.states[-1]

    states = np.array([end(one.run, one.warning) for one in runs])
    scenarios = [one.run.scenario for one in runs]
    return amounts_of_each(scenarios, np.array([float(s.months) for s in scenarios]), states)


def _nodes(scenario: Scenario, ends: Amounts, gather: Gather) -> list[Node]:
    model, unit = model_of(scenario), time_unit(scenario)
    word = partial(_word, model) if original_of(model) else None
    _, *rows = flow_diagram(scenario, rows_of(model), ends, gather, word)
    key = f"Boxes show how many there are, and arrows the flows per {unit}."
    captions = [f"At {unit} {number(t, 6)}. {key}" for t in ends.t.tolist()]
    return [["p", {}, gather(captions)], *rows]


def _draw(view: View) -> Content:
    scenario = view.scenario
    if not _fits(scenario):
        return Content(story_of(scenario), tip="The Model tab has its diagram.")
    ends = _ends([view.judged])
    nodes = _nodes(scenario, ends, lambda values: values[0])
    return Content(story_of(scenario), diagram={"nodes": nodes, "words": in_words(scenario, ends)})


def _film(view: View, sweep: Sweep) -> dict[str, Any]:
    if not _fits(view.scenario):
        return {"reading": story_of(view.scenario)}
    return {"diagram": {"nodes": _nodes(view.scenario, _ends([*map(judged, sweep.runs)]), each)}}


WELCOME = Panel(
    name="welcome",
    title="The story",
    shape="wide-text",
    live=True,
    draw=_draw,
    film=Film(_film, seconds=5e-5),
)
