"""What is said of equilibria, and of the thresholds and eigenvalues that decide them."""

from collections.abc import Mapping, Sequence

from hantadash.analysis.species import rivals
from hantadash.analysis.stability.conditions import Case, Cases, Condition
from hantadash.analysis.stability.equilibria import critical_order
from hantadash.language.model import Model
from hantadash.outcomes import Equilibrium
from hantadash.scenario import Scenario, model_of
from hantadash.words.amounts import beside_one, number
from hantadash.words.grammar import capitalised, listed, mid_sentence, noun
from hantadash.words.names import species_label, the_species
from hantadash.words.outcomes import named

_MOST_NAMED = 3
# Each threshold's name and meaning.
_THRESHOLDS = {
    "R0": (
        "R0",
        "New infections from {case}, where the infection is absent and does best. Above 1, it "
        "spreads.",
    ),
    "growth_rate": (
        "Growth rate",
        "Of a small outbreak, where the infection is absent and does best. Above 0, it spreads "
        "at order 1.",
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
    blanks = {"hosts": model.word, "case": "one case"}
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
    return f"One of a whole line or plane of rest points. {why}" if point.one_of_many else why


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


def what_is_stable(model: Model, found: Cases) -> str:
    if not found.listed:
        return "A numerical search found no equilibrium, though it can miss one."
    stable = [named(c.outcome, model) for c in found.listed if c.point and c.point.stable]
    reading = f"Stable: {listed(stable)}." if stable else "None of these is strictly stable."
    if not found.complete:
        return f"{reading} They come from a numerical search, which can miss an equilibrium."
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


def threshold_reading(scenario: Scenario, found: Mapping[str, float]) -> str:
    model = model_of(scenario)
    if "growth_rate" in found:
        return (
            "The text does not tell new infections from other changes, so there is no R0. A small "
            f"outbreak has a growth rate of {number(found['growth_rate'])} per {model.time_unit}."
        )
    if not model.infected:
        return "There is no R0, as the model has no “infected:” line."
    if not found:
        return "No rest point without infection was found, so there is no R0."
    r0 = beside_one(found["R0"], 3)
    if "critical_capacity" not in found:
        return f"R0 is {r0}."
    if found["R0"]:
        return f"R0 is {r0} at capacity {number(scenario.capacity)}, and grows in step with it."
    return (
        f"R0 is 0 at any capacity: the {model.word} cannot live alone, or nothing passes the "
        "virus on."
    )


def threshold_rows(
    model: Model, found: Mapping[str, float], points: Sequence[Equilibrium]
) -> list[list[str]]:
    """Of a threshold's name, its value and its meaning."""
    rows = []
    for key, value in found.items():
        name, meaning = _threshold(model, key)
        rows.append([name, (number if key == "growth_rate" else beside_one)(value, 4), meaning])
    for point in filter(_turns_with_order, points):
        meaning = f"{named(point.label, model)} is stable below this order, and not above it."
        rows.append(["Critical order", number(critical_order(point), 6), meaning])
    return rows
