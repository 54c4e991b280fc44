"""What is said of equilibria, and of the thresholds and eigenvalues that decide them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from hantadash.analysis.long_run.quoted_r0 import Reproduction
from hantadash.analysis.species import has_papers_states, rivals
from hantadash.analysis.stability.conditions import Case, Cases, Condition
from hantadash.analysis.stability.equilibria import critical_order
from hantadash.analysis.stability.lines import Line, line_among
from hantadash.analysis.stability.reproduction import basis
from hantadash.environment import lasting
from hantadash.language.model import Model
from hantadash.outcomes import Equilibrium
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.equilibria.search import MOST_RESTS
from hantadash.words.amounts import beside_one, number
from hantadash.words.grammar import capitalised, listed, mid_sentence, noun, sentences
from hantadash.words.names import species_label, subject, tallies_note, the_species, unlisted_note
from hantadash.words.outcomes import amounts_at, named
from hantadash.words.verdict import reproduction_value

_MOST_NAMED = 3
# Each threshold's name and meaning.
_THRESHOLDS = {
    "R0": (
        "R0",
        "New infections from {case}, among {healthy}. Above 1, it spreads.",
    ),
    "growth_rate": (
        "Growth rate",
        "Of a small outbreak among {healthy}, at order 1. Above 0, it spreads.",
    ),
    "R0_with_aliens": (
        "R0 with {the_rival}",
        "The same where {the_rival} has thinned the {hosts}.",
    ),
    "R1": ("R1", "Above 1, a few {hosts} can invade {the_rival}."),
    "R2": ("R2", "Above 1, a few {rivals} can invade the {hosts}."),
    "R3": (
        "R3",
        "Where R1 and R2 exceed 1, the infection persists if this does. Where both are below 1, "
        "a saddle with both species and the infection exists if this is too.",
    ),
    "critical_capacity": (
        "Critical capacity",
        "The capacity at which R0 is 1. Below it the infection dies out.",
    ),
}
_GROWTH = {
    1: "{who} births exceed losses",
    0: "{who} births equal losses",
    -1: "{who} births fall short of losses",
}
_SIDES = {1: "{name} = {value} > 1", 0: "{name} = {value}", -1: "{name} = {value} < 1"}
_STATUS = {"stable": "● Stable", "unstable": "○ Unstable", "boundary": "◇ On the boundary"}


def _threshold(model: Model, key: str) -> tuple[str, ...]:
    blanks = {"hosts": model.word, "case": "one case", "healthy": f"healthy {model.word}"}
    if rivals(model) and has_papers_states(model):
        blanks["healthy"] += " that live alone"
    if len(model.populations) == 1 and len(model.hosts) > len(model.infected_hosts):
        blanks["case"] = f"one infected {noun(model.word).one}"
    for one in rivals(model)[:1]:
        blanks |= {
            "the_rival": the_species(model, one),
            "rivals": noun(species_label(model, one)).many,
        }
    return tuple(text.format(**blanks) for text in _THRESHOLDS[key])


def _turns_with_order(point: Equilibrium) -> bool:
    """Whether some orders make it stable, and others do not."""
    sizes = abs(point.eigenvalues)
    return bool(0 < critical_order(point) <= 1 and sizes.min() > 1e-9 * sizes.max())


def eigenvalues(point: Equilibrium) -> str:
    """The largest real part first, and each complex pair once."""
    return "; ".join(
        number(value.real + 0.0) + (f" ± {number(value.imag)}i" if value.imag else "")
        for value in point.eigenvalues[::-1]
        if value.imag >= 0
    )


def _by_eigenvalues(point: Equilibrium) -> str:
    if _turns_with_order(point):
        why = f"Stable only below order {number(critical_order(point), 4)}"
    elif point.stable:
        why = "No eigenvalue is in the wedge, at any order"
    elif point.stability == "boundary":
        why = "An eigenvalue is zero, or on the edge of the wedge"
    else:
        why = "An eigenvalue is in the wedge" + (", at any order" if _grows(point) else "")
    if point.one_of_many and point.stability == "boundary":
        why = "No disturbance grows, but one along the line stays"
    where = "The run ends here. " if point.reached else ""
    return f"{where}One of a whole line of rest points. {why}" if point.one_of_many else where + why


def _grows(point: Equilibrium) -> bool:
    return any(value.real > 0 and not value.imag for value in point.eigenvalues)


def _condition(model: Model, case: Case, condition: Condition) -> str:
    name, side, value = condition
    if name == "both":
        if case.on_a_line:
            return "Every mix of the two species is at rest, and no single one"
        return "The species have no shared rest point"
    if name in _THRESHOLDS:
        return _SIDES[side].format(name=_threshold(model, name)[0], value=beside_one(value, 3))
    who = model.word if name == "hosts" else species_label(model, rivals(model)[0])
    return _GROWTH[side].format(who=capitalised(noun(who).one))


def reason(model: Model, case: Case) -> str:
    told = ". ".join(_condition(model, case, one) for one in case.because)
    return told or (_by_eigenvalues(case.point) if case.point else "")


def status(case: Case) -> str:
    if case.point:
        return _STATUS[case.point.stability]
    return "A line of them" if case.on_a_line else "Does not exist"


def _attracting(model: Model, line: Line) -> str:
    who, ends = subject(model, model.states[line.along]), line.ends[:, line.along].tolist()

    def told(low: float, high: float) -> str:
        if low == ends[0]:
            return f"below {number(high, 4)}"
        return (
            f"above {number(low, 4)}"
            if high == ends[1]
            else f"from {number(low, 4)} to {number(high, 4)}"
        )

    pieces = line.stable[..., line.along].tolist()
    if not pieces or pieces == [ends]:
        return "All of it attracts." if pieces else "None of it attracts."
    return f"It attracts where {who} is {listed((told(*piece) for piece in pieces), 'or')}."


def _many(scenario: Scenario, points: Sequence[Equilibrium]) -> str:
    model, lead = model_of(scenario), "The rest points form a whole curve or plane."
    if line := line_among(scenario, points):
        stops = [amounts_at(model, end) for end in line.ends[~np.array(line.endless)].tolist()]
        reach = ("without end", "from {}, without end", "from {} to {}")[len(stops)].format(*stops)
        lead = f"The rest points form a line, {reach}. {_attracting(model, line)}"
    ends = (amounts_at(model, point.state.tolist()) for point in points if point.reached)
    return sentences(lead, *(f"This run ends at {end}." for end in ends))


def what_is_stable(scenario: Scenario, found: Cases) -> str:
    model, points = model_of(scenario), [case.point for case in found.listed if case.point]
    if not found.listed:
        return "A numerical search found no equilibrium, though it can miss one."
    stable = [named(point.label, model) for point in points if point.stable]
    reading = f"Stable: {listed(stable)}." if stable else "None of these is strictly stable."
    if not found.complete:
        if any(point.one_of_many for point in points):
            reading = sentences(_many(scenario, points), reading if stable else "")
        doubt = "They come from a numerical search, which can miss an equilibrium."
        if len(points) >= MOST_RESTS:
            doubt = f"At most {MOST_RESTS} are listed, and the stable ones are kept first."
        return sentences(reading, tallies_note(model), doubt)
    if stable:
        return reading
    if any(case.on_a_line for case in found.listed):
        return "None is strictly stable: a line of rest points joins the two species."
    return "None is strictly stable: the scenario is on a threshold."


def effect_of_order(scenario: Scenario, points: Sequence[Equilibrium]) -> str:
    turning = [
        f"{mid_sentence(named(point.label, model_of(scenario)))} is stable only below order "
        f"{number(critical_order(point), 4)}"
        for point in points
        if _turns_with_order(point)
    ]
    effect = "At these values, the order does not change which of these points are stable."
    if not points:
        effect = "No equilibrium was found, so there are no eigenvalues to show."
    elif turning:
        effect = f"Lowering the order narrows it: {listed(turning[:_MOST_NAMED])}."
    elif not any(point.eigenvalues.imag.any() for point in points):
        effect = (
            "All eigenvalues here are real, so the order changes the speed of approach and the "
            "basins, but never what is stable."
        )
    return f"The wedge opens ±{number(90 * scenario.order)}° (qπ/2). {effect}"


_NO_R0: dict[str, str] = {
    "imported": "There is no R0: infection keeps arriving from outside.",
    "empty": "There is no R0: the {hosts} die out even without infection.",
    "restless": "There is no R0: without infection the {hosts} do not come to rest.",
}


def threshold_reading(
    scenario: Scenario, found: Mapping[str, float], quoted: Reproduction | None
) -> str:
    """It opens with the R0 that the verdict has `quoted`."""
    model, rest = model_of(scenario), lasting(scenario)
    if not model.infected:
        return "There is no R0, as the model has no “infected:” line."
    if not (found and quoted):
        why = basis(rest)
        if isinstance(why, str):
            return _NO_R0[why].format(hosts=model.word)
        return "There is no R0: new infections are not in step with the first few cases."
    if "R0" not in found:
        return (
            "The text does not tell new infections from other changes, so there is no R0. A small "
            f"outbreak has a growth rate of {number(found['growth_rate'])} per {model.time_unit}."
        )
    if "critical_capacity" in found and not found["R0"]:
        return (
            f"R0 is 0 at any capacity: the {model.word} cannot live alone, or nothing passes the "
            "virus on."
        )
    parts = [f"R0 is {reproduction_value(scenario, quoted)}."]
    if beside_one(quoted.value, 2) != (alone := beside_one(found["R0"], 2)):
        parts.append(f"For {model.word} alone it is {alone}.")
    if "critical_capacity" in found:
        parts.append("It grows in step with the capacity.")
    if math.isinf(quoted.value):
        parts.append("The infection lasts even without new cases.")
    return sentences(*parts, unlisted_note(model))


def threshold_rows(
    model: Model, found: Mapping[str, float], points: Sequence[Equilibrium]
) -> list[list[str]]:
    """Of a threshold's name, its value and its meaning."""
    rows = []
    for key, value in found.items():
        name, meaning = _threshold(model, key)
        if key == "R0" and rivals(model) and has_papers_states(model):
            name = f"R0 for {model.word} alone"
        rows.append([name, (number if key == "growth_rate" else beside_one)(value, 4), meaning])
    for point in filter(_turns_with_order, points):
        meaning = f"{named(point.label, model)} is stable below this order, and not above it."
        rows.append(["Critical order", number(critical_order(point), 6), meaning])
    return rows
