"""The scenario: a model, and a value for each of its inputs."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import lru_cache, partial
from keyword import iskeyword
from typing import Any, cast
from urllib.parse import urlencode

import numpy as np

from hantadash.arrays import Floats, Values
from hantadash.inputs import Choice, Input, InputError, Number, about, split_query, unknown_name
from hantadash.language.built_in import (
    GALLERY,
    PUBLISHED,
    SPILLOVER_FROM_HUMANS,
    ModelChoice,
    published_input,
    title_of,
)
from hantadash.language.controls import slider_for
from hantadash.language.model import FOREVER, USUAL_ORDER, Model
from hantadash.schemes.catalogue import METHODS

MAX_STEPS = 2_000_000

# In links and files, this goes before the names of a typed model's own inputs, which may be any.
OWN = "p."
# What a scenario holds besides the parameters.
GROUPS = ("start", "environment", "solver")


def _declare(spec: Input) -> Any:
    return field(default=spec.default, metadata={"input": spec})


def _number(default: float, label: str, help: str, **details: Any) -> Any:
    usual: dict[str, Any] = {"low": 0, "high": 100, "unit": "per month", "group": "rates"}
    return _declare(Number(default=default, label=label, help=help, **(usual | details)))


def _month(default: float, label: str, help: str) -> Any:
    return _number(
        default, label, help, high=1e6, slider=(0, 120, 1), unit="months", group="environment"
    )


# fmt: off
_MODEL = ModelChoice(
    default="logistic", label="Model", help="Which populations there are, and how they meet.",
    options={"basic": "Basic: mice only", "biodiversity": "Biodiversity: a competitor",
             "logistic": "Logistic: competitor, harvest", "spillover": "Spillover: people",
             **{key: title_of(model) for key, model in GALLERY.items()}})


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Scenario:
    """A validated, immutable set of inputs. Those that the model does not use have no effect.

    An unknown name or a bad value raises ValueError, naming it and what is allowed. With a typed
    `model`, its own parameters and states take the place of the published models' inputs.
    """

    # The name of a published model, or a Model.
    model: Any = field(default=_MODEL.default, metadata={"input": _MODEL})

    order: float = _number(
        USUAL_ORDER, "Memory (order)", "1 is no memory; lower is more.",
        low=0.1, high=1, slider=(0.1, 1, 0.01), unit="", group="main",
        symbols={"": "q"} | {key: m.symbols.get("order", "q") for key, m in PUBLISHED.items()})
    capacity: float = _declare(published_input("capacity"))
    harvest: float = _declare(published_input("harvest"))
    alien_on_mice: float = _declare(published_input("alien_on_mice"))
    mice_on_alien: float = _declare(published_input("mice_on_alien"))
    birth: float = _declare(published_input("birth"))
    death: float = _declare(published_input("death"))
    transmission: float = _declare(published_input("transmission"))
    alien_birth: float = _declare(published_input("alien_birth"))
    alien_death: float = _declare(published_input("alien_death"))
    infection_source: str = _declare(Choice(
        default="rodents", label="Mice catch it from", group="people", models=("spillover",),
        help="People are in fact dead-end hosts; Yusof & Farayola assume that they infect mice.",
        options={"rodents": "Infected mice", "humans": "Infected people"}))
    vaccination: float = _declare(published_input("vaccination"))
    alien_protection: float = _declare(published_input("alien_protection"))
    spillover: float = _declare(published_input("spillover"))
    recovery: float = _declare(published_input("recovery"))
    human_inflow: float = _declare(published_input("human_inflow"))
    human_death: float = _declare(published_input("human_death"))
    susceptible: float = _declare(published_input("susceptible"))
    infected: float = _declare(published_input("infected"))
    aliens: float = _declare(published_input("aliens"))
    susceptible_humans: float = _declare(published_input("susceptible_humans"))
    infected_humans: float = _declare(published_input("infected_humans"))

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
        options={name: scheme.label for name, scheme in METHODS.items()}))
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
        _fill(self, DEFAULTS, values)

    def __getitem__(self, name: str) -> Any:
        """Any input's value, whatever its name, or a start that follows from them."""
        values = vars(self)
        return values[name] if name in values else float(model_of(self).starts(values)[name])

    # These two are properties, so that a typed model's parameter of the same name cannot hide them.
    @property
    def replace(self) -> Callable[..., "Scenario"]:
        """`replace(**values)` is a copy with some values changed. Others survive by their names."""
        return partial(_replaced, self)

    @property
    def to_query(self) -> Callable[[], str]:
        """`to_query()` is the model and every value that is not its default, as a link's query."""
        return lambda: urlencode(written(self), safe="~")

    @classmethod
    def from_query(cls, query: str) -> "Scenario":
        return cls(**{name.removeprefix(OWN): value for name, value in split_query(query)})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(frozenset(vars(self).items()))

    def __repr__(self) -> str:
        values = departures(self)
        named = {n: v for n, v in values.items() if n.isidentifier() and not iskeyword(n)}
        others = {name: value for name, value in values.items() if name not in named}
        parts = [*(f"{n}={v!r}" for n, v in named.items()), *([f"**{others!r}"] if others else [])]
        return f"Scenario({', '.join(parts)})"


