"""The lessons' steps, and where each preset ends."""

from hantadash.teaching.lessons import LESSONS

# Where each preset ends: published values, or the closed forms worked by hand.
_MICE = 60 / 0.98
_VIA_PEOPLE = (0.1 * 0.03 * 45 * _MICE - 3.225) / (0.03 * (0.1 * 45 + 1))
BASIC, PEOPLE = ("E3", 10, 10), ("E5", _MICE - _VIA_PEOPLE, _VIA_PEOPLE, 93.878)
OUTCOMES = {
    "basic-threshold": BASIC, "schemes-order-1": BASIC, "schemes-order-0.6": BASIC,
    "schemes-order-0.3": BASIC, "schemes-phase": BASIC, "schemes-errors": ("E1", 10, 0),
    "schemes-timings": BASIC, "schemes-steps": BASIC,
    "poor-habitat": ("E4", 6.122, 0, 9.388), "rich-habitat": ("E5", 10, 66.531, 117.347),
    "trapped-out": ("E2", 0, 0, 10), "memory": ("E5", 10, 7.647, 41.176),
    "competition-map": ("E5", 10, 19.412, 35.294), "competitor-wins": ("E2", 0, 0, 50),
    "mice-win": ("E3", 10, 30, 0), "diluted": ("E4", 5.376, 0, 49.462),
    "coexistence": ("E5", 10, 19.412, 35.294), "two-fates": ("E3", 10, 30, 0),
    "basins": ("E3", 10, 30, 0), "harvest-map": ("E5", 10, 4.706, 38.235),
    "harvest-high": ("E2", 0, 0, 75), "harvest-poor": ("E4", 2.206, 0, 5.735),
    "harvest-rich": ("E5", 10, 19.412, 76.471), "capacity-bifurcation": ("E3", 10, 6, 0),
    "two-capacities": ("E3", 10, 6, 0), "harvest-bifurcation": ("E3", 10, 20, 0),
    "four-harvests": ("E3", 10, 20, 0), "spillover": PEOPLE, "optimal-control": PEOPLE,
    "control-with-memory": PEOPLE, "control-mice-to-mice": ("E5", 10, 51.224, 93.878),
    "sobol-people": PEOPLE, "sobol-mice": PEOPLE, "sobol-final": PEOPLE,
    "wet-year": ("E1", 9, 0), "seasons": ("E5",), "whole-mice": BASIC,
    "one-arrives": ("E3", 10, 30), "one-case": ("S, R",), "one-case-isolated": ("S, R",),
}  # fmt: skip
STEPS = [
    (key, number) for key, lesson in LESSONS.items() for number in range(1, len(lesson.steps) + 1)
]
