"""The fixed-step schemes for any model: each scheme's step, compiled into one loop."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from hantadash.arrays import Floats
from hantadash.language.model import Model
from hantadash.scenario import Scenario, model_of, scheme_weight, step_used
from hantadash.schemes.base import WORK_ROWS, Advance
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.adaptive.step_control import ENORMOUS
from hantadash.solvers.compile.jit import INLINED, kernel
from hantadash.solvers.compile.tape import tape_of
from hantadash.solvers.exit_codes import DIVERGED, FINISHED, NEWTON_FAILED
from hantadash.solvers.fixed.history import adams_memory, difference_memory
from hantadash.solvers.fixed.system import taped_system
from hantadash.solvers.problem import problem_of

_MEMORIES = {"known_past": difference_memory, "adams_sums": adams_memory}


class Stop(NamedTuple):
    ending: int
    # How many rows are filled.
    filled: int
    # The first time at which a rate was not finite, and then the states there.
    stumble: Floats | None = None


def fixed_step_seconds(model: Model) -> float:
    """Roughly, for the costliest scheme: a few of Newton's iterations, and the memory."""
    return 1e-8 * len(tape_of(model).operations) + 1e-7 * model.size + 2e-9 * model.size**3


@cache
def _loop(advance: Advance) -> Callable[[Any, Floats, Floats], tuple[int, int]]:
    register_jitable(**INLINED)(advance)

    def run(system: Any, states: Floats, work: Floats) -> tuple[int, int]:
        for n in range(1, len(states)):
            if not advance(system, n, states, work):
                return NEWTON_FAILED, n
            for state in range(states.shape[1]):
                if not abs(states[n, state]) < ENORMOUS:
                    return DIVERGED, n
        return FINISHED, len(states)

    # The cache names its files after this, and two loops must not write to one file.
    run.__qualname__ = f"{advance.__module__}_{advance.__name__}".replace(".", "_")
    return kernel(run)


def run_any_model(scenario: Scenario, out: Floats) -> Stop:
    """Fill `out[step, state]`. A published model runs from its text."""
    model, scheme = model_of(scenario), METHODS[scenario.scheme]
    assert scheme.advance, f"{scheme.name} has no general form"
    problem, step = problem_of(scenario.replace(model=model)), step_used(scenario)
    memory = _MEMORIES[scheme.memory](scenario.order, len(out))
    system = taped_system(
        tape_of(model), problem.changes[0], problem.rows[0], memory,
        step=step, gain=step**scenario.order, weight=scheme_weight(scenario),
    )  # fmt: skip
    out[0] = problem.starts[0]
    ending, filled = _loop(scheme.advance)(system, out, np.zeros((WORK_ROWS, model.size)))
    return Stop(ending, filled, system.stumble if np.isfinite(system.stumble).all() else None)
