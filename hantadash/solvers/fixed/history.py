"""The memory of a fixed-step scheme as a short sum of exponentials.

Each weight is a Laplace transform of the lag, (sin πp / π) ∫ e^(-lag s) s^(p-1) φ(s) ds with a
smooth φ. The trapezoidal rule in log s turns it into modes, each updated by one multiply-add a
step. Lag 1 is kept exact, and the modes hold all older steps.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from hantadash.arrays import Floats, aligned_zeros
from hantadash.solvers.compile.jit import inlined, kernel

# Relative error of each weight. At this level a run equals the direct sum to rounding.
EXACT = 1e-11
# The vectorised loop over modes handles this many at once.
VECTOR_WIDTH = 8


class Memory(NamedTuple):
    """Weight at lag j ≥ 2 = Σ weights[k] · decay[k]^(j - 2), for each row of `weights`."""

    decay: Floats
    weights: Floats
    # The exact weights at lags 0 and 1, for each row.
    near: Floats


@kernel
def _lanczos(nodes: Floats, work: Floats, tridiagonal: Floats) -> None:
    """Fill the Jacobi matrix of the measure whose normalised root masses are in work[0]."""
    current, previous, coupling = work[0], work[1], 0.0
    for k in range(len(tridiagonal)):
        mean = 0.0
        for i in range(len(nodes)):
            mean += nodes[i] * current[i] ** 2
        norm = 0.0
        for i in range(len(nodes)):
            previous[i] = (nodes[i] - mean) * current[i] - coupling * previous[i]
            norm += previous[i] ** 2
        tridiagonal[k, k] = mean
        if k:
            tridiagonal[k, k - 1] = coupling
        coupling = math.sqrt(norm)
        for i in range(len(nodes)):
            current[i], previous[i] = previous[i] / coupling, current[i]


def _gauss_rule(nodes: Floats, masses: Floats, count: int) -> tuple[Floats, Floats]:
    """The few nodes and masses that integrate polynomials as the many do (Golub & Welsch)."""
    total = masses.sum()
    work, tridiagonal = np.zeros((2, len(nodes))), np.zeros((count, count))
    work[0] = np.sqrt(masses / total)
    _lanczos(nodes, work, tridiagonal)
    roots, vectors = np.linalg.eigh(tridiagonal)
    return np.maximum(roots, 0), total * vectors[0] ** 2


@lru_cache(maxsize=64)
def power_modes(power: float, steps: int, accuracy: float) -> tuple[Floats, Floats]:
    """Rates and masses for the measure (sin πp / π) s^(p-1) ds, good for lags from 1 to `steps`."""
    if power == 0:
        return np.zeros(1), np.ones(1)
    digits = -math.log(accuracy)
    spacing = math.pi**2 / (digits + 2)
    # Modes slower than this barely decay within the run, so a few Gauss nodes stand for them all.
    slow = min(4 / steps, 1.0)
    below = round(digits / spacing)
    rates = slow * np.exp(spacing * np.arange(-below, math.log(digits / slow) / spacing))
    masses = spacing * math.sin(math.pi * min(power, 1 - power)) / math.pi * rates**power
    masses[0] /= -math.expm1(-spacing * power)  # the whole geometric tail
    nodes, weights = _gauss_rule(rates[:below] / slow, masses[:below], round(digits / 4.3))
    return np.concatenate([slow * nodes, rates[below:]]), np.concatenate([weights, masses[below:]])


def laid_out(memory: Memory, series: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The memory, padded with idle modes to fill the last vector, and empty modes for each series.

    They share one block: apart, their addresses can clash in the cache and slow a run by half.
    """
    count, rows = len(memory.decay), 1 + len(memory.weights)
    block = aligned_zeros(rows + series, count + -count % VECTOR_WIDTH)
    block[0, :count], block[1:rows, :count] = memory.decay, memory.weights
    return block[0], block[1:rows], memory.near, block[rows:]


def difference_memory(order: float, steps: int) -> Memory:
    """Grünwald–Letnikov weights, summed so that they act on the increments of U.

    P = U(n-1) - Σ G_j (U(n-j) - U(n-j-1)) with G_j = g_0 + … + g_j. In this form an error in a
    weight cannot move a state that is at rest.
    """
    near = np.array([[1.0, 1 - order]])
    if order == 1:
        return Memory(np.zeros(0), np.zeros((1, 0)), near)
    rates, masses = power_modes(order, steps, EXACT)
    weights = masses * np.exp((order - 3) * rates) * exprel(-rates) ** (order - 1)
    return Memory(np.exp(-rates), weights[np.newaxis], near)


def adams_memory(order: float, steps: int, accuracy: float = EXACT) -> Memory:
    """Weights of the Adams method for a step of 1: predictor, corrector, and the start's excess.

    The corrector weighs f by hat functions. That of f(U0) is only half a hat, and the third row
    is the missing half.
    """
    rates, masses = power_modes(1 - order, steps, accuracy)
    decay, box = np.exp(-rates), exprel(-rates)
    # (s - 1 + e^-s)/s², by its series where the closed form would cancel.
    series = 1 / 2 - rates * (1 / 6 - rates * (1 / 24 - rates / 120))
    half_hat = np.where(rates < 1e-3, series, (1 - box) / np.maximum(rates, 1e-3))
    weights = masses * decay * np.array([box, box**2, decay * half_hat])
    hat = 1 / math.gamma(order + 2)
    whole = (2 ** (order + 1) - 2) * hat
    near = np.array([[0, (order + 1) * hat], [hat, whole], [0, whole - order * hat]])
    return Memory(decay, weights, near)


@inlined
def remember(modes: Floats, decay: Floats, weights: Floats, value: float) -> float:
    """Age the modes by a step, add the value at lag 2, and return their weighted sum."""
    total = 0.0
    for k in range(len(decay)):
        mode = decay[k] * modes[k] + value
        modes[k] = mode
        total += weights[k] * mode
    return total
