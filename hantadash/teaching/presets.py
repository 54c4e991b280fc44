"""Every case and figure of the four papers, and the point of each gallery model.

A preset's key is part of links, so it never changes.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hantadash.language.built_in import GALLERY, remarks, title_of
from hantadash.language.model import Model
from hantadash.scenario import INPUTS, OWN, Scenario, input_name

Values = Mapping[str, Any]

SCHEMES_PAPER = "Yakıt Ongun & Arslan 2018"
NIM_PAPER = "Mahatekar & Deshpande 2023"
HARVEST_PAPER = "Moustafa et al. 2022"
CONTROL_PAPER = "Yusof & Farayola"


@dataclass(frozen=True)
class Preset:
    source: str
    figure: str
    title: str
    # The scenario's inputs and the page's settings, by their names in links.
    values: Values
    # Where we chose a value, or differ from the source.
    note: str = ""

    def credit(self, *, changed: bool) -> str:
        """A sentence on where it comes from."""
        if self.figure == "Gallery":
            origin = "the gallery of models"
        elif self.source == "Hantadash":
            origin = "an example of our own"
        elif self.figure == "Extended":
            origin = f"our extension of {self.source}"
        elif self.figure.startswith(("Fig", "Table")):
            origin = f"{self.source}, {self.figure}"
        else:
            origin = f"the {self.figure.lower()} analysis of {self.source}"
        return f"{'Changed from' if changed else 'From'} {origin}."


def scenario_of(values: Values) -> Scenario:
    """From values by their names in links, of which the page's settings are left out."""
    own = {name: v for name, v in values.items() if name in INPUTS or name.startswith(OWN)}
    return Scenario(**{name.removeprefix(OWN): value for name, value in own.items()})


def with_pins(values: Values, *changes: Values) -> Values:
    """The values, with a pinned run for each set of changes to their scenario."""
    scenario = scenario_of(values)
    pins = {f"pin{n}": scenario.replace(**change).to_query() for n, change in enumerate(changes, 1)}
    return {**values, **pins}


def _orders(values: Values, *orders: float) -> Values:
    return with_pins(values, *({"order": order} for order in orders))


BASIC = {
    "model": "basic",
    "death": 0.5,
    "capacity": 40,
    "susceptible": 25,
    "infected": 15,
    "order": 1,
    "months": 20,
}
BIODIVERSITY = {
    "model": "biodiversity", "alien_on_mice": 0.2, "mice_on_alien": 0.1,
    "susceptible": 5, "infected": 5, "aliens": 5,
}  # fmt: skip
SPILLOVER = BIODIVERSITY | {
    "model": "spillover",
    "infection_source": "humans",
    "order": 1,
    "capacity": 200,
    "months": 5,
}
WHOLE_MICE = BASIC | {"susceptible": 10, "infected": 10, "months": 60, "tab": "chance"}
ARRIVAL = {
    "model": "basic",
    "order": 1,
    "susceptible": 40,
    "infected": 1,
    "months": 12,
    "tab": "chance",
}
_ONE_CASE = {
    "model": "andes", "order": 1, "months": 365, "p.S": 499, "p.I": 1, "p.isolation_day": 0,
    "tab": "chance", "sliders": "p.isolation,p.isolation_day", "odds_along": "p.isolation",
}  # fmt: skip
BISTABLE = {"alien_on_mice": 1.3, "mice_on_alien": 1.3}
WET_YEAR = {
    "model": "basic",
    "death": 0.5,
    "capacity": 18,
    "susceptible": 9,
    "infected": 1,
    "order": 0.9,
    "months": 72,
    "boom_start": 12,
}

_FOUR = BASIC | {
    "tab": "schemes",
    "schemes": "theta-explicit,theta-implicit,nsfd-explicit,nsfd-implicit",
    "sliders": "order,step",
}
_NIM = BIODIVERSITY | {"scheme": "nim", "order": 1, "months": 50, "capacity": 20}
_HARVESTED = {"alien_on_mice": 0.4, "mice_on_alien": 0.8, "sliders": "harvest,capacity"}
_BY_CAPACITY = {"alien_on_mice": 0.4, "mice_on_alien": 1.3, "sliders": "capacity"}
_BY_HARVEST = _BY_CAPACITY | {"alien_death": 0.9, "sliders": "harvest"}
_SOBOL = SPILLOVER | {"tab": "sensitivity", "output": "infected_humans"}

