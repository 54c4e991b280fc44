"""The chosen schemes at the scenario's step, side by side, and their errors over time."""

from typing import NamedTuple

from hantadash.analysis import needs
from hantadash.analysis.accuracy import VISIBLE, drawn_run, errors_over_time
from hantadash.analysis.convergence import TRUTH_SECONDS, most_steps
from hantadash.analysis.phase_plane import usual_plane
from hantadash.analysis.progress import Progress
from hantadash.analysis.step_limits import usable_schemes
from hantadash.arrays import Floats
from hantadash.figures.schemes import errors_by_time, phase_by_scheme, series_by_scheme
from hantadash.figures.words import listed, number, time_unit
from hantadash.inputs import InputError
from hantadash.models.environment import is_forced
from hantadash.scenario import GROUPS, SCHEMES, Scenario, is_typed, model_of, reduced, step_count
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.problem import patience
from hantadash.solvers.run import Run
from hantadash.teaching.scheme_notes import WITHOUT_NSFD
from hantadash.web.exports import recipes
from hantadash.web.jobs.tasks import Task
from hantadash.web.panels.base import Chart, Content, Panel, Recipe, Table, columns
from hantadash.web.state.drawn import step_words
from hantadash.web.state.view import View

# A published model's comparison of at most so many steps is made within a request.
_QUICK_STEPS = 20_000
# The work allowed for each scheme's run of a typed model.
_RUN_SECONDS = 10.0


class Comparison(NamedTuple):
    truth: Run
    runs: dict[str, Run]
    errors: dict[str, tuple[Floats, Floats]]


def chosen_schemes(view: View) -> tuple[str, ...]:
    if schemes := usable_schemes(view.scenario, view["schemes"]):
        return schemes
    words = "Choose a scheme above. Runge–Kutta 4 runs at order 1 only."
    raise InputError("schemes", f"{words} {WITHOUT_NSFD}" if is_typed(view.scenario) else words)


@patience(TRUTH_SECONDS)
def _compare(scenario: Scenario, schemes: tuple[str, ...], progress: Progress) -> Comparison:
    if step_count(scenario) > (most := most_steps(scenario, _RUN_SECONDS)):
        raise InputError(
            "step", f"This model is too large for more than {most:,.0f} steps. Use a longer step."
        )
    found = Comparison(drawn_run(scenario), {}, {})
    if is_typed(scenario) and found.truth.status != "ok":
        raise InputError("model", f"There is no true run to compare with. {found.truth.message}")
    for index, scheme in enumerate(schemes):
        progress(index / len(schemes))
        run = found.runs[scheme] = drawn_run(scenario.replace(scheme=scheme))
        if (errors := errors_over_time(run)) is None:
            raise InputError(
                "scheme", "The scheme auto fails here, so there is no truth to compare with."
            )
        found.errors[scheme] = errors
    return found


def _tasks(view: View) -> list[Task]:
    scenario, schemes = (
        reduced(view.scenario, *GROUPS, drop=("scheme", "tolerance")),
        chosen_schemes(view),
    )
    scenario.replace(scheme=schemes[0])  # too many steps are refused here and now
    light = step_count(scenario) <= _QUICK_STEPS and not is_forced(scenario)
    return [Task(_compare, (scenario, schemes), quick=light and not is_typed(scenario))]


def _names(schemes: list[str]) -> str:
    return listed(SCHEMES[scheme] for scheme in schemes)


def _draw_series(view: View, found: Comparison) -> Content:
    broken = [scheme for scheme, run in found.runs.items() if run.status != "ok"]
    off = [
        s for s, (_, errors) in found.errors.items() if errors.max() >= VISIBLE and s not in broken
    ]
    parts = [
        f"Broken: {_names(broken)}." if broken else "",
        f"Visibly off: {_names(off)}." if off else "",
    ]
    reading = " ".join(filter(None, parts)) or "All follow the true run closely."
    for name in view["schemes"]:
        if not METHODS[name].fractional and name not in found.runs:
            reading += f" {SCHEMES[name]} is left out below order 1."
    if is_typed(view.scenario):
        reading += f" {WITHOUT_NSFD}"
    reading = f"{step_words(view.scenario)} {reading}"
    return Content(reading, series_by_scheme(found.truth, found.runs), warning=bool(broken))


def _draw_phase(_: View, found: Comparison) -> Content:
    reading = (
        "A scheme can trace the right path at the wrong speed, which only the time series shows."
    )
    return Content(reading, phase_by_scheme(found.truth, found.runs))


def _draw_errors(view: View, found: Comparison) -> Content:
    worst = {
        s: errors.max() for s, (_, errors) in found.errors.items() if found.runs[s].status == "ok"
    }
    reading = "No scheme gets through at this step."
    if worst:
        best = min(worst, key=lambda scheme: worst[scheme])
        reading = (
            f"{SCHEMES[best]} is closest: never off by more than {number(worst[best], 2)} of the "
            f"largest {'value' if is_typed(view.scenario) else 'population'}."
        )
    figure = errors_by_time(found.errors, view.scenario.months, time_unit(view.scenario))
    return Content(reading, figure)


def _recipe(view: View, *, phase: bool = False) -> Recipe:
    named = [(s, view.scenario.replace(scheme=s)) for s in ("auto", *chosen_schemes(view))]
    names = usual_plane(view.scenario) if phase else model_of(view.scenario).states
    headings = [recipes.heading(name) for name in names]
    x, *ys = headings if phase else [recipes.time_heading(view.scenario), *headings]
    return Recipe(recipes.runs, (named,), Chart("lines", x, tuple(ys), "run"))


def _error_table(view: View, found: Comparison) -> Table:
    rows = [(s, *row) for s, curve in found.errors.items() for row in zip(*curve, strict=True)]
    return columns(("scheme", recipes.time_heading(view.scenario), "relative_error"), rows)


PANELS = (
    Panel(
        name="scheme_series",
        title="Time series by scheme",
        shape="tall",
        draw=_draw_series,
        recipe=_recipe,
        tasks=_tasks,
    ),
    Panel(
        name="scheme_phase",
        title="Phase portraits by scheme",
        shape="tall",
        draw=_draw_phase,
        lacks=needs.PHASE_PLANE,
        recipe=lambda view: _recipe(view, phase=True),
        tasks=_tasks,
    ),
    Panel(
        name="scheme_errors",
        title="Error over time, against auto",
        draw=_draw_errors,
        table=_error_table,
        tasks=_tasks,
    ),
)
