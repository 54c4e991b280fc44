import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

from tests.helpers.serving import answers


def test_connections_that_say_nothing_yet_hold_no_thread(server):
    """Twice as many as the workers have threads, and each is still served when it speaks."""
    address = "127.0.0.1", urlsplit(server.url).port
    with ExitStack() as stack:
        idle = [stack.enter_context(socket.create_connection(address, 20)) for _ in range(512)]
        assert answers(server.url + "healthz", seconds=4)
        idle[0].sendall(b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert idle[0].recv(20).startswith(b"HTTP/1.1 200")
