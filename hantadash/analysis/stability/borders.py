"""The threshold curves that part the regions of a stability map."""

from dataclasses import replace

import contourpy
import numpy as np

from hantadash.analysis.accelerators import closed_form
from hantadash.analysis.axes import Axis
from hantadash.analysis.stability.maps import StabilityMap, long_run_over
from hantadash.arrays import Floats
from hantadash.published.equations import coefficients
from hantadash.published.long_run import LongRun, thresholds_between

_TRACED = 150


def _parts_regions(found: StabilityMap, threshold: str, curve: Floats) -> np.ndarray:
    """For each point of a threshold's curve, whether it gives the two sides different outcomes."""
    cell = np.array([np.ptp(axis.values) / len(axis.values) for axis in (found.x, found.y)])
    along = np.gradient(curve / cell, axis=0)
    across = along[:, ::-1] * [1, -1] / (np.hypot(*along.T)[:, None] + 1e-300) * cell / 4
    low, high = ([f(axis.values) for axis in (found.x, found.y)] for f in (np.min, np.max))
    one, other = (
        LongRun(coefficients(found.scenario, **{found.x.name: x, found.y.name: y}))
        for x, y in np.clip([curve + across, curve - across], low, high).transpose(0, 2, 1)
    )
    parts = (one.stable_code() != other.stable_code()) & thresholds_between(one, other)[threshold]
    return np.broadcast_to(parts, len(curve))


def _thinned(axis: Axis) -> Axis:
    """Margins are smooth, so a coarser grid places their zeros as well."""
    count = len(axis.values)
    kept = np.linspace(0, count - 1, min(count, _TRACED)).round().astype(int)
    return Axis(axis.name, axis.values[kept])


def threshold_curves(found: StabilityMap) -> dict[str, Floats]:
    """For each threshold, its curve as rows of (x, y), with NaN wherever it parts nothing.

    Only closed forms give these.
    """
    if not (exact := closed_form(found.scenario, (found.x, found.y))):
        return {}
    found, curves = replace(found, scenario=exact), {}
    x, y = (_thinned(axis) for axis in (found.x, found.y))
    for name, margin in long_run_over(found.scenario, x, y).margins().items():
        if np.min(margin) < 0 < np.max(margin):
            heights = np.broadcast_to(margin, (len(y.values), len(x.values)))
            pieces = []
            for piece in contourpy.contour_generator(x.values, y.values, heights).lines(0.0):
                curve = np.asarray(piece, dtype=float)
                shown = _parts_regions(found, name, curve)
                if shown.sum() > 2:
                    pieces += [np.where(shown[:, None], curve, np.nan), np.full((1, 2), np.nan)]
            if pieces:
                curves[name] = np.concatenate(pieces)
    return curves
