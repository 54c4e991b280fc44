"""The long run of a typed model in plain words. They assume nothing of what its states are."""

import math
from collections.abc import Sequence

import numpy as np

from hantadash.analysis.milestones import NO_ANIMAL, below_one
from hantadash.analysis.outlook import CYCLING, UNDECIDED, Outlook
from hantadash.analysis.reproduction import infection_free, outbreak, thresholds
from hantadash.analysis.rests import NOBODY, critical_order, equilibria
from hantadash.analysis.typed_fate import months_to_settle, swings
from hantadash.arrays import Floats
from hantadash.figures.words import (
    beside_one,
    duration,
    lasting_words,
    listed,
    mid_sentence,
    number,
    percent,
    time_unit,
)
from hantadash.models.environment import YEAR, has_seasons, lasting
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run, prevalence

_MOST_NAMED = 3
_SINGULAR = ("ss", "us", "is")


def _label(scenario: Scenario, state: str) -> str:
    """For the middle of a sentence. A state with no label keeps its name."""
    label = model_of(scenario).labels[state]
    return state if label == state else mid_sentence(label)


def _is_plural(label: str) -> bool:
    return (
        len(label) > 3 and label.endswith(("s", "mice", "people")) and not label.endswith(_SINGULAR)
    )


def _subject(scenario: Scenario, state: str) -> str:
    """A state as the singular subject of a sentence, where a bare "I" would read as a pronoun."""
    label = _label(scenario, state)
    if _is_plural(label):
        return f"the number of {label}"
    if label != state:
        return f"the state “{model_of(scenario).labels[state]}”"
    return "the state I" if state == "I" else state


def opening(subject: str) -> str:
    """At the start of a sentence. A symbol keeps its case."""
    return f"The {subject[4:]}" if subject.startswith("the ") else subject


def watched(scenario: Scenario, states: Floats) -> tuple[str, Floats]:
    """What the words follow, with its name: the infected hosts, or else the first state."""
    model = model_of(scenario)
    names = model.infected_hosts or model.states[:1]
    name = _subject(scenario, names[0])
    if model.infected_hosts and (names[1:] or not name.startswith("the number")):
        name = "the number infected"
    return name, model.sum_of(names, states)


def _swing(late: Run, infected: bool | None) -> str:
    scenario = late.scenario
    name, values = watched(scenario, late.states)
    if not (infected and np.ptp(values) > 1e-3 * abs(values).max() > 0):
        shares = swings(late)
        if infected is False:  # what is left of the infection is not part of the cycle
            shares *= [one not in model_of(scenario).infected for one in late.names]
        first = int((shares >= 0.1 * shares.max()).argmax())
        name, values = _subject(scenario, late.names[first]), late.states[:, first]
    span = f"{name} swings between {number(values.min(), 2)} and {number(values.max(), 2)}"
    return f"after {duration(late.t[-1], time_unit(scenario))}, {span}"


def _undecided(scenario: Scenario, found: Outlook) -> str:
    run, unit = found.followed, time_unit(scenario)
    if model_of(scenario).uses_time:
        return "the rates depend on t, so only the run itself tells"
    if run is None or len(run.t) < 2:
        return "the run could not be followed"
    sizes = abs(run.states)
    growing = (sizes[-1] > 1e4 * max(sizes[0].max(), 1)) & (sizes[-1] > 1.01 * sizes[-2])
    if growing.any():
        name = _subject(scenario, run.names[growing.argmax()])
        return f"{name} grows on and on, for as far as it was followed"
    if run.status != "ok":
        return f"the run breaks down soon after {unit} {number(run.t[-1], 2)}"
    if found.stability:
        return "the run sits on an unstable rest point, which the least nudge would make it leave"
    last = run.states[run.t >= run.t[-1] / 4]
    steps = np.diff(last, axis=0)
    one_way = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    drifting = one_way & (np.ptp(last, axis=0) > 1e-5 * sizes.max(axis=0))
    if drifting.any() and len(last) > 2:
        name = _subject(scenario, run.names[drifting.argmax()])
        return f"{name} is still drifting after {duration(run.t[-1], unit)}"
    return f"the run has neither settled nor found a steady cycle after {duration(run.t[-1], unit)}"


def _dying_out(run: Run) -> str:
    name, values = watched(run.scenario, run.states)
    if not values.any():
        return "Nobody is ever infected."
    months = below_one(run.t, values[np.newaxis], YEAR * has_seasons(run.scenario))[0]
    if not 0 < months < math.inf:
        return "The infection dies out."
    when = duration(months, time_unit(run.scenario))
    return f"The infection dies out: {name} falls below one after {when}."


def _values(scenario: Scenario, state: Sequence[float]) -> str:
    pairs = zip(model_of(scenario).states, state, strict=True)
    labelled = [(_label(scenario, name), number(value)) for name, value in pairs if value]
    values = [f"{n} {label}" if _is_plural(label) else f"{label} = {n}" for label, n in labelled]
    more = ["more"] if values[_MOST_NAMED:] else []
    return listed([*values[:_MOST_NAMED], *more]) if values else "zero"


