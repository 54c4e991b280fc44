"""Threads for kernels that release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    # Threads do not survive a fork, so each process makes its own on first use.
    return ThreadPoolExecutor(max(1, core_count() - 1), thread_name_prefix=f"solver-{process}")


def on_all_cores(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """Apply `work` to each item. The caller works too, so nothing waits for a thread to wake."""
    results: dict[int, Result] = {}
    waiting = iter(range(len(items)))  # taking the next number is atomic

    def drain() -> None:
        for index in waiting:
            results[index] = work(items[index])

    helpers = [_pool(os.getpid()).submit(drain) for _ in range(min(core_count(), len(items)) - 1)]
    drain()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[index] for index in range(len(items))]
