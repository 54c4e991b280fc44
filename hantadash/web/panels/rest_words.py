"""What the Stability tab says of a typed model's rest points."""

from collections.abc import Mapping, Sequence

from hantadash.analysis.rests import critical_order
from hantadash.figures.words import beside_one, listed, mid_sentence, number, outcome, time_unit
from hantadash.models.equilibria import Equilibrium
from hantadash.scenario import Scenario, model_of

_MOST_NAMED = 3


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


def reason(point: Equilibrium) -> str:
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


def summary(scenario: Scenario, points: Sequence[Equilibrium]) -> str:
    if not points:
        return "A numerical search found no equilibrium, though it can miss one."
    stable = [mid_sentence(outcome(point.label, scenario)) for point in points if point.stable]
    found = f"Stable: {'; '.join(stable)}." if stable else "None of these is strictly stable."
    return f"{found} They come from a numerical search, which can miss an equilibrium."


def effect_of_order(scenario: Scenario, points: Sequence[Equilibrium]) -> str:
    if not points:
        return "No equilibrium was found, so there are no eigenvalues to show."
    turning = [
        f"{mid_sentence(outcome(point.label, scenario))} is stable only below order "
        f"{number(critical_order(point), 4)}"
        for point in points
        if _turns_with_order(point)
    ]
    if not turning:
        return "At these values, the order does not change which of these points are stable."
    return f"Lowering the order narrows it: {listed(turning[:_MOST_NAMED])}."


def thresholds_told(
    scenario: Scenario, found: Mapping[str, float], points: Sequence[Equilibrium]
) -> tuple[str, list[list[str]]]:
    """A sentence, and rows of a threshold's name, its value and its meaning."""
    where, rows = "where the infection is absent and does best", []
    if "R0" in found:
        value = found["R0"]
        reading = f"R0 is {beside_one(value, 3)}."
        meaning = f"New infections from one case, at the rest point {where}. Above 1, it spreads."
        rows.append(["R0", beside_one(value, 4), meaning])
    elif found:
        value = found["growth_rate"]
        reading = (
            "The text does not tell new infections from other changes, so there is no R0. "
            f"A small outbreak has a growth rate of {number(value)} per {time_unit(scenario)}."
        )
        meaning = f"Of a small outbreak, at the rest point {where}. Above 0, it spreads at order 1."
        rows.append(["Growth rate", number(value, 4), meaning])
    elif model_of(scenario).infected:
        reading = "No rest point without infection was found, so there is no R0."
    else:
        reading = "There is no R0, as the model has no “infected:” line."
    rows += [
        [
            "Critical order",
            number(critical_order(point), 6),
            f"{outcome(point.label, scenario)} is stable below this order, and not above it.",
        ]
        for point in points
        if _turns_with_order(point)
    ]
    return reading, rows
