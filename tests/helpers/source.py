"""Reading the project's own source."""

import ast
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parents[2]


@cache
def nodes(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def _is_module(name):
    stem = ROOT.joinpath(*name.split("."))
    # By its listed name, because some file systems ignore case.
    return stem.parent.is_dir() and any(path.stem == stem.name for path in stem.parent.iterdir())


def imports(path):
    """The modules that a file imports: at its top, within a function, or only for its types."""
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if _is_module(name) else node.module
