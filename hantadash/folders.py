"""Private folders for compiled kernels and cached results."""

import getpass
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import platformdirs


def _roots() -> Iterator[Path]:
    if chosen := os.environ.get("HANTADASH_CACHE_DIR"):
        yield Path(chosen)
    yield platformdirs.user_cache_path("hantadash", appauthor=False)
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    with suppress(OSError):
        yield Path(tempfile.gettempdir()) / f"hantadash-{user}"


def _is_ours(folder: Path, forbidden: int) -> bool:
    if not hasattr(os, "getuid"):
        return True
    status = folder.stat()
    return status.st_uid in (0, os.getuid()) and not status.st_mode & forbidden


def private_folder(name: str) -> Path | None:
    """A writable folder that no other user can write to, or None where there is none.

    Both caches unpickle what they find, so a folder that someone else prepared is passed over.
    """
    for root in _roots():
        folder = root / name
        with suppress(OSError):
            root.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not _is_ours(root, stat.S_IWGRP | stat.S_IWOTH):
                continue
            folder.mkdir(mode=0o700, exist_ok=True)
            if _is_ours(folder, stat.S_IRWXG | stat.S_IRWXO):
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None
