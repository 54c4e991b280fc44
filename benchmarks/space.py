"""A model in space: its speed, how that grows with the cells, and py-pde."""

import statistics
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

import hantadash as hd
from benchmarks.measure import Row, best_time, best_times, not_installed, speed_up, within
from hantadash.solvers.compile.jit import KERNEL_FOLDER
from tests.helpers.serving import launch, served

_MICE = hd.Scenario(model="basic", death=0.5, susceptible=5, infected=1)
_DIFFUSION = 20.0
_VIEW = "model=basic&order=0.8&months=100&tab=space&cells=128"

# From a change of the capacity to the animation frames that draw the first movie and the whole one.
_WATCH = """async (capacity) => {
  const { change } = await import("./assets/js/session.js");
  const land = document.querySelector("#land"), began = performance.now(), seconds = [];
  delete land.dataset.complete;
  change({ capacity });
  for (const arrived of [() => land.dataset.complete, () => land.dataset.complete === "true"]) {
    while (!arrived() && performance.now() - began < 60000)
      await new Promise(requestAnimationFrame);
    seconds.push((performance.now() - began) / 1000);
  }
  return seconds;
}"""


def _refuge(cells: int) -> tuple[Any, Any]:
    """The capacity, and the infected at the start."""
    y, x = (np.indices((cells, cells)) + 0.5) / cells - 0.5
    return np.where(np.hypot(x, y) < 0.16, 80.0, 15.0), 1.0 * (np.hypot(x, y) < 0.04)


def _ours(cells: int, order: float, tolerance: float = 1e-3) -> Any:
    capacity, infected = _refuge(cells)
    land = {"capacity": capacity}, _DIFFUSION, 1.0, {"infected": infected}
    return hd.spread(_MICE.replace(order=order), *land, np.linspace(0, 100, 21), tolerance)


def _in_py_pde() -> Any:
    """A function of the solver's name and options that runs it. Its stepper is compiled once."""
    import pde

    grid, (capacity, infected) = pde.CartesianGrid([[0, 128]] * 2, 128), _refuge(128)
    dying = "(0.5 + (x1 + y1) / k)"
    equations = pde.PDE(
        {
            "x1": f"{_DIFFUSION} * laplace(x1) + x1 + y1 - {dying} * x1 - 0.1 * x1 * y1",
            "y1": f"{_DIFFUSION} * laplace(y1) - {dying} * y1 + 0.1 * x1 * y1",
        },
        consts={"k": pde.ScalarField(grid, capacity)},
    )

    def fields() -> Any:
        return pde.FieldCollection([pde.ScalarField(grid, 5.0), pde.ScalarField(grid, infected)])

    def prepared(step: float) -> Any:
        stepper = pde.solvers.EulerSolver(equations, backend="numba").make_stepper(fields(), step)

        def run() -> Any:
            state, now, frames = fields(), 0.0, []
            for until in np.linspace(5, 100, 20):
                now = stepper(state, now, until)
                frames.append(state.data.copy())
            return np.moveaxis(np.array(frames), 1, -1)

        return run

    return prepared


def _against_py_pde() -> Iterator[Row]:
    what = "The same at order 1, against py-pde's Euler at the longest step that is as exact"
    try:
        prepared = _in_py_pde()
    except ImportError:
        yield not_installed(what, "py-pde")
        return
    truth = _ours(128, 1, 2e-5).states[1:]

    def error(states: Any) -> float:
        return float(abs(states - truth).max() / truth.max())

    # The first is just within Euler's limit of stability.
    ours = error(_ours(128, 1).states[1:])
    for step in (5 / 420, 5 / 840, 5 / 1680, 5 / 3360):
        theirs = prepared(step)
        if (their_error := error(theirs())) <= 1.5 * ours:
            break
    own_time, their_time = best_times(partial(_ours, 128, 1), theirs, repeats=1)
    yield speed_up(what, own_time, their_time, 1, digits=1)
    yield Row(
        "Their errors, ours and py-pde's", f"{ours:.1e} and {their_error:.1e} (step {step:.2g})"
    )


def _peak_memory(cells: int) -> int:
    tracemalloc.start()
    _ours(cells, 0.8)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def landscapes() -> Iterator[Row]:
    small = best_time(partial(_ours, 128, 0.8), repeats=2)
    yield within("`hd.spread` on 128×128 cells over 100 months at order 0.8", small, 3)
    yield from _against_py_pde()
    time, memory = (
        best_time(partial(_ours, 256, 0.8), repeats=1) / small,
        _peak_memory(256) / _peak_memory(128),
    )
    measured = f"{time:.1f}× the time, {memory:.1f}× the memory"
    yield Row("Four times the cells", measured, "≤ 5× each", max(time, memory) <= 5)


def _without_results(cache: str) -> dict[str, str]:
    """The environment for a server with the compiled kernels, and nothing else cached."""
    if KERNEL_FOLDER:
        Path(cache, KERNEL_FOLDER.name).symlink_to(KERNEL_FOLDER)
    return {"HANTADASH_CACHE_DIR": cache}


def on_the_page() -> Iterator[Row]:
    with (
        tempfile.TemporaryDirectory() as cache,
        sync_playwright() as playwright,
        served(env=_without_results(cache)) as server,
    ):
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.goto(f"{server.url}?{_VIEW}")
        page.wait_for_selector("#land[data-complete=true]", timeout=120_000)
        runs = []
        for capacity in range(76, 81):
            page.wait_for_timeout(3000)  # until the other panels are drawn
            runs.append(page.evaluate(_WATCH, str(capacity)))
    first, whole = map(statistics.median, zip(*runs, strict=True))
    what = "The Space tab on 128×128 cells over 100 months at order 0.8, the median of 5"
    yield within(f"{what}: from a change to the first frames", first, 1)
    yield within("To the whole movie", whole, 3)
