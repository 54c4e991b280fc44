"""Three terms of the new iterative method (Mahatekar & Deshpande 2023).

Each pass maps U to G + M(U) = (P + h^q (f(U) - L U))/(1 - h^q L), starting from G.
"""

from hantadash.arrays import Floats
from hantadash.schemes.base import Scheme, System

TERMS = 3


def advance(system: System, n: int, states: Floats, work: Floats) -> bool:
    past, linear, f, u = work[0], work[1], work[2], states[n]
    t, gain = n * system.step, system.gain
    system.known_past(n, states, past)
    system.linear_part(t, linear)
    for i in range(len(u)):
        u[i] = past[i] / (1 - gain * linear[i])
    for _ in range(TERMS - 1):
        system.rates_at(t, u, f)
        for i in range(len(u)):
            u[i] = (past[i] + gain * (f[i] - linear[i] * u[i])) / (1 - gain * linear[i])
    return True


NIM = Scheme(
    name="nim",
    label="NIM",
    formula=r"U_n = G + M(G + M(G)),\quad G = \tfrac{P}{1 - h^q L}",
    use="Nearly the implicit scheme at short steps, from three explicit passes.",
    advance=advance,
    convergence=lambda q, weight: min(1, 2 * q),
)
