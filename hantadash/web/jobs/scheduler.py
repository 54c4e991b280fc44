"""Running costly tasks: each once, a few at a time, and only while somebody waits for it.

Pages poll. Each poll renews a note that the task is wanted, and the worker that runs it renews a
note with its progress. Both lapse, so work stops when its users move on, and another worker takes
over from one that died.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hantadash.analysis.progress import unwatched
from hantadash.web.jobs.process import JobProcess
from hantadash.web.jobs.recent import Recent
from hantadash.web.jobs.store import Store
from hantadash.web.jobs.tasks import Task
from hantadash.web.server.config import Config

# A task is dropped when no page has asked for it for this long.
WANTED_SECONDS = 1.5
CLAIM_SECONDS = 4
_BEAT_SECONDS = 0.2
# A failure that may not recur is remembered just long enough to tell all who wait.
_FAILURE_SECONDS = 2
_PRIVATE_SECONDS = 50
_DIED = "The computation stopped unexpectedly. Try again, or try a smaller one."
_TOO_LONG = "This took longer than the server allows ({} s). Try a smaller problem."


@dataclass(frozen=True)
class Failure:
    message: str
    # Whether the same task might succeed another time.
    passing: bool = False


@dataclass(frozen=True)
class Waiting:
    # None while every job process is taken.
    fraction: float | None


class _Heartbeat:
    """Publishes a job's progress, and says whether any page still asks for it."""

    def __init__(self, store: Store, key: str) -> None:
        self._store, self._key, self._asked = store, key, None
        self._beaten = self._asked_at = time.monotonic()

    def __call__(self, fraction: float) -> bool:
        now = time.monotonic()
        if now - self._beaten >= _BEAT_SECONDS:
            self._beaten = now
            self._store.write_note(f"progress-{self._key}", fraction, CLAIM_SECONDS)
            # Only a change of the note counts, since the clocks of two machines may differ.
            if (note := self._store.note(f"wanted-{self._key}")) != self._asked:
                self._asked, self._asked_at = note, now
        return self._beaten - self._asked_at < WANTED_SECONDS


class Jobs:
    def __init__(self, store: Store, config: Config) -> None:
        self._store, self._config = store, config
        self._slots = threading.BoundedSemaphore(config.jobs)
        self._idle: list[JobProcess] = []
        self._recent = Recent()
        self._quick_locks = [threading.Lock() for _ in range(16)]

    def prepare(self) -> None:
        """Start a job process ahead of need, once the first page has loaded.

        Call it after the fork.
        """
        timer = threading.Timer(
            4, lambda: self._idle.append(JobProcess(self._config.job_megabytes))
        )
        timer.daemon = True
        timer.start()

    def poll(self, task: Task, *, can_wait: bool = False) -> Any:
        """The task's result, a Failure, or Waiting. It never blocks on a job.

        A quick task is done at once, unless it `can_wait` and other quick work is under way.
        """
        if task.quick:
            return self._quick(task, can_wait)
        if (result := self._store.result(task.key)) is not None:
            return result
        self._store.write_note(f"wanted-{task.key}", time.time(), 30)
        if (fraction := self._store.note(f"progress-{task.key}")) is not None:
            return Waiting(fraction)
        if not self._slots.acquire(blocking=False):
            return Waiting(None)
        if self._store.claim(f"progress-{task.key}", 0.0, CLAIM_SECONDS):
            threading.Thread(target=self._run, args=(task,), daemon=True).start()
        else:
            self._slots.release()
        return Waiting(0.0)

    def _quick(self, task: Task, can_wait: bool) -> Any:
        if (result := self._recent.get(task.key)) is not None:
            return result
        if can_wait and any(lock.locked() for lock in self._quick_locks):
            return Waiting(None)
        with self._quick_locks[hash(task.key) % len(self._quick_locks)]:
            if (result := self._recent.get(task.key)) is None:
                result = task.function(*task.arguments, unwatched)
                self._recent.keep(task.key, result)
        return result

    def _take_process(self) -> JobProcess:
        while True:
            try:
                process = self._idle.pop(0)
            except IndexError:
                return JobProcess(self._config.job_megabytes)
            if process.alive:
                return process

    def run_privately(self, task: Task) -> Any:
        """As `poll`, but it waits for the result, and stores nothing. For reading uploads."""
        if not self._slots.acquire(blocking=False):
            return Waiting(None)
        try:
            return self._compute(task, lambda _: True, _PRIVATE_SECONDS)
        finally:
            self._slots.release()

    def _run(self, task: Task) -> None:
        try:
            # Another worker may have finished it between this one's look and its claim.
            if self._store.result(task.key) is None:
                answer = self._compute(
                    task, _Heartbeat(self._store, task.key), self._config.job_seconds
                )
                if isinstance(answer, Failure):
                    self._store.keep(task.key, answer, _FAILURE_SECONDS)
                elif answer is not None:
                    self._store.keep(task.key, answer)
        finally:
            self._store.drop_note(f"progress-{task.key}")
            self._slots.release()

    def _compute(self, task: Task, wanted: Callable[[float], bool], seconds: int) -> Any:
        """The result, a Failure, or None if it was no longer wanted."""
        process = self._take_process()
        process.send((task.function, task.arguments))
        deadline, fraction = time.monotonic() + seconds, 0.0
        while True:
            kind, value = process.receive(_BEAT_SECONDS)
            if kind == "died" or time.monotonic() > deadline:
                process.kill()
                return Failure(_DIED if kind == "died" else _TOO_LONG.format(seconds), passing=True)
            if kind == "progress":
                fraction = value
                process.send(wanted(fraction))
            elif kind == "silent":
                wanted(fraction)
            else:
                self._idle.insert(0, process)
                return Failure(value) if kind in ("refused", "failed") else value
