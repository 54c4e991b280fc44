"""What makes a text a model: each name defined once, no circles, and every state with a start."""

import difflib
import graphlib
from collections.abc import Collection, Iterator, Mapping

from hantadash.language.expressions import FUNCTIONS, Call, Expression, names_of, parts_of
from hantadash.language.statements import SETTABLE, Definition, Statements
from hantadash.language.tokens import ModelError

MOST_STATES, MOST_PARAMETERS = 20, 80


def is_parameter(definition: Definition) -> bool:
    return next(names_of(definition.value), None) is None


def _suggestion(name: str, known: Collection[str], otherwise: str) -> str:
    for cut in range(1, len(name)):
        if name[:cut] in known and name[cut:] in known:
            return f"A * may be missing: did you mean {name[:cut]} * {name[cut:]}?"
    if len(name) > 2 and all(letter in known for letter in name):
        return f"A * may be missing: did you mean {' * '.join(name)}?"
    same = [other for other in known if other.casefold() == name.casefold()]
    close = same or difflib.get_close_matches(name, known, n=1)
    return f"Did you mean {close[0]}?" if close else otherwise


def _expressions(found: Statements) -> list[tuple[int, Expression, tuple[str, ...]]]:
    """Each with its line, and a function's with its arguments."""
    named = (*found.starts, *found.definitions, *found.functions)
    every = [(one.line, one.value, one.arguments) for one in named]
    every += [(flow.line, flow.rate, ()) for flow in found.flows]
    every += [(one.line, one.rate, ()) for one in found.equations]
    return sorted(every, key=lambda one: one[0])


def _check_definitions(found: Statements) -> None:
    lines: dict[str, int] = {}
    named = (*found.starts, *found.definitions, *found.functions, *found.defaults)
    for one in sorted(named, key=lambda one: one.line):
        if one.name in lines:
            raise ModelError(
                one.line,
                f"{one.name} is defined twice; it is also in line {lines[one.name]}. Remove or "
                "rename one.",
            )
        lines[one.name] = one.line
        if one in found.defaults and not is_parameter(one):
            raise ModelError(one.line, f"{one.name} must be a plain number, as in {one.name} = 1.")
        if one.span and one in found.starts and not is_parameter(one):
            raise ModelError(one.line, "a start from a formula has no slider. Remove its range.")
        if one.span and (
            one.arguments
            or not is_parameter(one)
            or any(n for end in one.span for n in names_of(end))
        ):
            raise ModelError(one.line, "a range needs plain numbers, as in a = 0.1 in [0, 1].")
    for about in found.abouts:
        if any(n for values in about.numbers.values() for value in values for n in names_of(value)):
            raise ModelError(about.line, "a step and limits need plain numbers, as in step 0.1.")
    parameters = [one for one in found.definitions if is_parameter(one)]
    for kind, listed, most in (
        ("states", found.starts, MOST_STATES),
        ("parameters", parameters, MOST_PARAMETERS),
    ):
        if len(listed) > most:
            raise ModelError(listed[most].line, f"a model has at most {most} {kind}. Remove some.")


def _check_states(found: Statements) -> None:
    states, others = (
        [one.name for one in found.starts],
        {one.name: one.line for one in (*found.definitions, *found.functions)},
    )
    moved = [(flow.line, name) for flow in found.flows for name in (*flow.takes, *flow.gives)]
    listed = [
        (one.line, name)
        for key, one in found.listings.items()
        if key == "infected"
        for name in one.names
    ]
    for line, name in sorted(
        [*moved, *((one.line, one.state) for one in found.equations), *listed]
    ):
        if name not in states:
            fix = f"Add a line such as {name}(0) = 0."
            if name in others:
                fix = f"To make it one, write line {others[name]} as {name}(0) = …"
            elif close := _suggestion(name, states, ""):
                fix = f"{close} If not, add a line such as {name}(0) = 0."
            raise ModelError(line, f"{name} is used as a state, but has no start. {fix}")
    driven = {name: line for line, name in reversed(moved)}
    for one in found.equations:
        if one.state in driven:
            raise ModelError(
                one.line,
                f"the change of {one.state} is given twice; it is also in line "
                f"{driven[one.state]}. Use flows or one equation.",
            )
        driven[one.state] = one.line
    if not states:
        raise ModelError(0, "The model has no state. Add one with its start, as in S(0) = 10.")


