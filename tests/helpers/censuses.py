"""Synthetic monthly censuses of the model `basic`, with chance births, deaths and infections."""

import math
from functools import cache

import numba
import numpy as np

import hantadash as hd

MEMORYLESS = hd.Scenario(
    model="basic", order=1, capacity=200, transmission=0.03, season_amplitude=0.3, months=60
)
MONTHS = np.arange(61.0)
FEW_FREE = ("order", "capacity", "transmission")
# As on the page.
USUAL_FREE = (*FEW_FREE, "susceptible", "infected", "season_amplitude", "season_peak")


@numba.njit
def _gillespie(rng, x, y, birth, death, capacity, transmission, amplitude, months):
    """Exact under seasons: events are proposed at the leanest season's rate, and thinned."""
    counts, t, month = np.zeros((months, 2)), 0.0, 0
    while x + y > 0:
        mice = x + y
        births, infections = birth * mice, transmission * x * y
        most = births + infections + mice * (death + mice / (capacity * (1 - amplitude)))
        t += rng.exponential(1 / most)
        while month <= t:
            counts[month] = x, y
            month += 1
            if month == months:
                return counts
        dying = death + mice / (capacity * (1 + amplitude * math.cos(2 * math.pi * t / 12)))
        pick = most * rng.random()
        if pick < births:
            x += 1
        elif pick < births + infections:
            x, y = x - 1, y + 1
        elif pick < births + infections + dying * x:
            x -= 1
        elif pick < births + infections + dying * mice:
            y -= 1
    return counts


def chance_run(rng, s=MEMORYLESS):
    """[month, susceptible or infected]."""
    rates = s.birth, s.death, s.capacity, s.transmission, s.season_amplitude
    return _gillespie(rng, int(s.susceptible), int(s.infected), *rates, len(MONTHS))


def enlarged(size):
    s = MEMORYLESS
    grown = {name: size * getattr(s, name) for name in ("capacity", "susceptible", "infected")}
    return s.replace(transmission=s.transmission / size, **grown)


@cache
def _mean(order):
    return hd.simulate(MEMORYLESS.replace(order=order), MONTHS).states


def census(seed, captured=1.0, order=1, size=1):
    """Each mouse is caught with chance `captured`, which the file gives as the effort.

    Below order 1, the Caputo solution is multiplied by a memoryless run's ratio to its own
    solution, so the noise is as large and as lasting as without memory. `size` multiplies the
    population, and leaves the equations' shape as it is.
    """
    rng = np.random.default_rng(seed)
    mice = chance_run(rng, enlarged(size))
    if order < 1:
        mice = (mice * _mean(order) / _mean(1)).round()
    caught = rng.binomial(mice.astype(int), captured)
    rows = [f"{t},{x + y},{y},{captured}" for t, (x, y) in zip(MONTHS, caught, strict=True)]
    return hd.read_observations("\n".join(["t,total,infected,effort", *rows]).encode())
