"""What a panel and a tab are. A new one is a module in `panels/` and a line in `registry.py`."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from hantadash.analysis.long_run.sweeps import Sweep
from hantadash.figures.shared.film_encoding import each
from hantadash.figures.shared.style import Figure
from hantadash.inputs import Input, InputError, number_text
from hantadash.outcomes import Equilibrium
from hantadash.scenario import Scenario, input_name, numbers_for
from hantadash.web.jobs.tasks import Task
from hantadash.web.view.settings import When
from hantadash.web.view.view import State, View
from hantadash.words.names import time_unit

# Columns of numbers or words, by heading.
Table = Mapping[str, Any]


@dataclass(frozen=True)
class Content:
    # One sentence on what the panel shows now.
    reading: str = ""
    figure: Figure | None = None
    # Dash components, shown below the figure.
    body: Any = None
    title: str = ""
    badge: str = ""
    # Whether the result is not to be trusted, or could not be had.
    warning: bool = False
    # What can be done with the panel, which a report leaves out.
    tip: str = ""
    # The values that blank range boxes stand for.
    hints: Mapping[str, str] = field(default_factory=dict)
    # A control to draw the eye to.
    points_at: str = ""
    # What assets/js/model/diagram.js draws.
    diagram: Mapping[str, Any] | None = None
    # What assets/js/space/ plays.
    movie: Mapping[str, Any] | None = None


class Chart(NamedTuple):
    """How a script draws a table, by its headings: the arguments of `script_tools.plot`."""

    kind: Literal["lines", "bars", "regions"]
    x: str
    ys: tuple[str, ...]
    by: str = ""


class Recipe(NamedTuple):
    """A function of `recipes/tables.py`, with its arguments."""

    function: Callable[..., Table]
    arguments: tuple[Any, ...]
    chart: Chart | None = None


@dataclass(frozen=True)
class Marks:
    """What moves with the sliders over a figure that does not."""

    marker: dict[str, Any] | None
    reading: str = ""


class Film(NamedTuple):
    """How a panel follows a slider."""

    # The members of its Content, as a template over the sweep. None where it cannot follow now.
    draw: Callable[[View, Sweep], Mapping[str, Any] | None]
    # A map may skip stops: it then has every so many.
    every: int = 1
    # What it adds for each stop that it has.
    seconds: float = 0.0
    # The inputs that are its axes. Their sliders move only its marker.
    axes: Callable[[View], tuple[str, ...]] = lambda _: ()


def stop_by_stop(draw: Callable[[View], Content]) -> Film:
    """For a small figure: the whole of it at each stop."""

    def stacked(view: View, sweep: Sweep) -> Mapping[str, Any]:
        contents = [draw(view.at(scenario)) for scenario in sweep.scenarios]
        return {part: each([getattr(c, part) for c in contents]) for part in ("figure", "reading")}

    return Film(stacked, seconds=3e-4)


@dataclass(frozen=True, kw_only=True)
class Panel:
    name: str
    title: str
    # Called with the view, and the result of the last finished task if there are tasks.
    draw: Callable[..., Content]
    # A live panel comes with each settled change. Any other is fetched afterwards.
    live: bool = False
    film: Film | None = None
    # Costly work, coarsest first.
    tasks: Callable[[View], Sequence[Task]] | None = None
    # Whether drawing it is a job, though it has `inputs` and no tasks.
    costly: Callable[[View], bool] = lambda _: False
    # Why it cannot serve the scenario's model, or "" if it can.
    lacks: Callable[[Scenario], str] | None = None
    # What the picture depends on, where that is less than the whole view.
    inputs: Callable[[View], object] | None = None
    # Called with the view, a lasting scenario and its equilibria.
    marks: Callable[[View, Scenario, list[Equilibrium]], Marks] | None = None
    # The changes that a click at (x, y) makes.
    click: Callable[[View, float, float], State] | None = None
    # Its numbers: by a recipe, which a script can repeat, or as a table of the last task's result.
    recipe: Callable[[View], Recipe] | None = None
    table: Callable[[View, Any], Table] | None = None
    # Whether it is about equilibria, and so must say that it ignores a changing environment.
    unforced: bool = False
    shown: When = field(default_factory=dict)
    # The two range settings that zooming writes to.
    zoom: tuple[str, ...] = ()
    settings: Mapping[str, Input] = field(default_factory=dict)
    when: Mapping[str, When] = field(default_factory=dict)
    # Choosing another value for the key blanks the range that belonged to the old one.
    clears: Mapping[str, str] = field(default_factory=dict)
    # Parts of its frame that no reply replaces, for a script of its own.
    fixture: Callable[[], list[Any]] = list
    shape: Literal["plot", "tall", "wide", "text", "wide-text"] = "plot"

    def check(self, scenario: Scenario) -> None:
        if reason := self.lacks and self.lacks(scenario):
            raise InputError("model", reason)


@dataclass(frozen=True, kw_only=True)
class Tab:
    name: str
    title: str
    panels: Sequence[Panel]
    # Settings that several of its panels share, shown above them.
    settings: Mapping[str, Input] = field(default_factory=dict)
    when: Mapping[str, When] = field(default_factory=dict)
    # Scenario inputs that get a second control beside those.
    repeats: Sequence[str] = ()


def clicked(scenario: Scenario, name: str, value: float, span: tuple[float, float]) -> State:
    """A clicked value, rounded to about a pixel of the axis and kept within what is allowed."""
    spec = numbers_for(scenario.model)[name]
    rounded = round(value, 2 - math.floor(math.log10(span[1] - span[0])))
    return {input_name(scenario.model, name): number_text(min(max(rounded, spec.low), spec.high))}


def columns(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> Table:
    listed = list(rows)
    return {heading: [row[index] for row in listed] for index, heading in enumerate(headings)}


def time_heading(*scenarios: Scenario) -> str:
    return "month" if all(time_unit(scenario) == "month" for scenario in scenarios) else "t"


def span_hint(span: tuple[float, float]) -> str:
    return f"{span[0]:.4g} to {span[1]:.4g}"
