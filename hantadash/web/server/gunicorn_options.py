"""The gunicorn settings that `hantadash` and `gunicorn app:server` share."""

import contextlib
import ctypes
import gc
import os
import sys
from typing import Any

from hantadash.web.config import Config

# Nearly all of them wait on the network: admission.py lets only a few compute at once.
_THREADS = 128
# The most that gunicorn allows. assets/js/links.js keeps the page's links within it.
_LONGEST_REQUEST_LINE = 8190
_M_ARENA_MAX = -8


def _start_worker(worker: Any) -> None:
    gc.freeze()  # a full collection of what was loaded would stall every slider for a moment
    gc.set_threshold(50_000)  # a frame makes thousands of objects, and hardly any cycles
    if sys.platform == "linux":
        # A thread that wakes should not unseat the one that holds the interpreter's lock, only to
        # wait for it. Under full load this halves the switches between threads.
        with contextlib.suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
        # Each of glibc's arenas keeps what its threads once used, so memory would creep up.
        with contextlib.suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
    worker.app.wsgi().extensions["jobs"].prepare()


def gunicorn_options() -> dict[str, Any]:
    return {
        "workers": Config.from_environment().workers,
        "worker_class": "hantadash.web.server.worker.Worker",
        "threads": _THREADS,
        # Python's sendfile would wait for ever on a client that has stopped reading.
        "sendfile": False,
        "limit_request_line": _LONGEST_REQUEST_LINE,
        # A Referer may hold a whole link.
        "limit_request_field_size": 2 * _LONGEST_REQUEST_LINE,
        # The solver loads once, before the fork, where no timeout can cut a first compile short.
        "preload_app": True,
        # Its control socket would go in the home folder, which may be read-only.
        "control_socket_disable": True,
        "keepalive": 30,
        "graceful_timeout": 2,
        "post_worker_init": _start_worker,
    }
