"""Eigenvalues in the complex plane, and bifurcation diagrams."""

import math
from collections.abc import Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np

from hantadash.analysis.stability.bifurcations import Bifurcations, sketches
from hantadash.analysis.stability.branches import Branch
from hantadash.analysis.stability.conditions import paper_outcomes
from hantadash.analysis.stability.maps import moved
from hantadash.arrays import Floats
from hantadash.environment import FINALLY
from hantadash.figures.series.populations import amount_title, short_title
from hantadash.figures.shared import style
from hantadash.figures.shared.film_encoding import EachArray, each
from hantadash.figures.shared.style import Figure, Trace
from hantadash.outcomes import BOUNDARY, Equilibrium, Outcome
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import quantity
from hantadash.words.amounts import number
from hantadash.words.names import parameter
from hantadash.words.outcomes import name_of, named

# For stable branches, and for the others.
_PENS: dict[bool, dict[str, Any]] = {
    True: {"width": 3.2, **style.NAMED},
    False: {"width": 1, "dash": "dash", "showlegend": False},
}


def _plain_name(scenario: Scenario, label: Outcome) -> str:
    return style.plain(named(label, model_of(scenario)))


def eigenvalue_plane(scenario: Scenario, points: Sequence[Equilibrium]) -> Figure:
    """An equilibrium is unstable when an eigenvalue lies in the wedge |arg λ| < qπ/2."""
    rates = np.concatenate([[], *(point.eigenvalues for point in points)])
    least, most, high = (
        rates.real.min(initial=0),
        rates.real.max(initial=0),
        abs(rates.imag).max(initial=0),
    )
    left = -style.round_up(max(-least, high / 2, most / 10))
    right = style.round_up(max(most, -least / 2, high / 2))
    top = 1.1 * style.round_up(high) if high else right / 50
    far, angle = 4 * (right - left) + 20 * high, scenario.order * math.pi / 2
    x, y = far * math.cos(angle), far * math.sin(angle)
    wedge = style.line(
        [x, 0, x, far, far], [y, 0, -y, -y, y], style.VERMILION, "Unstable wedge", width=1
    )
    traces = [wedge | {"fill": "toself", "fillcolor": "rgba(213,94,0,0.13)", "hoverinfo": "skip"}]
    for at, point in enumerate(points):
        name, code = _plain_name(scenario, point.label), point.label.rests[0].code
        # What has a name in the papers keeps its marker as others come and go.
        place = paper_outcomes().index(code) if code else at
        colour, symbol = style.SERIES_STYLES[place % len(style.SERIES_STYLES)]
        title = f"{code or name + ':'} {point.stability}"
        value = "%{x:.4g} %{y:+.4g}i" if point.eigenvalues.imag.any() else "%{x:.4g}"
        hover = f"λ = {value}<extra>{name}</extra>"
        symbol += "" if point.stable else "-open"
        traces.append(
            style.dots(
                point.eigenvalues.real,
                point.eigenvalues.imag,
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
            range=[-top, top],
            scaleanchor="x",
            zeroline=True,
            zerolinecolor=style.MUTED,
        ),
    )


def _heights(scenario: Scenario, along: str, values: Floats, branch: Branch, name: str) -> Floats:
    return quantity(scenario, name, FINALLY, branch.states, {along: values})


def _extent(heights: Sequence[Floats], stable: Sequence[Any]) -> tuple[float, float]:
    """Saddles may run off to infinity, so the stable branches set the scale if they can."""
    every = np.concatenate([[], *heights])
    held = every[np.concatenate([[], *stable]).astype(bool) & np.isfinite(every)]
    if not held.any() and (known := every[np.isfinite(every)]).size:
        held = np.percentile(known, [5, 95])
    return float(held.min(initial=0)), float(held.max(initial=0))


def _reach(found: Bifurcations, names: Sequence[str]) -> list[float]:
    pairs = list(product(found.branches.values(), names))
    heights = [_heights(found.scenario, found.parameter, found.values, *pair) for pair in pairs]
    low, high = _extent(heights, [branch.stable for branch, _ in pairs])
    if not found.complete:  # what lies past a Hopf point or a fold is worth seeing too
        lowest, highest = _extent(heights, [np.zeros(len(own)) for own in heights])
        most = 3 * max(high, -low)
        low, high = min(low, max(lowest, -most)), max(high, min(highest, most))
    return style.padded_range(low, 1.15 * high - 0.15 * low)


