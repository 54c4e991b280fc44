"""Where a model's runs can go: who stays absent, what only counts, and what is conserved."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hantadash.arrays import Floats, Values
from hantadash.language.model import Model

_MOST_FACES = 64
_SAMPLES = 64


class Structure(NamedTuple):
    # [face, state]: sets of states that stay at 0 together. The largest come first.
    faces: NDArray[np.bool_]
    # [state]: whether it is a population, and so is not looked for below 0.
    counted: NDArray[np.bool_]
    # [state]: whether nothing depends on it, so that the others can rest while it grows. The faces
    # hold these at 0.
    tallies: NDArray[np.bool_]


class Laws(NamedTuple):
    # [law, state]: the sums that never change.
    conserved: Floats
    # The states that are left once each sum has eliminated one, and [state, one of those], what a
    # step in each changes.
    kept: list[int]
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


def _rates(model: Model, states: Floats, values: Mapping[str, Values] | None = None) -> Floats:
    """By default at the text's own values. Each pulse is on for some of the states."""
    values = values or {name: model.default(name) for name in model.constants}
    times = np.geomspace(1e-3, 1e5, len(states))
    for at, (start, _) in enumerate(model.pulse_spans(values)):
        some = np.arange(len(states)) % (len(model.pulses) + 1) == at
        times = np.where(some, np.fmax(start, 0), times)
    return np.column_stack(model.evaluate(model.rates, values, times, states))


@lru_cache(maxsize=32)
def _samples(model: Model) -> Floats:
    """States around the start. Some lie far off, where a min or a max may take its other side."""
    sizes = np.array([abs(model.default(name)) for name in model.states])
    random = np.random.default_rng(0)
    powers = random.uniform(-2, 2, (_SAMPLES, model.size))
    powers[::4] += random.uniform(-3, 3, (_SAMPLES // 4, 1))
    return np.asarray(np.where(sizes > 0, sizes, sizes.max() or 1) * 10**powers)


def _counted(model: Model, samples: Floats, signs: Floats) -> NDArray[np.bool_]:
    """A state given by its equation is a population if it is a host or can die out, and cannot
    cross 0."""
    mortal = model.stay_absent(model.states)
    lowest = {name: model.default(name) for name in model.states}
    # Where the equations cannot tell x from -x, the negative side is as real as the positive.
    mirrored = np.allclose(_rates(model, -samples), -_rates(model, samples), rtol=1e-12, atol=0)
    by_flows = np.array([n not in model.equations and low >= 0 for n, low in lowest.items()])
    lowest |= {n: min(lowest[n], model.inputs[n].span[0]) for n in lowest if n in model.inputs}
    alive = {*model.infected, *(s for one in model.populations for s in one.states)}
    alive |= {*mortal} if not mirrored else set()
    counted = by_flows | [name in alive and low >= 0 for name, low in lowest.items()]
    for _ in model.equations:
        before = counted.copy()
        for at in np.nonzero(counted & ~by_flows)[0]:
            edge = np.where(counted, samples, signs * samples) * (np.arange(model.size) != at)
            counted[at] = not (_rates(model, edge)[:, at] < 0).any()
        if (before == counted).all():
            break
    return np.asarray(counted)


def _laws(model: Model, conserved: Floats, among: tuple[bool, ...]) -> Laws:
    """The infected are eliminated last, so that their rows of a Jacobian keep their exact zeros."""
    gone, turn = (
        list[int](),
        sorted(range(model.size), key=lambda at: model.states[at] in model.infected),
    )
    for at in turn if len(conserved) else ():
        columns = conserved[:, [*gone, at]]
        if columns[:, -1].any() and np.linalg.matrix_rank(
            columns / abs(columns).max(axis=0), 1e-8
        ) > len(gone):
            gone.append(at)
    kept = [at for at in range(model.size) if among[at] and at not in gone]
    free = np.eye(model.size)[:, kept]
    free[gone] = -np.linalg.lstsq(conserved[:, gone], conserved[:, kept])[0] if gone else 0.0
    return Laws(conserved, kept, free)


@lru_cache(maxsize=128)
def laws_of(model: Model, values: tuple[float | None, ...], among: tuple[bool, ...]) -> Laws:
    """Among some states, for each constant's value. None stands for any value.

    Births may cancel deaths, so it is the rates that tell, and not the flows' sides.
    """
    shakes = np.random.default_rng(1).uniform(0.5, 1, (len(values), _SAMPLES))
    given = {
        name: (model.default(name) or 1.0) * shake if value is None else value
        for name, value, shake in zip(model.constants, values, shakes, strict=True)
    }
    rates, places = _rates(model, _samples(model), given)[:, among], np.eye(model.size)[:, among]
    rates = rates[np.isfinite(rates).all(axis=1)]
    if len(rates) < 2 * model.size:
        return _laws(model, np.zeros((0, model.size)), among)
    directions = rates / (abs(rates).max(axis=1, keepdims=True) + 1e-300)
    # Each state on its own scale, so that a slow or a tiny one is not taken for a constant.
    scales = np.where(directions.any(axis=0), abs(directions).max(axis=0), 1.0)
    _, strengths, axes = np.linalg.svd(directions / scales, full_matrices=False)
    rank = int((strengths > 1e-11 * strengths.max()).sum())
    return _laws(
        model, np.where(abs(axes[rank:]) > 1e-10, axes[rank:], 0.0) / scales @ places.T, among
    )


def _tallies(model: Model) -> NDArray[np.bool_]:
    """The recovered of a closed population are no tally, even if no rate reads them."""
    read = set[str]().union(*map(model.reads, model.rates))
    unread = np.array([name not in {*read, *model.infected} for name in model.states])
    if unread.all() or not unread.any():
        return np.zeros(model.size, bool)
    hosts = {state for one in model.populations for state in one.states}
    members = ~unread | [name in hosts or not hosts for name in model.states]
    laws = laws_of(model, (None,) * len(model.constants), tuple(members.tolist()))
    return np.asarray(unread & ~laws.conserved.any(axis=0))


@lru_cache(maxsize=32)
def structure_of(model: Model) -> Structure:
    samples, tallies = _samples(model), _tallies(model)
    signs = np.random.default_rng(0).choice([-1.0, 1.0], samples.shape)
    held = (tallies | [state in face for state in model.states] for face in _faces(model))
    faces = sorted(dict.fromkeys(map(tuple, held)), key=sum, reverse=True)
    return Structure(np.array(faces), _counted(model, samples, signs), tallies)
