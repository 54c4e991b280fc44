"""The odds in plain words."""

import numpy as np

from hantadash.analysis.species import is_plain
from hantadash.analysis.stochastic.summaries import (
    HOSTS,
    INFECTION,
    Along,
    Distribution,
    EnsembleSummary,
    groups,
)
from hantadash.environment import YEAR
from hantadash.language.model import Model
from hantadash.outcomes import Outcome
from hantadash.scenario import Scenario, model_of
from hantadash.words.amounts import number, percent
from hantadash.words.grammar import capitalised, is_plural, listed, mid_sentence
from hantadash.words.names import label_of, parameter, subject, time_unit
from hantadash.words.outcomes import name_of
from hantadash.words.verdict import reproduction_value


def horizon(scenario: Scenario) -> str:
    amount, unit = scenario.months, time_unit(scenario)
    if unit == "month" and not amount % YEAR:
        amount, unit = amount / YEAR, "year"
    return f"{number(amount, 4)} {unit}{'' if amount == 1 else 's'}"


def how_many(share: float, runs: int) -> str:
    """In hundreds, unless that would round to none or to all."""
    count, hundredths = round(share * runs), round(100 * share)
    if count in (0, runs):
        return f"all {runs:,} runs" if count else f"none of {runs:,} runs"
    exact = runs < 100 or hundredths in (0, 100)
    return f"{count:,} of {runs:,} runs" if exact else f"{hundredths} of 100 runs"


def group_name(scenario: Scenario, group: str) -> str:
    """As in "Virus" or "Mice"."""
    model = model_of(scenario)
    return {INFECTION: "Virus", HOSTS: capitalised(model.word)}.get(group) or model.labels[group]


def _subject(scenario: Scenario, group: str) -> str:
    """With its verb."""
    model = model_of(scenario)
    if group in (INFECTION, HOSTS):
        return "the virus is" if group == INFECTION else f"the {model.word} are"
    label = label_of(model, group)
    return f"the {label} are" if is_plural(label) else f"{subject(model, group)} is"


def _gone(found: EnsembleSummary, group: str) -> str:
    """Without its full stop."""
    scenario, share = found.smooth.scenario, found.gone[group]
    who, names = _subject(scenario, group), groups(scenario)[group]
    for_good = {*names} <= {*model_of(scenario).stay_absent(names)}
    when = f"gone within {horizon(scenario)}" if for_good else f"absent after {horizon(scenario)}"
    return f"In {how_many(share.value[-1], found.runs)} {who} {when}"


def gone_reading(found: EnsembleSummary) -> str:
    (group, share), *others = found.gone.items()
    if group == INFECTION and share.value.min() == 1:
        return "No run has any infection: none starts with it."
    lead = _gone(found, group)
    if group == INFECTION and found.long_run.infection and share.value[-1] > 0:
        quoted, scenario = found.r0, found.smooth.scenario
        if quoted and quoted.name == "R0" and quoted.value >= 1:
            lead += f", though R0 is {reproduction_value(scenario, quoted)}"
        else:
            lead += ", though the smooth model keeps it"
    interval = (
        f"With 95 % confidence the chance is {percent(share.low[-1])} to {percent(share.high[-1])}."
    )
    more = [f"{_gone(found, other)}." for other, own in others if own.value[-1] > 0]
    return " ".join([f"{lead}.", interval, *more[:1]])


def mean_of(spread: Distribution) -> float:
    return float(np.average(spread.values, weights=spread.counts))


def ends_reading(spread: Distribution, what: str) -> str:
    low, _, middle, _, high = (number(value, 7) for value in spread.bands[:, -1])
    if len(spread.values) == 1:
        return f"{what}: {middle} in every run."
    return (
        f"{what}: the median is {middle} and the mean {number(mean_of(spread))}. "
        f"At least nine runs in ten have from {low} to {high}."
    )


def runs_reading(found: EnsembleSummary, name: str) -> str:
    scenario, smooth = found.smooth.scenario, found.smooth
    words = f"After {horizon(scenario)} the runs' mean is {number(mean_of(found.spreads[name]))}"
    words += (
        f", and the smooth run has {number(smooth[name][-1])}." if smooth.status == "ok" else "."
    )
    if smooth.status != "ok":
        words += f" The smooth run stops early. {smooth.message}"
    if scenario.order < 1:
        words += (
            " Below order 1 a run pauses now and then, and the mean follows the smooth run only if "
            "the model is linear."
        )
    return words


def left_words(outcome: Outcome, model: Model) -> str:
    (rest,) = outcome.rests
    if is_plain(model):
        words = name_of(outcome, model).words
    else:
        first, *others = rest.states or [""]
        who = [model.labels.get(first, "Nobody"), *(label_of(model, state) for state in others)]
        words = f"{listed(who)} left"
    return f"{words}, near rest point {rest.number}" if rest.number else words


def fates_reading(found: EnsembleSummary) -> str:
    scenario, ends = found.smooth.scenario, found.long_run.ends

    def told(label: Outcome) -> str:
        words = left_words(label, model_of(scenario))
        share = how_many(found.left.get(label, 0) / found.runs, found.runs)
        return f"“{mid_sentence(words) if is_plain(model_of(scenario)) else words}” in {share}"

    if len(ends) > 1:
        fates = listed(map(told, list(ends)[:3]))
        return f"The smooth model has several fates here. After {horizon(scenario)} it is {fates}."
    return f"After {horizon(scenario)} the commonest is {told(next(iter(found.left)))}."


def along_reading(scenario: Scenario, name: str, found: Along) -> str:
    (group, share), values = next(iter(found.gone.items())), found.values
    words = (
        f"As {mid_sentence(parameter(name, scenario))} rises from {number(values[0])} to "
        f"{number(values[-1])}, the chance that {_subject(scenario, group)} gone after "
        f"{horizon(scenario)} goes from {percent(share.value[0])} to {percent(share.value[-1])}."
    )
    borders = [end for span in found.lasting for end in span if values[0] < end < values[-1]]
    if borders:
        words += f" The smooth model's fate changes at {listed(map(number, borders))}."
    return words


def cut_short(runs: int) -> str:
    return (
        f"{runs:,} runs used up their events and were cut short. They count as not having died "
        "out, and are missing from the rest."
    )
