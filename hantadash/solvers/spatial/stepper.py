"""A model in space, stepped through time.

On each step the solution is the cubic through its last four values, whose Caputo derivative must
equal the rates. At order 1 that is the backward differentiation formula of order 3 (Hairer & Wanner
1996, V.1). Earlier steps are remembered by exponential modes, whose number does not grow with them.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import gamma, hyp1f1

from hantadash.arrays import Floats
from hantadash.environment import has_seasons, jumps, season, weather
from hantadash.scenario import Scenario, model_of
from hantadash.solvers import exit_codes
from hantadash.solvers.compile.tape import tape_of
from hantadash.solvers.problem import tape_row
from hantadash.solvers.spatial.grid import Habitat, combine, correct, remember, tidy, weighed

KEPT = 4
# The modes' rates are evenly spaced in their logarithm, from _SLOWEST over the horizon until they
# fade by e^-_FORGOTTEN within a step. The kernel is then good to about MEMORY_ERROR.
_SPACING, _SLOWEST, _FORGOTTEN, _MOST_MODES, MEMORY_ERROR = 0.7, 0.01, 14.0, 120, 1e-5
# The formula's error, as a share of how far the solution is from the extrapolated cubic.
_ERROR_SHARE = 0.15
# A value's error counts against its own size plus this share of its state's largest, so that the
# thin edge that pulls a front is followed; and plus this share of the largest of any state.
_EDGE, _TRACE = 0.01, 1e-30
# A state that is fed from nothing counts against this share of the largest, and one that may cross
# zero against the second of its own peak.
_FED, _SIGNED = 1e-6, 1e-3
# Errors that the memory forgets before the next output may be this large.
_LOOSEST = 0.01
_MOST_GROWTH, _SAFETY = 1.6, 0.85
_ITERATIONS, _ITERATION_SHARE, _MIXED = 40, 0.2, 6
_ENORMOUS = 1e100
# A longer step could miss the seasons, or something that depends on t.
_SEASONAL_STEP, _FEWEST_TIMED_STEPS = 1.5, 400


@dataclass(frozen=True)
class Land:
    """A typed scenario in space. Its maps are flat."""

    scenario: Scenario
    shape: tuple[int, int]
    habitat: Mapping[str, Floats]
    start: Floats  # [state, cell]
    # [state]: the diffusion over the area of a cell, and whether it is never negative.
    spreading: Floats
    counted: NDArray[np.bool_]
    cell: float = 1.0

    def habitat_at(self, time: float) -> Habitat:
        values = tape_row(self.scenario, time, self.habitat)
        mapped = [at for at, value in enumerate(values) if np.ndim(value)]
        return Habitat(
            np.array([np.ravel(value)[0] for value in values], dtype=float),
            np.array(mapped, dtype=np.int64),
            np.array([values[at] for at in mapped], dtype=float).reshape(-1, self.start.shape[1]),
        )


class Stopped(Exception):
    """With one of the codes of exit_codes.py, and the time."""


class _Memory:
    """What the steps before the present one add to the Caputo derivative."""

    def __init__(self, order: float, horizon: float, values: int) -> None:
        rates = _SLOWEST / horizon * np.exp(_SPACING * np.arange(_MOST_MODES))
        weights = math.sin(math.pi * order) / math.pi * _SPACING * rates**order
        # The first mode stands for all that are slower, with their weight and their mean rate.
        below, moment = (1 / math.expm1(_SPACING * power) for power in (order, order + 1))
        self._rates = np.append(rates[0] * moment / below, rates)
        self._weights = np.append(weights[0] * below, weights)
        self._modes = np.zeros((0, values))
        self._fading, self._intake = np.zeros(_MOST_MODES + 1), np.zeros((_MOST_MODES + 1, KEPT))

    def absorb(self, length: float, powers: Floats) -> None:
        """A step whose polynomial is `powers @ fields`. The modes take it in when next needed."""
        lags = self._rates * length
        self._fading = np.where(lags < _FORGOTTEN, np.exp(-lags.clip(max=_FORGOTTEN)), 0.0)
        degrees = np.arange(1, len(powers))
        self._intake = hyp1f1(1, degrees + 1, -lags[:, None]) @ powers[1:]

    def add_to(self, out: Floats, length: float, gain: float, fields: Floats) -> None:
        count = int(np.searchsorted(self._rates * length, _FORGOTTEN))
        if count > len(self._modes):
            self._modes = np.vstack(
                [self._modes, np.zeros((count + 2 - len(self._modes), len(out)))]
            )
        weights = -gain * self._weights[:count] * np.exp(-self._rates[:count] * length)
        remember(self._modes, self._fading, self._intake, fields, weights, out)
        self._fading[:count], self._intake[:count] = 1.0, 0.0


class SpatialStep(NamedTuple):
    begin: float
    length: float
    # Its polynomial in (t - begin)/length is `powers @ fields`. They are overwritten later.
    powers: Floats
    fields: Floats
    end: Floats  # [state, cell]

    def at(self, time: float, out: Floats) -> None:
        x = (time - self.begin) / self.length
        combine(x ** np.arange(len(self.powers)) @ self.powers, self.fields, out.reshape(-1))


def _through(nodes: list[float]) -> Floats:
    """[power, node]: the polynomial through values at the nodes."""
    return np.asarray(np.linalg.inv(np.vander(nodes, increasing=True)), dtype=float)


class Stepper:
    """One run at a local tolerance. Iterating it gives the steps, until the last of `times`."""

    def __init__(
        self, land: Land, times: Floats, tolerance: float, tick: Callable[[], None]
    ) -> None:
        scenario, model = land.scenario, model_of(land.scenario)
        self._land, self._times, self._tolerance, self._tick = land, times, tolerance, tick
        self._order, self._tape, self._weather = scenario.order, tape_of(model), weather(scenario)
        self._memory = _Memory(self._order, times[-1], land.start.size) if self._order < 1 else None
        # The last values, flat and in a ring. `_recent` has their times and rows, newest first.
        self._fields, self._recent = np.tile(land.start.ravel(), (KEPT, 1)), [(0.0, 0)]
        self._known, self._guess, self._field, self._change = np.empty((4, *land.start.shape))
        self._work, self._rate = np.empty((2, *land.shape)), 0.5
        self._peaks = abs(land.start).max(axis=1)
        self._fed = np.where(self._tape.dwindling & (self._peaks > 0), 0.0, _FED)
        self._longest = _SEASONAL_STEP if has_seasons(scenario) else math.inf
        if model.uses_time:
            self._longest = min(self._longest, times[-1] / _FEWEST_TIMED_STEPS)

    def _spread(self, weights: Floats, count: int) -> Floats:
        """From the newest values' order to that of the ring."""
        placed = np.zeros((*weights.shape[:-1], KEPT))
        placed[..., [row for _, row in self._recent[:count]]] = weights
        return placed

    def _correct(self, time: float, gain: float) -> None:
        factor = season(self._weather["season_amplitude"], self._weather["season_peak"], time)
        correct(
            self._tape, self._habitat, time, float(factor), gain, self._land.spreading, self._known,
            self._field, self._change, self._work,
        )  # fmt: skip

    def _floors(self) -> Floats:
        largest = np.maximum(self._field.max(axis=1), -self._field.min(axis=1))
        self._peaks = np.maximum(self._peaks, largest)
        borrowed = np.where(self._land.counted, _TRACE, _SIGNED) * self._peaks
        return np.asarray(_EDGE * largest + borrowed + self._fed * largest.max() + 1e-250)

    def _settle(self, time: float, gain: float, allowed: float) -> Floats | None:
        """Returns the floors, if it converges. Slow iterations are mixed (Anderson 1965)."""
        field, change, previous = self._field, self._change, math.inf
        tried: list[tuple[Floats, Floats]] = []
        for iteration in range(_ITERATIONS):
            self._correct(time, gain)
            field += change
            floors = self._floors()
            size = weighed(change, field, floors)
            self._rate = min(max(size / previous, 0.1), 0.9) if iteration else self._rate
            if size * self._rate / (1 - self._rate) <= _ITERATION_SHARE * allowed:
                return floors
            if not size < max(4 * previous, 0.1 * (iteration > 3)) or math.isinf(size):
                return None
            previous = size
            if iteration > 1:
                tried = [*tried[1 - _MIXED :], (field.flatten(), change.flatten())]
                ends, changes = (np.diff(part, axis=0) for part in zip(*tried, strict=True))
                if len(ends):
                    scales = (abs(field) + floors[:, None]).ravel()
                    changes /= scales
                    mix = np.linalg.lstsq(
                        changes @ changes.T, changes @ (change.ravel() / scales), 1e-12
                    )[0]
                    field -= (mix @ ends).reshape(field.shape)
        return None

    def _try(self, since: float, length: float, allowed: float) -> tuple[float, Floats]:
        """The step's error as a multiple of what is allowed, and its polynomial."""
        now, order = self._recent[0][0], self._order
        nodes = [(time - now) / length for time, _ in self._recent]
        degree = max(1, len(nodes) - 1)
        powers, m = _through([1.0, *nodes[:degree]]), np.arange(1, degree + 1)
        derivative = gamma(m + 1) / gamma(m + 1 - order) @ powers[1:]
        gain = length**order / derivative[0]
        combine(
            self._spread(-derivative[1:] / derivative[0], degree), self._fields, self._known.ravel()
        )
        if self._memory:
            self._memory.add_to(self._known.ravel(), length, gain, self._fields)
        combine(
            self._spread(_through(nodes).sum(axis=0), len(nodes)), self._fields, self._guess.ravel()
        )
        self._field[:] = self._guess
        floors = self._settle(since + now + length, gain, allowed)
        if floors is None:
            return math.inf, powers
        lowest = (self._field.min(axis=1) / floors)[self._land.counted].min(initial=0)
        self._guess -= self._field
        off = _ERROR_SHARE * weighed(self._guess, self._field, floors) if len(nodes) > 1 else 0.0
        return max(off, -0.1 * lowest) / allowed, powers

    def _accept(self, since: float, length: float, powers: Floats) -> SpatialStep:
        land, now = self._land, self._recent[0][0]
        for values, counted, spreading in zip(
            self._field, land.counted, land.spreading, strict=True
        ):
            tidy(values, bool(counted), bool(counted and spreading))
        row = (self._recent[0][1] + 1) % KEPT
        self._fields[row] = self._field.ravel()
        self._recent = [(now + length, row), *self._recent[: KEPT - 1]]
        powers = self._spread(powers, len(powers))
        if self._memory:
            self._memory.absorb(length, powers)
        return SpatialStep(since + now, length, powers, self._fields, self._field)

    def _opening(self, since: float, watched: float) -> float:
        """A first step so short that its error, which is not estimated, does not matter."""
        self._field[:] = self._known[:] = self._fields[self._recent[0][1]].reshape(
            self._field.shape
        )
        self._correct(since, 1e-12)
        largest = abs(self._field).max(axis=1)
        pace = (
            1e12 * abs(self._change).max(axis=1) / np.where(largest, largest, largest.max() or 1)
        ).max()
        harmless = (
            10 * self._tolerance * watched ** (1 - self._order) / (np.nan_to_num(pace) + 1e-100)
        )
        return float(min(harmless, watched / 100))

    def _piece(self, since: float, span: float) -> Iterator[SpatialStep]:
        """From the start or a jump of the environment, where the solution has a corner."""
        self._habitat, self._recent = self._land.habitat_at(since), [(0.0, self._recent[0][1])]
        watched = min(self._times[self._times > since][0] - since, span)
        length = self._opening(since, watched)
        while (left := span - (now := self._recent[0][0])) > 1e-13 * span:
            self._tick()
            length = min(length, self._longest)
            length = left if left <= length else min(length, left / 2)
            if length < 1e-14 * now + 1e-30 * span:
                raise Stopped(exit_codes.STEP_TOO_SMALL, since + now)
            fading = (watched / (now + length)) ** (1 - self._order)
            allowed = max(self._tolerance, min(_LOOSEST, self._tolerance * fading))
            error, powers = self._try(since, length, allowed)
            if error <= 1:
                if self._peaks.max() > _ENORMOUS:
                    raise Stopped(exit_codes.DIVERGED, since + now)
                yield self._accept(since, length, powers)
            change = _SAFETY * (error + 1e-9) ** (-1 / len(powers))
            length *= min(max(change, 0.2), _MOST_GROWTH)

    def __iter__(self) -> Iterator[SpatialStep]:
        land, end = self._land, float(self._times[-1])
        changes = [0.0, *jumps(land.scenario, end, **land.habitat), end]
        for since, until in pairwise(changes):
            yield from self._piece(since, until - since)
