"""The θ schemes on the Grünwald–Letnikov difference (Yakıt Ongun & Arslan 2018)."""

from hantadash.arrays import Floats
from hantadash.schemes.base import Scheme, System

# An implicit part with less gain than this is no part: one over it could overflow.
LEAST_GAIN = 1e-100

SOLVABLE = "A positive solution exists at any step, though Newton's method may find another."


def advance(system: System, n: int, states: Floats, work: Floats) -> bool:
    known, f, u = work[0], work[1], states[n]
    system.known_past(n, states, known)
    if system.weight < 1:
        system.rates_at((n - 1) * system.step, states[n - 1], f)
        for i in range(len(u)):
            known[i] += system.gain * (1 - system.weight) * f[i]
    implicit = system.gain * system.weight > LEAST_GAIN
    for i in range(len(u)):
        u[i] = states[n - 1, i] if implicit else known[i]
    return not implicit or system.solve_implicit(
        n * system.step, known, system.gain * system.weight, u
    )


EXPLICIT = Scheme(
    name="theta-explicit",
    label="θ explicit",
    formula=r"U_n = P + h^q f(U_{n-1})",
    use="The simplest: Euler's method with memory.",
    advance=advance,
    weight=0.0,
)
IMPLICIT = Scheme(
    name="theta-implicit",
    label="θ implicit",
    formula=r"U_n = P + h^q f(U_n)",
    use="Finding the long run with longer steps, which blur the way there. Too long a step can "
    "miss it.",
    positivity=SOLVABLE,
    advance=advance,
    weight=1.0,
)
WEIGHTED = Scheme(
    name="theta",
    label="θ weighted",
    formula=r"U_n = P + h^q (\theta f(U_n) + (1 - \theta) f(U_{n-1}))",
    use="Trading stability for accuracy. At order 1, θ = ½ is the trapezoidal rule.",
    advance=advance,
    convergence=lambda q, weight: 2 if (q, weight) == (1, 0.5) else 1,
)
