"""Faults that models typed by students once met, each with other cases of its kind."""

import numpy as np
import pytest
from scipy.special import gammaln

import hantadash as hd
from hantadash.analysis.long_run.outlook import outlook
from hantadash.analysis.long_run.remedies import remedies
from hantadash.analysis.progress import unwatched
from hantadash.analysis.stability.lines import line_among
from hantadash.figures.phase.portrait import slice_of
from hantadash.scenario import written
from hantadash.web.panels.registry import PANELS
from hantadash.web.state.links import read_view
from hantadash.words.verdict import verdict
from tests.helpers import compartments
from tests.helpers.textbook import CASES, WAYS
from tests.helpers.texts import lines

SIR = WAYS["flows"](CASES["SIR"].text)
LORENZ = "r=28 in [0, 40]; x(0)=1; y(0)=1; z(0)=1; x'=10*(y-x); y'=x*(r-z)-y; z'=x*y-8/3*z"
ROSSLER = "c=5.7; x(0)=1; y(0)=1; z(0)=0; x'=-y-z; y'=x+0.2*y; z'=0.2+z*(x-c)"


def scenario(text, **values):
    return hd.Scenario(model=lines(text), **{"order": 1} | values)


def said(s):
    return verdict(s, outlook(s))


def drawn(name, s, **settings):
    panel, view = PANELS[name], read_view(written(s) | settings)
    tasks = panel.tasks(view) if panel.tasks else []
    return panel.draw(view, *(task.function(*task.arguments, unwatched) for task in tasks))


@pytest.mark.parametrize("seed", range(16))
def test_no_claim_about_a_random_model_is_false(seed):
    assert compartments.faults(seed) == ([], False)


def mittag_leffler(q, z):
    """Its series near 0. Else the residue of its pole, and the integral along the branch cut."""
    if abs(z) ** (1 / q) < 8:
        k = np.arange(2000)
        return np.exp(k * np.log(z) - gammaln(q * k + 1)).sum()
    u = np.linspace(-40 / q, 5, 400_001)
    r, turn = np.exp(u), np.exp(1j * np.pi * q)
    below, above = (r**q * side / (r**q * side - z) for side in (1 / turn, turn))
    cut = -np.trapezoid(np.exp(-r) * (below - above), u) / (2j * np.pi)
    return (np.exp(z ** (1 / q)) / q if abs(np.angle(z)) < q * np.pi else 0) + cut


@pytest.mark.parametrize("seed", range(30))
def test_linear_systems_follow_the_mittag_leffler_function(seed):
    rng, q = np.random.default_rng(seed), round(0.1 + 0.9 * seed / 29, 2)
    size = 2 + seed % 3
    turning = rng.normal(size=(size, size))
    matrix = (turning - turning.T - np.diag(rng.uniform(0, 0.4, size))).round(3)
    start = rng.normal(size=size).round(2) * (np.arange(size) != 1)
    text = ";".join(
        f"x{i}(0)={start[i]}; x{i}'=" + "+".join(f"({a})*x{j}" for j, a in enumerate(row))
        for i, row in enumerate(matrix)
    )
    run = hd.simulate(scenario(text, order=q, months=40), [0.5, 7, 40])
    values, vectors = np.linalg.eig(matrix.astype(complex))
    modes = [
        [np.exp(v * t) if q == 1 else mittag_leffler(q, v * t**q) for v in values] for t in run.t
    ]
    true = (np.array(modes) * np.linalg.solve(vectors, start)) @ vectors.T
    assert run.status == "ok"
    assert run.states == pytest.approx(true.real, abs=1e-6 * abs(start).max())


@pytest.mark.parametrize(
    "text", ["v'=-x-0.2*v", "v'=-sin(x)", "v'=(1-x^2)*v-x", "v'=x-x^3-0.1*v+0.3"]
)
def test_an_oscillator_runs_at_every_order(text):
    runs = (
        hd.simulate(scenario(f"x(0)=1; v(0)=0; x'=v; {text}", order=q / 100))
        for q in (10, 35, *range(60, 101, 2), 99)
    )
    assert {run.status for run in runs} == {"ok"}


def test_a_line_of_rest_points_has_its_ends_its_stable_part_and_the_runs_end():
    s = scenario(SIR)
    points = hd.equilibria(s)
    assert [(p.label, p.stability, p.one_of_many, p.reached) for p in points] == [
        ("S", "unstable", True, False),
        ("R", "boundary", True, False),
        ("S, R", "boundary", True, True),
    ]
    assert points[-1].state == pytest.approx([59.45, 0, 940.55], abs=0.005)
    (piece,) = line_among(s, points).stable
    assert piece == pytest.approx(np.array([[0, 0, 1000], [1000 / 3, 0, 2000 / 3]]))
    assert "Rest points that attract" in str(drawn("phase", s).figure)


