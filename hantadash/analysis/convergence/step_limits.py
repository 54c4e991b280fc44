"""What long steps do to each scheme."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hantadash.analysis import needs
from hantadash.analysis.convergence.orders import TRUTH_SECONDS, most_steps
from hantadash.analysis.long_run.outlook import months_until_settled, outlook
from hantadash.analysis.long_run.result import SETTLED
from hantadash.analysis.progress import Progress, unwatched
from hantadash.arrays import Floats
from hantadash.environment import steady
from hantadash.inputs import InputError
from hantadash.outcomes import CYCLING
from hantadash.published.catalogue import has_competitor, has_humans
from hantadash.published.equations import coefficients
from hantadash.scenario import SCHEMES, Scenario, is_typed
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.problem import work_limit
from hantadash.solvers.run import Run
from hantadash.solvers.simulate import simulate

STEPS = (0.01, 0.1, 1, 10, 100)
_LONGEST = 2000.0
# How many last steps must be near the limit, and how many times find the range of the true run.
_TAIL, _RANGE_TIMES = 50, 20_000
# The work allowed for one run of a typed model.
_RUN_SECONDS = 3.0
CONVERGES, WRONG_RANGE, UNCHECKED = "converges", "wrong range", "not checked"
_BY_STATUS = {"negative": "goes negative", "diverged": "diverges", "failed": "fails"}


class Cell(NamedTuple):
    verdict: str
    # The horizon of the run that was judged.
    months: float


def usable_schemes(scenario: Scenario, among: Sequence[str] = tuple(SCHEMES)) -> tuple[str, ...]:
    """The fixed-step schemes that take the scenario's model and order."""
    return tuple(
        name
        for name in among
        if name != "auto"
        and (METHODS[name].fractional or scenario.order == 1)
        and not (METHODS[name].limited and needs.NSFD(scenario))
    )


@lru_cache(maxsize=2 * len(STEPS))
def _true_run(scenario: Scenario, since: float, count: int) -> Floats | None:
    """[time, state] at even times up to the horizon. All schemes of one step ask for the same."""
    with work_limit(TRUTH_SECONDS):
        truth = simulate(scenario, np.linspace(since, scenario.months, count))
    return truth.states if truth.status == "ok" else None


def _truth(run: Run, since: float, count: int) -> Floats | None:
    return _true_run(run.scenario.replace(scheme="auto", tolerance=1e-5), since, count)


def _at_limit(run: Run, limit: Sequence[float]) -> str:
    """A run converges if its last steps are all near the limit, or near the true solution.

    With strong memory, the true solution may itself still be far from the limit.
    """
    tail, truth = run.states[-_TAIL:], _truth(run, run.t[-_TAIL], _TAIL)
    targets = [] if truth is None else [truth]
    end = np.array(limit[: tail.shape[1]])
    targets.append(np.where(np.isnan(end), tail, end))  # a tally has no limit
    floor = 1e-3 * abs(run.states[0]).max()
    close = any(abs(tail - t).max() <= SETTLED * max(abs(t).max(), floor) for t in targets)
    return CONVERGES if close else "wrong limit"


def _in_range(run: Run, cycle: Floats | None) -> str:
    """With no rest to reach, compare the extremes late in the run: any scheme drifts in phase."""
    since = len(run.t) * 3 // 4
    tail = run.states[since:]
    # Beyond the usual horizon, following every turn of a known cycle would only cost time.
    known = cycle is not None and run.scenario.months > _LONGEST
    if (truth := cycle if known else _truth(run, run.t[since], _RANGE_TIMES)) is None:
        return UNCHECKED
    off = max(abs(end(tail, axis=0) - end(truth, axis=0)).max() for end in (np.min, np.max))
    scale = max(abs(truth).max(), 1e-3 * abs(run.states[0]).max())
    return CONVERGES if off <= SETTLED * scale else WRONG_RANGE


def step_table(scenario: Scenario, progress: Progress = unwatched) -> dict[str, list[Cell]]:
    """For each scheme, what becomes of it at each of STEPS, over at least 1,000 steps."""
    scenario = steady(scenario)
    found = outlook(scenario)
    limit, settled = found.ends.get(found.label), months_until_settled(scenario, found)
    horizon = 100.0 * math.ceil(min(3 * settled + 1, _LONGEST) / 100) if settled >= 0 else _LONGEST
    restless = limit is None
    cycle = found.late.states if found.late and found.label == CYCLING else None
    if restless:
        with work_limit(TRUTH_SECONDS):
            truth = simulate(scenario.replace(scheme="auto", months=horizon), horizon)
        if truth.status != "ok":
            raise InputError("model", f"There is no long run to converge to. {truth.message}")

    def verdict(scheme: str, step: float, months: float) -> str:
        if months / step > most_steps(scenario, _RUN_SECONDS):
            return UNCHECKED
        run = simulate(scenario.replace(scheme=scheme, step=step, months=months))
        if run.status == "ok":
            return _in_range(run, cycle) if limit is None else _at_limit(run, limit)
        # A model may break down by itself, over the long horizon of a long step.
        if restless and cycle is None and run.t[-1] > horizon and _truth(run, 0, 2) is None:
            return UNCHECKED
        return _BY_STATUS[run.status]

    table: dict[str, list[Cell]] = {scheme: [] for scheme in usable_schemes(scenario)}
    for index, (scheme, cells) in enumerate(table.items()):
        for step in STEPS:
            progress(index / len(table))
            months = max(1000 * step, horizon)
            cells.append(Cell(verdict(scheme, step, months), months))
    return table


def _fastest_loss(scenario: Scenario) -> float:
    """The largest rate at which any population loses members, per member, along the true run."""
    c, run = coefficients(scenario), simulate(steady(scenario).replace(scheme="auto"))
    x, y, z, _, sick = np.pad(run.states, ((0, 0), (0, 5 - run.states.shape[1]))).T
    losses = [
        c.loss + c.crowding * (x + y + c.alien_on_mice * z) + c.from_mice * y + c.from_humans * sick
    ]
    if has_competitor(scenario):
        losses.append(c.alien_crowding * (z + c.mice_on_alien * (x + y)) - c.alien_growth)
    if has_humans(scenario):
        losses.append(c.human_death + np.maximum(c.recovery, c.exposure * y))
    return float(np.max(losses))


def positivity_limits(scenario: Scenario) -> dict[str, float]:
    """The steps up to which a scheme cannot go negative, for those that have such a limit.

    The known past is at least q U(n-1), so a step may remove at most that share of a population.
    The limit of `nsfd-explicit` is a guarantee. Those of the θ schemes depend on the populations,
    and are taken along the true run. None is known for a typed model.
    """
    if is_typed(scenario):
        return {}
    q, c = scenario.order, coefficients(scenario)

    def longest(loss: float) -> float:
        return float((q / loss) ** (1 / q)) if loss > 1e-20 else math.inf

    fastest = _fastest_loss(scenario)
    length = longest(max(c.loss, -c.alien_growth * has_competitor(scenario)))
    if growth := scenario.birth - scenario.death:
        length = math.log1p(growth * length) / growth if growth * length > -1 else math.inf
    return {
        "theta-explicit": longest(fastest),
        "theta": longest((1 - scenario.theta) * fastest),
        "nsfd-explicit": length,
    }
