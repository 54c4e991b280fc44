"""Small random models, each as a text and as plain Python, and their schemes as direct sums.

Nothing here shares code with the package.
"""

import math

import numpy as np

# As a model's text has it, and as a function of two states and the time.
_TERMS = (
    ("{a} * {b}", lambda a, b, t: a * b),
    ("{a} / (1 + {b}^2)", lambda a, b, t: a / (1 + b * b)),
    ("sin({a} - {b})", lambda a, b, t: np.sin(a - b)),
    ("exp(-{a}^2)", lambda a, b, t: np.exp(-a * a)),
    ("sqrt(1 + {a}^2)", lambda a, b, t: np.sqrt(1 + a * a)),
    ("log(2 + {b}^2)", lambda a, b, t: np.log(2 + b * b)),
    ("cos(2 * t) * {a}", lambda a, b, t: np.cos(2 * t) * a),
)
NAMES = ("x", "I", "lambda", "gamma", "E", "N")


def random_model(seed):
    """(text, f(t, u), start), with one to six states that may be negative."""
    rng = np.random.default_rng(seed)
    size = 1 + seed % len(NAMES)
    start, lines, rows = rng.uniform(-1, 1, size).round(3), [], []
    for name, value in zip(NAMES, start, strict=False):
        terms = [
            (round(rng.uniform(-0.6, 0.6), 3), _TERMS[kind], *rng.integers(size, size=2))
            for kind in rng.choice(len(_TERMS), 3, replace=False)
        ]
        words = [f"({c}) * {term[0].format(a=NAMES[a], b=NAMES[b])}" for c, term, a, b in terms]
        lines += [f"{name}(0) = {value}", f"{name}' = {' + '.join(words)} - {name}"]
        rows.append(terms)

    def f(t, u):
        return np.array([sum(c * g(u[a], u[b], t) for c, (_, g), a, b in row) for row in rows]) - u

    return "\n".join(lines), f, start


def _jacobian(f, t, u):
    return np.array([f(t, point).imag / 1e-30 for point in u + 1e-30j * np.eye(len(u))]).T


def _fixed_point(f, t, known, gain):
    u = known
    for _ in range(200):
        u, before = known + gain * f(t, u), u
        if abs(u - before).max() < 1e-14:
            return u
    raise ArithmeticError("the iteration did not converge")


def grunwald(f, start, q, h, steps, weight=None):
    """The θ scheme of that weight; without one, NIM."""
    g = np.cumprod([1] + [1 - (1 + q) / j for j in range(1, steps + 1)])
    u = np.tile(start, (steps + 1, 1))
    for n in range(1, steps + 1):
        past, t = u[0] - g[n:0:-1] @ (u[:n] - u[0]), n * h
        if weight is None:
            linear = np.diag(_jacobian(f, t, 0 * start))
            u[n] = known = past / (1 - h**q * linear)
            for _ in range(2):
                u[n] = known + h**q * (f(t, u[n]) - linear * u[n]) / (1 - h**q * linear)
        else:
            known = past + h**q * (1 - weight) * f(t - h, u[n - 1])
            u[n] = _fixed_point(f, t, known, h**q * weight)
    return u


def pece(f, start, q, h, steps):
    u, rates = np.tile(start, (steps + 1, 1)), np.tile(f(0, start), (steps + 1, 1))
    for n in range(1, steps + 1):
        lag = np.arange(n, 0, -1.0)
        guess = start + h**q / math.gamma(q + 1) * (lag**q - (lag - 1) ** q) @ rates[:n]
        a = (lag + 1) ** (q + 1) - 2 * lag ** (q + 1) + (lag - 1) ** (q + 1)
        a[0] = (n - 1) ** (q + 1) - (n - 1 - q) * n**q
        u[n] = start + h**q / math.gamma(q + 2) * (a @ rates[:n] + f(n * h, guess))
        rates[n] = f(n * h, u[n])
    return u


def extrapolated(f, start, q, end, steps):
    """The state at `end`, with the leading error of `pece`, in h^(1 + q), taken out."""
    coarse, fine = (pece(f, start, q, end / n, n)[-1] for n in (steps, 2 * steps))
    return fine + (fine - coarse) / (2 ** (1 + q) - 1)
