"""A model's equations as LaTeX. Names hold only letters, digits and _, so none can be a command."""

import math
import re
from collections.abc import Iterator, Mapping

from hantadash.language.expressions import Call, Chain, Expression
from hantadash.language.model import Model

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|chi|psi"
    "|omega|Gamma|Delta|Theta|Lambda|Sigma|Phi|Psi|Omega"
)
_WRAPPED = {"sqrt": (r"\sqrt{", "}"), "abs": (r"\left|", r"\right|")}
_SPELLED = {"atan": r"\arctan", "log10": r"\log_{10}"}
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def _name(name: str) -> str:
    if found := re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]{1,4})|([0-9]+))", name):
        return f"{_name(found[1])}_{{{found[2] or found[3]}}}"
    if _GREEK.fullmatch(name):
        return rf"{{\{name}}}"
    return name if len(name) == 1 else r"\mathit{" + name.replace("_", r"\_") + "}"


def _number(value: float) -> str:
    digits, _, power = f"{value:.10g}".partition("e")
    if value == math.pi:
        return r"{\pi}"
    return rf"{{{digits}\times 10^{{{int(power)}}}}}" if power else digits


def _is_sum(expression: Expression) -> bool:
    return isinstance(expression, Chain) and expression.is_sum


class _Writer:
    def __init__(self, symbols: Mapping[str, str]) -> None:
        self.symbols = symbols

    def bracketed(self, expression: Expression, needed: bool) -> str:
        return rf"\left({self(expression)}\right)" if needed else self(expression)

    def terms(self, expression: Expression, sign: str = "+") -> Iterator[str]:
        """Each with its sign. A sum that is subtracted keeps its brackets."""
        if isinstance(expression, Chain) and expression.is_sum and sign == "+":
            for own, part in expression.parts:
                yield f"{own} {self.bracketed(part, _is_sum(part))}"
        else:
            yield f"{sign} {self.bracketed(expression, _is_sum(expression))}"

    def _factors(self, factors: list[Expression]) -> str:
        written = [self.bracketed(one, _is_sum(one) and len(factors) > 1) for one in factors]
        # Side by side, two numbers would read as one.
        return "".join(
            (r" \cdot " if one.lstrip("{")[0].isdigit() else r"\,") + one if at else one
            for at, one in enumerate(written)
        )

    def _call(self, call: Call) -> str:
        if call.function == "^":
            base, power = call.arguments
            return f"{{{self.bracketed(base, isinstance(base, Call | Chain))}}}^{{{self(power)}}}"
        name = _SPELLED.get(call.function, rf"\operatorname{{{call.function}}}")
        usual = (_name(call.function) if call.own else name) + r"\left(", r"\right)"
        before, after = _WRAPPED.get(call.function, usual)
        return before + ", ".join(map(self, call.arguments)) + after

    def __call__(self, expression: Expression) -> str:
        if isinstance(expression, str):
            return _name(self.symbols.get(expression, expression).translate(_SUBSCRIPTS))
        if isinstance(expression, Call):
            return self._call(expression)
        if not isinstance(expression, Chain):
            return _number(expression)
        if expression.is_sum:
            return " ".join(self.terms(expression)).removeprefix("+ ")
        above, below = (
            self._factors([part for own, part in expression.parts if own == sign]) for sign in "*/"
        )
        return rf"\tfrac{{{above}}}{{{below}}}" if below else above


def _changes(model: Model, state: str, write: _Writer) -> Iterator[str]:
    if equation := model.equations.get(state):
        yield from write.terms(equation.rate)
    for flow in model.flows:
        if change := flow.change(state):
            times = Chain((("*", abs(change)), ("*", flow.rate)))
            yield from write.terms(flow.rate if abs(change) == 1 else times, "-+"[change > 0])


def _broken(terms: list[str], width: int) -> str:
    """Into rows of about so many characters, as they are read."""
    rows, used = [""], 0
    for term in terms:
        length = len(re.sub(r"\\[a-z]+|[\\{}_^, ]", "", term)) + 1
        if used and used + length > width:
            rows, used = [*rows, ""], 0
        rows[-1], used = f"{rows[-1]} {term}", used + length
    return r" \\ &\quad ".join(rows).strip().removeprefix("+ ") or "0"


def typeset(model: Model, width: int) -> str:
    """The order is q, unless the model has another symbol for it or another use for that letter."""
    is_taken = "q" in (model.symbols.get(name, name) for name in model.labels)
    symbols = {"order": "order" if is_taken and model.reads_order else "q"} | model.symbols
    write = _Writer(symbols)
    sides = [
        *((f"D^{{{write('order')}}} {write(s)}", _changes(model, s, write)) for s in model.states),
        *((write(name), write.terms(one.value)) for name, one in model.derived.items()),
        *((f"{write(name)}(0)", write.terms(one.value)) for name, one in model.formulas.items()),
    ]
    for name, one in model.functions.items():
        inside = _Writer({n: symbol for n, symbol in symbols.items() if n not in one.arguments})
        sides.append((inside(Call(name, one.arguments, own=True)), inside.terms(one.value)))
    lines = (f"{left} &= {_broken(list(terms), width)}" for left, terms in sides)
    return r"\begin{aligned}" + r" \\ ".join(lines) + r"\end{aligned}"
