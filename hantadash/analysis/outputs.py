"""What an analysis can follow over time: a model's quantities, and sums over its hosts."""

from collections.abc import Mapping

from hantadash.arrays import Floats, Values
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import has_prevalence, quantities, quantity


def counts_trapped_mice(scenario: Scenario) -> bool:
    """Whether its hosts are the mice of a trapping record, by the names that the papers use."""
    model = model_of(scenario)
    return (model.hosts, model.word) == (("susceptible", "infected"), "mice")


def _sums(scenario: Scenario) -> dict[str, tuple[str, tuple[str, ...]]]:
    """The label and the states of each sum whose name the model leaves free."""
    model, sums = model_of(scenario), {}
    if model.infected:
        sums["infected"] = f"All infected {model.word}", model.infected_hosts
    if has_prevalence(scenario):
        healthy = tuple(name for name in model.hosts if name not in model.infected_hosts)
        sums["uninfected"] = f"All uninfected {model.word}", healthy
    return {name: one for name, one in sums.items() if name not in quantities(scenario)}


def outputs_of(scenario: Scenario) -> dict[str, str]:
    """Each with its label."""
    return quantities(scenario) | {name: label for name, (label, _) in _sums(scenario).items()}


def summed_states(scenario: Scenario, name: str) -> tuple[str, ...]:
    """The states of "infected" or "uninfected", where that is a sum; else none."""
    return _sums(scenario).get(name, ("", ()))[1]


def output_of(
    scenario: Scenario,
    name: str,
    t: Values,
    states: Floats,
    varied: Mapping[str, Floats] | None = None,
) -> Floats:
    """From `states[..., time, state]`. With `varied`, the first axis runs over its elements."""
    if parts := summed_states(scenario, name):
        return model_of(scenario).sum_of(parts, states)
    columns = {key: values[:, None] for key, values in (varied or {}).items()}
    return quantity(scenario, name, t, states, columns)
