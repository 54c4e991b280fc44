"""Files in the results folder that cannot be read or written."""

import builtins
import errno
import os
from pathlib import Path

import pytest

from hantadash.folders import private_folder
from hantadash.web.jobs import store


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HANTADASH_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(store, "MOST_RESULTS", 5)
    monkeypatch.setattr("cachelib.file.sleep", lambda _: pytest.fail("it waits for the file"))
    return private_folder("results")


def forbid(paths, monkeypatch):
    """As permissions would, which root ignores."""
    real = builtins.open
    for path in paths:
        path.chmod(0)

    def guarded(path, *more, **options):
        if isinstance(path, str) and not Path(path).stat().st_mode & 0o400:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *more, **options)

    monkeypatch.setattr("cachelib.file.open", guarded, raising=False)


def empty(paths, _):
    for path in paths:
        path.write_bytes(b"")


@pytest.mark.parametrize("damage", [forbid, empty])
def test_unreadable_results_are_misses_and_make_way(damage, folder, monkeypatch):
    for index in range(6):
        store.Store().keep(f"old{index}", index)
    damage(list(folder.iterdir()), monkeypatch)
    shared = store.Store()
    assert shared.result("old5") is None
    for index in range(3):
        shared.keep(f"new{index}", index)
    assert [store.Store().result(f"new{index}") for index in range(3)] == [0, 1, 2]


@pytest.mark.parametrize("at", [6, 16, 30], ids=["length", "opcode", "payload"])
def test_a_garbled_result_is_removed(at, folder):
    store.Store().keep("key", list(range(100)))
    path = max(folder.iterdir(), key=lambda path: path.stat().st_size)
    content = path.read_bytes()
    path.write_bytes(content[:at] + b"\xff" * 8 + content[at + 8 :])
    assert store.Store().result("key") is None
    assert not path.exists()


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EACCES])
def test_failed_writes_leave_nothing_behind(code, folder, monkeypatch):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    shared = store.Store()
    shared.keep("old", 1)
    before = set(folder.iterdir())
    monkeypatch.setattr(os, "replace", refuse)
    shared.keep("new", 2)
    assert shared.result("new") == 2
    assert set(folder.iterdir()) == before