_CAPACITY_NOTE = "The paper gives K = 40 only for Fig. 4; we use it here too."
_ORDER_NOTE = "The paper gives no orders or horizon; these are our choice."
_START_NOTE = "The start and horizon are our choice."
_SOBOL_NOTE = (
    "The paper's first-order indices sum to about 3, which is impossible; these sum to at most 1."
)


def _competition(figure: str, title: str, alpha: float, epsilon: float) -> Preset:
    values = {
        "alien_on_mice": alpha,
        "mice_on_alien": epsilon,
        "sliders": "alien_on_mice,mice_on_alien",
    }
    return Preset(HARVEST_PAPER, figure, title, values, _START_NOTE)


def _harvested(figure: str, title: str, harvest: float, capacity: float) -> Preset:
    return Preset(
        HARVEST_PAPER,
        figure,
        title,
        _HARVESTED | {"harvest": harvest, "capacity": capacity},
        _START_NOTE,
    )


def _pairs(line: str) -> dict[str, str]:
    return dict(pair.split("=", 1) for pair in line.split(", "))


def gallery_preset(key: str, model: Model) -> Preset:
    """From the comments in the model's text."""
    values = {"model": key}
    for line in remarks(model, "Preset"):
        values |= {input_name(model, name): value for name, value in _pairs(line).items()}
    if "sliders" in values:
        values["sliders"] = ",".join(input_name(model, n) for n in values["sliders"].split(","))
    pinned = with_pins(values, *map(_pairs, remarks(model, "Compare")))
    note = " ".join([*remarks(model, "Point"), "The values are hypothetical."])
    return Preset("Hantadash", "Gallery", title_of(model), pinned, note)


