"""Keeping kernels' machine code on disk, and doing without where the disk fails."""

import hashlib
import logging
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

_PACKAGE = Path(__file__).parents[2]
_COMMENT = re.compile(r"#.*")
_IMPORT = re.compile(r"^[ \t]*(?:from (\.*)([\w.]*) )?import (\([^)]*\)|.*)", re.MULTILINE)

log = logging.getLogger("hantadash.kernels")


@cache
def _source(path: Path) -> bytes:
    return path.read_bytes()


@cache
def _imported_by(path: Path, package: Path) -> list[Path]:
    """The package's files that this one's import lines name."""
    found: list[Path] = []
    for dots, origin, names in _IMPORT.findall(_COMMENT.sub("", _source(path).decode())):
        base = (path.parents[len(dots) - 1] if dots else package.parent).joinpath(
            *origin.split(".")
        )
        # An imported name may itself be a module.
        named = [base.joinpath(*name.split(".")) for name in re.findall(r"\w[\w.]*", names)]
        for stem in (base, *named):
            if stem.is_relative_to(package):
                found += filter(Path.is_file, (stem.with_suffix(".py"), stem / "__init__.py"))
    return found


def source_hash(path: Path, package: Path = _PACKAGE) -> str:
    """Of a file, and of every file of the package that it imports, directly or not.

    numba watches only a kernel's own file, and would miss a change in a function that it calls.
    """
    files = [path]
    for file in files:
        files += [new for new in dict.fromkeys(_imported_by(file, package)) if new not in files]
    digest = hashlib.sha256(numba.__version__.encode())
    for file in files:
        digest.update(_source(file))
    return digest.hexdigest()[:16]


@cache
def _warn_once() -> None:
    log.warning(
        "The solver's cache is damaged, full or read-only, so the solver compiles without it. "
        "If this recurs, set HANTADASH_CACHE_DIR to a writable folder with room."
    )


class _Locator(caching.UserProvidedCacheLocator):
    @classmethod
    def get_suitable_cache_subpath(cls, py_file: str) -> str:
        """numba adds one for each place of installation, but equal sources can share their code."""
        return ""


class _Layout(caching.CompileResultCacheImpl):
    _locator_classes = [_Locator]  # noqa: RUF012


class _Files(caching.FunctionCache):
    _impl_class = _Layout


def _numba_cache(function: Callable[..., Any], root: Path) -> Any:
    source = Path(function.__code__.co_filename)
    folder = root / f"{function.__module__}-{source_hash(source)}"
    config: Any = numba.config
    others, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        files = _Files(function)
    finally:
        config.CACHE_DIR = others
    # NUMBA_CACHE_LOCATOR_CLASSES can send it to another folder, which the hash does not guard.
    return files if Path(files.cache_path).is_relative_to(folder) else None


class KernelCache:
    """Stands in for a dispatcher's own cache, and takes any failure for a miss."""

    def __init__(self, function: Callable[..., Any], root: Path | None) -> None:
        self._files: Any = None
        if root is not None:
            with suppress(OSError, RuntimeError):  # numba found nowhere to write
                self._files = _numba_cache(function, root)
        self.cache_path = self._files and self._files.cache_path

    def _attempt(self, action: Callable[[], Any]) -> Any:
        if self._files is not None:
            try:
                return action()
            except Exception:  # unpickling a damaged file can raise anything
                log.debug("The solver's cache failed.", exc_info=True)
                self.flush()
        _warn_once()
        return None

    def load_overload(self, signature: object, context: object) -> Any:
        return self._attempt(lambda: self._files.load_overload(signature, context))

    def save_overload(self, signature: object, compiled: object) -> None:
        self._attempt(lambda: self._files.save_overload(signature, compiled))

    def flush(self) -> None:
        """Empty the index, so that the next save replaces what was damaged."""
        if self._files is not None:
            with suppress(OSError):
                self._files.flush()
