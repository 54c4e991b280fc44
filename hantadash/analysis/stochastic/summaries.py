"""What many runs in whole animals add up to, small enough to cache."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.long_run.quoted_r0 import Reproduction, quoted_r0
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.progress import Progress, part_of
from hantadash.analysis.species import is_plain, standing
from hantadash.analysis.stability.equilibria import outcome_at
from hantadash.analysis.stochastic.chance import (
    Chance,
    Share,
    chance_within,
    check_budget,
    expected_events,
    in_whole_animals,
    share_of_zeros,
)
from hantadash.arrays import Floats
from hantadash.language.model import Model
from hantadash.outcomes import Outcome
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run, has_prevalence, populations
from hantadash.solvers.simulate import simulate
from hantadash.solvers.stochastic.ensemble import run_ensemble

# The events that a picture on the page may take, and those of its first draft.
PAGE_BUDGET, DRAFT_BUDGET = 4e8, 1e6
PERCENTS = (5, 25, 50, 75, 95)
SINGLES, TIMES = 4, 241
INFECTION, HOSTS = "(infection)", "(hosts)"
_FEWEST_IN_A_DRAFT, _MOST_IN_A_DRAFT = 8, 96
_MOST_GROUPS = 4


class Distribution(NamedTuple):
    """Of one population."""

    singles: Floats  # [run, time]
    bands: Floats  # [percent, time]
    # At the horizon, each value that occurs, and in how many runs.
    values: Floats
    counts: Floats


class EnsembleSummary(NamedTuple):
    runs: int
    cut_short: int
    t: Floats
    spreads: dict[str, Distribution]
    cases: Distribution
    gone: dict[str, Share]
    # How many runs end with each set of populations, the commonest first.
    left: dict[Outcome, int]
    smooth: Run
    long_run: Outlook
    r0: Reproduction | None


def usual_population(scenario: Scenario) -> str:
    model = model_of(scenario)
    return next(
        (s for s in ("infected", *model.infected_hosts[::-1]) if s in model.infected),
        model.states[0],
    )


def _passes_on(model: Model, state: str) -> bool:
    """Whether it is of the first population, or some other infected state can arise from it."""
    others = {*model.infected} - {state}
    return state in model.hosts or not others or not others <= {*model.stay_absent(others)}


def groups(scenario: Scenario) -> dict[str, tuple[str, ...]]:
    """Those whose dying out is followed, each with its states."""
    model = model_of(scenario)
    if not model.infected:
        return {state: (state,) for state in model.states[:_MOST_GROUPS]}
    # Dead-end hosts, such as people, cannot keep the virus going.
    spreading = [s for s in model.infected if _passes_on(model, s)]
    carrying = tuple(spreading) or model.infected
    dies = has_prevalence(scenario) and any(
        sum(map(flow.change, model.hosts)) < 0 for flow in model.flows
    )
    return {INFECTION: carrying} | ({HOSTS: model.hosts} if dies else {})


def _distribution(counts: Floats) -> Distribution:
    ordered, known = np.sort(counts, axis=0), np.isfinite(counts).sum(axis=0)
    ranks = np.ceil(np.outer(PERCENTS, known) / 100).astype(int) - 1
    values, times = np.unique(ordered[: known[-1], -1], return_counts=True)
    bands = np.take_along_axis(ordered, ranks.clip(0), axis=0)
    return Distribution(counts[:SINGLES].copy(), bands, values, times.astype(float))


def _who_is_left(model: Model, state: Floats, ends: Mapping[Outcome, Floats]) -> Outcome:
    """Where rest points share their populations, a run belongs to the nearest."""
    own = outcome_at(model, state)

    def kind(outcome: Outcome) -> object:
        return standing(model, outcome.states) if is_plain(model) else outcome.states

    alike = [label for label in ends if kind(label) == kind(own)]
    return min(alike, key=lambda label: float(np.nansum(abs(ends[label] - state))), default=own)


def summary(runs: Chance) -> EnsembleSummary:
    if (np.diff(runs.t) < 0).any():
        rising = np.argsort(runs.t)
        runs = replace(
            runs, t=runs.t[rising], states=runs.states[:, rising], cases=runs.cases[:, rising]
        )
    scenario, last = runs.scenario, runs.states[:, -1]
    found = outlook(scenario)
    ends = {label: np.array(end) for label, end in found.ends.items()}
    left = Counter(_who_is_left(model_of(scenario), s, ends) for s in last[np.isfinite(last[:, 0])])
    return EnsembleSummary(
        len(last), runs.cut_short, runs.t,
        {name: _distribution(runs[name]) for name in populations(scenario)},
        _distribution(runs.cases),
        {group: runs.absent(*names) for group, names in groups(scenario).items()},
        dict(left.most_common()), simulate(scenario),
        Outlook(found.label, found.infection, found.ends), quoted_r0(scenario, found),
    )  # fmt: skip


def ensemble_summary(
    scenario: Scenario, runs: int, seed: int, progress: Progress
) -> EnsembleSummary:
    t = np.linspace(0, scenario.months, TIMES)
    return summary(chance_within(scenario, runs, seed, t, PAGE_BUDGET, progress))


def draft_summary(
    scenario: Scenario, runs: int, seed: int, progress: Progress
) -> EnsembleSummary | None:
    """From as many of the first runs as a request has time for. It refuses what `odds` would."""
    each = check_budget(in_whole_animals(scenario), runs, scenario.months, PAGE_BUDGET)
    few, t = (
        min(_MOST_IN_A_DRAFT, int(DRAFT_BUDGET / (each + 1))),
        np.linspace(0, scenario.months, TIMES),
    )
    if not _FEWEST_IN_A_DRAFT <= few < runs:
        return None
    found = chance_within(scenario, few, seed, t, DRAFT_BUDGET, progress)
    return None if found.cut_short else summary(found)


class Along(NamedTuple):
    values: Floats
    runs: int
    cut_short: int
    gone: dict[str, Share]
    # The stretches over which the smooth model keeps the infection for ever.
    lasting: list[tuple[float, float]]


def _lasting(scenario: Scenario, name: str, values: Sequence[float]) -> list[tuple[float, float]]:
    def lasts(value: float) -> bool:
        return outlook(in_whole_animals(scenario.replace(**{name: value}))).infection is True

    def border(inside: float, outside: float) -> float:
        for _ in range(14):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if lasts(middle) else (inside, middle)
        return inside

    kept = [lasts(value) for value in values] if model_of(scenario).infected else []
    ends = list(values[:1]) if kept and kept[0] else []
    for at in np.nonzero(np.diff(kept))[0].tolist():
        ends.append(
            border(values[at], values[at + 1]) if kept[at] else border(values[at + 1], values[at])
        )
    ends += values[-1:] if kept and kept[-1] else []
    return list(zip(ends[::2], ends[1::2], strict=True))


def summaries_along(
    scenario: Scenario, name: str, values: Sequence[float], runs: int, seed: int, progress: Progress
) -> Along:
    """At the horizon. Every value has the same random numbers, so that the curve is smooth."""
    cases = [in_whole_animals(scenario.replace(**{name: value})) for value in values]
    costliest = max(cases, key=lambda case: expected_events(case, scenario.months)[0])
    each = check_budget(costliest, runs, scenario.months, 2 * PAGE_BUDGET / len(values))
    out, _ = run_ensemble(
        scenario, {name: np.array(values)}, runs, seed, np.array([scenario.months]),
        each=each, budget=2 * PAGE_BUDGET, progress=part_of(progress, 0, 0.9),
    )  # fmt: skip
    last, model = out.reshape(len(values), runs, -1).transpose(1, 0, 2), model_of(scenario)
    gone = {g: share_of_zeros(model.sum_of(names, last)) for g, names in groups(scenario).items()}
    cut_short = int(np.isnan(last[..., 0]).sum())
    return Along(np.array(values), runs, cut_short, gone, _lasting(scenario, name, values))
