"""Scenarios that many tests share."""

import json
import os
from pathlib import Path

import numpy as np

import hantadash as hd
from hantadash import Scenario
from hantadash.language.built_in import PUBLISHED
from hantadash.scenario import INPUTS, NUMBERS, names_in

BASIC_PAPER = Scenario(model="basic", death=0.5, capacity=40, susceptible=25, infected=15, order=1)
BIODIVERSITY_PAPER = Scenario(
    model="biodiversity", alien_on_mice=0.2, mice_on_alien=0.1, susceptible=5, infected=5, aliens=5
)
BISTABLE = Scenario(alien_on_mice=1.3, mice_on_alien=1.3)
SPILLOVER_PAPER = BIODIVERSITY_PAPER.replace(
    model="spillover", infection_source="humans", order=1, capacity=200, months=5
)
FIXED_SCHEMES = [name for name in INPUTS["scheme"].options if name != "auto"]


def reference(name):
    """Trajectories computed independently of this package."""
    return json.loads((Path(__file__).parents[1] / "reference" / f"{name}.json").read_text())


def random_scenario(seed, edges=0.0, **fixed):
    """Anywhere on the sliders; with chance `edges`, each slider sits at one of its ends."""
    rng = np.random.default_rng(seed)
    values = {}
    for name in (*names_in("main", "rates", "people", "start"), "months"):
        span = NUMBERS[name].span
        values[name] = rng.choice(span) if rng.random() < edges else rng.uniform(*span)
    for name, options in (("model", PUBLISHED), ("infection_source", ("rodents", "humans"))):
        values[name] = str(rng.choice(list(options)))
    return Scenario(**(values | fixed))


def relative_error(found, expected):
    return abs(np.asarray(found) - expected).max() / max(abs(np.asarray(expected)).max(), 1e-300)


def field_file(name):
    """A public field file that the repository does not hold, or None. docs/data.md lists them."""
    folder = os.environ.get("HANTADASH_FIELD_DATA") or Path(__file__).parents[2] / "field-data"
    path = Path(folder) / name
    return path if path.exists() else None


def logistic(alpha, epsilon, **others):
    return hd.Scenario(alien_on_mice=alpha, mice_on_alien=epsilon, **others)


DEGENERATE = [
    logistic(2, 0.5),
    logistic(0.8, 1.25),
    logistic(0.3, 0),
    logistic(0, 0),
    hd.Scenario(transmission=0),
    hd.Scenario(death=0.7, harvest=0.3),
    hd.Scenario(alien_death=1),
    hd.Scenario(alien_death=1, death=1),
    hd.Scenario(death=0),
    logistic(0.4, 1.3, capacity=25),
    BASIC_PAPER.replace(capacity=20),
    SPILLOVER_PAPER.replace(vaccination=1),
    SPILLOVER_PAPER.replace(human_inflow=0, alien_protection=1),
]
