"""The mathematics written out again, plainly and slowly, sharing no code with the package."""

import math

import numpy as np

SIZES = {"basic": 2, "biodiversity": 3, "logistic": 3, "spillover": 5}


def start(s):
    full = [s.susceptible, s.infected, s.aliens, s.susceptible_humans, s.infected_humans]
    return np.array(full[: SIZES[s.model]])


def field(s, state, **changed):
    p = vars(s) | changed
    x, y, z, healthy, sick = [*state, 0, 0, 0][:5]
    b, c, a, k, h = p["birth"], p["death"], p["transmission"], p["capacity"], p["harvest"]
    m, n = (b / k, s.alien_birth / k) if s.model == "logistic" else (1 / k, 1 / k)
    u = sick if s.model == "spillover" and s.infection_source == "humans" else y
    w = p["alien_protection"] if s.model == "spillover" else 0
    r, spill = x + y, (1 - p["vaccination"]) * s.spillover * y * healthy
    rates = [
        b * r - (c + h) * x - m * x * (r + s.alien_on_mice * z) - a * x * u,
        -(c + h) * y - m * y * (r + s.alien_on_mice * z) + a * x * u,
        (s.alien_birth - s.alien_death) * z - n * z * (z + (1 - w) * s.mice_on_alien * r),
        s.human_inflow - s.human_death * healthy + s.recovery * sick - spill,
        spill - (s.human_death + s.recovery) * sick,
    ]
    return np.array(rates[: len(state)])


def jacobian(s, state, **changed):
    """By complex steps, which are exact to rounding."""
    steps = np.asarray(state) + 1e-30j * np.eye(len(state))
    return np.array([field(s, point, **changed).imag / 1e-30 for point in steps]).T


def implicit(s, known, gain, guess, **changed):
    u = guess
    for _ in range(60):
        matrix = np.eye(len(u)) - gain * jacobian(s, u, **changed)
        change = np.linalg.solve(matrix, known + gain * field(s, u, **changed) - u)
        u = u + change
        if abs(change).max() <= 1e-12 * abs(u).max():
            return u
    raise ArithmeticError("Newton's method did not converge")


def _nsfd_explicit(s, past, phi, old):
    x, y, z, _, sick = [*old, 0, 0, 0][:5]
    px, py, pz, ps, pi = [*past, 0, 0, 0][:5]
    scale = (s.birth, s.alien_birth) if s.model == "logistic" else (1, 1)
    m, n = np.array(scale) / s.capacity
    r, loss = x + y, s.death + s.harvest
    u = sick if s.model == "spillover" and s.infection_source == "humans" else y
    epsilon = s.mice_on_alien * (1 - s.alien_protection * (s.model == "spillover"))
    crowd, spill = m * (r + s.alien_on_mice * z), (1 - s.vaccination) * s.spillover * y
    new_x = (px + phi * (s.birth * r - loss * x)) / (1 + phi * (crowd + s.transmission * u))
    new_y = (py + phi * (s.transmission * new_x * u - loss * y)) / (1 + phi * crowd)
    new_z = (pz + phi * (s.alien_birth - s.alien_death) * z) / (1 + phi * n * (z + epsilon * r))
    new_s = (ps + phi * (s.human_inflow + s.recovery * sick)) / (1 + phi * (s.human_death + spill))
    new_i = (pi + phi * spill * new_s) / (1 + phi * (s.human_death + s.recovery))
    return np.array([new_x, new_y, new_z, new_s, new_i][: len(old)])


def _grunwald(s, steps):
    q, h, growth = s.order, s.step, s.birth - s.death
    phi = (math.expm1(h * growth) / growth if growth else h) ** q
    g = np.cumprod([1] + [1 - (1 + q) / j for j in range(1, steps + 1)])
    u = np.tile(start(s), (steps + 1, 1))
    linear = np.diag(jacobian(s, 0 * u[0]))

    def nim_map(v):
        return h**q * (field(s, v) - linear * v) / (1 - h**q * linear)

    for n in range(1, steps + 1):
        past = u[0] - g[n:0:-1] @ (u[:n] - u[0])
        if s.scheme == "nim":
            known = past / (1 - h**q * linear)
            u[n] = known + nim_map(known + nim_map(known))
        elif s.scheme == "nsfd-explicit":
            u[n] = _nsfd_explicit(s, past, phi, u[n - 1])
        else:
            theta = {"theta-explicit": 0, "theta": s.theta}.get(s.scheme, 1)
            gain = phi if s.scheme == "nsfd-implicit" else h**q
            u[n] = implicit(
                s, past + gain * (1 - theta) * field(s, u[n - 1]), gain * theta, u[n - 1]
            )
    return u


def _pece(s, steps):
    q, h = s.order, s.step
    u = np.tile(start(s), (steps + 1, 1))
    f = np.tile(field(s, u[0]), (steps + 1, 1))
    for n in range(1, steps + 1):
        lag = np.arange(n, 0, -1.0)
        guess = u[0] + h**q / math.gamma(q + 1) * (lag**q - (lag - 1) ** q) @ f[:n]
        a = (lag + 1) ** (q + 1) - 2 * lag ** (q + 1) + (lag - 1) ** (q + 1)
        a[0] = (n - 1) ** (q + 1) - (n - 1 - q) * n**q
        u[n] = u[0] + h**q / math.gamma(q + 2) * (a @ f[:n] + field(s, guess))
        f[n] = field(s, u[n])
    return u


def direct_sum(s):
    """Every step of the scenario's scheme, with the history summed term by term."""
    return (_pece if s.scheme == "pece" else _grunwald)(s, round(s.months / s.step))


def product_trapezoid(s, t, changed=lambda time: {}):
    """The integral equation on any mesh, with f linear on each interval.

    `changed(time)` gives the parameters in force; it is read just inside each interval, so jumps
    on the mesh cost nothing.
    """
    q, h = s.order, np.diff(t)
    u = np.tile(start(s), (len(t), 1))
    left, right = np.zeros_like(u), np.zeros_like(u)
    for n in range(1, len(t)):
        far = t[n] - t[:n]
        with np.errstate(divide="ignore"):
            shrink = np.log1p(-np.minimum(h[:n] / far, 1))
        whole = -(far**q) * np.expm1(q * shrink) / q
        moment = (far * whole + far ** (q + 1) * np.expm1((q + 1) * shrink) / (q + 1)) / h[:n]
        moment = np.where(h[:n] < 1e-6 * far, whole / 2, moment)
        whole, moment = whole / math.gamma(q), moment / math.gamma(q)
        begin, end = changed(t[n - 1] + 1e-9 * h[n - 1]), changed(t[n] - 1e-9 * h[n - 1])
        left[n - 1] = field(s, u[n - 1], **begin)
        known = u[0] + (whole - moment) @ left[:n] + moment[:-1] @ right[: n - 1]
        u[n] = implicit(s, known, moment[-1], u[n - 1], **end)
        right[n - 1] = field(s, u[n], **end)
    return u
