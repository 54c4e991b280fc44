"""Install the programs that the tests drive, where they are missing.

With `--apt-only` it needs the standard library alone, so it can run before any package is there.
"""

import os
import shutil
import subprocess
import sys

from tests.helpers.serving import chromium_on_path, on_path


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


def install_programs(*, apt_only):
    wanted = {"redis-server": "redis-server", "nginx": "nginx-light"}
    missing = [package for name, package in wanted.items() if not on_path(name)]
    browser = [] if chromium_on_path() else ["chromium", "fonts-liberation", "fonts-dejavu-core"]
    if missing + browser and not apt_install(*missing, *browser) and not apt_only:
        if missing:
            print(f"Not installed, so their tests will skip: {', '.join(missing)}.")
        if browser:
            subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)


if __name__ == "__main__":
    install_programs(apt_only="--apt-only" in sys.argv)
