"""The numbers that a lesson may quote, computed when it is shown."""

from collections.abc import Callable
from functools import lru_cache

from hantadash.analysis.long_run.outlook import months_until_settled, outlook
from hantadash.analysis.long_run.remedies import remedy
from hantadash.analysis.progress import unwatched
from hantadash.analysis.spatial.habitat import PaintedHabitat
from hantadash.analysis.spatial.measures import (
    INFECTED_SHARE,
    fronts_along,
    infected_share,
    run_on_habitat,
)
from hantadash.analysis.stability.equilibria import critical_order, equilibria
from hantadash.analysis.stability.reproduction import thresholds
from hantadash.analysis.stochastic.chance import chance
from hantadash.arrays import Floats
from hantadash.scenario import Scenario, model_of, numbers_for
from hantadash.solvers.simulate import simulate
from hantadash.words.amounts import number, percent


def _at_rest(scenario: Scenario, name: str) -> float:
    found = outlook(scenario)
    return float(found.ends[found.label][model_of(scenario).states.index(name)])


def _threshold_of(scenario: Scenario, name: str) -> float:
    found = remedy(scenario, name)
    assert found is not None, f"a lesson quotes a threshold of {name} that does not exist"
    return found.threshold


def _peak_month(scenario: Scenario) -> float:
    run = simulate(scenario)
    return float(run.t[run["infected"].argmax()])


def _in_cycle(scenario: Scenario, name: str) -> Floats:
    late = outlook(scenario).late
    assert late, "a lesson quotes a cycle that does not exist"
    return late[name]


@lru_cache(maxsize=16)
def _gone(scenario: Scenario) -> str:
    """Of the runs that the Chance tab opens with."""
    runs = chance(scenario, times=[scenario.months])
    return percent(runs.absent("infected").value[0])


@lru_cache(maxsize=16)
def _on_the_land(scenario: Scenario, painted: PaintedHabitat) -> dict[str, str]:
    found, middle = run_on_habitat(scenario, painted, unwatched), painted.shape[0] // 2
    share, far = infected_share(found), found["infected"][:, middle, -1]
    assert share is not None
    speeds = {f.of: number(f.speed, 2) for f in fronts_along(found, painted, middle)}
    arrival = found.t[(far > INFECTED_SHARE * found["infected"].max()).argmax()]
    return {
        "last": percent(share[-1]) if share[-1] else "none",
        "most": percent(share.max()),
        "arrival": number(arrival, 2),
        **speeds,
    }


# "{rest_infected}" is the fact "rest" of "infected".
_FACTS: dict[str, Callable[[Scenario, str], str]] = {
    "rest": lambda s, name: number(_at_rest(s, name), 2),
    "final": lambda s, name: number(simulate(s)[name][-1], 2),
    "peak": lambda s, name: number(simulate(s)[name].max(), 2),
    "ending": lambda s, name: number(_threshold_of(s, name), 3),
    "low": lambda s, name: number(_in_cycle(s, name).min(), 2),
    "high": lambda s, name: number(_in_cycle(s, name).max(), 2),
    "calming": lambda s, _: number(max(map(critical_order, equilibria(s))), 3),
    "gone": lambda s, _: _gone(s),
    "peakmonth": lambda s, _: number(_peak_month(s), 2),
    "settle": lambda s, _: number(months_until_settled(s), 2),
    "error": lambda s, _: percent(simulate(s).error or 0),
}


class Facts:
    """For `str.format`: an attribute is an input, a threshold or one of the facts above."""

    def __init__(self, scenario: Scenario, painted: PaintedHabitat) -> None:
        self._scenario, self._painted = scenario, painted

    def __getattr__(self, name: str) -> str:
        if name in numbers_for(self._scenario.model):
            return number(self._scenario[name], 6)
        if name.startswith("land_"):
            return _on_the_land(self._scenario, self._painted)[name.removeprefix("land_")]
        if name in (found := thresholds(self._scenario)):
            return number(found[name], 3)
        fact, _, subject = name.partition("_")
        return _FACTS[fact](self._scenario, subject)
