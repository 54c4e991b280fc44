"""Where a start ends, by a long run and no shortcut."""

import numpy as np

import hantadash as hd


def plain_run_label(s):
    """The equilibrium nearest to the end of one very long run."""
    end = hd.simulate(s.replace(months=1e6), [1e6]).states[-1]
    return min(hd.equilibria(s), key=lambda e: np.linalg.norm(e.state - end)).label
