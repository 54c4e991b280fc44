"""Fractional-order models of Hantavirus. The names listed here are the public interface."""

from hantadash.analysis.control.optimal import optimal_control
from hantadash.analysis.fitting.fit import fit
from hantadash.analysis.long_run.basins import basins
from hantadash.analysis.sensitivity.sobol import sensitivity
from hantadash.analysis.spatial.spread import spread
from hantadash.analysis.stability.bifurcations import bifurcations
from hantadash.analysis.stability.equilibria import equilibria
from hantadash.analysis.stability.maps import stability_map
from hantadash.analysis.stability.reproduction import thresholds
from hantadash.analysis.stochastic.chance import chance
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
