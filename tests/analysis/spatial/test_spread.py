import math
import re
import tracemalloc

import mpmath
import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp

import hantadash as hd
from hantadash.analysis.spatial import spread as engine
from tests.helpers.samples import relative_error

MICE = hd.Scenario(model="basic", death=0.5, susceptible=5, infected=1, order=1)
REFUGE = {"capacity": np.array([10] * 4 + [60] * 4 + [10] * 4)}


def typed(text, **values):
    return hd.Scenario(model=hd.Model.from_text(text), **values)


def laplacian(rows, columns):
    def along(n):
        steps = sparse.eye(n - 1, n, 1) - sparse.eye(n - 1, n)
        return -steps.T @ steps

    return sparse.kronsum(along(columns), along(rows)).tocsr()


def rates(u, k, harvest, spreading):
    x, y = u.reshape(2, -1)
    dying = 0.5 + harvest + (x + y) / k.ravel()
    return np.append(
        x + y - dying * x - 0.1 * x * y + spreading @ x, 0.1 * x * y - dying * y + spreading @ y
    )


@pytest.mark.parametrize(
    ("order", "expected"),
    [
        (1, [0.209084, 0.427118, 1.109014, 3.146297, 10.310477, 14.189011]),
        (0.7, [0.208328, 0.368020, 0.892467, 2.520408, 8.228200, 11.522532]),
    ],
)
def test_a_refuge_on_a_line_has_its_known_values(order, expected):
    land = hd.spread(MICE.replace(order=order), REFUGE, 0.5, times=[24, 0])
    assert (land.status, land.message, land["infected"].shape) == ("ok", "", (2, 12))
    assert relative_error(land["infected"][0], [*expected, *expected[::-1]]) < land.error < 1e-4
    assert (land["total"][1] == 6).all()


@pytest.mark.parametrize("order", [0.15, 0.6, 1])
@pytest.mark.parametrize("model", ["spillover", "ground"])
def test_uniform_land_is_the_well_mixed_run_with_any_forcing(model, order):
    forcing = {
        "season_amplitude": 0.4,
        "boom_factor": 3,
        "boom_start": 5,
        "harvest": 0.3,
        "harvest_start": 9,
    }
    s = hd.Scenario(model=model, order=order, months=20, **forcing)
    land = hd.spread(s, {"capacity": np.full((3, 2), s.capacity)}, 5)
    mixed = hd.simulate(s, land.t).states[:, None, None]
    assert (
        relative_error(land.states, np.broadcast_to(mixed, land.states.shape)) < land.error < 1e-3
    )


@pytest.mark.parametrize("order", [0.3, 0.8])
def test_a_cosine_mode_decays_by_the_mittag_leffler_function(order):
    y, x = np.indices((20, 30)) + 0.5
    mode, t = np.cos(3 * np.pi * y / 20) * np.cos(8 * np.pi * x / 30), [0.05, 1, 20]
    rate = 10 / 2**2 * (4 - 2 * math.cos(3 * math.pi / 20) - 2 * math.cos(8 * math.pi / 30))
    decay = [mpmath.invertlaplace(lambda s: s ** (order - 1) / (s**order + rate), at) for at in t]
    land = hd.spread(typed("u(0) = 1\nu' = 0", order=order), None, 10, 2, {"u": 1 + mode}, t)
    assert (
        abs(land["u"] - 1 - np.multiply.outer(np.array(decay, float), mode)).max()
        < 2 * land.error
        < 4e-4
    )


@pytest.mark.parametrize("order", [0.5, 1])
def test_without_births_or_deaths_animals_are_conserved(order):
    s = typed("S(0)=1\nI(0)=0\nS -> I: 0.2*S*I\nI -> S: 0.5*I\ninfected: I", order=order, months=5)
    start = {"S": np.random.default_rng(0).uniform(0, 9, (9, 14)), "I": np.eye(9, 14) * 5}
    land = hd.spread(s, start=start, diffusion={"S": 3, "I": 3})
    assert land["total"].sum(axis=(1, 2)) == pytest.approx(sum(start.values()).sum(), rel=1e-5)
    assert land.states.min() >= 0


def test_a_small_grid_agrees_with_a_direct_sum():
    """The fractional Adams method, with every weight summed."""
    k, q, steps = np.random.default_rng(1).uniform(10, 70, (3, 4)), 0.7, 3000
    spreading, h, n = 0.8 * laplacian(3, 4).toarray(), 4 / steps, np.arange(steps + 2.0)
    start = np.append(np.full(12, 5.0), np.eye(1, 12))
    guess, mend, f, u = np.diff(n**q), np.diff(n ** (q + 1), 2), np.empty((steps, 24)), start
    for j in range(steps):
        f[j] = rates(u, k, 0, spreading)
        ahead = start + h**q / math.gamma(q + 1) * guess[j::-1] @ f[: j + 1]
        first = j ** (q + 1) - (j - q) * (j + 1) ** q
        total = rates(ahead, k, 0, spreading) + first * f[0] + mend[:j][::-1] @ f[1 : j + 1]
        u = start + h**q / math.gamma(q + 2) * total
    land = hd.spread(
        MICE.replace(order=q),
        {"capacity": k},
        0.8,
        1,
        {"infected": np.eye(1, 12).reshape(3, 4)},
        [4],
    )
    assert relative_error(np.append(land["susceptible"], land["infected"]), u) < 1e-4


