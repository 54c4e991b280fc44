"""Global sensitivity: Sobol indices, and the spread of the populations over ranges of inputs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from hantadash.analysis.accuracy import VISIBLE
from hantadash.analysis.axes import read_name, read_range
from hantadash.analysis.outputs import counts_trapped_mice, output_of, outputs_of, summed_states
from hantadash.analysis.progress import Progress, unwatched
from hantadash.analysis.run_time import BUDGET_SECONDS, seconds_a_run
from hantadash.analysis.stability.reproduction import has_r0, thresholds
from hantadash.arrays import Floats
from hantadash.environment import has_seasons
from hantadash.inputs import InputError, Number, about
from hantadash.language.model import Model
from hantadash.scenario import (
    INPUTS,
    Scenario,
    accepting,
    derived,
    is_typed,
    model_of,
    names_in,
    numbers_for,
    own_inputs,
    parameters_of,
    step_count,
    step_used,
)
from hantadash.solvers.adaptive.auto import seconds_a_step
from hantadash.solvers.batch import simulate_batch
from hantadash.solvers.problem import work_limit
from hantadash.solvers.simulate import probes

SAMPLES = Number(default=2048, label="Samples", low=64, high=16_384, whole=True)
LONGEST_HORIZON = 1200
MOST_RUNS = 200_000
MOST_STEPS = 2_000_000_000
QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)

STATISTICS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "mean": lambda t, values: np.asarray(np.trapezoid(values, t, axis=1) / t[-1]),
    "final": lambda t, values: values[:, -1],
    "peak": lambda t, values: np.asarray(values.max(axis=1)),
}

_SEED = 20_180_101
_RESAMPLES = 200
_FAN_RUNS = 1024
# Sampling error is a hundred times this, so a tighter tolerance, or a second run to
# confirm each sample, would only cost time.
_TOLERANCE = 1e-4
_FINE_TOLERANCE, _ROUNDING = 1e-9, 1e-11
# How many runs of a fixed-step scheme are compared with `auto`, and at what tolerance.
_CHECKED_RUNS, _CHECK_TOLERANCE = 48, 1e-6
# An error that scatters by this share of the output's spread can move an index by about 0.02.
_HARMLESS_SCATTER = 0.01
# A typed model's run that takes this many times its share of the budget counts as failed.
_SLOWEST_RUN = 4
# A search for rest points costs about as much as so many steps.
_STEPS_FOR_R0 = 300


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Each input's share of the output's variance: alone (`first`), and with others (`total`).

    `message` says if runs failed, if a fixed step is too coarse to trust, or if the output does
    not vary; in that last case the indices are 0.
    """

    first: dict[str, float]
    total: dict[str, float]
    # 95% bootstrap intervals.
    first_interval: dict[str, tuple[float, float]]
    total_interval: dict[str, tuple[float, float]]
    runs: int
    failed: int
    message: str
    # bands[quantile, time, state] at 5, 25, 50, 75 and 95%.
    t: Floats
    bands: Floats
    # The part of `message` that is about the scheme's error, which spoils the bands too.
    scheme_warning: str = ""
    scenario: Scenario = field(default_factory=Scenario)

    def __repr__(self) -> str:
        lines = [f"{n}: first {self.first[n]:.3f}, total {self.total[n]:.3f}" for n in ranked(self)]
        head = f"Sensitivity: Sobol indices from {self.runs:,} runs"
        return "\n  ".join(filter(None, [head, *lines, self.message]))


def ranked(found: Sensitivity) -> list[str]:
    return sorted(found.total, key=lambda name: -found.total[name])


def inputs_of(model: str | Model | None = None) -> tuple[str, ...]:
    """What can be varied or fitted: in one model, or in any of the published ones."""
    starts, environment = (names_in(group, model=model) for group in ("start", "environment"))
    return (*parameters_of(model), *starts, *environment)


def accepted_inputs(scenario: Scenario) -> tuple[str, ...]:
    return inputs_of(accepting(scenario))


def in_play(scenario: Scenario) -> list[str]:
    """The parameters that its text does not switch off, or failing those its starts."""
    model = model_of(scenario)
    used = [name for name in model.parameters if name != "order" and model.inputs[name].default]
    return used or [*names_in("start", model=scenario.model)]


def usual_inputs(scenario: Scenario) -> tuple[str, ...]:
    if not counts_trapped_mice(scenario):
        return ("order", *in_play(scenario)[:4])
    if "vaccination" in model_of(scenario).parameters:
        return "harvest", "vaccination", "alien_protection"
    return "order", "capacity", "harvest", "transmission"


