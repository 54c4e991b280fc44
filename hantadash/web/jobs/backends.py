"""The caches that workers can share, through Flask-Caching: a private folder, or Redis."""

import logging
import threading
from pathlib import Path
from typing import Any

from filelock import FileLock
from flask_caching.backends import FileSystemCache, RedisCache

from hantadash.folders import private_folder

_REDIS_SECONDS = 0.5


def _not_from_the_file_cache(record: logging.LogRecord) -> bool:
    return "cachelib" not in record.pathname


class FolderCache:
    """Flask-Caching's file cache, safe for several processes, and raising where it only logs."""

    def __init__(self, name: str, most: int) -> None:
        folder, locks = private_folder(name), private_folder("locks")
        if folder is None or locks is None:
            raise OSError("there is no private folder to write to")
        # It would log a traceback for every failure; the store reports the first.
        for logger in (logging.getLogger(), logging.getLogger("cachelib.serializers")):
            logger.addFilter(_not_from_the_file_cache)
        self._cache: Any = FileSystemCache(str(folder), threshold=most)
        self._lock_path: Path = locks / name
        self._threads = threading.RLock()

    def _locked(self, change: Any) -> Any:
        # The cache's count of its files is read and written without a lock of its own.
        with self._threads, FileLock(self._lock_path, timeout=2):
            return change()

    def _write(self, key: str, value: object, seconds: int) -> bool:
        if not self._cache.set(key, value, seconds):
            raise OSError("the cache folder is full or read-only")
        return True

    def get(self, key: str) -> Any:
        value = self._cache.get(key)
        if value is None and self._cache.has(key) and (value := self._cache.get(key)) is None:
            self.delete(key)
            raise OSError("a file in the cache folder is corrupt")
        return value

    def set(self, key: str, value: object, seconds: int) -> None:
        self._locked(lambda: self._write(key, value, seconds))

    def add(self, key: str, value: object, seconds: int) -> Any:
        # Its own `add` is not atomic, and takes an expired file for a live one.
        return self._locked(
            lambda: self._cache.get(key) is None and self._write(key, value, seconds)
        )

    def delete(self, key: str) -> None:
        self._locked(lambda: self._cache.delete(key))


def redis_cache(url: str, name: str) -> Any:
    import redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    patience = {"socket_timeout": _REDIS_SECONDS, "socket_connect_timeout": _REDIS_SECONDS}
    client = redis.from_url(url, retry=Retry(NoBackoff(), 1), **patience)
    return RedisCache(host=client, key_prefix=f"hantadash:{name}:")
