"""Which of a model's outputs each column of the data measures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hantadash.analysis.outputs import counts_trapped_mice, outputs_of, summed_states
from hantadash.arrays import Floats
from hantadash.inputs import about, fault_in, quoted
from hantadash.observations.data import COUNTS, Observations
from hantadash.scenario import Scenario, model_of

# An output for a column, or None or "" to leave the column out.
Match = Mapping[str, str | None]

HUMAN_CASES = "These seem to be human cases, which the mouse models do not describe."

# Names that mean the same. The first is what the reader calls such a column.
_SYNONYMS = (
    ("susceptible", "S", "uninfected"),
    ("infected", "I"),
    ("total", "N"),
    ("aliens", "competitor", "competitors"),
)


@dataclass(frozen=True)
class Matching:
    data: Observations
    # The output for each column that has one.
    outputs: dict[str, str]
    # The data's times, in the model's unit.
    t: Floats
    # The model's units of time in one of the data's.
    stretch: float
    # A sentence on each match that is missing, or is a guess.
    doubts: list[str]
    # Whether cases among people were taken for mice, by their heading alone.
    mistaken: bool

    @property
    def horizon(self) -> float:
        return max(float(self.t[-1]), 1.0)

    @property
    def is_plain(self) -> bool:
        """Whether each column that is used goes by its own name, beyond doubt."""
        named = bool(self.outputs) and all(column == name for column, name in self.outputs.items())
        return named and not self.doubts and not self.mistaken

    @property
    def is_counted(self) -> bool:
        """Whether all are counts. Any other values are measurements."""
        own = [self.data.counts[name] for name in self.outputs if name not in COUNTS]
        return not any(((values < 0) | (values % 1 > 0)).any() for values in own)


def _by_name(scenario: Scenario, column: str) -> str:
    """The one output that goes by the column's name, a synonym or its label."""
    labels, plain = outputs_of(scenario), column.casefold()
    own = [name for name in labels if not summed_states(scenario, name)]
    family = next((f for f in _SYNONYMS if plain in map(str.casefold, f)), ())
    for found in (
        [name for name in own if name == column],
        [name for name in own if plain in (name.casefold(), labels[name].casefold())],
        [name for name in family if name in own][:1],
        [name for name in family if name in labels][:1],
    ):
        if len(found) == 1:
            return found[0]
    return ""


def _is_sum_of_others(data: Observations, column: str, among: list[str]) -> bool:
    others = [data.counts[name] for name in among if name != column]
    parts = [values for values in others if np.nansum(abs(values))]
    return len(parts) > 1 and np.allclose(data.counts[column], sum(parts), equal_nan=True)


def _trapped(scenario: Scenario, data: Observations) -> set[str]:
    """The columns that the reader and the model call by the same names, and so need no guess."""
    return {*data.observed()} & {*COUNTS} if counts_trapped_mice(scenario) else set()


def _guessed(scenario: Scenario, data: Observations) -> tuple[dict[str, str], dict[str, str]]:
    """An output or "" for each column, and any doubt about it."""
    model, trapped = model_of(scenario), _trapped(scenario, data)
    found, doubts = {column: _by_name(scenario, column) for column in data.observed()}, {}
    named = [column for column, name in found.items() if name and column not in COUNTS]
    for column, name in found.items():
        others = [state for state in model.infected_hosts if state != name]
        if column in trapped:
            continue
        if data.of_people and column in COUNTS:
            found[column] = ""
            doubts[column] = f"“{column}” seems to hold human cases, so it has no match by name."
        elif not name:
            doubts[column] = f"Nothing in the model is named like “{column}”, so it is left out."
        elif (
            column in named and name not in model.states and _is_sum_of_others(data, column, named)
        ):
            found[column] = ""
            doubts[column] = f"“{column}” is the sum of the other columns, so it is left out."
        elif column == "infected" and column != name and name in model.infected_hosts and others:
            doubts[column] = (
                f"“infected” is taken as {name} alone, though the model also lists "
                f"{', '.join(others)} as infected."
            )
        elif len(parts := summed_states(scenario, name)) > 1:
            doubts[column] = f"“{column}” is taken as {' + '.join(parts)}."
    return found, doubts


def matching(scenario: Scenario, data: Observations, match: Match | None = None) -> Matching:
    """Columns that `match` does not name are matched by their names."""
    if not isinstance(data, Observations):
        raise about("data", "must come from read_observations.")
    if not isinstance(match, Mapping | None):
        raise about("match", 'must map columns to names, as in {"infected": "I"}.')
    (found, doubts), allowed = _guessed(scenario, data), outputs_of(scenario)
    for column, name in (match or {}).items():
        if column not in found:
            raise fault_in(
                "match", f"the data have no {quoted(column)}. They have {', '.join(found)}."
            )
        if name and (not isinstance(name, str) or name not in allowed):
            raise fault_in(
                "match", f"the model has no {quoted(name)}. It has {', '.join(allowed)}."
            )
        found[column] = name or ""
        doubts.pop(column, None)
    outputs, sentences = {c: name for c, name in found.items() if name}, list(doubts.values())
    for name in dict.fromkeys(outputs.values()):
        if len(columns := [f"“{c}”" for c in outputs if outputs[c] == name]) > 1:
            sentences.append(f"{' and '.join(columns)} are each taken as {name}.")
    stretch = data.stretch_to(model_of(scenario).time_unit)
    mistaken = data.of_people and bool(_trapped(scenario, data).difference(match or {}))
    return Matching(data, outputs, data.t * stretch, stretch, sentences, mistaken)
