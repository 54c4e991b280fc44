"""Where a scenario's own start ends up, and how soon."""

from functools import lru_cache

import numpy as np

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.long_run.closed_form import (
    certain_under_seasons,
    closed_form_outlook,
    settling_times,
)
from hantadash.analysis.long_run.numerical import (
    Judge,
    months_to_settle,
    never_repeats,
    present_states,
)
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.long_run.seasonal import under_seasons
from hantadash.environment import has_seasons, last_change
from hantadash.outcomes import UNDECIDED
from hantadash.published.equations import initial_state
from hantadash.scenario import Scenario, model_of, start_of


def outlook(scenario: Scenario) -> Outlook:
    """Within a limit on work, it raises TimeoutError rather than give a poorer answer."""
    exact = closed_form(scenario)
    if exact and not has_seasons(exact):
        return closed_form_outlook(exact)
    return _by_a_long_run(scenario)


@lru_cache(maxsize=64)
def _by_a_long_run(scenario: Scenario) -> Outlook:
    if exact := closed_form(scenario):
        return under_seasons(exact, certain_under_seasons(exact))
    model, start = model_of(scenario), start_of(scenario)
    if model.uses_time or last_change(scenario) > 1e4 * scenario.months:
        return Outlook(UNDECIDED, None, {})
    if has_seasons(scenario):
        return under_seasons(scenario)
    found = Judge(scenario, present_states(model, start)).outlook(start)
    return found._replace(irregular=bool(found.late and never_repeats(found.late)))


def months_until_settled(scenario: Scenario, found: Outlook | None = None) -> float:
    """NaN if it comes to no single rest."""
    found = found or outlook(scenario)
    if found.label in found.ends and (exact := closed_form(scenario)):
        start, end = np.array([initial_state(exact)]), np.array([found.ends[found.label]])
        return float(settling_times(exact, start, end)[0])
    return months_to_settle(found)
