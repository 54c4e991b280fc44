"""What a model's inputs, states and hosts are called in a sentence."""

import math
from functools import lru_cache
from itertools import compress

from hantadash.analysis.species import Species
from hantadash.environment import has_seasons, pulse_spans, spans
from hantadash.language.graph import SUBTRACT
from hantadash.language.infection import infection_of
from hantadash.language.model import Model
from hantadash.language.structure import structure_of
from hantadash.scenario import Scenario, inputs_for, model_of, own_inputs
from hantadash.words.amounts import number
from hantadash.words.grammar import is_plural, listed, mid_sentence, plural


def parameter(name: str, scenario: Scenario) -> str:
    """An input's plain name and its symbol in the model's paper."""
    spec = inputs_for(scenario.model)[name]
    # A long name is a word and no symbol, and would only repeat the label.
    wordy = name in own_inputs(scenario.model) and len(name) > 2
    return spec.label if wordy else spec.title(scenario.model)


def time_unit(scenario: Scenario) -> str:
    """In the singular, as in "month"."""
    return model_of(scenario).time_unit


def label_of(model: Model, name: str) -> str:
    """For the middle of a sentence. What has no label keeps its name, and so its case."""
    label = model.labels[name]
    return name if label == name else mid_sentence(label)


def short_label(model: Model, state: str) -> str:
    """Without the hosts' word, as in "Infected"."""
    label = model.labels[state]
    return label.removesuffix(f" {model.word}") if state in model.hosts else label


def subject(model: Model, state: str, *, opens: bool = False) -> str:
    """A state as a singular subject. A bare "I" would read as a pronoun."""
    label, the = label_of(model, state), "The" if opens else "the"
    if is_plural(label):
        return f"{the} number of {label}"
    if label != state:
        return f"{the} state “{model.labels[state]}”"
    return f"{the} state I" if state == "I" else state


@lru_cache(maxsize=32)
def hosts_named(model: Model) -> str:
    """With their states, where others share the word, or the text derives the rest of them."""
    shared = any(word == model.word for _, word in model.populations[1:])
    places = map(model.place_of, model.derived)
    rests = (model.reads(at) for at in places if model.graph.nodes[at].operation == SUBTRACT)
    shared |= any({*model.hosts} <= read for read in rests)
    return f"{model.word} ({listed(model.hosts)})" if shared else model.word


@lru_cache(maxsize=64)
def species_label(model: Model, states: Species) -> str:
    words = (word for own, word in model.populations if own == states and word != model.word)
    return next(words, None) or listed(label_of(model, state) for state in states)


def the_species(model: Model, states: Species) -> str:
    """As in "the competitor", "owls" or "P"."""
    label = species_label(model, states)
    return label if is_plural(label) or label in model.states else f"the {label}"


def lasting_words(scenario: Scenario, *, pulses: bool = True) -> str:
    """When the environment makes its last change, as in "after the campaign ends"."""
    parts = []
    for name, (start, stop) in spans(scenario).items():
        what = "campaign" if name == "harvest" else "wet spell"
        if name == "boom" and scenario.boom_factor < 1:
            what = "dry spell"
        if start < stop:
            parts.append(f"the {what} {'ends' if stop < math.inf else 'begins'}")
    if pulses and (ends := [e for span in pulse_spans(scenario) for e in span if 0 < e < math.inf]):
        parts.append(f"{time_unit(scenario)} {number(max(ends))}")
    return f"after {listed(parts)}" if parts else ""


def caveat(scenario: Scenario) -> str:
    """For a panel that ignores a changing environment."""
    parts = ["without seasons" if has_seasons(scenario) else "", lasting_words(scenario)]
    return f"Equilibria are those {', '.join(filter(None, parts))}." if any(parts) else ""


def guesses(model: Model) -> str:
    """What was guessed, where the text does not say."""
    parts = []
    if "hosts" in model.guessed and model.populations:
        groups = "; and ".join(listed(one.states) for one in model.populations)
        parts.append(f"With no “hosts:” line, the hosts are taken to be {groups}.")
    if "stays" in model.guessed and model.stays:
        one = "With no “stays:” line, {who} is taken to stay put on a landscape."
        many = "With no “stays:” line, {who} are taken to stay put on a landscape."
        parts.append(plural(len(model.stays), one, many, who=listed(model.stays)))
    elif "stays" in model.guessed:
        parts.append("With no “stays:” line, every state moves on a landscape.")
    return " ".join(filter(None, [*parts, unlisted_note(model)]))


def tallies_note(model: Model) -> str:
    if not (names := [*compress(model.states, structure_of(model).tallies)]):
        return ""
    one = "That leaves out {who}, a tally on which nothing depends."
    many = "That leaves out {who}, tallies on which nothing depends."
    return plural(len(names), one, many, who=listed(label_of(model, name) for name in names))


def unlisted_note(model: Model) -> str:
    if not (names := [s for s in infection_of(model).states if s not in model.infected]):
        return ""
    one = "For R0, {who} is taken as infected too: only infection fills it, and it leads to more."
    many = (
        "For R0, {who} are taken as infected too: only infection fills them, and they lead to more."
    )
    return plural(len(names), one, many, who=listed(names))
