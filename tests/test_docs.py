import re
import shlex
from pathlib import Path

import pytest

import hantadash as hd
from hantadash.cli import main
from hantadash.inputs import split_query
from hantadash.language.built_in import PUBLISHED
from hantadash.scenario import INPUTS, NUMBERS
from hantadash.web.state.links import salvage
from hantadash.web.state.scenario_file import read_file

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ALL = "\n".join(page.read_text() for page in PAGES)


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name
)
def test_each_example_runs_alone_and_prints_what_it_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for code in blocks(page.read_text(), "python"):
        exec(code, {})
        printed = re.findall(r"^print\(.*\)  # (.*)$", code, re.MULTILINE)
        assert capsys.readouterr().out.splitlines() == printed


def test_the_commands_links_and_files_in_the_docs_work():
    commands = re.findall(r"^hantadash (simulate [^>#\n]*)", ALL, re.MULTILINE)
    links = re.findall(r"`/(?:embed)?\?(\S+)`", ALL)
    (file,) = blocks(ALL, "json")
    assert {main(shlex.split(command)) for command in commands} == {0}
    assert {len(salvage(split_query(link))[1]) for link in links} == {0}
    assert read_file(file.encode())[1] == []


def inputs_table():
    rows = []
    for name, spec in INPUTS.items():
        symbols = (
            ", ".join((spec.symbol(m) or "·") if spec.applies_to(m) else "–" for m in PUBLISHED)
            if spec.symbols
            else ""
        )
        unit = NUMBERS[name].unit if name in NUMBERS else ""
        allowed = spec.allowed.removeprefix("a number from ").removeprefix("one of ")
        allowed = f"{', '.join(PUBLISHED)}, or a typed one" if name == "model" else allowed
        rows.append(
            f"| `{name}` | {spec.label} | {symbols} | {spec.write(spec.default)} | "
            f"{allowed} | {unit} |"
        )
    return "\n".join(rows)


def test_the_table_of_inputs_is_the_declared_one():
    assert inputs_table() in (ROOT / "docs" / "models.md").read_text(), (
        f"It should be:\n{inputs_table()}"
    )


def test_each_public_name_and_each_setting_is_documented():
    page = (ROOT / "docs" / "python.md").read_text()
    assert [name for name in hd.__all__ if not re.search(rf"hd\.{name}(\.\w+)?\(", page)] == []
    source = "".join(path.read_text() for path in (ROOT / "hantadash").rglob("*.py"))
    described = re.findall(r"^\| `(HANTADASH_\w+)`", ALL, re.MULTILINE)
    assert sorted(described) == sorted(set(re.findall(r"HANTADASH_\w+", source)))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_between_pages_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
