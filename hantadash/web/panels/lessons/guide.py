"""The strip above the tabs that credits a preset or leads a lesson, and the Lessons tab."""

from typing import Any

from dash import html

from hantadash.analysis.spatial.habitat import HABITAT_INPUTS, painted_habitat
from hantadash.inputs import Choice, Number
from hantadash.scenario import SCHEMES
from hantadash.teaching.glossary import GLOSSARY
from hantadash.teaching.lessons import LESSONS, Step
from hantadash.teaching.presets import PRESETS, scenario_of
from hantadash.web.panels.shared.base import Content, Panel, Tab
from hantadash.web.view.settings import Switch
from hantadash.web.view.view import View
from hantadash.web.widgets import attributes, button
from hantadash.words.names import parameter

_LEAVE = {
    "lesson": "", "lesson_step": "1", "explained": "0", "predicted": "0", "full_page": "0",
    "enlarge": "",
}  # fmt: skip


def _is_untouched(view: View) -> bool:
    return view.scenario == scenario_of(PRESETS[view["preset"]].values)


def _credit(view: View) -> Content:
    preset = PRESETS[view["preset"]]
    source = preset.credit(changed=not _is_untouched(view))
    words = html.P([html.B(f"{preset.title}. "), f"{source} ", preset.note])
    return Content(body=html.Div([words, button("Close", {"preset": ""})], className="guide"))


def _step_of(view: View) -> Step:
    return LESSONS[view["lesson"]].steps[: view["lesson_step"]][-1]


def _is_answered(view: View) -> bool:
    step = _step_of(view)
    painted = painted_habitat(view.scenario, {name: view[name] for name in HABITAT_INPUTS})
    return view.scenario == step.after and painted == painted_habitat(step.after, step.answered)


def _link(key: str, number: int, *, explained: bool = False) -> str:
    """Opening a step afresh undoes any other move, so that its text is true of the plot."""
    step = LESSONS[key].steps[number - 1]
    answer = f"&explained=1&{step.control}={step.target}" if explained else ""
    return f"lesson={key}&lesson_step={number}{answer}"


def _task(step: Step) -> str:
    label = (
        HABITAT_INPUTS[step.control].label
        if step.control in HABITAT_INPUTS
        else parameter(step.moved, step.before)
    )
    return f"“{label}” to {SCHEMES.get(str(step.target), step.target)}"


def _asking(view: View, step: Step) -> list[Any]:
    choices = [
        button(
            choice,
            {"predicted": str(number)},
            kind="toggle",
            aria_pressed="true" if number == view["predicted"] else "false",
        )
        for number, choice in enumerate(step.choices, 1)
    ]
    group = attributes(role="group", aria_label="Your prediction")
    lead = "Now set" if view["predicted"] else "Predict, then set"
    return [
        html.Div(choices, className="choices", **group),
        html.P(f"{lead} {_task(step)}.", className="task"),
    ]


def _explaining(view: View, step: Step) -> list[Any]:
    moved = "" if _is_answered(view) else " (The sliders have moved since, so the plots differ.)"
    explanation = html.P([step.filled(step.explain), moved], className="explanation")
    chosen = dict(enumerate(step.choices, 1)).get(view["predicted"])
    if chosen is None:
        return [explanation]
    if chosen == step.right:
        return [html.P(f"You said “{chosen}”, and it held.", className="told held"), explanation]
    missed = f"You said “{chosen}”. Good try, but it did not hold."
    return [html.P(missed, className="told"), explanation]


def _moves(view: View, number: int) -> list[Any]:
    """`assets/js/lesson/` presses those with `data-key` for a clicker."""
    key = view["lesson"]
    back: dict[str, Any] = {"data_key": "PageUp"}
    ahead: dict[str, Any] = {"data_key": "PageDown", "kind": "primary"}
    if not view["explained"]:
        answer = f"{_link(key, number, explained=True)}&predicted={view['predicted']}"
        explain = button("Explain", data_open=answer, **ahead)
        if number == 1:
            return [explain]
        return [button("Back", data_open=_link(key, number - 1, explained=True), **back), explain]
    return [
        button("Back", data_open=_link(key, number), **back),
        button("Next", data_open=_link(key, number + 1), **ahead)
        if number < len(LESSONS[key].steps)
        else button("Finish", _LEAVE | {"tab": "lessons"}, **ahead),
    ]


