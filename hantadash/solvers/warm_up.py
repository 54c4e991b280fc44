"""Compile or load every kernel that the page uses, so that no request has to."""

import numpy as np

from hantadash.language.shelf import PUBLISHED
from hantadash.models.equations import coefficients
from hantadash.scenario import Scenario
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.batch import simulate_batch
from hantadash.solvers.controlled import run_adjoint, run_forward, trapezoid_weights
from hantadash.solvers.jit import announcing
from hantadash.solvers.rest_search import search
from hantadash.solvers.simulate import simulate


def warm_up() -> None:
    with announcing():
        _call_every_kernel()


def _call_every_kernel() -> None:
    brief = Scenario(months=0.1)
    typed = brief.replace(model=PUBLISHED["basic"])
    for name, scheme in METHODS.items():
        for scenario in (brief,) if scheme.limited else (brief, typed):
            simulate(scenario.replace(scheme=name, order=brief.order if scheme.fractional else 1))
    search(typed)
    # These two serve the Control and Sensitivity tabs.
    simulate_batch(brief.replace(scheme="pece"), {"harvest": np.zeros(1)}, np.array([0.1]))
    t, (states, adjoints), work = np.arange(2.0), np.zeros((2, 2, 5)), np.zeros((5, 2))
    rows, weights = np.array([coefficients(brief)] * 2), trapezoid_weights(0.5, (0.0, 1.0))
    run_forward(t, weights, rows, np.zeros(5), work, states)
    run_adjoint(t, weights, rows, states, t, np.zeros(5), work, adjoints)
