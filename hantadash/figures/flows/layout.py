"""Where the boxes and arrows of a model's flow diagram go, in pixels.

States that flows join stand in one column. Neighbours are joined directly. Every other arrow has a
place of its own on a box's side, with its number beside the box, and turns only beyond the
numbers, so that nothing can cover a box or a number.
"""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from hantadash.language.model import Model

BOX_WIDTH, LINE_HEIGHT = 132, 15
_GAP, _REACH, _PORT, _LANE, _MARGIN = 40, 60, 24, 9, 4
_LABEL_LETTERS = 19
# Beyond this many, arrows with the same ends are added up.
MOST_ARROWS = 60

Point = tuple[float, float]


class Arrow(NamedTuple):
    """An end is "" where it is outside the model."""

    source: str
    target: str
    # For each of its rates, as a place in the graph: how much of it leaves, and how much arrives.
    shares: tuple[tuple[int, float, float], ...]

    @property
    def is_even(self) -> bool:
        return all(leaves == arrives for _, leaves, arrives in self.shares)


class Box(NamedTuple):
    state: str
    lines: list[str]
    x: float
    y: float
    height: float
    width: float = BOX_WIDTH


class Label(NamedTuple):
    at: Point
    anchor: str
    # Whether it gives what arrives, and not what leaves.
    arriving: bool


class Route(NamedTuple):
    arrow: Arrow
    points: list[Point]
    labels: list[Label]


@dataclass
class Column:
    width: float = 0
    height: float = 0
    boxes: list[Box] = field(default_factory=list)
    routes: list[Route] = field(default_factory=list)


def _each_arrow(model: Model) -> Iterator[Arrow]:
    """Where a flow has several sources or targets, each box's change is split among its arrows."""
    for flow, place in zip(model.flows, model.flow_rates, strict=True):
        losses = {s: -flow.change(s) for s in flow.takes if flow.change(s) < 0}
        gains = {s: flow.change(s) for s in flow.gives if flow.change(s) > 0}
        for source in losses or [""]:
            for target in gains or [""]:
                leaves = losses.get(source, 0) / (len(gains) or 1)
                arrives = gains.get(target, 0) / (len(losses) or 1)
                if source or target:
                    yield Arrow(source, target, ((place, leaves or arrives, arrives or leaves),))
    for state in model.equations:
        yield Arrow("", state, ((model.rates[model.states.index(state)], 1, 1),))


def arrows_of(model: Model) -> list[Arrow]:
    arrows = list(_each_arrow(model))
    if len(arrows) <= MOST_ARROWS:
        return arrows
    merged: dict[tuple[str, str], list[tuple[int, float, float]]] = {}
    for arrow in arrows:
        merged.setdefault((arrow.source, arrow.target), []).extend(arrow.shares)
    return [Arrow(*ends, tuple(shares)) for ends, shares in merged.items()]


def chains(states: Sequence[str], arrows: Sequence[Arrow]) -> Iterator[list[str]]:
    """Each set of joined states, in an order that follows the flows."""
    onward = [(arrow.source, arrow.target) for arrow in arrows]
    either, left = onward + [(b, a) for a, b in onward], list(states)
    while left:
        chain = [left.pop(0)]
        while near := [b for s in chain[::-1] for a, b in either if a == s and b in left]:
            chain.append(near[0])
            left.remove(near[0])
        yield chain


def lanes_for(spans: Sequence[tuple[int, int]]) -> list[int]:
    """For each span of rows, a lane that no overlapping one has. Short spans get the inner ones."""
    lanes: dict[int, int] = {}
    for at in sorted(range(len(spans)), key=lambda n: spans[n][1] - spans[n][0]):
        low, high = spans[at]
        taken = {lane for n, lane in lanes.items() if spans[n][0] <= high and low <= spans[n][1]}
        lanes[at] = next(lane for lane in count() if lane not in taken)
    return [lanes[at] for at in range(len(spans))]


