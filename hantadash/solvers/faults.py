"""Why a run of a typed model broke down, and in which line of its text."""

import math
from functools import lru_cache

import numpy as np

from hantadash.arrays import Floats
from hantadash.environment import in_force
from hantadash.language import graph
from hantadash.language.model import Model
from hantadash.scenario import Scenario, is_typed, model_of, start_of
from hantadash.solvers.run import Status

_CAUSES = {
    graph.DIVIDE: "divides by zero",
    graph.LOG: "takes the logarithm of a number that is not positive",
    graph.LOG10: "takes the logarithm of a number that is not positive",
    graph.SQRT: "takes the root of a negative number",
    graph.POWER: "raises zero or a negative number to a power that it cannot take",
}
# A state has blown up once it is this many times its start, and an operand has reached zero once it
# is this small against what it was at the start.
_HUGE, _VANISHED = 1e6, 1e-5


def _line_of_growth(scenario: Scenario, state: str, values: dict[int, float]) -> int:
    model = model_of(scenario)
    if state in model.equations:
        return model.equations[state].line
    pushes = {
        flow.line: np.nan_to_num(abs(flow.change(state) * values[rate]), nan=math.inf)
        for flow, rate in zip(model.flows, model.flow_rates, strict=True)
        if flow.change(state)
    }
    return max(pushes, key=lambda line: pushes[line], default=0)


def fault_in_text(scenario: Scenario, time: float, state: Floats) -> tuple[Status, str] | None:
    """From the last state that was reached. None if the text shows no fault there."""
    model = model_of(scenario)
    nodes, start = (
        model.graph.needed([*model.rates, *model.flow_rates]),
        np.array([scenario[n] for n in model.states]),
    )

    def values_at(t: float, states: Floats) -> dict[int, float]:
        found = model.evaluate(nodes, vars(scenario) | in_force(scenario, t), t, states)
        return dict(zip(nodes, map(float, found), strict=True))

    now, before, when = (
        values_at(time, state),
        values_at(0.0, start),
        f"{model.time_unit} {time:.4g}",
    )
    largest = int(np.nan_to_num(abs(state), nan=math.inf).argmax())
    if not abs(state[largest]) < _HUGE * max(abs(start).max(), 1):
        name = model.states[largest]
        line = _line_of_growth(scenario, name, now)
        return (
            "diverged",
            f"{name} blows up at {when}, driven by line {line}. Check that line's signs, or stop "
            "sooner.",
        )
    for at in nodes:
        operation, left, right = model.graph.nodes[at]
        operand = right if operation == graph.DIVIDE else left
        vanished = operation in _CAUSES and abs(now[operand]) < _VANISHED * max(
            abs(before[operand]), 1e-3
        )
        if operation > graph.CONSTANT and (vanished or not math.isfinite(now[at])):
            cause = _CAUSES.get(operation, "gives a number that is too large")
            return "failed", f"At {when}, line {model.graph.lines[at]} {cause}."
    return None


@lru_cache(maxsize=32)
def _populations(model: Model) -> list[int]:
    """The states that flows move, unless their start or its range is negative."""
    return [
        at
        for at, name in enumerate(model.states)
        if name not in model.equations
        and (name in model.formulas or min(model.default(name), model.inputs[name].span[0]) >= 0)
    ]


@lru_cache(maxsize=32)
def can_overdraw(model: Model) -> bool:
    """Whether a flow may go on taking from a state that is empty."""
    return any(
        flow.change(state) < 0
        and rate not in model.graph.zero_with([model.places[state]], model.graph.needed([rate]))
        for flow, rate in zip(model.flows, model.flow_rates, strict=True)
        for state in flow.takes
    )


def overdrawn(scenario: Scenario, t: Floats, states: Floats, tolerance: float) -> str:
    """If a flow has taken a population below zero: which, when and in which line. Else ""."""
    if not (is_typed(scenario) and len(t) and states.min() < 0):
        return ""
    model, start = model_of(scenario), start_of(scenario)
    own = [at for at in _populations(model) if start[at] >= 0]
    sizes = np.maximum(abs(states[:, own]).max(axis=0), start[own])
    for row, column in np.argwhere(states[:, own] < -10 * tolerance * sizes)[:1]:
        at, name = own[column], model.states[own[column]]
        first = int(np.nonzero(np.append(0, states[:row, at]) >= 0)[0][-1])
        times, around = np.append(0.0, t)[first : first + 2], np.vstack([start, states])[first:][:2]
        crossing = float(np.interp(0, -around[:, at], times))
        around[:, at] = 0.0
        values = vars(scenario) | in_force(scenario, times)
        rates = np.nan_to_num(model.evaluate(model.flow_rates, values, times, around))
        pulls = (rates * [[flow.change(name)] for flow in model.flows]).min(axis=1)
        if pulls.min() < 0:
            return (
                f"{name} goes negative at {model.time_unit} {crossing:.4g}, because line "
                f"{model.flows[int(pulls.argmin())].line} takes more than there is. Let that rate "
                f"fall to 0 with {name}."
            )
    return ""
