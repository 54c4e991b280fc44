"""How each scheme's error falls with its step, and what that costs."""

import math
import sys
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hantadash.analysis.accuracy import drawn_run, errors_over_time
from hantadash.analysis.progress import Progress, unwatched
from hantadash.arrays import Floats
from hantadash.environment import is_forced, jumps
from hantadash.inputs import InputError
from hantadash.language.graph import ABS, MAX, MIN
from hantadash.scenario import Scenario, is_typed, model_of, scheme_weight, step_count
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.fixed.any_model import fixed_step_seconds
from hantadash.solvers.problem import work_limit
from hantadash.solvers.run import Run
from hantadash.solvers.simulate import simulate

# Errors are taken at this many even times. In its first steps every scheme is of lower order,
# because the solution leaves like t^q.
CHECKPOINTS = 20
_HALVINGS = 14
# For a typed model: the work allowed for the true solution, and for each run held against it.
TRUTH_SECONDS, _RUN_SECONDS = 5.0, 0.5
# The work allowed for each run at the user's own step.
_COMPARED_SECONDS = 10.0
# Below this, the yardstick's own error and rounding bend the slope.
_FLOOR = 3e-10
# Processor time ignores other work on a busy server, but Windows counts it too coarsely.
_clock = time.perf_counter if sys.platform == "win32" else time.thread_time


class Convergence(NamedTuple):
    """One scheme's runs that came out "ok". For `auto`, `steps` holds tolerances."""

    steps: Floats
    errors: Floats
    seconds: Floats

    @property
    def order(self) -> float | None:
        """The slope between the two shortest steps whose errors can be measured."""
        usable = (self.errors > _FLOOR) & (self.errors < 0.1)
        if usable.sum() < 2:
            return None
        rise, run = (np.diff(np.log(v[usable][-2:]))[0] for v in (self.errors, self.steps))
        return float(rise / run)


def has_corners(scenario: Scenario) -> bool:
    model = model_of(scenario)
    moving = model.graph.depending_on([model.places[name] for name in (*model.states, "t")])
    nodes = (model.graph.nodes[at] for at in model.graph.needed(model.rates) if at in moving)
    return any(node.operation in (MIN, MAX, ABS) for node in nodes)


def expected_order(scenario: Scenario) -> float:
    """What theory gives at a fixed time, as the step shrinks."""
    smooth = METHODS[scenario.scheme].convergence(scenario.order, scheme_weight(scenario))
    # A jump between two steps is felt up to a step late.
    return min(1, smooth) if jumps(scenario) else smooth


def most_steps(scenario: Scenario, seconds: float) -> float:
    """About how many fixed steps of a typed model take so long. A published one has no limit."""
    return seconds / fixed_step_seconds(scenario.model) if is_typed(scenario) else math.inf


def timed(scenario: Scenario, times: Floats | None = None, repeats: int = 3) -> tuple[Run, float]:
    """The run, and the best of a few timings in seconds."""
    seconds = []
    for _ in range(repeats):
        began = _clock()
        run = simulate(scenario, times)
        seconds.append(_clock() - began)
    return run, min(seconds)


class Comparison(NamedTuple):
    """Schemes at one step, and their relative errors over time."""

    truth: Run
    runs: dict[str, Run]
    errors: dict[str, tuple[Floats, Floats]]

    @property
    def broken(self) -> list[str]:
        return [scheme for scheme, run in self.runs.items() if run.status != "ok"]

    @property
    def worst(self) -> dict[str, float]:
        """The largest error of each scheme that gets through."""
        return {s: errors.max() for s, (_, errors) in self.errors.items() if s not in self.broken}


def comparison_is_quick(scenario: Scenario) -> bool:
    """Whether it is sure to fit in a request."""
    return step_count(scenario) <= 20_000 and not is_forced(scenario) and not is_typed(scenario)


@work_limit(TRUTH_SECONDS)
def compare(scenario: Scenario, schemes: tuple[str, ...], progress: Progress) -> Comparison:
    if step_count(scenario) > (most := most_steps(scenario, _COMPARED_SECONDS)):
        raise InputError(
            "step", f"This model is too large for more than {most:,.0f} steps. Use a longer step."
        )
    found = Comparison(drawn_run(scenario), {}, {})
    if found.truth.status != "ok":
        raise InputError("model", f"There is no true run to compare with. {found.truth.message}")
    for index, scheme in enumerate(schemes):
        progress(index / len(schemes))
        run = found.runs[scheme] = drawn_run(scenario.replace(scheme=scheme))
        if (errors := errors_over_time(run)) is None:
            raise InputError(
                "scheme", "The scheme auto fails here, so there is no truth to compare with."
            )
        found.errors[scheme] = errors
    return found


def convergence(
    scenario: Scenario, schemes: Sequence[str], progress: Progress = unwatched
) -> dict[str, Convergence]:
    times = np.linspace(0, scenario.months, CHECKPOINTS + 1)
    with work_limit(TRUTH_SECONDS):
        truth = simulate(scenario.replace(scheme="auto", tolerance=1e-10), times)
    if truth.status != "ok":
        raise InputError("scheme", f"There is no true solution to measure against. {truth.message}")
    counts = CHECKPOINTS * 2.0 ** np.arange(_HALVINGS)
    counts, found = counts[counts <= most_steps(scenario, _RUN_SECONDS)].astype(float), {}
    for index, scheme in enumerate(schemes):
        name, values = "step", scenario.months / counts
        if scheme == "auto":
            name, values = "tolerance", 10.0 ** -np.arange(3, 9)
        rows = []
        for value in values[values <= 1e4]:
            progress(index / len(schemes))
            run, seconds = timed(scenario.replace(scheme=scheme, **{name: value}), times, 2)
            if run.status == "ok":
                error = abs(run.states - truth.states).max() / (abs(truth.states).max() or 1)
                rows.append((value, max(error, 1e-16), seconds))
        found[scheme] = Convergence(*np.array(rows).reshape(-1, 3).T)
    return found
