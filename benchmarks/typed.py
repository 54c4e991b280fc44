"""Typed models against the built-in ones, and each built-in kernel against the general path."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np

from benchmarks import peers
from benchmarks.measure import Row, best_time, best_times, duration, not_installed, speed_up, within
from hantadash import Scenario, simulate, stability_map
from hantadash.language.built_in import PUBLISHED
from hantadash.scenario import model_of
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.batch import simulate_batch
from hantadash.solvers.fixed.driver import PUBLISHED_KERNELS
from tests.helpers.texts import without_closed_forms

# A specialised kernel must be this many times as fast as the general path, or go.
WORTH_KEEPING = 2
# The typed `logistic` may take this many times as long as the built-in one.
SLOWEST = 10


def _typed(scenario: Scenario) -> Scenario:
    return scenario.replace(model=model_of(scenario))


def _both(scenario: Scenario, repeats: int) -> list[float]:
    """Seconds for the built-in model and for its text, which must agree."""
    pair = scenario, _typed(scenario)
    built_in, typed = (simulate(one).states for one in pair)
    np.testing.assert_allclose(typed, built_in, atol=2e-6 * built_in.max())
    return best_times(*(partial(simulate, one) for one in pair), repeats=repeats)


def _ratio(slow: float, fast: float) -> str:
    return f"{slow / fast:.1f}× ({duration(slow)} against {duration(fast)})"


def _under_auto() -> Iterator[Row]:
    memory = Scenario(order=0.6, months=50)
    for name, scenario in (("the default scenario", Scenario()), ("order 0.6, 50 months", memory)):
        built_in, typed = _both(scenario, 300)
        what = f"Time of the typed `logistic` against the built-in, under `auto`: {name}"
        yield Row(what, _ratio(typed, built_in), f"≤ {SLOWEST}×", typed <= SLOWEST * built_in)
    what = "The latter against pycaputo's PECE at step 0.005"
    if find_spec("pycaputo"):
        peer = peers.pycaputo_pece(memory.replace(scheme="pece", step=0.005))
        np.testing.assert_allclose(peer(), simulate(_typed(memory)).states[-1], rtol=1e-4)
        yield speed_up(what, typed, best_time(peer, 1), 3000)
    else:
        yield not_installed(what, "pycaputo")


def _accelerators() -> Iterator[Row]:
    def row(what: str, times: list[list[float]]) -> Row:
        fast, slow = min(times, key=lambda pair: pair[1] / pair[0])
        what = f"The general path's time against {what}, on the model where that gains least"
        return Row(what, _ratio(slow, fast), f"≥ {WORTH_KEEPING}×", slow >= WORTH_KEEPING * fast)

    models = [Scenario(model=name, order=0.6, months=10, step=1e-3) for name in PUBLISHED]
    yield row("the built-in `auto`", [_both(s, 100) for s in models])
    for name in PUBLISHED_KERNELS:
        if METHODS[name].advance:
            chosen = {"scheme": name} | ({} if METHODS[name].fractional else {"order": 1})
            yield row(f"the built-in `{name}`", [_both(s.replace(**chosen), 15) for s in models])

    def batches(scenario: Scenario) -> list[float]:
        varied, end = {"capacity": np.linspace(20, 300, 256)}, np.array([10.0])
        works = [partial(simulate_batch, s, varied, end) for s in (scenario, _typed(scenario))]
        np.testing.assert_allclose(works[0]().states, works[1]().states, rtol=1e-3, atol=1e-3)
        return best_times(*works, repeats=3)

    lanes = [s.replace(scheme="pece", order=0.8, step=0.01) for s in models]
    yield row("the lanes (256 runs of 1,000 steps)", [batches(s) for s in lanes])


def typed_models() -> Iterator[Row]:
    yield from _under_auto()
    yield from _accelerators()
    strengths = np.linspace(0, 2, 100)
    axes = ("alien_on_mice", strengths), ("mice_on_alien", strengths)
    seconds = best_time(partial(stability_map, without_closed_forms(Scenario()), *axes), 5)
    yield within("A 100×100 stability map of the typed `logistic`", seconds, 0.5)
