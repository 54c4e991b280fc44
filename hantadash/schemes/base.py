"""What a scheme is, and what its step may ask of a model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

from hantadash.arrays import Floats

# The rows of `work[row, state]`, which is a step's own to write on.
WORK_ROWS = 5


class System(Protocol):
    """D^q U = f(t, U), on a grid of even steps. Results are written to the last arguments."""

    step: float  # h
    gain: float  # h^q
    weight: float  # θ

    def rates_at(self, t: float, u: Floats, f: Floats) -> None:
        """f(t, u)."""

    def linear_part(self, t: float, diagonal: Floats) -> None:
        """The Jacobian's diagonal at U = 0, with 0 for an entry that is not finite there."""

    def solve_implicit(self, t: float, known: Floats, gain: float, u: Floats) -> bool:
        """Refine u until u = known + gain f(t, u), and say whether that converged."""

    def known_past(self, n: int, states: Floats, past: Floats) -> None:
        """P at step n, from the Grünwald–Letnikov difference. Call once for each n."""

    def adams_sums(self, n: int, latest: Floats, predictor: Floats, corrector: Floats) -> float:
        """The weighted sums of f before step n, given f at n - 1. Call once for each n.

        Returns the corrector's weight for f at step n. All are for a step of 1.
        """


# Called with (system, n, states, work), it fills states[n], and says whether it found a solution.
Advance = Callable[[System, int, Floats, Floats], bool]


@dataclass(frozen=True, kw_only=True)
class Scheme:
    name: str
    label: str
    # In LaTeX.
    formula: str
    use: str
    # For the published models, where no limit on the step is computed.
    positivity: str = "No step guarantees it."
    # The step for any model, and which sum over the past it calls.
    advance: Advance | None = None
    memory: Literal["known_past", "adams_sums"] = "known_past"
    # Why it serves only the published models, if so. It follows "is" or "are".
    limited: str = ""
    # Whether it takes orders below 1.
    fractional: bool = True
    # Its θ, unless that is the scenario's to set.
    weight: float | None = None
    # The order of convergence at a fixed time, from q and θ, where the rates are smooth.
    convergence: Callable[[float, float], float] = lambda q, weight: 1
