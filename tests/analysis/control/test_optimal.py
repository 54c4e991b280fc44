import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hantadash as hd
from hantadash.analysis.control import optimal
from hantadash.analysis.control.forward_adjoints import as_published
from hantadash.analysis.control.problem import COSTS, WEIGHTS, ControlProblem, read_goal
from tests.helpers import independent
from tests.helpers.samples import SPILLOVER_PAPER, relative_error

ALL = tuple(COSTS)


@pytest.mark.parametrize(
    ("source", "order", "allowed", "cost"),
    [
        ("humans", 1, (), 83.1429), ("rodents", 1, (), 73.0082),
        ("humans", 1, ("vaccination",), 83.1423), ("rodents", 1, ("vaccination",), 70.9801),
        ("humans", 1, ("harvest",), 11.1422), ("rodents", 1, ("harvest",), 11.0414),
        ("humans", 1, ALL, 11.1333), ("rodents", 1, ALL, 11.0233), ("humans", 0.8, ALL, 13.6022),
    ],
)  # fmt: skip
def test_the_known_costs(source, order, allowed, cost):
    s = SPILLOVER_PAPER.replace(infection_source=source, order=order)
    plan = hd.optimal_control(s, WEIGHTS, {name: COSTS[name] for name in allowed})
    assert plan.converged
    assert plan.cost == pytest.approx(cost, rel=3e-4)
    assert sum(plan.parts.values()) == pytest.approx(plan.cost)


def test_the_published_schedule_costs_three_times_the_optimum():
    plan = as_published()
    assert plan.cost == pytest.approx(34.99, abs=0.005)
    assert plan.run.t[plan.run["susceptible"].argmax()] == pytest.approx(1.8, abs=0.05)


@pytest.mark.parametrize("order", [1, 0.7])
@pytest.mark.parametrize("source", ["humans", "rodents"])
def test_the_adjoint_gradient_matches_finite_differences(order, source):
    s = SPILLOVER_PAPER.replace(order=order, infection_source=source)
    weights = WEIGHTS | {"aliens": 0.1, "susceptible_humans": 0.05}
    problem = ControlProblem(s, read_goal(s, weights, COSTS, {}), 20)
    controls = np.random.default_rng(0).random((3, 21))
    nudges = 1e-5 * np.eye(63).reshape(63, 3, 21)
    slopes = [
        (problem.trial(controls + e).cost - problem.trial(controls - e).cost) / 2e-5 for e in nudges
    ]
    assert problem.gradient(controls, problem.trial(controls)).ravel() == pytest.approx(
        slopes, abs=2e-8
    )


def test_the_plans_run_and_infections_are_what_its_schedule_gives():
    plan = hd.optimal_control(SPILLOVER_PAPER)

    def rates(t, u):
        now = {name: np.interp(t, plan.run.t, values) for name, values in plan.controls.items()}
        incidence = (1 - now["vaccination"]) * 0.03 * u[1] * u[3]
        return [*independent.field(SPILLOVER_PAPER, u[:5], **now), incidence]

    true = solve_ivp(rates, (0, 5), [5] * 5 + [0], t_eval=plan.run.t, rtol=1e-9, atol=1e-9).y
    assert relative_error(plan.run.states, true[:5].T) < 1e-3
    assert plan.infections == pytest.approx(true[5, -1], rel=2e-3)
    assert plan.controls["harvest"][0] == 1
    assert abs(np.array([values[-1] for values in plan.adjoints.values()])).max() < 0.01


@pytest.mark.parametrize("order", [1, 0.8, 0.3])
@pytest.mark.parametrize("seasons", [0, 0.6])
def test_infections_are_the_people_who_stop_being_susceptible(order, seasons):
    # With no recovery and next to no turnover, only infection changes the susceptible.
    s = hd.Scenario(
        model="spillover", order=order, months=24, recovery=0, human_inflow=0, human_death=1e-4,
        susceptible_humans=100, infected_humans=0, spillover=0.005, season_amplitude=seasons,
    )  # fmt: skip
    true = independent.product_trapezoid(
        s,
        24 * np.linspace(0, 1, 301) ** 2,
        lambda t: {"capacity": 100 * (1 + seasons * np.cos(np.pi * t / 6))},
    )
    assert hd.optimal_control(s, costs={}).infections == pytest.approx(100 - true[-1, 3], rel=3e-3)


def test_a_hundred_people_who_never_recover_have_under_a_hundred_infections():
    s = hd.Scenario(
        model="spillover", order=0.8, months=60, recovery=0, human_inflow=0, human_death=0.01,
        susceptible_humans=100, infected_humans=0,
    )  # fmt: skip
    assert hd.optimal_control(s, costs={}).infections == pytest.approx(96.6, abs=0.05)


