"""What the closed forms and the fast kernels need to know of the four published models."""

from hantadash.language.built_in import PUBLISHED
from hantadash.scenario import Scenario

# Every published model has the first few of these.
STATES = PUBLISHED["spillover"].states


def has_competitor(scenario: Scenario) -> bool:
    return scenario.model in ("biodiversity", "logistic", "spillover")


def has_humans(scenario: Scenario) -> bool:
    return bool(scenario.model == "spillover")


def is_logistic(scenario: Scenario) -> bool:
    """Whether crowding is birth/k, as against 1/k."""
    return bool(scenario.model == "logistic")


def humans_infect_mice(scenario: Scenario) -> bool:
    return has_humans(scenario) and scenario.infection_source == "humans"
