"""Everything that decides what the page shows: a scenario, and settings for the panels."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

from hantadash.analysis.axes import read_range
from hantadash.analysis.fate import Outlook, outlook
from hantadash.figures.thinning import kept_rows
from hantadash.inputs import Input, InputError
from hantadash.models.equilibria import Equilibrium, equilibria
from hantadash.observations.data import Observations
from hantadash.scenario import INPUTS, NUMBERS, Scenario, departures
from hantadash.solvers.run import Run
from hantadash.solvers.simulate import simulate
from hantadash.web.pins import SLOTS, Pin, describe
from hantadash.web.settings import Offered, Several

# A view as the browser, a link and a file hold it: each name that is not at its default, as text.
State = dict[str, str]


def drawn_run(scenario: Scenario) -> Run:
    """The scenario's run, thinned for drawing."""
    run = simulate(scenario)
    if len(rows := kept_rows(run.states)) == len(run.t):
        return run
    return replace(run, t=run.t[rows], states=run.states[rows])


# A pin is drawn again in every frame of a drag.
_pinned_run = lru_cache(maxsize=64)(drawn_run)


@dataclass(frozen=True)
class View:
    """Made afresh for each request, so that panels share its results and workers hold no state."""

    scenario: Scenario
    specs: Mapping[str, Input]
    # The settings that are not at their defaults.
    chosen: Mapping[str, Any]
    data: Observations | None = None

    def __getitem__(self, name: str) -> Any:
        spec = self.specs[name]
        value = self.chosen.get(name, spec.default)
        return (
            spec.in_effect(value, self.scenario) if isinstance(spec, Offered | Several) else value
        )

    @cached_property
    def state(self) -> State:
        own = {name: INPUTS[name].write(v) for name, v in departures(self.scenario).items()}
        return own | {name: self.specs[name].write(v) for name, v in self.chosen.items()}

    @cached_property
    def run(self) -> Run:
        return drawn_run(self.scenario)

    @cached_property
    def pins(self) -> list[Pin]:
        held = {slot: self.chosen[slot] for slot in SLOTS if slot in self.chosen}
        among = [self.scenario, *held.values()]
        return [
            Pin(slot, self[f"{slot}_name"] or describe(s, among), s) for slot, s in held.items()
        ]

    @cached_property
    def pinned(self) -> list[tuple[str, Run]]:
        return [(pin.title, _pinned_run(pin.scenario)) for pin in self.pins]

    @cached_property
    def equilibria(self) -> list[Equilibrium]:
        return equilibria(self.scenario)

    @cached_property
    def outlook(self) -> Outlook:
        return outlook(self.scenario)

    def needed_data(self) -> Observations:
        if self.data is None:
            raise InputError("data", "Load data on the Data tab first.")
        return self.data

    def span(
        self, name: str, setting: str = "", usual: tuple[float, float] | None = None
    ) -> tuple[float, float]:
        """The range to show for an input: as set, or else the usual, stretched to reach its
        value.
        """
        spec = NUMBERS[name]
        if setting and (chosen := self[setting]):
            try:
                return read_range(name, *chosen)
            except InputError as error:
                raise InputError(setting, f"The range does not fit: {error}") from None
        (low, high), value = usual or spec.span, getattr(self.scenario, name)
        while high < value:
            high = min(2 * high, spec.high)
        return (low if value >= low else spec.low), high
