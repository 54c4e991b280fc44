"""The synthetic sample, whose first line says which scenario made it."""

from functools import cache
from pathlib import Path

import numpy as np

from hantadash.observations.columns.plan import make_plan
from hantadash.observations.data import Observations
from hantadash.observations.tally import tally
from hantadash.scenario import Scenario


@cache
def _read(path: Path) -> tuple[Scenario, Observations]:
    query = path.read_text(encoding="utf-8").splitlines()[0].split()[-1]
    return Scenario.from_query(query), tally(make_plan(path.read_bytes(), {}))[0]


def maker_of(data: Observations, sample_file: Path) -> Scenario | None:
    """The scenario that made the data, if they are the sample or some of its columns."""
    scenario, sample = _read(sample_file)
    if not {*data.observed()} <= sample.counts.keys():
        return None
    pairs = [(data.t, sample.t), *((data[name], sample[name]) for name in data.observed())]
    same = len(data.t) == len(sample.t) and all(
        np.allclose(ours, theirs, atol=1e-3, equal_nan=True) for ours, theirs in pairs
    )
    return scenario if same else None
