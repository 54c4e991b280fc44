"""The scheme rk4 for the published models, with the five states in registers."""

from hantadash.arrays import Floats
from hantadash.schemes.rk4 import INSIDE
from hantadash.solvers.compile.jit import kernel
from hantadash.solvers.compile.vector_field import (
    coefficients_at,
    field,
    magnitude,
    plus,
    read_state,
    write_state,
)
from hantadash.solvers.exit_codes import BLOW_UP, DIVERGED, FINISHED


@kernel
def run_runge_kutta(
    step: float, changes: Floats, rows: Floats, start: Floats, out: Floats
) -> tuple[int, int]:
    """Fill `out[step, state]`. Returns how it stopped and the number of rows filled."""
    u = read_state(start)
    write_state(out[0], u)
    for n in range(1, len(out)):
        middle = coefficients_at(changes, rows, (n - 0.5) * step)
        k1 = field(coefficients_at(changes, rows, (n - 1 + INSIDE) * step), u)
        k2 = field(middle, plus(u, step / 2, k1))
        k3 = field(middle, plus(u, step / 2, k2))
        k4 = field(coefficients_at(changes, rows, (n - INSIDE) * step), plus(u, step, k3))
        u = plus(u, step / 6, plus(plus(k1, 1.0, k4), 2.0, plus(k2, 1.0, k3)))
        if not magnitude(u) < BLOW_UP:
            return DIVERGED, n
        write_state(out[n], u)
    return FINISHED, len(out)
