"""The kernels' cache: what an edit recompiles, and a cache that is damaged or cannot be written."""

import errno
import importlib.util
import os
import sys

import pytest

from hantadash.solvers.compile import jit, kernel_cache
from hantadash.solvers.compile.kernel_cache import source_hash

SOURCES = {
    "__init__.py": "from hantadash.unrelated import everything",
    "unrelated.py": "from hantadash.sub.kernel import run",
    "sub/__init__.py": "",
    "sub/kernel.py": "from hantadash.sub import (\n    listed,  # one (of two)\n    also,\n)",
    "sub/listed.py": "def late():\n    import hantadash.plain as plain",
    "sub/also.py": "from . import sibling\nfrom ..above import x",
    "sub/sibling.py": "from hantadash.sub.kernel import run",
    "plain.py": "import numpy",
    "above.py": "x = 1",
}


@pytest.mark.parametrize("edited", SOURCES)
def test_an_edit_recompiles_only_what_imports_it(edited, tmp_path):
    def key(root, sources):
        for name, text in sources.items():
            path = root / "hantadash" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        return source_hash(root / "hantadash/sub/kernel.py", root / "hantadash")

    after = SOURCES | {edited: SOURCES[edited] + "\n# edited"}
    same = key(tmp_path / "before", SOURCES) == key(tmp_path / "after", after)
    assert same == (edited in ("__init__.py", "unrelated.py"))


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports a small kernel anew, as a new process would, and calls it."""
    (tmp_path / "kernels").mkdir()
    monkeypatch.setattr(jit, "KERNEL_FOLDER", tmp_path / "kernels")
    kernel_cache._warn_once.cache_clear()

    def run(folder=tmp_path):
        source = folder / "small.py"
        source.write_text("def double(x):\n    return 2 * x")
        spec = importlib.util.spec_from_file_location("small", source)
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "small", module)
        spec.loader.exec_module(module)
        double = jit.kernel(module.double)
        assert double(4) == 8
        return "loaded" if double.stats.cache_hits else "compiled"

    return run


def test_a_second_installation_loads_what_the_first_compiled(start, tmp_path_factory):
    assert [start(), start(tmp_path_factory.mktemp("elsewhere"))] == ["compiled", "loaded"]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 40])
def test_a_truncated_file_is_replaced(suffix, kept, start, tmp_path, caplog):
    assert [start(), start()] == ["compiled", "loaded"]
    (path,) = tmp_path.rglob(f"*.{suffix}")
    os.truncate(path, kept)
    assert [start(), start()] == ["compiled", "loaded"]
    assert len(caplog.records) == 1


@pytest.mark.parametrize(("call", "code"), [("replace", errno.ENOSPC), ("mkdir", errno.EROFS)])
def test_kernels_compile_on_a_full_or_read_only_disk(call, code, start, monkeypatch, caplog):
    def refuse(*_, **__):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, call, refuse)
    assert [start(), start()] == ["compiled", "compiled"]
    assert len(caplog.records) == 1


def test_kernels_are_never_kept_beside_their_source(start, tmp_path):
    # numba falls back to __pycache__, where a change in an imported module would go unseen.
    (tmp_path / "kernels").rmdir()
    (tmp_path / "kernels").touch()
    assert start() == "compiled"
    assert not list(tmp_path.rglob("*.nbi"))
