"""How kernels are compiled and where the machine code is kept."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from hantadash.folders import private_folder
from hantadash.solvers.compile.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered and fused, but NaN and infinity keep their meaning: they signal divergence.
_OPTIONS: dict[str, Any] = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}
_njit: Any = numba.njit  # its annotations lack the low-level options
# As `inlined`, for what numba's own decorators compile.
INLINED = _OPTIONS | {"forceinline": True, "_nrt": False, "no_cfunc_wrapper": True}

KERNEL_FOLDER = private_folder("kernels")


def _entry_point(function: Function, *, allocates: bool) -> Function:
    compiled = _njit(nogil=True, _nrt=allocates, **_OPTIONS)(function)
    compiled._cache = KernelCache(function, KERNEL_FOLDER)  # `cache=True` raises on a bad disk
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls.

    Kernels are serial and release the GIL: numba's own threading does not survive a fork.
    They allocate nothing, so reference counting is off, which keeps it out of the inner loops.
    """
    return _entry_point(function, allocates=False)


def allocating_kernel(function: Function) -> Function:
    """As `kernel`, for one that makes its own scratch arrays before its loops start."""
    return _entry_point(function, allocates=True)


def _helper(function: Function, *, inline: bool) -> Function:
    jit = _njit(
        forceinline=inline, _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS
    )
    return cast(Function, jit(function))


def inlined(function: Function) -> Function:
    """Compile a small helper into each kernel that calls it."""
    return _helper(function, inline=True)


def subroutine(function: Function) -> Function:
    """Compile a large helper once."""
    return _helper(function, inline=False)


class _FirstCompilation(event.Listener):
    def __init__(self, action: Callable[[], None]) -> None:
        self._actions = [action]

    def on_start(self, _: object) -> None:
        if self._actions:
            self._actions.pop()()

    def on_end(self, _: object) -> None:
        pass


def when_compiling(action: Callable[[], None]) -> AbstractContextManager[object]:
    """Within this, `action` is called once if anything has to compile and cannot just be loaded."""
    listening = event.install_listener("numba:compile", _FirstCompilation(action))
    return cast(AbstractContextManager[object], listening)


def announcing() -> AbstractContextManager[object]:
    words = "Compiling the solver. This takes up to a minute, once."
    return when_compiling(lambda: print(words, file=sys.stderr, flush=True))
