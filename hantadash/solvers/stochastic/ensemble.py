"""The Python side of runs that go event by event."""

from collections.abc import Callable, Mapping
from functools import lru_cache

import numpy as np

from hantadash.arrays import Floats
from hantadash.environment import has_seasons
from hantadash.inputs import InputError
from hantadash.language.model import Model
from hantadash.scenario import Scenario, from_its_text, model_of
from hantadash.solvers.compile.tape import POINTS, tape_of
from hantadash.solvers.pool import core_count, on_all_cores
from hantadash.solvers.problem import problem_of
from hantadash.solvers.stochastic.gillespie import (
    CUT_SHORT,
    NEGATIVE_RATE,
    Events,
    Trials,
    run_events,
)

# A run is cut short at this many times its share of the budget.
_OVERRUN = 4
# Between two reports of progress.
_BATCH_EVENTS = 4e6


def rounded(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def case_states(model: Model) -> tuple[str, ...]:
    return ("infected_humans",) if "infected_humans" in model.infected else model.infected


@lru_cache(maxsize=32)
def _events_of(model: Model) -> Events:
    def is_case(flow_number: int) -> bool:
        flow = model.flows[flow_number]
        return model.infects(flow) and any(flow.change(s) > 0 for s in case_states(model))

    moves = [[*map(f.change, model.states), is_case(n)] for n, f in enumerate(model.flows)]
    needs = [
        (number, model.states.index(state), count)
        for number, flow in enumerate(model.flows)
        for state, count in flow.takes.items()
    ]
    tape, clocks = tape_of(model, flows_only=True), [model.places[n] for n in ("t", "(season)")]
    changing = model.graph.depending_on(clocks)
    timed = tape.operations[np.isin(tape.operations[:, 1], list(changing))]
    steady = {*timed[:, 2:].ravel().tolist(), *model.flow_rates} - changing
    return Events(
        np.array([*moves, [0] * (model.size + 1)], dtype=float),
        np.array(needs, dtype=np.int64).reshape(-1, 3),
        timed,
        np.array(sorted(steady), dtype=np.int64),
    )


def _fault(scenario: Scenario, ending: float, time: float, flow: float) -> InputError:
    model = model_of(scenario)
    what = "negative" if ending == NEGATIVE_RATE else "not a number, as after a division by zero,"
    return InputError(
        "model",
        f"Line {model.flows[int(flow)].line}: this rate is {what} at {model.time_unit} {time:.3g} "
        "of a run. An event needs a rate of 0 or more: give births and deaths a flow each.",
    )


def run_ensemble(
    scenario: Scenario, varied: Mapping[str, Floats], runs: int, seed: int, times: Floats,
    *, each: float, budget: float, progress: Callable[[float], None],
) -> tuple[Floats, Floats]:  # fmt: skip
    """So many runs for each element of `varied`, at sorted times, of about `each` events each.

    Returns [run, time, state or cases], and `run_events`' report.
    """
    model = model_of(scenario)
    problem = problem_of(from_its_text(scenario), varied)
    count, timed = runs * len(problem), model.uses_time or has_seasons(scenario)
    trials = Trials(
        problem.orders, rounded(problem.starts), problem.changes, problem.rows, runs, seed,
        scenario.months, int(_OVERRUN * budget / count), timed,
    )  # fmt: skip
    out, report = np.full((count, len(times), model.size + 1), np.nan), np.zeros((count, 3))
    tape, events = tape_of(model, flows_only=True), _events_of(model)
    # Shares do not depend on the cores, so that the same fault is met first everywhere.
    share = POINTS * int(np.clip(_BATCH_EVENTS / (4 * POINTS * (each + len(times))), 1, 32))

    def solve(first: int) -> None:
        part = slice(first, first + share)
        run_events(tape, events, trials, first, times, out[part], report[part])

    firsts, batch = range(0, count, share), 2 * core_count()
    for at in range(0, len(firsts), batch):
        progress(firsts[at] / count)
        on_all_cores(solve, firsts[at : at + batch])
        done = report[firsts[at] : firsts[at] + batch * share]
        for fault in done[done[:, 0] > CUT_SHORT]:
            raise _fault(scenario, *fault)
    return out, report