def usual_range(scenario: Scenario, name: str) -> tuple[float, float]:
    """Half the value either way. A control, a zero or the weather gets its whole slider."""
    spec, value = numbers_for(scenario.model)[name], scenario[name]
    if name == "order":
        return min(0.5, value), 1.0
    # Of any other input, only the slider says what is sensible.
    familiar = name not in own_inputs(scenario.model) or (
        name in INPUTS and counts_trapped_mice(scenario)
    )
    if not value or (familiar and spec.span == (0, 1)) or spec.group == "environment":
        return spec.span
    on_slider = not familiar and spec.span[0] <= value <= spec.span[1]
    least, most = spec.span if on_slider else (spec.low, spec.high)
    low, high = sorted((value / 2, 1.5 * value))
    return max(least, low), min(most, high)


def usual_output(scenario: Scenario) -> str:
    model = model_of(scenario)
    several = len(summed_states(scenario, "infected")) > 1
    return "infected" if several else (*model.infected_hosts, *model.states)[0]


def explainable(scenario: Scenario) -> dict[str, str]:
    """The outputs with their labels, and R0 where the model has one."""
    model, found = model_of(scenario), outputs_of(scenario)
    return found | {"R0": found.get("R0", "R0")} if has_r0(model) and not model.uses_time else found


def sweep_is_quick(scenario: Scenario) -> bool:
    """Whether a few runs, at any values of one input, are sure to fit in a request."""
    return scenario.scheme == "auto" and scenario.months <= 500 and not is_typed(scenario)


def _r0(scenario: Scenario, varied: Mapping[str, Floats]) -> Floats:
    rows = np.transpose(list(varied.values())).tolist()
    each = (derived(scenario, **dict(zip(varied, row, strict=True))) for row in rows)
    return np.array([thresholds(one).get("R0", math.nan) for one in each])


def _read_ranges(
    scenario: Scenario, ranges: Mapping[str, tuple[float, float]]
) -> dict[str, tuple[float, float]]:
    if not isinstance(ranges, Mapping) or not ranges:
        raise about("ranges", "must give at least one parameter and its (low, high).")
    found = {}
    for name, ends in ranges.items():
        read_name("Each name in ranges", name, accepted_inputs(scenario))
        if np.shape(ends) != (2,):
            raise InputError(name, f"The range of {name} must be two numbers, (low, high).")
        found[name] = read_range(scenario, name, *ends)
        scenario.replace(**{name: found[name][0]})  # rk4 refuses a range of orders
    return found


def _check_size(scenario: Scenario, samples: int, runs: int, seasonal: bool) -> None:
    if samples & (samples - 1):
        raise about("samples", f"must be a power of 2, such as 1024, not {samples}.")
    if scenario.months > LONGEST_HORIZON and (seasonal or not is_typed(scenario)):
        raise about(
            "months",
            f"must be at most {LONGEST_HORIZON} for sensitivity, not {scenario.months:g}.",
        )
    if runs > MOST_RUNS:
        raise InputError(
            "samples",
            f"This takes {runs:,} runs; at most {MOST_RUNS:,} are allowed. Use fewer "
            "samples or inputs.",
        )
    if scenario.scheme != "auto" and runs * step_count(scenario) > MOST_STEPS:
        raise InputError(
            "step",
            f"This takes over {MOST_STEPS:,} steps. Use a longer step, fewer samples or the "
            "scheme auto.",
        )


def _check_cost(samples: int, seconds: float) -> None:
    """`seconds` is the work for each sample."""
    if samples * seconds <= BUDGET_SECONDS:
        return
    most = 2 ** math.floor(math.log2(BUDGET_SECONDS / seconds))
    advice = f"at most {most:,} samples, or " if most >= SAMPLES.low else ""
    raise InputError(
        "samples",
        f"With this model, that is about {samples * seconds:,.0f} seconds of work; at most "
        f"{BUDGET_SECONDS:.0f} are allowed. Use {advice}fewer inputs or a shorter horizon.",
    )


def _design(scenario: Scenario, ranges: dict[str, tuple[float, float]], samples: int) -> Floats:
    """Saltelli's blocks A, B and each AB, stacked as [run, input]."""
    from scipy.stats import qmc  # slow to import

    low, high = np.array(list(ranges.values())).T
    a, b = np.hsplit(qmc.Sobol(2 * len(ranges), rng=_SEED).random(samples), 2)
    # Each name gets the same columns in whatever order the ranges were given.
    columns = [sorted(ranges, key=accepted_inputs(scenario).index).index(name) for name in ranges]
    a, b = a[:, columns], b[:, columns]
    mixed = [np.where(chosen, b, a) for chosen in np.eye(len(ranges), dtype=bool)]
    return np.asarray(low + (high - low) * np.vstack([a, b, *mixed]))


