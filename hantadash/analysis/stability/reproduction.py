"""R0: in closed form, or else as the spectral radius of the next-generation matrix.

After van den Driessche & Watmough 2002.
"""

import math
from functools import lru_cache

import numpy as np

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.stability.equilibria import equilibria
from hantadash.arrays import Floats
from hantadash.environment import finally_at
from hantadash.language.model import Model
from hantadash.published.thresholds import closed_form_thresholds
from hantadash.scenario import Scenario, model_of


@lru_cache(maxsize=32)
def new_infections(model: Model) -> tuple[Floats, list[int]] | None:
    """What each such flow adds, as [infected state, flow], and the places of the flows' slopes.

    None where the text does not tell new infections from other changes.
    """
    sick, flows = model.infected, zip(model.flows, model.flow_rates, strict=True)
    infecting = [(flow, rate) for flow, rate in flows if model.infects(flow)]
    if not infecting or any(state in model.equations for state in sick):
        return None
    gains = np.array([[max(flow.change(s), 0) for flow, _ in infecting] for s in sick])
    slopes = model.slopes_of([rate for _, rate in infecting], sick)
    return gains, [place for row in slopes for place in row]


def has_r0(model: Model) -> bool:
    return new_infections(model) is not None


def outbreak(scenario: Scenario, state: Floats) -> dict[str, float]:
    """At a state without infection: "growth_rate", and "R0" where it is defined."""
    model = model_of(scenario)
    sick, split = [model.states.index(name) for name in model.infected], new_infections(model)
    places = [model.slopes[row][by] for row in sick for by in sick]
    wanted = [*places, *(split[1] if split else ())]
    slopes = np.nan_to_num(finally_at(scenario, wanted, state))  # 0/0 where nobody can be infected
    change = slopes[: len(places)].reshape(len(sick), -1)
    found = {"growth_rate": float(np.linalg.eigvals(change).real.max())}
    if split:
        new = split[0] @ slopes[len(places) :].reshape(-1, len(sick))
        if not new.any():
            found["R0"] = 0.0
        elif np.linalg.eigvals(change - new).real.max() >= 0:
            found["R0"] = math.inf  # the infected never leave
        else:
            found["R0"] = float(abs(np.linalg.eigvals(np.linalg.solve(new - change, new))).max())
    return found


def infection_free(scenario: Scenario) -> list[Floats]:
    """The rest points without infection."""
    model = model_of(scenario)
    states = [point.state for point in equilibria(scenario)] if model.infected else []
    return [state for state in states if not model.sum_of(model.infected, abs(state))]


def thresholds(scenario: Scenario) -> dict[str, float]:
    """R0 and the other numbers that say whether something can invade; see docs/models.md.

    A typed model has "R0", or else "growth_rate", at the rest point without infection that suits
    the infection best. It has neither if there is no such point.
    """
    if exact := closed_form(scenario):
        return closed_form_thresholds(exact)
    model, states = model_of(scenario), infection_free(scenario)
    name = "R0" if new_infections(model) else "growth_rate"
    values = [outbreak(scenario, state)[name] for state in states]
    # Where some hosts are missing, nothing may crowd the infected, who then seem never to leave.
    hosts = [model.sum_of(model.hosts, (state != 0).astype(float)) for state in states]
    sound = [v for v, n in zip(values, hosts, strict=True) if v < math.inf or n == max(hosts)]
    return {name: max(sound)} if sound else {}
