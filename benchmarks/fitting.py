"""Fits to synthetic censuses, and to real data from site GL of Luis, Kuenzi & Mills 2018."""

from collections.abc import Iterator, Sequence

from benchmarks.measure import Row, best_time, within
from hantadash import Scenario, fit, read_observations
from hantadash.analysis.fitting.fit import MemoryTest, does_memory_help
from tests.helpers.censuses import FEW_FREE, MEMORYLESS, USUAL_FREE, census
from tests.helpers.poisson_counts import ELSEWHERE, TRUTH, counted
from tests.helpers.samples import field_file

_FREE = ("order", "capacity", "transmission", "susceptible", "season_amplitude", "season_peak")
_CENSUSES, _WITH_MEMORY = 200, 100
_CAPTURED = {"whole": 1.0, "30% captured": 0.3}


def montana() -> Iterator[Row]:
    what, path = (
        "Fitting `basic` to site GL, with seasons and six free parameters",
        field_file("luis2018_montana_mna_mni.csv"),
    )
    if path is None:
        yield Row(what, "not measured: the Montana file is absent (see docs/data.md)")
        return
    scenario, data = Scenario(model="basic"), read_observations(path, site="GL")
    yield within(what, best_time(lambda: fit(scenario, data, _FREE), 2), 10)
    best, plain, constant = test = does_memory_help(scenario, data, _FREE)
    found = (
        f"{best.aic:.1f} with the order free, {plain.aic:.1f} at order 1, {constant:.1f} for a "
        f"constant mean; {best.explained:.0%} explained"
    )
    yield Row("AIC of that fit", found)
    low, high = best.intervals["order"]
    order = f"{best.scenario.order:.2f} ({low:.2f} to {high:.2f})"
    yield Row("Its order, with the 95% interval", "; ".join([order, *test.doubts]))


def _tests(count: int, free: Sequence[str], captured: float, order: float) -> list[MemoryTest]:
    start = Scenario(model="basic") if free == USUAL_FREE else MEMORYLESS
    return [does_memory_help(start, census(seed, captured, order), free) for seed in range(count)]


def _covering(tests: list[MemoryTest], order: float) -> int:
    return sum(
        low <= order <= high for low, high in (t.with_memory.intervals["order"] for t in tests)
    )


def _found(tests: list[MemoryTest]) -> str:
    found = [test for test in tests if test.helps]
    return f"memory found in {len(found)}, {sum(not t.doubts for t in found)} of them without doubt"


def false_memory() -> Iterator[Row]:
    for free in (USUAL_FREE, FEW_FREE):
        for kind, captured in _CAPTURED.items():
            tests = _tests(_CENSUSES, free, captured, 1)
            covering, false = _covering(tests, 1), sum(test.helps for test in tests)
            yield Row(
                f"{_CENSUSES} synthetic memoryless censuses, {kind}, {len(free)} free parameters",
                f"{_found(tests)}; the interval covers 1 in {covering}",
                "found in ≤ 7%, covered in ≥ 90%",
                false <= 0.07 * _CENSUSES and covering >= 0.9 * _CENSUSES,
            )


def true_memory() -> Iterator[Row]:
    for kind, captured in _CAPTURED.items():
        tests = _tests(_WITH_MEMORY, USUAL_FREE, captured, 0.7)
        yield Row(
            f"{_WITH_MEMORY} synthetic censuses of order 0.7 with the same noise, {kind}, "
            f"{len(USUAL_FREE)} free parameters",
            f"{_found(tests)}; the interval covers 0.7 in {_covering(tests, 0.7)}",
        )


def coverage() -> Iterator[Row]:
    fits = [fit(ELSEWHERE, counted(TRUTH, seed), ["order", "capacity"]) for seed in range(100)]
    for name in ("order", "capacity"):
        ends = (found.intervals[name] for found in fits)
        covered, poor = sum(a <= TRUTH[name] <= b for a, b in ends), sum(f.poor for f in fits)
        yield Row(
            f"100 fits to synthetic Poisson counts: how often the interval covers the {name}",
            f"{covered}; {poor} called poor",
            "89 to 99, the central 99% for a rate of 95%; none",
            89 <= covered <= 99 and not poor,
        )


def memory() -> Iterator[Row]:
    yield from false_memory()
    yield from true_memory()
