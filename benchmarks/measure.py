"""Timing, and the rows of the table."""

import time
from collections.abc import Callable
from dataclasses import dataclass

Work = Callable[[], object]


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


def _timed(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_times(*works: Work, repeats: int = 30) -> list[float]:
    """The shortest of several runs of each, in seconds, after one that warms up and compiles.

    They take turns, so that a slow spell of the machine does not fall on one side of a ratio.
    """
    rounds = [[_timed(work) for work in works] for _ in range(1 + repeats)]
    return [min(times) for times in zip(*rounds[1:], strict=True)]


def best_time(work: Work, repeats: int = 30) -> float:
    return best_times(work, repeats=repeats)[0]


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def speed_up(
    what: str, ours: float, theirs: float, target: float | None = None, digits: int = 0
) -> Row:
    ratio = theirs / ours
    measured = f"{ratio:,.{digits}f}× ({duration(ours)} against {duration(theirs)})"
    if target is None:
        return Row(what, measured)
    return Row(what, measured, f"≥ {target:,.0f}×", ratio >= target)


def within(what: str, seconds: float, limit: float, note: str = "") -> Row:
    return Row(what, duration(seconds) + note, f"< {duration(limit)}", seconds < limit)


def not_installed(what: str, peer: str) -> Row:
    return Row(what, f"not measured: {peer} is not installed (see `make bench`)")
