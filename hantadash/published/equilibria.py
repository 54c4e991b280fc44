"""The equilibria of a published model."""

import math

import numpy as np

from hantadash.outcomes import Equilibrium, Outcome, Stability
from hantadash.published.equations import State, coefficients, jacobian
from hantadash.published.long_run import INFECTED, LongRun
from hantadash.scenario import Scenario, model_of


def _block_eigenvalues(trace: float, spread: float, determinant: float) -> list[float]:
    """Both roots; the small one comes from the determinant, which keeps its sign exact."""
    large = (trace + math.copysign(spread, trace)) / 2
    return [large, determinant / large if large else 0.0]


def growth_rates(long_run: LongRun, label: Outcome, state: State) -> dict[str, list[float]]:
    """The eigenvalues at an equilibrium, by the population that each one moves.

    They are written in the margins of `long_run`, so a threshold that is exactly 1 gives exactly 0.
    """
    c, j = long_run.c, jacobian(long_run.c, state)
    mice, aliens = state[0] + state[1], state[2]
    if mice and aliens:
        determinant = c.crowding * c.alien_crowding * mice * aliens * long_run.coexistence
        spread = math.sqrt((j.rr - j.zz) ** 2 + 4 * j.rz * j.zr)
        of_mice, of_aliens = _block_eigenvalues(j.rr + j.zz, spread, determinant)
    elif mice:
        of_mice, of_aliens = -c.crowding * mice, c.alien_crowding * long_run.aliens_invade
    elif aliens:
        of_mice, of_aliens = c.crowding * long_run.mice_invade, -c.alien_growth
    else:
        of_mice, of_aliens = c.crowding * long_run.mice_alone, c.alien_growth

    determinant = j.yy * j.ii - j.yi * j.iy
    if mice:
        excess = long_run.spread_together if aliens else long_run.spread_alone
        if label not in INFECTED:
            determinant = c.birth * j.ii * excess
    if j.yi:
        spread = math.sqrt((j.yy - j.ii) ** 2 + 4 * j.yi * j.iy)
        infection = _block_eigenvalues(j.yy + j.ii, spread, determinant)[::-1]
    else:
        infection = [determinant / j.ii, j.ii]
    return {
        "mice": [of_mice],
        "infection": infection[:1],
        "aliens": [of_aliens],
        "humans": [infection[1], j.nn],
    }


def closed_form_equilibria(scenario: Scenario) -> list[Equilibrium]:
    """The equilibria that exist, from E0 to E5."""
    long_run = LongRun(coefficients(scenario))
    size = model_of(scenario).size
    found = []
    for label, exists in long_run.exists().items():
        if exists:
            state = long_run.state(label)
            groups = growth_rates(long_run, label, state).values()
            rates = sorted([rate + 0.0 for group in groups for rate in group][:size])
            stability: Stability = (
                "unstable" if rates[-1] > 0 else "stable" if rates[-1] < 0 else "boundary"
            )
            found.append(Equilibrium(label, np.array(state[:size]), np.array(rates), stability))
    return found
