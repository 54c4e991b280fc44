"""Everything that decides what the page shows: a scenario, and settings for the panels."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any, Generic, TypeVar

from hantadash.analysis.axes import read_range
from hantadash.analysis.cost import REQUEST_SECONDS, run_seconds
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.stability.equilibria import equilibria
from hantadash.environment import is_forced, lasting
from hantadash.inputs import Input, InputError, Message
from hantadash.observations.data import Observations
from hantadash.outcomes import Equilibrium
from hantadash.scenario import (
    INPUTS,
    Scenario,
    applies,
    derived,
    input_name,
    model_of,
    numbers_for,
    own_inputs,
    written,
)
from hantadash.solvers.run import Run
from hantadash.web.jobs.tasks import fingerprint
from hantadash.web.view.drawn import Judged, judged_run, remembered_run
from hantadash.web.view.pins import SLOTS, Pin, describe, distinct
from hantadash.web.view.settings import Resolved
from hantadash.words.names import time_unit

# A view as the browser, a link and a file hold it: each name that is not at its default, as text.
State = dict[str, str]
Value = TypeVar("Value")


class _once(Generic[Value]):
    """`functools.cached_property` without the lock that all instances share in Python 3.11."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, view: Any, _: object = None) -> Value:
        value = vars(view)[self._compute.__name__] = self._compute(view)
        return value


@dataclass(frozen=True)
class View:
    """Made afresh for each request, so that panels share its results and workers hold no state."""

    scenario: Scenario
    specs: Mapping[str, Input]
    # The settings that are not at their defaults.
    chosen: Mapping[str, Any]
    data: Observations | None = None
    # How far the phase portrait's axes reach, where a drag has left them longer than is needed.
    held: tuple[float, ...] = ()

    def __getitem__(self, name: str) -> Any:
        spec = self.specs[name]
        value = self.chosen.get(name, spec.default)
        return spec.in_effect(value, self.scenario) if isinstance(spec, Resolved) else value

    def at(self, scenario: Scenario) -> "View":
        return replace(self, scenario=scenario)

    @_once
    def state(self) -> State:
        settings = {name: self.specs[name].write(v) for name, v in self.chosen.items()}
        return written(self.scenario) | settings

    @_once
    def key(self) -> str:
        """Equal for views that differ only in their tab."""
        return fingerprint(
            self.data, self.held, [item for item in self.state.items() if item[0] != "tab"]
        )

    @_once
    def forced(self) -> bool:
        return is_forced(self.scenario)

    @_once
    def lasting(self) -> Scenario:
        """The constant environment that the panels about equilibria describe."""
        return lasting(self.scenario)

    @_once
    def judged(self) -> Judged:
        return judged_run(self.scenario)

    @property
    def run(self) -> Run:
        return self.judged.run

    @property
    def warning(self) -> str:
        """Why the live run, or a pinned one, is not to be trusted."""
        return f"{self.judged.warning} {self.pins_warning}".strip()

    @_once
    def pins_warning(self) -> str:
        doubts = []
        for pin in self.pins:
            _, badge, warning = remembered_run(pin.scenario)
            if warning:
                doubts.append(
                    f"The pinned run “{pin.title}” is not to be trusted: {badge.lower()}."
                )
        return " ".join(doubts)

    @_once
    def pins(self) -> list[Pin]:
        held = {slot: self.chosen[slot] for slot in SLOTS if slot in self.chosen}
        among = [self.scenario, *held.values()]
        titles = distinct(self[f"{slot}_name"] or describe(s, among) for slot, s in held.items())
        return list(map(Pin, held, titles, held.values()))

    @_once
    def pinned(self) -> list[tuple[str, Run]]:
        return [(pin.title, remembered_run(pin.scenario).run) for pin in self.pins]

    @_once
    def equilibria(self) -> list[Equilibrium]:
        return [] if model_of(self.scenario).uses_time else equilibria(self.lasting)

    @_once
    def outlook(self) -> Outlook:
        return outlook(self.scenario)

    @_once
    def is_costly(self) -> bool:
        """Whether drawing it within a request would hold up other people's sliders."""
        span = self.data.t[-1] * self.data.stretch_to(time_unit(self.scenario)) if self.data else 0
        stretch = max(1.0, span / self.scenario.months)
        pins = (self.chosen[slot] for slot in SLOTS if slot in self.chosen)
        own = stretch * (1 + len(self["starts"])) * run_seconds(self.scenario)
        return any(
            total > REQUEST_SECONDS for total in accumulate(map(run_seconds, pins), initial=own)
        )

    def needed_data(self) -> Observations:
        if self.data is None:
            raise InputError("data", "Load data on the Data tab first.")
        return self.data

    def made_lasting(self, changes: State) -> State:
        """With what it takes for these values to hold in the long run, as a map shows them."""
        scenario, model, resets = self.scenario, self.scenario.model, []
        for name, reset in (("harvest", "harvest_months"), ("capacity", "boom_factor")):
            moved = input_name(model, name) in changes and reset not in own_inputs(model)
            if (
                moved
                and applies(reset, model)
                and lasting(derived(scenario, **{name: 1}))[name] != 1
            ):
                resets.append(reset)
        return changes | {name: INPUTS[name].write(INPUTS[name].default) for name in resets}

    def span(
        self, name: str, setting: str = "", usual: tuple[float, float] | None = None
    ) -> tuple[float, float]:
        """The range to show for an input: as set, or the usual, stretched to reach its value."""
        spec = numbers_for(self.scenario.model)[name]
        if setting and (chosen := self[setting]):
            try:
                return read_range(self.scenario, name, *chosen)
            except InputError as error:
                words = Message("The range does not fit: {cause}", cause=error.message)
                raise InputError(setting, words) from None
        (low, high), value = usual or spec.span, self.scenario[name]
        while high < value:
            high = min(high + max(abs(high), high - low), spec.high)
        return (low if value >= low else max(spec.low, min(2 * value, 0))), high
