"""Everything that decides what the page shows: a scenario, and settings for the panels."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from hantadash.analysis.axes import read_range
from hantadash.analysis.fate import Outlook, outlook
from hantadash.inputs import Input, InputError
from hantadash.models.environment import is_forced, lasting
from hantadash.models.equilibria import Equilibrium, equilibria
from hantadash.observations.data import Observations
from hantadash.scenario import INPUTS, NUMBERS, Scenario, departures, step_count
from hantadash.solvers.run import Run
from hantadash.web.jobs.tasks import fingerprint
from hantadash.web.state.drawn import Judged, judged_run, remembered_run
from hantadash.web.state.pins import SLOTS, Pin, describe, distinct
from hantadash.web.state.settings import Offered, Several

# A view as the browser, a link and a file hold it: each name that is not at its default, as text.
State = dict[str, str]
Value = TypeVar("Value")

# About 25 ms of solving.
_STEPS_A_REQUEST = 250_000


class _once(Generic[Value]):
    """`functools.cached_property` without the lock that all instances share in Python 3.11."""

    def __init__(self, compute: Callable[[Any], Value]) -> None:
        self._compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, view: Any, _: object = None) -> Value:
        value = vars(view)[self._compute.__name__] = self._compute(view)
        return value


def steps_worth(scenario: Scenario) -> float:
    """Roughly what a run costs, in fixed steps. Only seasons make `auto` costly."""
    seasonal = 100 * scenario.months * (scenario.season_amplitude > 0)
    return seasonal + (0 if scenario.scheme == "auto" else step_count(scenario))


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
        return (
            spec.in_effect(value, self.scenario) if isinstance(spec, Offered | Several) else value
        )

    def at(self, scenario: Scenario) -> "View":
        return replace(self, scenario=scenario)

    @_once
    def state(self) -> State:
        own = {name: INPUTS[name].write(v) for name, v in departures(self.scenario).items()}
        return own | {name: self.specs[name].write(v) for name, v in self.chosen.items()}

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
        return equilibria(self.lasting)

    @_once
    def outlook(self) -> Outlook:
        return outlook(self.scenario)

    @_once
    def is_costly(self) -> bool:
        """Whether drawing it within a request would hold up other people's sliders."""
        stretch = max(1.0, self.data.t[-1] / self.scenario.months) if self.data else 1.0
        pins = sum(steps_worth(self.chosen[slot]) for slot in SLOTS if slot in self.chosen)
        runs = stretch * (1 + len(self["starts"]))
        return bool(runs * steps_worth(self.scenario) + pins > _STEPS_A_REQUEST)

    def needed_data(self) -> Observations:
        if self.data is None:
            raise InputError("data", "Load data on the Data tab first.")
        return self.data

    def made_lasting(self, changes: State) -> State:
        """With what it takes for these values to hold in the long run, as a map shows them."""
        undone = {
            "harvest": ("harvest_months", lasting(self.scenario.replace(harvest=1)).harvest != 1),
            "capacity": ("boom_factor", self.lasting.capacity != self.scenario.capacity),
        }
        resets = [reset for name, (reset, needed) in undone.items() if needed and name in changes]
        return changes | {name: INPUTS[name].write(INPUTS[name].default) for name in resets}

    def span(
        self, name: str, setting: str = "", usual: tuple[float, float] | None = None
    ) -> tuple[float, float]:
        """The range to show for an input: as set, or the usual, stretched to reach its value."""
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
