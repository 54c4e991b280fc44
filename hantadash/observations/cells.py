"""Numbers, gaps and test results, as people write them in cells."""

import math
import re
from collections.abc import Iterable

from hantadash.inputs import InputError
from hantadash.observations.sheets import Cell

_GAPS = {
    "",
    "na",
    "n/a",
    "n.a.",
    "nan",
    "null",
    "none",
    "nd",
    "n.d.",
    "missing",
    "-",
    "--",
    "–",
    "—",
    ".",
    "?",
    "\\n",
}
_NUMBER = re.compile(
    r"[+-]?(\d+|\d{1,3}([ '’.,]\d{3})+|(?=[.,]\d))([.,]\d*)?(e[+-]?\d{1,3})?",
    re.IGNORECASE | re.ASCII,
)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_RESULTS = {
    **dict.fromkeys(
        (
            "1",
            "1.0",
            "+",
            "y",
            "yes",
            "t",
            "true",
            "p",
            "pos",
            "positive",
            "seropositive",
            "infected",
        ),
        1.0,
    ),
    **dict.fromkeys(
        (
            "0",
            "0.0",
            "n",
            "no",
            "f",
            "false",
            "neg",
            "negative",
            "seronegative",
            "uninfected",
            "healthy",
            "susceptible",
        ),
        0.0,
    ),
}


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_gap(cell: Cell) -> bool:
    """Nothing, a word for nothing, or a spreadsheet's error such as #DIV/0!."""
    return isinstance(cell, str) and (cell.lower() in _GAPS or cell.startswith(("#", "Err:")))


def _bare(cell: str) -> str:
    """Without a percent sign, or the quotes that make a spreadsheet keep a number as text."""
    return cell.removeprefix("=").strip("\"'").removesuffix("%").strip().replace("−", "-")


def is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (
        isinstance(cell, str) and bool(_NUMBER.fullmatch(_bare(cell)))
    )


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that these cells prove to be the decimal one, if they prove any."""
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell) and is_number(cell):
            text = _bare(cell)
            last = max(".,", key=text.rfind)
            if not _EITHER_WAY.fullmatch(text):
                return last if text.count(last) == 1 else ".,".replace(last, "")
    return None


def read_number(cell: Cell, mark: str | None, place: str) -> float:
    """NaN for anything that is no number."""
    if isinstance(cell, float):
        return cell if abs(cell) < 1e100 else math.nan
    if not isinstance(cell, str) or not is_number(cell):
        return math.nan
    text = _bare(cell)
    mark = decimal_mark([cell]) or mark
    if mark is None and _EITHER_WAY.fullmatch(text):
        raise InputError(
            "decimal",
            f"{place}: {cell!r} could be thousands or a decimal. Set the decimal mark "
            "(decimal) to . or ,",
        )
    digits = re.sub("[ '’.]" if mark == "," else "[ '’,]", "", text).replace(",", ".")
    return read_number(float(digits), mark, place) if digits.count(".") < 2 else math.nan


def read_result(cell: Cell) -> float:
    """1 for a positive test, 0 for a negative one, and NaN for anything else."""
    return _RESULTS.get(text_of(cell).lower(), math.nan)