# The inputs of the published models. `inputs_for` gives those of any model.
INPUTS: dict[str, Input] = {entry.name: entry.metadata["input"] for entry in fields(Scenario)}
NUMBERS = {name: spec for name, spec in INPUTS.items() if isinstance(spec, Number)}
SCHEMES = cast(Choice, INPUTS["scheme"]).options
DEFAULTS = {name: spec.read(name, spec.default) for name, spec in INPUTS.items()}
# Those that every model has.
SHARED = {name: spec for name, spec in INPUTS.items() if not spec.models}


@lru_cache(maxsize=32)
def inputs_for(model: str | Model) -> Mapping[str, Input]:
    """A typed model's own input takes the place of a shared one of its name."""
    if isinstance(model, str):
        return INPUTS
    specs = {name: spec for name, spec in SHARED.items() if name not in model.formulas}
    for name in ("order", "months"):
        spec = NUMBERS[name]
        default, (low, high) = model.defaults.get(name, spec.default), spec.span
        specs[name] = replace(
            spec,
            default=default,
            slider=spec.slider if low <= default <= high else _slider_around(spec, default),
            symbols={"": model.symbols.get(name, spec.symbol(""))},
        )
    return specs | model.inputs


def _slider_around(spec: Number, default: float) -> tuple[float, float, float]:
    _, high, step = slider_for(default, None)
    return max(step, spec.low), min(high, spec.high), step


@lru_cache(maxsize=32)
def numbers_for(model: str | Model) -> Mapping[str, Number]:
    return {name: spec for name, spec in inputs_for(model).items() if isinstance(spec, Number)}


@lru_cache(maxsize=32)
def defaults_for(model: str | Model) -> Mapping[str, Any]:
    return {name: spec.read(name, spec.default) for name, spec in inputs_for(model).items()}


def is_typed(scenario: Scenario) -> bool:
    """Whether its model is any but the four published ones, which have their own fast paths."""
    return not isinstance(scenario.model, str)


def model_of(scenario: Scenario) -> Model:
    if is_typed(scenario):
        return cast(Model, scenario.model)
    from_humans = (scenario.model, scenario.infection_source) == ("spillover", "humans")
    return SPILLOVER_FROM_HUMANS if from_humans else PUBLISHED[scenario.model]


def starts_of(scenario: Scenario, varied: Mapping[str, Values]) -> list[Values]:
    """Each state's start, for the inputs in `varied`. NaN where a formula gives none."""
    model, values = model_of(scenario), vars(scenario) | dict(varied)
    for name, value in model.starts(values).items():
        values.setdefault(name, np.where(model.can_start(name, value), value, np.nan)[()])
    return [values[name] for name in model.states]


def start_of(scenario: Scenario) -> Floats:
    return np.array(starts_of(scenario, {}))




