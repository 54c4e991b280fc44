"""What an outcome is called."""

from collections.abc import Sequence
from functools import lru_cache
from textwrap import wrap
from typing import NamedTuple

import numpy as np

from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.species import Species, has_papers_states, is_plain, rivals, standing
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.outcomes import BOUNDARY, CYCLING, UNDECIDED, Outcome, Rest
from hantadash.scenario import Scenario, model_of
from hantadash.words.amounts import counted, number
from hantadash.words.grammar import Noun, capitalised, is_plural, listed, mid_sentence, noun
from hantadash.words.names import label_of, species_label


class Name(NamedTuple):
    # The words, parted where a line may break.
    lines: tuple[str, ...]
    # For a narrow place.
    brief: str
    # What follows the words in brackets.
    aside: str = ""
    # For the narrowest place: the papers' name, if there is one.
    code: str = ""

    @property
    def words(self) -> str:
        return " ".join(self.lines)

    def __str__(self) -> str:
        return f"{self.words} ({self.aside})" if self.aside else self.words


_RESTLESS = {BOUNDARY: "On a threshold", UNDECIDED: "Undecided", CYCLING: "Keeps cycling"}
# By who is left: hosts, infection, rival. The last of the parts is the brief name.
_BESIDE_A_RIVAL = {
    (False, False, False): ("Both species die out",),
    (True, False, False): ("Healthy {hosts} alone",),
    (False, False, True): ("{Rival} alone",),
    (True, True, False): ("Infection,", "no {rival}", "Infection"),
    (True, False, True): ("Both species,", "no infection", "No infection"),
    (True, True, True): ("Both species,", "infection", "Both species"),
}
_ALONE = {
    (False, False, False): ("{Hosts} die out",),
    (True, False, False): ("Healthy {hosts}",),
    (True, True, False): ("Infection persists",),
}
_MOST_NAMED = 3


@lru_cache(maxsize=128)
def _of_rest(rest: Rest, model: Model) -> Name:
    aside = ", ".join(filter(None, [rest.code, f"no. {rest.number}" if rest.number else ""]))
    table = _BESIDE_A_RIVAL if rivals(model) else _ALONE
    if is_plain(model) and (parts := table.get(standing(model, rest.states))):
        rival = next((species_label(model, one) for one in rivals(model)), "")
        blanks = {"hosts": model.word, "Hosts": capitalised(model.word), "rival": rival}
        opening = rival if rival in model.states else capitalised(rival)  # a symbol keeps its case
        *lines, brief = (part.format(Rival=opening, **blanks) for part in parts)
        return Name(tuple(lines or [brief]), brief, aside, rest.code)
    if not rest.states:
        return Name(("Rest at zero",), "Zero", aside)
    few = len(rest.states) <= _MOST_NAMED
    who = listed(label_of(model, state) if few else state for state in rest.states)
    return Name(
        tuple(wrap(f"Rest with {who}", 24, break_long_words=False)), listed(rest.states), aside
    )


def name_of(outcome: Outcome, model: Model) -> Name:
    if outcome == BOUNDARY and not has_papers_states(model):  # it may be a line of rest points
        return Name(("No single stable", "rest point"), "None stable")
    if not outcome.rests:
        return Name((_RESTLESS[outcome],), _RESTLESS[outcome])
    first, *others = names = [_of_rest(rest, model) for rest in outcome.rests]
    if not others:
        return first
    words = "Two fates" if len(names) == 2 else "Several fates"
    if len({*outcome.rests}) == 1:
        return Name((words,), words, f"each with {listed(outcome.rests[0].states or ['nothing'])}")
    if all(name.code for name in names):
        codes = " or ".join(name.code for name in names)
        return Name((words,), words, codes, codes)
    each = (mid_sentence(name.words) if is_plain(model) else name.brief for name in names)
    return Name((words,), words, "; or ".join(each))


def named(outcome: Outcome, model: Model) -> str:
    """Its words, and in brackets what the papers call it."""
    return str(name_of(outcome, model))


def amounts_at(model: Model, state: Sequence[float]) -> str:
    """As in "12 owls and x = 0.5"."""
    amounts = zip(model.states, state, structure_of(model).tallies, strict=True)
    labelled = [(label_of(model, name), x) for name, x, tally in amounts if x and not tally]
    told = [
        f"{number(amount)} {label}" if is_plural(label) else f"{label} = {number(amount)}"
        for label, amount in labelled
    ]
    if len(told) > _MOST_NAMED + 1:
        told[_MOST_NAMED:] = ["more"]
    return listed(told) if told else "zero"


_LIVING_BESIDE_A_RIVAL = {
    (False, False, False): "both species die out",
    (True, False, False): "the habitat holds {healthy} and no {no_rivals}",
    (False, False, True): "the habitat holds {rivals} and no {no_hosts}",
    (True, True, False): "{hosts} live with the virus, and no {no_rivals} are left",
    (True, False, True): "{healthy} and {rivals} live side by side",
    (True, True, True): "{hosts}, their virus and {rivals} live side by side",
}
_LIVING_ALONE = {
    (False, False, False): "no {no_hosts} are left",
    (True, False, False): "the habitat holds {healthy}",
    (True, True, False): "healthy and infected {no_hosts} live side by side",
}


def who_lives(model: Model, outcome: Outcome, state: Sequence[float] = ()) -> str:
    """A clause, with the numbers at `state` if that is given. "" unless it is of a habitat."""
    table = _LIVING_BESIDE_A_RIVAL if rivals(model) else _LIVING_ALONE
    species = next(iter(rivals(model)), ())
    label = species_label(model, species) if species else ""
    clause = table.get(standing(model, outcome.states))
    if not (clause and outcome.rests and is_plain(model) and "capacity" in model.parameters):
        return ""
    if label in model.states:  # a bare symbol cannot be counted
        return ""

    def some(group: Species, who: Noun) -> str:
        return counted(float(model.sum_of(group, np.array(state))), *who) if state else who.many

    words = clause.format(
        hosts=some(model.hosts, noun(model.word)),
        healthy=some(model.hosts, noun(f"healthy {model.word}")),
        rivals=some(species, noun(label)),
        no_hosts=model.word,
        no_rivals=noun(label).many,
    )
    return f"{words} ({code})" if (code := outcome.rests[0].code) else words


def outcome_words(scenario: Scenario, found: Outlook) -> str:
    return "Never repeats" if found.irregular else named(found.label, model_of(scenario))
