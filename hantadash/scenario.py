"""The scenario: every input of a simulation, each declared once."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Any, cast
from urllib.parse import urlencode

from hantadash.inputs import Choice, Input, InputError, Number, split_query, unknown_name

MAX_STEPS = 2_000_000
# A wet spell or a campaign of this many months never ends.
FOREVER = 1e6

WITH_COMPETITOR = ("biodiversity", "logistic", "spillover")
WITH_HUMANS = ("spillover",)


def _declare(spec: Input) -> Any:
    return field(default=spec.default, metadata={"input": spec})


def _number(default: float, label: str, help: str, **details: Any) -> Any:
    usual: dict[str, Any] = {"low": 0, "high": 100, "unit": "per month", "group": "rates"}
    return _declare(Number(default=default, label=label, help=help, **(usual | details)))


def _start(default: float, label: str, symbols: Mapping[str, str], **details: Any) -> Any:
    usual = {"high": 1e6, "slider": (0, 100, 0.5), "unit": "animals", "group": "start"}
    return _number(default, label, "How many at month 0.", symbols=symbols, **(usual | details))


def _month(default: float, label: str, help: str) -> Any:
    return _number(
        default, label, help, high=1e6, slider=(0, 120, 1), unit="months", group="environment"
    )


# fmt: off
@dataclass(frozen=True, init=False, repr=False)
class Scenario:
    """A validated, immutable set of inputs. Those that the model does not use have no effect.

    An unknown name or a bad value raises ValueError, naming it and what is allowed.
    """

    model: str = _declare(Choice(
        default="logistic", label="Model", help="Which populations there are, and how they meet.",
        options={"basic": "Basic: mice only", "biodiversity": "Biodiversity: a competitor",
                 "logistic": "Logistic: competitor, harvest", "spillover": "Spillover: people"}))

    order: float = _number(
        0.98, "Memory (order)", "1 is no memory; lower is more.",
        low=0.1, high=1, slider=(0.1, 1, 0.01), unit="", group="main",
        symbols={"": "q", "basic": "p", "biodiversity": "α"})
    capacity: float = _number(
        100, "Capacity", "Food and shelter in the habitat.",
        low=0.01, high=1e6, slider=(1, 300, 1), unit="animals", group="main",
        symbols={"": "k", "basic": "K", "spillover": "e"})
    harvest: float = _number(
        0, "Harvest", "Trapping of mice, sick or not.",
        slider=(0, 1, 0.005), group="main",
        symbols={"": "H", "biodiversity": "E", "spillover": "Ψ"})
    alien_on_mice: float = _number(
        0.3, "Competitor on mice", "How hard it crowds the mice.",
        slider=(0, 2, 0.01), unit="", group="main", models=WITH_COMPETITOR,
        symbols={"": "α", "biodiversity": "q", "spillover": "ν"})
    mice_on_alien: float = _number(
        0.5, "Mice on competitor", "How hard the mice crowd it.",
        slider=(0, 2, 0.01), unit="", group="main", models=WITH_COMPETITOR,
        symbols={"": "ε", "spillover": "ω"})

    birth: float = _number(
        1, "Mouse births", "All mice are born healthy.",
        low=0.001, slider=(0.05, 3, 0.01), symbols={"": "b", "spillover": "φ"})
    death: float = _number(
        0.6, "Mouse deaths", "The virus does not kill mice.",
        slider=(0, 2, 0.01), symbols={"": "c", "spillover": "ρ"})
    transmission: float = _number(
        0.1, "Transmission", "How readily a mouse is infected.",
        slider=(0, 0.5, 0.005), unit="per pair, month", symbols={"": "a", "spillover": "λ"})
    alien_birth: float = _number(
        1, "Competitor births", "It never carries the virus.",
        low=0.001, slider=(0.05, 3, 0.01), models=WITH_COMPETITOR,
        symbols={"": "β", "spillover": "m"})
    alien_death: float = _number(
        0.5, "Competitor deaths", "Deaths apart from crowding.",
        slider=(0, 2, 0.01), models=WITH_COMPETITOR, symbols={"": "γ", "spillover": "n"})

    infection_source: str = _declare(Choice(
        default="rodents", label="Mice catch it from", group="people", models=WITH_HUMANS,
        help="People are in fact dead-end hosts; Yusof & Farayola assume that they infect mice.",
        options={"rodents": "Infected mice", "humans": "Infected people"}))
    vaccination: float = _number(
        0, "Vaccination", "Share of spillover that a hypothetical vaccine prevents.",
        high=1, slider=(0, 1, 0.01), unit="", group="people", models=WITH_HUMANS,
        symbols={"": "Λ₁"})
    alien_protection: float = _number(
        0, "Competitor protection", "Share of the mice's pressure lifted.",
        high=1, slider=(0, 1, 0.01), unit="", group="people", models=WITH_HUMANS,
        symbols={"": "Λ₂"})
    spillover: float = _number(
        0.03, "Spillover", "How readily mice infect people.",
        slider=(0, 0.2, 0.001), unit="per pair, month", group="people", models=WITH_HUMANS,
        symbols={"": "∂"})
    recovery: float = _number(
        3.075, "Recovery", "People recover without immunity.",
        slider=(0, 6, 0.025), group="people", models=WITH_HUMANS, symbols={"": "α"})
    human_inflow: float = _number(
        6.75, "Human inflow", "Births and arrivals.",
        high=1e4, slider=(0, 20, 0.05), unit="people a month", group="people",
        models=WITH_HUMANS, symbols={"": "Ω"})
    human_death: float = _number(
        0.15, "Human outflow", "Deaths and departures.",
        low=1e-4, slider=(0.01, 1, 0.01), group="people", models=WITH_HUMANS, symbols={"": "β"})

    susceptible: float = _start(8, "Susceptible mice", {"": "x₀", "spillover": "Sr"})
    infected: float = _start(9, "Infected mice", {"": "y₀", "spillover": "Ir"})
    aliens: float = _start(1, "Competitor", {"": "z₀", "spillover": "Az"}, models=WITH_COMPETITOR)
    susceptible_humans: float = _start(
        5, "Susceptible people", {"": "Sh"}, unit="people", models=WITH_HUMANS)
    infected_humans: float = _start(
        5, "Infected people", {"": "Ih"}, unit="people", models=WITH_HUMANS)

    season_amplitude: float = _number(
        0, "Seasons", "The yearly swing of the capacity, as a share.",
        high=0.99, slider=(0, 0.95, 0.01), unit="", group="environment")
    season_peak: float = _number(
        0, "Richest month", "When in each year the capacity peaks.",
        high=12, slider=(0, 12, 0.25), unit="months", group="environment")
    boom_factor: float = _number(
        1, "Wet spell", "Multiplies the capacity; 1 is none.",
        low=0.01, slider=(0.2, 6, 0.1), unit="times", group="environment")
    boom_start: float = _month(24, "Wet spell starts", "Counted from month 0.")
    boom_months: float = _month(12, "Wet spell lasts", "Then the capacity drops back.")
    harvest_start: float = _month(0, "Campaign starts", "No harvest before this month.")
    harvest_months: float = _month(FOREVER, "Campaign lasts", "Harvest stops after this many.")

    months: float = _number(
        100, "Horizon", "How long to run.",
        low=0.001, high=1e6, slider=(1, 500, 1), unit="months", group="solver", symbols={"": "T"})
    scheme: str = _declare(Choice(
        default="auto", label="Scheme", group="main", help="The numerical method.",
        options={"auto": "Auto (error-controlled)", "pece": "Predictor–corrector",
                 "theta-explicit": "θ explicit", "theta-implicit": "θ implicit",
                 "theta": "θ weighted", "nsfd-explicit": "NSFD explicit",
                 "nsfd-implicit": "NSFD implicit", "nim": "NIM", "rk4": "Runge–Kutta 4"}))
    step: float = _number(
        0.01, "Step", "For the fixed-step schemes.",
        low=1e-9, high=1e4, slider=(0.001, 100, 0.05), logarithmic=True, unit="months",
        group="solver", symbols={"": "h"})
    theta: float = _number(
        0.5, "Weight", "0 is explicit; 1 is implicit.",
        high=1, slider=(0, 1, 0.01), unit="", group="solver", symbols={"": "θ"})
    tolerance: float = _number(
        1e-6, "Tolerance", "Error allowed, relative to the largest population.",
        low=1e-10, high=1e-3, slider=(1e-10, 1e-3, 1), logarithmic=True, unit="", group="solver")
    # fmt: on

    def __init__(self, /, **values: object) -> None:
        self._fill(DEFAULTS, values)

    def _fill(self, trusted: Mapping[str, Any], values: Mapping[str, object]) -> None:
        vars(self).update(trusted)
        for name, value in values.items():
            if name not in INPUTS:
                raise unknown_name(name, INPUTS)
            vars(self)[name] = INPUTS[name].read(name, value)
        if self.scheme == "rk4" and self.order != 1:
            raise InputError(
                "scheme",
                f"scheme rk4 is for order 1 only, and order is {self.order:g}. "
                "Set order to 1, or choose another scheme.",
            )
        if self.scheme != "auto" and step_count(self) > MAX_STEPS:
            raise InputError(
                "step",
                f"step {self.step:g} over {self.months:g} months takes {step_count(self):,} steps; "
                f"at most {MAX_STEPS:,} are allowed. Use a longer step, fewer months "
                "or the scheme auto.",
            )

    def replace(self, /, **values: object) -> "Scenario":
        """A copy with some values changed."""
        changed = object.__new__(Scenario)
        changed._fill(vars(self), values)
        return changed

    def _derived(self, /, **values: float) -> "Scenario":
        """As `replace`, for values of our own making, which may lie beyond what can be typed."""
        changed = object.__new__(Scenario)
        vars(changed).update(vars(self), **values)
        return changed

    def to_query(self) -> str:
        """The model and every value that is not its default, as the query of a link."""
        return urlencode({name: INPUTS[name].write(v) for name, v in departures(self).items()})

    @classmethod
    def from_query(cls, query: str) -> "Scenario":
        return cls(**dict(split_query(query)))

    def __repr__(self) -> str:
        return f"Scenario({', '.join(f'{k}={v!r}' for k, v in departures(self).items())})"


INPUTS: dict[str, Input] = {entry.name: entry.metadata["input"] for entry in fields(Scenario)}
NUMBERS = {name: spec for name, spec in INPUTS.items() if isinstance(spec, Number)}
SCHEMES = cast(Choice, INPUTS["scheme"]).options
DEFAULTS = {name: spec.read(name, spec.default) for name, spec in INPUTS.items()}


def departures(scenario: Scenario) -> dict[str, Any]:
    """The model, and the values that differ from their defaults."""
    values = vars(scenario).items()
    return {name: value for name, value in values if name == "model" or value != DEFAULTS[name]}


@cache
def names_in(*groups: str, model: str | None = None) -> tuple[str, ...]:
    """The numeric inputs of some groups, for one model or for all."""
    return tuple(
        name
        for name, spec in NUMBERS.items()
        if spec.group in groups and (model is None or spec.applies_to(model))
    )


def parameters_of(model: str | None = None) -> tuple[str, ...]:
    """The order and the numbers that stand in the model's equations."""
    return names_in("main", "rates", "people", model=model)


def reduced(scenario: Scenario, keep: Iterable[str], drop: Iterable[str] = ()) -> Scenario:
    """The model with only some of the scenario's values, so equal questions look equal."""
    names = {"model", "infection_source", *keep}.difference(drop)
    kept = {n for n in names if INPUTS[n].applies_to(scenario.model)}
    return scenario._derived(**{n: v for n, v in DEFAULTS.items() if n not in kept})


def step_count(scenario: Scenario) -> int:
    """Steps of a fixed-step run. A step that does not divide the horizon shrinks until it does."""
    return max(1, math.ceil(scenario.months / scenario.step * (1 - 1e-12)))


def step_used(scenario: Scenario) -> float:
    return scenario.months / step_count(scenario)
