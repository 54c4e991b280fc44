"""What a run does within its horizon."""

from functools import lru_cache
from typing import NamedTuple

from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.species import counts_individuals
from hantadash.environment import has_seasons, spans
from hantadash.language.model import Model
from hantadash.outcomes import CYCLING
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run
from hantadash.words.amounts import number
from hantadash.words.grammar import Noun, capitalised, mid_sentence, noun
from hantadash.words.names import label_of, subject, time_unit
from hantadash.words.outcomes import named


class Watched(NamedTuple):
    """What sentences about a run follow: the infected hosts, or else the first state."""

    states: tuple[str, ...]
    # As a singular subject, within a sentence and at its start.
    subject: str
    opening: str
    # As in "Peak infected mice".
    name: str
    # Where they are individuals among others, as in "infected mouse".
    each: Noun | None = None


@lru_cache(maxsize=32)
def _watched(model: Model, individuals: bool) -> Watched:
    states = model.infected_hosts or model.infected
    if not states:
        first = model.states[0]
        opening = subject(model, first, opens=True)
        return Watched((first,), subject(model, first), opening, label_of(model, first))
    if individuals and len(model.hosts) > len(model.infected_hosts) > 0:
        each = noun(f"infected {model.word}")
        many = each.many
        return Watched(states, f"the number of {many}", f"The number of {many}", many, each)
    return Watched(states, "the number infected", "The number infected", "number infected")


def watched(scenario: Scenario) -> Watched:
    return _watched(model_of(scenario), counts_individuals(scenario.model))


def never_infected(scenario: Scenario) -> str:
    host = noun(model_of(scenario).word).one
    return f"No {host} is ever infected." if watched(scenario).each else "Nobody is ever infected."


# Each for a singular subject and for a plural one.
_PEAKS = (
    "{who} peaks at {top} {when}, and is {final} at {end}.",
    "{who} peak at {top} {when}, and are {final} at {end}.",
)
_FALLS = (
    "{who} falls to {low} {when}, and is {final} at {end}.",
    "{who} fall to {low} {when}, and are {final} at {end}.",
)
_GOES = "{who} goes from {start} to {final} by {end}.", "{who} go from {start} to {final} by {end}."


def course(run: Run) -> str:
    scenario, unit, followed = run.scenario, time_unit(run.scenario), watched(run.scenario)
    values = model_of(scenario).sum_of(followed.states, run.states)
    if not values.any():
        if followed.each:
            return f"No {noun(model_of(scenario).word).one} is ever infected in this run."
        return f"{followed.opening} stays at 0."
    peak, trough = int(values.argmax()), int(values.argmin())
    higher, lower = max(values[0], values[-1]), min(values[0], values[-1])
    forms, turn = _GOES, 0
    if values[peak] > higher + 0.02 * abs(higher):
        forms, turn = _PEAKS, peak
    elif values[trough] < lower - 0.5 * abs(lower):
        forms, turn = _FALLS, trough
    return forms[bool(followed.each)].format(
        who=capitalised(followed.name) if followed.each else followed.opening,
        start=number(values[0]),
        top=number(values[peak]),
        low=number(values[trough]),
        final=number(values[-1]),
        when=f"{'on' if unit == 'day' else 'in'} {unit} {number(run.t[turn], 2)}",
        end=f"{unit} {number(run.t[-1])}",
    )


def _traps_infected(model: Model) -> bool:
    return any(
        "harvest" in model.reads(rate)
        and {*flow.takes} & {*model.infected_hosts}
        and not flow.gives
        for flow, rate in zip(model.flows, model.flow_rates, strict=True)
    )


def after_a_campaign(scenario: Scenario) -> str:
    """Memory undoes a harvest that has stopped."""
    (start, stop), model = spans(scenario).get("harvest", (0, 0)), model_of(scenario)
    if not (scenario.order < 1 and start < stop < scenario.months and _traps_infected(model)):
        return ""
    return (
        f"With memory, trapped {model.word} return after the campaign, the infected too, even "
        "with no transmission."
    )


def heading(scenario: Scenario, found: Outlook) -> str:
    """Of the path in a phase portrait."""
    if has_seasons(scenario):
        return "With seasons the path has no rest point to reach."
    if model_of(scenario).uses_time:
        return "With rates that depend on t the path has no rest point to reach."
    if found.label == CYCLING:
        return "The path never repeats itself." if found.irregular else "The path keeps cycling."
    if found.label not in found.ends:
        return "Where the path ends is undecided."
    if found.on_a_line:
        return "The path stops where it meets the line of rest points."
    return f"Heading for: {mid_sentence(named(found.label, model_of(scenario)))}."
