"""The page's landscapes: a ready one, and what the user has painted on it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

from hantadash.arrays import Floats
from hantadash.inputs import Choice, Input, Number, about, fault_in, quoted
from hantadash.scenario import Scenario, model_of, numbers_for

# The land's width and height, in the units of length of the diffusion.
SIDE = 128
LONGEST_PAINT = 4000
# A cell's kind is the sum of these. On empty land, only settled cells start with animals.
GOOD, TRAPPED, RELEASED, SETTLED = 1, 2, 4, 8
KINDS = 16
_LINE_CELLS = 512
# Each tool's letter, with the flag that it sets or clears.
_TOOLS = {
    "h": (GOOD, True),
    "p": (GOOD, False),
    "t": (TRAPPED, True),
    "c": (TRAPPED, False),
    "r": (RELEASED, True),
}
_STROKE = re.compile(rf"[{''.join(_TOOLS)}][0-9]{{1,3}}(_[0-9]{{1,3}}_[0-9]{{1,3}})+")

Ground = NDArray[np.uint8]


@dataclass(frozen=True, kw_only=True)
class Paint(Input):
    """Strokes joined by "*". Each is a tool, a radius and points, as in "h6_10_20_14_22"."""

    default: Any = ""

    def read(self, name: str, value: object) -> str:
        if not isinstance(value, str) or len(value) > LONGEST_PAINT:
            raise about(name, f"must be text of at most {LONGEST_PAINT:,} characters.")
        for stroke in value.split("*") if value else ():
            if not _STROKE.fullmatch(stroke):
                raise fault_in(name, f"{quoted(stroke)} is no stroke, such as h6_10_20.")
        return value


HABITAT_INPUTS: dict[str, Input] = {
    "land": Choice(
        default="refuge",
        label="Land",
        options={
            "refuge": "One refuge",
            "corridor": "Two patches and a corridor",
            "patches": "Random patches",
            "empty": "Empty land to invade",
        },
    ),
    "land_seed": Number(default=1, label="Seed", low=0, high=1e9, whole=True),
    "radius": Number(default=20, label="Refuge radius", low=1, high=SIDE),
    "cells": Choice(
        default="64",
        label="Cells",
        options={
            **{n: f"{n} × {n}" for n in ("32", "64", "128")},
            "line": f"A line of {_LINE_CELLS}",
        },
    ),
    "diffusion": Number(
        default=25, label="Diffusion", low=0, high=1000, help="How fast animals wander"
    ),
    "poor": Number(
        default=0.2,
        label="Poor land",
        low=0.001,
        high=1,
        help="Its share of the good land's habitat",
    ),
    "trapping": Number(
        default=0.5, label="Trapping", low=0, high=100, help="The extra harvest in a trapping zone"
    ),
    "paint": Paint(label="Painting"),
}


class PaintedHabitat(NamedTuple):
    """The values of HABITAT_INPUTS, and the parameter that poor land has less of."""

    land: str
    land_seed: int
    radius: float
    cells: str
    diffusion: float
    poor: float
    trapping: float
    paint: str
    habitat: str

    @property
    def shape(self) -> tuple[int, int]:
        return (1, _LINE_CELLS) if self.cells == "line" else (int(self.cells),) * 2

    @property
    def cell(self) -> float:
        return SIDE / self.shape[1]


def usual_habitat(scenario: Scenario) -> str:
    names = model_of(scenario).parameters
    return "capacity" if "capacity" in names else next(iter(names), "")


def painted_habitat(scenario: Scenario, values: Mapping[str, Any]) -> PaintedHabitat:
    known = {
        name: spec.read(name, values.get(name, spec.default))
        for name, spec in HABITAT_INPUTS.items()
    }
    return PaintedHabitat(**known, habitat=values.get("habitat") or usual_habitat(scenario))


def _near(
    painted: PaintedHabitat, radius: float, *points: tuple[float, float]
) -> NDArray[np.bool_]:
    """The cells whose middles lie within a radius of a path, and the one that it starts in."""
    rows, columns = painted.shape
    y, x = (np.indices(painted.shape) + 0.5) * painted.cell
    places = x + 1j * y * (rows > 1)
    path = [complex(across, down * (rows > 1)) for across, down in points]
    inside = np.zeros(painted.shape, dtype=bool)
    for a, b in pairwise([*path, path[-1]]):
        along = (((places - a) * (b - a).conjugate()).real / (abs(b - a) ** 2 or 1)).clip(0, 1)
        inside |= abs(places - a - along * (b - a)) <= radius
    row, column = (int(part / painted.cell) for part in (path[0].imag, path[0].real))
    inside[min(row, rows - 1), min(column, columns - 1)] = True
    return inside


def _patches(painted: PaintedHabitat) -> NDArray[np.bool_]:
    """The same for any number of cells: the highest third of smoothed noise."""
    heights = gaussian_filter(np.random.default_rng(painted.land_seed).normal(size=(SIDE, SIDE)), 6)
    y, x = ((np.indices(painted.shape) + 0.5) * painted.cell).astype(int)
    return np.asarray(heights[y if len(y) > 1 else SIDE // 2, x] > np.quantile(heights, 2 / 3))


def ground_of(painted: PaintedHabitat) -> Ground:
    """Each cell's kind."""
    middle, everywhere = SIDE / 2, np.ones(painted.shape, dtype=bool)
    good, source, settled = _near(painted, painted.radius, (middle, middle)), middle, everywhere
    if painted.land == "corridor":
        source, ends = SIDE / 5, [(SIDE / 5, middle), (4 * SIDE / 5, middle)]
        good = _near(painted, 6, *ends) | _near(painted, 18, ends[0]) | _near(painted, 18, ends[1])
    released = _near(painted, 4, (source, middle))
    if painted.land == "patches":
        good = _patches(painted) | _near(painted, 10, (middle, middle))
    elif painted.land == "empty":
        good, released = everywhere, _near(painted, 4, (0, 0), (0, SIDE))
        settled = released
    flags = {GOOD: good, TRAPPED: ~everywhere, RELEASED: released, SETTLED: settled}
    for stroke in filter(None, painted.paint.split("*")):
        (flag, sets), (radius, *places) = _TOOLS[stroke[0]], map(int, stroke[1:].split("_"))
        points = [(x + 0.5, y + 0.5) for x, y in zip(places[::2], places[1::2], strict=True)]
        flags[flag] = np.where(_near(painted, radius, *points), sets, flags[flag])
    return np.asarray(sum(flag * cells for flag, cells in flags.items()), dtype=np.uint8)