def test_the_error_is_honest_for_an_invasion_with_seasons_and_a_trapped_zone():
    y, x = np.indices((24, 30))
    k, zone, seeds = np.where(y > 8, 50.0, 15.0), 0.4 * (abs(x - 15) < 3), 3.0 * (x + y < 3)
    s, spreading = (
        MICE.replace(season_amplitude=0.5, harvest_start=10, months=24),
        2 * laplacian(24, 30),
    )

    def field(t, u):
        return rates(
            u, k * (1 + 0.5 * math.cos(math.pi * t / 6)), zone.ravel() * (t >= 10), spreading
        )

    land = hd.spread(
        s,
        {"capacity": k, "harvest": zone},
        2,
        1,
        dict.fromkeys(("susceptible", "infected"), seeds),
        [8, 16, 24],
    )
    exact = solve_ivp(
        field, (0, 24), np.append(seeds, seeds), t_eval=land.t, rtol=1e-8, atol=1e-12
    ).y.T
    error = relative_error(np.moveaxis(land.states, -1, 1).reshape(3, -1), exact)
    assert land.error / 20 < error < land.error <= 1e-3


def invasion(cell, cells, **more):
    start = dict.fromkeys(("susceptible", "infected"), 5.0 * (np.arange(cells) * cell < 10))
    return hd.spread(
        MICE.replace(capacity=25, months=200), None, 20, cell, start, [150, 200], **more
    )


def test_two_fronts_have_their_speeds_and_the_land_ahead_stays_empty():
    land = invasion(1, 1600, tolerance=0.01)
    speeds = [np.diff((land[name] > 1).sum(axis=1))[0] / 50 for name in ("total", "infected")]
    assert speeds == pytest.approx([6.325, 4.472], rel=0.03)
    assert (land.message, land["total"][0, 1400:].max() < 1e-30) == ("", True)
    assert "too coarse for the front of susceptible" in invasion(8, 200, tolerance=0.1).message


def test_rounding_seeds_no_infection_in_a_far_corner_of_a_grid():
    seeds = np.zeros((60, 60))
    seeds[0, 0] = 1
    land = hd.spread(
        MICE.replace(order=0.9, susceptible=50, months=8),
        None,
        0.2,
        1,
        {"infected": seeds},
        [8],
        0.01,
    )
    assert land["infected"][0, 0, 5] > 10 > 1e-30 > land["infected"][0, -1, -1]


def test_zero_diffusion_gives_independent_cells_and_people_stay_put():
    s = hd.Scenario(model="spillover", order=0.8, months=12)
    apart = hd.spread(s, {"capacity": [15, 200]}, 0, start={"infected": [9, 0]}, times=[12])
    alone = [
        hd.simulate(s.replace(capacity=k, infected=y), [12]).states[0]
        for k, y in ((15, 9), (200, 0))
    ]
    assert (relative_error(apart.states[0], alone) < 1e-4, apart["infected"][0, 1]) == (True, 0)
    town = {"susceptible_humans": [50, 0], "infected_humans": 0}
    usual, named = (
        hd.spread(s.replace(human_inflow=0), None, moving, 1, town, [1])["susceptible_humans"][0, 1]
        for moving in (1, {"susceptible_humans": 1})
    )
    assert usual == 0 < named


def test_memory_does_not_grow_with_the_steps():
    def peak(months):
        tracemalloc.start()
        s = MICE.replace(order=0.7, season_amplitude=0.5, months=months)
        hd.spread(s, {"capacity": np.full(2000, 50)}, times=[months], tolerance=0.01)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(100) < 1.5 * peak(10)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (
            {"habitat": {"capacity": [1, 2]}, "start": {"infected": [1, 2, 3]}},
            "capacity is (2,), infected is (3,)",
        ),
        ({"habitat": {"capacity": [[5, -1]]}}, "habitat['capacity'] is -1 at [0, 1]"),
        ({"start": {"infected": [1, math.nan]}}, "start['infected'] is nan at [1]"),
        ({"start": {"infected": [[1, 2], [3]]}}, "start['infected'] must be an array"),
        ({"start": {"infected": np.ones((2, 2, 2))}}, "a line or a grid"),
        ({"habitat": {"capacty": [1]}}, "Did you mean capacity?"),
        ({"habitat": REFUGE, "diffusion": -1}, "diffusion must be"),
        ({"habitat": REFUGE, "diffusion": {"infected": -1}}, "diffusion['infected'] must be"),
        ({"habitat": REFUGE, "cell": 0}, "cell must be"),
        ({}, "need arrays"),
        ({"habitat": {"capacity": np.ones((513, 512))}}, "At most 512 × 512"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_by_name(arguments, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        hd.spread(MICE, **arguments)


def test_work_is_refused_beforehand_and_a_broken_run_says_so(monkeypatch):
    with pytest.raises(ValueError, match="times the budget of work"):
        hd.spread(
            MICE.replace(season_amplitude=0.5, months=1e4),
            {"capacity": np.ones((512, 512))},
            times=[1e4],
        )
    land = hd.spread(typed("u(0) = 1\nu' = u^2", order=1), None, 0, 1, {"u": [0.1, 1]}, [0.5, 2])
    assert (land.status, land.t.tolist(), land.error) == ("diverged", [0.5], math.inf)
    assert land.message.startswith("u blows up at month")
    monkeypatch.setattr(engine, "_MOST_RUNS", 2)
    assert invasion(8, 200).status == "failed"
