"""Each scheme's formula and use, and the tables of Yakıt Ongun & Arslan 2018."""

from typing import NamedTuple

from hantadash.scenario import Scenario
from hantadash.teaching.presets import BASIC


class Note(NamedTuple):
    formula: str
    use: str
    # On positivity, for the schemes that have no computed limit on the step.
    positivity: str = "No step guarantees it."


_IMPLICIT = "A positive solution exists at any step, though Newton's method may find another."

KNOWN_PAST = (
    r"P = U_0 - \sum_{j=1}^{n} g_j (U_{n-j} - U_0),\quad g_j = (1 - \tfrac{1+q}{j}) g_{j-1}"
)

NOTES = {
    "auto": Note(
        r"D^q U = f(U) \text{ at 8 Radau points a step}",
        "Any question about the model itself. It picks its own steps and checks its answer.",
        "It rejects a step that goes negative.",
    ),
    "pece": Note(
        r"U_n = U_0 + h^q \big(a_0 f(U_n^{\text{pred}}) + \sum_{j \ge 1} a_j f(U_{n-j})\big)",
        "The usual choice in papers: accurate and explicit, but unstable at low orders.",
    ),
    "theta-explicit": Note(
        r"U_n = P + h^q f(U_{n-1})", "The simplest: Euler's method with memory."
    ),
    "theta-implicit": Note(
        r"U_n = P + h^q f(U_n)",
        "Finding the long run with longer steps, which blur the way there. Too long a step can "
        "miss it.",
        _IMPLICIT,
    ),
    "theta": Note(
        r"U_n = P + h^q (\theta f(U_n) + (1 - \theta) f(U_{n-1}))",
        "Trading stability for accuracy. At order 1, θ = ½ is the trapezoidal rule.",
    ),
    "nsfd-explicit": Note(
        r"x_n = \frac{P_x + \phi (b r - (c + H) x)}"
        r"{1 + \phi (\text{crowding} + \text{infection})}, \ldots",
        "Long steps without Newton's method: crowding and infection act on the new value.",
    ),
    "nsfd-implicit": Note(
        r"U_n = P + \phi f(U_n),\quad \phi = \big(\tfrac{e^{h (b - c)} - 1}{b - c}\big)^q",
        "Finding the long run in few steps: where births exceed deaths, its clock runs fast. Too "
        "long a step can go negative, or settle at the wrong equilibrium.",
        _IMPLICIT,
    ),
    "nim": Note(
        r"U_n = G + M(G + M(G)),\quad G = \tfrac{P}{1 - h^q L}",
        "Nearly the implicit scheme at short steps, from three explicit passes.",
    ),
    "rk4": Note(
        r"U_n = U_{n-1} + \tfrac{h}{6} (k_1 + 2 k_2 + 2 k_3 + k_4)",
        "Very accurate at order 1, and of no use below it.",
    ),
}

PAPER_SCENARIO = Scenario(**BASIC)

# Table 2: the steps at which the paper prints "Con."; it prints "Div." at the others.
PAPER_CONVERGES = {
    "theta-explicit": (0.01, 0.1),
    "theta-implicit": (0.01, 0.1, 1, 10, 100),
    "nsfd-explicit": (0.01, 0.1),
    "nsfd-implicit": (0.01, 0.1, 1, 10, 100),
    "rk4": (0.01, 0.1),
}

# Table 1: seconds at orders 0.3, 0.6 and 1, for 1,000 steps of 0.01 (50 for Runge–Kutta).
PAPER_ORDERS = (0.3, 0.6, 1.0)
PAPER_SECONDS = {
    "theta-explicit": (1.912602, 1.909790, 1.86862),
    "theta-implicit": (2.216342, 2.522203, 2.273820),
    "nsfd-explicit": (2.259337, 2.331288, 4.053474),
    "nsfd-implicit": (1.813677, 1.77084, 1.767188),
    "rk4": (3.597516, 3.6738, 4.222919),
}
