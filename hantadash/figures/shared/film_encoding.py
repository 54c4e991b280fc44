"""Figures that change along a slider, and how they are packed for the browser.

A template is any JSON in which `Each` and `EachArray` stand for what differs from stop to stop.
Packed, it is deflated and in base 64: the JSON, a zero byte, and the reels. A reel is 16-bit
levels, as differences from stop to stop and then from point to point. Those are nearly all tiny,
so their signs are folded in and their high bytes set apart. assets/js/film/reel.js unpacks it.
"""

import base64
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

# A stop's largest value has this level, so rounding moves a curve by under a tenth of a pixel.
_LEVELS = 4000
_GAP = -32768


@dataclass(frozen=True, eq=False)
class EachArray:
    """`values[stop, ...]`. Integers are kept exactly, and anything else to 12 bits."""

    values: NDArray[Any]
    # Whether the bits go to the logarithm, for a logarithmic axis.
    log: bool = False


@dataclass(frozen=True, eq=False)
class Each:
    values: Sequence[Any]


def each(values: Sequence[Any]) -> Any:
    """One value for each stop, or just one where all are the same."""
    return values[0] if all(value == values[0] for value in values) else Each(values)


def _levels(reel: EachArray) -> tuple[NDArray[np.int16], NDArray[np.float32]]:
    values = reel.values.reshape(len(reel.values), -1)
    if values.dtype.kind in "iu":
        return values.astype(np.int16), np.ones(len(values), np.float32)
    if reel.log:
        values = np.log10(values, out=np.full(values.shape, np.nan), where=values > 0)
    gaps = ~np.isfinite(values)
    values = np.where(gaps, 0, values)
    units = (abs(values).max(axis=1, initial=0) / _LEVELS).clip(1e-30).astype(np.float32)
    return np.where(gaps, _GAP, np.rint(values / units[:, None])).astype(np.int16), units


def _differences(levels: NDArray[np.int16]) -> bytes:
    zero = np.int16(0)
    twice = np.diff(np.diff(levels, axis=0, prepend=zero), axis=1, prepend=zero)
    folded = ((twice << 1) ^ (twice >> 15)).astype("<u2", order="C")
    return folded.view(np.uint8).reshape(-1, 2).T.tobytes()


def pack(scenes: dict[str, Any], other: Callable[[Any], Any]) -> str:
    """`other` makes JSON of anything else that the templates hold."""
    numbered: dict[tuple[int, bool], int] = {}
    reels: list[dict[str, Any]] = []
    tail = bytearray()

    def placeholder(value: Any) -> Any:
        if isinstance(value, Each):
            return {"each": value.values}
        if not isinstance(value, EachArray):
            return other(value)
        if (key := (id(value.values), value.log)) not in numbered:
            numbered[key], (levels, units) = len(reels), _levels(value)
            shape = value.values.shape
            reels.append({"offset": len(tail), "shape": shape, "units": units, "log": value.log})
            tail.extend(_differences(levels))
        return {"reel": numbered[key]}

    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS
    written = orjson.Fragment(orjson.dumps(scenes, default=placeholder, option=options))
    head = orjson.dumps({"scenes": written, "reels": reels}, option=options)
    return base64.b64encode(zlib.compress(head + b"\0" + tail, 4)).decode()
