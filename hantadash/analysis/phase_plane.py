"""The field and the nullclines on a plane that is a closed system."""

import numpy as np

from hantadash.arrays import Floats
from hantadash.models.catalogue import model_of
from hantadash.models.equations import coefficients, field
from hantadash.scenario import Scenario


def closed_plane(scenario: Scenario) -> tuple[str, str]:
    """The two populations whose rates depend on nothing else."""
    return ("total", "aliens") if model_of(scenario).has_competitor else ("susceptible", "infected")


def plane_field(scenario: Scenario, first: Floats, second: Floats) -> tuple[Floats, Floats]:
    c = coefficients(scenario)
    if model_of(scenario).has_competitor:
        rates = field(c, (first, 0.0, second, 0.0, 0.0))
        return rates[0], rates[2]
    rates = field(c, (first, second, 0.0, 0.0, 0.0))
    return rates[0], rates[1]


def nullclines(scenario: Scenario, reach: tuple[float, float]) -> list[tuple[Floats, Floats]]:
    """For each of the plane's populations, the curve off the axes on which its rate is zero."""
    c = coefficients(scenario)
    mice_alone = (c.birth - c.loss) / c.crowding
    first, second = (np.array([0.0, end]) for end in reach)
    if model_of(scenario).has_competitor:
        aliens_alone = c.alien_growth / c.alien_crowding
        return [
            (mice_alone - c.alien_on_mice * second, second),
            (first, aliens_alone - c.mice_on_alien * first),
        ]
    # D x = 0 is a quadratic in x for each y, with one root that is not negative.
    y = np.linspace(0, 1, 90) ** 3 * reach[1]
    half = (mice_alone - y * (1 + c.from_mice / c.crowding)) / 2
    healthy_at_rest = half + np.sqrt(half**2 + c.birth * y / c.crowding)
    return [
        (healthy_at_rest, y),
        (first, ((c.from_mice - c.crowding) * first - c.loss) / c.crowding),
    ]