def _estimate(outputs: Floats) -> tuple[Floats, Floats]:
    """First-order and total indices [resample, input], from [block, sample].

    Resample 0 is the data.
    """
    from scipy.stats import sobol_indices

    samples = outputs.shape[1]
    draws = np.random.default_rng(_SEED).integers(samples, size=(_RESAMPLES, samples))
    first, total = [], []
    for rows in np.array_split(np.vstack([np.arange(samples), draws]), 10):
        blocks = outputs[:, rows]
        found = sobol_indices(
            func={"f_A": blocks[0], "f_B": blocks[1], "f_AB": blocks[2:]}, n=samples
        )
        first.append(found.first_order.reshape(len(rows), -1))
        total.append(found.total_order.reshape(len(rows), -1))
    return np.vstack(first), np.vstack(total)


def _without_failures(outputs: Floats, failed: int, of_r0: bool) -> tuple[Floats, str]:
    """The estimator needs a full design, so a sample with a failed run takes a good one's place."""
    (good,) = np.nonzero(np.isfinite(outputs).all(axis=0))
    count = f"{failed:,} of {outputs.size:,} runs {'have no finite R0' if of_r0 else 'failed'}"
    if len(good) < outputs.shape[1] / 2:
        raise InputError(
            "scheme",
            f"{count}, too many to estimate from. Use the scheme auto, or narrower ranges.",
        )
    message = f"{count}, so the indices describe only the rest and may be biased." if failed else ""
    return outputs[:, np.resize(good, outputs.shape[1])], message


def _varies(outputs: Floats, share: float = _TOLERANCE) -> bool:
    return bool(np.ptp(outputs) > share * abs(outputs).max())


def _exactness(outputs_at: Callable[[float], Floats]) -> tuple[float, float]:
    """The tolerance to solve at, and the least share of an output's size that counts as a change.

    A small change in a large number needs finer runs, and a few runs show whether there is one.
    """
    rough = outputs_at(_TOLERANCE)
    if not np.isfinite(rough).all() or _varies(rough, 100 * _TOLERANCE):
        return _TOLERANCE, _TOLERANCE
    fine, finer = outputs_at(_FINE_TOLERANCE), outputs_at(_FINE_TOLERANCE / 100)
    least = max(100 * abs(fine - finer).max() / (abs(finer).max() or 1), _ROUNDING)
    return (_FINE_TOLERANCE, least) if _varies(finer, least) else (_TOLERANCE, _TOLERANCE)


def _scheme_warning(
    scenario: Scenario,
    varied: Mapping[str, Floats],
    t: Floats,
    measure: Callable[[Floats, Mapping[str, Floats]], Floats],
) -> str:
    """Compare some runs of a fixed-step scheme with `auto`. `measure` gives each run's output."""
    if scenario.scheme == "auto":
        return ""
    found = simulate_batch(scenario, varied, t)
    truth = simulate_batch(scenario.replace(scheme="auto", tolerance=_CHECK_TOLERANCE), varied, t)
    both = found.ok & truth.ok
    if not both.any():
        return "These runs could not be checked against the scheme auto, so their error is unknown."
    states, true = found.states[both], truth.states[both]
    largest = abs(true).max(axis=(1, 2))
    seen = t >= probes(scenario)[1]  # earlier times all fall in a plot's first pixel
    error = (abs(states - true)[:, seen].max(axis=(1, 2)) / np.where(largest > 0, largest, 1)).max()
    solved = {name: values[both] for name, values in varied.items()}
    outputs, true_outputs = measure(states, solved), measure(true, solved)
    scattered = np.std(outputs - true_outputs) > _HARMLESS_SCATTER * np.std(true_outputs)
    if scattered and (_varies(outputs) or _varies(true_outputs)):
        effect = "which could change the indices and their ranking"
    elif error >= VISIBLE:
        effect = "which is large enough to see"
    else:
        return ""
    percent = np.format_float_positional(100 * error, precision=2, fractional=False, trim="-")
    return (
        f"At step {step_used(scenario):.3g}, {both.sum()} runs checked against the scheme auto are "
        f"off by up to {percent}\u202f%, {effect}. Shorten the step, or use auto."
    )


