"""Data beside a model, a fit to them, and whether memory helps."""

import numpy as np

from hantadash.analysis.fitting.fit import Fit, MemoryTest
from hantadash.analysis.fitting.intervals import Interval
from hantadash.analysis.fitting.matching import HUMAN_CASES, Matching
from hantadash.scenario import INPUTS, Scenario, departures, own_inputs
from hantadash.words.amounts import beside_one, number, percent
from hantadash.words.grammar import capitalised, listed, sentences
from hantadash.words.names import time_unit


def observed(matched: Matching, scenario: Scenario) -> str:
    if not matched.outputs:
        return "No column is named like a part of the model. Choose below what each one measures."
    if matched.mistaken:
        return HUMAN_CASES
    words = (
        f"The lines follow the sliders. {capitalised(time_unit(scenario))} 0 of the model is the "
        "first observation; a gap is not a zero."
    )
    if np.isfinite(matched.data.tested_in_part()).any():
        words += " Not all were tested, so the positives lie below the line of all the infected."
    return words


def sample(maker: Scenario, differing: str) -> str:
    """`differing` is what the user has that the sample's maker has not, if anything."""
    values = listed(
        f"{INPUTS[name].label.lower()} {number(value)}"
        for name, value in departures(maker).items()
        if name != "model"
    )
    return sentences(
        f"The sample is synthetic: Poisson counts from the {maker.model} model, with {values}.",
        "Its other values are the defaults.",
        differing and f"With your {differing}, a fit need not give them back.",
    )


def ends(name: str, interval: Interval) -> str:
    # An order just short of 1 must not read as 1.
    return " to ".join(
        beside_one(end, 3) if name == "order" and end < 1 else number(end) for end in interval
    )


def fitted(found: Fit, matched: Matching) -> str:
    scenario, share = found.scenario, percent(max(found.explained, 0))
    words = f"It explains {share} of the variation about the mean. AIC {found.aic:.1f}."
    if found.noise:
        words += " Not all values are counts, so errors are taken as normal."
    seasonal = "season_peak" in found.intervals.keys() - own_inputs(scenario.model).keys()
    if seasonal and matched.stretch == 1 and (month := matched.data.month_of(scenario.season_peak)):
        words += f" Months count from the first observation, so the richest is {month:%B}."
    return words


def residuals(found: Fit) -> str:
    if found.correlated:
        return "Runs of residuals on one side mean that the model misses something."
    return "Successive residuals show no clear pattern. Most should lie within ±2."


def memory(test: MemoryTest) -> str:
    interval = (
        f"the order's 95\u202f% interval, {ends('order', test.with_memory.intervals['order'])}"
    )
    if test.helps and test.doubts:
        return f"In doubt: {interval}, leaves out 1, but {listed(test.doubts)}."
    if test.doubts:
        return f"In doubt: {interval}, includes 1, but {listed(test.doubts)}."
    if test.helps:
        return f"Yes: {interval}, leaves out 1."
    return f"No evidence that it does: {interval}, includes 1."


def memory_cautions(test: MemoryTest) -> list[str]:
    return [
        "The answer allows for errors that last from one count to the next. AIC does not, so it "
        "can favour memory where there is none.",
        "Memory may only be standing in for a trend that the model lacks."
        if test.helps
        else "That does not rule out memory: every order in the interval fits these data.",
    ]
