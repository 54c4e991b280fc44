"""What the page calls things, and how it writes numbers."""

import math
from collections.abc import Iterable

from hantadash.analysis.outlook import CYCLING, UNDECIDED
from hantadash.analysis.rests import NOBODY
from hantadash.models.catalogue import STATES, has_competitor
from hantadash.models.environment import pulse_spans, spans
from hantadash.models.long_run import BOUNDARY
from hantadash.scenario import INPUTS, Scenario, inputs_for, is_typed, model_of, own_inputs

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


def mid_sentence(text: str) -> str:
    """Lower the first letter, unless it starts a symbol or an abbreviation."""
    return text[0].lower() + text[1:] if text[0].isascii() and text[1:2].islower() else text


def number(value: float, digits: int = 3) -> str:
    """Rounded for reading, without exponents in the everyday range."""
    if math.isinf(value):
        return "∞"
    if 10**digits <= abs(value) + 0.5 < 1e7:
        return f"{value:,.0f}".replace(",", "\u202f")
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def beside_one(value: float, digits: int = 2) -> str:
    """A threshold, with enough digits to tell on which side of 1 it lies."""
    while digits < 11 and number(value, digits) == "1":
        digits += 1
    return number(value, digits)


def percent(fraction: float) -> str:
    if 0.9995 <= fraction < 1 - 1e-12:
        return "over 99.9\u202f%"
    return f"{number(100 * fraction, 2 if fraction < 0.995 else 3)}\u202f%"


def listed(items: Iterable[str], word: str = "and") -> str:
    *others, last = items
    return f"{', '.join(others)} {word} {last}" if others else last


def parameter(name: str, scenario: Scenario) -> str:
    """An input's plain name and its symbol in the model's paper."""
    spec = inputs_for(scenario.model)[name]
    # A long name is a word and no symbol, and would only repeat the label.
    wordy = name in own_inputs(scenario.model) and len(name) > 2
    return spec.label if wordy else spec.title(scenario.model)


def time_unit(scenario: Scenario) -> str:
    """In the singular, as in "month"."""
    return model_of(scenario).time_unit


def duration(months: float, unit: str = "month") -> str:
    """To two digits, and in years where the months would be hard to picture."""
    amount, unit = (months, unit) if months < 600 or unit != "month" else (months / 12, "year")
    text = number(float(f"{amount:.2g}"), 2)
    return f"{text} {unit}" if text == "1" else f"{text} {unit}s"


def counted(amount: float, one: str, many: str) -> str:
    text = number(amount, 2)
    return f"{text} {one if text == '1' else many}"


def lasting_words(scenario: Scenario) -> str:
    """When the environment makes its last change, as in "after the campaign ends"."""
    parts = []
    for name, (start, stop) in spans(scenario).items():
        what = "campaign" if name == "harvest" else "wet spell"
        if name == "boom" and scenario.boom_factor < 1:
            what = "dry spell"
        if start < stop:
            parts.append(f"the {what} {'ends' if stop < math.inf else 'begins'}")
    if ends := [end for span in pulse_spans(scenario) for end in span if 0 < end < math.inf]:
        parts.append(f"{time_unit(scenario)} {number(max(ends))}")
    return f"after {listed(parts)}" if parts else ""
