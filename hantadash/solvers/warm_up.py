"""Compile or load every kernel that the page uses, so that no request has to."""

import sys

from hantadash.scenario import Scenario
from hantadash.solvers.jit import compiled_before
from hantadash.solvers.simulate import simulate


def warm_up() -> None:
    if not compiled_before():
        print("Compiling the solver. This takes up to a minute, once.", file=sys.stderr, flush=True)
    brief = Scenario(months=0.1)
    for scheme in ("auto", "pece", "theta"):
        simulate(brief.replace(scheme=scheme))
    simulate(brief.replace(scheme="rk4", order=1))
