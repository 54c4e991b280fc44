"""What a fit searches: the free parameters on their scales, and the counts that they predict."""

from collections.abc import Sequence

import numpy as np

from hantadash.analysis.axes import read_name
from hantadash.analysis.fit_noise import Residuals
from hantadash.analysis.likelihood import deviance_residuals
from hantadash.arrays import Floats, Values
from hantadash.inputs import InputError
from hantadash.models.catalogue import STATES, has_competitor
from hantadash.models.environment import ENVIRONMENT, YEAR
from hantadash.observations.data import Observations
from hantadash.scenario import INPUTS, NUMBERS, Scenario, parameters_of
from hantadash.solvers.batch import auto_batch
from hantadash.solvers.problem import problem_of
from hantadash.solvers.run import population

FITTABLE = (*parameters_of(), *STATES, *ENVIRONMENT)
MOST_FREE = 12
LONGEST_RECORD = 2400

# These are searched as they stand, within these bounds. The rest are searched by their logarithm.
_LINEAR = {
    "order": (0.1, 1.0), "season_amplitude": (0.0, 0.99), "season_peak": (-2 * YEAR, 3 * YEAR),
    "harvest": (0.0, 5.0), "alien_on_mice": (0.0, 5.0), "mice_on_alien": (0.0, 5.0),
    "vaccination": (0.0, 1.0), "alien_protection": (0.0, 1.0),
}  # fmt: skip
_MONTHS = ("boom_start", "boom_months", "harvest_start", "harvest_months")
_TOLERANCE = 1e-8


def fitted_counts(scenario: Scenario, data: Observations) -> dict[str, Floats]:
    """The raw counts that are compared: a total only where it is not wholly split."""
    counts = data.counts
    split = np.isfinite(counts["susceptible"] + counts["infected"])
    whole = np.isfinite(counts["total"]) & ~split
    partly = np.isfinite(data.tested_in_part())
    series = {
        "susceptible": np.where(whole, np.nan, counts["susceptible"]),
        "infected": np.where(whole, np.nan, counts["infected"]),
        "total": np.where(whole | partly, counts["total"], np.nan),
        "aliens": counts["aliens"] * (1 if has_competitor(scenario) else np.nan),
    }
    return {name: values for name, values in series.items() if np.isfinite(values).any()}


def read_free(scenario: Scenario, data: Observations, free: Sequence[str]) -> tuple[str, ...]:
    if not isinstance(data, Observations):
        raise InputError("data", "data must come from read_observations.")
    names = [
        read_name("Each name in free", name, FITTABLE)
        for name in ([free] if isinstance(free, str) else free)
    ]
    used = tuple(name for name in dict.fromkeys(names) if INPUTS[name].applies_to(scenario.model))
    if not 1 <= len(used) <= MOST_FREE:
        raise InputError(
            "free",
            f"free must name from 1 to {MOST_FREE} parameters of the model {scenario.model}.",
        )
    times, needed = len(np.unique(data.t)), len(used) + 3
    if times < needed:
        raise InputError(
            "data",
            f"The data are too short: they have {times} time point{'s' * (times != 1)}, and "
            f"{len(used)} free "
            f"parameter{'s need' if len(used) > 1 else ' needs'} at least {needed}.",
        )
    if data.t[-1] > LONGEST_RECORD:
        raise InputError(
            "data", f"The data span {data.t[-1]:.0f} months; a fit takes at most {LONGEST_RECORD}."
        )
    if not any(np.nansum(values) for values in fitted_counts(scenario, data).values()):
        raise InputError(
            "data", "Every count that this model describes is zero, so there is nothing to fit."
        )
    return used


