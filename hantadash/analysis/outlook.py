"""The long run of a scenario as it is set: what holds after its last change."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hantadash.analysis.seasonal import Seasonal
from hantadash.arrays import Floats
from hantadash.solvers.run import Run

UNDECIDED, CYCLING = "undecided", "keeps cycling"
# A run has settled once every population stays this close, relative to the largest at rest.
SETTLED = 0.05


class Outlook(NamedTuple):
    # Who lasts from the scenario's own start, by the label of the equilibrium with those groups.
    label: str
    # Whether the infection lasts, which may be known where the label is not.
    infection: bool | None
    # Everywhere that a start with the same groups can come to rest. Seasons leave no such place.
    ends: Mapping[str, Sequence[float]]
    # Whether there is a whole line of rest points, so that each start has an end of its own.
    on_a_line: bool = False
    seasonal: Seasonal | None = None
    # Of that equilibrium, where it is not stable: "unstable" or "boundary".
    stability: str = ""
    # For a typed model: the long run that was judged, and its last stretch, finely sampled.
    followed: Run | None = None
    late: Run | None = None
    # What the judgement cost, in the rough seconds of `seconds_a_step`.
    work: float = 0.0


def months_to_rest(t: Floats, states: Floats, ends: Floats, scale: Floats) -> Floats:
    """When each run of `states[run, time, state]` comes near its end for good; else NaN."""
    away = np.zeros(states.shape[:2])
    for state in range(states.shape[2]):
        np.maximum(away, abs(states[..., state] - ends[:, state, None]), out=away)
    away /= SETTLED * scale[:, None] + 1e-300
    outside = ~(away <= 1)
    months = np.where(outside.any(axis=1), np.nan, 0.0)
    last = len(t) - 1 - outside[:, ::-1].argmax(axis=1)
    # A run counts only if it then stayed inside for a good while.
    (crossed,) = np.nonzero(last < len(t) - 8)
    at = last[crossed]
    before, after = away[crossed, at], away[crossed, at + 1]
    share = np.log(before) / np.log(before / np.maximum(after, 1e-300))
    months[crossed] = t[at] + share * (t[at + 1] - t[at])
    return months
