"""Numbers, gaps and test results, as people write them in cells."""

import math
import re
from collections.abc import Iterable, Sequence

from hantadash.inputs import Either, InputError, Message
from hantadash.observations.formats.grids import Cell

_NOTHING = "na n/a n.a. nan null none nd n.d. nt missing - -- – — . ? \\n s/d k.a."
_GAPS = {"", *_NOTHING.split()}
_NUMBER = re.compile(
    r"[+-]?(\d+|\d{1,3}([ '’.,]\d{3})+|(?=[.,]\d))([.,]\d*)?(e[+-]?\d{1,3})?",
    re.IGNORECASE | re.ASCII,
)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FOOTNOTE = re.compile(r"\s*([*†‡§¶]+|\[\w{1,2}\])$")
_REMARK = re.compile(r"\s*[(\[].*[)\]]$")
_OUT_OF = re.compile(r"(\d+) ?(?:/|of) ?(\d+)")

# These can only be a test's result.
_POSITIVE = "+ ++ +++ +ve pos positive seropositive infected positivo positiva positiv positif 阳性"
_NEGATIVE = (
    "-ve neg negative seronegative uninfected healthy susceptible negativo negativa negativ "
    "négatif negatif négative 阴性"
)
PLAIN_RESULTS = dict.fromkeys(_POSITIVE.split(), 1.0) | dict.fromkeys(_NEGATIVE.split(), 0.0)
# These could answer any question.
_YES, _NO = "1 1.0 y yes t true p si sí sim ja oui", "0 0.0 n no f false não nein non"
_RESULTS = PLAIN_RESULTS | dict.fromkeys(_YES.split(), 1.0) | dict.fromkeys(_NO.split(), 0.0)
_MINUS = {"-", "–", "—", "−"}
_NO_RESULT = re.compile(
    r"-\d+(\.0)?|9{2,}(\.0)?|not? .*|un(tested|known|clear|determined)|in(conclusive|determinate)"
    r"|equivocal|borderline|doubtful|pending|\+/-|±"
)


_EMPTY_TRAP = re.compile(r"\b(empty|no (capture|catch)|spoor|vac[ií]a|vazia|leer|vide)\b", re.I)
_UNSET_TRAP = re.compile(r"\b(not set|unset)\b", re.I)


def text_of(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def is_gap(cell: Cell) -> bool:
    """Nothing, a word for nothing, or a spreadsheet's error such as #DIV/0!."""
    return isinstance(cell, str) and (cell.lower() in _GAPS or cell.startswith(("#", "Err:")))


def _bare(cell: str) -> str:
    """Without a percent sign, a footnote mark, or the quotes that keep a number as text."""
    text = _FOOTNOTE.sub("", cell.removeprefix("=").strip("\"'"))
    return text.removesuffix("%").strip().replace("−", "-")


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
        words = "{at}: {cell!r} could be thousands or a decimal. Set the decimal mark{by} to . or ,"
        raise InputError("decimal", Message(words, at=place, cell=cell, by=Either(" (decimal)")))
    digits = re.sub("[ '’.]" if mark == "," else "[ '’,]", "", text).replace(",", ".")
    return read_number(float(digits), mark, place) if digits.count(".") < 2 else math.nan


def split_count(cell: Cell) -> tuple[Cell, float]:
    """The count in "5 (10.0)", "5/50" or "10 % (5/50)", and what it is out of, or NaN."""
    if not isinstance(cell, str):
        return cell, math.nan
    if found := _OUT_OF.search(cell[:60]):
        rest = cell.replace(found[0], "", 1).strip(" ()[]*†‡")
        if not rest or is_number(rest):
            return float(found[1]), float(found[2])
    return _REMARK.sub("", cell), math.nan


def is_count(cell: Cell) -> bool:
    return is_number(split_count(cell)[0])


def result_code(cell: Cell) -> str:
    text = _FOOTNOTE.sub("", text_of(cell)[:60].lower().strip("\"'"))
    return text.strip("()") if text in ("(+)", "(-)") else _REMARK.sub("", text).removesuffix(".")


def is_result(cell: Cell) -> bool:
    """A test's result, or a code that says there is none, such as -99."""
    code = result_code(cell)
    return code in _RESULTS or bool(_NO_RESULT.fullmatch(code))


def animals_in_trap(cell: Cell) -> float:
    """By the state of a trap: none if it was empty, NaN if it was not set, and otherwise one."""
    text = text_of(cell)[:80]
    return math.nan if _UNSET_TRAP.search(text) else float(not _EMPTY_TRAP.search(text))


def read_results(column: Sequence[Cell]) -> list[float]:
    """1 for a positive test, 0 for a negative one, and NaN for anything else.

    A dash is a negative among plus signs, and otherwise a gap.
    """
    codes = {cell: result_code(cell) for cell in set(column)}
    known = _RESULTS | (dict.fromkeys(_MINUS, 0.0) if "+" in codes.values() else {})
    return [known.get(codes[cell], math.nan) for cell in column]
