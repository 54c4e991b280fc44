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