def _check_populations(found: Statements) -> None:
    states, homes = [one.name for one in found.starts], dict[str, int]()
    listings = [("hosts", one) for one in found.hosts]
    for heading, one in (*listings, *found.listings.items()):
        for name in one.names if heading in ("hosts", "stays") else ():
            if name not in states:
                fix = _suggestion(name, states, f"The states are {', '.join(states)}.")
                if heading == "hosts" and name == one.names[-1] and one.names[1:] and not one.label:
                    fix += ' The word for them goes in quotes, as in "mice".'
                raise ModelError(one.line, f"{heading}: names {name}, which is no state. {fix}")
            if heading == "hosts" and homes.setdefault(name, one.line) != one.line:
                raise ModelError(
                    one.line,
                    f"{name} is in two hosts: lines; it is also in line {homes[name]}. A state "
                    "belongs to one population.",
                )


def _check_use(
    line: int, part: Expression, values: Collection[str], functions: Mapping[str, Definition]
) -> None:
    if isinstance(part, str) and part not in values:
        if part in functions or part in FUNCTIONS:
            inside = ", ".join(functions[part].arguments) if part in functions else "x"
            raise ModelError(line, f"{part} is a function. Give it values, as in {part}({inside}).")
        if part == "months":
            raise ModelError(line, "a formula cannot read months, which only ends the run.")
        fix = _suggestion(part, sorted(values), f"Define it, as in {part} = 1.")
        raise ModelError(line, f"{part} is not defined. {fix}")
    if isinstance(part, Call) and (name := part.function) in values:
        raise ModelError(
            line,
            f"{name} is no function here, since it names a value. For a product, write {name} * (.",
        )
    if isinstance(part, Call) and part.own:
        given, wanted = len(part.arguments), functions[part.function].arguments
        if given != len(wanted):
            count = "one value" if len(wanted) == 1 else f"{len(wanted)} values"
            written = f"{part.function}({', '.join(wanted)})"
            raise ModelError(line, f"{written} takes {count}, not {given}.")


def checked_order(found: Statements) -> list[Definition]:
    """The derived quantities, each after those that it needs. It raises at the first fault."""
    _check_definitions(found)
    _check_states(found)
    _check_populations(found)
    known = {"t", "order", *(one.name for one in (*found.starts, *found.definitions))}
    functions = {one.name: one for one in found.functions}
    for line, expression, arguments in _expressions(found):
        values = known.union(arguments)
        for part in parts_of(expression):
            _check_use(line, part, values, functions)
    derived = {one.name: one for one in found.definitions if not is_parameter(one)} | functions
    needs = {
        name: [n for n in names_of(one.value) if n in derived and n not in one.arguments]
        for name, one in derived.items()
    }
    try:
        in_order = graphlib.TopologicalSorter(needs).static_order()
        return [derived[name] for name in in_order if name not in functions]
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
    first, cause = circle[0], f"is defined by itself, in a cycle: {' needs '.join(circle[:12])}"
    if {*circle} <= {*functions}:
        cause = f"calls itself: {' calls '.join(circle[:12])}" if circle[2:] else "calls itself"
    fix = "Define one of them without the others."
    if circle == [first, first] and first in functions:
        fix = "Write its formula without it."
    raise ModelError(derived[first].line, f"{first} {cause}. {fix}")


def _stale_notes(found: Statements) -> Iterator[tuple[int, str]]:
    """Lines that only shape the page do not stop a model whose names have changed."""
    parameters = {one.name for one in found.definitions if is_parameter(one)}
    named = {one.name for one in (*found.starts, *found.definitions)}
    for one in (*found.groups, *found.maps):
        for name in {*one.names} - parameters - ({"order"} if one in found.maps else set()):
            yield one.line, f"{name} is no parameter, so this line does nothing for it."
    for about in found.abouts:
        for name in {*about.names} - named - {*SETTABLE}:
            yield about.line, f"{name} is not defined, so this line does nothing for it."


def notes_on(found: Statements) -> list[tuple[int, str]]:
    """What is allowed, but may be a slip."""
    used = {
        name
        for _, expression, arguments in _expressions(found)
        for name in names_of(expression)
        if name not in arguments
    }
    driven = {one.state for one in found.equations}
    driven |= {name for flow in found.flows for name in (*flow.takes, *flow.gives)}
    notes = [
        (
            one.line,
            f"{one.name} is not used."
            if is_parameter(one) or one.arguments
            else f"{one.name} is not used, though it can be plotted.",
        )
        for one in (*found.definitions, *found.functions)
        if one.name not in used
    ]
    notes += [
        (one.line, f"{one.name} has no flow or equation, so it never changes.")
        for one in found.starts
        if one.name not in driven
    ]
    return [*notes, *_stale_notes(found)]