def _headline(scenario: Scenario, found: Outlook) -> str:
    if found.infection is False:
        return _dying_out(found.followed) if found.followed else "Nobody is ever infected."
    if found.late and found.label == CYCLING:
        lead = (
            "Infection persists, and keeps cycling" if found.infection else "The run keeps cycling"
        )
        return f"{lead}: {_swing(found.late, found.infection)}."
    if found.label == UNDECIDED:
        return (
            "Infection persists."
            if found.infection
            else f"Undecided: {_undecided(scenario, found)}."
        )
    end = np.array(found.ends[found.label])
    if found.infection:
        (name, amount), share = watched(scenario, end), float(prevalence(scenario, end))
        among = f", which is {percent(share)} of the hosts" if 0 < share < 1 else ""
        return f"Infection persists: {name} settles at {number(float(amount), 2)}{among}."
    return f"The run comes to rest at {_values(scenario, found.ends[found.label])}."


def _calming(scenario: Scenario) -> str:
    """Of a run that cycles."""
    orders = [critical_order(p) for p in equilibria(lasting(scenario)) if not p.stable]
    if not 0.1 < (order := max(orders, default=0)) <= scenario.order:
        return ""
    return f"Below order {number(order)}, a rest point that is not stable now becomes stable."


def _resting(scenario: Scenario, label: str) -> str:
    names = label.partition(" #")[0]
    if names == NOBODY:
        return "everything comes to rest at zero"
    states, present = model_of(scenario).states, names.split(", ")
    if len(present) == len(states) > 1:
        return "every state comes to rest, and none is lost"
    kept = [_label(scenario, one) if one in states else one for one in present]
    return f"the model comes to rest with only {listed(kept)}"


def _outcome(scenario: Scenario, found: Outlook) -> str:
    when = " ".join(filter(None, ["In the long run", lasting_words(scenario)]))
    others = [_values(scenario, end) for label, end in found.ends.items() if label != found.label]
    elsewhere = f" Other starts come to rest at {others[0]}." if others else ""
    if found.label == UNDECIDED:
        reason = f"Beyond that it is undecided: {_undecided(scenario, found)}."
        return "" if found.infection is None else reason
    if found.label == CYCLING:
        told = (
            f"The run keeps cycling: {_swing(found.late, found.infection)}. "
            if found.late and found.infection is False
            else ""
        )
        if has_seasons(scenario):
            return f"{told}With seasons there is no rest point."
        return f"{told}{_calming(scenario)}{elsewhere}".strip()
    why = {
        "unstable": ". That is only because a state is missing from the start: it is unstable",
        "boundary": ". That is on the edge of stability",
    }.get(found.stability, "")
    if found.on_a_line:
        why = ". That is one of a whole line of rest points, so the start decides"
    if not (why or found.infection is not None or lasting_words(scenario)):
        return elsewhere.strip()  # the headline has said it
    return f"{when}, {_resting(scenario, found.label)}{why}.{elsewhere}"


def _fraction(scenario: Scenario, found: Outlook) -> str:
    """Where the outcome rests on a fraction of an individual."""
    counted = found.infection and not model_of(scenario).equations
    if counted and found.late and found.label == CYCLING:
        name, values = watched(scenario, found.late.states)
        if values.min() < NO_ANIMAL and values.max() >= 1:
            return f"At its lowest {name} is below a half: among whole animals it would be gone."
    if counted and found.followed and found.label in found.ends:
        name, values = watched(scenario, found.followed.states)
        fallen = values[np.maximum.accumulate(values) >= 1]
        if values[-1] >= 1 and fallen.min() < NO_ANIMAL:
            return f"On the way {name} falls below a half: among whole animals it would be gone."
    return ""


def _slowness(scenario: Scenario, found: Outlook) -> str:
    settled = months_to_settle(found)
    slow = (
        settled > scenario.months and found.infection is not False
    )  # else the headline has a time
    return f"It takes {duration(settled, time_unit(scenario))} to settle." if slow else ""


def _absent_for_r0(scenario: Scenario, name: str, value: float) -> list[str]:
    """Other species that the start has, and the rest point at which the value holds does not."""
    model, rest = model_of(scenario), lasting(scenario)
    others = [s for s in model.states if s not in (*model.hosts, *model.infected) and scenario[s]]
    absent = [
        [one for one in others if not state[model.states.index(one)]]
        for state in (infection_free(rest) if others else [])
        if math.isclose(outbreak(rest, state)[name], value)
    ]
    return min(absent, key=len, default=[])


def _reproduction(scenario: Scenario, found: Outlook) -> str:
    if model_of(scenario).uses_time or not (values := thresholds(lasting(scenario))):
        return ""
    ((name, value),) = values.items()
    write = beside_one if name == "R0" else lambda rate: number(rate, 2)
    words = f"R0 = {write(value)}" if name == "R0" else f"Outbreak growth rate {write(value)}"
    absent = _absent_for_r0(scenario, name, value)
    words += f" with no {listed((_label(scenario, s) for s in absent), 'or')}" if absent else ""
    when = ", without seasons" if has_seasons(scenario) else f" {lasting_words(scenario)}"
    words += when.rstrip()
    if found.infection is False and found.label in found.ends:
        there = outbreak(lasting(scenario), np.array(found.ends[found.label]))[name]
        differs = math.isfinite(there) and write(there) != write(value)
        words += f"; {write(there)} where the run ends" if differs else ""
    return words


def typed_words(scenario: Scenario, found: Outlook) -> tuple[str, tuple[str, str, str], str]:
    """The headline, the sentences of detail, and R0."""
    detail = _outcome(scenario, found), _fraction(scenario, found), _slowness(scenario, found)
    return _headline(scenario, found), detail, _reproduction(scenario, found)
