"""What is said of a run on a landscape."""

from collections.abc import Sequence

import numpy as np

from hantadash.analysis.spatial.measures import INFECTED_SHARE, Front
from hantadash.arrays import Floats
from hantadash.scenario import Scenario, model_of
from hantadash.solvers.run import Run, quantities
from hantadash.words.amounts import number, percent
from hantadash.words.names import label_of, time_unit

NO_TRAPPING = "Trapping does nothing, since this model has no parameter named harvest."
INFECTED_CELL = (
    f"A cell counts from {percent(INFECTED_SHARE)} of the most infected that any cell ever has."
)


def _when(scenario: Scenario, time: float) -> str:
    return f"{time_unit(scenario)} {number(time)}"


def infected_land(scenario: Scenario, t: Floats, shares: Floats | None) -> str:
    if shares is None:
        return ""
    peak, last = int(shares.argmax()), shares[-1]
    now = (
        f"At {_when(scenario, t[-1])}, {percent(last) if last else 'none'} of the land is infected."
    )
    if shares[peak] <= 1.2 * last:
        return now
    return f"{now} At most it was {percent(shares[peak])}, at {_when(scenario, t[peak])}."


def front_name(scenario: Scenario, front: Front) -> str:
    model = model_of(scenario)
    names = {"hosts": f"the {model.word}", "infection": "the infection"}
    return names.get(front.of) or label_of(model, model.states[0])


def fronts(scenario: Scenario, found: Sequence[Front]) -> str:
    def told(front: Front) -> str:
        who, speed = front_name(scenario, front), number(front.speed, 2)
        moves = f"The front of {who} moves {speed} units a {time_unit(scenario)}"
        if front.limit:
            return f"{moves}; on endless land it would tend to {number(front.limit)}."
        return f"{moves}."

    return " ".join(map(told, found)) or "No front moves steadily to the right along this line."


def whole_land(means: Run, mixed: Run, name: str) -> str:
    what, when = quantities(means.scenario)[name], _when(means.scenario, means.t[-1])
    lead = f"{what} at {when}: {number(means[name][-1])} a cell on average"
    if mixed.status != "ok":
        return f"{lead}."
    other = number(float(np.interp(means.t[-1], mixed.t, mixed[name])))
    return f"{lead}, against {other} if the whole land were one well-mixed place."


def one_cell(run: Run, name: str) -> str:
    what, when = quantities(run.scenario)[name], _when(run.scenario, run.t[-1])
    return f"{what} here at {when}: {number(run[name][-1])}."
