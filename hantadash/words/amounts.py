"""How numbers, shares and times are written."""

import math


def number(value: float, digits: int = 3) -> str:
    """Rounded for reading, without exponents in the everyday range."""
    if math.isinf(value):
        return "∞"
    if 10**digits <= abs(value) + 0.5 < 1e7:
        return f"{value:,.0f}".replace(",", "\u202f")
    return f"{value:.{digits}g}".replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")


def beside_one(value: float, digits: int = 2) -> str:
    """A threshold, with enough digits to tell on which side of 1 it lies."""
    while digits < 11 and number(value, digits) == "1":
        digits += 1
    return number(value, digits)


def percent(fraction: float) -> str:
    if 0.9995 <= fraction < 1 - 1e-12:
        return "over 99.9\u202f%"
    return f"{number(100 * fraction, 2 if fraction < 0.995 else 3)}\u202f%"


def duration(months: float, unit: str = "month") -> str:
    """To two digits, and in years where the months would be hard to picture."""
    amount, unit = (months, unit) if months < 600 or unit != "month" else (months / 12, "year")
    text = number(float(f"{amount:.2g}"), 2)
    return f"{text} {unit}" if text == "1" else f"{text} {unit}s"


def counted(amount: float, one: str, many: str) -> str:
    text = number(amount, 2)
    return f"{text} {one if text == '1' else many}"
