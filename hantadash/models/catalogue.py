"""What the closed forms and the fast kernels need to know of the four published models."""

from typing import NamedTuple

from hantadash.language.shelf import PUBLISHED
from hantadash.scenario import Scenario

# Every published model has the first few of these.
STATES = PUBLISHED["spillover"].states


_SYMBOLS = {"susceptible": "x", "infected": "y", "aliens": "z", "mice": "r", "dying": "δ"}
_SPILLOVER_SYMBOLS = _SYMBOLS | dict(
    zip((*STATES, "mice"), ("S_r", "I_r", "A_z", "S_h", "I_h", "N_r"), strict=True)
)
_HARVEST_MAP = ("harvest", "capacity")


class Paper(NamedTuple):
    source: str
    # The two pairs of parameters that the Overview maps.
    maps: tuple[tuple[str, str], ...] = (("alien_on_mice", "mice_on_alien"), _HARVEST_MAP)
    # LaTeX for the states and the derived quantities.
    symbols: dict[str, str] = _SYMBOLS


PAPERS = {
    "basic": Paper("Yakıt Ongun & Arslan 2018", maps=(("transmission", "death"), _HARVEST_MAP)),
    "biodiversity": Paper("Mahatekar & Deshpande 2023"),
    "logistic": Paper("Moustafa et al. 2022"),
    "spillover": Paper("Yusof & Farayola", symbols=_SPILLOVER_SYMBOLS),
}


def has_competitor(scenario: Scenario) -> bool:
    return scenario.model in ("biodiversity", "logistic", "spillover")


def has_humans(scenario: Scenario) -> bool:
    return bool(scenario.model == "spillover")


def is_logistic(scenario: Scenario) -> bool:
    """Whether crowding is birth/k, as against 1/k."""
    return bool(scenario.model == "logistic")


def humans_infect_mice(scenario: Scenario) -> bool:
    return has_humans(scenario) and scenario.infection_source == "humans"
