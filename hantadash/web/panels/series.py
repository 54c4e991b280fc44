"""The time series, with its accuracy badge."""

from hantadash.analysis.accuracy import VISIBLE, estimated_error
from hantadash.figures.environment import with_environment
from hantadash.figures.series import time_series
from hantadash.figures.words import number, percent
from hantadash.models.catalogue import model_of
from hantadash.solvers.run import Run
from hantadash.web.exports import recipes
from hantadash.web.panel import Chart, Content, Panel, Recipe
from hantadash.web.settings import Switch
from hantadash.web.view import View


def _story(run: Run) -> str:
    infected, end = run["infected"], f"month {number(run.t[-1])}"
    peak = infected.argmax()
    if infected[peak] == 0:
        return "No mouse is ever infected in this run."
    start, top, final = (number(infected[at]) for at in (0, peak, -1))
    if infected[peak] > 1.02 * max(infected[0], infected[-1]):
        return (
            f"Infected mice peak at {top} in month {number(run.t[peak], 2)}, and are "
            f"{final} at {end}."
        )
    return f"Infected mice go from {start} to {final} by {end}."


def judged(run: Run) -> tuple[str, str]:
    """The accuracy badge, and a warning if the run is not to be trusted."""
    if run.status != "ok":
        return run.status.capitalize(), run.message
    error = estimated_error(run)
    if error is None:
        return "Error unknown", "The scheme auto fails here, so this run cannot be checked."
    if error >= VISIBLE:
        return (
            f"Error {percent(error)}",
            "The error is large enough to see. Shorten the step, or use the scheme auto.",
        )
    return f"Error ≈ {number(max(error, 1e-12), 1)}", ""


def draw_run(
    view: View, *, log: bool = False, prevalence: bool = False, levels: bool = True
) -> Content:
    run, (label, ends) = view.run, view.outlook
    rest = ends.get(label, ()) if levels and not view.forced else ()
    badge, warning = judged(run)
    figure = time_series(run, rest, view.pinned, log=log, prevalence=prevalence)
    if view.forced and len(run.t):
        figure = with_environment(figure, run.scenario, run.t)
    if broken := [title for title, other in view.pinned if other.status != "ok"]:
        warning = warning or f"The pinned run {broken[0]} is broken, and not to be trusted."
    return Content(warning or _story(run), figure, badge=badge, warning=bool(warning))


def runs_recipe(view: View) -> Recipe:
    scenarios = [("live", view.scenario), *((pin.title, pin.scenario) for pin in view.pins)]
    return Recipe(
        recipes.runs, (scenarios,), Chart("lines", "month", model_of(view.scenario).states, "run")
    )


PANEL = Panel(
    recipe=runs_recipe,
    name="series",
    title="Time series",
    live=True,
    draw=lambda view: draw_run(
        view, log=view["log"], prevalence=view["prevalence"], levels=view["levels"]
    ),
    settings={
        "prevalence": Switch(
            default=True, label="Prevalence", help="The infected share of all mice"
        ),
        "levels": Switch(
            default=True, label="Equilibrium", help="Dotted lines where the run settles"
        ),
        "log": Switch(default=False, label="Log", help="A logarithmic axis"),
    },
)
