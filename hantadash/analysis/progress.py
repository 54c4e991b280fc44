"""How long work reports on itself."""

from collections.abc import Callable

# Called with the fraction done. It may raise to stop the work.
Progress = Callable[[float], None]


def unwatched(fraction: float) -> None:
    """Nobody is waiting for a report."""


def part_of(progress: Progress, start: float, stop: float) -> Progress:
    """Report one stage as a stretch of the whole."""
    return lambda fraction: progress(start + fraction * (stop - start))
