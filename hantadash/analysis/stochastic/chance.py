"""Many runs in whole animals: each flow is an event that happens at random, at its rate."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hantadash.analysis import needs
from hantadash.analysis.progress import Progress, unwatched
from hantadash.arrays import Floats
from hantadash.environment import in_force, jumps, keeps_changing
from hantadash.inputs import InputError, Number, about
from hantadash.scenario import Scenario, derived, model_of, start_of
from hantadash.solvers.adaptive.auto import solve_auto
from hantadash.solvers.problem import problem_of, work_limit
from hantadash.solvers.run import quantity
from hantadash.solvers.simulate import read_times
from hantadash.solvers.stochastic.ensemble import rounded, run_ensemble
from hantadash.solvers.stochastic.gillespie import CUT_SHORT

RUNS = Number(default=1000, label="Runs", low=1, high=1_000_000, whole=True)
SEED = Number(default=1, label="Seed", low=0, high=2**53, whole=True)
# The events that one call may be expected to take: about half a minute on a laptop.
BUDGET = 2e9
_MOST_VALUES = 5e7
# Beyond this many animals in each population that is there, chance moves the run by about 1%.
_MANY = 1e4
_Z = 1.959964


class Share(NamedTuple):
    """With its 95% interval (Wilson 1927), widened for runs that were cut short."""

    value: Floats
    low: Floats
    high: Floats


def share_of_zeros(counts: Floats) -> Share:
    """Over the first axis. NaN is not counted as 0, though it might have been."""
    runs, pull = len(counts), _Z**2 / len(counts)
    zeros, unknown = (counts == 0).sum(axis=0) / runs, np.isnan(counts).sum(axis=0) / runs

    def end(share: Floats, side: int) -> Floats:
        reach = np.sqrt(pull * share * (1 - share).clip(0) + pull**2 / 4)
        return np.asarray((share + pull / 2 + side * reach) / (1 + pull)).clip(0, 1)

    return Share(zeros, end(zeros, -1), end(zeros + unknown, 1))


@dataclass(frozen=True, eq=False)
class Chance:
    """`states[run, time, state]`, in whole animals. A run is NaN from where it was cut short."""

    # With its start rounded.
    scenario: Scenario
    t: Floats
    states: Floats
    # [run, time]: the new infections so far; in the model `spillover`, those of people.
    cases: Floats
    cut_short: int
    events: int
    # On a rounded start and on runs that were cut short; else empty.
    message: str

    @property
    def names(self) -> tuple[str, ...]:
        return model_of(self.scenario).states

    def __repr__(self) -> str:
        last, unit = self.states[:, self.t.argmax()], model_of(self.scenario).time_unit
        finished = last[np.isfinite(last[:, 0])]
        lines = [
            f"{name}: mean {counts.mean():.4g}, none in {(counts == 0).mean():.1%} of runs"
            for name, counts in zip(self.names, finished.T, strict=True)
            if counts.size
        ]
        head = f"Chance: {len(last):,} runs, at {unit} {self.t.max():g}"
        return "\n  ".join(filter(None, [head, *lines, self.message]))

    def __getitem__(self, name: str) -> Floats:
        return quantity(self.scenario, name, self.t, self.states)

    def absent(self, *names: str) -> "Share":
        """At each time, the share of runs with none of these populations."""
        return share_of_zeros(np.sum([self[name] for name in names], axis=0))


def in_whole_animals(scenario: Scenario) -> Scenario:
    """Checked, and with its start rounded."""
    model, start = model_of(scenario), start_of(scenario)
    needs.CHANCE.check(scenario)
    if start.min() < 0:
        name = model.states[start.argmin()]
        raise about(name, "must not start below 0: it counts animals.")
    if scenario.order < 1 and (keeps_changing(scenario) or jumps(scenario)):
        raise InputError(
            "order",
            "Below order 1 there is no agreed way to run chance with rates that change in time. "
            "Set order to 1, or keep the environment constant.",
        )
    return derived(scenario, **dict(zip(model.states, rounded(start).tolist(), strict=True)))


def expected_events(scenario: Scenario, until: float) -> tuple[float, float]:
    """Of one run, as the smooth run has them; and the least peak among its populations."""
    model, t = model_of(scenario), np.linspace(0, 1, 201) ** 2 * until
    with work_limit(2.0):
        solved = solve_auto(problem_of(scenario), t, 1e-3, confirm=False)
    states, values = solved.states[0], vars(scenario) | in_force(scenario, t)
    rates = np.nan_to_num(
        abs(np.array(model.evaluate(model.flow_rates, values, t, states))), posinf=0
    )
    total, order = rates.sum(axis=0), scenario.order
    weights = -np.diff((until - t) ** order) / math.gamma(1 + order)
    peaks = np.nanmax(states, axis=0, initial=0)
    return float(weights @ (total[1:] + total[:-1]) / 2), float(
        peaks[peaks > 0].min(initial=math.inf)
    )


def check_budget(scenario: Scenario, runs: int, until: float, budget: float) -> float:
    """Returns the events that one run is expected to take."""
    each, fewest = expected_events(scenario, until)
    if each * runs > budget:
        advice = "Lower the horizon, or the size of the populations."
        if fewest > _MANY:
            advice = "With so many animals, the smooth run already describes them."
        elif each <= budget / 10:
            advice = f"Lower runs to {int(budget / each):,}, or the horizon or the populations."
        raise InputError(
            "runs",
            f"{runs:,} runs would take about {each * runs:.0e} events, and the budget is "
            f"{budget:.0e}. {advice}".replace("e+0", "e").replace("e+", "e"),
        )
    return each


def rounding_note(scenario: Scenario) -> str:
    model, start = model_of(scenario), start_of(scenario)
    changed = [
        f"{model.labels[name]} from {given:g} to {whole:g}"
        for name, given, whole in zip(model.states, start, rounded(start), strict=True)
        if given != whole
    ]
    return f"The start is rounded to whole numbers: {', '.join(changed)}." if changed else ""


def chance_within(
    scenario: Scenario, runs: int, seed: int, times: Floats, budget: float, progress: Progress
) -> Chance:
    whole, rising = in_whole_animals(scenario), np.argsort(times, kind="stable")
    if runs * len(times) * (model_of(whole).size + 1) > _MOST_VALUES:
        raise InputError("runs", "These runs and times need over 400 MB. Ask for fewer of either.")
    each = check_budget(whole, runs, times.max(), budget)
    out, report = run_ensemble(
        whole, {}, runs, seed, times[rising], each=each, budget=budget, progress=progress
    )
    if (np.diff(rising) != 1).any():
        out = out[:, np.argsort(rising)]
    cut = int((report[:, 0] == CUT_SHORT).sum())
    note = f"{cut:,} of {runs:,} runs were cut short, having used up their events." if cut else ""
    message = f"{rounding_note(scenario)} {note}".strip()
    return Chance(whole, times, out[..., :-1], out[..., -1], cut, int(report[:, 2].sum()), message)


def chance(
    scenario: Scenario, runs: int = 1000, seed: int = 1, times: ArrayLike | None = None
) -> Chance:
    """Exact runs, event by event. Without `times`, at 101 even ones from 0 to `months`.

    A run depends only on the scenario, the seed and its number.
    """
    wanted = np.linspace(0, scenario.months, 101) if times is None else read_times(scenario, times)
    count, chosen = int(RUNS.read("runs", runs)), int(SEED.read("seed", seed))
    return chance_within(scenario, count, chosen, wanted, BUDGET, unwatched)
