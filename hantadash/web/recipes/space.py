"""The Space tab's tables. They keep to the rules of recipes.py."""

from typing import Any

import numpy as np

import hantadash as hd
from hantadash.web.recipes.tables import heading


def in_space(
    scenario: hd.Scenario,
    ground: list[str],
    habitat: dict[str, list[float]],
    start: dict[str, list[float]],
    diffusion: float,
    cell: float,
    frames: int,
    part: str,
    name: str,
    probe: tuple[int, int],
    time: str,
) -> dict[str, Any]:
    """Each hexadecimal digit of `ground` is a cell, and picks its value from each list."""
    kinds = np.array([[int(digit, 16) for digit in row] for row in ground])
    maps, starts = ({n: np.array(v)[kinds] for n, v in own.items()} for own in (habitat, start))
    land = hd.spread(
        scenario, maps, diffusion, cell, starts, np.linspace(0, scenario.months, frames)
    )
    y, x = (np.indices(kinds.shape) + 0.5) * cell
    if part == "map":
        some = zip(land.t[::10], land[name][::10], strict=True)
        table = {"x": x.ravel(), "y": y.ravel(), **{f"at_{t:g}": at.ravel() for t, at in some}}
    elif part == "line":
        table = {time: np.repeat(land.t, x.shape[1]), "x": np.tile(x[0], len(land.t))}
        table["value"] = land[name][:, probe[0]].ravel()
    else:
        values = land.states.mean(axis=(1, 2)) if part == "mean" else land.states[:, *probe]
        table = {time: land.t} | dict(zip(map(heading, land.names), values.T, strict=True))
    return table | {"status": [land.status] * len(next(iter(table.values())))}
