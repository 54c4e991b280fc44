"""Reading a view from the page's state, from a link or from a file, and writing links."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, cast
from urllib.parse import urlencode

from hantadash.inputs import InputError, quoted, unknown_name
from hantadash.language.model import Model
from hantadash.scenario import (
    DEFAULTS,
    INPUTS,
    NUMBERS,
    OWN,
    SHARED,
    Scenario,
    input_name,
    inputs_for,
)
from hantadash.teaching.lessons import LESSONS
from hantadash.teaching.presets import PRESETS
from hantadash.web.panels.registry import SETTINGS
from hantadash.web.view.pins import SLOTS
from hantadash.web.view.view import View

# Of links and scenario files. A link without `v` is of version 1.
VERSION = 1
_MOST_VALUES = 300
_CHOICES = INPUTS.keys() - NUMBERS.keys()
_STORY = ("preset", "lesson", "lesson_step")
# What mail, social sites and advertisers add to a link that passes through them.
_TRACKING = re.compile(
    r"(utm|mtm|pk|hsa|mc|gad|vero|oly)_\w+|\w*clk?id|[gw]braid|_ga|_gl|_hs(enc|mi)|__hs\w+"
    r"|igsh(id)?|mibextid|mkt_tok|srsltid|li_fat_id|ref_src|si|trk",
    re.IGNORECASE,
)


def _is_input(name: str) -> bool:
    return name in INPUTS or name.startswith(OWN)


def read_scenario(given: Mapping[str, Any]) -> Scenario:
    """What is left over from another model survives by its name, where this one can take it."""
    model = INPUTS["model"].read("model", given.get("model", DEFAULTS["model"]))
    specs, values = inputs_for(model), {}
    for written, value in given.items():
        name = written.removeprefix(OWN)
        if name in specs and input_name(model, name) == written:
            values[name] = value
        elif name in specs and name not in SHARED:
            with suppress(InputError):
                values.setdefault(name, specs[name].read(name, value))
    try:
        return Scenario(**(values | {"model": model}))
    except InputError as error:
        raise InputError(input_name(model, error.name), error.message) from None


def read_view(state: Mapping[str, Any]) -> View:
    """Strictly: the first bad value raises InputError."""
    own, chosen = {}, {}
    for name, value in state.items():
        if _is_input(name):
            own[name] = value
        elif name in SETTINGS:
            if (setting := SETTINGS[name].read(name, value)) != SETTINGS[name].default:
                chosen[name] = setting
        else:
            raise unknown_name(name, [*INPUTS, *SETTINGS], listing=INPUTS)
    ordered = {name: chosen[name] for name in SETTINGS if name in chosen} if chosen else chosen
    return View(read_scenario(own), SETTINGS, ordered)


def _check(name: str, value: Any, model: str | Model) -> None:
    if not _is_input(name):
        read_view({name: value})
        return
    known = {input_name(model, own): own for own in inputs_for(model)}
    own = known.get(name) or known.get(OWN + name)
    if own is None:
        raise unknown_name(name, known)
    inputs_for(model)[own].read(own, value)


def _model_among(pairs: Sequence[tuple[str, Any]]) -> str | Model:
    """The last good one, or else that of the preset or the lesson."""
    step: dict[str, Any] = {}  # a lesson's steps may differ in their models
    for name, value in pairs:
        with suppress(InputError):
            step |= {name: SETTINGS[name].read(name, value)} if name == "lesson_step" else {}
    for name in ("model", "lesson", "preset"):
        for value in reversed([value for given, value in pairs if given == name][:3]):
            with suppress(InputError):
                given = {name: value, **_starting_point({name: value, **step})}
                return cast(Model, read_view(given).scenario.model)
    return cast(str, DEFAULTS["model"])


def _starting_point(given: Mapping[str, Any]) -> Mapping[str, Any]:
    """What a short link to a preset or a lesson stands for. A full link always names its model."""
    if "model" in given:
        return {}
    view = read_view({name: given[name] for name in _STORY if name in given})
    if view["lesson"]:
        step = LESSONS[view["lesson"]].steps[: view["lesson_step"]][-1]
        slider = "step" if step.control in _CHOICES else step.control
        return {**step.values, "sliders": "" if slider in SETTINGS else slider}
    return PRESETS[view["preset"]].values if view["preset"] else {}


def _missing_step(given: Mapping[str, Any]) -> tuple[dict[str, int], list[str]]:
    """The last step in place of one beyond it, and a sentence on that."""
    view = read_view({name: given[name] for name in _STORY if name in given})
    lesson, asked = LESSONS.get(view["lesson"]), view["lesson_step"]
    if lesson is None or asked <= (last := len(lesson.steps)):
        return {}, []
    return {"lesson_step": last}, [
        f"The lesson “{lesson.title}” has no step {asked}. Its last, step {last}, is shown."
    ]


def _is_tracking(name: str) -> bool:
    return name not in INPUTS and name not in SETTINGS and bool(_TRACKING.fullmatch(name))


def salvage(pairs: Iterable[tuple[str, Any]]) -> tuple[View, list[str]]:
    """Leniently: the view that the good values give, and a sentence on each that was ignored."""
    good: dict[str, Any] = {}
    ignored, pairs = [], list(pairs)
    model = _model_among(pairs[:_MOST_VALUES])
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
            _check(name, value, model)
        except InputError as error:
            if not _is_tracking(name):
                ignored.append(str(error))
            continue
        if good.get(name, value) != value:
            ignored.append(f"{name} is given twice; {quoted(good[name])} was ignored.")
        good[name] = value
    step, missing = _missing_step(good)
    good, ignored = {**_starting_point(good), **good, **step}, ignored + missing
    try:
        return read_view(good), ignored
    except InputError as error:
        # Values that are each good clash only through a fixed-step scheme, and auto takes them all.
        ignored.append(f"{error} The scheme auto is used instead.")
        return read_view(good | {"scheme": "auto"}), ignored


def pins_lost(before: Mapping[str, Any], after: View) -> int:
    """How many of the user's pins are gone. A preset's or a lesson's own are not the user's."""
    pins = [before[slot] for slot in SLOTS if before.get(slot)]
    if not pins:
        return 0
    story, _ = salvage((name, before[name]) for name in _STORY if name in before)
    spared = [view.state.get(slot) for view in (story, after) for slot in SLOTS]
    return sum(pin not in spared for pin in pins)


def query_of(view: View) -> str:
    return urlencode(view.state, safe=",*~")