def test_a_line_without_a_conserved_sum_has_no_end():
    s = scenario("S(0)=999; I(0)=1; S'=-0.0003*S*I; I'=0.0003*S*I-0.1*I; infected: I")
    assert (
        "from zero, without end. It attracts where S is below 333.3. This run ends at S = 59.4."
        in (drawn("equilibria", s).reading)
    )


def test_an_eigenvalue_that_is_rounding_makes_nothing_unstable():
    s = scenario("S(0)=500; I(0)=0; R(0)=500; S->I: 0.2*S*I/(S+I+R); I->R: 0.1*I; infected: I")
    assert [p.stability for p in hd.equilibria(s) if p.reached] == ["boundary"]


def test_a_nullcline_uses_what_is_conserved():
    run = hd.simulate(scenario(SIR))
    plane = slice_of(run, ("S", "I"))
    x, _ = plane.nullclines([(0, 1000), (0, 350)])[1]
    assert plane.has_field and x[np.isfinite(x)] == pytest.approx(1000 / 3)
    assert run["S"][run["I"].argmax()] == pytest.approx(1000 / 3, rel=0.02)


@pytest.mark.parametrize("model", ["ground", "andes"])
def test_no_field_is_drawn_that_the_path_contradicts(model):
    content = drawn("phase", hd.Scenario(model=model, order=1))
    assert "nullcline" not in str(content.figure) and "No field is drawn" in content.reading


@pytest.mark.parametrize(("size", "rate", "end"), [(6, "x*(1-x/9)", 9), (5, "x*(x-1)*(9-x)/9", 9)])
def test_of_many_rest_points_the_stable_ones_are_kept(size, rate, end):
    s = scenario(";".join(f"x(0)=2; x'={rate}".replace("x", f"x{n}") for n in range(size)))
    points = hd.equilibria(s)
    assert len(points) == 32
    assert pytest.approx([end] * size) in [p.state.tolist() for p in points if p.stable]
    assert "comes to rest at x0 = 9" in said(s).headline


@pytest.mark.parametrize(
    ("text", "values", "times", "when", "line"),
    [
        ("S(0)=100; S->: 3", {}, None, "33.33", 2),
        ("S(0)=100; S->: 3", {"scheme": "pece"}, None, "33.33", 2),
        ("S(0)=100; S->: 3", {"order": 0.5, "months": 1000}, [1000], "872.", 2),
        ("S(0)=100; ->S: -3", {}, [100], "33.33", 2),
        ("S(0)=10; ->S: 1; S->: 0*S; S->: 6*pulse(0, 10)", {}, [100], "2", 4),
    ],
)
def test_a_flow_that_takes_more_than_there_is(text, values, times, when, line):
    run = hd.simulate(scenario(text, **values), times)
    assert run.status == "negative"
    assert f"negative at month {when}" in run.message and f"line {line} " in run.message


def test_overdrawn_numbers_stay_and_a_signed_state_may_cross_zero():
    assert hd.simulate(scenario("S(0)=100; S->: 3"), [100]).states[0] == pytest.approx([-200])
    for text in ("S(0)=100; S'=-3", "S(0)=100 in [-300, 300]; S->: 3"):
        assert hd.simulate(scenario(text)).status == "ok"
    assert "takes more than there is" in said(scenario("S(0)=9; S->: 3 + S")).headline


def test_a_flow_may_also_overdraw_a_cell():
    land = hd.spread(scenario("S(0)=100; S->: 3", months=10), start={"S": [100, 15]}, diffusion=0)
    assert land.status == "negative" and "month 5, because line 2" in land.message


@pytest.mark.parametrize("order", [1, 0.8])
@pytest.mark.parametrize("way", ["flows", "equations"])
@pytest.mark.parametrize("rate", ["beta*S*I/N", "beta/N*S*I"])
def test_empty_land_runs(way, rate, order):
    s = scenario(WAYS[way](CASES["SIR"].text.replace("beta*S*I/N", rate)), order=order, months=30)
    land = hd.spread(s, start={"S": [999, 0, 0], "I": [1, 0, 0]}, diffusion=0, times=[30])
    assert land.status == "ok" and not land.states[0, 1:].any()
    assert land.states[0, 0] == pytest.approx(hd.simulate(s, [30]).states[0], abs=1)
    assert hd.spread(s, start={"S": [999, 0, 0], "I": [1, 0, 0]}).status == "ok"


