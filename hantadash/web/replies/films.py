"""A slider's film: what the verdict and the panels show at each of its stops, in parts."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hantadash.analysis.cost import detail_for, long_run_seconds, run_seconds
from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.analysis.progress import Progress
from hantadash.figures.shared.film_encoding import each, pack
from hantadash.inputs import InputError
from hantadash.observations.data import Observations
from hantadash.scenario import Scenario, input_name, numbers_for
from hantadash.web.jobs.scheduler import Failure, Jobs, Waiting
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.lessons.guide import GUIDE
from hantadash.web.panels.registry import PANELS
from hantadash.web.panels.shared.base import Panel
from hantadash.web.replies.frames import Reply, component_json, key_of
from hantadash.web.state.links import read_view
from hantadash.web.view.stops import stops_of
from hantadash.web.view.view import State, View
from hantadash.words.verdict import Verdict, verdict

# As in assets/js/film/library.js.
PART_STOPS = 32
MOST_PARTS = 4
# A whole film may take this long to make, and a part this long within a request.
_FILM_SECONDS, _QUICK_SECONDS = 1.0, 0.035
_STRIDES, _FEWEST_STOPS = (1, 2, 4, 8, 16, 32), 6
# These change nothing that a film shows, so films are shared across them.
_IGNORED = {"tab", "present", "enlarge", "sliders", *GUIDE.settings}


def slider_stops(scenario: Scenario, name: str) -> tuple[float, ...]:
    """The values that the page's slider gives."""
    return stops_of(numbers_for(scenario.model)[name])


def film_stops(view: View, name: str, stops: Sequence[int], stride: int = 1) -> dict[int, Scenario]:
    """The scenario at each stop that the film has. Some are refused, as rk4 is below order 1."""
    values, found = slider_stops(view.scenario, name), {}
    for stop in (n for n in stops if n % stride == 0 or n == len(values) - 1):
        with suppress(InputError):
            found[stop] = view.scenario.replace(**{name: values[stop]})
    return found


def _probes(view: View, name: str) -> list[View]:
    """The view at a few stops along the slider."""
    last = len(slider_stops(view.scenario, name)) - 1
    stops = (0, last // 2, 3 * last // 4, last)
    return [view.at(scenario) for scenario in film_stops(view, name, stops).values()]


def _seconds_a_stop(view: View, probes: Sequence[View], panels: Sequence[Panel]) -> float:
    slowest, paths = 0.0 if probes else math.inf, 1 + len(view["starts"])
    least = detail_for(view.scenario).stop_seconds
    for scenario in (probe.scenario for probe in probes):
        if math.isinf(run := run_seconds(scenario)):
            return math.inf
        # Each run is made twice, to check it.
        slowest = max(slowest, long_run_seconds(scenario) + (least + 2 * run) * paths)
    return slowest + sum(panel.film.seconds / panel.film.every for panel in panels if panel.film)


def plan(view: View, name: str, panels: Sequence[Panel]) -> tuple[int, bool]:
    """Every how many stops the film has, or 0 for none; and whether a part is quick to make."""
    if view.is_costly:
        return 0, False
    probes = _probes(view, name)
    seconds, count = _seconds_a_stop(view, probes, panels), len(slider_stops(view.scenario, name))
    fitting = (s for s in _STRIDES if _FEWEST_STOPS <= count / s <= _FILM_SECONDS / seconds)
    stride = next(fitting, 0)
    # Where answers need a search, it may be far harder between the probes than at them.
    steady = all(detail_for(probe.scenario).quick for probe in probes)
    return stride, PART_STOPS * seconds <= _QUICK_SECONDS * stride and steady


def _scene(stops: Sequence[int], value: Any, *, exact: bool = True) -> dict[str, Any]:
    return {"stops": stops, "exact": exact, "value": value}


def _panel_scenes(
    panel: Panel, view: View, sweep: Sweep, stops: list[int], probes: list[View]
) -> dict[str, Any]:
    scenes = {}
    is_axis = panel.film and sweep.name in panel.film.axes(view)
    if is_axis or len({key_of(panel, probe) for probe in (view, *probes)}) == 1:
        scenes[f"{panel.name}.unmoved"] = _scene(stops[:1], True, exact=False)
    elif film := panel.film:
        every = max(1, film.every * len(stops) // (stops[-1] - stops[0] + 1))
        some = slice(min(every // 2, len(stops) - 1), None, every)
        fewer = sweep if every == 1 else Sweep(sweep.name, sweep.scenarios[some])
        if content := film.draw(view, fewer):
            scenes[panel.name] = _scene(stops[some], content, exact=every == 1)
    if scenes and panel.marks:
        marks = [
            panel.marks(view, *pair) for pair in zip(sweep.lasting, sweep.equilibria, strict=True)
        ]
        members = {
            part: each([getattr(one, part) for one in marks]) for part in ("marker", "reading")
        }
        scenes[f"{panel.name}.marks"] = _scene(stops, members)
    return scenes


def film_part(
    state: State,
    data: Observations | None,
    name: str,
    panels: tuple[str, ...],
    part: int,
    stride: int,
    _: Progress,
) -> str:
    view = replace(read_view(state), data=data)
    last = len(slider_stops(view.scenario, name)) - 1
    within = range(part * PART_STOPS, min((part + 1) * PART_STOPS, last + 1))
    scenarios = film_stops(view, name, within, stride)
    if not scenarios:
        return pack({}, component_json)
    stops, sweep = list(scenarios), Sweep(name, list(scenarios.values()))
    parts = zip(*map(verdict, sweep.scenarios, sweep.outlooks, sweep.milestones), strict=True)
    scenes = {"verdict": _scene(stops, dict(zip(Verdict._fields, map(each, parts), strict=True)))}
    probes = _probes(view, name)
    for panel in panels:
        with suppress(InputError):  # the panel says what is wrong once the slider rests
            PANELS[panel].check(view.scenario)
            scenes |= _panel_scenes(PANELS[panel], view, sweep, stops, probes)
    return pack(scenes, component_json)


def without_slider(view: View, name: str) -> State:
    """What a film depends on. The slider's own value stays only if its default would be refused."""
    state = {key: text for key, text in view.state.items() if key not in _IGNORED}
    usual = numbers_for(view.scenario.model)[name].default
    with suppress(InputError):
        view.scenario.replace(**{name: usual})
        state.pop(input_name(view.scenario.model, name), None)
    return state


def film(
    view: View, name: str, panels: Sequence[Panel], parts: Sequence[int], urgent: bool, jobs: Jobs
) -> Reply:
    """Those of the parts that are ready. Only an `urgent` first one is made however busy we are."""
    state = without_slider(view, name)
    stride, quick = plan(replace(read_view(state), data=view.data), name, panels)
    names = tuple(panel.name for panel in panels)
    ready: dict[str, str] = {}
    for part in parts[:MOST_PARTS] if stride else ():
        task = Task(film_part, (state, view.data, name, names, part, stride), quick=quick)
        answer = jobs.poll(task, can_wait=not urgent or bool(ready))
        if isinstance(answer, Failure):
            return {"stride": 0, "parts": {}}
        if isinstance(answer, Waiting):
            # With no job to keep alive, the page need not ask again soon.
            return {"stride": stride, "parts": ready, "crowded": quick and answer.fraction is None}
        ready[str(part)] = answer
    return {"stride": stride, "parts": ready}
