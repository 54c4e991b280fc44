"""A Python script that reproduces a view through the public interface."""

import inspect
from collections.abc import Sequence
from typing import Any

from hantadash.inputs import InputError
from hantadash.scenario import Scenario, carried_text
from hantadash.web.exports import spreadsheet
from hantadash.web.panels.shared.base import Panel, Recipe
from hantadash.web.recipes.tables import heading
from hantadash.web.view.view import View

_HEAD = '''"""Reproduces a Hantadash view: a CSV file for each panel, and a figure for each plot.

Run it with the Python in which Hantadash is installed. The inputs are at the end.
"""

import csv
import math
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go

import hantadash as hd
from hantadash import Model, Scenario'''


def _with_text_first(body: str, scenario: Scenario) -> str:
    """A model's text stands once, as a string for each line. `repr` keeps any text a string."""
    if not (text := carried_text(scenario)):
        return body
    lines = "".join(f"    {line!r}\n" for line in text.splitlines(keepends=True))
    shortened = body.replace(f"Scenario(model={scenario.model!r}", "Scenario(model=model")
    return f"model = Model.from_text(\n{lines})\n\n{shortened}"


def _calls(name: str, recipe: Recipe, scenario: Scenario) -> str:
    # `repr` quotes users' text, so a pin's name can never become code.
    arguments = ", ".join(
        "scenario" if value == scenario else repr(value) for value in recipe.arguments
    )
    lines = [f"table = {recipe.function.__name__}({arguments})", f'save("hantadash-{name}", table)']
    if recipe.chart:
        lines.append(f'plot("hantadash-{name}", table, {", ".join(map(repr, recipe.chart))})')
    return "\n".join(lines)


def script(view: View, panels: Sequence[Panel]) -> str:
    from hantadash.web.exports import script_tools  # plotly's figure classes are slow to import

    recipes, notes = {}, []
    for panel in panels:
        try:
            if panel.recipe:
                recipes[panel.name] = panel.recipe(view)
            elif panel.table and not panel.shown:
                notes.append(
                    f"# Not reproduced here, though the page exports its CSV: {panel.title}."
                )
        except InputError:
            notes.append(f"# Left out, because the page cannot show it either: {panel.title}.")
    functions: dict[Any, None] = dict.fromkeys(
        [
            spreadsheet.cell,
            script_tools.save,
            script_tools.plot,
            heading,
            *(r.function for r in recipes.values()),
        ]
    )
    sources = [inspect.getsource(function).rstrip() for function in functions]
    calls = [_calls(name, recipe, view.scenario) for name, recipe in recipes.items()]
    body = "\n\n".join([f"scenario = {view.scenario!r}", *calls, *filter(None, ["\n".join(notes)])])
    return "\n\n\n".join([_HEAD, *sources, _with_text_first(body, view.scenario)]) + "\n"
