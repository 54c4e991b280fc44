"""What the page says for every preset, so that a changed sentence shows in a diff.

`UPDATE_SNAPSHOTS=1 pytest tests/web/test_snapshots.py` rewrites the files in `snapshots/`.
"""

import os
import re
from pathlib import Path

import pytest

from hantadash.language.built_in import GALLERY
from hantadash.teaching.presets import PRESETS
from tests.helpers.serving import wait_until

FOLDER = Path(__file__).parent / "snapshots"
SAMPLE = Path(__file__).parents[2] / "assets" / "synthetic-sample.csv"

EVERYWHERE = "series phase competition_map harvest_map compare flows thresholds equilibria"
EVERYWHERE += " eigenvalues basin_run"
# These take jobs, so a few presets stand for the rest. Panels that show timings are left out.
STABILITY = "map bifurcation remedies"
CHANCE = "rolls gone ends odds left cases"
SPACE = "land transect means share cell"
DATA = "observed fit residuals"
SCHEMES = "scheme_series scheme_phase scheme_errors memory step_table"
COSTLY = {
    "basic-threshold": f"{STABILITY} {SPACE} {DATA}",
    "schemes-order-0.6": SCHEMES,
    "competition-map": STABILITY,
    "basins": f"{STABILITY} basins",
    "harvest-bifurcation": STABILITY,
    "spillover": STABILITY,
    "optimal-control": "schedules controlled adjoints cost_parts strategies",
    "sobol-people": "indices fan sweep",
    "one-arrives": CHANCE,
    "one-case": CHANCE,
    "ground": f"{STABILITY} basins {SPACE} indices fan sweep",
}
SETTINGS = {"runs": "200", "samples": "256", "cells": "32", "fitting": "1", "free": "capacity"}

_INLINE = {"A", "B", "Code", "Em", "I", "Small", "Span", "Strong", "Sub", "Sup"}
# Solvers' errors, and what rounding leaves of a zero, differ between processors.
_NOISE = re.compile(r"(?<=Error ≈ )\S+|-?\b\d[\d.]*e-0?([5-9]|[1-9]\d+)\b")


def text_of(node):
    """Dash components as lines of text, with bars between a row's cells."""
    if not isinstance(node, dict | list):
        return "" if node is None else str(node)
    if isinstance(node, list):
        return "".join(map(text_of, node))
    children = node["props"].get("children")
    if node["type"] == "Tr":
        cells = (" ".join(text_of(cell).split()) for cell in children)
        return f"\n| {' | '.join(cells)} |\n"
    return text_of(children) if node["type"] in _INLINE else f"\n{text_of(children)}\n"


def labelled(parts, names):
    return [f"{name}: {parts[name]}" for name in names.split() if parts.get(name)]


def said(visitor, key):
    state = visitor.post("open", query=f"preset={key}")["state"] | SETTINGS
    panels = f"{EVERYWHERE} {COSTLY.get(key, '')}".split()
    frame = visitor.frame(*panels, **state)
    long_run = {"marks": {name: shown.get("marks") for name, shown in frame["panels"].items()}}
    long_run["verdict"] = frame["verdict"]
    if frame["verdict"]["tone"] == "pending":  # a slow machine leaves more to jobs

        def answer():
            reply = visitor.post("verdict", state=state, panels=panels)
            return "verdict" in reply and reply

        long_run = wait_until(answer, 90)
    lines = ["## verdict", *labelled(long_run["verdict"], "headline detail r0 tone")]
    lines += labelled(frame, "caption")
    for name in panels:
        shown = frame["panels"][name]
        data = visitor.observations(SAMPLE.read_bytes()) if name in DATA.split() else None
        content = shown.get("content") or visitor.content(name, data, **state)
        lines += ["", f"## {name}", *labelled(content, "title badge reading warning tip")]
        lines += labelled(shown, "caveat")
        if marker := (long_run["marks"].get(name) or {}).get("reading"):
            lines.append(f"marker: {marker}")
        lines += filter(None, map(str.strip, text_of(content["body"]).splitlines()))
    return _NOISE.sub("(small)", "\n".join(lines)) + "\n"


@pytest.mark.parametrize("key", PRESETS)
def test_the_page_says_what_it_said(visitor, key):
    path, text = FOLDER / f"{key}.txt", said(visitor, key)
    if os.environ.get("UPDATE_SNAPSHOTS"):
        path.write_text(text, encoding="utf-8")
    assert text == path.read_text(encoding="utf-8")


def test_the_snapshots_are_those_of_the_presets_and_the_gallery():
    assert {path.stem for path in FOLDER.glob("*.txt")} == {*PRESETS, *GALLERY, *COSTLY}
