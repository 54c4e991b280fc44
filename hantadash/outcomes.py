"""How a run can end."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats

Stability = Literal["stable", "unstable", "boundary"]


class Rest(NamedTuple):
    """A kind of equilibrium."""

    # Those that are not zero there.
    states: tuple[str, ...]
    # What the papers call it, if they do.
    code: str = ""
    # From 1, where several have the same states.
    number: int = 0


class Outcome(str):
    """As a string it is the label that Python gives. Its words and colour follow from `rests`."""

    # One; or several, where the start decides between them; or none, where the run does not rest.
    rests: tuple[Rest, ...]

    def __new__(cls, label: str, *rests: Rest) -> Self:
        made = super().__new__(cls, label)
        made.rests = rests
        return made

    @property
    def states(self) -> set[str]:
        """All that last in any of its rests."""
        return {state for rest in self.rests for state in rest.states}


BOUNDARY, UNDECIDED, CYCLING = Outcome("boundary"), Outcome("undecided"), Outcome("keeps cycling")
# An array of Outcomes.
Labels = NDArray[Any]


def either(*outcomes: Outcome) -> Outcome:
    """Where all of these are stable. With none, the scenario is on a threshold."""
    rests = (rest for one in outcomes for rest in one.rests)
    return Outcome("+".join(outcomes), *rests) if outcomes else BOUNDARY


def labels_of(outcomes: list[Outcome]) -> Labels:
    """numpy's own ways to fill an array would turn them into plain strings."""
    found = np.empty(len(outcomes), dtype=object)
    for at, one in enumerate(outcomes):
        found[at] = one
    return found


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """A rest point. With a zero eigenvalue and no positive one, it is on the "boundary"."""

    label: Outcome
    # A tally that never rests, or whose value depends on the way there, is NaN.
    state: Floats
    # Complex only where one of them is.
    eigenvalues: NDArray[Any]
    stability: Stability
    # Whether it is one of a whole line or plane of rest points.
    one_of_many: bool = False
    # Whether, of many, it is the one at which the scenario's run ends.
    reached: bool = False

    @property
    def stable(self) -> bool:
        return self.stability == "stable"
