"""Compile or load every kernel that the page uses, so that no request has to."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np

from hantadash.language.built_in import PUBLISHED
from hantadash.published.equations import coefficients
from hantadash.scenario import Scenario
from hantadash.schemes.catalogue import METHODS
from hantadash.solvers.batch import simulate_batch
from hantadash.solvers.compile.jit import KERNEL_FOLDER, announcing, when_compiling
from hantadash.solvers.controlled import run_adjoint, run_forward, trapezoid_weights
from hantadash.solvers.equilibria.search import search
from hantadash.solvers.pool import core_count
from hantadash.solvers.simulate import simulate
from hantadash.solvers.spatial.grid import watch_front
from hantadash.solvers.spatial.stepper import Land, Stepper
from hantadash.solvers.stochastic.ensemble import run_ensemble

_BRIEF = Scenario(months=0.1)
_TYPED = _BRIEF.replace(model=PUBLISHED["basic"])


def warm_up() -> None:
    """Compiling holds the GIL, so a second process does half of it, and leaves it in the cache."""
    with announcing(), ExitStack() as helpers:

        def share() -> None:
            if KERNEL_FOLDER and core_count() > 1:
                helpers.enter_context(_second_process())

        with when_compiling(share):
            simulate(_BRIEF), simulate(_TYPED)
        helpers.close()
        _call_the_other_kernels()


@contextmanager
def _second_process() -> Iterator[None]:
    """If it fails, this one compiles what is missing."""
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    path = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen([sys.executable, "-m", __name__], env=path, **quiet) as process:
        try:
            yield
            process.wait()
        finally:
            process.kill()


def _call_the_other_kernels() -> None:
    brief = _BRIEF
    for name, scheme in METHODS.items():
        for scenario in () if name == "auto" else (brief,) if scheme.limited else (brief, _TYPED):
            simulate(scenario.replace(scheme=name, order=brief.order if scheme.fractional else 1))
    search(_TYPED)
    land = Land(_TYPED, (1, 1), {}, np.ones((2, 1)), np.ones(2), np.ones(2, dtype=bool))
    watch_front(
        next(iter(Stepper(land, np.array([0.1]), 0.1, lambda: None))).end, 9.0, np.ones((2, 1))
    )
    run_ensemble(brief, {}, 1, 1, np.array([0.1]), each=1, budget=1e3, progress=lambda _: None)
    # These two serve the Control and Sensitivity tabs.
    simulate_batch(brief.replace(scheme="pece"), {"harvest": np.zeros(1)}, np.array([0.1]))
    t, (states, adjoints), work = np.arange(2.0), np.zeros((2, 2, 5)), np.zeros((5, 2))
    rows, weights = np.array([coefficients(brief)] * 2), trapezoid_weights(0.5, (0.0, 1.0))
    run_forward(t, weights, rows, np.zeros(5), work, states)
    run_adjoint(t, weights, rows, states, t, np.zeros(5), work, adjoints)


if __name__ == "__main__":
    _call_the_other_kernels()
