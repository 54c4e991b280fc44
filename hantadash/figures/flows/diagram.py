"""The flow diagram, as a tree of [tag, attributes, *children] for assets/js/model/diagram.js.

It is SVG, not a plotly figure, because its columns must wrap to the page at a fixed size of type.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.environment import in_force
from hantadash.figures.flows.layout import LINE_HEIGHT, Arrow, Box, Column, Route
from hantadash.figures.shared.style import DARK, INK, MUTED, population_style
from hantadash.language.model import Model
from hantadash.scenario import Scenario, model_of
from hantadash.words.amounts import number

Node = list[Any]
# Makes a template's member from its value in each case.
Gather = Callable[[list[Any]], Any]
# A word to put before an arrow's number.
Word = Callable[[Arrow], str] | None

_HEAD, _THINNEST, _THICKEST = 9, 1.2, 5
_SHORT_NAME = 5


class Amounts(NamedTuple):
    """For some cases, which are times of one run or the stops of a slider."""

    t: Floats
    states: Floats  # [case, state]
    rates: dict[int, Floats]  # by their places in the model's graph

    def along(self, arrow: Arrow, arriving: bool = False) -> Floats:
        parts = [self.rates[place] * shares[arriving] for place, *shares in arrow.shares]
        return np.asarray(np.sum(parts, axis=0))


def amounts(scenario: Scenario, t: Floats, states: Floats) -> Amounts:
    return _amounts(model_of(scenario), vars(scenario) | in_force(scenario, t), t, states)


def amounts_of_each(scenarios: Sequence[Scenario], t: Floats, states: Floats) -> Amounts:
    """For scenarios of one model, each at its own time, in one evaluation."""
    model = model_of(scenarios[0])
    forces = [in_force(s, t[at : at + 1]) for at, s in enumerate(scenarios)]
    cases = [vars(s) | force for s, force in zip(scenarios, forces, strict=True)]
    names = {*model.constants, *forces[0]} & {*cases[0]}
    stacked = {name: np.hstack([case[name] for case in cases]) for name in names}
    return _amounts(model, cases[0] | stacked, t, states)


def _amounts(model: Model, values: dict[str, Any], t: Floats, states: Floats) -> Amounts:
    places = [*model.flow_rates, *(model.rates[model.states.index(s)] for s in model.equations)]
    with np.errstate(all="ignore"):
        rates = model.evaluate(places, values, t, states)
    reached = np.where(np.isnan(states).any(axis=1), np.nan, 1)
    return Amounts(t, states, {p: rate * reached for p, rate in zip(places, rates, strict=True)})


def joined(cases: Sequence[Amounts]) -> Amounts:
    rates = {place: np.concatenate([c.rates[place] for c in cases]) for place in cases[0].rates}
    return Amounts(
        np.concatenate([c.t for c in cases]), np.vstack([c.states for c in cases]), rates
    )


def written(value: float) -> str:
    if not math.isfinite(value):
        return "–"
    return number(value + 0.0, 3 if 1e-3 <= abs(value) < 1e7 else 2).replace("-", "−")


def arrow_name(scenario: Scenario, arrow: Arrow) -> str:
    model = model_of(scenario)
    source, target = (model.labels.get(end, "") for end in (arrow.source, arrow.target))
    if arrow.target in model.equations:
        return f"The equation of {target}"
    if source and target:
        return f"From {source} to {target}"
    return f"Out of {source}" if source else f"Into {target}"


class _Painter:
    def __init__(
        self,
        scenario: Scenario,
        columns: Sequence[Column],
        found: Amounts,
        gather: Gather,
        word: Word = None,
    ) -> None:
        self.scenario, self.model = scenario, model_of(scenario)
        self.found, self.gather, self.word = found, gather, word
        sizes = [self._size(route.arrow) for column in columns for route in column.routes]
        self.largest = np.max([np.full(len(found.t), 1e-300), *sizes], axis=0)

    def _size(self, arrow: Arrow) -> Floats:
        return np.asarray(np.nan_to_num(abs(self.found.along(arrow)), posinf=0))

    def _texts(self, values: Floats, lead: str = "") -> Any:
        return self.gather([lead + written(value) for value in values.tolist()])

    def _group(self, state: str, title: str, *parts: Node) -> Node:
        colour = population_style(self.scenario, state)[0]
        look = {"color": colour, "style": f"--dark: {DARK.get(colour, colour)}"}
        dashed = {"stroke-dasharray": "5 3"} if state in self.model.equations else {}
        return ["g", look | dashed, ["title", {}, title], *parts]

    def box(self, box: Box) -> Node:
        state, label = box.state, self.model.labels[box.state]
        place = {"x": box.x, "y": box.y, "width": box.width, "height": box.height, "rx": 7}
        look = {"fill": "currentColor", "fill-opacity": 0.13, "stroke": "currentColor"}
        lead = f"{state} = " if state.lower() != label.lower() and len(state) <= _SHORT_NAME else ""
        value = self._texts(self.found.states[:, self.model.states.index(state)], lead)
        top = box.y + (box.height - LINE_HEIGHT * len(box.lines)) / 2 + 4
        centred = {"x": box.x + box.width / 2, "text-anchor": "middle", "fill": INK}
        texts = [
            ["text", centred | {"y": top + LINE_HEIGHT * at}, line]
            for at, line in enumerate(box.lines)
        ]
        strong = {"y": top + LINE_HEIGHT * len(box.lines) + 1, "font-weight": 700, "font-size": 13}
        rect = ["rect", place | look | {"stroke-width": 1.5}]
        return self._group(state, label, rect, *texts, ["text", centred | strong, value])

    def route(self, route: Route) -> Node:
        arrow, (*way, (x, y)) = route.arrow, route.points
        dx, dy = np.sign([x - way[-1][0], y - way[-1][1]]).tolist()
        neck_x, neck_y = x - _HEAD * dx, y - _HEAD * dy
        head = [(x, y), (neck_x + 5 * dy, neck_y + 5 * dx), (neck_x - 5 * dy, neck_y - 5 * dx)]
        widths = _THINNEST + (_THICKEST - _THINNEST) * self._size(arrow) / self.largest
        line = {
            "points": _points([*way, (neck_x, neck_y)]),
            "fill": "none",
            "stroke": "currentColor",
            "stroke-width": self.gather(widths.round(1).tolist()),
        }
        lead = f"{word} " if self.word and (word := self.word(arrow)) else ""
        labels = [
            [
                "text",
                {"x": at[0], "y": at[1], "text-anchor": anchor, "fill": INK},
                self._texts(self.found.along(arrow, arriving), lead),
            ]
            for at, anchor, arriving in route.labels
        ]
        return self._group(
            arrow.target or arrow.source,
            arrow_name(self.scenario, arrow),
            ["polyline", line],
            ["polygon", {"points": _points(head), "fill": "currentColor"}],
            *labels,
        )

    def column(self, column: Column) -> Node:
        size = {"width": column.width, "height": column.height}
        look = {"viewBox": f"0 0 {column.width} {column.height}", "font-size": 12}
        return ["svg", size | look, *map(self.route, column.routes), *map(self.box, column.boxes)]


def _points(points: Sequence[tuple[float, float]]) -> str:
    return " ".join(f"{x:g},{y:g}" for x, y in points)


def flow_diagram(
    scenario: Scenario, columns: Sequence[Column], found: Amounts, gather: Gather, word: Word = None
) -> list[Node]:
    unit = model_of(scenario).time_unit.capitalize()
    when = gather([f"{unit} {number(t, 6)}" for t in found.t.tolist()])
    painter = _Painter(scenario, columns, found, gather, word)
    return [["p", {"style": f"color: var(--muted, {MUTED})"}, when], *map(painter.column, columns)]
