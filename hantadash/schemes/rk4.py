"""The classical Runge–Kutta method, for order 1."""

from hantadash.arrays import Floats
from hantadash.schemes.base import Scheme, System

# Both ends are read from this far inside the step, so a jump on the grid costs no accuracy.
INSIDE = 1e-9
# Each stage's place in the step, and its weight.
_NODES, _WEIGHTS = (0.0, 0.5, 0.5, 1.0), (1 / 6, 1 / 3, 1 / 3, 1 / 6)


def advance(system: System, n: int, states: Floats, work: Floats) -> bool:
    k, trial, mean, h = work[0], work[1], work[2], system.step
    for i in range(len(k)):
        k[i] = mean[i] = 0.0
    for stage in range(len(_NODES)):
        node = _NODES[stage]
        for i in range(len(k)):
            trial[i] = states[n - 1, i] + node * h * k[i]
        system.rates_at((n - 1 + min(max(node, INSIDE), 1 - INSIDE)) * h, trial, k)
        for i in range(len(k)):
            mean[i] += _WEIGHTS[stage] * k[i]
    for i in range(len(k)):
        states[n, i] = states[n - 1, i] + h * mean[i]
    return True


RK4 = Scheme(
    name="rk4",
    label="Runge–Kutta 4",
    formula=r"U_n = U_{n-1} + \tfrac{h}{6} (k_1 + 2 k_2 + 2 k_3 + k_4)",
    use="Very accurate at order 1, and of no use below it.",
    advance=advance,
    fractional=False,
    convergence=lambda q, weight: 4,
)