def analyse(
    scenario: Scenario, ranges: Mapping[str, tuple[float, float]], output: str, statistic: str,
    samples: int, progress: Progress = unwatched,
) -> Sensitivity:  # fmt: skip
    spans, samples = _read_ranges(scenario, ranges), int(SAMPLES.read("samples", samples))
    read_name("output", output, explainable(scenario))
    summary = STATISTICS[read_name("statistic", statistic, STATISTICS)]
    of_r0 = output not in outputs_of(scenario)
    seasons_vary = "season_amplitude" in {*spans} & {*names_in("environment", model=scenario.model)}
    seasonal, runs = has_seasons(scenario) or seasons_vary, samples * (len(spans) + 2)
    _check_size(scenario, samples, runs, seasonal)
    middle = derived(scenario, **{name: sum(ends) / 2 for name, ends in spans.items()})
    seconds = seconds_a_run(middle, _TOLERANCE)
    if of_r0 and is_typed(scenario):
        seconds += _STEPS_FOR_R0 * seconds_a_step(scenario.model)
    _check_cost(samples, seconds * (len(spans) + 2))
    design = _design(scenario, spans, samples)
    checked = dict(zip(spans, design[:_CHECKED_RUNS].T, strict=True))
    # A typed model may cycle, and then has narrow peaks.
    even = np.linspace(0, 1, 401 if is_typed(scenario) else 101)
    t = scenario.months * np.union1d(even, np.geomspace(1e-4, 0.15, 45))
    if seasonal:
        t = np.union1d(t, np.arange(0, scenario.months, 0.5))
    # Chunks stay small enough in time and memory that a cancel is soon heard.
    effort = 20 * len(t) if scenario.scheme == "auto" else step_count(scenario)
    effort = max(effort, int(1e7 * seconds))
    chunk, fanned = int(np.clip(8e6 // effort, 32, 2048)), min(samples, _FAN_RUNS)

    def measure(states: Floats, varied: Mapping[str, Floats]) -> Floats:
        if of_r0:
            return _r0(scenario, varied)
        return summary(t, output_of(scenario, output, t, states, varied))

    def outputs_at(tolerance: float) -> Floats:
        with work_limit(_SLOWEST_RUN * BUDGET_SECONDS / runs):
            solver = derived(scenario, tolerance=tolerance)
            states, ok = simulate_batch(solver, checked, t, confirm=False)
        return np.where(ok, measure(states, checked), np.nan)

    tolerance, least = (_TOLERANCE, 1e-6) if of_r0 else _exactness(outputs_at)
    solver = derived(scenario, tolerance=tolerance)
    outputs, spread = np.empty(len(design)), []
    for begin in range(0, len(design), chunk):
        progress(begin / len(design))
        part = slice(begin, begin + chunk)
        varied = dict(zip(spans, design[part].T, strict=True))
        if of_r0:
            outputs[part] = _r0(scenario, varied)
            if begin >= fanned:
                continue
        with work_limit(_SLOWEST_RUN * BUDGET_SECONDS / runs):
            states, ok = simulate_batch(solver, varied, t, confirm=False)
        states[~ok] = np.nan
        if not of_r0:
            outputs[part] = np.where(ok, measure(states, varied), np.nan)
        if begin < fanned:
            spread.append(states[: fanned - begin][ok[: fanned - begin]])
    failed = int((~np.isfinite(outputs)).sum())
    blocks, failures = _without_failures(outputs.reshape(-1, samples), failed, of_r0)
    if not sum(map(len, spread)):
        raise InputError("scheme", "Every run failed. Use the scheme auto, or narrower ranges.")
    scheme_warning = _scheme_warning(scenario, checked, t, measure)
    first = total = np.zeros((2, len(spans)))
    constant = ""
    if _varies(blocks, least):
        first, total = _estimate((blocks - blocks.mean()) / np.ptp(blocks))
    else:
        what = "R0" if of_r0 else f"The {statistic} of {output}"
        constant = f"{what} does not vary over these ranges, so no input matters."

    def intervals(indices: Floats) -> dict[str, tuple[float, float]]:
        low, high = np.percentile(indices[1:], [2.5, 97.5], axis=0).tolist()
        return dict(zip(spans, zip(low, high, strict=True), strict=True))

    values = (dict(zip(spans, indices[0].tolist(), strict=True)) for indices in (first, total))
    bands = np.quantile(np.concatenate(spread), QUANTILES, axis=0)
    return Sensitivity(
        next(values),
        next(values),
        intervals(first),
        intervals(total),
        len(design),
        failed,
        " ".join(filter(None, (constant, failures, scheme_warning))),
        t,
        bands,
        scheme_warning,
        scenario,
    )


def sensitivity(
    scenario: Scenario, ranges: Mapping[str, tuple[float, float]], output: str = "infected",
    statistic: str = "mean", *, samples: int = SAMPLES.default,
) -> Sensitivity:  # fmt: skip
    """Sobol indices of the "mean", "final" or "peak" of an output, for uniform, independent inputs.

    The output is a state, a derived quantity, "infected", "total", "prevalence" or "R0".
    It takes `samples` × (inputs + 2) runs, and is seeded: the same question gives the same answer.
    """
    return analyse(scenario, ranges, output, statistic, samples)
