"""Timing, and the rows of the table."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    target: str = ""
    # None where there is no target, or the yardstick is not installed.
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "met", False: "**missed**", None: ""}[self.met]
        return f"| {self.what} | {self.measured} | {self.target} | {verdict} |"


def best_time(work: Callable[[], object], repeats: int = 30) -> float:
    """The shortest of several runs in seconds, after one that warms up and compiles."""
    work()
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def speed_up(what: str, ours: float, theirs: float, target: float | None = None) -> Row:
    ratio = theirs / ours
    measured = f"{ratio:,.0f}× ({duration(ours)} against {duration(theirs)})"
    if target is None:
        return Row(what, measured)
    return Row(what, measured, f"≥ {target:,.0f}×", ratio >= target)


def within(what: str, seconds: float, limit: float, note: str = "") -> Row:
    return Row(what, duration(seconds) + note, f"< {duration(limit)}", seconds < limit)


def not_installed(what: str, peer: str) -> Row:
    return Row(what, f"not measured: {peer} is not installed (see `make bench`)")
