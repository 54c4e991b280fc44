"""Optimal schedules of vaccination, harvest and competitor protection."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hantadash.analysis import needs
from hantadash.analysis.control.problem import (
    CONTROLS,
    COSTS,
    WEIGHTS,
    ControlProblem,
    Goal,
    read_goal,
)
from hantadash.analysis.progress import Progress, part_of, unwatched
from hantadash.arrays import Floats
from hantadash.inputs import InputError
from hantadash.published.equations import Coefficients
from hantadash.scenario import INPUTS, Scenario, model_of
from hantadash.solvers.run import Run

MOST_INTERVALS = 1600
# How far J may move, relatively, when the mesh is halved: when choosing it, and at the optimum.
_MESH_CHOICE, _MESH_CHECK = 1e-4, 5e-4
# A schedule is optimal when the slope left promises less than this relative gain.
_GAIN_LEFT = 1e-7
_ITERATIONS = 1500


@dataclass(frozen=True, eq=False)
class Plan:
    """Schedules at the times `run.t`, linear between them, and what they lead to.

    Unless `converged`, `message` says why the plan may not be the optimum.
    """

    cost: float
    controls: dict[str, Floats]
    run: Run
    converged: bool
    message: str
    # J, split by the population or control that incurs it.
    parts: dict[str, float]
    # What one more of each population, from that time on, would add to J.
    adjoints: dict[str, Floats]
    # New human infections by the horizon, counted as the equations count them.
    infections: float

    def __repr__(self) -> str:
        lines = [f"{n}: from {v.min():.3g} to {v.max():.3g}" for n, v in self.controls.items()]
        head = f"Plan: J = {self.cost:.6g} by month {self.run.scenario.months:g}"
        return "\n  ".join([head, *lines, self.message or "Converged."])


# The optimum for each set of controls, and under "constant" the best constant effort.
Strategies = dict[tuple[str, ...] | str, Plan]


def counts_people(plan: Plan) -> bool:
    return "infected_humans" in plan.run.names


def fewest_hosts(plan: Plan) -> float:
    return max(float(plan.run["total"].min()), 0.0)


def plan_of(problem: ControlProblem, controls: Floats, message: str = "") -> Plan:
    scenario, goal, trial = problem.scenario, problem.goal, problem.trial(controls)
    if not np.isfinite(trial.cost):
        raise InputError(
            "months",
            "This schedule cannot be solved on the mesh. Try fewer months or slower rates.",
        )
    names = model_of(scenario).states
    run = Run(scenario, problem.t, trial.states[:, : len(names)])
    kept = {
        n: np.full(len(run.t), scenario[n])
        for n in CONTROLS
        if INPUTS[n].applies_to(scenario.model)
    }
    schedules = kept | dict(zip(goal.costs, controls, strict=True))
    parts = {name: weight * run[name] for name, weight in goal.weights.items()}
    parts |= {name: cost * schedules[name] ** 2 / 2 for name, cost in goal.costs.items()}
    incidence = Coefficients(*trial.rows.T).exposure * trial.states[:, 1] * trial.states[:, 3]
    return Plan(
        trial.cost, schedules, run, not message, message,
        {name: float(problem.widths @ rate) for name, rate in parts.items()},
        dict(zip(names, problem.adjoints(trial).T, strict=False)),
        problem.count(incidence),
    )  # fmt: skip


def _agree(a: float, b: float, tolerance: float) -> bool:
    return bool(np.isfinite(a + b) and abs(a - b) <= tolerance * abs(b))


def cheapest(plans: Mapping[str, Plan]) -> list[str]:
    """The plan of least cost, and any that J is not accurate enough to tell from it."""
    least = min(plan.cost for plan in plans.values())
    return [name for name, plan in plans.items() if _agree(plan.cost, least, _MESH_CHECK)]


def choose_intervals(scenario: Scenario, weights: dict[str, float]) -> int:
    """A mesh that suits the scenario whatever controls are allowed, so that their costs compare."""
    goal = Goal(weights, {"harvest": 0.0}, {"harvest": 1.0})

    def costs(intervals: int) -> list[float]:
        problem = ControlProblem(scenario, goal, intervals)
        return [problem.trial(problem.constant(np.array([effort]))).cost for effort in (0.0, 1.0)]

    intervals, coarse = 100, costs(50)
    while intervals < MOST_INTERVALS:
        fine = costs(intervals)
        # The rule is of second order, so the finer cost's error is a third of the difference.
        if all(_agree(a, b, 3 * _MESH_CHOICE) for a, b in zip(coarse, fine, strict=True)):
            break
        intervals, coarse = 2 * intervals, fine
    return intervals


def _descend(
    problem: ControlProblem,
    start: Floats,
    widths: Floats,
    expand: Callable[[Floats], Floats],
    progress: Progress,
) -> tuple[Floats, bool]:
    """L-BFGS-B on values scaled so that the cost of effort alone has a unit Hessian.

    `start` has one column for each of `widths`, and `expand` makes a schedule of such values.
    """
    from scipy.optimize import Bounds, minimize  # slow to import

    unit = problem.trial(expand(start)).cost
    if not start.size or unit == 0 or not np.isfinite(unit):
        return start, bool(np.isfinite(unit))
    scale = np.sqrt(problem.costs * widths / unit)
    top, calls = (problem.bounds * scale).ravel(), itertools.count()

    def objective(scaled: Floats) -> tuple[float, Floats]:
        progress(1 - 1 / (1 + next(calls) / 60))
        controls = expand(scaled.reshape(scale.shape) / scale)
        trial = problem.trial(controls)
        if not np.isfinite(trial.cost):
            return 10.0, np.zeros_like(scaled)  # far above the start, so the search backs off
        slope = problem.gradient(controls, trial).reshape(*scale.shape, -1).sum(axis=2)
        return trial.cost / unit, (slope / scale / unit).ravel()

    options = {"ftol": 1e-13, "gtol": 1e-7, "maxiter": _ITERATIONS, "maxcor": 20}
    found = minimize(
        objective,
        (start * scale).ravel(),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(0, top),
        options=options,
    )
    move = np.clip(found.x - found.jac, 0, top) - found.x
    gain = -(found.jac @ move + move @ move / 2)
    best = np.minimum(found.x.reshape(scale.shape) / scale, problem.bounds)
    return best, bool(gain <= _GAIN_LEFT * found.fun)


def best_constant(problem: ControlProblem) -> Floats:
    """From the best point of a coarse grid, since J can have more than one valley."""
    levels = [
        bound * np.linspace(0, 1, 9 if name == "harvest" else 2)
        for name, bound in problem.goal.bounds.items()
    ]
    grid = [np.array(efforts) for efforts in itertools.product(*levels)]
    start = min(grid, key=lambda efforts: problem.trial(problem.constant(efforts)).cost)
    whole = problem.widths.sum(keepdims=True)
    return problem.constant(
        _descend(problem, start[:, np.newaxis], whole, problem.constant, unwatched)[0]
    )


def optimise(
    problem: ControlProblem, known: Sequence[Plan] = (), progress: Progress = unwatched
) -> Plan:
    """Descend from the best constant effort or the best `known` plan, so as to beat them all."""
    starts = [best_constant(problem)]
    for plan in known:
        earlier = np.array([plan.controls[name] for name in problem.goal.costs])
        starts.append(np.minimum(problem.resampled(earlier, plan.run.t), problem.bounds))
    controls = min(starts, key=lambda start: problem.trial(start).cost)
    while True:
        controls, settled = _descend(problem, controls, problem.widths, lambda c: c, progress)
        finer = ControlProblem(problem.scenario, problem.goal, 2 * problem.intervals)
        refined = finer.resampled(controls, problem.t)
        accurate = _agree(problem.trial(controls).cost, finer.trial(refined).cost, _MESH_CHECK)
        if accurate or problem.intervals >= MOST_INTERVALS:
            break
        problem, controls = finer, refined
    message = (
        ""
        if settled
        else "The optimiser stopped while J was still falling. Try fewer months or higher costs."
    )
    if not accurate:
        message = "Even the finest mesh does not give J to 0.05%. Try fewer months."
    return plan_of(problem, controls, message)


def solve_goal(scenario: Scenario, goal: Goal, progress: Progress = unwatched) -> Plan:
    return optimise(
        ControlProblem(scenario, goal, choose_intervals(scenario, goal.weights)), (), progress
    )


def optimal_control(
    scenario: Scenario,
    weights: Mapping[str, float] = WEIGHTS,
    costs: Mapping[str, float] = COSTS,
    *,
    bounds: Mapping[str, float] | None = None,
) -> Plan:
    """Minimise J = ∫ Σ weight · population + ½ Σ cost · control² dt over the scenario's months.

    Each control in `costs` varies between 0 and its bound, which is 1 unless given. One left out
    keeps its value in the scenario, free of charge. The optimum is a local one, and never worse
    than the best constant effort.
    """
    needs.CONTROL.check(scenario)
    return solve_goal(scenario, read_goal(scenario, weights, costs, bounds or {}))


def compare_strategies(
    scenario: Scenario, goal: Goal, progress: Progress = unwatched
) -> Strategies:
    intervals, names = choose_intervals(scenario, goal.weights), tuple(goal.costs)
    subsets = [s for size in range(len(names) + 1) for s in itertools.combinations(names, size)]
    plans: Strategies = {}
    for index, subset in enumerate(subsets):
        smaller = [plans[other] for other in subsets[:index] if set(other) < set(subset)]
        stage = part_of(progress, index / len(subsets), (index + 1) / len(subsets))
        plans[subset] = optimise(
            ControlProblem(scenario, goal.only(subset), intervals), smaller, stage
        )
    problem = ControlProblem(scenario, goal, intervals)
    return plans | {"constant": plan_of(problem, best_constant(problem))}
