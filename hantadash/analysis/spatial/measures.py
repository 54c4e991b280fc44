"""A run on one of the page's landscapes, and what can be measured on it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hantadash.analysis.accelerators import paper_name
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.progress import Progress
from hantadash.analysis.spatial.habitat import (
    GOOD,
    TRAPPED,
    Ground,
    PaintedHabitat,
    ground_of,
    legend_of,
)
from hantadash.analysis.spatial.inputs import read_land
from hantadash.analysis.spatial.spread import Spread, check_work, spread_over
from hantadash.arrays import Floats
from hantadash.environment import in_force, is_forced, steady
from hantadash.scenario import Scenario, derived, model_of
from hantadash.solvers.run import has_prevalence, hosts

FRAMES, DRAFT_FRAMES = 121, 13
# A draft is soon replaced, and takes less than half as long at the looser tolerance.
_TOLERANCE, _DRAFT_TOLERANCE = 1e-3, 3e-2
# About half a minute.
PAGE_BUDGET = 3e8
# A cell counts as infected from this share of the most infected that any cell has at any time.
INFECTED_SHARE = 0.05
_FEWEST_FRONT_FRAMES = 6

_latest: dict[tuple[Scenario, PaintedHabitat], Spread] = {}


def frame_times(scenario: Scenario) -> Floats:
    return np.linspace(0, scenario.months, FRAMES)


def run_on_habitat(
    scenario: Scenario, painted: PaintedHabitat, progress: Progress, *, draft: bool = False
) -> Spread:
    """A `draft` has only the first frames. The last whole run is kept, for another view of it."""
    if found := _latest.get((scenario, painted)):
        return found
    habitat, start = legend_of(scenario, painted).over(ground_of(painted))
    land, shape = read_land(scenario, habitat, painted.diffusion, painted.cell, start)
    check_work(land, times := frame_times(scenario), PAGE_BUDGET)
    wanted, tolerance = (times[:DRAFT_FRAMES], _DRAFT_TOLERANCE) if draft else (times, _TOLERANCE)
    found = spread_over(scenario, land, shape, wanted, tolerance, PAGE_BUDGET, progress)
    if not draft:
        _latest.clear()
        _latest[scenario, painted] = found
    return found


@lru_cache(maxsize=256)
def _keeps_infection(scenario: Scenario) -> bool:
    return outlook(scenario).infection is True


def above_critical(scenario: Scenario, painted: PaintedHabitat, t: Floats) -> list[int]:
    """At each time, bit k is set if land of kind k, left as it is, would keep the infection."""
    model, legend = model_of(scenario), legend_of(scenario, painted)
    if not model.infected or model.uses_time:
        return []
    seeded = {state: max(values) for state, values in legend.start.items()}
    calm, masks = derived(steady(scenario), **seeded), np.zeros(len(t), dtype=int)
    for kind in range((GOOD | TRAPPED) + 1):
        own = {name: values[kind] for name, values in legend.habitat.items()}
        now = own | in_force(derived(scenario, **own), t)
        for at in range(len(t)):
            held = {
                name: float(f"{np.broadcast_to(v, t.shape)[at]:.3g}") for name, v in now.items()
            }
            masks[at] |= _keeps_infection(derived(calm, **held)) << kind
    return list(map(int, masks))


def infected_of(found: Spread) -> Floats | None:
    model = model_of(found.scenario)
    names = model.infected_hosts
    return model.sum_of(names, found.states) if names else None


def infected_share(found: Spread) -> Floats | None:
    """Of the land, at each time."""
    if (infected := infected_of(found)) is None:
        return None
    return np.asarray((infected > INFECTED_SHARE * infected.max()).mean(axis=(1, 2)))


class Front(NamedTuple):
    # "hosts", "infection", or the "first" state of a model that has neither.
    of: str
    # Over the later half of its journey.
    speed: float
    # Its place at those times.
    t: Floats
    x: Floats
    # What it tends to, where a formula is known.
    limit: float | None


def front_of(name: str, t: Floats, line: Floats, cell: float, limit: float | None) -> Front | None:
    """It passes a cell of `line[time, x]` when that first has half of what it ever will."""
    peaks = line.max(axis=0)
    share = np.divide(line, peaks, np.zeros_like(line), where=peaks > INFECTED_SHARE * peaks.max())
    reached = np.maximum.accumulate(share >= 0.5, axis=0)
    (cells,) = np.nonzero(reached[-1] & ~reached[0])
    # Ahead of where it started, without a gap, and clear of the far edge, which speeds it up.
    cells = cells[(cells > np.argmax(line[0])) & (cells < 0.9 * line.shape[1])]
    # A cell that is still filling would seem to have been passed too soon.
    cells = cells[peaks[cells] < 1.03 * line[: -len(t) // 12, cells].max(axis=0)]
    cells = cells[len(cells) // 2 :]
    after = reached[:, cells].argmax(axis=0)
    if len(cells) < 4 or np.ptp(cells) >= len(cells) or np.ptp(after) < _FEWEST_FRONT_FRAMES:
        return None
    low, high = share[after - 1, cells], share[after, cells]
    times, x = t[after - 1] + (0.5 - low) / (high - low) * (t[1] - t[0]), (cells + 0.5) * cell
    if not np.corrcoef(times, x)[0, 1] > 0.99:
        return None
    return Front(name, float(1 / np.polyfit(x, times, 1)[0]), times, x, limit)


def limiting_speeds(
    scenario: Scenario, painted: PaintedHabitat, ground: Ground
) -> tuple[float | None, float | None]:
    """Of the mice and of the infection (Abramson, Kenkre, Yates & Parmenter 2003)."""
    uniform = painted.land == "empty" and (ground & (GOOD | TRAPPED) == GOOD).all()
    if not uniform or paper_name(scenario) != "basic" or scenario.order < 1 or is_forced(scenario):
        return None, None
    growth = max(scenario.birth - scenario.death - scenario.harvest, 0)
    outbreak = max(scenario.transmission * scenario.capacity * growth - scenario.birth, 0)
    mice, infection = (
        2 * math.sqrt(painted.diffusion * rate) for rate in (growth, min(growth, outbreak))
    )
    return mice, infection


def fronts_along(found: Spread, painted: PaintedHabitat, row: int) -> list[Front]:
    scenario, infected = found.scenario, infected_of(found)
    line, limits = found.states[:, row], limiting_speeds(scenario, painted, ground_of(painted))
    if infected is None:
        measured = [("first", line[..., 0], limits[0])]
    else:
        measured = [("infection", infected[:, row], limits[1])]
        if painted.land == "empty" and has_prevalence(scenario):
            measured.insert(0, ("hosts", hosts(scenario, line), limits[0]))
    fronts = (
        front_of(name, found.t, values, painted.cell, limit) for name, values, limit in measured
    )
    return [front for front in fronts if front]
