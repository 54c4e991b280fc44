"""How far a run is from the truth, judged by `auto`."""

import numpy as np

from hantadash.arrays import Floats
from hantadash.solvers.run import Run
from hantadash.solvers.simulate import simulate

# About one pixel of a plot.
VISIBLE = 3e-3


def errors_over_time(run: Run) -> Floats | None:
    """The worst state's error at each time, relative to the largest true population.

    None where `auto` itself cannot give the truth.
    """
    for tolerance in (1e-10, 1e-6):
        truth = simulate(run.scenario.replace(scheme="auto", tolerance=tolerance), run.t)
        if truth.status == "ok":
            return np.asarray(
                abs(run.states - truth.states).max(axis=1) / (truth.states.max() or 1)
            )
    return None


def estimated_error(run: Run) -> float | None:
    if run.error is not None:
        return run.error if np.isfinite(run.error) else None
    errors = errors_over_time(run)
    return None if errors is None else float(errors.max())