def from_its_text(scenario: Scenario) -> Scenario:
    """The same scenario, for the solvers that read every model from its text."""
    model, values = model_of(scenario), vars(scenario)
    if model is scenario.model:
        return scenario
    twin = object.__new__(Scenario)
    vars(twin).update({name: values[name] for name in inputs_for(model)}, model=model)
    return twin


def model_name(scenario: Scenario) -> str:
    """For a table: the name that links know it by, or else its title."""
    return title_of(scenario.model) if is_typed(scenario) else str(scenario.model)


def carried_text(scenario: Scenario) -> str:
    """The model's text, where a file or a script must carry it; "" where a name stands for it."""
    return scenario.model.text if is_typed(scenario) else ""


def own_inputs(model: str | Model) -> Mapping[str, Number]:
    return {} if isinstance(model, str) else model.inputs


def _surviving(known: Mapping[str, Any], model: str | Model) -> dict[str, Any]:
    """The values for another model: its defaults, but for those that were set and that it takes."""
    values, specs, before = dict(defaults_for(model)), inputs_for(model), known["model"]
    for name in values.keys() & known.keys() & defaults_for(before).keys() - {"model"}:
        # A model's own `theta` is not the scheme's.
        same_meaning = name not in SHARED or input_name(model, name) == input_name(before, name)
        if same_meaning and known[name] != defaults_for(before)[name]:
            with suppress(InputError):
                values[name] = specs[name].read(name, known[name])
    return values


def _fill(scenario: Scenario, trusted: Mapping[str, Any], values: Mapping[str, object]) -> None:
    model = _MODEL.read("model", values["model"]) if "model" in values else trusted["model"]
    specs, filled = inputs_for(model), vars(scenario)
    filled.update(trusted if specs is inputs_for(trusted["model"]) else _surviving(trusted, model))
    for name, value in values.items():
        if name not in specs:
            raise _no_input(name, model)
        filled[name] = model if name == "model" else specs[name].read(name, value)
    filled["model"] = model
    if scenario.scheme != "auto":
        _check_scheme(scenario)
    if not isinstance(model, str) and model.formulas:
        _check_starts(scenario, values)


def _no_input(name: str, model: str | Model) -> InputError:
    if isinstance(model, str) or name not in model.formulas:
        return unknown_name(name, inputs_for(model))
    instead = " or ".join(model.start_follows(name)) or "the text"
    line = model.formulas[name].line
    return InputError(name, f"The start of {name} follows from line {line}. Change {instead}.")


def _check_starts(scenario: Scenario, changed: Collection[str]) -> None:
    model, usual = model_of(scenario), defaults_for(scenario.model)
    for name, value in model.starts(vars(scenario)).items():
        if fault := model.start_fault(name, float(value)):
            moved = [one for one in model.start_follows(name) if scenario[one] != usual[one]]
            setting = " and ".join(f"{one} = {scenario[one]:g}" for one in moved)
            blamed = max(moved, key=changed.__contains__, default="model")
            raise InputError(blamed, f"Line {model.formulas[name].line}: with {setting}, {fault}")


def _check_scheme(scenario: Scenario) -> None:
    scheme = METHODS[scenario.scheme]
    if not scheme.fractional and scenario.order != 1:
        raise about(
            "scheme",
            f"{scheme.name} is for order 1 only, and order is {scenario.order:g}. "
            "Set order to 1, or choose another scheme.",
        )
    if scheme.limited and is_typed(scenario):
        raise about(
            "scheme",
            f"{scheme.name} is {scheme.limited}, and has no general form. "
            "Choose another scheme.",
        )
    if step_count(scenario) > MAX_STEPS:
        raise about(
            "step",
            f"{scenario.step:g} over {scenario.months:g} months takes {step_count(scenario):,} "
            f"steps; at most {MAX_STEPS:,} are allowed. Use a longer step, fewer months "
            "or the scheme auto.",
        )


def _replaced(scenario: Scenario, /, **values: object) -> Scenario:
    changed = object.__new__(Scenario)
    _fill(changed, vars(scenario), values)
    return changed


