"""Tables made with the public interface alone.

The same function makes a panel's CSV on the server and, copied word for word, in an exported
script, so the two cannot differ. A recipe may therefore use only `hd`, `np`, builtins and
`heading`. `time` is the heading of the times.
"""

from typing import Any

import numpy as np

import hantadash as hd


def heading(name: str) -> str:
    """One of a model's names as a column, kept apart from the columns that tables have anyway."""
    taken = ("run", "month", "status", "scenario", "outcome", "branch", "equilibrium", "stability")
    return f"{name} (model)" if name in taken or name.startswith("eigenvalue_") else name


def runs(
    scenarios: list[tuple[str, hd.Scenario]],
    time: str,
    derived: tuple[str, ...],
    monthly: bool = False,
) -> dict[str, Any]:
    """One row for each time, or whole month, of each named run. What a model lacks is blank."""

    def values(run: Any, name: str) -> Any:
        try:
            return run[name]
        except KeyError:
            return np.nan * run.t

    solved = [
        (name, hd.simulate(scenario, np.arange(scenario.months // 1 + 1) if monthly else None))
        for name, scenario in scenarios
    ]
    table: dict[str, Any] = {"run": [name for name, run in solved for _ in run.t]}
    table[time] = np.concatenate([r.t for _, r in solved])
    own = [*(state for _, run in solved for state in run.names), *derived]
    for name in dict.fromkeys([*own, "total", "prevalence"]):
        column = np.concatenate([values(run, name) for _, run in solved])
        if name in own or not np.isnan(column).all():
            table[heading(name)] = column
    table["status"] = [run.status for _, run in solved for _ in run.t]
    return table


def regions(
    kind: str,
    scenario: hd.Scenario,
    x: str,
    x_range: tuple[float, float],
    y: str,
    y_range: tuple[float, float],
    cells: int,
) -> dict[str, Any]:
    """One row for each cell of a "stability_map" or of "basins"."""
    xs, ys = np.linspace(*x_range, cells), np.linspace(*y_range, cells)
    labels = getattr(hd, kind)(scenario, x=(x, xs), y=(y, ys)).labels
    return {
        heading(x): np.tile(xs, cells),
        heading(y): np.repeat(ys, cells),
        "outcome": labels.ravel(),
    }


def branches(
    scenario: hd.Scenario, parameter: str, low: float, high: float, states: tuple[str, ...]
) -> dict[str, Any]:
    found = hd.bifurcations(scenario, parameter, low, high)
    rows = [
        (f"{label} {'stable' if stable else 'unstable'}", value, *state)
        for label, branch in found.branches.items()
        for value, state, stable in zip(found.values, branch.states, branch.stable, strict=True)
        if not np.isnan(state).all()
    ]
    rows += [
        (f"{p.kind}: {p.before} to {p.after}", p.value, *[np.nan] * len(states))
        for p in found.points
    ]
    return dict(
        zip(("branch", *map(heading, (parameter, *states))), zip(*rows, strict=True), strict=True)
    )


def equilibria(scenario: hd.Scenario, states: tuple[str, ...], imaginary: bool) -> dict[str, Any]:
    found = hd.equilibria(scenario)
    table: dict[str, Any] = {
        "equilibrium": [e.label for e in found],
        "stability": [e.stability for e in found],
    }
    table |= {heading(name): [e.state[n] for e in found] for n, name in enumerate(states)}
    for n, values in enumerate(np.transpose([e.eigenvalues for e in found]), 1):
        table[f"eigenvalue_{n}"] = values.real
        if imaginary:
            table[f"eigenvalue_{n}_imaginary"] = values.imag
    return table


def thresholds(scenario: hd.Scenario) -> dict[str, Any]:
    found = hd.thresholds(scenario)
    return {"threshold": list(found), "value": list(found.values())}


def plan(
    scenario: hd.Scenario,
    weights: dict[str, float],
    costs: dict[str, float],
    bounds: dict[str, float],
) -> dict[str, Any]:
    best, without = (
        hd.optimal_control(scenario, weights, allowed, bounds=bounds) for allowed in (costs, {})
    )
    t, states = best.run.t, best.run.names
    table: dict[str, Any] = {
        "month": t,
        **best.controls,
        **{name: best.run[name] for name in states},
    }
    table |= {f"{name}_without": np.interp(t, without.run.t, without.run[name]) for name in states}
    table |= {f"{name}_adjoint": values for name, values in best.adjoints.items()}
    return table | {"J": [best.cost] * len(t), "converged": [str(best.converged)] * len(t)}


def indices(
    scenario: hd.Scenario,
    ranges: dict[str, tuple[float, float]],
    output: str,
    statistic: str,
    samples: int,
) -> dict[str, Any]:
    found = hd.sensitivity(scenario, ranges, output, statistic, samples=samples)
    rows = [
        (
            name,
            *span,
            found.first[name],
            *found.first_interval[name],
            found.total[name],
            *found.total_interval[name],
            found.failed,
        )
        for name, span in ranges.items()
    ]
    headings = (
        "input",
        "from",
        "to",
        "first",
        "first_low",
        "first_high",
        "total",
        "total_low",
        "total_high",
        "failed_runs",
    )
    return dict(zip(headings, zip(*rows, strict=True), strict=True))


def fan(
    scenario: hd.Scenario,
    ranges: dict[str, tuple[float, float]],
    samples: int,
    states: tuple[str, ...],
    time: str,
) -> dict[str, Any]:
    found = hd.sensitivity(scenario, ranges, states[0], samples=samples)
    table = {time: found.t}
    for column, state in enumerate(states):
        for percent, band in zip((5, 25, 50, 75, 95), found.bands, strict=True):
            table[f"{state}_{percent}"] = band[:, column]
    return table
