"""What is said of maps, bifurcation diagrams and basins."""

from collections.abc import Collection, Sequence

from hantadash.analysis.long_run.basins import Basins
from hantadash.analysis.long_run.result import SETTLED
from hantadash.analysis.stability.bifurcations import Bifurcations
from hantadash.analysis.stability.map_search import stable_label
from hantadash.analysis.stability.maps import StabilityMap
from hantadash.language.model import Model
from hantadash.outcomes import BOUNDARY, CYCLING, UNDECIDED, Equilibrium, Outcome, either
from hantadash.scenario import inputs_for, model_of
from hantadash.words.amounts import number, percent
from hantadash.words.grammar import listed, mid_sentence, sentences
from hantadash.words.names import parameter
from hantadash.words.outcomes import named


def here(model: Model, points: Sequence[Equilibrium]) -> str:
    """What is stable, as a map names it."""
    if stable := [point for point in points if point.stable]:
        labels = [point.label for point in stable]
        plain = not any(rest.number for label in labels for rest in label.rests)
        found = either(*labels) if plain else stable_label(model, [point.state for point in stable])
        return mid_sentence(named(found, model))
    if any(point.one_of_many for point in points):
        return "the rest points form a line, so none is strictly stable"
    if any(point.stability == "boundary" for point in points):
        return mid_sentence(named(BOUNDARY, model))
    return "no stable rest point was found"


def _restless_note(model: Model, labels: Collection[Outcome]) -> str:
    chaotic = CYCLING in labels and model.size > 2
    return "Where it keeps cycling, it may never repeat itself." if chaotic else ""


def map_reading(found: StabilityMap, colour: str) -> str:
    parts, model = [], model_of(found.scenario)
    if not found.complete:
        parts += [
            "This comes from a numerical search, which can miss a rest point or a small region."
        ]
    elif "order" in (found.x.name, found.y.name):
        parts += ["The order does not change what is stable."]
    parts += [_restless_note(model, {*found.labels.flat}) if not found.complete else ""]
    by_state = colour == "prevalence" or (colour == "r0" and found.complete)
    if by_state and any(len(label.rests) > 1 for label in {*found.labels[::4, ::4].flat}):
        parts += [f"Of several fates, the one with the most {model.word} gives the colour."]
    return sentences(*parts)


_CHANGES = {
    0: "Along {along}, what is stable never changes in this range{doubt}.",
    1: "Along {along}, what is stable changes once in this range{doubt}.",
    2: "Along {along}, what is stable changes twice in this range{doubt}.",
}
_MANY_CHANGES = "Along {along}, what is stable changes {count} times in this range{doubt}."


def changes_along(found: Bifurcations) -> tuple[str, list[str]]:
    """A sentence, and one more for each bifurcation."""
    scenario, model, name = found.scenario, model_of(found.scenario), found.parameter
    symbol = inputs_for(scenario.model)[name].symbol(scenario.model) or name
    each = [
        f"{symbol} = {number(point.value, 9 if found.complete else 7)}: "
        f"{named(point.before, model)} → {named(point.after, model)}. "
        f"{point.name.capitalize()}, where {point.threshold}."
        for point in found.points
    ]
    title = parameter(name, scenario)
    reading = _CHANGES.get(len(each), _MANY_CHANGES).format(
        along=title if title == name else mid_sentence(title),  # a symbol's case matters
        count=len(each),
        doubt="" if found.complete else ", as far as a numerical search can tell",
    )
    if found.outcomes == [BOUNDARY]:
        reading = "No single rest point is stable in this range. Of a line of them, a part may be."
    return sentences(reading, _restless_note(model, found.outcomes)), each


def _ends(label: Outcome, model: Model) -> str:
    restless = {CYCLING: "keep cycling", UNDECIDED: "are undecided"}
    return restless.get(label) or f"end in “{named(label, model)}”"


def basin_shares(found: Basins) -> str:
    model = model_of(found.scenario)
    parts = (f"{percent(share)} {_ends(label, model)}" for label, share in found.shares.items())
    return f"Of these starts, {listed(parts)}."


def basin_notes(found: Basins, timed: bool) -> str:
    model, labels, notes = model_of(found.scenario), found.shares.keys(), []
    if on_axes := sorted(labels - {*found.labels[1:, 1:].flat}):
        notes += [f"Only starts along an edge {listed((_ends(x, model) for x in on_axes), 'or')}."]
    if timed:
        notes += [
            f"A run has settled once it stays within {percent(SETTLED)} of the largest "
            "population at rest."
        ]
    if found.attractors is None:
        notes += ["Each cell is one run, so a basin narrower than a cell can be missed."]
        if UNDECIDED in labels:
            notes += [
                "An undecided run lies on a border, keeps drifting, breaks down, or needs more "
                "steps than it was given."
            ]
    notes += ["Different cycles are not told apart."] if CYCLING in labels else []
    return sentences(*notes, _restless_note(model, labels))


# By the number of attractors.
ATTRACTORS = {
    0: "There is no single attractor: every mix of the two species is at rest. Each start has an "
    "end of its own, which the verdict gives.",
    1: "There is a single attractor here: only a start that lacks a group ends elsewhere.",
}
