"""The fractional Adams predictor–corrector (Diethelm, Ford & Freed 2002), one correction."""

from hantadash.arrays import Floats
from hantadash.schemes.base import Scheme, System


def advance(system: System, n: int, states: Floats, work: Floats) -> bool:
    f, guess, u = work[0], work[1], states[n]
    system.rates_at((n - 1) * system.step, states[n - 1], f)
    own = system.adams_sums(n, f, guess, u)
    for i in range(len(u)):
        guess[i] = states[0, i] + system.gain * guess[i]
    system.rates_at(n * system.step, guess, f)
    for i in range(len(u)):
        u[i] = states[0, i] + system.gain * (u[i] + own * f[i])
    return True


PECE = Scheme(
    name="pece",
    label="Predictor–corrector",
    formula=r"U_n = U_0 + h^q \big(a_0 f(U_n^{\text{pred}}) + \sum_{j \ge 1} a_j f(U_{n-j})\big)",
    use="The usual choice in papers: accurate and explicit, but unstable at low orders.",
    advance=advance,
    memory="adams_sums",
    convergence=lambda q, weight: 1 + q,
)
