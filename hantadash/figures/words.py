"""What the page calls things, and how it writes numbers."""

from hantadash.analysis.outlook import CYCLING, UNDECIDED
from hantadash.analysis.rests import NOBODY
from hantadash.models.catalogue import STATES, has_competitor
from hantadash.models.long_run import BOUNDARY
from hantadash.scenario import INPUTS, Scenario, is_typed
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

POPULATIONS = {name: INPUTS[name].label for name in STATES} | {
    "total": "All mice",
    "prevalence": "Prevalence",
}

_OUTCOMES = {
    "E0": "Both species die out",
    "E1": "Healthy mice alone",
    "E2": "Competitor alone",
    "E3": "Infection, no competitor",
    "E4": "Both species, no infection",
    "E5": "Both species, infection",
}
_WITHOUT_COMPETITOR = {"E0": "Mice die out", "E1": "Healthy mice", "E3": "Infection persists"}


def outcome_words(label: str, scenario: Scenario) -> tuple[str, str]:
    """The words for an outcome, and its label as a reader sees it."""
    if label in (BOUNDARY, UNDECIDED):
        return ("On a threshold" if label == BOUNDARY else "Undecided"), ""
    if label == CYCLING:
        return "Keeps cycling", ""
    if len(fates := label.split("+")) > 1 == len({*fates}):
        return f"{'Two' if len(fates) == 2 else 'Several'} fates", f"each with {fates[0]}"
    if "+" in label:
        return ("Two fates" if label.count("+") == 1 else "Several fates"), label.replace(
            "+", " or "
        )
    if is_typed(scenario):
        names, _, count = label.partition(" #")
        words = "Rest at zero" if names == NOBODY else f"Rest with {listed(names.split(', '))}"
        return words, count and f"no. {count}"
    return (_OUTCOMES if has_competitor(scenario) else _WITHOUT_COMPETITOR)[label], label


def outcome(label: str, scenario: Scenario) -> str:
    words, code = outcome_words(label, scenario)
    return f"{words} ({code})" if code else words
