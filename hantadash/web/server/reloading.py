"""`hantadash --reload`: run the server as a child, and restart it when the source changes."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from hantadash.web.server.hanging_up import stop_on_hangup

SOURCE = Path(__file__).parents[2]
_LOOK_SECONDS, _STOP_SECONDS = 0.3, 5


def _versions() -> dict[Path, int]:
    found = {}
    for path in SOURCE.rglob("*.py"):
        with suppress(OSError):  # an editor may be replacing it
            found[path] = path.stat().st_mtime_ns
    return found


def _stop(server: subprocess.Popen[bytes]) -> None:
    server.terminate()
    try:
        server.wait(_STOP_SECONDS)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


def keep_fresh(command: Sequence[str], *, open_browser: bool) -> None:
    """A server that fails, as on a syntax error, starts again at the next change."""
    signal.signal(signal.SIGTERM, lambda *unused: sys.exit(0))
    stop_on_hangup()
    environment = os.environ | {"HANTADASH_FRESH_ASSETS": "1"}
    while True:
        seen, flags = _versions(), [] if open_browser else ["--no-browser"]
        server = subprocess.Popen([*command, *flags], env=environment)
        try:
            while _versions() == seen:
                time.sleep(_LOOK_SECONDS)
        finally:
            _stop(server)
        open_browser = False
        print("The source has changed. Restarting.", flush=True)
