"""The long run in plain words."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from hantadash.analysis.long_run.milestones import AT_ONCE, NO_ANIMAL, Milestones, milestones
from hantadash.analysis.long_run.quoted_r0 import Reproduction, quoted_r0
from hantadash.analysis.long_run.result import Outlook, swings
from hantadash.analysis.species import Species, counts_individuals, is_plain, rivals, standing
from hantadash.analysis.stability.equilibria import critical_order, equilibria
from hantadash.arrays import Floats
from hantadash.environment import YEAR, has_seasons, lasting, pulse_spans
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.outcomes import CYCLING, UNDECIDED
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run, prevalence
from hantadash.words.amounts import beside_one, counted, duration, number, percent
from hantadash.words.grammar import listed, noun, plural, sentences
from hantadash.words.names import (
    hosts_named,
    lasting_words,
    species_label,
    subject,
    tallies_note,
    the_species,
    time_unit,
)
from hantadash.words.outcomes import amounts_at, who_lives
from hantadash.words.runs import never_infected, watched


class Verdict(NamedTuple):
    headline: str
    detail: str = ""
    r0: str = ""
    tone: Literal["infected", "clear", "undecided", "pending"] = "undecided"
    # "1" where the outcome rests on a fraction of an individual, so the page offers the Chance tab.
    odds: str = ""


def how_soon(scenario: Scenario, below_one: float, followed: float = math.inf) -> str:
    """A clause on how long the infection takes to go; "" where "one" would mean nothing."""
    if not counts_individuals(scenario.model):
        return ""
    unit, each = time_unit(scenario), watched(scenario).each
    one = f"one {each.one}" if each else "one infected"
    if below_one == 0:
        return f"there is never as much as {one}"
    if below_one == AT_ONCE:
        return f"there is never more than {one}"
    if below_one < math.inf:
        return f"it falls below {one} after {duration(below_one, unit)}"
    if 0 < followed < math.inf:
        return f"it takes over {duration(followed, unit)} to fall below {one}"
    return f"it takes very long to fall below {one}"


# By whether the infection persists, and whether the run never repeats.
_SWINGS = {
    (True, False): "Infection persists, and keeps cycling: {swing}.",
    (True, True): "Infection persists, and never repeats itself: {swing}.",
    (False, False): "The run keeps cycling: {swing}.",
    (False, True): "The run never settles or repeats itself: {swing}.",
}


def _swing(scenario: Scenario, late: Run, infected: bool | None) -> str:
    model, (states, who, *_) = model_of(scenario), watched(scenario)
    values = model.sum_of(states, late.states)
    if not (infected and np.ptp(values) > 1e-3 * abs(values).max() > 0):
        shares = swings(late)
        if infected is False:  # what is left of the infection is not part of the cycle
            shares *= [one not in model.infected for one in late.names]
        first = int((shares >= 0.1 * shares.max()).argmax())
        who, values = subject(model, late.names[first]), late.states[:, first]
    low, high = number(values.min(), 2), number(values.max(), 2)
    return f"after {duration(late.t[-1], model.time_unit)}, {who} swings between {low} and {high}"


def _why_undecided(scenario: Scenario, found: Outlook) -> str:
    run, model, unit = found.followed, model_of(scenario), time_unit(scenario)
    if model.uses_time:
        return "the rates depend on t, so only the run itself tells"
    if run is None and len(found.ends) + found.on_a_line:
        return "this start lies on the border between two fates, or settles too slowly"
    if run is None or len(run.t) < 2:
        return "the run could not be followed"
    if run.status == "negative":
        return "a flow takes more than there is, so a population goes negative"
    run = replace(run, states=run.states * ~structure_of(model).tallies)
    sizes = abs(run.states)
    growing = (sizes[-1] > 1e4 * max(sizes[0].max(), 1)) & (sizes[-1] > 1.01 * sizes[-2])
    if growing.any():
        who = subject(model, run.names[growing.argmax()])
        return f"{who} grows on and on, for as far as it was followed"
    if run.status != "ok":
        return f"the run breaks down soon after {unit} {number(run.t[-1], 2)}"
    if found.stability:
        return "the run sits on an unstable rest point, which the least nudge would make it leave"
    last, long = run.states[run.t >= run.t[-1] / 4], duration(run.t[-1], unit)
    steps = np.diff(last, axis=0)
    one_way = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    drifting = one_way & (np.ptp(last, axis=0) > 1e-5 * sizes.max(axis=0))
    if drifting.any() and len(last) > 2:
        return f"{subject(model, run.names[drifting.argmax()])} is still drifting after {long}"
    return f"the run has neither settled nor found a steady cycle after {long}"


def _dying_out(scenario: Scenario, found: Outlook, way: Milestones) -> str:
    model, lead = model_of(scenario), "The infection dies out"
    if not way.ever:
        return never_infected(scenario)
    if found.label.rests and is_plain(model) and not standing(model, found.label.states).hosts:
        lead = f"The infection dies out with the {model.word}"
    soon = how_soon(scenario, way.below_one, way.followed)
    return f"{lead}: {soon}." if soon else f"{lead}."


def _with_seasons(scenario: Scenario, found: Outlook) -> str:
    lead = "Infection persists with seasons" if found.infection else "Undecided with seasons"
    if not found.late:
        return f"{lead}."
    who = watched(scenario)
    values = model_of(scenario).sum_of(who.states, found.late.states)
    span = f"{number(values.min(), 2)} to {number(values.max(), 2)}"
    when = "each year" if found.repeats else f"in year {number(math.ceil(found.late.t[-1] / YEAR))}"
    return f"{lead}: {span} {who.each.many if who.each else 'infected'} {when}."


def _persisting(scenario: Scenario, end: Floats) -> str:
    model, who, share = model_of(scenario), watched(scenario), float(prevalence(scenario, end))
    amount = float(model.sum_of(who.states, end))
    if not who.each:
        among = f", which is {percent(share)} of the {hosts_named(model)}" if 0 < share < 1 else ""
        return f"Infection persists: {who.subject} settles at {number(amount, 2)}{among}."
    besides = [
        f", and {counted(sick, *noun(f'infected {word}'))}"
        for states, word in model.populations[1:]
        if word != model.word
        and (sick := float(model.sum_of([*{*states} & {*model.infected}], end)))
    ]
    own = counted(amount, *who.each)
    own += f", {percent(share)} of all {hosts_named(model)}" if math.isfinite(share) else ""
    return f"Infection persists: {own}{''.join(besides)}."


def _headline(scenario: Scenario, found: Outlook, way: Milestones) -> str:
    model = model_of(scenario)
    if found.infection is False:
        return _dying_out(scenario, found, way)
    if has_seasons(scenario) and is_plain(model) and not model.uses_time:
        return _with_seasons(scenario, found)
    if found.late and found.label == CYCLING:
        swing = _swing(scenario, found.late, found.infection)
        return _SWINGS[bool(found.infection), found.irregular].format(swing=swing)
    if found.label not in found.ends:
        why = _why_undecided(scenario, found)
        return "Infection persists." if found.infection else f"Undecided: {why}."
    if found.infection:
        return _persisting(scenario, np.array(found.ends[found.label]))
    return f"The run comes to rest at {amounts_at(model, found.ends[found.label])}."


def _left_open(scenario: Scenario, found: Outlook) -> str:
    model = model_of(scenario)
    if has_seasons(scenario) and is_plain(model) and not model.uses_time:
        return "The run changes too slowly to tell which species last."
    if found.infection is None:
        return ""  # the headline has said why
    if found.followed or model.uses_time:
        return f"Beyond that it is undecided: {_why_undecided(scenario, found)}."
    return "Which species wins is undecided."


def _cycling(scenario: Scenario, found: Outlook) -> str:
    told = ""
    if found.late and found.infection is False:
        told = _SWINGS[False, found.irregular].format(swing=_swing(scenario, found.late, False))
    if has_seasons(scenario):
        return sentences(told, "With seasons there is no rest point.")
    orders = [critical_order(p) for p in equilibria(lasting(scenario)) if not p.stable]
    if not 0.1 < (order := max(orders, default=0)) <= scenario.order:
        return told
    calming = f"Below order {number(order)}, a rest point that is not stable now becomes stable."
    return sentences(told, calming)


def _elsewhere(model: Model, found: Outlook) -> str:
    for label, end in found.ends.items():
        if label != found.label:
            if clause := who_lives(model, label):
                return f"From some other starts, {clause}."
            return f"Other starts come to rest at {amounts_at(model, end)}."
    return ""


_PRECARIOUS = {
    "unstable": "That is only because a group is missing from the start: it is unstable.",
    "boundary": "That is exactly on a threshold, so it is approached very slowly.",
}


def _ending(scenario: Scenario, found: Outlook) -> str:
    model = model_of(scenario)
    if found.label == UNDECIDED:
        return _left_open(scenario, found)
    if found.label == CYCLING:
        return sentences(_cycling(scenario, found), _elsewhere(model, found))
    end, after = tuple(found.ends.get(found.label, ())), lasting_words(scenario)
    why = _PRECARIOUS.get(found.stability, "")
    if found.on_a_line:
        why = "That is one of a whole line of rest points, so the start decides."
    # Where the infection persists, the headline has the numbers.
    clause = who_lives(model, found.label, end if found.on_a_line or not found.infection else ())
    if not clause and end and (found.infection is not None or after):
        clause = f"the model comes to rest at {amounts_at(model, end)}"
    lead = f"{sentences('In the long run', after)}, {clause}." if clause else ""
    lead = sentences(lead, "" if model.infected else tallies_note(model))
    return sentences(lead, why, "" if found.on_a_line else _elsewhere(model, found))


def _dips(scenario: Scenario, dips: Mapping[Species, float]) -> str:
    model, sick = model_of(scenario), watched(scenario).states
    names = {one: noun(species_label(model, one)).many for one in rivals(model)}
    names |= {model.hosts: f"the {model.word}", sick: f"infected {model.word}"}
    (who, depth), *others = [
        (names[group], f"to {number(low, 1)}" if low else "below 1e-220")
        for group, low in dips.items()
    ]
    falls = listed([f"{who} fall {depth}", *map(" ".join, others)])
    if [*dips] == [sick]:
        return f"On the way {falls}: among real {model.word} the virus would be gone."
    real = model.word if dips.keys() & {model.hosts, sick} else who
    return f"On the way {falls}: real {real} would be gone."


def _fraction(scenario: Scenario, found: Outlook, way: Milestones) -> str:
    """Where the outcome rests on a fraction of an individual."""
    model, who = model_of(scenario), watched(scenario)
    if not who.each:
        return ""
    if way.dips:
        return _dips(scenario, way.dips)
    if found.infection and found.late and found.label == CYCLING:
        values = model.sum_of(who.states, found.late.states)
        if values.min() < NO_ANIMAL and values.max() >= 1:
            return (
                f"At its lowest {who.subject} is below a half: among real {model.word} the virus "
                "would be gone."
            )
    end = found.ends.get(found.label) if found.infection else None
    if end and model.sum_of(who.states, np.array(end)) < NO_ANIMAL:
        one = noun(model.word).one
        return f"The virus then lives in less than one {one}: a real infection would be gone."
    return ""


def reproduction_value(scenario: Scenario, quoted: Reproduction) -> str:
    """As in "2.9 with the competitor"."""
    model, write = model_of(scenario), beside_one if quoted.name == "R0" else number
    value, among = write(quoted.value, 2), "in this mix" if quoted.in_mix else ""
    if quoted.beside:
        among = f"with {listed(the_species(model, one) for one in quoted.beside)}"
    elif quoted.alone:
        among = f"for {model.word} alone"
    if has_seasons(scenario):
        words = f"{sentences(value, among)}, without seasons"
    elif (pulses := pulse_spans(scenario)) and all(stop < math.inf for _, stop in pulses):
        # What a pulse did to the hosts, as by vaccinating them, is not in it.
        without = plural(len(pulses), "without the pulse", "without the pulses")
        words = sentences(value, among, lasting_words(scenario, pulses=False), without)
    else:
        words = sentences(value, among, lasting_words(scenario))
    if math.isfinite(quoted.at_end) and write(quoted.at_end, 2) != value:
        return f"{words}; {write(quoted.at_end, 2)} where the run ends"
    return words


def reproduction(scenario: Scenario, found: Outlook) -> str:
    if not (quoted := quoted_r0(scenario, found)):
        return ""
    lead = "R0 =" if quoted.name == "R0" else "Outbreak growth rate"
    return f"{lead} {reproduction_value(scenario, quoted)}"


def verdict(scenario: Scenario, found: Outlook, way: Milestones | None = None) -> Verdict:
    way = way or milestones(scenario, found)
    fraction, slowness = _fraction(scenario, found, way), ""
    if way.settled > scenario.months and found.infection is not False:  # else the headline has one
        slowness = f"It takes {duration(way.settled, time_unit(scenario))} to settle."
    return Verdict(
        headline=_headline(scenario, found, way),
        detail=sentences(_ending(scenario, found), fraction or slowness),
        r0=reproduction(scenario, found),
        tone="undecided" if found.infection is None else "infected" if found.infection else "clear",
        odds="1" if fraction else "",
    )
