"""The page's sentences over 2,000 seeded scenarios, against long independent runs."""

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

from benchmarks.measure import Row
from tests.helpers import compartments
from tests.helpers.claims import faults, on_the_stops

COUNT = 2000


def sentences() -> Iterator[Row]:
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(faults, map(on_the_stops, range(COUNT)), chunksize=20))
    wrong = [seed for seed, (texts, _) in enumerate(found) if texts]
    tones = Counter(tone for _, tone in found)
    yield Row(
        f"Verdicts, remedies and badges of {COUNT:,} scenarios, against independent runs",
        f"{len(wrong)} with a false claim{f' (seeds {wrong})' if wrong else ''}; "
        f"{tones['infected']} persist, {tones['clear']} die out, {tones['undecided']} undecided",
        "none",
        not wrong,
    )


def random_models() -> Iterator[Row]:
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(compartments.faults, range(COUNT), chunksize=20))
    wrong = [seed for seed, (texts, _) in enumerate(found) if texts]
    yield Row(
        f"R0, rest points and verdicts of {COUNT:,} random compartment models, each typed 7 ways",
        f"{len(wrong)} with a false claim{f' (seeds {wrong})' if wrong else ''}; "
        f"{sum(undecided for _, undecided in found)} undecided",
        "none",
        not wrong,
    )
