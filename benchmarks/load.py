"""A class against gunicorn on loopback: 60 people drag sliders, and four more run heavy jobs.

Latency counts from the moment a request was due, so a server that falls behind cannot hide that by
slowing its clients. Each client's requests all differ. On the sliders' own stops, clients repeat
one another, as a class does; off the stops, no frame can ever be reused.
"""

import asyncio
import base64
import json
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import psutil

from benchmarks.measure import Row, duration
from hantadash import Scenario, simulate
from hantadash.scenario import NUMBERS
from tests.serving import served

CLIENTS, RATE, SECONDS = 60, 10, 30
_PANELS = dict.fromkeys(["guide", "series", "phase", "competition_map", "harvest_map"])
_SLIDERS = ("capacity", "harvest", "order", "alien_on_mice")
_HEAVY: tuple[tuple[str, dict[str, str]], ...] = (
    ("indices", {"model": "spillover"}),
    ("strategies", {"model": "spillover", "months": "24", "order": "0.8"}),
    ("basins", {"alien_on_mice": "1.3", "mice_on_alien": "1.3", "basin_colour": "time"}),
    ("orders", {}),
)


@dataclass
class Tally:
    latencies: list[float] = field(default_factory=list)
    samples: list[tuple[dict[str, str], bytes]] = field(default_factory=list)
    errors: int = 0
    jobs: int = 0

    @property
    def p95(self) -> float:
        return float(np.percentile(self.latencies, 95))


class Connection:
    """Bare HTTP, since the clients share the server's two cores."""

    async def open(self, port: int) -> "Connection":
        self._reader, self._writer = await asyncio.open_connection("127.0.0.1", port, limit=2**22)
        return self

    async def post(self, route: str, payload: dict[str, Any]) -> tuple[bool, bytes]:
        body = json.dumps(payload).encode()
        head = (
            f"POST /api/{route} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        self._writer.write(head.encode() + body)
        answer = (await self._reader.readuntil(b"\r\n\r\n")).lower()
        content = await self._reader.readexactly(
            int(answer.split(b"content-length:")[1].split()[0])
        )
        return answer.startswith(b"http/1.1 200") and not content.startswith(b'{"error"'), content

    def close(self) -> None:
        self._writer.close()


def _drag(rng: random.Random, *, on_stops: bool) -> Iterator[dict[str, str]]:
    """One slider, back and forth over its whole range, a few stops at a time."""
    name = rng.choice(_SLIDERS)
    low, high, step = NUMBERS[name].slider or (0, 1, 1)
    stops = round((high - low) / step)
    place = rng.randrange(stops)
    while True:
        place += rng.randint(1, 5)
        stop = abs(place % (2 * stops) - stops)
        yield {name: f"{min(high, low + step * (stop + (0 if on_stops else rng.random()))):.10g}"}


async def _student(
    port: int, rng: random.Random, seconds: int, rate: float, on_stops: bool, tally: Tally
) -> None:
    await asyncio.sleep(rng.random())
    connection, began = await Connection().open(port), time.monotonic()
    for tick, state in zip(
        range(round(rate * seconds)), _drag(rng, on_stops=on_stops), strict=False
    ):
        due = began + tick / rate
        await asyncio.sleep(due - time.monotonic())
        good, content = await connection.post(
            "frame", {"state": state, "panels": _PANELS, "draft": True}
        )
        tally.latencies.append(time.monotonic() - due)
        tally.errors += not good
        if rng.random() < 0.01:
            tally.samples.append((state, content))
    connection.close()


async def _researcher(
    port: int, panel: str, state: dict[str, str], seconds: int, tally: Tally
) -> None:
    connection, end = await Connection().open(port), time.monotonic() + seconds
    birth = random.uniform(0.99, 1.01)
    while time.monotonic() < end:
        good, content = await connection.post(
            "panel", {"panel": panel, "state": state | {"birth": repr(birth)}, "stage": 1}
        )
        tally.errors += not good
        if "progress" not in json.loads(content):
            tally.jobs += 1
            birth = random.uniform(0.99, 1.01)
        await asyncio.sleep(0.3)
    connection.close()


async def _lecture(
    port: int, seconds: int, *, rate: float = RATE, on_stops: bool = True, heavy: bool = False
) -> Tally:
    tally, seed = Tally(), f"{seconds} {rate} {on_stops} {heavy}"
    users = [
        _student(port, random.Random(f"{seed} {n}"), seconds, rate, on_stops, tally)
        for n in range(CLIENTS)
    ]
    users += [_researcher(port, panel, state, seconds, tally) for panel, state in _HEAVY if heavy]
    await asyncio.wait_for(asyncio.gather(*users), 4 * seconds + 10)
    return tally


def _is_right(state: dict[str, str], content: bytes) -> bool:
    traces = json.loads(content)["panels"]["series"]["content"]["figure"]["data"]
    drawn = next(trace["y"] for trace in traces if trace.get("name") == "Infected")
    values = np.frombuffer(base64.b64decode(drawn["bdata"]), drawn["dtype"])
    return bool(np.allclose(values, simulate(Scenario(**state))["infected"], rtol=1e-6, atol=1e-30))


def _latency(what: str, tally: Tally) -> Row:
    measured = f"{duration(tally.p95)} (median {duration(float(np.median(tally.latencies)))})"
    return Row(what, measured, "< 150 ms", tally.p95 < 0.15)


def lecture_hall() -> Iterator[Row]:
    with served() as server:
        port, workers = urlsplit(server.url).port, psutil.Process(server.pid).children()

        def megabytes() -> float:
            return float(sum(worker.memory_info().rss for worker in workers) / 1e6)

        time.sleep(12)  # until the job processes have loaded
        calm = asyncio.run(_lecture(port, SECONDS))
        busy = asyncio.run(_lecture(port, SECONDS, heavy=True))
        slower = asyncio.run(_lecture(port, SECONDS // 2, rate=RATE / 2, on_stops=False))
        before = megabytes()
        unique = asyncio.run(_lecture(port, SECONDS, on_stops=False))
        after = megabytes()
    yield _latency(
        f"{CLIENTS} clients, {RATE} slider requests a second each, {SECONDS} s from a cold "
        "cache: 95th percentile",
        calm,
    )
    measured = f"{busy.p95 / calm.p95:.1f}× ({duration(busy.p95)}; {busy.jobs} jobs finished)"
    yield Row(
        "The same again, with four clients running uncached heavy jobs",
        measured,
        "≤ 3×",
        busy.p95 <= 3 * calm.p95,
    )
    yield _latency(
        "The first, with values off the sliders' stops, so that no frame is reused", unique
    )
    yield _latency(f"That at {RATE // 2} requests a second each", slower)
    tallies = (calm, busy, slower, unique)
    samples, errors = (
        [s for tally in tallies for s in tally.samples],
        sum(tally.errors for tally in tallies),
    )
    wrong = sum(not _is_right(*sample) for sample in samples)
    measured = (
        f"{errors} in {sum(len(tally.latencies) for tally in tallies):,} requests; {wrong} wrong "
        f"of {len(samples)} checked"
    )
    yield Row("Errors and wrong answers in all four", measured, "none", errors + wrong == 0)
    yield Row(
        "The web workers' memory over 18,000 requests that all differ",
        f"{before:.0f} MB to {after:.0f} MB",
        "within 5%",
        after < 1.05 * before,
    )
