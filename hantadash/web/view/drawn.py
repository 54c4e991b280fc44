"""Runs as the page draws them, judged."""

from functools import lru_cache
from typing import NamedTuple

from hantadash.analysis.accuracy import VISIBLE, drawn_run
from hantadash.scenario import Scenario, step_used
from hantadash.solvers.run import Run
from hantadash.words.amounts import number, percent
from hantadash.words.names import time_unit


class Judged(NamedTuple):
    run: Run
    badge: str
    # Empty if the run can be trusted.
    warning: str


def step_words(scenario: Scenario) -> str:
    """The step that is taken, which may be shorter than the one asked for."""
    used, asked = number(step_used(scenario)), number(scenario.step)
    shortened = f" ({asked} does not divide {number(scenario.months)} {time_unit(scenario)}s)"
    return f"Step {used}{shortened if used != asked else ''}."


def judged_run(scenario: Scenario) -> Judged:
    return judged(drawn_run(scenario))


def judged(run: Run) -> Judged:
    if run.status != "ok":
        return Judged(run, run.status.capitalize(), run.message)
    error = run.error
    if error is None:
        return Judged(
            run, "Error unknown", "The scheme auto fails here, so this run cannot be checked."
        )
    if error >= VISIBLE:
        advice = "Shorten the step, or use the scheme auto."
        if run.scenario.scheme == "auto":
            advice = "Tighten the tolerance."
        advice = f"The error is large enough to see. {advice}"
        return Judged(run, f"Error {percent(error)}", advice)
    return Judged(run, f"Error ≈ {number(max(error, 1e-12), 1)}", "")


# For pins and extra starts, which are drawn again in frame after frame.
remembered_run = lru_cache(maxsize=64)(judged_run)
