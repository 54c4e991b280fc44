"""Tables made with the public interface alone.

The same function makes a panel's CSV on the server and, copied word for word, in an exported
script, so the two cannot differ. A recipe may therefore use only `hd`, `np` and builtins.
"""

from typing import Any

import numpy as np

import hantadash as hd


def runs(scenarios: list[tuple[str, hd.Scenario]]) -> dict[str, Any]:
    """One row for each time of each named run. A state that a model lacks is left blank."""
    solved = [(name, hd.simulate(scenario)) for name, scenario in scenarios]
    table: dict[str, Any] = {"run": [name for name, run in solved for _ in run.t]}
    table["month"] = np.concatenate([run.t for _, run in solved])
    for state in max((run.names for _, run in solved), key=len):
        parts = [run[state] if state in run.names else np.nan * run.t for _, run in solved]
        table[state] = np.concatenate(parts)
    for derived in ("total", "prevalence"):
        table[derived] = np.concatenate([run[derived] for _, run in solved])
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
    return {x: np.tile(xs, cells), y: np.repeat(ys, cells), "outcome": labels.ravel()}


def branches(
    scenario: hd.Scenario, parameter: str, low: float, high: float, states: tuple[str, ...]
) -> dict[str, Any]:
    found = hd.bifurcations(scenario, parameter, low, high)
    rows = [
        (f"{label} {'stable' if stable else 'unstable'}", value, *state)
        for label, branch in found.branches.items()
        for value, state, stable in zip(found.values, branch.states, branch.stable, strict=True)
        if not np.isnan(state[0])
    ]
    rows += [
        (f"{p.kind}: {p.before} to {p.after}", p.value, *[np.nan] * len(states))
        for p in found.points
    ]
    return dict(zip(("branch", parameter, *states), zip(*rows, strict=True), strict=True))


def equilibria(scenario: hd.Scenario, states: tuple[str, ...]) -> dict[str, Any]:
    rows = [(e.label, e.stability, *e.state, *e.eigenvalues) for e in hd.equilibria(scenario)]
    headings = (
        "equilibrium",
        "stability",
        *states,
        *(f"eigenvalue_{n + 1}" for n in range(len(states))),
    )
    return dict(zip(headings, zip(*rows, strict=True), strict=True))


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
) -> dict[str, Any]:
    found = hd.sensitivity(scenario, ranges, samples=samples)
    table = {"month": found.t}
    for column, state in enumerate(states):
        for percent, band in zip((5, 25, 50, 75, 95), found.bands, strict=True):
            table[f"{state}_{percent}"] = band[:, column]
    return table
