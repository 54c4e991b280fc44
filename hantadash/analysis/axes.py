"""Reading the axes and ranges that an analysis is asked to cover."""

from collections import Counter
from collections.abc import Collection, Sized
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hantadash.arrays import Floats
from hantadash.inputs import InputError, Message, Name, about, quoted
from hantadash.outcomes import Labels, Outcome
from hantadash.scenario import Scenario, numbers_for

MAX_CELLS = 1000

GivenAxis = tuple[str, ArrayLike]


class Axis(NamedTuple):
    name: str
    values: Floats


def read_name(role: str, name: object, allowed: Collection[str]) -> str:
    if not isinstance(name, str) or name not in allowed:
        raise about(role, f"must be one of {', '.join(allowed)}, not {quoted(name)}.")
    return name


def read_range(scenario: Scenario, name: str, low: object, high: object) -> tuple[float, float]:
    start, stop = (numbers_for(scenario.model)[name].read(name, end) for end in (low, high))
    if start >= stop:
        fault = "empty" if start == stop else "reversed"
        words = "The range of {name}, {start:g} to {stop:g}, is {fault}. It must run low to high."
        raise InputError(name, Message(words, name=Name(name), start=start, stop=stop, fault=fault))
    return start, stop


def _read_axis(scenario: Scenario, role: str, axis: GivenAxis, allowed: Collection[str]) -> Axis:
    try:
        name, given = axis
        too_many = isinstance(given, Sized) and len(given) > MAX_CELLS
        values = np.array([] if too_many else given, dtype=float)
    except (TypeError, ValueError):
        raise about(role, "must be a name and a list of numbers.") from None
    name = read_name(role, name, allowed)
    if values.ndim != 1 or not values.size:
        raise about(role, f"must hold from 1 to {MAX_CELLS} values of {name}, in one flat list.")
    for extreme in (values.min(), values.max()):
        numbers_for(scenario.model)[name].read(name, extreme)
    return Axis(name, values)


def read_axes(
    scenario: Scenario, x: GivenAxis, y: GivenAxis, allowed: Collection[str]
) -> tuple[Axis, Axis]:
    across, up = _read_axis(scenario, "x", x, allowed), _read_axis(scenario, "y", y, allowed)
    if across.name == up.name:
        raise InputError(
            "y", Message("Both axes show {name}. Choose two different ones.", name=Name(up.name))
        )
    return across, up


def shares_of(labels: Labels) -> dict[Outcome, float]:
    """Each outcome's fraction of the cells, largest first."""
    counts = sorted(Counter(labels.flat).items(), key=lambda item: (-item[1], item[0]))
    return {label: count / labels.size for label, count in counts}


def grid_summary(x: Axis, y: Axis, labels: Labels) -> str:
    shares = "; ".join(f"{label} {share:.0%}" for label, share in [*shares_of(labels).items()][:8])
    return f"of {len(x.values)} {x.name} by {len(y.values)} {y.name}: {shares}"
