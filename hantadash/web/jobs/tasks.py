"""A piece of costly work, named by what it computes."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).parents[2]


@cache
def code_version() -> str:
    """Changes with any source file, so that no cache serves an older release's result."""
    digest = hashlib.sha256()
    for path in sorted(p for kind in ("py", "txt") for p in _PACKAGE.rglob(f"*.{kind}")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def fingerprint(*inputs: object) -> str:
    """Of values whose `repr` is complete: scenarios, numbers, text and tuples of them."""
    return hashlib.blake2b(repr((code_version(), inputs)).encode(), digest_size=16).hexdigest()


@dataclass(frozen=True)
class Task:
    """`function(*arguments, progress)`, which must be importable and pure."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    # Quick work runs within the request. Any other goes to a job process.
    quick: bool = False

    @cached_property
    def key(self) -> str:
        return fingerprint(self.function.__module__, self.function.__name__, self.arguments)
