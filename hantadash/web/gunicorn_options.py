"""The gunicorn settings that `hantadash` and `gunicorn app:server` share."""

from typing import Any

from hantadash.web.config import Config

THREADS = 4


def _start_job_process(worker: Any) -> None:
    worker.wsgi.extensions["jobs"].prepare()


def gunicorn_options() -> dict[str, Any]:
    return {
        "workers": Config.from_environment().workers,
        "worker_class": "gthread",
        "threads": THREADS,
        # The solver loads once, before the fork, where no timeout can cut a first compile short.
        "preload_app": True,
        "keepalive": 30,
        "graceful_timeout": 2,
        "post_worker_init": _start_job_process,
    }
