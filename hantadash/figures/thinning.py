"""Fewer points for the browser, without losing a peak."""

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats

_BUCKETS = 300


def kept_rows(states: Floats) -> NDArray[np.intp]:
    """Both ends, the first steps, and each state's extremes within each short stretch."""
    count = len(states)
    if count <= 4 * _BUCKETS:
        return np.arange(count)
    length = -(-count // _BUCKETS)
    whole = count // length * length
    offsets = np.arange(0, whole, length)
    kept = [np.geomspace(1, count, 120).astype(np.intp) - 1, np.array([count - 1])]
    for column in states.T:
        buckets, rest = column[:whole].reshape(-1, length), column[whole - 1 :]
        kept += [offsets + buckets.argmin(axis=1), offsets + buckets.argmax(axis=1)]
        kept.append(whole - 1 + np.array([rest.argmin(), rest.argmax()]))
    return np.unique(np.concatenate(kept))
