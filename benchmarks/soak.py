"""Two replicas and a real Redis under seeded faults. Set SOAK_SECONDS or SOAK_SEED to vary it.

In each round every tab opens on a new scenario, and a fault strikes while they load. A panel that
is still unanswered when the fault ends has recovered when its answer comes. Any other is then asked
for again, on another new scenario. So a recovery includes the time to compute the panel.
"""

import math
import multiprocessing
import os
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from unittest.mock import patch

from benchmarks.measure import Row, duration, not_installed, within
from benchmarks.soak_faults import FAULTS, Site, two_replicas
from benchmarks.soak_pages import VERDICT, Page, wrong_answers
from hantadash.solvers.pool import core_count
from hantadash.web.jobs.process import ONE_THREAD
from hantadash.web.panels.registry import TABS
from tests.helpers.serving import on_path

SECONDS, RECOVERY_SECONDS = 300, 10
# A fault strikes within this long of the pages' opening.
_ONSET_SECONDS = 2.5
# Seconds, by the panel's name.
Recoveries = dict[str, float]


def _round(
    site: Site, fault: Callable[[Site, random.Random], None], seed: str
) -> tuple[list[Page], Recoveries]:
    urls, rng = [replica.url for replica in site.replicas], random.Random(seed)
    with ThreadPoolExecutor(2 * len(TABS)) as pool:
        loading = []

        def open_page(tab: str, names: list[str], wave: str) -> Page:
            own = random.Random(f"{seed} {tab} {wave}")
            page = Page.new(tab, names, own)
            loading.append(pool.submit(page.load, urls, own))
            return page

        before = [
            open_page(tab.name, [VERDICT, *(panel.name for panel in tab.panels)], "before")
            for tab in TABS
        ]
        time.sleep(rng.uniform(0, _ONSET_SECONDS))
        fault(site, rng)
        ended = time.monotonic()
        after = [
            open_page(tab.name, list(page.answers), "after")
            for tab, page in zip(TABS, before, strict=True)
        ]
        for future in loading:
            future.result()
    recoveries: Recoveries = defaultdict(float)
    for page in before + after:
        for name in page.names:
            recoveries[name] = max(recoveries[name], page.answered_at.get(name, math.inf) - ended)
    return before + after, recoveries


def _recovery_row(kind: str, rounds: list[Recoveries]) -> Row:
    times = sorted((seconds, name) for one in rounds for name, seconds in one.items())
    late = sum(seconds >= RECOVERY_SECONDS for seconds, _ in times)
    note = f" (`{times[-1][1]}`); {late} of {len(times)} late, in {len(rounds)} faults"
    return within(
        f"The slowest panel's recovery after {kind}", times[-1][0], RECOVERY_SECONDS, note
    )


def _wrong_answers(pages: list[Page]) -> list[str]:
    spawning = multiprocessing.get_context("spawn")
    with patch.dict(os.environ, ONE_THREAD), ProcessPoolExecutor(core_count(), spawning) as pool:
        return [name for names in pool.map(wrong_answers, pages) for name in names]


def faults() -> Iterator[Row]:
    if not (redis_server := on_path("redis-server")):
        yield not_installed("The soak", "redis-server")
        return
    seconds, seed = float(os.environ.get("SOAK_SECONDS", SECONDS)), os.environ.get("SOAK_SEED", "1")
    rng, rounds, immortal = random.Random(seed), defaultdict(list), set()
    with two_replicas(redis_server) as site:
        pages, _ = _round(site, lambda *_: None, "while the job processes load")
        calm_pages, calm = _round(site, lambda *_: None, "calm")
        pages += calm_pages
        began, due = time.monotonic(), list[str]()
        while time.monotonic() - began < seconds:
            due = due or rng.sample(list(FAULTS), len(FAULTS))
            kind = due.pop()
            opened, recoveries = _round(site, FAULTS[kind], str(rng.random()))
            pages += opened
            rounds[kind].append(recoveries)
            immortal |= site.keys_without_expiry()
        lasted = time.monotonic() - began

    slowest = max(calm, key=calm.__getitem__)
    yield Row("The soak's slowest panel with no fault", f"{duration(calm[slowest])} (`{slowest}`)")
    yield from (_recovery_row(kind, rounds[kind]) for kind in FAULTS if kind in rounds)
    wrong, refused = _wrong_answers(pages), sum(page.refusals for page in pages)
    measured = f"{len(wrong)} of {sum(len(page.answers) for page in pages):,}"
    if wrong:
        measured += f" ({', '.join(sorted(set(wrong)))})"
    yield Row(f"Wrong answers in {duration(lasted)} of faults", measured, "none", not wrong)
    what, measured = "HTTP errors; Redis keys with no expiry", f"{refused}; {len(immortal)}"
    yield Row(what, measured, "none", refused + len(immortal) == 0)
