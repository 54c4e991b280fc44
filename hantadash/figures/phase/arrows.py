"""Arrows as broken lines. Positions are fractions of the plot, so that a head keeps its shape."""

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats

# Flat arrows are shaped for a plot about twice as wide as it is tall.
_STRETCH = np.array([[2.0], [1.0]])
_FLAT_HEAD, _SOLID_HEAD = 0.055, 0.11
_SPACING, _MOST = 0.4, 6
_BARB = -0.88 + 0.47j


def flat_arrows(tips: Floats, directions: Floats, shaft: float, head: float) -> Floats:
    """One arrow for each column. Like its arguments, the result has a row for each axis."""
    (x, y), (dx, dy) = _STRETCH * tips, _STRETCH * directions
    unit = (dx + 1j * dy) / (np.hypot(dx, dy) + 1e-300)
    strokes = np.array([-shaft, 0, head * _BARB, 0, head * _BARB.conjugate(), np.nan])
    outline = ((x + 1j * y)[:, None] + unit[:, None] * strokes).ravel()
    return np.asarray(np.array([outline.real, outline.imag]) / _STRETCH)


def _solid_heads(tips: Floats, directions: Floats) -> Floats:
    """Four barbs to a head, so that it shows from every side."""
    tip, ahead = tips.T, (directions / np.linalg.norm(directions, axis=0)).T
    side = np.cross(ahead, np.eye(3)[abs(ahead).argmin(axis=1)])
    side /= np.linalg.norm(side, axis=1, keepdims=True)
    back, strokes = tip + _SOLID_HEAD * _BARB.real * ahead, []
    for across in (side, np.cross(ahead, side)):
        spread = _SOLID_HEAD * _BARB.imag * across
        strokes += [back - spread, tip, back + spread, np.full_like(tip, np.nan)]
    return np.stack(strokes, axis=1).reshape(-1, 3).T


def _evenly_spaced(steps: Floats) -> NDArray[np.intp]:
    travelled = np.cumsum(np.minimum(np.linalg.norm(steps, axis=0), 1))
    total = travelled[-1] if len(travelled) else 0.0
    count = min(_MOST, round(total / _SPACING + 0.4))
    return np.searchsorted(travelled, total * (np.arange(count) + 0.6) / max(count, 1))


def heads_along(path: Floats) -> Floats:
    """Arrowheads at even distances along a path in two or three dimensions."""
    steps = np.diff(path)
    if len(path) == 3:
        at = _evenly_spaced(steps)
        return _solid_heads(path[:, at + 1], steps[:, at])
    at = _evenly_spaced(_STRETCH * steps)
    return flat_arrows(path[:, at + 1], steps[:, at], 0.0, _FLAT_HEAD)
