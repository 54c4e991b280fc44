"""Tasks for testing the job machinery.

Each leaves a line in a file, so that runs can be counted.
"""

import os
import time
from pathlib import Path


def sleeper(log, seconds, progress):
    with Path(log).open("a") as file:
        file.write(f"{os.getpid()}\n")
    for tick in range(round(seconds * 50)):
        progress(tick / seconds / 50)
        time.sleep(0.02)
    return "rested"


def stubborn(progress):
    time.sleep(600)


def broken(progress):
    raise RuntimeError("a secret")


def greedy(progress):
    return len(bytearray(600 * 2**20))


def silent(log, progress):
    Path(log).write_text(str(os.getpid()))
    time.sleep(600)


def dies_at_first(log, progress):
    if not Path(log).exists():
        Path(log).touch()
        os._exit(1)
    return "survived"


def dies(progress):
    os._exit(1)


def busy(seconds, progress):
    end = time.thread_time() + seconds
    while time.thread_time() < end:
        progress(0.5)
    return os.getpid()
