"""Constant tables for collocation at Radau points, with the past held in exponential modes.

On a step of length h, U is a polynomial of degree 8 in τ = (t - t0)/h, given by its increments
V_j = U(c_j) - U(0) at the points c_j. Steps and mode rates are both powers of √2, so their
product z is one too, and the tables below serve every step, mode and order.
"""

import math

import numpy as np
from numpy.polynomial import legendre, polynomial
from scipy.special import roots_jacobi, spherical_in

from hantadash.arrays import Floats

STAGES = 8
# Table column of z = 1. Column ORIGIN + i holds z = 2^(i/2).
ORIGIN = 1900

POINTS = np.append((roots_jacobi(STAGES - 1, 1, 0)[0] + 1) / 2, 1.0)

_ENDS = 2 * np.append(0.0, POINTS) - 1
# Column j: the Legendre series in x = 2τ - 1 of the polynomial that V_j multiplies, and its slope.
_BASIS = np.linalg.inv(legendre.legvander(_ENDS, STAGES))[:, 1:]
_SLOPES = 2 * legendre.legder(_BASIS)

# Row n turns the increments into the coefficient of x^n.
TO_POWERS = np.ascontiguousarray(np.linalg.inv(polynomial.polyvander(_ENDS, STAGES))[:, 1:])
# Weights of the quadrature on POINTS.
QUADRATURE = np.linalg.inv(legendre.legvander(_ENDS[1:], STAGES - 1))[0].copy()


def _slopes_looking_back() -> Floats:
    """[n, i, j]: the n-th Legendre coefficient of slope j on [0, c_i], in reversed time."""
    x, weights = legendre.leggauss(STAGES)
    project = (legendre.legvander(x, STAGES - 1) * weights[:, None] * (np.arange(STAGES) + 0.5)).T
    rows = [project @ legendre.legval(point * (1 - x) - 1, _SLOPES).T for point in POINTS]
    return np.ascontiguousarray(np.stack(rows, axis=1))


def _mode_intake(z: Floats) -> Floats:
    """[j, column]: ∫ e^(-z (1 - τ)) slope_j(τ) dτ over the step."""
    half, large = np.clip(z, 1e-30, 64) / 2, np.maximum(z, 64)
    moments = []
    for n in range(STAGES):
        # Integration by parts ends after n terms, and the far end adds only e^-64.
        terms = [(-1) ** m * math.perm(n + m, 2 * m) / math.factorial(m) for m in range(n + 1)]
        by_parts = polynomial.polyval(1 / large, terms) / large
        moments.append(np.where(z > 64, by_parts, np.exp(-half) * spherical_in(n, half)))
    return np.ascontiguousarray(_SLOPES.T @ np.array(moments))


LOOKING_BACK = _slopes_looking_back()

_Z = np.exp2(np.arange(-ORIGIN, ORIGIN) / 2)
INTAKE = _mode_intake(_Z)
# [i, column]: how much of a mode is left at c_i. The floor keeps subnormal numbers out.
FADING = np.exp(-np.minimum(np.outer(POINTS, _Z), 70))