def _branch_lines(found: Bifurcations, name: str, stable: bool) -> Trace:
    """All branches of one population and one stability, as a broken line."""
    xs, ys, labels = [], [], []
    for label, branch in found.branches.items():
        xs.append(np.append(found.values, np.nan))
        heights = _heights(found.scenario, found.parameter, found.values, branch, name)
        shown = np.where(branch.stable == stable, heights, np.nan)
        ys.append(np.append(shown, np.nan))
        labels += [label] * len(xs[-1])
    colour = style.population_style(found.scenario, name)[0]
    title = short_title(found.scenario, name)
    hover = (
        f"%{{y:.4g}} at %{{x:.4g}}<extra>{title}, %{{text}} "
        f"{'stable' if stable else 'unstable'}</extra>"
    )
    return style.line(
        np.concatenate([[], *xs]),
        np.concatenate([[], *ys]),
        colour,
        title,
        text=labels,
        legendgroup=name if stable else "unstable",
        hovertemplate=hover,
        **_PENS[stable],
    )


def _outcome_strip(
    scenario: Scenario, edges: Sequence[float], labels: Sequence[Outcome]
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The shapes and the names that show what is stable between each two edges."""
    shapes, notes, model = [], [], model_of(scenario)
    for (start, stop), label in zip(pairwise(edges), labels, strict=True):
        band = {"x0": start, "x1": stop, "yref": "paper", "y0": 0.92, "y1": 1, "line": {"width": 0}}
        shapes.append({"type": "rect", **band, "fillcolor": style.outcome_colour(label, model)})
        name = name_of(label, model)
        room = (stop - start) / (edges[-1] - edges[0]) / 0.0115
        words = next(
            (one for one in (str(name), name.code or name.brief) if len(one) < room), name.code
        )
        place: dict[str, Any] = {"yref": "paper", "yanchor": "middle"}
        notes.append(
            style.note(
                (start + stop) / 2,
                0.96,
                style.plain(words),
                style.MAP_INK,
                **place,
            )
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
        meta=style.sketched("yaxis") | {"notes": "bands"},
        xaxis=style.axis(style.plain(parameter(along, scenario)), range=list(span)),
        yaxis=style.axis(f"{amount_title(scenario)} at rest", range=reach),
        **more,
    )


def bifurcation_diagram(found: Bifurcations, names: Sequence[str]) -> Figure:
    scenario, (low, high) = found.scenario, found.values[[0, -1]].tolist()
    traces = [_branch_lines(found, name, stable) for stable in (False, True) for name in names]
    traces.append(style.key_entry("Unstable", "dash", "unstable"))
    edges = [low, *(point.value for point in found.points), high]
    shapes, notes = _outcome_strip(scenario, edges, found.outcomes)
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
    span = _reach(found, names)
    return _diagram(
        scenario, found.parameter, (low, high), traces, span, shapes=shapes, annotations=notes
    )


def bifurcation_film(
    scenarios: Sequence[Scenario], along: str, span: tuple[float, float], names: Sequence[str]
) -> Figure:
    """A diagram for each scenario. Its points are good to a pixel, or a few after a search."""
    first, (values, states, stable, codes, labels) = scenarios[0], sketches(scenarios, along, span)
    stops, count = stable.shape[:2]
    # Derived quantities may depend on the input that the film moves.
    varied = {n: np.reshape([s[n] for s in scenarios], (-1, 1, 1)) for n in moved(scenarios)}
    heights = [quantity(first, n, FINALLY, states, varied | {along: values}) for n in names]
    extents = np.array(
        [
            _extent([own[stop].ravel() for own in heights], [stable[stop].ravel()] * len(names))
            for stop in range(stops)
        ]
    )
    # A saddle may run off to infinity, which would leave no bits for the rest of its branch.
    limit = 6 * abs(extents).max(axis=1, keepdims=True)
    limit[limit == 0] = 1
    x, lines = np.tile(np.append(values, np.nan), count), []
    for is_stable, (name, own) in product((False, True), zip(names, heights, strict=True)):
        y = np.full((stops, count, len(values) + 1), np.nan)
        np.copyto(y[..., :-1], own, where=stable == is_stable)
        reel, colour = (
            EachArray(y.reshape(stops, -1).clip(-limit, limit)),
            style.population_style(first, name)[0],
        )
        lines.append(style.line(x, reel, colour, short_title(first, name), **_PENS[is_stable]))
    strips, points = [], []
    for row, off_threshold in zip(codes, (np.array(labels) != BOUNDARY)[codes], strict=True):
        inside = np.nonzero(off_threshold)[0].tolist() or [0]
        changes = [(a, b) for a, b in pairwise(inside) if row[a] != row[b]]
        points.append([float(values[a] + values[b]) / 2 for a, b in changes])
        outcomes = [labels[row[at]] for at in (inside[0], *(b for _, b in changes))]
        strips.append(_outcome_strip(first, [span[0], *points[-1], span[1]], outcomes))
    stars = style.dots([], [], style.INK, "Bifurcation", "star", size=11)
    lines.append(stars | {"x": each(points), "y": each([[0] * len(own) for own in points])})
    shapes, notes = (each(part) for part in zip(*strips, strict=True))
    reach = each([style.padded_range(low, 1.15 * high - 0.15 * low) for low, high in extents])
    return _diagram(scenarios[0], along, span, lines, reach, shapes=shapes, annotations=notes)
