"""R0: in closed form, or else as the spectral radius of the next-generation matrix.

After van den Driessche & Watmough 2002. docs/language.md says in which population it is taken.
"""

import math

import numpy as np

from hantadash.analysis import needs
from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.species import bystanders, has_papers_states
from hantadash.analysis.stability.infection_free import Absence, infection_free
from hantadash.arrays import Floats
from hantadash.environment import finally_at
from hantadash.language.infection import infection_of
from hantadash.language.model import Model
from hantadash.published.thresholds import closed_form_thresholds
from hantadash.scenario import Scenario, model_of


def _new_infections(model: Model) -> tuple[Floats, list[int]]:
    """What each such flow adds, as [infected state, flow], and the places of the flows' slopes."""
    sick, new = infection_of(model)
    gains = np.array([[max(flow.change(state), 0) for flow, _ in new] for state in sick])
    return gains, [place for row in model.slopes_of([r for _, r in new], sick) for place in row]


def has_r0(model: Model) -> bool:
    return bool(infection_of(model).new)


def _growth(matrix: Floats) -> float:
    return float(np.linalg.eigvals(matrix).real.max(initial=-math.inf))


def _spectral_radius(new: Floats, others: Floats) -> float:
    """From the slopes of the new infections, and of all other changes of the infected."""
    rounding, spreading = 1e-12 * max(abs(others).max(), new.max()), np.array(new.any(axis=0))
    for _ in new:
        spreading = spreading | (abs(others[spreading]) > rounding).any(axis=0)
    # Those who can never infect anyone may stay for ever.
    inner, outer = (np.ix_(part, part) for part in (spreading, ~spreading))
    if _growth(others[inner]) >= -rounding or _growth(others[outer]) > rounding:
        return math.inf
    return float(abs(np.linalg.eigvals(np.linalg.solve(-others[inner], new[inner]))).max(initial=0))


def outbreak(scenario: Scenario, state: Floats) -> dict[str, float]:
    """At a state without infection: "R0" where it is defined, and "growth_rate"."""
    model = model_of(scenario)
    sick = [model.states.index(name) for name in infection_of(model).states]
    places, (gains, more) = [model.slopes[a][b] for a in sick for b in sick], _new_infections(model)
    slopes = finally_at(scenario, [*places, *more], state)
    slopes[np.isnan(slopes)] = 0.0  # 0/0 where nobody can be infected
    if not np.isfinite(slopes).all():
        return {}
    change = slopes[: len(places)].reshape(len(sick), -1)
    if not more:
        return {"growth_rate": _growth(change)}
    new = gains @ slopes[len(places) :].reshape(-1, len(sick)).clip(min=0)
    return {"R0": _spectral_radius(new, change - new), "growth_rate": _growth(change)}


def basis(scenario: Scenario) -> Floats | Absence:
    """The population in which `thresholds` are taken.

    That is without the rivals where the hosts never rest beside them, or the papers have it so.
    """
    model = model_of(scenario)
    if has_papers_states(model):
        return infection_free(scenario, alone=True)
    found = infection_free(scenario)
    restless = isinstance(found, str) and found == "restless"
    return infection_free(scenario, alone=True) if restless and bystanders(model) else found


def thresholds(scenario: Scenario) -> dict[str, float]:
    """R0 and the other numbers that say whether something can invade; see docs/models.md.

    A typed model has "R0" where that has a meaning, and "growth_rate" unless its text has flows for
    the new infections; see docs/language.md.
    """
    if exact := closed_form(scenario):
        return closed_form_thresholds(exact)
    model = model_of(scenario)
    if not model.infected:
        return {}
    needs.EQUILIBRIA.check(scenario)
    if isinstance(state := basis(scenario), str):
        return {}
    found = outbreak(scenario, state)
    by_flows = any(map(model.infects, model.flows)) and {*model.infected}.isdisjoint(
        model.equations
    )
    return {"R0": found["R0"]} if by_flows and "R0" in found else found