PRESETS = {
    "basic-threshold": Preset(
        SCHEMES_PAPER,
        "Stability",
        "The infection needs a capacity above 20",
        BASIC
        | {
            "tab": "stability",
            "along": "capacity",
            "along_range": "1 to 60",
            "sliders": "capacity",
        },
        "The paper numbers its equilibria differently: its last is the one with infection.",
    ),
    "schemes-order-1": Preset(
        SCHEMES_PAPER, "Fig. 1", "Four schemes without memory", _FOUR, _CAPACITY_NOTE
    ),
    "schemes-order-0.6": Preset(
        SCHEMES_PAPER, "Fig. 2", "Four schemes with memory", _FOUR | {"order": 0.6}, _CAPACITY_NOTE
    ),
    "schemes-order-0.3": Preset(
        SCHEMES_PAPER,
        "Fig. 3",
        "Four schemes with strong memory",
        _FOUR | {"order": 0.3},
        _CAPACITY_NOTE,
    ),
    "schemes-phase": Preset(
        SCHEMES_PAPER,
        "Fig. 4",
        "Four schemes, one phase portrait",
        _FOUR | {"enlarge": "scheme_phase"},
    ),
    "schemes-errors": Preset(
        SCHEMES_PAPER,
        "Fig. 5",
        "Each scheme's error, on the threshold",
        _FOUR | {"capacity": 20, "susceptible": 10, "infected": 10, "enlarge": "scheme_errors"},
        "The paper measures x against an exponential matrix method; we measure the worst "
        "state against auto.",
    ),
    "schemes-timings": Preset(
        SCHEMES_PAPER,
        "Table 1",
        "What each scheme costs",
        _FOUR | {"enlarge": "timings"},
        "The paper times Runge–Kutta below order 1, where it does not solve this model.",
    ),
    "schemes-steps": Preset(
        SCHEMES_PAPER,
        "Table 2",
        "Which schemes survive long steps",
        _FOUR | {"enlarge": "step_table"},
        "Explicit NSFD, and Runge–Kutta at h = 1, converge where the paper prints divergence.",
    ),
    "poor-habitat": Preset(
        NIM_PAPER,
        "Figs. 1–3",
        "A poor habitat loses the infection",
        _orders(_NIM, 0.9, 0.8, 0.7),
        _ORDER_NOTE,
    ),
    "rich-habitat": Preset(
        NIM_PAPER,
        "Figs. 4–6",
        "A rich habitat keeps it",
        _orders(_NIM | {"capacity": 250}, 0.9, 0.8, 0.7),
        _ORDER_NOTE,
    ),
    "trapped-out": Preset(
        NIM_PAPER,
        "Figs. 7–8",
        "Heavy harvest removes the mice",
        _orders(_NIM | {"harvest": 0.5}, 0.9, 0.8, 0.7),
        _ORDER_NOTE,
    ),
    "memory": Preset(
        HARVEST_PAPER,
        "Fig. 1",
        "Memory slows the approach",
        _orders({"harvest": 0.1, "order": 1, "months": 200, "sliders": "order"}, 0.9, 0.8, 0.7),
        "H = 0.1 is inferred from the printed equilibrium. The orders and the start "
        "are our choice.",
    ),
    "competition-map": Preset(
        HARVEST_PAPER,
        "Fig. 2",
        "Five outcomes of competition",
        {"tab": "stability", "enlarge": "map", "sliders": "alien_on_mice,mice_on_alien"},
    ),
    "competitor-wins": _competition("Fig. 3", "The competitor wins", 1.5, 0.5),
    "mice-win": _competition("Fig. 4", "Infected mice win", 0.5, 1.5),
    "diluted": _competition("Fig. 5", "The competitor dilutes the infection away", 0.7, 0.1),
    "coexistence": _competition("Fig. 6", "Both species and the infection last", 0.3, 0.5),
    "two-fates": Preset(
        HARVEST_PAPER,
        "Fig. 7",
        "Two starts, two fates",
        with_pins(BISTABLE | {"months": 500, "sliders": "order,infected"}, {"infected": 5}),
        "The horizon is our choice: at month 100 the second run has not yet shown its fate.",
    ),
    "basins": Preset(
        HARVEST_PAPER,
        "Fig. 8",
        "Which start leads to which fate",
        BISTABLE | {"tab": "basins", "months": 500, "sliders": "order,susceptible,infected"},
        "The ranges are our choice.",
    ),
    "harvest-map": Preset(
        HARVEST_PAPER,
        "Fig. 9",
        "Outcomes over harvest and capacity",
        _HARVESTED
        | {
            "harvest": 0.1,
            "tab": "stability",
            "map_x": "harvest",
            "map_x_range": "0 to 0.5",
            "map_y": "capacity",
            "enlarge": "map",
        },
        "α = 0.4 and ε = 0.8 are from the paper's Table 2. The ranges are our choice.",
    ),
    "harvest-high": _harvested("Fig. 10", "Heavy harvest leaves the competitor", 0.4, 150),
    "harvest-poor": _harvested("Fig. 11", "Light harvest in a poor habitat", 0.1, 15),
    "harvest-rich": _harvested("Fig. 12", "Light harvest in a rich habitat", 0.1, 200),
    "capacity-bifurcation": Preset(
        HARVEST_PAPER,
        "Fig. 13",
        "The infection appears at capacity 25",
        _BY_CAPACITY
        | {
            "capacity": 40,
            "tab": "stability",
            "along": "capacity",
            "along_range": "1 to 60",
            "enlarge": "bifurcation",
        },
        "The range is our choice.",
    ),
    "two-capacities": Preset(
        HARVEST_PAPER,
        "Fig. 14",
        "Below and above that capacity",
        with_pins(_BY_CAPACITY | {"capacity": 40}, {"capacity": 15}),
        _START_NOTE,
    ),
    "harvest-bifurcation": Preset(
        HARVEST_PAPER,
        "Fig. 15",
        "Three tipping points along harvest",
        _BY_HARVEST
        | {"harvest": 0.1, "tab": "stability", "along_range": "0 to 0.5", "enlarge": "bifurcation"},
        "The paper puts the second point at H = 0.312. It lies at 0.323077, where R2 = 1.",
    ),
    "four-harvests": Preset(
        HARVEST_PAPER,
        "Fig. 16",
        "Four harvests, four outcomes",
        with_pins(
            _BY_HARVEST | {"harvest": 0.1, "months": 500},
            {"harvest": 0.311},
            {"harvest": 0.35},
            {"harvest": 0.4},
        ),
        _START_NOTE,
    ),
    "spillover": Preset(
        CONTROL_PAPER,
        "Table 2",
        "Spillover with no control",
        SPILLOVER | {"months": 60, "sliders": "vaccination,harvest,alien_protection"},
        "The paper's R0 is negative; for mice alone it is 3.3488. We run for longer than "
        "its 5 months.",
    ),
    "optimal-control": Preset(
        CONTROL_PAPER,
        "Figs. 1–4",
        "The best control, and the published one",
        SPILLOVER | {"tab": "control", "published": 1},
        "The paper's figures are the curves marked as published, which are not optimal.",
    ),
    "control-with-memory": Preset(
        CONTROL_PAPER,
        "Extended",
        "The best control with memory",
        SPILLOVER | {"tab": "control", "order": 0.8},
        "The paper has order 1 only; 0.8 is our choice.",
    ),
    "control-mice-to-mice": Preset(
        CONTROL_PAPER,
        "Extended",
        "The best control when mice infect mice",
        SPILLOVER | {"tab": "control", "infection_source": "rodents"},
        "In the paper mice catch the virus from people; in the models it builds on, from mice.",
    ),
    "sobol-people": Preset(
        CONTROL_PAPER, "Sensitivity", "What drives infected people", _SOBOL, _SOBOL_NOTE
    ),
    "sobol-mice": Preset(
        CONTROL_PAPER,
        "Sensitivity",
        "What drives infected mice",
        _SOBOL | {"output": "infected"},
        _SOBOL_NOTE,
    ),
    "sobol-final": Preset(
        CONTROL_PAPER,
        "Sensitivity",
        "What drives infected people at the end",
        _SOBOL | {"statistic": "final"},
        _SOBOL_NOTE,
    ),
    "wet-year": Preset(
        "Hantadash",
        "Beyond the papers",
        "An outbreak after a wet year",
        WET_YEAR | {"boom_factor": 4, "sliders": "boom_factor,boom_months,order"},
        "The papers hold the capacity constant. All values are our choice.",
    ),
    "seasons": Preset(
        "Hantadash",
        "Beyond the papers",
        "Seasons and a trapping campaign",
        {
            "season_amplitude": 0.5,
            "harvest": 0.3,
            "harvest_start": 36,
            "harvest_months": 18,
            "sliders": "season_amplitude,harvest,harvest_months",
        },
        "All values are our choice.",
    ),
    "whole-mice": Preset(
        SCHEMES_PAPER,
        "Extended",
        "The paper's case, in whole mice",
        WHOLE_MICE | {"odds_range": "4 to 100"},
        "It starts at the paper's equilibrium. The paper has only the smooth model.",
    ),
    "one-arrives": Preset(
        "Hantadash",
        "Beyond the papers",
        "One infected mouse arrives",
        ARRIVAL | {"odds_along": "infected", "odds_range": "1 to 8"},
        "All values are our choice.",
    ),
    "one-case": Preset(
        "Hantadash",
        "Beyond the papers",
        "One Andes virus case, with no isolation",
        _ONE_CASE | {"p.isolation": 0},
        "The values are hypothetical.",
    ),
    "one-case-isolated": Preset(
        "Hantadash",
        "Beyond the papers",
        "One Andes virus case, with isolation",
        _ONE_CASE,
        "The values are hypothetical.",
    ),
    **{key: gallery_preset(key, model) for key, model in GALLERY.items()},
}
