"""Eigenvalues in the complex plane, and bifurcation diagrams."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from hantadash.analysis.bifurcations import Bifurcations, stable_at
from hantadash.figures import style
from hantadash.figures.series import SHORT_NAMES
from hantadash.figures.style import Figure, Trace
from hantadash.figures.words import number, outcome, parameter
from hantadash.models.equilibria import Equilibrium
from hantadash.models.long_run import LABELS
from hantadash.scenario import Scenario
from hantadash.solvers.run import population


def eigenvalue_plane(scenario: Scenario, points: Sequence[Equilibrium]) -> Figure:
    """An equilibrium is unstable when an eigenvalue lies in the wedge |arg λ| < qπ/2."""
    rates = np.concatenate([point.eigenvalues for point in points])
    left, right = -style.round_up(-rates.min()), style.round_up(max(rates.max(), -rates.min() / 2))
    far, angle = 4 * (right - left), scenario.order * math.pi / 2
    x, y = far * math.cos(angle), far * math.sin(angle)
    wedge = style.line(
        [x, 0, x, far, far], [y, 0, -y, -y, y], style.VERMILION, "Unstable wedge", width=1
    )
    traces = [wedge | {"fill": "toself", "fillcolor": "rgba(213,94,0,0.13)", "hoverinfo": "skip"}]
    for point in points:
        colour, symbol = style.SERIES_STYLES[LABELS.index(point.label)]
        title = f"{point.label} {point.stability}"
        hover = f"λ = %{{x:.4g}}<extra>{outcome(point.label, scenario)}</extra>"
        symbol += "" if point.stable else "-open"
        traces.append(
            style.dots(
                point.eigenvalues,
                0 * point.eigenvalues,
                colour,
                title,
                symbol,
                size=12,
                hovertemplate=hover,
            )
        )
    return style.figure(
        traces,
        xaxis=style.axis("Re λ", range=[left, right], zeroline=True, zerolinecolor=style.MUTED),
        yaxis=style.axis(
            "Im λ",
            range=[-right / 50, right / 50],
            scaleanchor="x",
            zeroline=True,
            zerolinecolor=style.MUTED,
        ),
    )


def _branch_lines(found: Bifurcations, name: str, stable: bool) -> Trace:
    """All branches of one population and one stability, as a broken line."""
    xs, ys, labels = [], [], []
    for label, branch in found.branches.items():
        xs.append(np.append(found.values, np.nan))
        shown = np.where(branch.stable == stable, population(branch.states, name), np.nan)
        ys.append(np.append(shown, np.nan))
        labels += [label] * len(xs[-1])
    colour, symbol = style.POPULATION_STYLES[name]
    pen: dict[str, Any] = (
        {"width": 3.2} if stable else {"width": 1, "dash": "dash", "showlegend": False}
    )
    hover = (
        f"%{{y:.4g}} at %{{x:.4g}}<extra>{SHORT_NAMES[name]}, %{{text}} "
        f"{'stable' if stable else 'unstable'}</extra>"
    )
    trace = style.line(
        np.concatenate(xs),
        np.concatenate(ys),
        colour,
        SHORT_NAMES[name],
        text=labels,
        legendgroup=name if stable else "unstable",
        hovertemplate=hover,
        **pen,
    )
    if stable:
        marked = np.zeros(len(labels))
        marked[np.nonzero(np.isfinite(np.concatenate(ys)))[0][20 + 7 * len(name) % 30 :: 70]] = 9
        trace |= {
            "mode": "lines+markers",
            "marker": {
                "symbol": symbol,
                "color": colour,
                "size": marked.tolist(),
                "opacity": 1,
                "line": {"width": 0},
            },
        }
    return trace


def bifurcation_diagram(found: Bifurcations, names: Sequence[str]) -> Figure:
    scenario, (low, high) = found.scenario, found.values[[0, -1]].tolist()
    traces = [_branch_lines(found, name, stable) for stable in (False, True) for name in names]
    traces.append(style.key_entry("Unstable", "dash", "unstable"))
    # Saddles run off to infinity near αε = 1, so only the stable branches set the scale.
    top = max(
        np.max(population(b.states[b.stable], name), initial=0)
        for b in found.branches.values()
        for name in names
    )
    shapes, notes = [], []
    for start, stop in pairwise([low, *(point.value for point in found.points), high]):
        label = stable_at(scenario, found.parameter, (start + stop) / 2)
        band = {"x0": start, "x1": stop, "yref": "paper", "y0": 0.92, "y1": 1, "line": {"width": 0}}
        shapes.append({"type": "rect", **band, "fillcolor": style.outcome_colour(label)})
        words = outcome(label, scenario)
        fits = (stop - start) / (high - low) > 0.0115 * len(words)
        notes.append(
            style.note(
                (start + stop) / 2,
                0.96,
                words if fits else label,
                style.MAP_INK,
                yref="paper",
                yanchor="middle",
            )
        )
    shapes += [style.upright(point.value, style.MUTED) for point in found.points]
    if found.points:
        at = [point.value for point in found.points]
        texts = [
            f"{p.kind.capitalize()} at {number(p.value, 9)}: {p.threshold}" for p in found.points
        ]
        traces.append(
            style.dots(
                at,
                [0] * len(at),
                style.INK,
                "Bifurcation",
                "star",
                size=11,
                hoverinfo="text",
                hovertext=texts,
            )
        )
    return style.figure(
        traces,
        view=f"{found.parameter} {low} {high}",
        shapes=shapes,
        annotations=notes,
        xaxis=style.axis(parameter(found.parameter, scenario), range=[low, high]),
        yaxis=style.axis("Population at rest", range=style.padded_range(0, 1.15 * top)),
    )
