"""The gunicorn settings that `hantadash` and `gunicorn app:server` share."""

import gc
from typing import Any

from hantadash.web.config import Config

THREADS = 4


def _start_worker(worker: Any) -> None:
    gc.freeze()  # a full collection of what was loaded would stall every slider for a moment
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
