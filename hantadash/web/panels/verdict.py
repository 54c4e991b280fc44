"""The long run in plain words."""

import math
from collections.abc import Sequence

from hantadash.analysis.fate import presence
from hantadash.analysis.milestones import NO_ANIMAL, Milestones, milestones
from hantadash.analysis.outlook import UNDECIDED, Outlook
from hantadash.analysis.reproduction import thresholds
from hantadash.analysis.seasonal import Seasonal
from hantadash.figures.words import (
    beside_one,
    counted,
    duration,
    lasting_words,
    listed,
    number,
    percent,
    time_unit,
)
from hantadash.models.catalogue import has_competitor
from hantadash.models.environment import YEAR, lasting
from hantadash.models.equations import coefficients, initial_state
from hantadash.models.long_run import MICE_GONE, LongRun
from hantadash.scenario import Scenario, is_typed
from hantadash.solvers.run import Run
from hantadash.web.panels.typed_verdict import opening, typed_words, watched

_GROUPS = {"total": "the mice", "infected": "infected mice", "aliens": "competitors"}


def how_soon(below_one: float, followed: float = math.inf) -> str:
    """How long the infection takes to go, as the end of a sentence."""
    if below_one == 0:
        return "there is never as much as one infected mouse"
    if math.isinf(below_one):
        longer = f"over {duration(followed)}" if 0 < followed < math.inf else "very long"
        return f"it takes {longer} to fall below one infected mouse"
    return f"it falls below one infected mouse after {duration(below_one)}"


def _yearly_range(found: Seasonal) -> str:
    run = found.run
    if run.status != "ok":
        return ""
    last = run["infected"][run.t > run.t[-1] - YEAR]
    when = "each year" if found.repeats else f"in year {number(math.ceil(run.t[-1] / YEAR))}"
    return f": {number(last.min(), 2)} to {number(last.max(), 2)} infected mice {when}"


def _headline(scenario: Scenario, found: Outlook, way: Milestones) -> str:
    if found.infection is False:
        if not presence(scenario, initial_state(scenario)).infection:
            return "No mouse is ever infected."
        lead = "The infection dies out"
        if found.label in MICE_GONE:
            lead += " with the mice"
        return f"{lead}: {how_soon(way.below_one, way.followed)}."
    if found.seasonal:
        lead = "Infection persists" if found.infection else "Undecided"
        return f"{lead} with seasons{_yearly_range(found.seasonal)}."
    if found.label == UNDECIDED:
        return "Undecided: this start lies on the border between two fates, or settles too slowly."
    x, y, _, _, sick = found.ends[found.label]
    people = f", and {counted(sick, 'infected person', 'infected people')}" if sick else ""
    mice = counted(y, "infected mouse", "infected mice")
    return f"Infection persists: {mice}, {percent(y / (x + y))} of all mice{people}."


def _ending(scenario: Scenario, label: str, end: Sequence[float] = ()) -> str:
    """An outcome as a clause, with the numbers of animals at `end` if that is given."""
    mice, rivals = "healthy mice" if label in ("E1", "E4") else "mice", "competitors"
    if end:
        mice = counted(end[0] + end[1], mice.replace("mice", "mouse"), mice)
        rivals = counted(end[2], "competitor", rivals)
    alone = " and no competitors" if has_competitor(scenario) else ""
    clauses = {
        "E0": "both species die out" if alone else "no mice are left",
        "E1": f"the habitat holds {mice}{alone}",
        "E2": f"the habitat holds {rivals} and no mice",
        "E3": f"{mice} live with the virus{alone and ', and no competitors are left'}",
        "E4": f"{mice} and {rivals} live side by side",
        "E5": f"{mice}, their virus and {rivals} live side by side",
    }
    if label == "E3" and not alone:
        return "healthy and infected mice live side by side (E3)"
    return f"{clauses[label]} ({label})"


