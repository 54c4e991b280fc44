"""Imports point one way, and each heavy library stays in its own layer."""

from pathlib import Path

import pytest

from tests.helpers.source import imports

PACKAGE = Path(__file__).parents[1] / "hantadash"
# Each may import only those before it.
LAYERS = [
    "arrays",
    "outcomes",
    "folders",
    "inputs",
    "language",
    "schemes",
    "scenario",
    "environment",
    "models",
    "solvers",
    "observations",
    "analysis",
    "words",
    "figures",
    "teaching",
    "__init__",
    "web",
    "cli",
    "__main__",
]
HOMES = {
    "numba": "solvers",
    "llvmlite": "solvers",
    "dash": "web",
    "flask": "web",
    "flask_caching": "web",
    "olefile": "observations",
    "openpyxl": "observations",
    "xlrd": "observations",
}


@pytest.mark.parametrize(
    "path", sorted(PACKAGE.rglob("*.py")), ids=lambda path: str(path.relative_to(PACKAGE))
)
def test_imports_point_one_way(path):
    layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    for module in imports(path):
        top, inner = [*module.split("."), "__init__"][:2]
        assert inner in allowed if top == "hantadash" else HOMES.get(top, layer) == layer, module
