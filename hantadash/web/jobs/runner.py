"""A job process: it reads tasks from its input, and writes progress and results to its output.

Long work runs here and not on a thread, so that it holds no GIL that the sliders need, runs at a
lower priority, and can be stopped.
"""

import logging
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from hantadash.inputs import InputError
from hantadash.solvers.compile import kernel_cache
from hantadash.solvers.warm_up import warm_up

_REPORT_SECONDS = 0.05
_WATCH_SECONDS = 0.5


class _StoppedError(Exception):
    pass


def send(stream: IO[bytes], message: object) -> None:
    pickle.dump(message, stream)
    stream.flush()


def _work(
    function: Any, arguments: tuple[Any, ...], inbox: IO[bytes], outbox: IO[bytes]
) -> tuple[str, Any]:
    reported = time.monotonic()

    def progress(fraction: float) -> None:
        nonlocal reported
        if time.monotonic() - reported > _REPORT_SECONDS:
            send(outbox, ("progress", float(fraction)))
            if not pickle.load(inbox):
                raise _StoppedError
            reported = time.monotonic()

    try:
        return "result", function(*arguments, progress)
    except _StoppedError:
        return "stopped", None
    except InputError as error:
        return "refused", str(error)
    except MemoryError:
        return "failed", "This needs more memory than the server allows. Try a smaller problem."
    except (EOFError, BrokenPipeError):
        raise
    except Exception:
        traceback.print_exc()
        return "failed", "The computation failed. The server's log has the details."


def _limit_memory(megabytes: int) -> None:
    """Allow this much beyond what is loaded. Only Linux says how much that is, and enforces it."""
    if sys.platform == "linux":
        import resource

        pages = int(Path("/proc/self/statm").read_text().split()[0])
        limit = pages * resource.getpagesize() + megabytes * 2**20
        with suppress(ValueError):  # a lower limit is already in force
            resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


def _end_with(parent: int) -> None:
    """Work that reports no progress would not notice that the pipes have closed."""
    while os.getppid() == parent:
        time.sleep(_WATCH_SECONDS)
    os._exit(0)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    inbox, outbox, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()
    kernel_cache.log.setLevel(logging.ERROR)  # the server has warned already
    warm_up()
    _limit_memory(int(sys.argv[1]))
    # The pipes close when the web worker goes, and this process goes with it.
    with suppress(EOFError, BrokenPipeError):
        send(outbox, ("ready", None))
        while True:
            function, arguments = pickle.load(inbox)
            send(outbox, _work(function, arguments, inbox, outbox))


if __name__ == "__main__":
    main()
