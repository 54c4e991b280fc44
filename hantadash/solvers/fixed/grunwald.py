"""The θ, NSFD and NIM schemes for the published models, with the five states in registers."""

from hantadash.arrays import Floats
from hantadash.published.equations import Coefficients, State
from hantadash.schemes.nim import TERMS
from hantadash.schemes.nsfd import explicit_step
from hantadash.schemes.theta import LEAST_GAIN
from hantadash.solvers.compile.jit import inlined, kernel
from hantadash.solvers.compile.vector_field import (
    coefficients_at,
    field,
    magnitude,
    plus,
    read_state,
    solve_implicit,
    write_state,
)
from hantadash.solvers.exit_codes import BLOW_UP, DIVERGED, FINISHED, NEWTON_FAILED
from hantadash.solvers.fixed.history import remember

THETA, NSFD, NIM = range(3)

_nsfd_step = inlined(explicit_step)


@inlined
def _nim_step(c: Coefficients, past: State, gain: float) -> State:
    linear = (
        c.birth - c.loss,
        -c.loss,
        c.alien_growth,
        -c.human_death,
        -c.human_death - c.recovery,
    )
    u = f = (0.0, 0.0, 0.0, 0.0, 0.0)
    for _ in range(TERMS):
        u = (
            (past[0] + gain * (f[0] - linear[0] * u[0])) / (1 - gain * linear[0]),
            (past[1] + gain * (f[1] - linear[1] * u[1])) / (1 - gain * linear[1]),
            (past[2] + gain * (f[2] - linear[2] * u[2])) / (1 - gain * linear[2]),
            (past[3] + gain * (f[3] - linear[3] * u[3])) / (1 - gain * linear[3]),
            (past[4] + gain * (f[4] - linear[4] * u[4])) / (1 - gain * linear[4]),
        )
        f = field(c, u)
    return u


@kernel
def run_grunwald(
    method: int, gain: float, theta: float, step: float, changes: Floats, rows: Floats,
    start: Floats, decay: Floats, weights: Floats, near: Floats, modes: Floats, out: Floats,
) -> tuple[int, int]:  # fmt: skip
    """Fill `out[step, state]`. Returns how it stopped and the number of rows filled."""
    size, far = out.shape[1], weights[0]
    u = read_state(start)
    write_state(out[0], u)
    last = older = (0.0, 0.0, 0.0, 0.0, 0.0)
    now = coefficients_at(changes, rows, 0.0)
    for n in range(1, len(out)):
        recalled = (
            remember(modes[0], decay, far, older[0]),
            remember(modes[1], decay, far, older[1]),
            remember(modes[2], decay, far, older[2]) if size > 2 else 0.0,
            remember(modes[3], decay, far, older[3]) if size > 3 else 0.0,
            remember(modes[4], decay, far, older[4]) if size > 3 else 0.0,
        )
        past = plus(plus(u, -1.0, recalled), -near[0, 1], last)
        before, now = now, coefficients_at(changes, rows, n * step)
        if method == NSFD:
            new = _nsfd_step(before, past, gain, u)
        elif method == NIM:
            new = _nim_step(now, past, gain)
        else:
            new = plus(past, gain * (1 - theta), field(before, u))
            if gain * theta > LEAST_GAIN:
                new, converged = solve_implicit(now, new, gain * theta, u)
                if not converged:
                    return NEWTON_FAILED, n
        if not magnitude(new) < BLOW_UP:
            return DIVERGED, n
        older, last, u = last, plus(new, -1.0, u), new
        write_state(out[n], u)
    return FINISHED, len(out)
