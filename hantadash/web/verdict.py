"""The long run in plain words."""

from hantadash.analysis.fate import UNDECIDED
from hantadash.figures.words import beside_one, mid_sentence, number, outcome, percent
from hantadash.models.catalogue import model_of
from hantadash.models.environment import YEAR
from hantadash.models.long_run import INFECTED, MICE_GONE
from hantadash.models.thresholds import thresholds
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
        return f"{words} from this start; other starts end in {mid_sentence(others[0])}."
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


def _forced_headline(view: View) -> str:
    """From the run itself, since a changing environment has no rest point."""
    if view.is_costly:
        return (
            "The environment changes, so there is no rest point: read the outcome from the plots."
        )
    run = view.run
    if run.status != "ok":
        return "The environment changes, and this run is broken, so there is no verdict."
    infected = run["infected"]
    if view.scenario.season_amplitude:
        last = infected[run.t >= run.t[-1] - YEAR]
        return (
            f"With seasons, infected mice range from {number(last.min(), 2)} to "
            f"{number(last.max(), 2)} in the last year."
        )
    peak = infected.argmax()
    return (
        f"Infected mice peak at {number(infected[peak], 2)} in month {number(run.t[peak], 2)}, "
        f"and end the run at {number(infected[-1], 2)}."
    )


def verdict(view: View) -> dict[str, str]:
    label = view.outlook.label
    if view.forced:
        return {
            "headline": _forced_headline(view),
            "detail": (
                "The environment changes. Unforced, the outcome would be: "
                f"{mid_sentence(outcome(label, view.scenario))}."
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
