"""The soak's pages: what they ask of the replicas, and what the answers should be."""

import http.client
import random
import time
import urllib.error
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import orjson

from hantadash.analysis.progress import unwatched
from hantadash.web.asset_folder import assets_folder
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.registry import PANELS
from hantadash.web.replies import frames
from hantadash.web.replies.requests import view_of
from hantadash.web.view.uploads import read_upload
from tests.deployment.asking import ask

VERDICT = "verdict"
GIVE_UP_SECONDS = 60
# These show how long runs took, which no second computation repeats.
_TIMED_PANELS = ("cost", "timings")


@cache
def _sample() -> Any:
    content = (assets_folder() / "synthetic-sample.csv").read_bytes()
    # As the page holds it, with null for NaN.
    return orjson.loads(orjson.dumps(read_upload(content, {}, unwatched)["data"]))


@dataclass
class Page:
    """One tab, open on a scenario that no cache has seen."""

    request: dict[str, Any]
    names: Sequence[str]
    answers: dict[str, Any] = field(default_factory=dict)
    answered_at: dict[str, float] = field(default_factory=dict)
    refusals: int = 0

    @classmethod
    def new(cls, tab: str, names: Sequence[str], rng: random.Random) -> "Page":
        birth, death = rng.uniform(0.95, 1.1), rng.uniform(0.55, 0.62)
        state = {"tab": tab, "birth": f"{birth:.6f}", "death": f"{death:.6f}"}
        if tab == "data":
            state |= {"model": "basic", "fitting": "1", "memory_test": "1"}
        return cls({"state": state, "data": _sample() if tab == "data" else {}}, names)

    def _missing(self) -> list[str]:
        return [name for name in self.names if name not in self.answers]

    def _hear(self, name: str, answer: object) -> None:
        self.answers[name], self.answered_at[name] = answer, time.monotonic()

    def _poll(self, url: str) -> None:
        if VERDICT in self._missing():
            self._hear(VERDICT, ask(url, "frame", **self.request).get("verdict"))
        reply = ask(url, "panels", panels=dict.fromkeys(self._missing(), 0), **self.request)
        for name, panel in reply["panels"].items():
            if "progress" not in panel:
                self._hear(name, panel["content"])

    def load(self, urls: Sequence[str], rng: random.Random) -> None:
        """Poll at the browser's pace, each time at any replica, as a proxy would choose."""
        deadline, polls = time.monotonic() + GIVE_UP_SECONDS, 0
        while self._missing() and time.monotonic() < deadline:
            try:
                self._poll(rng.choice(urls))
            except urllib.error.HTTPError:
                self.refusals += 1
            except (OSError, http.client.HTTPException):
                pass  # the browser too sends a lost request again
            time.sleep(min(0.05 + 0.04 * polls, 0.3))
            polls += 1


class _Directly:
    """Stands in for the jobs, with no process and no store."""

    def __init__(self) -> None:
        self._results: dict[str, Any] = {}

    def poll(self, task: Task) -> Any:
        if task.key not in self._results:
            self._results[task.key] = task.function(*task.arguments, unwatched)
        return self._results[task.key]


def wrong_answers(page: Page) -> list[str]:
    """The names whose answers differ in any digit or word from a direct computation."""
    view, wrong = view_of(page.request), []
    jobs: Any = _Directly()
    for name, answer in page.answers.items():
        if name == VERDICT:
            direct = frames.frame(view, [], {})["verdict"]
        else:
            direct = frames.fetch(PANELS[name], view, jobs, 0)["content"]
        options = orjson.OPT_SERIALIZE_NUMPY
        right = orjson.loads(orjson.dumps(direct, default=frames.component_json, option=options))
        if answer["warning"] if name in _TIMED_PANELS else answer != right:
            wrong.append(name)
    return wrong