def independent_cost(s, plan, since, extra):
    """J without its effort, under the plan's schedule, with `extra` more from month `since` on."""
    prices = np.array([WEIGHTS.get(name, 0) for name in plan.run.names])
    # A jump sets off a new t^q, which needs a graded mesh of its own.
    graded = np.linspace(0, 1, 81) ** 3
    t = np.union1d(since * graded[::2], since + (s.months - since) * graded)

    def in_force(time):
        return {name: np.interp(time, plan.run.t, values) for name, values in plan.controls.items()}

    def added(time):
        return extra * (time > since)

    # The integral equation is solved for the populations less what was added.
    field = independent.field
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(independent, "field", lambda s, u, more=0, **p: field(s, u + more, **p))
        u = independent.product_trapezoid(s, t, lambda time: in_force(time) | {"more": added(time)})
    return np.trapezoid(u @ prices, t) + (s.months - since) * extra @ prices


@pytest.mark.parametrize("order", [1, 0.8, 0.4])
@pytest.mark.parametrize("share", [0, 0.5])
def test_an_adjoint_is_what_one_more_from_then_on_adds_to_the_cost(order, share):
    s = SPILLOVER_PAPER.replace(order=order)
    plan = hd.optimal_control(s)
    since = int(share * len(plan.run.t))
    for name, nudge in zip(plan.run.names, 1e-4 * np.eye(5), strict=True):
        more, fewer = (
            independent_cost(s, plan, plan.run.t[since], extra) for extra in (nudge, -nudge)
        )
        assert plan.adjoints[name][since] == pytest.approx((more - fewer) / 2e-4, 3e-3, 2e-4)
        assert plan.adjoints[name][-1] == 0


@pytest.mark.parametrize("seed", range(12))
def test_more_freedom_never_costs_more(seed):
    rng = np.random.default_rng(seed)
    s = SPILLOVER_PAPER.replace(
        order=[1, 0.7, 0.3][seed % 3], infection_source=["humans", "rodents"][seed % 2]
    )
    weights = {name: 10 ** rng.uniform(-2, 0.5) for name in WEIGHTS}
    costs = {name: 10 ** rng.uniform(-1.5, 1.5) for name in rng.permutation(ALL)}
    plans = [
        hd.optimal_control(s, weights, dict(list(costs.items())[:count])) for count in range(4)
    ]
    assert all(plan.converged for plan in plans)
    assert (np.diff([plan.cost for plan in plans]) <= 1e-7 * plans[0].cost).all()
    problem = ControlProblem(s, read_goal(s, weights, costs, {}), len(plans[-1].run.t) - 1)
    constants = [problem.trial(problem.constant(efforts)).cost for efforts in rng.random((40, 3))]
    assert plans[-1].cost <= problem.trial(optimal.best_constant(problem)).cost <= min(constants)


@pytest.mark.parametrize("order", [1, 0.98, 0.5, 0.1])
def test_models_without_humans_harvest_alone_over_the_default_horizon(order):
    plan = hd.optimal_control(hd.Scenario(order=order))
    assert (list(plan.controls), plan.converged) == (["harvest"], True)
    assert plan.run.states.min() > -1e-9


def test_bounds_hold_and_a_control_left_out_keeps_its_value():
    plan = hd.optimal_control(
        SPILLOVER_PAPER.replace(vaccination=0.4), costs={"harvest": 0.1}, bounds={"harvest": 0.3}
    )
    assert plan.controls["harvest"].max() == pytest.approx(0.3)
    assert set(plan.controls["vaccination"]) == {0.4}


def test_with_nothing_to_gain_the_best_effort_is_none():
    plan = hd.optimal_control(SPILLOVER_PAPER, weights={})
    assert (plan.cost, plan.converged, plan.controls["harvest"].max()) == (0, True, 0)


def test_an_optimiser_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(optimal, "_ITERATIONS", 1)
    plan = hd.optimal_control(SPILLOVER_PAPER)
    assert not plan.converged
    assert "still falling" in plan.message


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"costs": {"harvest": 0}}, r"costs\[harvest\] must be a number from 1e-06"),
        ({"weights": {"infected": -1}}, r"weights\[infected\] must be"),
        ({"costs": {"poison": 1}}, "Unknown name 'poison'"),
        ({"bounds": {"harvest": 2}}, r"bounds\[harvest\] must be a number from 0 to 1"),
    ],
)
def test_a_bad_goal_is_explained(options, message):
    with pytest.raises(ValueError, match=message):
        hd.optimal_control(SPILLOVER_PAPER, **options)
    with pytest.raises(ValueError, match="months must be at most 240"):
        hd.optimal_control(hd.Scenario(months=241))
