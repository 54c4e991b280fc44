"""The drag frames that this worker sent last. A class visits the same slider stops."""

import threading
from collections import OrderedDict
from collections.abc import Callable

_MOST_BYTES = 32_000_000


class RecentFrames:
    def __init__(self, most_bytes: int = _MOST_BYTES) -> None:
        self._frames: OrderedDict[str, bytes] = OrderedDict()
        self._room = most_bytes
        self._lock = threading.Lock()

    def get(self, key: str, make: Callable[[], bytes]) -> bytes:
        """One at a time: frames are mostly Python, and threads that share the GIL only contend."""
        with self._lock:
            if key not in self._frames:
                self._frames[key] = make()
                self._room -= len(key) + len(self._frames[key])
            self._frames.move_to_end(key)
            frame = self._frames[key]
            while self._room < 0:
                self._room += sum(map(len, self._frames.popitem(last=False)))
            return frame
