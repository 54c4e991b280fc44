"""Running costly tasks: each once, a few at a time, and only while somebody waits for it.

Pages poll. Each poll renews a note that the task is wanted, and the worker that runs it renews a
note with its progress. Both lapse, so work stops when its users move on, and another worker takes
over from one that died.
"""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hantadash.analysis.progress import Progress
from hantadash.web.config import Config
from hantadash.web.jobs.process import JobProcess
from hantadash.web.jobs.recent import Recent
from hantadash.web.jobs.store import Store
from hantadash.web.jobs.tasks import Task

# A task is dropped when no page has asked for it for this long.
WANTED_SECONDS = 1.5
# A dead worker's task waits this long for another. A claim that lapses early costs only a rerun.
CLAIM_SECONDS = 2
_BEAT_SECONDS = 0.2
# An unwanted job stops at its next report of progress. It is killed if none comes in this long.
_GRACE_SECONDS = 0.3
# Quick work that has used this much processor time starts again in a job process.
_QUICK_SECONDS = 0.1
# A worker is crowded while quick work takes this share of its time, over so many seconds. Work that
# could have waited counts for less, so that one user's whole film is no crowd.
_CROWDED, _RECENT_SECONDS, _DEFERRED_WEIGHT = 0.2, 2.0, 0.4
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


class _TooCostlyError(Exception):
    pass


def _within_budget() -> Progress:
    deadline = time.thread_time() + _QUICK_SECONDS

    def progress(_: float) -> None:
        if time.thread_time() > deadline:
            raise _TooCostlyError

    return progress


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


def _follow(
    process: JobProcess, task: Task, wanted: Callable[[float], bool], deadline: float
) -> tuple[str, Any]:
    """Give the process its task. Returns its last message, or why it must be killed."""
    if time.monotonic() < deadline:
        process.send((task.function, task.arguments))
    fraction, last_wanted = 0.0, time.monotonic()
    while time.monotonic() < deadline:
        kind, value = process.receive(_BEAT_SECONDS)
        if kind == "progress":
            fraction, last_wanted = value, time.monotonic()
            process.send(wanted(fraction))
        elif kind != "silent":
            return kind, value
        elif wanted(fraction):
            last_wanted = time.monotonic()
        elif time.monotonic() - last_wanted > _GRACE_SECONDS:
            return "abandoned", None
    return "overran", None


class _Demand:
    """The share of recent time that some kind of work has taken."""

    def __init__(self) -> None:
        self._share, self._when = 0.0, time.monotonic()

    def share(self) -> float:
        return self._share * math.exp((self._when - time.monotonic()) / _RECENT_SECONDS)

    def add(self, seconds: float) -> None:
        self._share, self._when = self.share() + seconds / _RECENT_SECONDS, time.monotonic()


class Jobs:
    def __init__(self, store: Store, config: Config) -> None:
        self._store, self._config = store, config
        self._slots = threading.BoundedSemaphore(config.jobs)
        self._idle: list[JobProcess] = []
        self._recent, self._demand = Recent(), _Demand()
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

        A quick task is done at once, unless it `can_wait` and the worker is crowded.
        If it proves costly after all, it becomes a job.
        """
        if task.quick and (answer := self._quick(task, can_wait)) is not _TooCostlyError:
            return answer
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
        if can_wait and self._demand.share() > _CROWDED:
            return Waiting(None)
        with self._quick_locks[hash(task.key) % len(self._quick_locks)]:
            if (result := self._recent.get(task.key)) is None:
                began = time.thread_time()
                try:
                    result = task.function(*task.arguments, _within_budget())
                except _TooCostlyError:
                    result = _TooCostlyError  # kept, so that the next poll does not try again
                self._recent.keep(task.key, result)
                self._demand.add(
                    (time.thread_time() - began) * (_DEFERRED_WEIGHT if can_wait else 1)
                )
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
        deadline = time.monotonic() + seconds
        kind, value = self._attempt(task, wanted, deadline)
        if kind == "died":  # perhaps through no fault of the task's
            kind, value = self._attempt(task, wanted, deadline)
        if kind in ("died", "overran"):
            return Failure(_DIED if kind == "died" else _TOO_LONG.format(seconds), passing=True)
        return Failure(value) if kind in ("refused", "failed") else value

    def _attempt(
        self, task: Task, wanted: Callable[[float], bool], deadline: float
    ) -> tuple[str, Any]:
        process = self._take_process()
        # One that is loading is spared, or with no cache it might never get to finish compiling.
        while not process.loads_within(_BEAT_SECONDS) and time.monotonic() < deadline:
            if not wanted(0.0):
                self._idle.append(process)
                return "stopped", None
        kind, value = _follow(process, task, wanted, deadline)
        if kind in ("died", "overran", "abandoned"):
            process.kill()
        else:
            self._idle.insert(0, process)
        if kind == "abandoned":  # the next job should not have to wait for a process to load
            self._idle.append(JobProcess(self._config.job_megabytes))
        return kind, value
