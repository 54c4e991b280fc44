"""Why a run of a typed model broke down, and in which line of its text."""

import math

import numpy as np

from hantadash.arrays import Floats
from hantadash.environment import in_force
from hantadash.language import graph
from hantadash.scenario import Scenario, model_of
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
