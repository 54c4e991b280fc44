"""A straight line of equilibria: its ends, and the part of it that attracts."""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.stability.equilibria import wedge_margin
from hantadash.arrays import Floats
from hantadash.environment import finally_at
from hantadash.language.structure import structure_of
from hantadash.outcomes import Equilibrium
from hantadash.scenario import Scenario, model_of, start_of
from hantadash.solvers.equilibria.search import counted_states, eigenvalues_of, laws_at

# A line with no end is followed until a state has changed by this many times the largest.
_FARTHEST = 30
_SAMPLES = 65


class Line(NamedTuple):
    # The first state that changes along it, and rises from the first end to the second.
    along: int
    ends: Floats  # [end, state]
    # Whether it goes on beyond each of the ends.
    endless: tuple[bool, bool]
    # [piece, end, state]: where every disturbance across the line dies away.
    stable: Floats


def _jacobians(scenario: Scenario, states: Floats) -> Floats:
    model = model_of(scenario)
    slopes = finally_at(scenario, [place for row in model.slopes for place in row], states)
    return np.nan_to_num(slopes.T, posinf=0, neginf=0).reshape(-1, model.size, model.size)


def _attracts(scenario: Scenario, states: Floats) -> NDArray[np.bool_]:
    values = eigenvalues_of(_jacobians(scenario, states), laws_at(scenario))
    across = np.take_along_axis(values, abs(values).argsort(axis=1)[:, 1:], axis=1)
    return wedge_margin(across, scenario.order) > 0


def _direction(scenario: Scenario, state: Floats) -> Floats | None:
    _, kept, free = laws_at(scenario)
    _, strengths, axes = np.linalg.svd(_jacobians(scenario, state[np.newaxis])[0][kept] @ free)
    if np.count_nonzero(strengths <= 1e-9 * strengths.max(initial=0)) != 1:
        return None
    way = free @ axes[-1]
    return np.where(abs(way) > 1e-7, way, 0.0)


def _through(scenario: Scenario, point: Equilibrium) -> Line | None:
    """None where the equilibria around the point form a plane or a curve."""
    model = model_of(scenario)
    tallies = structure_of(model).tallies
    state = np.where(tallies, 0.0, point.state)
    if (way := _direction(scenario, state)) is None:
        return None
    read = set[str]().union(*map(model.reads, model.rates))
    along = min(np.nonzero(way)[0].tolist(), key=lambda at: model.states[at] not in read)
    way, bounded = way / way[along], counted_states(scenario)
    low = float((-state[bounded & (way > 0)] / way[bounded & (way > 0)]).max(initial=-math.inf))
    high = float((-state[bounded & (way < 0)] / way[bounded & (way < 0)]).min(initial=math.inf))
    size = max(abs(state).max(), abs(start_of(scenario) * ~tallies).max()) or 1.0
    far = _FARTHEST * size / abs(way).max()

    def at(steps: Floats) -> Floats:
        states = state + np.multiply.outer(steps, way)
        return np.where(abs(states) > 1e-9 * size, states, 0.0)

    # Samples crowd at the ends, where a stable piece may be short.
    near = np.geomspace(1e-7, 1e-2, 6)
    shares = np.union1d(np.linspace(0, 1, _SAMPLES), [near, 1 - near])
    steps = max(low, -far) + shares * (min(high, far) - max(low, -far))
    inner = at(steps[1:-1])
    terms = abs(_jacobians(scenario, inner)).max(axis=(1, 2)) * abs(inner).max(axis=1)
    if not (abs(finally_at(scenario, model.rates, inner))[~tallies] <= 1e-7 * terms).all():
        return None

    def border(inside: float, outside: float) -> float:
        if outside in (steps[0], steps[-1]):
            return outside
        for _ in range(3):
            tried = np.linspace(inside, outside, _SAMPLES)
            lost = 1 + int(np.append(_attracts(scenario, at(tried[1:-1])), False).argmin())
            inside, outside = tried[lost - 1 : lost + 1]
        return (inside + outside) / 2

    holds, pieces = _attracts(scenario, inner), []
    for stable, group in groupby(range(1, len(steps) - 1), lambda place: holds[place - 1]):
        if stable:
            first, last = (places := list(group))[0], places[-1]
            pieces.append([border(steps[first], steps[first - 1]), border(*steps[last : last + 2])])
    ends, reach = steps[[0, -1]], np.reshape(pieces, (-1, 2))
    return Line(along, at(ends), (low < -far, high > far), at(reach))


def line_among(scenario: Scenario, points: Sequence[Equilibrium]) -> Line | None:
    """That on which the run ends, or else that of the fullest equilibrium."""
    on_one = [point for point in points[::-1] if point.one_of_many]
    return _through(scenario, max(on_one, key=lambda point: point.reached)) if on_one else None
