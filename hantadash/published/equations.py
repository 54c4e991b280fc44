"""One quadratic vector field that holds all four models.

With r = x + y, and u = y or I:

    D x = b r - (c + H) x - m x (r + α z) - a x u
    D y =     - (c + H) y - m y (r + α z) + a x u
    D z = (β - γ) z - n z (z + (1 - w) ε r)
    D S = Ω - μ S + ρ I - (1 - v) σ y S
    D I = (1 - v) σ y S - (μ + ρ) I

`field` and `jacobian` use plain arithmetic on tuples, so they run on numbers, on arrays and,
compiled, inside the solvers. A state that a model lacks stays at zero.
"""

from typing import NamedTuple

from hantadash.arrays import Values
from hantadash.environment import in_force
from hantadash.published.catalogue import (
    STATES,
    has_competitor,
    has_humans,
    humans_infect_mice,
    is_logistic,
)
from hantadash.scenario import Scenario, model_of

State = tuple[Values, Values, Values, Values, Values]


class Coefficients(NamedTuple):
    birth: Values  # b
    loss: Values  # c + H
    crowding: Values  # m
    alien_on_mice: Values  # α
    from_mice: Values  # a where u = y, else 0
    from_humans: Values  # a where u = I, else 0
    alien_growth: Values  # β - γ
    alien_crowding: Values  # n
    mice_on_alien: Values  # (1 - w) ε
    human_inflow: Values  # Ω
    human_death: Values  # μ
    recovery: Values  # ρ
    exposure: Values  # (1 - v) σ


def coefficients(scenario: Scenario, **changes: Values) -> Coefficients:
    """The scenario's coefficients. `changes` may hold arrays, which broadcast."""
    p = vars(scenario) | changes
    rivals, people, via_humans = (
        has_competitor(scenario),
        has_humans(scenario),
        humans_infect_mice(scenario),
    )
    unprotected = 1 - p["alien_protection"] if people else 1.0
    # An absent species gets a decaying stand-in, so that no formula needs a special case.
    return Coefficients(
        birth=p["birth"],
        loss=p["death"] + p["harvest"],
        crowding=(p["birth"] if is_logistic(scenario) else 1.0) / p["capacity"],
        alien_on_mice=p["alien_on_mice"] if rivals else 0.0,
        from_mice=0.0 if via_humans else p["transmission"],
        from_humans=p["transmission"] if via_humans else 0.0,
        alien_growth=p["alien_birth"] - p["alien_death"] if rivals else -1.0,
        alien_crowding=(p["alien_birth"] if is_logistic(scenario) else 1.0) / p["capacity"],
        mice_on_alien=unprotected * p["mice_on_alien"] if rivals else 0.0,
        human_inflow=p["human_inflow"] if people else 0.0,
        human_death=p["human_death"] if people else 1.0,
        recovery=p["recovery"] if people else 0.0,
        exposure=(1 - p["vaccination"]) * p["spillover"] if people else 0.0,
    )


def initial_state(scenario: Scenario, **changes: Values) -> State:
    present = model_of(scenario).states
    p = vars(scenario) | changes
    x, y, z, healthy, sick = (p[name] if name in present else 0.0 for name in STATES)
    return x, y, z, healthy, sick


def field(c: Coefficients, state: State) -> State:
    x, y, z, healthy, sick = state
    mice = x + y
    dying = c.loss + c.crowding * (mice + c.alien_on_mice * z)
    caught = x * (c.from_mice * y + c.from_humans * sick)
    spilled = c.exposure * y * healthy - c.recovery * sick
    return (
        c.birth * mice - dying * x - caught,
        caught - dying * y,
        z * (c.alien_growth - c.alien_crowding * (z + c.mice_on_alien * mice)),
        c.human_inflow - c.human_death * healthy - spilled,
        spilled - c.human_death * sick,
    )


class Jacobian(NamedTuple):
    """The Jacobian in the variables r = x + y, z, N = S + I, y and I; `ab` is ∂(D a)/∂b.

    In them it is block triangular: (r, z) and N are closed systems, and (y, I) follows them.
    Every linear solve and every eigenvalue therefore needs only 2×2 blocks.
    """

    rr: Values
    rz: Values
    zr: Values
    zz: Values
    nn: Values
    yr: Values
    yz: Values
    yy: Values
    yi: Values
    in_: Values
    iy: Values
    ii: Values


def jacobian(c: Coefficients, state: State) -> Jacobian:
    x, y, z, healthy, sick = state
    mice = x + y
    dying = c.loss + c.crowding * (mice + c.alien_on_mice * z)
    force = c.from_mice * y + c.from_humans * sick
    return Jacobian(
        c.birth - dying - c.crowding * mice,
        -c.crowding * c.alien_on_mice * mice,
        -c.alien_crowding * c.mice_on_alien * z,
        c.alien_growth - c.alien_crowding * (2 * z + c.mice_on_alien * mice),
        -c.human_death,
        force - c.crowding * y,
        -c.crowding * c.alien_on_mice * y,
        c.from_mice * x - force - dying,
        c.from_humans * x,
        c.exposure * y,
        c.exposure * healthy,
        -c.exposure * y - c.recovery - c.human_death,
    )


def coefficients_when(
    scenario: Scenario, t: Values, *, seasons: bool = True, **changes: Values
) -> Coefficients:
    return coefficients(scenario, **(changes | in_force(scenario, t, changes, seasons=seasons)))
