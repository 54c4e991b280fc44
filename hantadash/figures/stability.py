"""Eigenvalues in the complex plane, and bifurcation diagrams."""

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np

from hantadash.analysis.bifurcations import Bifurcations, stable_at
from hantadash.analysis.maps import long_run_by_stop
from hantadash.figures import style
from hantadash.figures.reels import Reel, each
from hantadash.figures.series import SHORT_NAMES
from hantadash.figures.style import Figure, Trace
from hantadash.figures.words import number, outcome, parameter
from hantadash.models.equilibria import Equilibrium
from hantadash.models.long_run import LABELS, code_label
from hantadash.scenario import Scenario
from hantadash.solvers.run import population

# For stable branches, and for the others.
_PENS: dict[bool, dict[str, Any]] = {
    True: {"width": 3.2},
    False: {"width": 1, "dash": "dash", "showlegend": False},
}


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
    colour = style.POPULATION_STYLES[name][0]
    hover = (
        f"%{{y:.4g}} at %{{x:.4g}}<extra>{SHORT_NAMES[name]}, %{{text}} "
        f"{'stable' if stable else 'unstable'}</extra>"
    )
    return style.line(
        np.concatenate(xs),
        np.concatenate(ys),
        colour,
        SHORT_NAMES[name],
        text=labels,
        legendgroup=name if stable else "unstable",
        hovertemplate=hover,
        **_PENS[stable],
    )


def _outcome_strip(
    scenario: Scenario, edges: Sequence[float], labels: Sequence[str]
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The shapes and the names that show what is stable between each two edges."""
    shapes, notes = [], []
    for (start, stop), label in zip(pairwise(edges), labels, strict=True):
        band = {"x0": start, "x1": stop, "yref": "paper", "y0": 0.92, "y1": 1, "line": {"width": 0}}
        shapes.append({"type": "rect", **band, "fillcolor": style.outcome_colour(label)})
        words = outcome(label, scenario)
        fits = (stop - start) / (edges[-1] - edges[0]) > 0.0115 * len(words)
        place: dict[str, Any] = {"yref": "paper", "yanchor": "middle"}
        notes.append(
            style.note((start + stop) / 2, 0.96, words if fits else label, style.MAP_INK, **place)
        )
    return shapes + [style.upright(edge, style.MUTED) for edge in edges[1:-1]], notes


def _diagram(
    scenario: Scenario,
    along: str,
    span: tuple[float, float],
    traces: list[Trace],
    reach: Any,
    **more: Any,
) -> Figure:
    return style.figure(
        traces,
        view=f"{along} {span[0]:g} {span[1]:g}",
        meta=style.sketched("yaxis"),
        xaxis=style.axis(parameter(along, scenario), range=list(span)),
        yaxis=style.axis("Population at rest", range=reach),
        **more,
    )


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
    edges = [low, *(point.value for point in found.points), high]
    labels = [stable_at(scenario, found.parameter, (a + b) / 2) for a, b in pairwise(edges)]
    shapes, notes = _outcome_strip(scenario, edges, labels)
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
    span = style.padded_range(0, 1.15 * top)
    return _diagram(
        scenario, found.parameter, (low, high), traces, span, shapes=shapes, annotations=notes
    )


def bifurcation_film(
    scenarios: Sequence[Scenario], along: str, span: tuple[float, float], names: Sequence[str]
) -> Figure:
    """A diagram for each scenario. Its points are good to about a pixel."""
    values = np.linspace(*span, 301)
    long_run, shape = long_run_by_stop(scenarios, **{along: values}), (len(scenarios), len(values))
    exists, stable = long_run.exists(), long_run.stable()
    states = {
        label: np.stack([np.broadcast_to(part, shape) for part in long_run.state(label)], axis=-1)
        for label in LABELS
        if np.any(exists[label])
    }
    x = np.tile(np.append(values, np.nan), len(states))
    traces, tops = [], np.zeros(len(scenarios))
    for is_stable, shown in product((False, True), names):
        y = np.full((len(scenarios), len(states), len(values) + 1), np.nan)
        for index, (label, state) in enumerate(states.items()):
            drawn = exists[label] & (stable[label] == is_stable)
            np.copyto(y[:, index, :-1], population(state, shown), where=drawn)
        joined = y.reshape(len(scenarios), -1)
        tops = np.fmax(tops, np.nanmax(joined, axis=1, initial=0)) if is_stable else tops
        traces.append((joined, style.POPULATION_STYLES[shown][0], _PENS[is_stable]))
    # A saddle may run off to infinity, which would leave no bits for the rest of its branch.
    limit = 6 * tops[:, np.newaxis] + 1
    lines = [style.line(x, Reel(np.minimum(y, limit)), colour, **pen) for y, colour, pen in traces]
    strips, points = [], []
    for codes in np.broadcast_to(long_run.stable_code(), shape):
        inside = np.nonzero(codes)[0].tolist() or [0]
        changes = [(a, b) for a, b in pairwise(inside) if codes[a] != codes[b]]
        points.append([float(values[a] + values[b]) / 2 for a, b in changes])
        labels = [code_label(int(codes[at])) for at in (inside[0], *(b for _, b in changes))]
        strips.append(_outcome_strip(scenarios[0], [span[0], *points[-1], span[1]], labels))
    stars = style.dots([], [], style.INK, "Bifurcation", "star", size=11)
    lines.append(stars | {"x": each(points), "y": each([[0] * len(own) for own in points])})
    shapes, notes = (each(part) for part in zip(*strips, strict=True))
    reach = each([style.padded_range(0, 1.15 * top) for top in tops])
    return _diagram(scenarios[0], along, span, lines, reach, shapes=shapes, annotations=notes)
