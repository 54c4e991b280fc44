"""Very long runs by the implicit L1 scheme, summed directly. It shares no code with the package.

Each step is solved by sweeping the positive roots of its quadratics, so that no step is too long.
"""

import math

import numba
import numpy as np


@numba.njit(cache=True, fastmath=True)
def _root(square, linear, known):
    """The root that is not negative of square v² + linear v = known."""
    spread = math.sqrt(linear * linear + 4 * square * known)
    if known == 0:
        return 0.0
    return 2 * known / (linear + spread) if linear > 0 else (spread - linear) / (2 * square)


@numba.njit(cache=True, fastmath=True)
def _follow(t, q, even, capacity, harvest, p, u):
    """u[variable, time] in all mice, infected, competitor, all people and infected people."""
    b, c, a, m, n, alpha, eps, gz, inflow, mu, rho, s, via_people = p
    lags = np.diff(np.arange(len(t) + 1.0) ** (1 - q))[::-1].copy()
    rises, weights, past = np.zeros(u.shape), np.zeros(len(t)), np.zeros(5)
    for i in range(1, len(t)):
        h = t[i] - t[i - 1]
        past[:] = u[:, i - 1]
        if q < 1:
            if even:
                weights[1:i] = lags[len(t) - i : len(t) - 1]
            else:
                for j in range(1, i):
                    near, width = t[i] - t[j], t[j] - t[j - 1]
                    weights[j] = (h / near) ** q * near / width
                    weights[j] *= math.expm1((1 - q) * math.log1p(width / near))
            for v in range(5):
                total = 0.0
                for j in range(1, i):
                    total += weights[j] * rises[v, j]
                past[v] = max(past[v] - total, 0.0)
        g, k, loss = math.gamma(2 - q) * h**q, capacity[i], c + harvest[i]
        r, y, z, _, sick = u[:, i - 1]
        people = (past[3] + g * inflow) / (1 + g * mu)
        for _ in range(300):
            before = r + y + z
            r = _root(g * m / k, 1 - g * (b - loss - m / k * alpha * z), past[0])
            z = _root(g * n / k, 1 - g * (gz - n / k * eps * r), past[2])
            dying = loss + m / k * (r + alpha * z)
            if via_people:
                y = (past[1] + g * a * r * sick) / (1 + g * (dying + a * sick))
            else:
                y = _root(g * a, 1 + g * (dying - a * r), past[1])
            sick = (past[4] + g * s * y * people) / (1 + g * (mu + rho + s * y))
            if abs(r + y + z - before) <= 1e-12 * before:
                break
        for v, value in enumerate((r, y, z, people, sick)):
            u[v, i], rises[v, i] = value, value - u[v, i - 1]


def changes(s):
    """The months at which the environment jumps."""
    found = {0.0}
    for start, months in ((s.boom_start, s.boom_months), (s.harvest_start, s.harvest_months)):
        found |= {start, start + months} if months < 1e6 else {start}
    return sorted(found)


def run(s, t, even=False):
    """Each population at the times `t`, which start at 0 and hold the jumps."""
    before = t - 1e-9

    def during(start, months):
        return (before >= start) & ((before < start + months) | (months >= 1e6))

    capacity = s.capacity * np.where(during(s.boom_start, s.boom_months), s.boom_factor, 1)
    capacity = capacity * (1 + s.season_amplitude * np.cos(np.pi * (t - s.season_peak) / 6))
    harvest = s.harvest * (
        during(s.harvest_start, s.harvest_months) | ((before < 0) & (s.harvest_start == 0))
    )
    rivals, people = s.model != "basic", s.model == "spillover"
    m, n = (s.birth, s.alien_birth) if s.model == "logistic" else (1, 1)
    p = (
        s.birth, s.death, s.transmission, m, n, s.alien_on_mice,
        s.mice_on_alien * (1 - people * s.alien_protection), s.alien_birth - s.alien_death,
        s.human_inflow, s.human_death, s.recovery, (1 - s.vaccination) * s.spillover,
        people and s.infection_source == "humans",
    )  # fmt: skip
    u = np.zeros((5, len(t)))
    u[:, 0] = (
        s.susceptible + s.infected, s.infected, rivals * s.aliens,
        s.susceptible_humans + s.infected_humans, s.infected_humans,
    )  # fmt: skip
    _follow(t, float(s.order), even, capacity, harvest * 1.0, tuple(map(float, p)), u)
    return {
        "t": t, "total": u[0], "susceptible": u[0] - u[1], "infected": u[1], "aliens": u[2],
        "susceptible_humans": u[3] - u[4], "infected_humans": u[4],
    }  # fmt: skip


def to_rest(s, points=400, reach=1e9):
    """Until t^q is `reach`, on a mesh that is geometric after the start and after each jump."""
    jumps, parts = changes(s), []
    for since, until in zip(jumps, [*jumps[1:], reach ** (1 / s.order)], strict=True):
        first = max(1e-3 ** (1 / s.order), 1e-9 * since)
        count = points if until > 1e6 else points // 4
        parts += [[since], since + np.geomspace(first, until - since, count)[:-1]]
        if s.order > 0.5:  # dips and outbreaks are quick
            parts.append(np.linspace(since, min(until, since + 200), count // 2)[1:-1])
    return run(s, np.unique(np.concatenate(parts)))


def through_seasons(s, years, steps_a_month=4):
    return run(s, np.arange(12 * years * steps_a_month + 1) / steps_a_month, even=True)
