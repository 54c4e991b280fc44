"""Answering the page: a frame for each settled change, and the panels that are too slow for one."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from hantadash.analysis.cost import detail_for
from hantadash.analysis.progress import Progress
from hantadash.inputs import InputError
from hantadash.observations.data import Observations
from hantadash.web.jobs.scheduler import Failure, Jobs, Waiting
from hantadash.web.jobs.tasks import Task, fingerprint
from hantadash.web.panels.registry import PANELS, RESOLVED
from hantadash.web.panels.shared.base import Content, Panel
from hantadash.web.replies.models import description, description_key
from hantadash.web.state.labels import with_labels
from hantadash.web.state.links import query_of, read_view
from hantadash.web.view.view import State, View
from hantadash.words.names import caveat
from hantadash.words.verdict import Verdict, verdict

Reply = dict[str, Any]

_TRY_AGAIN = "job"
_PENDING = Verdict("Working out the long run…", tone="pending")


def component_json(component: Any) -> Any:
    return component.to_plotly_json()


def _problem(error: InputError, view: View) -> Reply:
    return vars(Content(with_labels(error, view.scenario.model), warning=True))


def key_of(panel: Panel, view: View) -> str:
    """Equal keys mean equal pictures."""
    try:
        panel.check(view.scenario)
        if panel.inputs:
            return fingerprint(panel.name, panel.inputs(view))
    except InputError as error:
        return fingerprint(panel.name, str(error))
    return view.key


def _long_run_is_costly(view: View) -> bool:
    return view.is_costly and not detail_for(view.scenario).quick


def _needs_a_job(panel: Panel, view: View) -> bool:
    """A panel that names no narrower inputs may run the scenario, and that can be costly."""
    if panel.inputs is None:
        return view.is_costly
    return panel.costly(view) or (panel.unforced and _long_run_is_costly(view))


def _draw_apart(name: str, state: State, data: Observations | None, _: Progress) -> Content:
    return PANELS[name].draw(replace(read_view(state), data=data))


def tasks_of(panel: Panel, view: View) -> Sequence[Task]:
    tasks = panel.tasks(view) if panel.tasks else []
    return [replace(task, quick=False) for task in tasks] if _needs_a_job(panel, view) else tasks


def _in_frame(panel: Panel, view: View, shown: object) -> Reply:
    reply: Reply = {"key": key_of(panel, view)}
    if panel.unforced and view.forced:
        reply["caveat"] = caveat(view.scenario)
    try:
        panel.check(view.scenario)
        if panel.marks and not _long_run_is_costly(view):
            reply["marks"] = vars(panel.marks(view, view.lasting, view.equilibria))
        if panel.live and reply["key"] != shown and not _needs_a_job(panel, view):
            reply["content"] = vars(panel.draw(view))
    except InputError as error:
        reply["content"] = _problem(error, view)
    return reply


def frame(
    view: View, panels: Sequence[Panel], shown: Mapping[str, Any], described: str = ""
) -> Reply:
    """`shown` has the key of each picture that the page holds; `described`, that of its model."""
    scenario = view.scenario
    said = _PENDING if _long_run_is_costly(view) else verdict(scenario, view.outlook)
    return {
        **({} if described == description_key(scenario) else {"model": description(scenario)}),
        "state": view.state,
        "query": query_of(view),
        "resolved": {
            name: spec.shown(view[name], view.scenario.model)
            for name, spec in RESOLVED[view["tab"]].items()
        },
        "verdict": said._asdict(),
        "forced": view.forced,
        "panels": {panel.name: _in_frame(panel, view, shown.get(panel.name)) for panel in panels},
    }


def best_so_far(tasks: Sequence[Task], jobs: Jobs) -> tuple[int, Any, Waiting | None]:
    """How many of the tasks are done, the last one's result, and the wait for the next."""
    result = None
    for done, task in enumerate(tasks):
        answer = jobs.poll(task)
        if isinstance(answer, Failure):
            raise InputError(_TRY_AGAIN if answer.passing else "", answer.message)
        if isinstance(answer, Waiting):
            return done, result, answer
        result = answer
    return len(tasks), result, None


def _long_run_apart(state: State, marked: tuple[str, ...], progress: Progress) -> Reply:
    view, marks = read_view(state), {}
    words = verdict(view.scenario, view.outlook)._asdict()
    for done, panel in enumerate(map(PANELS.__getitem__, marked), 1):
        progress(done / (len(marked) + 1))
        assert panel.marks
        with suppress(InputError):  # the panel says what is wrong
            panel.check(view.scenario)
            marks[panel.name] = vars(panel.marks(view, view.lasting, view.equilibria))
    return {"verdict": words, "marks": marks}


def long_run(view: View, panels: Sequence[Panel], jobs: Jobs) -> Reply:
    """The verdict and the marks that a frame left out, or nothing while they are being made."""
    task = Task(_long_run_apart, (view.state, tuple(p.name for p in panels if p.marks)))
    answer = jobs.poll(task)
    if isinstance(answer, Failure):
        words = Verdict("The long run could not be worked out.", answer.message)
        return {"verdict": words._asdict(), "marks": {}}
    return {} if isinstance(answer, Waiting) else dict(answer)


def fetch(panel: Panel, view: View, jobs: Jobs, stage: object) -> Reply:
    """One panel, or the progress towards it. `stage` is the draft that the page already has."""
    reply: Reply = {"key": key_of(panel, view)}
    try:
        panel.check(view.scenario)
        if not panel.tasks and not _needs_a_job(panel, view):
            return reply | {"content": vars(panel.draw(view))}
        apart = [Task(_draw_apart, (panel.name, view.state, view.data))]
        done, result, waiting = best_so_far(tasks_of(panel, view) if panel.tasks else apart, jobs)
        if waiting:
            reply |= {
                "progress": waiting.fraction or 0.0,
                "busy": waiting.fraction is None,
                "stage": done,
            }
        if not waiting or done not in (0, stage):
            reply["content"] = vars(panel.draw(view, result) if panel.tasks else result)
    except InputError as error:
        return {
            "key": reply["key"],
            "content": _problem(error, view),
            "again": error.name == _TRY_AGAIN,
        }
    return reply
