"""A loopback relay that delays each request, as a network would."""

import socket
import threading
import time
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


def _copy(source, target, delay):
    with suppress(OSError):
        while chunk := source.recv(1 << 16):
            # A request's body follows its head at once, and must not wait a second time.
            time.sleep(delay if chunk.startswith((b"GET ", b"POST ")) else 0)
            target.sendall(chunk)
        target.shutdown(socket.SHUT_WR)
    if not delay:
        source.close()
        target.close()


@contextmanager
def lagging(url, seconds=0.03):
    """The address of a relay to the loopback server at `url`."""
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def accept():
            with suppress(OSError):
                while True:
                    near = listener.accept()[0]
                    far = socket.create_connection(("127.0.0.1", urlsplit(url).port))
                    for ends in ((near, far, seconds), (far, near, 0)):
                        ends[0].setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                        threading.Thread(target=_copy, args=ends, daemon=True).start()

        threading.Thread(target=accept, daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