class Legend(NamedTuple):
    """For some parameters and for each state, its value in each of the KINDS of cell."""

    habitat: dict[str, list[float]]
    start: dict[str, list[float]]

    def over(self, ground: Ground) -> list[dict[str, Floats]]:
        return [{name: np.array(values)[ground] for name, values in part.items()} for part in self]


def legend_of(scenario: Scenario, painted: PaintedHabitat) -> Legend:
    """Animals start as thinly as their land is poor, and the infected only where released."""
    model, kinds, specs = model_of(scenario), np.arange(KINDS), numbers_for(scenario.model)
    richness, released = np.where(kinds & GOOD, 1.0, painted.poor), kinds & RELEASED > 0
    habitat, start = {}, {}
    if name := painted.habitat:
        habitat[name] = (scenario[name] * richness).clip(specs[name].low)
    if "harvest" in model.parameters:
        harvest = habitat.get("harvest", scenario.harvest) + painted.trapping * (
            kinds & TRAPPED > 0
        )
        habitat["harvest"] = harvest.clip(max=specs["harvest"].high)
    unseeded = not any(scenario[state] for state in model.infected)
    for state in model.states:
        if state in model.infected:
            start[state] = released * (
                1.0
                if unseeded and state == (model.infected_hosts or model.infected)[0]
                else scenario[state]
            )
        elif state in model.moving:
            there = kinds & (SETTLED if model.infected else SETTLED | RELEASED) > 0
            start[state] = scenario[state] * richness * there
        else:
            start[state] = np.full(KINDS, scenario[state])
    return Legend(
        *({name: own.tolist() for name, own in part.items()} for part in (habitat, start))
    )
