"""Classes against gunicorn on loopback. Each student makes a new drag every ten seconds.

A drag is what the page sends: the nearest part of the film, the other parts, and on release the
settled view and its maps. Latency counts from the moment that a drag was due, so a server that
falls behind cannot hide that by slowing its clients.
"""

import asyncio
import gzip
import json
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from urllib.parse import urlsplit

import numpy as np
import psutil

from benchmarks.measure import Row, duration
from hantadash import Scenario, simulate
from hantadash.teaching.lessons import LESSONS
from hantadash.web.replies.films import MOST_PARTS, PART_STOPS, slider_stops
from hantadash.web.replies.models import description_key
from hantadash.web.state.links import salvage
from tests.helpers.calling import ROUTE, FilmPart, callback_body, reply_in
from tests.helpers.serving import served

SECONDS, EVERY, DRAG = 30, 10, 3
# As in assets/js/film/library.js.
_WHEN_CROWDED = 1.5
_PANELS = ["series", "phase", "competition_map", "harvest_map"]
_SLIDERS = ("order", "capacity", "harvest", "alien_on_mice", "mice_on_alien")
_DESCRIBED = description_key(Scenario())
State = dict[str, str]


@dataclass
class Tally:
    first_parts: list[float] = field(default_factory=list)
    releases: list[float] = field(default_factory=list)
    # Of the films, how many had come whole by the end of their drag.
    whole: int = 0
    samples: list[tuple[State, str, str]] = field(default_factory=list)
    errors: int = 0
    requests: int = 0


