"""Where a slider can stand. The page's sliders and their films both follow this."""

import math
from decimal import ROUND_CEILING, Decimal
from functools import lru_cache

from hantadash.inputs import Number


def stops_of(spec: Number) -> tuple[float, ...]:
    assert spec.slider
    return _stops(*spec.slider, spec.logarithmic)


@lru_cache(maxsize=128)
def _stops(low: float, high: float, step: float, logarithmic: bool) -> tuple[float, ...]:
    if logarithmic:
        count = round(math.log10(high / low) / step) + 1
        return tuple(float(f"{low * 10 ** (step * n):.2g}") for n in range(count))
    stride = Decimal(repr(step))
    # A browser keeps 15 digits of a slider's value, so an end such as 1/3 is rounded inwards.
    first = Decimal(repr(low)).quantize(Decimal(1).scaleb(stride.adjusted() - 2), ROUND_CEILING)
    count = int((Decimal(repr(high)) - first) / stride) + 1
    return tuple(float(first + stride * n) + 0.0 for n in range(count))
