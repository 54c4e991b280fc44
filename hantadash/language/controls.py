"""From a line of a model's text to its input: the default, the limits, the slider and the words."""

import math
from typing import NamedTuple

from hantadash.inputs import Number

LARGEST_VALUE = 1e12
_SLIDER_STOPS = 200
Span = tuple[float, float]


class Details(NamedTuple):
    """What the `about` lines say of one name."""

    symbol: str = ""
    unit: str = ""
    hint: str = ""
    step: float = 0.0
    limits: Span | None = None


def slider_for(default: float, span: Span | None, step: float = 0.0) -> tuple[float, float, float]:
    """Without a range it runs from 0 to about three times the value. Its stops are round."""
    reach = float(f"{3 * abs(default):.1g}") if abs(default) > 1e-100 else 1.0
    low, high = span or ((-reach, reach) if default < 0 else (0.0, reach))
    rough = (high - low) / _SLIDER_STOPS
    # An edit of the range may leave a written step far behind.
    if not rough / 10 <= step <= 20 * rough:
        unit = 10.0 ** math.floor(math.log10(rough))
        step = float(f"{next(f * unit for f in (1, 2, 5, 10) if f * unit >= 0.66 * rough):.1g}")
    return low, high, step


def input_for(
    name: str, label: str, default: float, span: Span | None, details: Details, *, group: str,
    counted: bool,
) -> Number:  # fmt: skip
    slider, symbol = slider_for(default, span, details.step), details.symbol
    low, high = -LARGEST_VALUE, LARGEST_VALUE
    if details.limits:  # they give way to an edit of the value or the range
        reach = (*details.limits, default, *(span or ()))
        low, high = min(reach), max(reach)
        slider = slider_for(default, (max(slider[0], low), min(slider[1], high)), details.step)
    if symbol and group == "start":
        symbol = symbol.replace("_", "") if "_" in symbol else f"{symbol}₀"
    symbol = symbol or (name if label and label.lower() != name else "")
    return Number(
        default=default,
        label=label or name,
        help=details.hint,
        unit=details.unit,
        symbols={"": symbol} if symbol else {},
        low=max(low, 0) if counted else low,
        high=high,
        slider=slider,
        group=group,
    )