class Connection:
    """Bare HTTP, since the clients share the server's two cores."""

    def __init__(self, tally: Tally) -> None:
        self._tally = tally

    async def open(self, port: int) -> "Connection":
        self._reader, self._writer = await asyncio.open_connection("127.0.0.1", port, limit=2**22)
        return self

    async def call(self, channel: str, **request: Any) -> bytes:
        body = json.dumps(callback_body(channel, request)).encode()
        head = (
            f"POST /{ROUTE} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
            f"Accept-Encoding: gzip\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        self._writer.write(head.encode() + body)
        answer = (await self._reader.readuntil(b"\r\n\r\n")).lower()
        length = int(answer.split(b"content-length:")[1].split()[0])
        content = await self._reader.readexactly(length)
        content = gzip.decompress(content) if b"content-encoding: gzip" in answer else content
        self._tally.requests += 1
        self._tally.errors += not answer.startswith(b"http/1.1 200") or b'"error":' in content
        return content

    def close(self) -> None:
        self._writer.close()


async def _drag(
    line: Connection, state: State, slider: str, due: float, rng: random.Random, tally: Tally
) -> State:
    stops = slider_stops(Scenario(), slider)
    here = int(np.abs(np.array(stops) - getattr(Scenario(**_inputs(state)), slider)).argmin())
    parts = range((len(stops) - 1) // PART_STOPS + 1)
    missing = sorted(parts, key=lambda part: abs((part + 0.5) * PART_STOPS - 0.5 - here))
    moved = min(max(here + rng.randint(-20, 20), 0), len(stops) - 1)
    idle, first, midway = 0, True, due + DRAG / 2
    while missing and (first or time.monotonic() < due + DRAG):
        # Midway the slider reaches its new value, whose part then cannot wait either.
        needed = (here if first or time.monotonic() < midway else moved) // PART_STOPS
        missing.sort(key=lambda part: part != needed)
        asked = {
            "slider": slider,
            "panels": _PANELS,
            "parts": missing[: 1 if first else MOST_PARTS],
        }
        content = await line.call("film", state=state, urgent=needed in missing, **asked)
        reply = reply_in(json.loads(content), "film")
        if (came := reply["parts"]) and first:
            first = False
            tally.first_parts.append(time.monotonic() - due)
            if rng.random() < 0.1:
                tally.samples.append((state, slider, next(iter(came.values()))))
        missing, idle = [part for part in missing if str(part) not in came], 0 if came else idle + 1
        pause = min(0.06 * idle, 0.5) * (0.5 + rng.random())
        await asyncio.sleep(
            min(_WHEN_CROWDED, due + DRAG - time.monotonic()) if reply.get("crowded") else pause
        )
    tally.whole += not missing
    await asyncio.sleep(due + DRAG - time.monotonic())
    state = state | {slider: repr(stops[moved])}
    await line.call("frame", state=state, panels=dict.fromkeys(_PANELS), described=_DESCRIBED)
    tally.releases.append(time.monotonic() - due - DRAG)
    # Only a map that the slider does not lie on an axis of is drawn again.
    axes = {"competition_map": _SLIDERS[3:], "harvest_map": _SLIDERS[1:3]}
    if maps := [name for name, own in axes.items() if slider not in ("order", *own)]:
        await line.call("panels", state=state, panels=dict.fromkeys(maps, 0))
    return state


def _inputs(state: State) -> State:
    return {name: text for name, text in state.items() if name in vars(Scenario())}


@cache
def _lesson_state(step: int) -> State:
    return salvage([("lesson", "harvest"), ("lesson_step", step)])[0].state


async def _student(port: int, rng: random.Random, began: float, lesson: bool, tally: Tally) -> None:
    """With a scenario of their own, or at the class's step of the lesson on harvesting."""
    start, state = began + EVERY * rng.random(), {"birth": f"{rng.uniform(0.9, 1.3):.6f}"}
    line = await Connection(tally).open(port)
    for turn in range(SECONDS // EVERY):
        await asyncio.sleep(start + turn * EVERY - time.monotonic())
        slider = rng.choice(_SLIDERS)
        if lesson:
            state = _lesson_state(turn + 1)
            slider = LESSONS["harvest"].steps[turn].control
        state = await _drag(line, state, slider, start + turn * EVERY, rng, tally)
    line.close()


async def _lecture(port: int, students: int, seed: str, *, lesson: bool = False) -> Tally:
    tally, began = Tally(), time.monotonic() + 1
    users = [
        _student(port, random.Random(f"{seed} {n}"), began, lesson, tally) for n in range(students)
    ]
    await asyncio.wait_for(asyncio.gather(*users), 4 * SECONDS)
    return tally


def _is_right(state: State, slider: str, text: str) -> bool:
    part = FilmPart(text)
    stop = part.stops("series")[len(text) % len(part.stops("series"))]
    traces = part.at("series", stop)["figure"]["data"]
    drawn = next(trace for trace in traces if trace.get("name") == "Infected")
    scenario = Scenario(**_inputs(state) | {slider: repr(slider_stops(Scenario(), slider)[stop])})
    run = simulate(scenario, [scenario.months / 2, scenario.months])
    return bool(
        np.allclose(
            np.interp(run.t, drawn["x"], drawn["y"]),
            run["infected"],
            atol=3e-3 * simulate(scenario).states.max(),
        )
    )


def _rows(who: str, tally: Tally) -> Iterator[Row]:
    median, p95 = np.percentile(tally.first_parts, [50, 95]).tolist()
    measured = f"{duration(p95)} (median {duration(median)})"
    yield Row(f"{who}: a film's first part, 95th percentile", measured, "< 300 ms", p95 < 0.3)
    whole, release = tally.whole / len(tally.releases), float(np.percentile(tally.releases, 95))
    yield Row(
        "Their films that are whole within the drag; the release, 95th percentile",
        f"{whole:.0%}; {duration(release)}",
    )


def lecture_hall() -> Iterator[Row]:
    with served() as server:
        time.sleep(10)  # until the workers and their job processes have loaded
        port, workers = urlsplit(server.url).port, psutil.Process(server.pid).children()

        def megabytes() -> float:
            return float(sum(worker.memory_info().rss for worker in workers) / 1e6)

        lesson = asyncio.run(_lecture(port, 1000, "lesson", lesson=True))
        filling = asyncio.run(_lecture(port, 300, "first"))
        before = megabytes()
        own = asyncio.run(_lecture(port, 300, "second"))
        after = megabytes()
    yield from _rows("300 students, each with a scenario of their own", own)
    yield from _rows("1,000 who follow one lesson", lesson)
    tallies = (lesson, filling, own)
    samples = [sample for tally in tallies for sample in tally.samples]
    errors, wrong = sum(t.errors for t in tallies), sum(not _is_right(*s) for s in samples)
    requests = sum(tally.requests for tally in tallies)
    measured = f"{errors} in {requests:,} requests; {wrong} wrong of {len(samples)} checked"
    yield Row("Errors and wrong answers", measured, "none", errors + wrong == 0)
    what = "The web workers' memory over 900 more drags that all differ"
    yield Row(what, f"{before:.0f} MB to {after:.0f} MB", "within 5%", after < 1.05 * before)
