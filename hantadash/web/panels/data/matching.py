"""The Data tab's menus that say what each column measures."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, unquote

from dash import html
from dash.development.base_component import Component

from hantadash.analysis.fitting.matching import Matching, matching
from hantadash.analysis.outputs import outputs_of, summed_states
from hantadash.figures.observations import column_title
from hantadash.inputs import Input, about, quoted
from hantadash.observations.data import COUNTS, MOST_SERIES
from hantadash.scenario import model_of
from hantadash.web.view.view import View
from hantadash.web.widgets import attributes

_LONGEST = 10_000


@dataclass(frozen=True, kw_only=True)
class Matches(Input):
    """Columns and what they measure, as in "infected:I,total:". A blank leaves the column out."""

    default: Any = ()

    def read(self, name: str, value: object) -> tuple[tuple[str, str], ...]:
        text = str(value)
        pairs = [part.split(":") for part in text[:_LONGEST].split(",") if part]
        too_long = len(text) > _LONGEST or len(pairs) > len(COUNTS) + MOST_SERIES
        if too_long or not text.isprintable() or any(len(pair) != 2 for pair in pairs):
            raise about(name, f"must be pairs such as infected:I, not {quoted(value)}.")
        return tuple(sorted({unquote(column): output for column, output in pairs}.items()))

    def write(self, value: Iterable[tuple[str, str]]) -> str:
        return ",".join(f"{quote(column, safe=' ')}:{output}" for column, output in value)


MATCH = Matches(label="Match")


def chosen_match(view: View) -> dict[str, str]:
    """Without what is left over from other data or another model."""
    columns, allowed = view.needed_data().observed(), ("", *outputs_of(view.scenario))
    return {c: name for c, name in view["match"] if c in columns and name in allowed}


def matched_in(view: View) -> Matching:
    return matching(view.scenario, view.needed_data(), chosen_match(view))


def menus(view: View, matched: Matching) -> list[Component]:
    """One for each column. An option holds the whole setting as it would then be."""
    labels, chosen, controls = outputs_of(view.scenario), chosen_match(view), []
    own, texts = model_of(view.scenario).labels, {"": "left out"}
    for name, label in labels.items():
        if name in own:
            texts[name] = label if name in (label, *label.lower().split()) else f"{label} ({name})"
        elif len(summed_states(view.scenario, name)) != 1 or name in matched.outputs.values():
            texts[name] = label
    for index, column in enumerate(matched.data.observed()):
        now = matched.outputs.get(column, "")
        options = [
            html.Option(
                text,
                value=MATCH.write(sorted((chosen | {column: name}).items())),
                selected=name == now,
            )
            for name, text in texts.items()
        ]
        # A browser heeds `selected` only in a new menu, hence the key.
        menu = html.Select(options, id=f"input-match-{index}", key=repr((column, now, [*texts])))
        caption = html.Label(
            f"“{column_title(column, view.scenario)}” is", htmlFor=f"input-match-{index}"
        )
        parts = [caption, menu, html.P(className="fault", role="alert")]
        controls.append(html.Div(parts, className="setting", **attributes(data_name="match")))
    group = attributes(role="group", aria_label="What each column measures")
    toolbar: Component = html.Div(controls, className="toolbar", **group)
    if matched.is_plain and not chosen:
        toolbar = html.Details([html.Summary("What each column measures"), toolbar])
    return [toolbar, html.Ul([html.Li(words) for words in matched.doubts], className="doubts")]
