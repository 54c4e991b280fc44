"""gunicorn's threaded worker, changed so that no client can hold it up.

As it comes, it reads and writes with no timeout, and waits in its main loop for each client to
hang up. Here a stalled client costs one idle thread of many, for a limited time.
"""

import logging
import mmap
import signal
import socket
import struct
import time
from contextlib import suppress
from typing import Any

import numpy as np
from gunicorn.workers.gthread import _DEFER, ThreadWorker

from hantadash.web.config import Config
from hantadash.web.server.admission import admitting

# Shared by the workers, since this loads before the fork: each one's connections, and when it said.
_NOTICES = np.frombuffer(mmap.mmap(-1, 256 * 16), dtype=float).reshape(-1, 2)
_STALE_SECONDS, _HEAD_START_SECONDS = 3.0, 0.003
_FIRST_BYTE_SECONDS = 0.005


def _is_not_a_stall(record: logging.LogRecord) -> bool:
    return not (record.exc_info and isinstance(record.exc_info[1], BlockingIOError))


class Worker(ThreadWorker):
    wsgi: Any
    nr_conns: int

    def init_signals(self) -> None:
        super().init_signals()
        # A closing terminal signals the whole group. What follows is for the master to decide.
        signal.signal(signal.SIGHUP, lambda *unused: None)

    def load_wsgi(self) -> None:
        super().load_wsgi()
        self.wsgi = admitting(self.wsgi)
        self._timeval = struct.pack("ll", Config.from_environment().stall_seconds, 0)
        self.log.error_log.addFilter(_is_not_a_stall)

    def notify(self) -> None:
        super().notify()
        _NOTICES[self.age % len(_NOTICES)] = self.nr_conns, time.monotonic()

    def accept(self, listener: Any) -> None:
        """A connection stays with its worker, and the quickest would take nearly a whole class."""
        counts, times = _NOTICES.T
        if (counts[times > time.monotonic() - _STALE_SECONDS] < self.nr_conns - 2).any():
            time.sleep(_HEAD_START_SECONDS)
        super().accept(listener)

    def handle(self, conn: Any) -> Any:
        """Runs in a thread, for each request. A false result ends the connection."""
        if not conn.initialized:
            # gunicorn clears Python's timeout, but not the kernel's. This one also starts afresh
            # with any progress, so a slow client is not taken for a stalled one.
            for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
                conn.sock.setsockopt(socket.SOL_SOCKET, option, self._timeval)
            # Browsers open connections ahead of need. gunicorn would give each a thread for 5 s.
            if not conn.data_ready and not conn.wait_for_data(_FIRST_BYTE_SECONDS):
                return _DEFER
        keep = super().handle(conn)
        if not keep:
            with suppress(OSError):
                conn.close(graceful=True)
        return keep

    def finish_request(self, conn: Any, fs: Any) -> None:
        if conn.sock.fileno() < 0:
            self.nr_conns -= 1
        else:
            super().finish_request(conn, fs)
