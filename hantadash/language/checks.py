"""What makes a text a model: each name defined once, no circles, and every state with a start."""

import difflib
import graphlib
from collections.abc import Collection, Iterator

from hantadash.language.expressions import Expression, names_of
from hantadash.language.statements import Definition, Statements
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


def _expressions(found: Statements) -> Iterator[tuple[int, Expression]]:
    yield from ((one.line, one.value) for one in found.definitions)
    yield from ((one.line, one.rate) for one in found.flows)
    yield from ((one.line, one.rate) for one in found.equations)


def _check_definitions(found: Statements) -> None:
    lines: dict[str, int] = {}
    for one in sorted([*found.starts, *found.definitions], key=lambda one: one.line):
        if one.name in lines:
            raise ModelError(
                one.line,
                f"{one.name} is defined twice; it is also in line {lines[one.name]}. Remove or "
                "rename one.",
            )
        lines[one.name] = one.line
        if one.span and not (
            is_parameter(one) and not any(n for end in one.span for n in names_of(end))
        ):
            raise ModelError(one.line, "a range needs plain numbers, as in a = 0.1 in [0, 1].")
    for start in found.starts:
        if not is_parameter(start):
            raise ModelError(start.line, f"a start must be a number, as in {start.name}(0) = 10.")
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
        {one.name: one.line for one in found.definitions},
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


def checked_order(found: Statements) -> list[Definition]:
    """The derived quantities, each after those that it needs. It raises at the first fault."""
    _check_definitions(found)
    _check_states(found)
    _check_populations(found)
    known = {"t", *(one.name for one in (*found.starts, *found.definitions))}
    for line, expression in sorted(_expressions(found), key=lambda pair: pair[0]):
        if unknown := next((name for name in names_of(expression) if name not in known), None):
            fix = _suggestion(unknown, sorted(known), f"Define it, as in {unknown} = 1.")
            raise ModelError(line, f"{unknown} is not defined. {fix}")
    derived = {one.name: one for one in found.definitions if not is_parameter(one)}
    needs = {
        name: [n for n in names_of(one.value) if n in derived] for name, one in derived.items()
    }
    try:
        return [derived[name] for name in graphlib.TopologicalSorter(needs).static_order()]
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        raise ModelError(
            derived[circle[0]].line,
            f"{circle[0]} is defined by itself, in a cycle: {' needs '.join(circle[:12])}. Define "
            "one of them without the others.",
        ) from None


def notes_on(found: Statements) -> list[tuple[int, str]]:
    """What is allowed, but may be a slip."""
    used = {name for _, expression in _expressions(found) for name in names_of(expression)}
    driven = {one.state for one in found.equations}
    driven |= {name for flow in found.flows for name in (*flow.takes, *flow.gives)}
    notes = [
        (
            one.line,
            f"{one.name} is not used."
            if is_parameter(one)
            else f"{one.name} is not used, though it can be plotted.",
        )
        for one in found.definitions
        if one.name not in used
    ]
    notes += [
        (one.line, f"{one.name} has no flow or equation, so it never changes.")
        for one in found.starts
        if one.name not in driven
    ]
    return sorted(notes)
