"""The caches that workers can share, through Flask-Caching: a private folder, or Redis."""

import io
import logging
import os
import struct
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock
from flask_caching.backends import FileSystemCache, RedisCache

from hantadash.folders import private_folder

_REDIS_SECONDS = 0.5
# Windows refuses a file while another process has it open. Elsewhere a refusal is final.
_RETRY_SECONDS = (0.002, 0.01, 0.05) if os.name == "nt" else ()
# A cache file starts with the time at which it expires.
_LONG_EXPIRED = struct.pack("I", 1)


def _not_from_the_file_cache(record: logging.LogRecord) -> bool:
    return "cachelib" not in record.pathname


class _Files(FileSystemCache):
    """Its parent retries a refused file for 16 s, and never prunes one that it cannot read."""

    def _run_safely(self, fn: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        for seconds in _RETRY_SECONDS:
            with suppress(PermissionError):
                return fn(*args, **kwargs)
            time.sleep(seconds)
        return fn(*args, **kwargs)

    @contextmanager
    def _safe_stream_open(self, path: str, mode: str) -> Iterator[Any]:
        content = b""
        with suppress(PermissionError), super()._safe_stream_open(path, mode) as stream:
            content = stream.read()
        yield io.BytesIO(content if len(content) >= len(_LONG_EXPIRED) else _LONG_EXPIRED)

    def remove_half_written(self) -> None:
        for path in Path(self._path).glob(f"*{self._fs_transaction_suffix}"):
            path.unlink(missing_ok=True)


class FolderCache:
    """Flask-Caching's file cache, safe for several processes, and raising where it only logs."""

    def __init__(self, name: str, most: int) -> None:
        folder, locks = private_folder(name), private_folder("locks")
        if folder is None or locks is None:
            raise OSError("there is no private folder to write to")
        # It would log a traceback for every failure; the store reports the first.
        for logger in (logging.getLogger(), logging.getLogger("cachelib.serializers")):
            logger.addFilter(_not_from_the_file_cache)
        self._cache: Any = _Files(str(folder), threshold=most)
        self._lock_path: Path = locks / name
        self._threads = threading.RLock()

    def _locked(self, change: Any) -> Any:
        # The cache's count of its files is read and written without a lock of its own.
        with self._threads, FileLock(self._lock_path, timeout=2):
            return change()

    def _write(self, key: str, value: object, seconds: int) -> bool:
        if not self._cache.set(key, value, seconds + 1):  # it rounds the time of expiry down
            self._cache.remove_half_written()
            raise OSError("the cache folder is full or read-only")
        return True

    def _read(self, key: str) -> Any:
        try:
            return self._cache.get(key)
        except Exception:  # unpickling a damaged file can raise anything
            return None

    def get(self, key: str) -> Any:
        value = self._read(key)
        if value is None and self._cache.has(key) and (value := self._read(key)) is None:
            self.delete(key)
            raise OSError("a file in the cache folder is corrupt")
        return value

    def set(self, key: str, value: object, seconds: int) -> None:
        self._locked(lambda: self._write(key, value, seconds))

    def add(self, key: str, value: object, seconds: int) -> Any:
        # Its own `add` is not atomic, and takes an expired file for a live one.
        return self._locked(lambda: self._read(key) is None and self._write(key, value, seconds))

    def delete(self, key: str) -> None:
        self._locked(lambda: self._cache.delete(key))


class _Redis(RedisCache):
    def add(self, key: str, value: Any, timeout: Any = None) -> Any:
        # Its parent sends SETNX and then EXPIRE, and a stall between them leaves the key for ever.
        packed = self.serializer.dumps(value)
        return self._write_client.set(f"{self.key_prefix}{key}", packed, nx=True, ex=timeout)


def redis_cache(url: str, name: str) -> Any:
    import redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    timeouts = {"socket_timeout": _REDIS_SECONDS, "socket_connect_timeout": _REDIS_SECONDS}
    client = redis.from_url(url, retry=Retry(NoBackoff(), 1), **timeouts)
    return _Redis(host=client, key_prefix=f"hantadash:{name}:")