class FitProblem:
    """A point is one value for each free parameter, on its search scale."""

    def __init__(self, scenario: Scenario, data: Observations, free: Sequence[str]) -> None:
        self.scenario, self.data, self.free = scenario, data, tuple(free)
        self.series = fitted_counts(scenario, data)
        self.seen = {name: np.isfinite(values) for name, values in self.series.items()}
        self.tested = data.tested_in_part()
        self.counts = np.concatenate(
            [values[self.seen[name]] for name, values in self.series.items()]
        )
        self.logarithmic = np.array(
            [name not in _LINEAR and name not in _MONTHS for name in self.free], dtype=bool
        )
        self.low, self.high = np.array([self._bounds(name) for name in self.free]).reshape(-1, 2).T

    def _bounds(self, name: str) -> tuple[float, float]:
        if name in _MONTHS:
            return 0.0, float(self.data.t[-1])
        spec = NUMBERS[name]
        return _LINEAR.get(name) or (np.log(max(spec.low, 1e-5)), np.log(spec.high))

    def point_of(self, scenario: Scenario) -> Floats:
        values = np.array([scenario[name] for name in self.free])
        return np.clip(
            np.where(self.logarithmic, np.log(values + 1e-300), values), self.low, self.high
        )

    def values_at(self, points: Floats) -> Floats:
        return np.where(self.logarithmic, np.exp(points * self.logarithmic), points)

    def scenario_at(self, point: Floats) -> Scenario:
        values = dict(zip(self.free, self.values_at(point), strict=True))
        if "season_peak" in values:
            values["season_peak"] %= YEAR
        return self.scenario.replace(
            **{n: np.clip(v, NUMBERS[n].low, NUMBERS[n].high) for n, v in values.items()}
        )

    def means(self, points: Floats) -> Floats:
        """[point, count]: the expected counts, and NaN for a point that cannot be solved."""
        varied = dict(zip(self.free, self.values_at(points).T, strict=True))
        states, ok = auto_batch(
            problem_of(self.scenario, varied), self.data.t, _TOLERANCE, confirm=False
        )
        expected = {name: population(states, name) * self.data.effort for name in self.seen}
        means = self.laid_out(expected, population(states, "prevalence"))
        return np.where(ok[:, np.newaxis], means, np.nan)

    def laid_out(self, expected: dict[str, Floats], prevalence: Values) -> Floats:
        """[..., count] from each series' expected catch at each time.

        Where only some were tested, the positives and negatives are shares of those tested. As
        Poisson counts with that fixed sum, their likelihood is the binomial one.
        """
        shares, parts = {"infected": prevalence, "susceptible": 1 - prevalence}, []
        for name, seen in self.seen.items():
            means = expected[name]
            if name in shares:
                means = np.where(np.isnan(self.tested), means, shares[name] * self.tested)
            parts.append(means[..., seen])
        # A count where the model has none is very unlikely, but must not be impossible.
        return np.concatenate(parts, axis=-1) + 1e-9

    def neighbours(self, point: Floats) -> tuple[Floats, Floats]:
        """The point and one neighbour along each axis, inside the bounds; and the steps to them."""
        steps = np.where(point + 1e-5 <= self.high, 1e-5, -1e-5)
        return np.vstack([point, point + np.diag(steps)]), steps

    def linearised(self, point: Floats, dispersion: float) -> tuple[Residuals, Floats]:
        """The standardised residuals, and the standardised means' slopes[count, parameter]."""
        points, steps = self.neighbours(point)
        found = self.means(points)
        means, rises = found[0], (found[1:] - found[0]).T / steps
        slopes = rises / np.sqrt(means * (1 + dispersion * means))[:, np.newaxis]
        series, rows = np.nonzero(list(self.seen.values()))
        values = deviance_residuals(self.counts, means, dispersion)
        return Residuals(values, series, self.data.t[rows]), np.nan_to_num(slopes)

    def holding(self, name: str, value: float) -> "FitProblem":
        """The same problem with one free parameter fixed."""
        others = [other for other in self.free if other != name]
        return FitProblem(self.scenario.replace(**{name: value}), self.data, others)

    def split(self, values: Floats) -> dict[str, Floats]:
        """One value for each count, as series over the data's times, with NaN in the gaps."""
        parts = np.split(values, np.cumsum([seen.sum() for seen in self.seen.values()])[:-1])
        series = {name: np.full(len(self.data.t), np.nan) for name in self.seen}
        for (name, seen), part in zip(self.seen.items(), parts, strict=True):
            series[name][seen] = part
        return series
