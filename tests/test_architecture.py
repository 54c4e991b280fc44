"""The rules of docs/architecture.md."""

import ast
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest

from hantadash.language.built_in import PUBLISHED
from tests.helpers.source import ROOT, imports, nodes

PACKAGE = ROOT / "hantadash"
MODULES = sorted(PACKAGE.rglob("*.py"))
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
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
    "published",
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
KIND = re.compile(r"(^|_)(typed|closed_forms?|accelerators?)($|_)|(is|only)_(published|built_?in)")


def name_of(path):
    return path.relative_to(ROOT).with_suffix("").parts


def own_imports(path):
    """As `name_of` gives them. A package stands for its `__init__`."""
    for parts in (tuple(module.split(".")) for module in imports(path)):
        if parts[0] == "hantadash":
            yield (*parts, "__init__") if ROOT.joinpath(*parts).is_dir() else parts


IMPORTS = [(name_of(path), imported) for path in MODULES for imported in own_imports(path)]


def cycles(pairs):
    """One for each folder that has any. A subfolder counts as one among its siblings."""
    graphs = defaultdict(lambda: defaultdict(set))
    for user, used in pairs:
        depth = next((i for i, (a, b) in enumerate(zip(user, used, strict=False)) if a != b), None)
        if depth is not None:
            graphs["/".join(user[:depth])][user[depth]].add(used[depth])
    found = {}
    for folder, graph in graphs.items():
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            found[folder] = error.args[1][::-1]
    return found


def test_no_folder_holds_a_cycle():
    assert cycles(IMPORTS) == {}


def test_a_cycle_between_subfolders_is_found_though_no_module_is_in_one():
    pairs = [("p/q/a/x", "p/q/b/x"), ("p/q/b/y", "p/q/a/y")]
    assert list(cycles((a.split("/"), b.split("/")) for a, b in pairs)) == ["p/q"]


def test_the_layers_run_one_way():
    assert {name_of(path)[1] for path in MODULES} == set(LAYERS)
    assert [(a, b) for a, b in IMPORTS if LAYERS.index(a[1]) < LAYERS.index(b[1])] == []


def test_each_heavy_library_stays_in_its_layer():
    used = {(name_of(path), module.split(".")[0]) for path in MODULES for module in imports(path)}
    assert [(user, top) for user, top in used if HOMES.get(top, user[1]) != user[1]] == []


def test_only_solvers_and_analysis_import_the_closed_forms():
    allowed = ("published", "solvers", "analysis")
    assert [(a, b) for a, b in IMPORTS if b[1] == "published" and a[1] not in allowed] == []


def _names(node):
    """Every identifier that the node itself holds."""
    held = (getattr(node, field, None) for field in ("id", "attr", "name", "arg", "module"))
    return [part for name in held if isinstance(name, str) for part in name.split(".")]


def _within(*trees):
    return [node for tree in trees for node in ast.walk(tree)]


def _is_model(node):
    return any(name.endswith("model") for name in _names(node))


def _is_published(node):
    return "PUBLISHED" in _names(node) or (
        isinstance(node, ast.Constant) and node.value in PUBLISHED
    )


def knows_the_kind(node):
    match node:
        case ast.Constant(value=str(text)):
            return bool(re.search(r"\bE[0-5]\b", text))
        case ast.Call(func=ast.Name(id="isinstance"), args=[value, kinds]):
            return _is_model(value) or any("Model" in _names(kind) for kind in _within(kinds))
        case ast.Call(func=ast.Name(id="type" | "getattr" | "hasattr"), args=[value, *_]):
            return _is_model(value)
        case ast.Compare():
            return any(map(_is_published, _within(node)))
        case ast.Match(subject=subject):
            return _is_model(subject)
    return any(map(KIND.search, _names(node)))


def test_nothing_above_analysis_knows_the_kind_of_a_model():
    above = LAYERS[LAYERS.index("analysis") + 1 :]
    found = [
        f"{path.relative_to(PACKAGE)}:{node.lineno}"
        for path in MODULES
        if name_of(path)[1] in above
        for node in filter(knows_the_kind, nodes(path))
    ]
    assert found == []


@pytest.mark.parametrize(
    "code",
    [
        "from hantadash.scenario import is_typed as own",
        "from hantadash.analysis.accelerators import chosen",
        "scenario.has_closed_forms",
        "isinstance(scenario.model, str)",
        "isinstance(given, Model | None)",
        "getattr(scenario.model, 'text', None)",
        "scenario.model == 'basic'",
        "name in ('logistic', 'spillover')",
        "scenario.model not in PUBLISHED",
        "colours['E5']",
        "f'E3 is {word}'",
    ],
)
def test_each_way_of_asking_the_kind_is_seen(code):
    assert any(map(knows_the_kind, _within(ast.parse(code))))


def test_no_test_is_imported():
    found = [
        (path.name, module)
        for folder in ("tests", "benchmarks")
        for path in (ROOT / folder).rglob("*.py")
        for module in imports(path)
        if re.fullmatch(r"tests\.(.+\.)?(test_\w+|conftest)", module)
    ]
    assert found == []


def test_the_tests_mirror_the_package():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    others = {folder.as_posix() for folder in folders if not (PACKAGE / folder).is_dir()}
    assert others == {"browser", "deployment"}


def test_the_paths_on_the_architecture_page_exist():
    """Each is written from the package's folder, or from the repository's."""
    paths = re.findall(r"`(\w[\w./*-]*(?:/|\.(?:py|js|mjs|json|css|txt|toml|\*)))`", PAGE)
    assert paths
    assert [path for path in paths if not [*PACKAGE.glob(path), *ROOT.glob(path)]] == []


def test_the_architecture_page_names_every_folder():
    folders = {f"{path.parent.relative_to(PACKAGE).as_posix()}/" for path in MODULES} - {"./"}
    tabs = {
        folder for folder in folders if folder.startswith("web/panels/")
    }  # named as on the page
    assert [folder for folder in folders - tabs if f"`{folder}" not in PAGE] == []
