"""The Chance tab's tables. They keep to the rules of recipes.py."""

from typing import Any

import numpy as np

import hantadash as hd


def chance_runs(
    scenario: hd.Scenario, runs: int, seed: int, times: int, name: str, singles: int, time: str
) -> dict[str, Any]:
    found = hd.chance(scenario, runs, seed, np.linspace(0, scenario.months, times))
    table = {time: found.t, "mean": np.nanmean(found[name], axis=0)}
    for percent in (5, 25, 50, 75, 95):
        table[f"percent_{percent}"] = np.nanpercentile(
            found[name], percent, 0, method="inverted_cdf"
        )
    table |= {f"run_{n + 1}": single for n, single in enumerate(found[name][:singles])}
    return table | {"runs_cut_short": np.isnan(found[name]).sum(axis=0)}


def chance_gone(
    scenario: hd.Scenario,
    runs: int,
    seed: int,
    times: int,
    groups: dict[str, tuple[str, ...]],
    time: str,
) -> dict[str, Any]:
    found = hd.chance(scenario, runs, seed, np.linspace(0, scenario.months, times))
    table = {time: found.t}
    for group, names in groups.items():
        table |= zip((group, f"{group}_low", f"{group}_high"), found.absent(*names), strict=True)
    return table


def chance_ends(scenario: hd.Scenario, runs: int, seed: int) -> dict[str, Any]:
    """One row for each run, at the horizon. One that was cut short is blank."""
    found = hd.chance(scenario, runs, seed, [scenario.months])
    states = {f"final_{name}": found[name][:, 0] for name in found.names}
    return {"run": range(1, runs + 1), **states, "cases": found.cases[:, 0]}


def chance_along(
    scenario: hd.Scenario,
    name: str,
    values: list[float],
    runs: int,
    seed: int,
    groups: dict[str, tuple[str, ...]],
) -> dict[str, Any]:
    found = [
        hd.chance(scenario.replace(**{name: v}), runs, seed, [scenario.months]) for v in values
    ]
    table: dict[str, Any] = {"value": values}
    for group, names in groups.items():
        shares = np.hstack([one.absent(*names) for one in found])
        table |= zip((group, f"{group}_low", f"{group}_high"), shares, strict=True)
    return table
