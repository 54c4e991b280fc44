"""What would end the infection."""

from collections.abc import Sequence

from hantadash.analysis.long_run.remedies import Obstacle, Option, infection_elsewhere
from hantadash.analysis.long_run.result import Outlook
from hantadash.analysis.species import is_plain, standing
from hantadash.inputs import number_text
from hantadash.scenario import Scenario, model_of
from hantadash.words.amounts import number
from hantadash.words.grammar import sentences
from hantadash.words.verdict import how_soon

_OBSTACLES: dict[Obstacle, str] = {
    "no value": "No value does, from this start.",
    "not found": "None was found.",
    "shields others": "No value does. It shields people, and the {hosts} stay infected.",
    "returns": "No value does: the infection returns after the campaign.",
}
# By whether the value must rise, and whether it must go to the end of its range.
_MOVES = {
    (True, False): "Raise above {limit}.",
    (False, False): "Lower below {limit}.",
    (True, True): "Raise it all the way to {value}.",
    (False, True): "Lower it all the way to {value}.",
}


def nothing_to_do(scenario: Scenario, found: Outlook) -> str:
    if found.infection is None:
        return "Whether the infection lasts is undecided, so there is no change to give."
    if infection_elsewhere(scenario, found):
        return "The infection already ends from this start. From some others it persists."
    return "The infection already ends from this start."


def introduction(options: Sequence[Option]) -> str:
    stepwise = any(option.searched for option in options)
    return sentences(
        "The smallest change of each, alone, in the scenario as it is set. A button goes a little "
        "past it, where the end comes sooner.",
        "Each slider's range is searched in steps, which can miss a narrow window." * stepwise,
    )


def what_it_takes(scenario: Scenario, option: Option) -> str:
    model, found = model_of(scenario), option.found
    if found is None and option.searched:
        return "None was found from {} to {}.".format(*map(number, option.searched))
    if found is None:
        return _OBSTACLES[option.obstacle].format(hosts=model.word)
    value, rises = number_text(found.value), option.endless or found.value > scenario[option.name]
    limit = f"about {number(found.threshold, 2)}" if found.rough else number(found.threshold, 4)
    parts = [_MOVES[rises, found.threshold == found.value].format(limit=limit, value=value)]
    if soon := how_soon(scenario, found.below_one):
        parts.append(f"At {value}, {soon}.")
    if found.outcome.rests and is_plain(model):
        survive = standing(model, found.outcome.states).hosts
        parts.append(f"The {model.word} survive." if survive else f"The {model.word} die out too.")
    if found.depends_on_start:
        parts.append("Other starts may keep the infection.")
    return sentences(*parts)