@pytest.mark.parametrize("start", [1e5, 1e9])
def test_a_small_change_in_a_large_number_has_its_indices(start):
    s = scenario(f"a=1; b=1; y(0)={start}; y'=2*a+b", months=1)
    found = hd.sensitivity(s, {"a": (0, 1), "b": (0, 1)}, "y", "final", samples=256)
    assert found.first == pytest.approx({"a": 0.8, "b": 0.2}, abs=0.02)
    assert not found.message


@pytest.mark.parametrize(
    ("more", "why"),
    [
        ("->S: 0.1*S; S->: 0.2*S", "the hosts die out even without infection"),
        ("->S: 0.1*S", "without infection the hosts do not come to rest"),
        ("S->I: 0.001*S; I->S: I", "infection keeps arriving from outside"),
    ],
)
def test_where_r0_has_no_meaning_there_is_none(more, why):
    s = scenario(f"S(0)=99; I(0)=1; S->I: 0.01*S*I; I->: 0.1*I; infected: I; {more}")
    assert hd.thresholds(s) == {} and not said(s).r0
    assert why in drawn("thresholds", s).reading


def test_r0_is_that_beside_a_competitor_that_is_there():
    text = (
        "S(0)=9; I(0)=1; Z(0)=1; M=S+I; d=(M+0.5*Z)/30; ->S: M; S->: d*S; I->: d*I; "
        "S->I: 0.1*S*I; ->Z: Z; Z->: Z*(Z+0.5*M)/30; infected: I"
    )
    assert [hd.thresholds(scenario(text, Z=z))["R0"] for z in (1, 0)] == pytest.approx([2, 3])
    assert said(scenario(text)).r0 == "R0 = 2 with Z"


def test_where_two_r0_apply_each_says_what_it_is_for():
    content = drawn("thresholds", hd.Scenario())
    assert content.reading.startswith("R0 is 2.9 with the competitor. For mice alone it is 4.")
    assert "R0 for mice alone" in str(content.body)


def test_equations_have_hosts_and_r0_beside_their_growth_rate():
    s = scenario(WAYS["equations"](CASES["SIR"].text))
    assert hd.thresholds(s) == pytest.approx({"R0": 3, "growth_rate": 0.2})
    run = hd.simulate(s, [0, 50])
    assert [*run["total"], run["prevalence"][0]] == pytest.approx([1000, 1000, 0.001])


def test_a_remedy_ends_all_of_the_infection_at_a_value_that_can_be_set():
    s = scenario(
        "beta=0.5; onset=0.2; S(0)=99; E(0)=0; I(0)=1; S->E: beta*S*(E+I)/100; E->I: onset*E; "
        "I->S: 0.1*I; E->S: 0.1*E; infected: I"
    )
    found = {option.name: option.found for option in remedies(s)}
    assert found["onset"] is None and found["beta"].threshold == pytest.approx(0.1, rel=1e-3)
    (inflow,) = remedies(scenario("a=1; I(0)=5; ->I: a; I->: I; infected: I"))
    assert inflow.found.threshold == inflow.found.value == 0


@pytest.mark.parametrize(
    ("text", "kind", "name"),
    [
        ("x(0)=0.5; x'=r*x-x^3", "degenerate", "Pitchfork"),
        ("x(0)=0.5; x'=r*x+x^3", "degenerate", "Pitchfork"),
        ("x(0)=0.5; ->x: r*x; x->: x^3", "transcritical", "Pitchfork"),
        ("x(0)=0.5; x'=r*x-x^2", "transcritical", "Transcritical"),
    ],
)
def test_a_pitchfork_is_named_on_the_page(text, kind, name):
    s = scenario(f"r=0.5 in [-1, 1.3]; {text}")
    assert [point.kind for point in hd.bifurcations(s, "r", -1, 1.3).points] == [kind]
    assert f"{name}, where" in str(drawn("bifurcation", s).body)


@pytest.mark.parametrize(
    ("text", "values", "repeats"),
    [
        (LORENZ, {}, False),
        (ROSSLER, {}, False),
        (ROSSLER, {"c": 2.5}, True),
        (ROSSLER, {"c": 3.5}, True),
        (LORENZ, {"r": 350}, True),
    ],
)
def test_a_run_that_never_repeats_is_no_cycle(text, values, repeats):
    s = scenario(text, **values)
    headline = said(s).headline
    assert ("cycl" in headline, "never settles or repeats" in headline) == (repeats, not repeats)
    assert ("cycl" in drawn("phase", s).reading) == repeats


def test_schemes_quotes_theory_for_the_rates_that_there_are():
    def reading(s):
        return drawn("orders", s.replace(order=1, months=70), schemes="rk4").reading

    assert "gives 1 for these rates, which jump." in reading(hd.Scenario(model="andes"))
    assert "gives 4 for smooth rates." in reading(hd.Scenario(model="andes", isolation_day=99))
    assert "have corners" in reading(scenario("x(0)=3; x'=-min(x, 1)"))


