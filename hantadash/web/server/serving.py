"""Serve the page through gunicorn, or through waitress on Windows and macOS."""

import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from typing import Any

from flask import Flask

from hantadash.web.app import create_app
from hantadash.web.config import Config
from hantadash.web.middleware.bodies import LARGEST_UPLOAD
from hantadash.web.server.admission import THREADS
from hantadash.web.server.gunicorn_options import gunicorn_options
from hantadash.web.server.hanging_up import stop_on_hangup
from hantadash.web.server.reloading import keep_fresh

# Windows cannot fork, and on macOS a fork after numpy and LLVM have loaded is known to crash.
_WITHOUT_FORK = ("win32", "darwin")
# Six for each browser of a class, and within the 256 files that macOS lets a process open.
_WAITRESS_CONNECTIONS = 200


def _listen(host: str, port: int) -> socket.socket:
    """Take the port before the solver loads: a clash shows at once, and early visitors wait."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (")[0]
        raise ValueError(
            f"Cannot listen on {host}:{port}: {reason}. Try another --host or --port."
        ) from None


def _run_gunicorn(server: Flask, listener: socket.socket) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.arbiter import Arbiter

    stops = stop_on_hangup()

    class Application(BaseApplication):
        def load_config(self) -> None:
            bound: dict[str, Any] = {"bind": f"fd://{listener.detach()}", "loglevel": "warning"}
            for name, value in (gunicorn_options() | bound).items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return server

    class Master(Arbiter):
        def handle_hup(self) -> None:
            """gunicorn would read its settings again, but the command has none that can change."""
            if stops:
                self.handle_term()

    Master(Application()).run()


def run_waitress(server: Flask, listener: socket.socket) -> None:
    import waitress

    server.extensions["jobs"].prepare()
    stop_on_hangup()
    serving: Any = waitress.create_server(
        server,
        sockets=[listener],
        threads=THREADS,
        connection_limit=_WAITRESS_CONNECTIONS,
        channel_timeout=Config.from_environment().stall_seconds,
        cleanup_interval=1,
        max_request_body_size=2 * LARGEST_UPLOAD,  # it stores a body before the guards see it
    )
    mark_stalled = serving.maintenance

    def drop_stalled(now: float) -> None:
        # waitress closes a marked connection when it can next write to it, which may be never.
        for channel in list(serving.active_channels.values()):
            if channel.will_close:
                with suppress(OSError):
                    channel.socket.shutdown(socket.SHUT_RDWR)
        mark_stalled(now)

    serving.maintenance = drop_stalled
    serving.run()


def serve(host: str, port: int, *, open_browser: bool) -> None:
    listener = _listen(host, port)
    server = create_app().server
    shown = "127.0.0.1" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{shown}:{listener.getsockname()[1]}{Config.from_environment().prefix}"
    print(f"Hantadash is at {address}  (Ctrl+C stops it)", flush=True)
    if open_browser:
        opener = threading.Thread(target=webbrowser.open, args=(address,), daemon=True)
        opener.start()
        opener.join(1)  # some browsers hold the call until they close
    (run_waitress if sys.platform in _WITHOUT_FORK else _run_gunicorn)(server, listener)


def serve_reloading(host: str, port: int, *, open_browser: bool) -> None:
    # A clash shows at once, and port 0 stays the same port from one restart to the next.
    with _listen(host, port) as listener:
        address = ["--host", host, "--port", str(listener.getsockname()[1])]
    keep_fresh([sys.executable, "-m", "hantadash", *address], open_browser=open_browser)
