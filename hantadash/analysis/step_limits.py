"""What long steps do to each scheme."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hantadash.analysis.fate import months_until_settled, outlook
from hantadash.analysis.outlook import SETTLED
from hantadash.analysis.progress import Progress, unwatched
from hantadash.models.catalogue import has_competitor, has_humans
from hantadash.models.environment import steady
from hantadash.models.equations import coefficients
from hantadash.scenario import SCHEMES, Scenario
from hantadash.solvers.run import Run
from hantadash.solvers.simulate import simulate

STEPS = (0.01, 0.1, 1, 10, 100)
_LONGEST = 2000.0
CONVERGES = "converges"
_BY_STATUS = {"negative": "goes negative", "diverged": "diverges", "failed": "Newton fails"}


class Cell(NamedTuple):
    verdict: str
    # The horizon of the run that was judged.
    months: float


def usable_schemes(scenario: Scenario, among: Sequence[str] = tuple(SCHEMES)) -> tuple[str, ...]:
    """The fixed-step schemes that take the scenario's order."""
    return tuple(s for s in among if s != "auto" and (s != "rk4" or scenario.order == 1))


def _verdict(run: Run, limit: Sequence[float] | None) -> str:
    """A run converges if its last steps are all near the limit, or near the true solution.

    With strong memory, the true solution may itself still be far from the limit.
    """
    if run.status != "ok":
        return _BY_STATUS[run.status]
    tail = run.states[-50:]
    truth = simulate(run.scenario.replace(scheme="auto", tolerance=1e-5), run.t[-50:])
    targets = [truth.states] if truth.status == "ok" else []
    targets += [np.array(limit[: tail.shape[1]])] if limit else []
    floor = 1e-3 * run.states[0].max()
    close = any(abs(tail - t).max() <= SETTLED * max(t.max(), floor) for t in targets)
    return CONVERGES if close else "wrong limit"


def step_table(scenario: Scenario, progress: Progress = unwatched) -> dict[str, list[Cell]]:
    """For each scheme, what becomes of it at each of STEPS, over at least 1,000 steps."""
    scenario = steady(scenario)
    found = outlook(scenario)
    limit, settled = found.ends.get(found.label), months_until_settled(scenario, found)
    horizon = 100.0 * math.ceil(min(3 * settled + 1, _LONGEST) / 100) if settled >= 0 else _LONGEST
    table: dict[str, list[Cell]] = {scheme: [] for scheme in usable_schemes(scenario)}
    for index, (scheme, cells) in enumerate(table.items()):
        for step in STEPS:
            progress(index / len(table))
            months = max(1000 * step, horizon)
            run = simulate(scenario.replace(scheme=scheme, step=step, months=months))
            cells.append(Cell(_verdict(run, limit), months))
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
    and are taken along the true run.
    """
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
