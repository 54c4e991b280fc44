"""The published models' inputs. Their texts give labels, values and ranges; this adds the rest."""

from dataclasses import replace
from typing import Any

from hantadash.inputs import Number
from hantadash.language.shelf import PUBLISHED

_RATE: dict[str, Any] = {"low": 0, "high": 100, "unit": "per month", "group": "rates"}
_SHARE = {"high": 1, "unit": "", "group": "people"}
_PAIR = "per pair, month"


def _input(
    name: str, step: float, help: str, symbols: dict[str, str], **details: Any
) -> tuple[str, Number]:
    models = tuple(key for key, model in PUBLISHED.items() if name in model.inputs)
    written = PUBLISHED[models[0]].inputs[name]
    slider = (*written.span, step)
    return name, replace(
        written, slider=slider, help=help, symbols=symbols, models=models, **(_RATE | details)
    )


def _start(name: str, symbols: dict[str, str], unit: str = "animals") -> tuple[str, Number]:
    return _input(name, 0.5, "How many at month 0.", symbols, high=1e6, unit=unit, group="start")


# fmt: off
MICE = dict([
    _input("capacity", 1, "Food and shelter in the habitat.",
           {"": "k", "basic": "K", "spillover": "e"},
           low=0.01, high=1e6, unit="animals", group="main"),
    _input("harvest", 0.005, "Trapping of mice, sick or not.",
           {"": "H", "biodiversity": "E", "spillover": "Ψ"}, group="main"),
    _input("alien_on_mice", 0.01, "How hard it crowds the mice.",
           {"": "α", "biodiversity": "q", "spillover": "ν"}, unit="", group="main"),
    _input("mice_on_alien", 0.01, "How hard the mice crowd it.",
           {"": "ε", "spillover": "ω"}, unit="", group="main"),
    _input("birth", 0.01, "All mice are born healthy.", {"": "b", "spillover": "φ"}, low=0.001),
    _input("death", 0.01, "The virus does not kill mice.", {"": "c", "spillover": "ρ"}),
    _input("transmission", 0.005, "How readily a mouse is infected.",
           {"": "a", "spillover": "λ"}, unit=_PAIR),
    _input("alien_birth", 0.01, "It never carries the virus.",
           {"": "β", "spillover": "m"}, low=0.001),
    _input("alien_death", 0.01, "Deaths apart from crowding.", {"": "γ", "spillover": "n"}),
])
PEOPLE = dict([
    _input("vaccination", 0.01,
           "Share of spillover that a hypothetical vaccine prevents.", {"": "Λ₁"}, **_SHARE),
    _input("alien_protection", 0.01, "Share of the mice's pressure lifted.", {"": "Λ₂"}, **_SHARE),
    _input("spillover", 0.001, "How readily mice infect people.", {"": "∂"},
           unit=_PAIR, group="people"),
    _input("recovery", 0.025, "People recover without immunity.", {"": "α"}, group="people"),
    _input("human_inflow", 0.05, "Births and arrivals.", {"": "Ω"},
           high=1e4, unit="people a month", group="people"),
    _input("human_death", 0.01, "Deaths and departures.", {"": "β"}, low=1e-4, group="people"),
])
STARTS = dict([
    _start("susceptible", {"": "x₀", "spillover": "Sr"}),
    _start("infected", {"": "y₀", "spillover": "Ir"}),
    _start("aliens", {"": "z₀", "spillover": "Az"}),
    _start("susceptible_humans", {"": "Sh"}, "people"),
    _start("infected_humans", {"": "Ih"}, "people"),
])
# fmt: on
