"""Reading a view from the page's state, from a link or from a file, and writing links."""

from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import urlencode

from hantadash.inputs import InputError, quoted, unknown_name
from hantadash.scenario import INPUTS, NUMBERS, Scenario
from hantadash.teaching.lessons import LESSONS
from hantadash.teaching.presets import PRESETS
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.state.view import View

# Of links and scenario files. A link without `v` is of version 1.
VERSION = 1
_MOST_VALUES = 300


def read_view(state: Mapping[str, Any]) -> View:
    """Strictly: the first bad value raises InputError."""
    own, chosen = {}, {}
    for name, value in state.items():
        if name in INPUTS:
            own[name] = value
        elif name in SETTINGS:
            if (setting := SETTINGS[name].read(name, value)) != SETTINGS[name].default:
                chosen[name] = setting
        else:
            raise unknown_name(name, [*INPUTS, *SETTINGS], listing=INPUTS)
    ordered = {name: chosen[name] for name in SETTINGS if name in chosen} if chosen else chosen
    return View(Scenario(**own), SETTINGS, ordered)


def _starting_point(given: Mapping[str, Any]) -> Mapping[str, Any]:
    """What a short link to a preset or a lesson stands for. A full link always names its model."""
    if "model" in given:
        return {}
    view = read_view(
        {name: given[name] for name in ("preset", "lesson", "lesson_step") if name in given}
    )
    if view["lesson"]:
        step = LESSONS[view["lesson"]].steps[: view["lesson_step"]][-1]
        return {**step.values, "sliders": step.control if step.control in NUMBERS else "step"}
    return PRESETS[view["preset"]].values if view["preset"] else {}


def salvage(pairs: Iterable[tuple[str, Any]]) -> tuple[View, list[str]]:
    """Leniently: the view that the good values give, and a sentence on each that was ignored."""
    good: dict[str, Any] = {}
    ignored = []
    for index, (name, value) in enumerate(pairs):
        if index == _MOST_VALUES:
            ignored.append(f"Everything after the first {_MOST_VALUES} values was ignored.")
            break
        if name == "v":
            if value not in (VERSION, str(VERSION)):
                ignored.append(
                    f"The version is {quoted(value)}, not {VERSION}; it was read as {VERSION}."
                )
            continue
        try:
            if spec := INPUTS.get(name):
                spec.read(name, value)
            else:
                read_view({name: value})
        except InputError as error:
            ignored.append(str(error))
            continue
        if good.get(name, value) != value:
            ignored.append(f"{name} is given twice; {quoted(good[name])} was ignored.")
        good[name] = value
    good = {**_starting_point(good), **good}
    try:
        return read_view(good), ignored
    except InputError as error:
        # Values that are each good clash only through a fixed-step scheme, and auto takes them all.
        ignored.append(f"{error} The scheme auto is used instead.")
        return read_view(good | {"scheme": "auto"}), ignored


def query_of(view: View) -> str:
    return urlencode(view.state, safe=",*")
