"""The strip above the tabs that credits a preset or leads a lesson, and the Lessons tab."""

from typing import Any

from dash import html

from hantadash.analysis.terrain import TERRAIN, terrain_of
from hantadash.figures.words import mid_sentence, parameter
from hantadash.inputs import Choice, Number
from hantadash.scenario import SCHEMES
from hantadash.teaching.glossary import GLOSSARY
from hantadash.teaching.lessons import LESSONS
from hantadash.teaching.presets import PRESETS, scenario_of
from hantadash.web.layout.widgets import button
from hantadash.web.panels.base import Content, Panel, Tab
from hantadash.web.state.settings import Switch
from hantadash.web.state.view import View


def _is_untouched(view: View) -> bool:
    return view.scenario == scenario_of(PRESETS[view["preset"]].values)


def _credit(view: View) -> Content:
    preset = PRESETS[view["preset"]]
    source = (
        f"{'From' if _is_untouched(view) else 'Changed from'} {preset.source}, {preset.figure}. "
    )
    words = html.P([html.B(f"{preset.title}. "), source, preset.note])
    return Content(body=html.Div([words, button("Close", {"preset": ""})], className="guide"))


def _part(name: str, *words: Any) -> Any:
    return html.P([html.B(f"{name} "), *words])


def _is_answered(view: View) -> bool:
    step = LESSONS[view["lesson"]].steps[: view["lesson_step"]][-1]
    terrain = terrain_of(view.scenario, {name: view[name] for name in TERRAIN})
    return view.scenario == step.after and terrain == terrain_of(step.after, step.answered)


def _lesson(view: View) -> Content:
    key, lesson = view["lesson"], LESSONS[view["lesson"]]
    number = min(view["lesson_step"], len(lesson.steps))
    step = lesson.steps[number - 1]
    move = {step.control: str(step.target)}
    # Opening the step afresh undoes any other move, so that the text is true of the plots.
    answer = f"lesson={key}&lesson_step={number}&explained=1&{step.control}={step.target}"
    label = (
        TERRAIN[step.control].label
        if step.control in TERRAIN
        else parameter(step.moved, step.before)
    )
    task = f"Set {mid_sentence(label)} to {SCHEMES.get(str(step.target), step.target)}. "
    parts = [
        _part("Predict.", step.filled(step.predict)),
        _part("Try.", task, button("Do it for me", move)),
    ]
    if view["explained"]:
        moved = (
            "" if _is_answered(view) else " (The sliders have moved since, so the plots differ.)"
        )
        parts[1] = _part("Explain.", step.filled(step.explain), moved)
    else:
        parts[1].children += [" ", button("Explain", data_open=answer, kind="primary")]

    def go(text: str, to: int, kind: str = "") -> Any:
        return button(text, data_open=f"lesson={key}&lesson_step={to}", kind=kind)

    leave = {"lesson": "", "lesson_step": "1", "explained": "0"}
    ahead = "primary" if view["explained"] else ""
    moves = [
        *[go("Back", number - 1)] * (number > 1),
        go("Next", number + 1, ahead)
        if number < len(lesson.steps)
        else button("Finish", leave | {"tab": "lessons", "enlarge": ""}, kind=ahead),
        button("Leave", leave),
    ]
    heading = html.P(
        [html.B(lesson.title), f" · step {number} of {len(lesson.steps)}"], className="quiet"
    )
    strip = html.Div(
        [html.Div([heading, *parts]), html.Div(moves, className="moves")], className="guide"
    )
    return Content(body=strip, points_at=step.control)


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
