"""The solvers beside their peers. Each comparison first checks that both give the same answer."""

import tracemalloc
from collections.abc import Iterator
from importlib.util import find_spec
from unittest.mock import patch

import numpy as np

from benchmarks import peers
from benchmarks.measure import Row, best_time, best_times, duration, not_installed, speed_up
from hantadash import Scenario, simulate
from hantadash.solvers.batch import LANE_ACCURACY, simulate_batch
from hantadash.solvers.fixed.history import EXACT

PECE = Scenario(scheme="pece", order=0.6)


def _peak_memory(scenario: Scenario) -> int:
    tracemalloc.start()
    simulate(scenario)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def fixed_step() -> Iterator[Row]:
    ours, answer = best_time(lambda: simulate(PECE), 200), simulate(PECE).states[-1]
    what = "10,000 `pece` steps against pycaputo's PECE"
    if find_spec("pycaputo"):
        peer = peers.pycaputo_pece(PECE)
        np.testing.assert_allclose(peer(), answer, rtol=1e-6)
        yield speed_up(what, ours, best_time(peer, 1), 2000)
    else:
        yield not_installed(what, "pycaputo")
    direct = peers.direct_sum(PECE)
    np.testing.assert_allclose(direct(), answer, rtol=1e-8)
    yield speed_up(
        "The same against a vectorised direct sum in numba", ours, best_time(direct, 9), 10
    )
    longer = PECE.replace(months=1000)
    long, short = best_times(lambda: simulate(longer), lambda: simulate(PECE), repeats=200)
    cost = long / short
    memory = _peak_memory(longer) / _peak_memory(PECE)
    measured = f"{cost:.1f}× the time, {memory:.1f}× the memory"
    yield Row("100,000 steps against 10,000", measured, "≤ 12× each", max(cost, memory) <= 12)


def error_controlled() -> Iterator[Row]:
    auto = Scenario(order=0.6, months=50)
    ours = best_time(lambda: simulate(auto), 500)
    what = "`auto` at 1e-6 against pycaputo's PECE at step 0.005 (order 0.6, 50 months)"
    if find_spec("pycaputo"):
        peer = peers.pycaputo_pece(auto.replace(scheme="pece", step=0.005))
        np.testing.assert_allclose(peer(), simulate(auto).states[-1], rtol=1e-4)
        theirs = best_time(peer, 1)
        yield speed_up(what, ours, theirs, 2000)
        yield speed_up("The same, against the further aim", ours, theirs, 10_000)
    else:
        yield not_installed(what, "pycaputo")
    for name, scenario in (
        ("the default scenario", Scenario()),
        ("100,000 months", Scenario(months=1e5)),
    ):
        yield Row(f"`auto` on {name}", duration(best_time(lambda s=scenario: simulate(s), 200)))  # type: ignore[misc]


def batches() -> Iterator[Row]:
    scenario, end = Scenario(scheme="pece", order=0.8, months=10), np.array([10.0])

    def batch(count: int, accuracy: float = LANE_ACCURACY) -> np.ndarray:
        varied = {"capacity": np.linspace(20, 300, count)}
        return simulate_batch(scenario, varied, end, accuracy).states[:, 0]

    what = "256 trajectories of 1,000 steps against BrainPy's `CaputoEuler`"
    if find_spec("brainpy"):
        peer = peers.brainpy_euler(scenario, np.linspace(20, 300, 256))
        np.testing.assert_allclose(peer(), batch(256), rtol=0.02)  # Euler's own error
        yield speed_up(what, best_time(lambda: batch(256), 100), best_time(peer, 5), 50)
    else:
        yield not_installed(what, "BrainPy")
    error = abs(batch(256) - batch(256, EXACT)).max() / batch(256).max()
    yield Row(
        "History accuracy of that batch", f"weights to {LANE_ACCURACY:.0e}; states to {error:.0e}"
    )

    def on_one_core() -> None:
        with patch("hantadash.solvers.pool.core_count", return_value=1):
            batch(16_384)

    both, one = best_times(lambda: batch(16_384), on_one_core, repeats=15)
    each = f"{one / 16_384 * 1e6:.1f} ns a step and trajectory on one"
    yield Row("16,384 trajectories, all cores against one", f"{one / both:.2f}× ({each})")