def _ways_out(view: View, step: Step) -> list[Any]:
    own = {"tab": step.values.get("tab", "overview"), "enlarge": step.values["enlarge"]}
    return [
        button("Lesson only", own | {"full_page": "0"}, kind="aside")
        if view["full_page"]
        else button("Full page", {"full_page": "1", "enlarge": ""}, kind="aside"),
        button("Leave", _LEAVE, kind="aside"),
    ]


def _lesson(view: View) -> Content:
    lesson, step = LESSONS[view["lesson"]], _step_of(view)
    number = min(view["lesson_step"], len(lesson.steps))
    words = [
        html.P(
            [html.B(lesson.title), f" · step {number} of {len(lesson.steps)}"], className="quiet"
        ),
        *([html.Pre(step.added_lines)] if step.added_lines else []),
        html.P(step.filled(step.predict), className="question"),
        *(_explaining if view["explained"] else _asking)(view, step),
    ]
    parts = [
        html.Div(words, className="said", tabIndex="0"),
        html.Div([*_moves(view, number), html.Div(_ways_out(view, step))], className="moves"),
    ]
    return Content(body=html.Div(parts, className="guide lesson"), points_at=step.control)


def _draw(view: View) -> Content:
    if view["lesson"]:
        return _lesson(view)
    return _credit(view) if view["preset"] else Content()


def _quotes_costly_runs(view: View) -> bool:
    steps = LESSONS[view["lesson"]].steps if view["lesson"] and view["explained"] else ()
    return any(step.values.get("tab") in ("chance", "space") for step in steps)


def _inputs(view: View) -> object:
    answered = view["lesson"] and _is_answered(view)
    return [view[name] for name in GUIDE.settings], view["preset"] and _is_untouched(view), answered


GUIDE: Panel = Panel(
    name="guide",
    title="Guide",
    shape="text",
    live=True,
    draw=_draw,
    inputs=_inputs,
    costly=_quotes_costly_runs,
    settings={
        "preset": Choice(
            default="",
            label="Preset",
            options={"": "Choose…"} | {k: p.title for k, p in PRESETS.items()},
        ),
        "lesson": Choice(
            default="", label="Lesson", options={"": ""} | {k: v.title for k, v in LESSONS.items()}
        ),
        "lesson_step": Number(default=1, label="Step", low=1, high=20, whole=True),
        "explained": Switch(default=False, label="Explained"),
        "predicted": Number(default=0, label="Prediction", low=0, high=3, whole=True),
        "full_page": Switch(default=False, label="Full page"),
    },
)


def _draw_lessons(_: View) -> Content:
    items = [
        html.Li(
            [
                html.Div([html.B(lesson.title), html.P(lesson.summary, className="quiet")]),
                button(
                    "Start",
                    data_open=f"lesson={key}",
                    kind="primary",
                    aria_label=f"Start {lesson.title}",
                ),
            ]
        )
        for key, lesson in LESSONS.items()
    ]
    return Content(
        "Each takes about five minutes: predict, try, then explain.",
        body=html.Ol(items, className="lessons"),
    )


def _draw_glossary(_: View) -> Content:
    return Content(
        body=html.Dl(
            [part for term in sorted(GLOSSARY) for part in (html.Dt(term), html.Dd(GLOSSARY[term]))]
        )
    )


TAB = Tab(
    name="lessons",
    title="Lessons",
    panels=(
        Panel(
            name="lessons",
            title="Lessons",
            shape="text",
            live=True,
            draw=_draw_lessons,
            inputs=lambda _: (),
        ),
        Panel(
            name="glossary",
            title="Glossary",
            shape="text",
            live=True,
            draw=_draw_glossary,
            inputs=lambda _: (),
        ),
    ),
)
