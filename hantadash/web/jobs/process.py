"""A web worker's handle on one job process."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

from hantadash.web.jobs.runner import send

# Jobs then get about a tenth of a core that the sliders also want.
_NICENESS = 10
# Threads of the linear algebra and of malloc would each reserve memory against the limit.
ONE_THREAD = {
    "MALLOC_ARENA_MAX": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
}


class JobProcess:
    def __init__(self, megabytes: int) -> None:
        # The child must import this very copy of the package, wherever it was started from.
        path = os.pathsep.join([str(Path(__file__).parents[3]), *filter(None, sys.path)])
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "hantadash.web.jobs.runner", str(megabytes)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": path},
        )
        if hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, self._child.pid, _NICENESS)
        self._messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self._loaded = threading.Event()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        with (
            cast(IO[bytes], self._child.stdout) as stream,
            suppress(EOFError, OSError, pickle.UnpicklingError),
        ):
            pickle.load(stream)  # "ready"
            self._loaded.set()
            while True:
                self._messages.put(pickle.load(stream))
        self._messages.put(("died", None))
        self._loaded.set()

    def loads_within(self, seconds: float) -> bool:
        """Whether it has loaded the solver by then, or died trying."""
        return self._loaded.wait(seconds)

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def send(self, message: object) -> None:
        with suppress(OSError):  # a dead child is reported by `receive`
            send(cast(IO[bytes], self._child.stdin), message)

    def receive(self, seconds: float) -> tuple[str, Any]:
        try:
            return self._messages.get(timeout=seconds)
        except queue.Empty:
            return "silent", None

    def kill(self) -> None:
        self._child.kill()
        self._child.wait()
        with suppress(OSError):
            cast(IO[bytes], self._child.stdin).close()