def _outcome(scenario: Scenario, found: Outlook) -> str:
    if found.label == UNDECIDED:
        if found.seasonal:
            return "The run changes too slowly to tell which species last."
        return "Which species wins is undecided." if found.infection is False else ""
    # Where the infection persists, the headline has the numbers.
    counts = found.ends.get(found.label, ()) if found.on_a_line or not found.infection else ()
    words = _ending(scenario, found.label, tuple(counts))
    when = " ".join(filter(None, ["In the long run", lasting_words(scenario)]))
    if found.seasonal:
        return f"{when}, {words}."
    if found.on_a_line:
        return f"{when}, {words}. Every mix of the two species is at rest, so the start decides."
    if others := [_ending(scenario, other) for other in found.ends if other != found.label]:
        return f"{when}, {words}. From some other starts, {others[0]}."
    why = {
        "unstable": ". That is only because a group is missing from the start: it is unstable",
        "boundary": ". That is exactly on a threshold, so it is approached very slowly",
    }
    return f"{when}, {words}{why.get(found.stability, '')}."


def _dip_words(dips: dict[str, float]) -> str:
    depths = [f"to {number(low, 1)}" if low else "below 1e-220" for low in dips.values()]
    depths[0] = f"fall {depths[0]}"
    falls = listed(f"{_GROUPS[group]} {depth}" for group, depth in zip(dips, depths, strict=True))
    who = "competitors" if list(dips) == ["aliens"] else "mice"
    if list(dips) == ["infected"]:
        return f"On the way {falls}: among real mice the virus would be gone."
    return f"On the way {falls}: real {who} would be gone."


def _fraction(found: Outlook, way: Milestones) -> str:
    """Where the outcome rests on a fraction of an animal."""
    if way.dips:
        return _dip_words(way.dips)
    if found.infection and not found.seasonal and found.ends[found.label][1] < NO_ANIMAL:
        return "The virus then lives in less than one mouse: a real infection would be gone."
    return ""


def _slowness(scenario: Scenario, found: Outlook, way: Milestones) -> str:
    slow = found.infection and not found.seasonal and way.settled > scenario.months
    return f"It takes {duration(way.settled)} to settle." if slow else ""


def _reproduction(scenario: Scenario, found: Outlook) -> str:
    values = thresholds(lasting(scenario))
    r0, among = values["R0"], ""
    if found.on_a_line and found.ends:
        per_mouse = LongRun(coefficients(lasting(scenario))).r0_per_mouse
        r0, among = per_mouse * sum(found.ends[found.label][:2]), " in this mix"
    elif found.label in ("E4", "E5") and "R0_with_aliens" in values:
        r0, among = values["R0_with_aliens"], " with the competitor"
    elif found.label not in ("E1", "E3") and has_competitor(scenario):
        among = " for mice alone"
    return f"R0 = {beside_one(r0)}{among}{', without seasons' if found.seasonal else ''}"


def story(run: Run) -> str:
    """What the infected do within the horizon."""
    scenario, unit = run.scenario, time_unit(run.scenario)
    name, values = watched(scenario, run.states) if is_typed(scenario) else ("", run["infected"])
    who, s, are = (opening(name), "s", "is") if name else ("Infected mice", "", "are")
    peak, trough, end = values.argmax(), values.argmin(), f"{unit} {number(run.t[-1])}"
    if not values.any():
        return f"{who} stays at 0." if name else "No mouse is ever infected in this run."
    start, top, low, final = (number(values[at]) for at in (0, peak, trough, -1))
    higher, lower = max(values[0], values[-1]), min(values[0], values[-1])
    during = f"{'on' if unit == 'day' else 'in'} {unit}"
    then = f"and {are} {final} at {end}"
    if values[peak] > higher + 0.02 * abs(higher):
        return f"{who} peak{s} at {top} {during} {number(run.t[peak], 2)}, {then}."
    if values[trough] < lower - 0.5 * abs(lower):
        return f"{who} fall{s} to {low} {during} {number(run.t[trough], 2)}, {then}."
    return f"{who} go{s and 'es'} from {start} to {final} by {end}."


def verdict(scenario: Scenario, found: Outlook, way: Milestones | None = None) -> dict[str, str]:
    if is_typed(scenario):
        headline, (ending, fraction, slowness), r0 = typed_words(scenario, found)
    else:
        way = way or milestones(scenario, found)
        headline, r0 = _headline(scenario, found, way), _reproduction(scenario, found)
        ending, fraction = _outcome(scenario, found), _fraction(found, way)
        slowness = _slowness(scenario, found, way)
    return {
        "headline": headline,
        "detail": f"{ending} {fraction or slowness}".strip(),
        # Whether the page offers the Chance tab.
        "odds": "1" if fraction else "",
        "r0": r0,
        "tone": {True: "infected", False: "clear", None: "undecided"}[found.infection],
    }
