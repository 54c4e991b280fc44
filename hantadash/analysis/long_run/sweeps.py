"""One scenario at many values of one input: the runs and their long runs, made side by side."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.accuracy import VISIBLE, drawn_run
from hantadash.analysis.long_run.milestones import Milestones, milestones_along
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.stability.equilibria import equilibria
from hantadash.arrays import Floats
from hantadash.environment import ENVIRONMENT, has_seasons, lasting
from hantadash.outcomes import Equilibrium
from hantadash.scenario import Scenario, model_of, names_in
from hantadash.solvers.adaptive.auto import default_times, solve_auto
from hantadash.solvers.exit_codes import FINISHED
from hantadash.solvers.problem import Problem, problem_of
from hantadash.solvers.run import Run, prevalence, quantity, usual_size
from hantadash.solvers.simulate import between

# Two runs that agree to this are both well within a pixel.
_TOLERANCE = 1e-3
_STRAY = VISIBLE / 2
_EVEN = np.linspace(0, 1, 2001)
# These move the times at which a run must be looked at.
_TIMING = {*names_in("solver"), *ENVIRONMENT}


@dataclass(frozen=True)
class Curves:
    t: Floats  # [value, time]
    states: Floats  # [value, time, state]; NaN where a run did not get to
    scenario: Scenario
    varied: Mapping[str, Floats]  # [value, 1]

    def __getitem__(self, name: str) -> Floats:
        if name == "t":
            return self.t
        return quantity(self.scenario, name, self.t, self.states, self.varied)


def _straying(x: Floats, lines: Floats, kept: NDArray[np.intp]) -> NDArray[np.intp]:
    """In each gap between kept columns, the one that is furthest off the chord, if too far."""
    gap = np.searchsorted(kept, np.arange(len(x)), side="right").clip(1, len(kept) - 1)
    left, right = kept[gap - 1], kept[gap]
    share = ((x - x[left]) / (x[right] - x[left])).astype(lines.dtype)[:, None]
    before = lines[left]
    off = abs(before + share * (lines[right] - before) - lines).max(axis=1)
    worst = np.maximum.reduceat(off, kept[:-1])
    return np.nonzero((off > _STRAY) & (off == worst[gap - 1]))[0]


def _needed_columns(x: Floats, states: Floats, shares: Floats) -> NDArray[np.intp]:
    """As few times as keep every line within half a pixel, each on its own scale."""
    by_time = np.nan_to_num(states.transpose(1, 0, 2).astype(np.float32, order="C"), copy=False)
    sizes = abs(by_time).max(axis=0)
    by_time /= np.maximum(sizes, 0.05 * sizes.max(axis=1, keepdims=True) + 1e-30)
    # Prevalence has a scale of its own, which shows it however few the mice are.
    lines = np.hstack(
        [
            by_time.reshape(len(x), -1),
            np.nan_to_num(shares).T.astype(np.float32),
        ]
    )
    kept = np.union1d(np.arange(0, len(x), 16), [len(x) - 1])
    for some in (np.ascontiguousarray(lines[:, ::13]), lines):  # a few find most of them sooner
        while (more := _straying(x, some, kept)).size:
            kept = np.union1d(kept, more)
    return kept


class Sweep:
    """Each part is computed on first use. The scenarios differ only in the input `name`."""

    def __init__(self, name: str, scenarios: Sequence[Scenario]) -> None:
        self.name, self.scenarios = name, list(scenarios)
        self.values = np.array([scenario[name] for scenario in scenarios])

    def __len__(self) -> int:
        return len(self.scenarios)

    @cached_property
    def _problem(self) -> Problem:
        return problem_of(self.scenarios[-1], {self.name: self.values})

    @cached_property
    def _fractions(self) -> Floats:
        """Of the horizon. Runs that are not solved side by side are read off at these."""
        last = self.scenarios[-1]
        usual = default_times(last) / last.months
        steady = self._side_by_side and not has_seasons(last) and closed_form(last)
        return usual if steady else np.unique(np.append(usual, _EVEN).round(12))

    @property
    def _side_by_side(self) -> bool:
        return self.scenarios[0].scheme == "auto" and self.name not in _TIMING

    @cached_property
    def runs(self) -> list[Run]:
        """Each good to a pixel, or else with the status and the error that it has when drawn."""
        if not self._side_by_side:
            return [drawn_run(scenario) for scenario in self.scenarios]
        t = self._fractions * self.scenarios[0].months
        solved = solve_auto(self._problem, t, _TOLERANCE)
        return [
            Run(scenario, t, states, _error=_TOLERANCE)
            if ending == FINISHED
            else drawn_run(scenario)
            for scenario, states, ending in zip(
                self.scenarios, solved.states, solved.endings, strict=True
            )
        ]

    @cached_property
    def curves(self) -> Curves:
        t = np.outer([scenario.months for scenario in self.scenarios], self._fractions)
        states = np.full((*t.shape, len(self.runs[0].names)), math.nan)
        for run, times, row in zip(self.runs, t, states, strict=True):
            if self._side_by_side and run.status == "ok" and len(run.t) == len(times):
                row[:] = run.states
            elif len(run.t):
                reached = times <= run.t[-1] * (1 + 1e-12)
                row[reached] = between(run, times[reached])
                if run.status == "diverged":  # far outside any frame, and small enough to pack
                    limit = 10 * usual_size(run.scenario)
                    row.clip(-limit, limit, out=row)
        last = self.scenarios[-1]
        kept = _needed_columns(self._fractions, states, prevalence(last, states))
        return Curves(t[:, kept], states[:, kept], last, {self.name: self.values[:, None]})

    @cached_property
    def outlooks(self) -> list[Outlook]:
        return [outlook(scenario) for scenario in self.scenarios]

    @cached_property
    def lasting(self) -> list[Scenario]:
        return [lasting(scenario) for scenario in self.scenarios]

    @cached_property
    def equilibria(self) -> list[list[Equilibrium]]:
        timed = model_of(self.scenarios[0]).uses_time
        return [[] if timed else equilibria(scenario) for scenario in self.lasting]

    @cached_property
    def milestones(self) -> list[Milestones]:
        return milestones_along(self.name, self.scenarios, self.outlooks)
