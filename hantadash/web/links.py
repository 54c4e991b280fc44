"""Reading a view from the page's state, from a link or from a file, and writing links."""

from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import urlencode

from hantadash.inputs import InputError, quoted, unknown_name
from hantadash.scenario import INPUTS, Scenario
from hantadash.web.registry import SETTINGS
from hantadash.web.view import View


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


def salvage(pairs: Iterable[tuple[str, Any]]) -> tuple[View, list[str]]:
    """Leniently: the view that the good values give, and a sentence on each that was ignored."""
    good: dict[str, Any] = {}
    ignored = []
    for name, value in pairs:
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
    try:
        return read_view(good), ignored
    except InputError as error:
        # Values that are each good clash only through a fixed-step scheme, and auto takes them all.
        ignored.append(f"{error} The scheme auto is used instead.")
        return read_view(good | {"scheme": "auto"}), ignored


def query_of(view: View) -> str:
    return urlencode(view.state, safe=",*")
