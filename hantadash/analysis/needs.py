"""What each analysis needs of a model. The page and Python decline with the same reason."""

from collections.abc import Callable

from hantadash.inputs import InputError
from hantadash.language.model import Model
from hantadash.scenario import Scenario, is_typed, model_of
from hantadash.schemes.nsfd import LIMITED
from hantadash.solvers.equilibria.search import NO_REST

# Why the scenario's model falls short, or "" if it does not.
Need = Callable[[Scenario], str]


class Needs:
    """A `Need` made of several: the first that is not met gives the reason."""

    def __init__(self, *needs: Need) -> None:
        self._needs = needs

    def __call__(self, scenario: Scenario) -> str:
        return next(filter(None, (need(scenario) for need in self._needs)), "")

    def check(self, scenario: Scenario) -> None:
        if reason := self(scenario):
            raise InputError("model", reason)


def having(fact: Callable[[Model], object], otherwise: str) -> Need:
    return lambda scenario: "" if fact(model_of(scenario)) else otherwise


def _whole_flows(scenario: Scenario) -> str:
    model = model_of(scenario)
    for equation in model.equations.values():
        return (
            f"Line {equation.line}: {equation.state} is given by an equation, which does not say "
            "what its events are. Write its changes as flows."
        )
    for flow in model.flows:
        if any(count % 1 for count in (*flow.takes.values(), *flow.gives.values())):
            return (
                f"Line {flow.line}: this flow moves a fraction of an animal. Put the fraction into "
                "the rate of a flow of its own."
            )
    return "" if model.flows else "This model has no flow, so nothing ever happens."


def _control_problem(scenario: Scenario) -> str:
    reason = (
        "Optimal control is built on the equations of the published models. "
        "Choose one of the four published models to use it."
    )
    return reason if is_typed(scenario) else ""


def _births_and_deaths(scenario: Scenario) -> str:
    return f"The NSFD schemes are left out: they are {LIMITED}." if is_typed(scenario) else ""


_constant_rates = having(lambda model: not model.uses_time, NO_REST)
_infected_states = having(
    lambda model: model.infected,
    "This model does not say which states are infected. Add a line such as “infected: I”.",
)
_infections = having(
    lambda model: any(map(model.infects, model.flows)),
    "No flow of this model turns the uninfected into the infected, so there are no cases.",
)
_parameters = having(lambda model: model.parameters, "This model has no parameter to change.")
_two_states = having(
    lambda model: model.size > 1, "This needs two states for its axes, and the model has only one."
)
_two_starts = having(
    lambda model: model.size - len(model.formulas) > 1,
    "This needs two states for its axes, each with a start that is a number.",
)

# Also for whatever rests on them: stability, maps and bifurcations.
EQUILIBRIA = Needs(_constant_rates)
BASINS = Needs(_constant_rates, _two_states, _two_starts)
REMEDIES = Needs(_infected_states, _constant_rates, _parameters)
PHASE_PLANE = Needs(_two_states)
# Any model can spread over a landscape. This is for following its infection there.
INFECTED_AREA = Needs(_infected_states)
CHANCE = Needs(_whole_flows)
CASES = Needs(_whole_flows, _infections)
NSFD = Needs(_births_and_deaths)
CONTROL = Needs(_control_problem)
