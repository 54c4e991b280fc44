"""Install the programs that the tests drive, where they are missing, and compile the solver."""

import compileall
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from hantadash.solvers.warm_up import warm_up
from tests.serving import chromium_on_path, on_path


def apt_install(*packages):
    """Only as root: it never asks for a password."""
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return False
    env = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    commands = (["update"], ["install", "--yes", "--no-install-recommends", *packages])
    return all(
        subprocess.run(
            ["apt-get", "-qq", *command], env=env, stdout=subprocess.DEVNULL, check=False
        ).returncode
        == 0
        for command in commands
    )


def install_programs():
    wanted = {"redis-server": "redis-server", "nginx": "nginx-light"}
    missing = [package for name, package in wanted.items() if not on_path(name)]
    browser = [] if chromium_on_path() else ["chromium", "fonts-liberation", "fonts-dejavu-core"]
    if missing + browser and not apt_install(*missing, *browser):
        if missing:
            print(f"Not installed, so their tests will skip: {', '.join(missing)}.")
        if browser:
            subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)


def main():
    with ThreadPoolExecutor(1) as helper:
        installing = helper.submit(install_programs)
        # Under PYTHONDONTWRITEBYTECODE, each server and job process would compile the source anew.
        compileall.compile_dir(Path(__file__).parents[1] / "hantadash", quiet=1)
        warm_up()
        installing.result()


if __name__ == "__main__":
    main()
