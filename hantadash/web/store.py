"""Results and job notes that workers share, through Flask-Caching."""

import pickle
import threading
import zlib
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from filelock import FileLock
from flask import Flask
from flask_caching import Cache
from flask_caching.backends import SimpleCache

from hantadash.folders import private_folder

# Together these bound the cache at 400 MB. A typical result is under 100 kB.
MOST_RESULTS = 400
LARGEST_RESULT = 1_000_000
RESULT_SECONDS = 7 * 24 * 3600


def _backend(server: Flask, name: str, most: int) -> Any:
    config: dict[str, Any] = {"CACHE_TYPE": "SimpleCache", "CACHE_THRESHOLD": most}
    if folder := private_folder(name):
        config |= {"CACHE_TYPE": "FileSystemCache", "CACHE_DIR": str(folder)}
    return server.extensions["cache"][Cache(server, with_jinja2_ext=False, config=config)]


class Store:
    """Notes are kept apart from results, so that a flurry of them evicts nothing of value."""

    def __init__(self, server: Flask) -> None:
        server.extensions.setdefault("cache", {})
        self._results = _backend(server, "results", MOST_RESULTS)
        self._notes = _backend(server, "notes", 2000)
        # A result too large to share stays with its worker, long enough to be fetched.
        self._oversized = SimpleCache(threshold=4)
        self._folder = private_folder("locks")
        self._thread_lock = threading.Lock()

    def _process_lock(self) -> AbstractContextManager[Any]:
        return FileLock(self._folder / "cache", timeout=2) if self._folder else nullcontext()

    def result(self, key: str) -> Any:
        packed = self._oversized.get(key) or self._results.get(key)
        return None if packed is None else pickle.loads(zlib.decompress(packed))

    def keep(self, key: str, result: object, seconds: int = RESULT_SECONDS) -> None:
        packed = zlib.compress(pickle.dumps(result), 1)
        if len(packed) <= LARGEST_RESULT:
            with self._thread_lock, self._process_lock():
                self._results.set(key, packed, seconds)
        else:
            self._oversized.set(key, packed, 60)

    def note(self, key: str) -> Any:
        return self._notes.get(key)

    def write_note(self, key: str, value: object, seconds: int) -> None:
        with self._thread_lock, self._process_lock():
            self._notes.set(key, value, seconds)

    def drop_note(self, key: str) -> None:
        with self._thread_lock, self._process_lock():
            self._notes.delete(key)

    def claim(self, key: str, value: object, seconds: int) -> bool:
        """Write a note unless there is one. Of many who try at once, one succeeds."""
        with self._thread_lock, self._process_lock():
            return self._notes.get(key) is None and self._notes.set(key, value, seconds)
