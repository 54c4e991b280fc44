"""Letting a request into the app only once all of it has arrived."""

import io
import threading
from collections.abc import Iterable
from contextlib import nullcontext
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from hantadash.web.middleware.bodies import LARGEST_REQUEST, LARGEST_UPLOAD

# Requests that a worker computes at once. More would only contend for the interpreter's lock.
THREADS = 4
# Bounds the memory that bodies on their way in can take, to about 220 MB.
_LARGE_BODIES = 16


def _size(environ: WSGIEnvironment) -> int:
    """How much to read."""
    if "HTTP_TRANSFER_ENCODING" in environ:
        return LARGEST_UPLOAD + 1  # enough for the guards to see that it is too much
    length = int(environ.get("CONTENT_LENGTH") or 0)
    return length if length <= LARGEST_UPLOAD else 0  # the guards refuse it by its header


def _body(environ: WSGIEnvironment, size: int) -> bytes:
    try:
        return bytes(environ["wsgi.input"].read(size))
    except BlockingIOError:  # it has stalled, and nobody is there to answer
        raise
    except Exception:  # each fault in the framing has its own class; the guards answer 400
        return b""


def admitting(app: WSGIApplication) -> WSGIApplication:
    """The reply is sent after the turn ends, so a slow reader holds none either."""
    turns, room = threading.Semaphore(THREADS), threading.Semaphore(_LARGE_BODIES)

    def admit(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        size = _size(environ)
        with room if size > LARGEST_REQUEST else nullcontext():
            environ["wsgi.input"] = io.BytesIO(_body(environ, size))
            with turns:
                return app(environ, start_response)

    return admit
