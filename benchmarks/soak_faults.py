"""Two replicas and a Redis on loopback, and the faults that the soak visits on them."""

import random
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

import psutil
import redis

from tests.helpers.calling import ROUTE
from tests.helpers.serving import free_port, running, served, wait_until

_STALLED_CLIENTS = 12
_HALF_AN_UPLOAD = (
    f"POST /{ROUTE} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    'Content-Length: 500000\r\n\r\n{"output": "upload-reply.data", '
).encode()


@dataclass(frozen=True)
class Site:
    replicas: list[Any]
    redis_process: Any
    redis_client: Any

    def keys_without_expiry(self) -> set[bytes]:
        return {key for key in self.redis_client.scan_iter() if self.redis_client.ttl(key) == -1}


def _answers_ping(client: Any) -> bool:
    with suppress(redis.ConnectionError):
        return bool(client.ping())
    return False


@contextmanager
def two_replicas(redis_server: str) -> Iterator[Site]:
    port = free_port()
    command = [redis_server, "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    env = {"HANTADASH_REDIS_URL": f"redis://127.0.0.1:{port}/0", "HANTADASH_WORKERS": "1"}
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        process = stack.enter_context(running(command, cwd=folder, stdout=subprocess.DEVNULL))
        client = stack.enter_context(redis.Redis("127.0.0.1", port))
        wait_until(lambda: _answers_ping(client))
        yield Site([stack.enter_context(served(env=env)) for _ in range(2)], process, client)


def _workers(site: Site) -> list[Any]:
    return [child for replica in site.replicas for child in psutil.Process(replica.pid).children()]


def _pause_redis(site: Site, rng: random.Random) -> None:
    site.redis_process.send_signal(signal.SIGSTOP)
    # Half of the pauses are about as long as the workers' work_limit.
    time.sleep(rng.choice([rng.uniform(0.4, 1.2), rng.uniform(1.2, 7)]))
    site.redis_process.send_signal(signal.SIGCONT)


def _kill_worker(site: Site, rng: random.Random) -> None:
    rng.choice(_workers(site)).kill()


def _kill_job(site: Site, rng: random.Random) -> None:
    jobs = [job for worker in _workers(site) for job in worker.children()]
    rng.choice([job for job in jobs if job.status() == psutil.STATUS_RUNNING] or jobs).kill()


def _stall_clients(site: Site, rng: random.Random) -> None:
    address = ("127.0.0.1", urlsplit(rng.choice(site.replicas).url).port)
    with ExitStack() as stack:
        for _ in range(_STALLED_CLIENTS):
            stack.enter_context(socket.create_connection(address)).sendall(_HALF_AN_UPLOAD)
        time.sleep(rng.uniform(1, 7))


# Each returns when its fault has ended.
FAULTS: dict[str, Callable[[Site, random.Random], None]] = {
    "Redis pauses": _pause_redis,
    "a web worker is killed": _kill_worker,
    "a job process is killed": _kill_job,
    "a dozen uploads stall": _stall_clients,
}