def test_a_fit_that_leaves_a_stated_range_says_so(tmp_path):
    rows = "".join(f"{t},{100 * np.exp(-0.3 * t):.6f}\n" for t in range(12))
    (tmp_path / "decay.csv").write_text(f"month,x\n{rows}")
    for span, told in (("in [0, 0.2]", True), ("in [0, 1]", False), ("", False)):
        s = scenario(f"k=0.05 {span}; x(0)=100; x->: k*x")
        found = hd.fit(s, hd.read_observations(tmp_path / "decay.csv", model=s.model), ["k"])
        assert found.scenario["k"] == pytest.approx(0.3, rel=1e-3)
        assert ("outside its range in the model's text, 0 to 0.2" in str(found.warnings)) == told


def test_a_model_that_is_parsed_anew_has_the_same_r0():
    first, again = (hd.Model(f"{SIR}\n# twice") for _ in range(2))
    again.slopes_of(again.flow_rates, again.parameters)
    found = [hd.thresholds(hd.Scenario(model=model))["R0"] for model in (first, again)]
    assert found == pytest.approx([3, 3])


@pytest.mark.parametrize(
    ("rates", "r0"),
    [
        ("E'=0.5*S*I/N-(0.2+mu)*E; I'=0.2*E-(0.1+mu)*I; R'=0.1*I-mu*R", 0.1 / 0.21 / 0.11),
        ("E'=0.5*S*I/N-E/5; I'=p*E/5-I/7; R'=(1-p)*E/5+I/7-mu*R", 0.5 * 0.6 * 7),
    ],
)
def test_equations_may_mix_numbers_and_parameters(rates, r0):
    s = scenario(
        "mu=0.01; p=0.6; S(0)=990; E(0)=0; I(0)=10; R(0)=0; N=S+E+I+R; S'=10-0.5*S*I/N-mu*S; "
        f"{rates}; infected: E, I"
    )
    assert (hd.thresholds(s)["R0"], s.model.hosts) == (pytest.approx(r0), ("S", "E", "I", "R"))


def test_a_state_that_starts_tiny_and_rests_large_is_found():
    s = scenario(
        "b=2e-7; x(0)=1e6; y(0)=0; v(0)=1; x'=1e5-0.1*x-b*x*v; y'=b*x*v-0.5*y; v'=100*y-5*v; "
        "infected: y, v"
    )
    assert [p.state for p in hd.equilibria(s) if p.stable] == [pytest.approx([125e3, 175e3, 35e5])]
    assert [p.value for p in hd.bifurcations(s, "b", 1e-9, 4e-7).points] == [pytest.approx(2.5e-8)]


def test_a_share_is_not_of_hosts_that_the_text_eliminates():
    s = scenario("I(0)=10; R(0)=0; S=1000-I-R; I'=0.0003*S*I-0.1*I; R'=0.1*I-0.05*R; infected: I")
    assert said(s).headline == "Infection persists: the number infected settles at 222."
    assert hd.thresholds(s) == pytest.approx({"growth_rate": 0.2})
    s = scenario(
        "S(0)=990; I(0)=10; S'=10-0.0003*S*I-0.01*S; I'=0.0003*S*I-0.11*I; R=1000-S-I; infected: I"
    )
    assert said(s).headline.endswith("of all hosts (S and I).")


@pytest.mark.parametrize("order", [0.999, 0.99, 0.98, 0.9, 0.5])
def test_with_memory_an_epidemic_is_given_its_true_end_or_none(order):
    # By the t^-q tails of S and I, the limit solves (999 - S)(0.1 - 0.0003 S) = 0.0003 S.
    limit = np.roots([0.0003, -(0.1 + 0.2997 + 0.0003), 99.9]).min()
    ends = [p.state[0] for p in hd.equilibria(scenario(SIR, order=order)) if p.reached]
    assert ends == [pytest.approx(limit, rel=1e-3)] * len(ends)
    assert ends or order > 0.5


def test_r0_does_not_claim_to_hold_what_a_pulse_did():
    assert said(scenario(f"{SIR}; S->R: 0.5*S*pulse(0, 4)")).r0.startswith(
        "R0 = 3 without the pulse"
    )


def test_a_fatal_disease_may_take_all_of_its_hosts():
    s = scenario(WAYS["flows"](CASES["SIR with births that cancel deaths"].text) + "; I->: 0.03*I")
    assert said(s).headline.startswith("The infection dies out with the hosts")


def test_a_line_of_rest_points_is_not_called_a_threshold():
    s = scenario(SIR)
    assert "threshold" not in str(drawn("competition_map", s).figure)
    assert "never changes" not in drawn("bifurcation", s).reading
