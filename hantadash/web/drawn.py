"""Runs as the page draws them: thinned, and judged."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from hantadash.analysis.accuracy import VISIBLE, estimated_error
from hantadash.figures.thinning import kept_rows
from hantadash.figures.words import number, percent
from hantadash.scenario import Scenario
from hantadash.solvers.run import Run
from hantadash.solvers.simulate import simulate


class Judged(NamedTuple):
    run: Run
    badge: str
    # Empty if the run can be trusted.
    warning: str


def drawn_run(scenario: Scenario) -> Run:
    run = simulate(scenario)
    if len(rows := kept_rows(run.states)) == len(run.t):
        return run
    return replace(run, t=run.t[rows], states=run.states[rows])


def judged_run(scenario: Scenario) -> Judged:
    run = drawn_run(scenario)
    if run.status != "ok":
        return Judged(run, run.status.capitalize(), run.message)
    error = estimated_error(run)
    if error is None:
        return Judged(
            run, "Error unknown", "The scheme auto fails here, so this run cannot be checked."
        )
    if error >= VISIBLE:
        advice = "The error is large enough to see. Shorten the step, or use the scheme auto."
        return Judged(run, f"Error {percent(error)}", advice)
    return Judged(run, f"Error ≈ {number(max(error, 1e-12), 1)}", "")


# For pins and extra starts, which are drawn again in frame after frame.
remembered_run = lru_cache(maxsize=64)(judged_run)
