"""Stopping when the terminal closes."""

import signal
import sys


def stop_on_hangup() -> bool:
    """Whether it will: not on Windows, which has no such signal, nor under nohup."""
    if sys.platform == "win32" or signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        return False
    signal.signal(signal.SIGHUP, lambda *unused: sys.exit(0))
    return True
