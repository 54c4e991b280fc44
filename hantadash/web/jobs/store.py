"""Results and job notes that workers share. When sharing fails, each worker carries on alone."""

import logging
import pickle
import threading
import time
import zlib
from collections.abc import Callable
from typing import Any

from flask_caching.backends import SimpleCache

from hantadash.web.jobs.backends import FolderCache, redis_cache

# Together these bound the cache folder at 400 MB. A typical result is under 100 kB.
MOST_RESULTS = 400
LARGEST_RESULT = 1_000_000
RESULT_SECONDS = 24 * 3600
# After a failure, the shared cache is left alone for this long.
REST_SECONDS = 5.0
_MOST_NOTES = 2000
_KEPT_ALONE = 24

_log = logging.getLogger("hantadash")


class Store:
    """Notes are kept apart from results, so that a flurry of them evicts nothing of value."""

    def __init__(self, redis_url: str = "") -> None:
        self._redis_url = redis_url
        self._shared: dict[str, Any] = {}
        self._own: dict[str, Any] = {
            "results": SimpleCache(_KEPT_ALONE),
            "notes": SimpleCache(_MOST_NOTES),
        }
        self._own_lock = threading.Lock()
        self._resting_until, self._reported = 0.0, False

    def _open(self, name: str) -> Any:
        if name not in self._shared:
            most = MOST_RESULTS if name == "results" else _MOST_NOTES
            self._shared[name] = (
                redis_cache(self._redis_url, name) if self._redis_url else FolderCache(name, most)
            )
        return self._shared[name]

    def _alone(self, name: str, action: Callable[[Any], Any]) -> Any:
        with self._own_lock:
            return action(self._own[name])

    def _use(self, name: str, action: Callable[[Any], Any]) -> Any:
        if time.monotonic() >= self._resting_until:
            try:
                return action(self._open(name))
            except Exception as error:  # whatever is wrong with a cache, the answer can be computed
                self._resting_until = time.monotonic() + REST_SECONDS
                if not self._reported:
                    self._reported = True
                    _log.warning(
                        "The shared cache failed, so this worker computes without it while "
                        "that lasts: %s",
                        error,
                    )
        return self._alone(name, action)

    def result(self, key: str) -> Any:
        def read(cache: Any) -> Any:
            if (packed := cache.get(key)) is None:
                return None
            try:
                return pickle.loads(zlib.decompress(packed))
            except Exception:
                cache.delete(key)  # or it would fail every worker that asks, for a day
                raise

        own = self._alone("results", read)
        return self._use("results", read) if own is None else own

    def keep(self, key: str, result: object, seconds: int = RESULT_SECONDS) -> None:
        packed = zlib.compress(pickle.dumps(result), 1)
        # A result too large to share stays with its worker, long enough to be fetched.
        if len(packed) > LARGEST_RESULT:
            self._alone("results", lambda cache: cache.set(key, packed, min(seconds, 60)))
        else:
            self._use("results", lambda cache: cache.set(key, packed, seconds))

    def note(self, key: str) -> Any:
        return self._use("notes", lambda cache: cache.get(key))

    def write_note(self, key: str, value: object, seconds: int) -> None:
        self._use("notes", lambda cache: cache.set(key, value, seconds))

    def drop_note(self, key: str) -> None:
        self._use("notes", lambda cache: cache.delete(key))

    def claim(self, key: str, value: object, seconds: int) -> bool:
        """Write a note unless there is one. Of many who try at once, one succeeds."""
        return bool(self._use("notes", lambda cache: cache.add(key, value, seconds)))
