"""The optimal control problem on a mesh: the cost J of a schedule, and its exact gradient."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hantadash.arrays import Floats
from hantadash.environment import in_force, jumps
from hantadash.inputs import Number, about, unknown_name
from hantadash.published.catalogue import STATES
from hantadash.published.equations import Coefficients, coefficients_when, field, initial_state
from hantadash.scenario import INPUTS, Scenario
from hantadash.solvers.controlled import run_adjoint, run_forward, trapezoid_weights

CONTROLS = ("vaccination", "harvest", "alien_protection")
# The values of Yusof & Farayola.
WEIGHTS = {"infected_humans": 0.25, "susceptible": 0.75, "infected": 0.5}
COSTS = {"vaccination": 0.16, "harvest": 0.11, "alien_protection": 0.15}

WEIGHT = Number(default=0, label="Weight", low=0, high=1e6)
COST = Number(default=1, label="Cost", low=1e-6, high=1e6)
BOUND = Number(default=1, label="Upper bound", low=0, high=1)
LONGEST_HORIZON = 240


@dataclass(frozen=True)
class Goal:
    """J = ∫ Σ weight · population + ½ Σ cost · control² dt, with each control in [0, bound]."""

    weights: dict[str, float]
    costs: dict[str, float]
    bounds: dict[str, float]

    def only(self, controls: tuple[str, ...]) -> "Goal":
        return Goal(
            self.weights,
            *({name: values[name] for name in controls} for values in (self.costs, self.bounds)),
        )


def _read(
    role: str, given: Mapping[str, float], names: tuple[str, ...], spec: Number, model: str
) -> dict[str, float]:
    if not isinstance(given, Mapping):
        raise about(role, f"must map names ({', '.join(names)}) to numbers.")
    if unknown := [name for name in given if name not in names]:
        raise unknown_name(unknown[0], names)
    values = {name: spec.read(f"{role}[{name}]", given[name]) for name in names if name in given}
    return {name: value for name, value in values.items() if INPUTS[name].applies_to(model)}


def read_goal(
    scenario: Scenario,
    weights: Mapping[str, float],
    costs: Mapping[str, float],
    bounds: Mapping[str, float],
) -> Goal:
    if scenario.months > LONGEST_HORIZON:
        raise about(
            "months",
            f"must be at most {LONGEST_HORIZON} for optimal control, not {scenario.months:g}.",
        )
    prices = _read("costs", costs, CONTROLS, COST, scenario.model)
    limits = _read("bounds", bounds, CONTROLS, BOUND, scenario.model)
    return Goal(
        _read("weights", weights, STATES, WEIGHT, scenario.model),
        prices,
        {name: limits.get(name, 1.0) for name in prices},
    )


def graded_mesh(scenario: Scenario, intervals: int) -> Floats:
    """Finer at both ends: the states leave like t^q, and the adjoints arrive like (T - t)^q."""
    rising = np.linspace(0, 1, intervals + 1) ** (2.2 - 0.8 * scenario.order)
    # Two nodes at each jump let a parameter change at once. A campaign counts whatever the harvest.
    at = np.array(jumps(scenario, harvest=1.0))
    return np.union1d(scenario.months * (rising / (rising + rising[::-1])), [at * (1 - 1e-7), at])


class Trial(NamedTuple):
    cost: float
    states: Floats  # [node, state], always five
    rows: Floats  # [node, coefficient]


class ControlProblem:
    """A schedule is `controls[control, node]`, linear between nodes, in the order of the costs."""

    def __init__(self, scenario: Scenario, goal: Goal, intervals: int) -> None:
        self.scenario, self.goal, self.intervals = scenario, goal, intervals
        self.t = graded_mesh(scenario, intervals)
        halves = np.diff(self.t) / 2
        self.widths = np.append(halves, 0) + np.append(0, halves)
        self.costs = np.array(list(goal.costs.values()))[:, np.newaxis]
        self.bounds = np.array(list(goal.bounds.values()))[:, np.newaxis]
        self._prices = np.array([goal.weights.get(name, 0.0) for name in STATES])
        self._weights = trapezoid_weights(scenario.order, tuple(self.t.tolist()))
        self._start = np.array(initial_state(scenario))
        campaign = np.broadcast_to(
            in_force(scenario, self.t, {"harvest": 1.0})["harvest"], self.t.shape
        )
        self._allowed = np.array(
            [campaign if name == "harvest" else np.ones_like(campaign) for name in goal.costs]
        ).reshape(-1, len(self.t))
        idle = dict.fromkeys(goal.costs, 0.0)
        self._idle = self._rows(idle)
        # Each control moves one coefficient, in proportion, and the field is linear in it.
        self._levers = []
        for name in goal.costs:
            change = self._rows(idle | {name: 1.0}) - self._idle
            column = int(abs(change).sum(axis=0).argmax())
            self._levers.append((column, change[:, column].copy()))

    def _rows(self, values: dict[str, float]) -> Floats:
        known = coefficients_when(self.scenario, self.t, seasons=True, **values)
        return np.column_stack(np.broadcast_arrays(*known, self.t)[:-1])

    def constant(self, efforts: Floats) -> Floats:
        """The same effort whenever it can act: a harvest pauses outside its campaign."""
        return np.asarray(np.reshape(efforts, (-1, 1)) * self._allowed)

    def trial(self, controls: Floats) -> Trial:
        """The cost is infinite where the mesh is too coarse to give a sound run."""
        rows, states = self._idle.copy(), np.zeros((len(self.t), 5))
        for (column, change), control in zip(self._levers, controls, strict=True):
            rows[:, column] += change * control
        solved = run_forward(
            self.t, self._weights, rows, self._start, np.zeros((5, len(self.t))), states
        )
        if not solved or states.min() < -1e-6 * states.max():
            return Trial(np.inf, states, rows)
        running = states @ self._prices + (self.costs * controls**2).sum(axis=0) / 2
        return Trial(float(self.widths @ running), states, rows)

    def count(self, rate: Floats) -> float:
        """How many events a rate in the equations has made by the horizon: its order-q integral."""
        return float((self._weights[-1] if len(self._weights) else self.widths) @ rate)

    def _rate_prices(self, trial: Trial) -> Floats:
        """[node, state]: what a unit more of each population's rate adds to J, for each month."""
        found, later = np.empty_like(trial.states), np.zeros((5, len(self.t)))
        run_adjoint(
            self.t, self._weights, trial.rows, trial.states, self.widths, self._prices, later, found
        )
        return np.asarray(found / self.widths[:, np.newaxis])

    def adjoints(self, trial: Trial) -> Floats:
        """[node, state]: what one more of each population, from that time on, would add to J.

        One more costs its own price, and moves the rates by a column of the Jacobian. At order 1
        the integral of both is the price of a rate again, but not with memory.
        """
        prices, c = self._rate_prices(trial).T, Coefficients(*trial.rows.T)
        # The field is quadratic, so an imaginary step gives its derivative exactly.
        columns = [np.imag(field(c, tuple((trial.states + 1j * e).T))) for e in np.eye(5)]
        monthly = self._prices + np.einsum("ijn,jn->ni", columns, prices)
        pieces = np.diff(self.t)[:, np.newaxis] * (monthly[:-1] + monthly[1:]) / 2
        return np.vstack([np.cumsum(pieces[::-1], axis=0)[::-1], np.zeros(5)])

    def gradient(self, controls: Floats, trial: Trial) -> Floats:
        prices, states = self._rate_prices(trial).T, tuple(trial.states.T)
        idle = Coefficients(*self._idle.T)
        usual = np.array(field(idle, states))
        slopes = self.costs * controls
        for slope, (column, change) in zip(slopes, self._levers, strict=True):
            pushed = idle._replace(**{idle._fields[column]: idle[column] + change})
            slope += (prices * (field(pushed, states) - usual)).sum(axis=0)
        return np.asarray(slopes * self.widths)

    def resampled(self, controls: Floats, t: Floats) -> Floats:
        """A schedule given at times `t`, on this mesh."""
        return np.array([np.interp(self.t, t, row) for row in controls]).reshape(-1, len(self.t))
