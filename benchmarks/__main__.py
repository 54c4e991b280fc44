"""Print the figures of docs/benchmarks.md, beside their targets. Name groups to run only those."""

import sys
from collections.abc import Callable, Iterator

from benchmarks import (
    chance,
    claims,
    decisions,
    fitting,
    load,
    long_run,
    page,
    soak,
    solvers,
    space,
    sweep,
    typed,
)
from benchmarks.measure import Row

GROUPS: dict[str, Callable[[], Iterator[Row]]] = {
    "launch": page.launches,
    "page": page.drags,
    "edit": page.edits,
    "load": load.lecture_hall,
    "soak": soak.faults,
    "fixed-step": solvers.fixed_step,
    "auto": solvers.error_controlled,
    "sweep": sweep.random_scenarios,
    "claims": claims.sentences,
    "models": claims.random_models,
    "batch": solvers.batches,
    "typed": typed.typed_models,
    "long-run": long_run.maps_and_basins,
    "chance": chance.whole_animals,
    "space": space.landscapes,
    "space-page": space.on_the_page,
    "control": decisions.control,
    "sensitivity": decisions.sobol,
    "fit": fitting.montana,
    "coverage": fitting.coverage,
    "memory": fitting.memory,
}

if unknown := set(sys.argv[1:]) - set(GROUPS):
    sys.exit(f"Unknown group {', '.join(unknown)}. The groups are {', '.join(GROUPS)}.")
print("| What | Measured | Target | |\n|---|---|---|---|")
for name in sys.argv[1:] or GROUPS:
    for row in GROUPS[name]():
        print(row, flush=True)
