"""The logistic model in other solvers. Each function returns a call that gives the final state."""

import math
from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from hantadash import Scenario
from hantadash.arrays import Floats
from hantadash.published.equations import Coefficients, coefficients, initial_state
from hantadash.scenario import step_count


def _rates(c: Coefficients, x: Any, y: Any, z: Any) -> tuple[Any, Any, Any]:
    dying = c.loss + c.crowding * (x + y + c.alien_on_mice * z)
    caught = c.from_mice * x * y
    rivals = z * (c.alien_growth - c.alien_crowding * (z + c.mice_on_alien * (x + y)))
    return c.birth * (x + y) - dying * x - caught, caught - dying * y, rivals


_compiled_rates = numba.njit(_rates)


@numba.njit(fastmath=True)
def _direct_pece(c: Coefficients, q: float, step: float, steps: int, start: Floats) -> Floats:
    # Weights are stored newest last, so each sum is a contiguous, vectorised dot product.
    lag = np.arange(steps, 0, -1.0)
    box = (lag**q - (lag - 1) ** q) * step**q / math.gamma(q + 1)
    own = step**q / math.gamma(q + 2)
    hat = ((lag + 1) ** (q + 1) - 2 * lag ** (q + 1) + (lag - 1) ** (q + 1)) * own
    f, guess, u = np.empty((3, steps + 1)), np.empty(3), start.copy()
    f[0, 0], f[1, 0], f[2, 0] = _compiled_rates(c, u[0], u[1], u[2])
    for n in range(1, steps + 1):
        boxes, hats = box[steps - n :], hat[steps - n :]
        first = ((n - 1) ** (q + 1) - (n - 1 - q) * n**q) * own - hats[0]
        for state in range(3):
            past, predictor, corrector = f[state], 0.0, 0.0
            for j in range(n):
                predictor += boxes[j] * past[j]
                corrector += hats[j] * past[j]
            guess[state], u[state] = (
                start[state] + predictor,
                start[state] + corrector + first * past[0],
            )
        for state, rate in enumerate(_compiled_rates(c, guess[0], guess[1], guess[2])):
            u[state] += own * rate
        f[0, n], f[1, n], f[2, n] = _compiled_rates(c, u[0], u[1], u[2])
    return u


def direct_sum(s: Scenario) -> Callable[[], Floats]:
    start = np.array(initial_state(s)[:3])
    return lambda: _direct_pece(coefficients(s), s.order, s.step, step_count(s), start)


def pycaputo_pece(s: Scenario) -> Callable[[], Floats]:
    from pycaputo.controller import make_fixed_controller
    from pycaputo.derivatives import CaputoDerivative
    from pycaputo.fode.caputo import PECE
    from pycaputo.stepping import evolve

    c = coefficients(s)

    def solve() -> Floats:
        method = PECE(
            ds=(CaputoDerivative(s.order),) * 3,
            control=make_fixed_controller(s.step, tstart=0.0, nsteps=step_count(s)),
            source=lambda _, u: np.array(_rates(c, *u)),
            y0=(np.array(initial_state(s)[:3]),),
            corrector_iterations=1,
        )
        *_, last = evolve(method, dtinit=s.step)
        return np.asarray(last.y)

    return solve


def brainpy_euler(s: Scenario, capacities: Floats) -> Callable[[], Floats]:
    """One compiled loop over all steps, in double precision as ours is."""
    import brainpy
    import brainpy.math as bm

    bm.enable_x64()
    c, steps = coefficients(s, capacity=bm.asarray(capacities).value), step_count(s)
    starts = [bm.ones(len(capacities)).value * value for value in initial_state(s)[:3]]

    def rates(x: Any, y: Any, z: Any, t: Any) -> Any:
        return _rates(c, x, y, z)

    method = brainpy.fde.CaputoEuler(
        rates, alpha=s.order, num_memory=steps, inits=starts, dt=s.step
    )

    def advance(state: Any, t: Any) -> Any:
        return tuple(bm.as_jax(value) for value in method(*state, t)), None

    loop = bm.jit(lambda: bm.scan(advance, tuple(starts), bm.arange(steps).value * s.step)[0])

    def solve() -> Floats:
        method.reset(starts)
        return np.array(loop()).T

    return solve
