"""pyproject.toml declares what is imported, and the pinned lists agree with it."""

import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.helpers.source import imports

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
RUNNING, EXTRAS = PROJECT["dependencies"], PROJECT["optional-dependencies"]
OURS = {"hantadash", "tests", "benchmarks"}
# We import or override parts of these that their authors are free to change.
USED_FROM_INSIDE = ["dash", "gunicorn", "llvmlite", "numba", "openpyxl", "plotly", "waitress"]


def by_name(lines):
    return {canonicalize_name(wanted.name): wanted for wanted in map(Requirement, lines)}


@pytest.mark.parametrize(
    ("patterns", "declared"),
    [
        (["*.py", "hantadash/**/*.py"], RUNNING),
        (["tests/**/*.py"], RUNNING + EXTRAS["dev"]),
        (["benchmarks/**/*.py"], RUNNING + EXTRAS["dev"] + EXTRAS["peers"]),
    ],
    ids=["package", "tests", "benchmarks"],
)
def test_whatever_is_imported_is_declared(patterns, declared):
    paths = [path for pattern in patterns for path in ROOT.glob(pattern)]
    modules = {module.partition(".")[0] for path in paths for module in imports(path)}
    # A peer may not be installed, and this one's module is not named after it.
    providers, names = {"pde": ["py-pde"], **packages_distributions()}, by_name(declared).keys()
    undeclared = [
        module
        for module in sorted(modules - sys.stdlib_module_names - OURS)
        if names.isdisjoint(map(canonicalize_name, providers.get(module, [module])))
    ]
    assert undeclared == []


def test_each_has_a_floor_and_those_used_from_inside_a_ceiling():
    bounds = {name: {s.operator for s in r.specifier} for name, r in by_name(RUNNING).items()}
    assert [name for name in bounds if ">=" not in bounds[name]] == []
    assert [name for name in USED_FROM_INSIDE if "<" not in bounds.get(name, ())] == []


@pytest.mark.parametrize(
    ("file", "declared"),
    [("requirements.txt", RUNNING), ("requirements-dev.txt", RUNNING + EXTRAS["dev"])],
    ids=["running", "dev"],
)
def test_the_pins_meet_the_bounds_and_name_no_host(file, declared):
    pins = list(map(Requirement, (ROOT / file).read_text().splitlines()))
    assert not any(pin.url for pin in pins)
    for wanted in map(Requirement, declared):
        name = canonicalize_name(wanted.name)
        versions = [s.version for pin in pins if pin.name == name for s in pin.specifier]
        assert versions, name
        assert all(version in wanted.specifier for version in versions), name
