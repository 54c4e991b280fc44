"""What the schemes share, and the tables of Yakıt Ongun & Arslan 2018."""

from hantadash.scenario import Scenario
from hantadash.teaching.presets import BASIC

KNOWN_PAST = (
    r"P = U_0 - \sum_{j=1}^{n} g_j (U_{n-j} - U_0),\quad g_j = (1 - \tfrac{1+q}{j}) g_{j-1}"
)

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
