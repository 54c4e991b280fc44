"""Clients that stall or ask at length, against one worker with no proxy."""

import socket
import sys
from contextlib import ExitStack, suppress
from urllib.parse import urlsplit

import psutil
import pytest

from hantadash.web.middleware.static import PLOTLY_ROUTE
from tests.deployment.asking import ask
from tests.helpers.calling import ROUTE
from tests.helpers.serving import HANTADASH, answers, served, wait_until

AS_ON_MACOS = (
    "import sys, hantadash.cli, hantadash.web.server.serving as serving, types;"
    "serving.sys = types.SimpleNamespace(platform='darwin'); hantadash.cli.main()"
)
COMMANDS = {"gunicorn": HANTADASH, "waitress": (sys.executable, "-c", AS_ON_MACOS, "--no-browser")}
POST = f"POST /{ROUTE} HTTP/1.1\r\nHost: here\r\nContent-Type: application/json\r\n"
STALLS = {
    "head": POST,
    "body": POST + "Content-Length: 5000\r\n\r\n{",
    "upload": POST + "Content-Length: 9000000\r\n\r\n{",
    "chunks": POST + "Transfer-Encoding: chunked\r\n\r\n5\r\n{",
    "unwanted body": "GET /healthz HTTP/1.1\r\nHost: here\r\nContent-Length: 5000\r\n\r\n",
    # Twice, since the kernel's buffers may take one copy.
    "unread reply": 2 * f"GET /{PLOTLY_ROUTE} HTTP/1.1\r\nHost: here\r\n\r\n",
}


@pytest.fixture(scope="module", params=COMMANDS)
def worker(request, fresh_cache, tmp_path_factory):
    log, env = tmp_path_factory.mktemp("server") / "log", {"HANTADASH_STALL_SECONDS": "2"}
    with (
        log.open("w") as errors,
        served(COMMANDS[request.param], env=fresh_cache() | env, stderr=errors) as server,
    ):
        server.name, server.log, server.port = request.param, log, urlsplit(server.url).port
        ask(server.url, "frame")
        yield server


def connect(server, text):
    client = socket.socket()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.settimeout(20)
    client.connect(("127.0.0.1", server.port))
    client.sendall(text.encode())
    return client


def still_held(server, clients):
    main, peers = psutil.Process(server.pid), set()
    for process in [main, *main.children()]:
        with suppress(psutil.NoSuchProcess):
            peers |= {tuple(held.raddr) for held in process.net_connections()}
    return [client for client in clients if client.getsockname() in peers]


def test_the_platform_chooses_the_server(worker):
    with connect(worker, "GET /healthz HTTP/1.0\r\n\r\n") as client:
        assert f"Server: {worker.name}".encode() in client.recv(4096)


def test_others_are_answered_while_clients_stall_and_the_stalled_are_dropped(worker):
    with ExitStack() as stack:
        texts = [*STALLS.values()] * 4 + [STALLS["body"]] * 8
        clients = [stack.enter_context(connect(worker, text)) for text in texts]
        assert "19 infected mice" in ask(worker.url, "frame")["verdict"]["headline"]
        assert still_held(worker, clients) == clients  # the answer did not wait for them to go

        def all_dropped():
            assert answers(worker.url + "healthz")
            return not still_held(worker, clients)

        wait_until(all_dropped)
    assert "Traceback" not in worker.log.read_text()


@pytest.mark.parametrize(
    ("rest", "status"),
    [
        ("Content-Length: 99000000\r\n\r\n", b"413"),
        ("Transfer-Encoding: chunked\r\n\r\nnonsense\r\n", b"400"),
    ],
    ids=["too large", "bad chunk"],
)
def test_a_hopeless_body_is_refused_without_waiting_for_it(worker, rest, status):
    with connect(worker, POST + rest) as client:
        assert client.recv(4096).split()[1] == status


def test_a_link_of_8190_characters_opens(worker):
    assert answers(f"{worker.url}embed?pin1=".ljust(8190, "0"))
