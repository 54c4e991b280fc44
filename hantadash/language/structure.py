"""Where a model's runs can go, whatever its parameters: who stays absent, and what is conserved."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats
from hantadash.language.model import Model

_MOST_FACES = 64
_SAMPLES = 64


class Structure(NamedTuple):
    # [face, state]: sets of states that stay at 0 together. The largest come first.
    faces: NDArray[np.bool_]
    # [state]: whether it is a population, and so is not looked for below 0.
    counted: NDArray[np.bool_]
    # [law, state]: the sums that never change. And [state, direction], the ways that are left.
    conserved: Floats
    free: Floats


def _faces(model: Model) -> list[tuple[str, ...]]:
    found = [model.stay_absent(model.states), model.stay_absent(model.infected), ()]
    for face in found:  # which grows meanwhile
        for state in face:
            smaller = model.stay_absent([other for other in face if other != state])
            found += [] if smaller in found else [smaller]
        if len(found) >= _MOST_FACES:
            break
    return sorted(dict.fromkeys(found), key=len, reverse=True)


def _rates(model: Model, states: Floats, shaken: Floats | None = None) -> Floats:
    """At the text's own values, or with each sample's `shaken` a little from them."""
    values = {
        name: model.default(name) if shaken is None else shaken[:, at]
        for at, name in enumerate(model.constants)
    }
    times = np.geomspace(1e-3, 1e5, len(states))
    return np.column_stack(model.evaluate(model.rates, values, times, states))


def _counted(model: Model, samples: Floats, signs: Floats) -> NDArray[np.bool_]:
    """A state given by its equation is a population if it can die out, and cannot cross 0."""
    mortal = model.stay_absent(model.states)
    lowest = {name: model.default(name) for name in model.states}
    # Where the equations cannot tell x from -x, the negative side is as real as the positive.
    mirrored = np.allclose(_rates(model, -samples), -_rates(model, samples), rtol=1e-12, atol=0)
    by_flows = np.array([n not in model.equations and low >= 0 for n, low in lowest.items()])
    lowest |= {n: min(lowest[n], model.inputs[n].span[0]) for n in lowest if n in model.inputs}
    counted = by_flows | [n in mortal and low >= 0 and not mirrored for n, low in lowest.items()]
    for _ in model.equations:
        before = counted.copy()
        for at in np.nonzero(counted & ~by_flows)[0]:
            edge = np.where(counted, samples, signs * samples) * (np.arange(model.size) != at)
            counted[at] = not (_rates(model, edge)[:, at] < 0).any()
        if (before == counted).all():
            break
    return np.asarray(counted)


def _directions(model: Model, samples: Floats, random: np.random.Generator) -> Floats:
    """[direction, state]: rows that span every change that the model can make."""
    moves = [[flow.change(state) for state in model.states] for flow in model.flows]
    if not model.equations:
        return np.array(moves or [[0.0] * model.size], dtype=float)
    usual = np.array([model.default(name) or 1.0 for name in model.constants])
    rates = _rates(model, samples, usual * random.uniform(0.5, 1, (len(samples), len(usual))))
    rates = rates[np.isfinite(rates).all(axis=1)]
    if len(rates) < 2 * model.size or model.pulses:
        return np.eye(model.size)
    return np.asarray(rates / (abs(rates).max(axis=1, keepdims=True) + 1e-300))


@lru_cache(maxsize=32)
def structure_of(model: Model) -> Structure:
    random = np.random.default_rng(0)
    sizes = np.array([abs(model.default(name)) for name in model.states])
    shape = (_SAMPLES, model.size)
    samples = np.where(sizes > 0, sizes, sizes.max() or 1) * 10 ** random.uniform(-2, 2, shape)
    directions = _directions(model, samples, random)
    # Each state on its own scale, so that a slow or a tiny one is not taken for a constant.
    scales = np.where(directions.any(axis=0), abs(directions).max(axis=0), 1.0)
    _, strengths, axes = np.linalg.svd(directions / scales)
    rank = int((strengths > 1e-11 * strengths.max()).sum())
    conserved = np.where(abs(axes[rank:]) > 1e-12, axes[rank:], 0.0) / scales
    return Structure(
        np.array([[state in face for state in model.states] for face in _faces(model)]),
        _counted(model, samples, random.choice([-1.0, 1.0], shape)),
        np.ascontiguousarray(conserved),
        np.linalg.qr((axes[:rank] * scales).T)[0] if len(conserved) else np.eye(model.size),
    )
