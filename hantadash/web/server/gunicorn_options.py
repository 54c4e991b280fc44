"""The gunicorn settings that `hantadash` and `gunicorn app:server` share."""

import contextlib
import gc
import os
import sys
from typing import Any

from hantadash.web.server.config import Config

THREADS = 4


def _start_worker(worker: Any) -> None:
    gc.freeze()  # a full collection of what was loaded would stall every slider for a moment
    gc.set_threshold(50_000)  # a frame makes thousands of objects, and hardly any cycles
    if sys.platform == "linux":
        # A thread that wakes should not unseat the one that holds the interpreter's lock, only to
        # wait for it. Under full load this halves the switches between threads.
        with contextlib.suppress(OSError):
            os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))
    worker.wsgi.extensions["jobs"].prepare()


def gunicorn_options() -> dict[str, Any]:
    return {
        "workers": Config.from_environment().workers,
        "worker_class": "gthread",
        "threads": THREADS,
        # The solver loads once, before the fork, where no timeout can cut a first compile short.
        "preload_app": True,
        # Its control socket would go in the home folder, which may be read-only.
        "control_socket_disable": True,
        "keepalive": 30,
        "graceful_timeout": 2,
        "post_worker_init": _start_worker,
    }