def derived(scenario: Scenario, /, **values: float) -> Scenario:
    """As `replace`, for values of our own making, which may lie beyond what can be typed."""
    changed = object.__new__(Scenario)
    vars(changed).update(vars(scenario), **values)
    return changed


def departures(scenario: Scenario) -> dict[str, Any]:
    """The model, and the values that differ from their defaults."""
    values, usual = vars(scenario).items(), defaults_for(scenario.model)
    return {name: value for name, value in values if name == "model" or value != usual.get(name)}


def input_name(model: str | Model, name: str) -> str:
    """What links, files and the page's controls call an input."""
    return OWN + name if name in own_inputs(model) else name


def option_name(model: str | Model, name: str) -> str:
    """What links call a choice in a menu, which may also be a derived quantity or the time."""
    return OWN + name if isinstance(model, Model) and name in (*model.labels, "t") else name


def start_names(model: str | Model) -> tuple[str, ...]:
    """The starts that are inputs. The published models all take the same five."""
    return tuple(name for name, spec in numbers_for(model).items() if spec.group == "start")


def written(scenario: Scenario, values: Mapping[str, Any] | None = None) -> dict[str, str]:
    """Values as a link holds them: by default, the scenario's departures."""
    model, specs = scenario.model, inputs_for(scenario.model)
    chosen = departures(scenario) if values is None else values
    return {input_name(model, name): specs[name].write(value) for name, value in chosen.items()}


def applies(name: str, model: str | Model) -> bool:
    """Whether an input has any effect on the model."""
    if isinstance(model, str):
        return name in INPUTS and INPUTS[name].applies_to(model)
    spec = inputs_for(model).get(name)
    if spec and spec.group == "environment":
        return ("harvest" if name.startswith("harvest") else "capacity") in model.parameters
    return name in inputs_for(model)


@lru_cache(maxsize=256)
def names_in(*groups: str, model: str | Model | None = None) -> tuple[str, ...]:
    """The numeric inputs of some groups, for one model or for all the published ones."""
    return tuple(
        name
        for name, spec in numbers_for(model or "").items()
        if spec.group in groups and (model is None or applies(name, model))
    )


def accepting(scenario: Scenario) -> Model | None:
    """For `names_in`: a published model also takes the others' inputs, which change nothing."""
    return scenario.model if is_typed(scenario) else None


def parameters_of(model: str | Model | None = None) -> tuple[str, ...]:
    """The order and the numbers that stand in the model's equations."""
    return names_in("main", "rates", "people", "own", model=model)


def reduced(scenario: Scenario, *groups: str, drop: Iterable[str] = ()) -> Scenario:
    """With the defaults for all but the parameters and some groups, so equal questions look equal.

    Of the GROUPS, "solver" here includes the scheme.
    """
    model = scenario.model
    kept = {"model", *parameters_of(model), *names_in(*groups, model=model)}
    kept |= {"scheme"} if "solver" in groups else set()
    kept |= {"infection_source"} if applies("infection_source", model) else set()
    # With some of its inputs at their defaults, a start's formula might give none.
    written_as = model_of(scenario)
    kept -= {*drop}.difference(*map(written_as.start_follows, written_as.formulas))
    return derived(scenario, **{n: v for n, v in defaults_for(model).items() if n not in kept})


def scheme_weight(scenario: Scenario) -> float:
    """The θ in force. A model's own `theta` is not the scheme's, which then has its default."""
    if (fixed := METHODS[scenario.scheme].weight) is not None:
        return fixed
    return float(DEFAULTS["theta"] if "theta" in own_inputs(scenario.model) else scenario.theta)


def step_count(scenario: Scenario) -> int:
    """Steps of a fixed-step run. A step that does not divide the horizon shrinks until it does."""
    return max(1, math.ceil(scenario.months / scenario.step * (1 - 1e-12)))


def step_used(scenario: Scenario) -> float:
    return scenario.months / step_count(scenario)
