"""A wide and low layout of the flow diagram, in pixels.

States that flows join stand in one row. Inflows come from above, and outflows leave below. An arrow
between boxes that are not neighbours goes over the top, in a lane of its own.
"""

import textwrap
from collections.abc import Iterator
from itertools import count

from hantadash.figures.flows.layout import (
    LINE_HEIGHT,
    Arrow,
    Box,
    Column,
    Label,
    Point,
    Route,
    arrows_of,
    chains,
    lanes_for,
    split_direct,
)
from hantadash.language.model import Model

_WIDTH, _GAP, _REACH, _PORT, _LANE, _MARGIN = 120, 92, 26, 50, 8, 2
_LABEL_LETTERS = 18


def _direct(arrow: Arrow, source: Box, target: Box, is_paired: bool) -> Route:
    way = 1 if source.x < target.x else -1
    y = source.y + source.height / 2 - (6 * way if is_paired else 0)
    left, right = (source, target)[::way]
    points = [(left.x + left.width, y), (right.x, y)][::way]
    at = right.x - _GAP / 2, y + (17 if is_paired and way < 0 else -8)
    return Route(arrow, points, [Label(at, "middle", False)])


def _row(model: Model, chain: list[str], arrows: list[Arrow]) -> Column:
    direct, others = split_direct(chain, arrows)
    detours = [arrow for arrow in others if arrow.source and arrow.target]
    places = [(chain.index(arrow.source), chain.index(arrow.target)) for arrow in detours]
    lanes = lanes_for([(min(pair), max(pair)) for pair in places])
    lines = {
        state: textwrap.wrap(model.labels[state], _LABEL_LETTERS, max_lines=2, placeholder="…")
        for state in chain
    }
    height = LINE_HEIGHT * (max(map(len, lines.values())) + 1) + 12
    top = _MARGIN + _REACH + _LANE * (max(lanes, default=-1) + 1)
    bottom = top + height

    boxes: dict[str, Box] = {}
    ports: dict[tuple[str, bool], Iterator[float]] = {}
    x: float = _MARGIN
    for state in chain:
        above = sum(state in (a.source, a.target) for a in others if a.target)
        below = sum(a.source == state for a in others if not a.target)
        width = max(_WIDTH, _PORT * max(above, below) + 20)
        boxes[state] = Box(state, lines[state], x, top, height, width)
        for is_above in (True, False):
            ports[state, is_above] = count(x + 20, _PORT)
        x += width + _GAP

    def beside(port: float, is_above: bool, arriving: bool) -> Label:
        return Label((port + 9, top - 10 if is_above else bottom + 17), "start", arriving)

    routes = [
        _direct(arrow, boxes[source], boxes[target], (target, source) in direct)
        for (source, target), arrow in direct.items()
    ]
    for arrow in (a for a in others if a not in detours):
        inflow = not arrow.source
        port = next(ports[arrow.source or arrow.target, inflow])
        start = top - _REACH if inflow else bottom
        points: list[Point] = [(port, start), (port, start + _REACH)]
        routes.append(Route(arrow, points, [beside(port, inflow, inflow)]))
    for arrow, lane in zip(detours, lanes, strict=True):
        out, back = next(ports[arrow.source, True]), next(ports[arrow.target, True])
        y = top - _REACH - _LANE * (lane + 1) + _MARGIN
        points = [(out, top), (out, y), (back, y), (back, top)]
        routes.append(Route(arrow, points, [beside(out, True, False), beside(back, True, True)]))
    return Column(x - _GAP + _MARGIN, bottom + _REACH + _MARGIN, list(boxes.values()), routes)


def rows_of(model: Model) -> list[Column]:
    arrows = arrows_of(model)
    return [
        _row(model, chain, [a for a in arrows if (a.source or a.target) in chain])
        for chain in chains(model.states, arrows)
    ]
