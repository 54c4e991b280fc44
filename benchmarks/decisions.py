"""Optimal control beside CasADi, and the default Sobol run."""

from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

from benchmarks.measure import Row, best_time, not_installed, speed_up, within
from hantadash import Scenario, optimal_control, sensitivity
from hantadash.analysis.control.forward_adjoints import PAPER_CASE
from hantadash.analysis.control.problem import CONTROLS, COSTS, WEIGHTS
from hantadash.published.catalogue import STATES
from hantadash.published.equations import coefficients, field, initial_state

_INTERVALS = 500


def _casadi_solver() -> Any:
    """Multiple shooting with one Runge–Kutta step an interval. Building it is not timed."""
    import casadi

    u, efforts = casadi.SX.sym("u", 6), casadi.SX.sym("efforts", 3)
    named = dict(zip(CONTROLS, casadi.vertsplit(efforts), strict=True))
    running = sum(weight * u[STATES.index(name)] for name, weight in WEIGHTS.items())
    running += sum(COSTS[name] * effort**2 / 2 for name, effort in named.items())
    rates = field(coefficients(PAPER_CASE, **named), tuple(casadi.vertsplit(u[:5])))
    f, h = (
        casadi.Function("f", [u, efforts], [casadi.vertcat(*rates, running)]),
        PAPER_CASE.months / _INTERVALS,
    )
    k1 = f(u, efforts)
    k2 = f(u + h / 2 * k1, efforts)
    k3 = f(u + h / 2 * k2, efforts)
    end = u + h / 6 * (k1 + 2 * k2 + 2 * k3 + f(u + h * k3, efforts))
    shoot = casadi.Function("shoot", [u, efforts], [end]).map(_INTERVALS)

    problem = casadi.Opti()
    states, controls = problem.variable(5, _INTERVALS + 1), problem.variable(3, _INTERVALS)
    ends = shoot(casadi.vertcat(states[:, :-1], casadi.DM.zeros(1, _INTERVALS)), controls)
    problem.minimize(casadi.sum2(ends[5, :]))
    problem.subject_to(
        [states[:, 1:] == ends[:5, :], states[:, 0] == casadi.DM(initial_state(PAPER_CASE))]
    )
    problem.subject_to(problem.bounded(0, casadi.vec(controls), 1))
    problem.set_initial(states, 5)
    problem.solver("ipopt", {"print_time": False, "expand": True}, {"print_level": 0, "sb": "yes"})
    return lambda: problem.solve().value(problem.f)


def control() -> Iterator[Row]:
    what = "The paper's control problem against CasADi with IPOPT"
    if find_spec("casadi"):
        peer = _casadi_solver()
        assert abs(peer() / optimal_control(PAPER_CASE).cost - 1) < 1e-3
        yield speed_up(what, best_time(lambda: optimal_control(PAPER_CASE)), best_time(peer, 5), 10)
    else:
        yield not_installed(what, "CasADi")
    yield within(
        "The same at order 0.8",
        best_time(lambda: optimal_control(PAPER_CASE.replace(order=0.8))),
        1,
    )


def sobol() -> Iterator[Row]:
    def seconds(scenario: Scenario) -> float:
        return best_time(lambda: sensitivity(scenario, dict.fromkeys(CONTROLS, (0, 1))), 5)

    yield within("Sobol indices of the three controls, the paper's case", seconds(PAPER_CASE), 1)
    yield within(
        "The same for the default `spillover` scenario", seconds(Scenario(model="spillover")), 1
    )
