"""Start the app, ask for work of every kind, and print the kernels that were not ready for it."""

import gc

from numba.core.dispatcher import Dispatcher

import hantadash as hd
from hantadash.language.built_in import PUBLISHED
from hantadash.scenario import SCHEMES
from hantadash.web.app import create_app
from hantadash.web.panels.registry import PANELS
from tests.helpers.visitor import Visitor


def ready_kernels():
    kernels = (item for item in gc.get_objects() if issubclass(type(item), Dispatcher))
    return {(k.py_func.__name__, signature) for k in kernels for signature in k.signatures}


def main():
    visitor = Visitor(create_app().server)
    ready = ready_kernels()
    live = [name for name, panel in PANELS.items() if panel.live]
    for model in PUBLISHED:
        for order in (1, 0.5):
            brief = hd.Scenario(model=model, order=order, months=1)
            for scheme in SCHEMES:
                if scheme != "rk4" or order == 1:
                    frame = visitor.frame(*live, model=model, scheme=scheme, order=order, months=1)
                    assert "error" not in frame, frame
            # The page leaves these to job processes, whose kernels cannot be seen from here.
            hd.optimal_control(brief)
            hd.basins(brief, x=("susceptible", [1, 2]), y=("infected", [1, 2]))
            for scheme in ("auto", "pece"):
                hd.sensitivity(brief.replace(scheme=scheme), {"harvest": (0, 1)}, samples=64)
    print("Compiled or loaded late:", sorted({name for name, _ in ready_kernels() - ready}))


if __name__ == "__main__":
    main()
