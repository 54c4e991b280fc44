"""The long run in plain words."""

from hantadash.analysis.fate import UNDECIDED
from hantadash.figures.words import beside_one, mid_sentence, number, outcome, percent
from hantadash.models.catalogue import model_of
from hantadash.models.environment import YEAR, spans
from hantadash.models.long_run import INFECTED, MICE_GONE
from hantadash.models.thresholds import thresholds
from hantadash.scenario import Scenario
from hantadash.solvers.run import Run
from hantadash.web.view import View


def _headline(view: View) -> str:
    label, ends = view.outlook
    if label == UNDECIDED:
        if ends:
            return (
                "Undecided: this start lies on the border between two fates, or settles too slowly."
            )
        return "The species are interchangeable: any mix of them can last."
    x, y, z, _, sick = ends[label]
    if label in INFECTED:
        people = f", and {number(sick, 2)} infected people" if sick else ""
        return (
            f"Infection persists: {number(y, 2)} infected mice, {percent(y / (x + y))} of all "
            f"mice{people}."
        )
    if label == "E2":
        return f"No mice remain, and so no infection: {number(z, 2)} competitors are left."
    if label == "E0":
        return "No animals remain, and so no infection."
    rivals = f" beside {number(z, 2)} competitors" if z else ""
    return f"No infection remains: {number(x, 2)} healthy mice{rivals}."


def _detail(view: View) -> str:
    (label, ends), scenario = view.outlook, view.scenario
    if label == UNDECIDED:
        return ""
    words = outcome(label, scenario)
    if others := [outcome(other, scenario) for other in ends if other != label]:
        return f"{words} from this start; other starts end in: {mid_sentence(others[0])}."
    stability = next(point.stability for point in view.equilibria if point.label == label)
    if stability == "unstable":
        return f"{words}, only because a group is missing from the start: it is unstable."
    if stability == "boundary":
        return f"{words}, exactly on a threshold, so it is approached very slowly."
    return f"In the long run: {mid_sentence(words)}."


def _reproduction(view: View) -> str:
    label, found = view.outlook.label, thresholds(view.scenario)
    if label in ("E4", "E5"):
        return f"R0 = {beside_one(found['R0_with_aliens'])} with the competitor"
    alone = label in (*MICE_GONE, UNDECIDED) and model_of(view.scenario).has_competitor
    return f"R0 = {beside_one(found['R0'])}" + (" for mice alone" if alone else "")


def story(run: Run) -> str:
    """What the infected mice do within the horizon."""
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


def unforced(scenario: Scenario) -> str:
    """What the panels about equilibria assume, when the environment changes."""
    return "the harvest never stops" if "harvest" in spans(scenario) else "the capacity is constant"


def _forced_headline(view: View) -> str:
    """From the run itself, since a changing environment has no rest point."""
    if view.is_costly or view.judged.warning:
        return "The environment changes, so there is no rest point to report."
    run = view.run
    last = run["infected"][run.t >= run.t[-1] - YEAR]
    if view.scenario.season_amplitude and run.t[-1] >= YEAR and last.any():
        return (
            f"With seasons, infected mice range from {number(last.min(), 2)} to "
            f"{number(last.max(), 2)} in the last year."
        )
    return story(run)


def verdict(view: View) -> dict[str, str]:
    label = view.outlook.label
    if view.forced:
        steady = mid_sentence(outcome(label, view.scenario))
        return {
            "headline": _forced_headline(view),
            "detail": (
                f"The environment changes. Unforced, where {unforced(view.scenario)}, it would "
                f"end in: {steady}."
            ),
            "r0": f"Unforced {_reproduction(view)}",
            "tone": "forced",
        }
    tone = "infected" if label in INFECTED else "clear"
    return {
        "headline": _headline(view),
        "detail": _detail(view),
        "r0": _reproduction(view),
        "tone": tone,
    }
