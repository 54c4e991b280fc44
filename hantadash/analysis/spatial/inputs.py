"""Reading what is asked of a model in space."""

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from hantadash.arrays import Floats
from hantadash.environment import span_ends
from hantadash.inputs import InputError, Number, unknown_name
from hantadash.language.controls import LARGEST_VALUE
from hantadash.language.model import Model
from hantadash.scenario import Scenario, from_its_text, model_of, numbers_for, starts_of
from hantadash.solvers.equilibria.search import counted_states
from hantadash.solvers.faults import can_overdraw
from hantadash.solvers.spatial.stepper import Land

MOST_CELLS = 512 * 512
DIFFUSION = Number(default=1, label="Diffusion", low=0, high=1e9)
CELL = Number(default=1, label="Cell", low=1e-6, high=1e9)

Maps = Mapping[str, ArrayLike] | None
Diffusion = float | Mapping[str, float]


def _read_map(role: str, name: str, given: ArrayLike, spec: Number) -> Floats:
    field = f"{role}[{name!r}]"
    try:
        values = np.asarray(given)
        values = values if values.size > MOST_CELLS else values.astype(float, casting="same_kind")
    except (TypeError, ValueError):
        raise InputError(
            role, f"{field} must be an array of numbers, with rows of one length."
        ) from None
    if values.ndim > 2 or not values.size:
        raise InputError(
            role, f"{field} must be a line or a grid of cells, not of shape {values.shape}."
        )
    if values.size > MOST_CELLS:
        raise InputError(role, f"{field} has {values.size:,} cells. At most 512 × 512 are allowed.")
    # A typed model's parameter has no limits of its own, so its slider tells whether it has a sign.
    low = spec.low if spec.span[0] < 0 else max(spec.low, 0)
    for place in np.argwhere(~((low <= values) & (values <= spec.high)))[:1]:
        where = f" at {place.tolist()}" if values.ndim else ""
        allowed = f"from {low:g} to {spec.high:g}"
        raise InputError(role, f"{field} is {values[tuple(place)]:g}{where}. It must be {allowed}.")
    return values


def _start_spec(scenario: Scenario, name: str) -> Number:
    """For a state whose start is a formula, which a map may replace."""
    low = -LARGEST_VALUE if model_of(scenario).can_start(name, -1.0) else 0
    return Number(default=0, label=name, low=low, high=LARGEST_VALUE)


def _read_maps(
    scenario: Scenario, role: str, given: Maps, names: tuple[str, ...]
) -> dict[str, Floats]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(role, f"{role} must give arrays by name, in a dictionary.")
    for name in (given or {}).keys() - {*names}:
        raise InputError(role, f"{role}: {unknown_name(name, names)}")
    specs = numbers_for(scenario.model)
    return {
        name: _read_map(role, name, cells, specs.get(name) or _start_spec(scenario, name))
        for name, cells in (given or {}).items()
    }


def _read_diffusion(model: Model, given: Diffusion) -> Floats:
    if not isinstance(given, Mapping):
        given = dict.fromkeys(model.moving, DIFFUSION.read("diffusion", given))
    for name in given.keys() - {*model.states}:
        raise InputError("diffusion", f"diffusion: {unknown_name(name, model.states)}")
    return np.array([DIFFUSION.read(f"diffusion[{s!r}]", given.get(s, 0)) for s in model.states])


def read_land(
    scenario: Scenario, habitat: Maps, diffusion: Diffusion, cell: float, start: Maps
) -> tuple[Land, tuple[int, ...]]:
    """And the shape of the arrays that were given."""
    model = model_of(scenario)
    maps = _read_maps(scenario, "habitat", habitat, model.parameters)
    starts = _read_maps(scenario, "start", start, model.states)
    shapes = {name: cells.shape for name, cells in (maps | starts).items() if cells.ndim}
    if len({*shapes.values()}) != 1:
        told = ", ".join(f"{name} is {shape}" for name, shape in shapes.items()) or "there is none"
        raise InputError("habitat", f"habitat and start need arrays of one shape, but {told}.")
    shape = next(iter(shapes.values()))
    typed = from_its_text(scenario)
    flat = {name: np.broadcast_to(cells, shape).ravel() for name, cells in maps.items()}
    if any(np.ndim(end) for end in span_ends(typed, **flat)):
        raise InputError("habitat", "habitat must not hold a parameter that times a pulse.")
    usual = dict(zip(model.states, starts_of(typed, flat), strict=True))
    usual |= {name: np.broadcast_to(cells, shape).ravel() for name, cells in starts.items()}
    fields = np.array([np.broadcast_to(cells, math.prod(shape)) for cells in usual.values()])
    for at, cell_at in np.argwhere(np.isnan(fields))[:1]:
        name, place = model.states[at], [*map(int, np.unravel_index(cell_at, shape))]
        value = np.broadcast_to(model.starts(vars(typed) | flat)[name], fields.shape[1])[cell_at]
        fault = model.start_fault(name, float(value))
        raise InputError("habitat", f"Line {model.formulas[name].line}: at {place}, {fault}")
    spreading = _read_diffusion(model, diffusion) / (side := CELL.read("cell", cell)) ** 2
    # The stepper keeps populations from going negative, and would stall where a flow makes one.
    counted = counted_states(typed) & (fields.min(axis=1) >= 0) & (not can_overdraw(model))
    rows = math.prod(shape[:-1])
    return Land(typed, (rows, shape[-1]), flat, fields, spreading, counted, side), shape
