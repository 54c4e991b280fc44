"""Closed forms for the six equilibria, for one scenario or a whole grid of them.

Every eigenvalue at an equilibrium is real, because both 2×2 blocks of the Jacobian have
off-diagonal entries of one sign. Stability is thus a matter of signs, whatever the order.
"""

import numpy as np

from hantadash.arrays import Values
from hantadash.outcomes import Outcome, Rest, either, labels_of
from hantadash.published.equations import Coefficients, State

_MICE, _SICK, _ALIENS = ("susceptible",), ("susceptible", "infected"), ("aliens",)
_GROUPS = ((), _MICE, _ALIENS, _SICK, _MICE + _ALIENS, _SICK + _ALIENS)
# People are left out: they are there whatever happens.
LABELS = tuple(Outcome(f"E{n}", Rest(states, f"E{n}")) for n, states in enumerate(_GROUPS))
E0, E1, E2, E3, E4, E5 = LABELS
INFECTED, MICE_GONE = (E3, E5), (E0, E2)

# Two numbers this close are equal but for rounding, as 1 and 0.7 + 0.3 are.
ROUNDING = 1e-12


def gap(a: Values, b: Values) -> Values:
    """a - b, and exactly 0 where only rounding tells them apart."""
    difference = a - b
    return difference * (abs(difference) > ROUNDING * abs(a))


class LongRun:
    """The equilibria's sizes, and the margins whose signs decide which exist and are stable."""

    def __init__(self, c: Coefficients) -> None:
        self.c = c
        self.people = c.human_inflow / c.human_death
        self.mice_alone = gap(c.birth, c.loss) / c.crowding
        self.aliens_alone = c.alien_growth / c.alien_crowding
        self.mice_invade = gap(self.mice_alone, c.alien_on_mice * self.aliens_alone)
        self.aliens_invade = gap(self.aliens_alone, c.mice_on_alien * self.mice_alone)
        self.coexistence = gap(1.0, c.alien_on_mice * c.mice_on_alien)
        # Where αε = 1 there is no single inner point; `exists` rules these cells out.
        divisor = self.coexistence + (self.coexistence == 0)
        self.mice_together = self.mice_invade / divisor
        self.aliens_together = self.aliens_invade / divisor
        self._clearance = c.human_death + c.recovery
        through_people = c.from_humans * c.exposure * self.people / self._clearance
        self.r0_per_mouse = (c.from_mice + through_people) / c.birth
        self.spread_alone = gap(self.r0_per_mouse * self.mice_alone, 1.0)
        self.spread_together = gap(self.r0_per_mouse * self.mice_together, 1.0)

    def exists(self) -> dict[Outcome, Values]:
        mice = self.mice_alone > 0
        both = (self.coexistence != 0) & (self.mice_together > 0) & (self.aliens_together > 0)
        return {
            E0: True,
            E1: mice,
            E2: self.aliens_alone > 0,
            E3: mice & (self.spread_alone > 0),
            E4: both,
            E5: both & (self.spread_together > 0),
        }

    def margins(self) -> dict[str, Values]:
        """Smooth quantities, named for what holds at their zeros, where an outcome can change."""
        return {
            "mouse births = losses": self.mice_alone,
            "competitor births = deaths": self.aliens_alone,
            "R0 = 1": self.spread_alone,
            "R0 with the competitor = 1": gap(
                self.r0_per_mouse * self.mice_invade, self.coexistence
            ),
            "R1 = 1": self.mice_invade,
            "R2 = 1": self.aliens_invade,
        }

    def has_line_of_rest_points(self) -> Values:
        """Where the two species are interchangeable, every mix from E1 to E2 is at rest."""
        return (self.mice_alone > 0) & (self.mice_invade == 0) & (self.aliens_invade == 0)

    def stable(self) -> dict[Outcome, Values]:
        """Where each equilibrium exists and is stable."""
        exists = self.exists()
        aliens_fail, can_share = self.aliens_invade < 0, self.coexistence > 0
        return {
            E0: (self.mice_alone < 0) & (self.aliens_alone < 0),
            E1: exists[E1] & aliens_fail & (self.spread_alone < 0),
            E2: exists[E2] & (self.mice_invade < 0),
            E3: exists[E3] & aliens_fail,
            E4: exists[E4] & can_share & (self.spread_together < 0),
            E5: exists[E5] & can_share,
        }

    def stable_code(self) -> Values:
        """The set of stable equilibria, with bit i for Ei."""
        stable = self.stable().values()
        return sum(np.uint8(1 << bit) * is_stable for bit, is_stable in enumerate(stable))

    def state(self, label: Outcome) -> State:
        """The equilibrium's populations. They mean nothing where it does not exist."""
        mice, aliens = {
            E0: (0.0, 0.0),
            E1: (self.mice_alone, 0.0),
            E2: (0.0, self.aliens_alone),
            E3: (self.mice_alone, 0.0),
            E4: (self.mice_together, self.aliens_together),
            E5: (self.mice_together, self.aliens_together),
        }[label]
        if label not in INFECTED:
            return mice, 0.0, aliens, self.people, 0.0
        c = self.c
        # This is r - b/a for u = y, and (a s N r - b (μ + ρ))/(s (a N + b)) for u = I.
        saturation = (c.from_humans > 0) * c.exposure / self._clearance
        divisor = self.r0_per_mouse + saturation
        excess = self.r0_per_mouse * mice - 1
        infected = excess * (excess > 0) / (divisor + (divisor == 0))
        force = c.exposure * infected
        sick = force * self.people / (self._clearance + force)
        return mice - infected, infected, aliens, self.people - sick, sick


def thresholds_between(one: LongRun, other: LongRun) -> dict[str, Values]:
    """Where each of `margins` is crossed between two neighbours, and decides what is stable.

    Margins can share a zero: without a competitor, those named for it repeat the mice's own.
    """
    names = one.margins()
    here, there = ([np.sign(m) for m in side.margins().values()] for side in (one, other))
    # Each margin's sign at the crossing itself.
    mice, aliens, _, _, r1, r2 = (np.where(a == b, a, 0) for a, b in zip(here, there, strict=True))
    both_live = (mice > 0) & (aliens > 0)
    decides = {
        "mouse births = losses": (aliens <= 0) | (r1 == 0),
        "competitor births = deaths": (mice <= 0) | (r2 == 0),
        "R0 = 1": r2 <= 0,
        "R0 with the competitor = 1": both_live & (r1 > 0) & (r2 > 0),
        "R1 = 1": both_live,
        "R2 = 1": both_live,
    }
    return {name: (a != b) & decides[name] for name, a, b in zip(names, here, there, strict=True)}


def label_with(mice: bool, infection: bool, aliens: bool) -> Outcome:
    alone, together = (E3, E5) if infection else (E1, E4) if mice else (E0, E2)
    return together if aliens else alone


# For each `stable_code`: "E5", "E2+E3", or "boundary" where none is stable.
CODE_LABELS = labels_of(
    [
        either(*(label for bit, label in enumerate(LABELS) if code >> bit & 1))
        for code in range(1 << len(LABELS))
    ]
)
