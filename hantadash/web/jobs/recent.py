"""The quick results that this worker made last. A class asks for the same ones."""

import pickle
import threading
from collections import OrderedDict
from typing import Any

_MOST_BYTES = 16_000_000


class Recent:
    """Results are kept pickled, so that their size is known and no caller can change them."""

    def __init__(self, most_bytes: int = _MOST_BYTES) -> None:
        self._results: OrderedDict[str, bytes] = OrderedDict()
        self._room = most_bytes
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        with self._lock:
            if (packed := self._results.get(key)) is None:
                return None
            self._results.move_to_end(key)
        return pickle.loads(packed)

    def keep(self, key: str, result: object) -> None:
        packed = pickle.dumps(result)
        with self._lock:
            self._room += len(self._results.pop(key, b"")) - len(packed)
            self._results[key] = packed
            while self._room < 0:
                self._room += len(self._results.popitem(last=False)[1])
