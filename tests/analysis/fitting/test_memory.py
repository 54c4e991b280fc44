"""All data here are synthetic. `benchmarks/fitting.py` runs many more censuses."""

import numpy as np
import pytest

import hantadash as hd
from hantadash.analysis.fitting.fit import does_memory_help
from tests.helpers.censuses import FEW_FREE, MEMORYLESS, MONTHS, census, chance_run, enlarged


def test_a_large_census_follows_the_equations():
    rng, large = np.random.default_rng(0), enlarged(50)
    exact = hd.simulate(large, MONTHS).states
    mean = np.mean([chance_run(rng, large) for _ in range(10)], axis=0)
    # Chance in the first months shifts the growth, so only the settled years are compared.
    assert mean[24:] == pytest.approx(exact[24:], rel=0.05)


def test_chance_births_and_deaths_are_not_taken_for_memory_though_aic_would():
    """The benchmark `memory` measures how often they are."""
    tests = (does_memory_help(MEMORYLESS, census(seed), FEW_FREE) for seed in range(20))
    misleading = next(test for test in tests if test.without.aic - test.with_memory.aic > 4)
    assert not misleading.helps and misleading.with_memory.memory_evidence <= 1


def test_true_memory_is_still_found_in_a_larger_population():
    fits = [hd.fit(enlarged(10), census(seed, order=0.7, size=10), FEW_FREE) for seed in range(8)]
    assert sum(fit.intervals["order"][1] < 1 for fit in fits) >= 5


def test_the_fit_and_the_memory_test_give_one_interval():
    data = census(3, 0.3, order=0.7)
    test = does_memory_help(MEMORYLESS, data, FEW_FREE)
    assert hd.fit(MEMORYLESS, data, FEW_FREE).intervals == test.with_memory.intervals


def test_both_ends_of_the_interval_lose_the_same_likelihood():
    data = census(1, order=0.7, size=10)
    best = hd.fit(enlarged(10), data, FEW_FREE)

    def ratio(order):
        return hd.fit(enlarged(10).replace(order=order), data, FEW_FREE[1:]).aic + 2 - best.aic

    low, high = best.intervals["order"]
    assert low < best.scenario.order < high < 1
    assert ratio(low) == pytest.approx(ratio(high), rel=0.03)
    assert ratio(1) / ratio(high) == pytest.approx(best.memory_evidence**2, rel=0.03)
    # Correlated errors ask for more than the 3.84 of independent ones.
    assert ratio(high) > 2 * 3.84
