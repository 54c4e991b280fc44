"""Fractional-order models of Hantavirus. The names listed here are the public interface."""

from hantadash.analysis.basins import basins
from hantadash.analysis.bifurcations import bifurcations
from hantadash.analysis.chance import chance
from hantadash.analysis.control import optimal_control
from hantadash.analysis.fitting import fit
from hantadash.analysis.maps import stability_map
from hantadash.analysis.reproduction import thresholds
from hantadash.analysis.rests import equilibria
from hantadash.analysis.sensitivity import sensitivity
from hantadash.analysis.spread import spread
from hantadash.figures.results import plot
from hantadash.language.model import Model
from hantadash.observations.reader import read_observations
from hantadash.scenario import Scenario
from hantadash.solvers.simulate import simulate

__version__ = "1.1.0"
__all__ = [
    "Model",
    "Scenario",
    "basins",
    "bifurcations",
    "chance",
    "equilibria",
    "fit",
    "optimal_control",
    "plot",
    "read_observations",
    "sensitivity",
    "simulate",
    "spread",
    "stability_map",
    "thresholds",
]
