"""The scheme pece for the published models, with the five states in registers."""

from hantadash.arrays import Floats
from hantadash.solvers.compile.jit import inlined, kernel
from hantadash.solvers.compile.vector_field import (
    coefficients_at,
    field,
    magnitude,
    plus,
    read_state,
    write_state,
)
from hantadash.solvers.exit_codes import BLOW_UP, DIVERGED, FINISHED
from hantadash.solvers.fixed.history import remember

# Fed to the modes that follow the start, so that they never decay into slow subnormal numbers.
TRICKLE = 1e-200


@inlined
def recall(modes: Floats, decay: Floats, weights: Floats, value: float) -> tuple[float, float]:
    """As `remember`, but one pass serves the predictor and the corrector."""
    predictor = corrector = 0.0
    for k in range(len(decay)):
        mode = decay[k] * modes[k] + value
        modes[k] = mode
        predictor += weights[0, k] * mode
        corrector += weights[1, k] * mode
    return predictor, corrector


@inlined
def start_excess(n: int, modes: Floats, decay: Floats, weights: Floats, near: Floats) -> float:
    """By how much the corrector's whole hat overweighs f(U0) at step n. Call once for each n."""
    if n == 1:
        return float(near[2, 1])
    return remember(modes, decay, weights[2], 1.0 if n == 2 else TRICKLE)


@kernel
def run_adams(
    gain: float, step: float, changes: Floats, rows: Floats, start: Floats,
    decay: Floats, weights: Floats, near: Floats, modes: Floats, out: Floats,
) -> tuple[int, int]:  # fmt: skip
    """Fill `out[step, state]`. Returns how it stopped and the number of rows filled."""
    size, idle = out.shape[1], (0.0, 0.0)
    origin = read_state(start)
    write_state(out[0], origin)
    first = last = field(coefficients_at(changes, rows, 0.0), origin)
    older = (0.0, 0.0, 0.0, 0.0, 0.0)
    for n in range(1, len(out)):
        x = recall(modes[0], decay, weights, older[0])
        y = recall(modes[1], decay, weights, older[1])
        z = recall(modes[2], decay, weights, older[2]) if size > 2 else idle
        healthy = recall(modes[3], decay, weights, older[3]) if size > 3 else idle
        sick = recall(modes[4], decay, weights, older[4]) if size > 3 else idle
        excess = start_excess(n, modes[5], decay, weights, near)
        c = coefficients_at(changes, rows, n * step)

        guess = plus(origin, gain, (x[0], y[0], z[0], healthy[0], sick[0]))
        guess = plus(guess, gain * near[0, 1], last)
        u = plus(origin, gain, plus((x[1], y[1], z[1], healthy[1], sick[1]), -excess, first))
        u = plus(plus(u, gain * near[1, 1], last), gain * near[1, 0], field(c, guess))
        if not magnitude(u) < BLOW_UP:
            return DIVERGED, n
        write_state(out[n], u)
        older, last = last, field(c, u)
    return FINISHED, len(out)
