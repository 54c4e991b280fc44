"""What a fit searches: the free parameters on their scales, and the counts that they predict."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hantadash.analysis.axes import read_name
from hantadash.analysis.fitting.likelihood import Counting, Measuring
from hantadash.analysis.fitting.matching import Matching, matching
from hantadash.analysis.fitting.noise import Residuals
from hantadash.analysis.outputs import counts_trapped_mice, output_of
from hantadash.analysis.run_time import BUDGET_SECONDS, seconds_a_run
from hantadash.analysis.sensitivity.sobol import accepted_inputs, in_play
from hantadash.arrays import Floats, Values
from hantadash.environment import YEAR
from hantadash.inputs import InputError, about
from hantadash.observations.data import Observations
from hantadash.scenario import Scenario, applies, is_typed, model_name, numbers_for, own_inputs
from hantadash.solvers.batch import auto_batch
from hantadash.solvers.problem import problem_of, work_limit
from hantadash.solvers.run import prevalence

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
# A typed model's own value may move by this factor, or by this many lengths of its slider.
_FARTHEST_FACTOR, _FARTHEST_SLIDERS = 1e6, 1e3
# A search takes about so many runs for each free parameter, and for two more.
_RUNS_A_PARAMETER = 200
# A run that takes this many times its share of the budget counts as unsolvable.
_SLOWEST_RUN = 2


def fitted_counts(matched: Matching) -> dict[str, Floats]:
    """The raw values that are compared: a total only where it is not wholly split."""
    counts, used = matched.data.counts, matched.outputs
    split = np.isfinite(counts["susceptible"] + counts["infected"])
    whole = np.isfinite(counts["total"]) & ~split & ("total" in used)
    partly = np.isfinite(matched.data.tested_in_part())
    parts_used = {"susceptible", "infected"} <= used.keys()
    series = {
        "susceptible": np.where(whole, np.nan, counts["susceptible"]),
        "infected": np.where(whole, np.nan, counts["infected"]),
        "total": np.where(whole | partly | (not parts_used), counts["total"], np.nan),
    }
    series |= {name: values for name, values in counts.items() if name not in series}
    return {n: values for n, values in series.items() if n in used and np.isfinite(values).any()}


def usual_free(scenario: Scenario) -> tuple[str, ...]:
    if not counts_trapped_mice(scenario):
        return ("order", *in_play(scenario)[:3])
    starts, seasons = ("susceptible", "infected"), ("season_amplitude", "season_peak")
    return ("order", "capacity", "transmission", *starts, *seasons)


def read_free(scenario: Scenario, matched: Matching, free: Sequence[str]) -> tuple[str, ...]:
    data, model = matched.data, scenario.model
    names = [
        read_name("Each name in free", name, accepted_inputs(scenario))
        for name in ([free] if isinstance(free, str) else free)
    ]
    used = tuple(name for name in dict.fromkeys(names) if applies(name, model))
    if not 1 <= len(used) <= MOST_FREE:
        title = model_name(scenario)
        raise about("free", f"must name from 1 to {MOST_FREE} parameters of the model {title}.")
    if not matched.outputs:
        raise InputError(
            "match",
            "No column of the data is matched to the model. Say what one of these measures "
            f"(match): {', '.join(data.observed())}.",
        )
    times, needed = len(np.unique(data.t)), len(used) + 3
    if times < needed:
        had = "1 time point" if times == 1 else f"{times} time points"
        raise InputError(
            "data",
            f"The data are too short: they have {had}, and this fit needs at least {needed}.",
        )
    if data.t[-1] > LONGEST_RECORD and not is_typed(scenario):  # the others' cost is tried
        raise InputError(
            "data", f"The data span {data.t[-1]:.0f} months; a fit takes at most {LONGEST_RECORD}."
        )
    if not any(np.nansum(abs(values)) for values in fitted_counts(matched).values()):
        raise InputError(
            "data", "Every count that this model describes is zero, so there is nothing to fit."
        )
    return used


class Scale(NamedTuple):
    """How one parameter is searched. The bounds are on that scale."""

    logarithmic: bool
    low: float
    high: float
    # What 1 stands for, on a linear scale.
    unit: float = 1.0


def _own_scale(scenario: Scenario, name: str, counted: bool) -> Scale:
    """It keeps its sign, unless its slider, its value or the data say that it may be negative."""
    spec = own_inputs(scenario.model)[name]
    (left, right), measured_start = spec.span, spec.group == "start" and not counted
    signed = spec.low < 0 and (min(left, scenario[name]) < 0 or measured_start)
    usual = spec.default if spec.default > 0 else 0.0
    if usual and not signed:
        ends = sorted((usual, scenario[name] or usual))
        high = min(ends[1] * _FARTHEST_FACTOR, spec.high)
        return Scale(True, np.log(ends[0] / _FARTHEST_FACTOR), np.log(high))
    unit = max(right - left, abs(scenario[name]))
    reach = min(_FARTHEST_SLIDERS, spec.high / unit)
    return Scale(False, -reach if signed else 0.0, reach, unit)


class FitProblem:
    """A point is one value for each free parameter, on its search scale."""

    def __init__(
        self, scenario: Scenario, data: Observations | Matching, free: Sequence[str]
    ) -> None:
        self.matched = data if isinstance(data, Matching) else matching(scenario, data)
        self.scenario, self.data, self.free = scenario, self.matched.data, tuple(free)
        self.specs, self.own = numbers_for(scenario.model), own_inputs(scenario.model)
        self.series = fitted_counts(self.matched)
        self.seen = {name: np.isfinite(values) for name, values in self.series.items()}
        self.tested = self.data.tested_in_part()
        observed = [values[self.seen[name]] for name, values in self.series.items()]
        self.errors = (Counting if self.matched.is_counted else Measuring)(observed)
        self.counts = self.errors.values
        scales = np.array([self._scale(name) for name in self.free]).reshape(-1, 4).T
        self.logarithmic, (self.low, self.high, self.units) = scales[0] > 0, scales[1:]
        self._seconds_a_run = BUDGET_SECONDS / (_RUNS_A_PARAMETER * (len(self.free) + 2))

    def _scale(self, name: str) -> Scale:
        if name in self.own:
            return _own_scale(self.scenario, name, self.matched.is_counted)
        if name in _MONTHS:
            return Scale(False, 0.0, float(self.matched.t[-1]))
        if name in _LINEAR:
            return Scale(False, *_LINEAR[name])
        spec = self.specs[name]
        return Scale(True, np.log(max(spec.low, 1e-5)), np.log(spec.high))

    def is_yearly(self, name: str) -> bool:
        return name == "season_peak" and name not in self.own

    def check_cost(self) -> None:
        over_data = self.scenario.replace(months=self.matched.horizon)
        if seconds_a_run(over_data, _TOLERANCE) > self._seconds_a_run:
            raise InputError(
                "free",
                f"This model is too slow to fit over these data: a search would take over "
                f"{BUDGET_SECONDS:.0f} seconds. Free fewer parameters, or use a shorter record.",
            )

    def point_of(self, scenario: Scenario) -> Floats:
        values = np.array([scenario[name] for name in self.free])
        logarithms = np.log(np.maximum(values, 0) + 1e-300)
        point = np.where(self.logarithmic, logarithms, values / self.units)
        return np.asarray(np.clip(point, self.low, self.high))

    def values_at(self, points: Floats) -> Floats:
        linear: Floats = points * self.units
        return np.where(self.logarithmic, np.exp(points * self.logarithmic), linear)

    def within_limits(self, values: dict[str, float]) -> Scenario:
        return self.scenario.replace(
            **{n: np.clip(v, self.specs[n].low, self.specs[n].high) for n, v in values.items()}
        )

    def scenario_at(self, point: Floats) -> Scenario:
        values = zip(self.free, self.values_at(point), strict=True)
        return self.within_limits({n: v % YEAR if self.is_yearly(n) else v for n, v in values})

    def _positive_share(self, levels: dict[str, Floats], states: Floats) -> Floats:
        if not {"susceptible", "infected"} <= levels.keys():
            return prevalence(self.scenario, states)
        both = levels["susceptible"] + levels["infected"]
        return np.asarray(np.divide(levels["infected"], both, np.zeros_like(both), where=both != 0))

    def means(self, points: Floats) -> Floats:
        """[point, count]: the expected counts, and NaN for a point that cannot be solved."""
        varied, t = dict(zip(self.free, self.values_at(points).T, strict=True)), self.matched.t
        with work_limit(_SLOWEST_RUN * self._seconds_a_run):
            problem = problem_of(self.scenario, varied)
        states, ok = auto_batch(problem, t, _TOLERANCE, confirm=False)
        levels = {
            name: output_of(self.scenario, self.matched.outputs[name], t, states, varied)
            for name in self.seen
        }
        expected = {name: values * self.data.effort for name, values in levels.items()}
        means = self.laid_out(expected, self._positive_share(levels, states))
        return np.where(ok[:, np.newaxis] & (abs(means) < 1e100), means, np.nan)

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
        return self.errors.possible(np.concatenate(parts, axis=-1))

    def neighbours(self, point: Floats) -> tuple[Floats, Floats]:
        """The point and one neighbour along each axis, inside the bounds; and the steps to them."""
        steps = np.where(point + 1e-5 <= self.high, 1e-5, -1e-5)
        return np.vstack([point, point + np.diag(steps)]), steps

    def linearised(self, point: Floats, noise: Values) -> tuple[Residuals, Floats]:
        """The standardised residuals, and the standardised means' slopes[count, parameter]."""
        points, steps = self.neighbours(point)
        found = self.means(points)
        means, rises = found[0], (found[1:] - found[0]).T / steps
        slopes = rises / np.sqrt(self.errors.variances(means, noise)).reshape(-1, 1)
        series, rows = np.nonzero(list(self.seen.values()))
        values = self.errors.residuals(means, noise)
        return Residuals(values, series, self.data.t[rows]), np.nan_to_num(slopes)

    def holding(self, name: str, value: float) -> "FitProblem":
        """The same problem with one free parameter fixed."""
        others = [other for other in self.free if other != name]
        return FitProblem(self.scenario.replace(**{name: value}), self.matched, others)

    def split(self, values: Floats) -> dict[str, Floats]:
        """One value for each count, as series over the data's times, with NaN in the gaps."""
        parts = np.split(values, np.cumsum([seen.sum() for seen in self.seen.values()])[:-1])
        series = {name: np.full(len(self.data.t), np.nan) for name in self.seen}
        for (name, seen), part in zip(self.seen.items(), parts, strict=True):
            series[name][seen] = part
        return series
