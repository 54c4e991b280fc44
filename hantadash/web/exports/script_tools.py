"""Functions that an exported script carries with it. Like recipes, they must stand alone."""

import csv
from pathlib import Path
from typing import Any

import numpy as np
import plotly.graph_objects as go

from hantadash.web.exports.spreadsheet import cell


def save(name: str, table: dict[str, Any]) -> None:
    with Path(f"{name}.csv").open("w", newline="", encoding="utf-8-sig") as file:
        writer = csv.writer(file)
        writer.writerow(map(cell, table))
        writer.writerows(map(cell, row) for row in zip(*table.values(), strict=True))
    print(f"Wrote {name}.csv")


def plot(name: str, table: dict[str, Any], kind: str, x: str, ys: tuple[str, ...], by: str) -> None:
    """Draw "lines" or "bars" for each value of the column `by`, or the "regions" that it names."""
    figure = go.Figure(layout={"template": "simple_white", "xaxis_title": x})
    groups = np.array(table[by] if by else [""] * len(table[x]))
    names, codes = np.unique(groups, return_inverse=True)
    if kind == "regions":
        bar = {"tickvals": list(range(len(names))), "ticktext": list(names)}
        figure.add_heatmap(x=table[x], y=table[ys[0]], z=codes, colorbar=bar, colorscale="cividis")
        figure.update_layout(yaxis_title=ys[0])
    else:
        add = figure.add_bar if kind == "bars" else figure.add_scatter
        for group in names:
            label = "".join(f"&#{ord(c)};" if c in "<>&$" else c for c in group)
            for y in ys:
                across, up = (np.array(table[column])[groups == group] for column in (x, y))
                add(x=across, y=up, name=f"{y} {label}".strip())
    figure.write_html(f"{name}.html")
    print(f"Wrote {name}.html")
