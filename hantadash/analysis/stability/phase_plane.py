"""The field and the nullclines on a plane: a closed one, or a slice through the states."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from contourpy import LineType, contour_generator

from hantadash.analysis.accelerators import closed_form, paper_name
from hantadash.arrays import Floats
from hantadash.environment import finally_at, lasting
from hantadash.published.catalogue import has_competitor, is_logistic
from hantadash.published.equations import coefficients, field
from hantadash.published.thresholds import long_run_bounds
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.equilibria.search import laws_at
from hantadash.solvers.run import Run

# Nullclines reach this many times beyond the frame, since a drag may be holding a larger one.
_OVERSHOOT = 4
_ACROSS = np.append(np.linspace(0.04, 1, 48) ** 2, np.linspace(1.2, _OVERSHOOT, 10))

# The field may differ from the path's own rates by this share of their largest.
_FAITHFUL = 0.01

# The low and the high end of each axis.
Frame = Sequence[Sequence[float]]


def usual_plane(scenario: Scenario) -> tuple[str, str]:
    """Where closed forms know them, the two populations whose rates depend on nothing else."""
    model = model_of(scenario)
    if paper_name(scenario) and "aliens" in model.states:
        return "total", "aliens"
    others = [s for s in (*model.infected_hosts[-1:], *model.states) if s != model.states[0]]
    return (model.states[0], others[0]) if others else ("t", model.states[0])


def bounds(scenario: Scenario) -> dict[str, float] | None:
    """Long-run ceilings on some quantities, all year round. None unless a paper proves any."""
    exact = closed_form(lasting(scenario))
    if not exact or not is_logistic(exact):
        return None
    return {name: (1 + scenario.season_amplitude) * b for name, b in long_run_bounds(exact).items()}


@dataclass(frozen=True)
class Slice:
    """A plane of a scenario in a constant environment.

    Other states follow from what is conserved, or else are `held`.
    """

    scenario: Scenario
    names: tuple[str, ...]
    held: Floats
    # The run that is drawn on it.
    path: Run

    @property
    def _exact(self) -> Scenario | None:
        return closed_form(self.scenario)

    @property
    def is_of_states(self) -> bool:
        """Whether both axes have rates of their own."""
        model = model_of(self.scenario)
        if self._exact:
            return {*self.names} == {*usual_plane(self.scenario)}
        return {*self.names} <= {*model.states} and not model.uses_time

    @cached_property
    def has_field(self) -> bool:
        """Only if it gives the rates that the path has, all along the path."""
        if self._exact or not self.is_of_states:
            return self.is_of_states
        model, run = model_of(self.scenario), self.path
        places = [model.rates[model.states.index(name)] for name in self.names]
        true = np.nan_to_num(model.evaluate(places, vars(self.scenario), run.t, run.states))
        drawn = np.nan_to_num(self.rates(*(run[name] for name in self.names)))
        return bool((abs(drawn - true).max(axis=1) <= _FAITHFUL * abs(true).max(axis=1)).all())

    @cached_property
    def _moves(self) -> Floats:
        """[axis, state]: what a step along each axis changes, if conserved sums are to be kept."""
        model = model_of(self.scenario)
        moves = np.eye(model.size)[[model.states.index(name) for name in self.names]]
        laws, others = laws_at(self.scenario).conserved, ~moves.any(axis=0)
        # States off the plane share a change equally. `has_field` tells whether that matters.
        moves[:, others] = -(np.linalg.pinv(laws[:, others], 1e-9) @ laws @ moves.T).T
        return moves

    @property
    def _turn(self) -> int:
        """The step of a slice that turns the usual plane's order into the axes', and back."""
        return 1 if self.names == usual_plane(self.scenario) else -1

    def rates(self, x: Floats, y: Floats) -> Sequence[Floats]:
        scenario, model = self.scenario, model_of(self.scenario)
        if exact := self._exact:
            return _closed_rates(exact, *(x, y)[:: self._turn])[:: self._turn]
        columns = [model.states.index(name) for name in self.names]
        states = self.held + (np.stack([x, y], axis=-1) - self.held[columns]) @ self._moves
        states[..., columns] = np.stack([x, y], axis=-1)
        return list(finally_at(scenario, [model.rates[column] for column in columns], states))

    def nullclines(self, frame: Frame) -> list[Floats]:
        """For each axis, as [x or y, point], the curves off the axes on which its rate is zero."""
        if exact := self._exact:
            first, second = (_OVERSHOOT * high for _, high in frame[:: self._turn])
            lines = _closed_nullclines(exact, (first, second))[:: self._turn]
            return [np.array(curve[:: self._turn]) for curve in lines]
        x, y = np.meshgrid(*(_marks(*span) for span in frame))
        curves = []
        for index, rate in enumerate(self.rates(x, y)):
            tracer = contour_generator(x, y, rate, line_type=LineType.ChunkCombinedNan)
            points = tracer.lines(0)[0][0]
            curve = np.array([[np.nan, np.nan]] if points is None else points).T
            # A rate also changes its sign across a pole.
            off = abs(self.rates(*curve)[index]) > np.median(np.nan_to_num(abs(rate)))
            curves.append(np.where(off, np.nan, curve))
        return curves


def _marks(low: float, high: float) -> Floats:
    below = low * _ACROSS[::-1] if low < -0.05 * high else np.zeros(0)
    return np.append(below, high * _ACROSS)


def _closed_rates(scenario: Scenario, first: Floats, second: Floats) -> tuple[Floats, Floats]:
    c = coefficients(scenario)
    if has_competitor(scenario):
        rates = field(c, (first, 0.0, second, 0.0, 0.0))
        return rates[0], rates[2]
    rates = field(c, (first, second, 0.0, 0.0, 0.0))
    return rates[0], rates[1]


def _closed_nullclines(
    scenario: Scenario, reach: tuple[float, float]
) -> list[tuple[Floats, Floats]]:
    c = coefficients(scenario)
    mice_alone = (c.birth - c.loss) / c.crowding
    first, second = (np.array([0.0, end]) for end in reach)
    if has_competitor(scenario):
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