def _direct(arrow: Arrow, source: Box, target: Box, is_paired: bool) -> Route:
    way = 1 if source.y < target.y else -1
    x = source.x + BOX_WIDTH / 2 + (9 * way if is_paired else 0)
    upper, lower = (source, target)[::way]
    points = [(x, upper.y + upper.height), (x, lower.y)][::way]
    at = x + 9 * way, lower.y - _GAP / 2 + 4
    return Route(arrow, points, [Label(at, "start" if way > 0 else "end", False)])


def split_direct(
    chain: list[str], arrows: list[Arrow]
) -> tuple[dict[tuple[str, str], Arrow], list[Arrow]]:
    """The arrows that can join neighbours directly, by their ends; and the others."""
    direct: dict[tuple[str, str], Arrow] = {}
    others, row = [], {state: at for at, state in enumerate(chain)}
    for arrow in arrows:
        ends = arrow.source, arrow.target
        adjacent = all(ends) and abs(row[arrow.source] - row[arrow.target]) == 1
        if adjacent and arrow.is_even and ends not in direct:
            direct[ends] = arrow
        else:
            others.append(arrow)
    return direct, others


def _column(model: Model, chain: list[str], arrows: list[Arrow]) -> Column:
    direct, others = split_direct(chain, arrows)
    outflows, inflows = [a for a in others if not a.target], [a for a in others if not a.source]
    detours = [arrow for arrow in others if arrow.source and arrow.target]
    rows = [(chain.index(arrow.source), chain.index(arrow.target)) for arrow in detours]
    lanes = lanes_for([(min(pair), max(pair)) for pair in rows])
    left = _MARGIN + _REACH + _LANE * (max(lanes, default=-1) + 1)
    right = left + BOX_WIDTH

    boxes: dict[str, Box] = {}
    ports: dict[tuple[str, bool], Iterator[float]] = {}
    y: float = _MARGIN
    for state in chain:
        lines = textwrap.wrap(model.labels[state], _LABEL_LETTERS, max_lines=3, placeholder="…")
        on_left = sum(state in (a.source, a.target) for a in (*inflows, *detours))
        on_right = sum(arrow.source == state for arrow in outflows)
        height = max(LINE_HEIGHT * (len(lines) + 2), _PORT * max(on_left, on_right) + 12)
        boxes[state] = Box(state, lines, left, y, height)
        for is_left, many in ((True, on_left), (False, on_right)):
            ports[state, is_left] = count(y + (height - _PORT * (many - 1)) / 2, _PORT)
        y += height + _GAP

    def beside(port: float, is_left: bool, arriving: bool) -> Label:
        x, anchor = (left - 10, "end") if is_left else (right + 5, "start")
        return Label((x, port - 6), anchor, arriving)

    routes = [
        _direct(arrow, boxes[source], boxes[target], (target, source) in direct)
        for (source, target), arrow in direct.items()
    ]
    for arrow in inflows:
        port = next(ports[arrow.target, True])
        points: list[Point] = [(left - _REACH + 6, port), (left, port)]
        routes.append(Route(arrow, points, [beside(port, True, True)]))
    for arrow in outflows:
        port = next(ports[arrow.source, False])
        points = [(right, port), (right + _REACH, port)]
        routes.append(Route(arrow, points, [beside(port, False, False)]))
    for arrow, lane in zip(detours, lanes, strict=True):
        out, back = next(ports[arrow.source, True]), next(ports[arrow.target, True])
        x = left - _REACH - _LANE * (lane + 1)
        points = [(left, out), (x, out), (x, back), (left, back)]
        routes.append(Route(arrow, points, [beside(out, True, False), beside(back, True, True)]))
    width = right + _MARGIN + (_REACH if outflows else 0)
    return Column(width, y - _GAP + _MARGIN, list(boxes.values()), routes)


def columns_of(model: Model) -> list[Column]:
    arrows = arrows_of(model)
    return [
        _column(model, chain, [a for a in arrows if (a.source or a.target) in chain])
        for chain in chains(model.states, arrows)
    ]
