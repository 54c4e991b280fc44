"""What the page calls things, and how it writes numbers."""

from hantadash.analysis.conditions import paper_outcomes
from hantadash.models.catalogue import STATES
from hantadash.scenario import INPUTS, Scenario, model_of
from hantadash.words.amounts import beside_one as beside_one
from hantadash.words.amounts import counted as counted
from hantadash.words.amounts import duration as duration
from hantadash.words.amounts import number as number
from hantadash.words.amounts import percent as percent
from hantadash.words.grammar import listed as listed
from hantadash.words.grammar import mid_sentence as mid_sentence
from hantadash.words.names import lasting_words as lasting_words
from hantadash.words.names import parameter as parameter
from hantadash.words.names import time_unit as time_unit
from hantadash.words.outcomes import name_of

POPULATIONS = {name: INPUTS[name].label for name in STATES} | {
    "total": "All mice",
    "prevalence": "Prevalence",
}


def outcome_words(label: str, scenario: Scenario) -> tuple[str, str]:
    name = name_of(next(one for one in paper_outcomes() if one == label), model_of(scenario))
    return name.words, name.code
