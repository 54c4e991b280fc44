"""The nonstandard schemes of Yakıt Ongun & Arslan 2018, which `solvers/fixed/grunwald.py` runs."""

import math
from typing import Any

from hantadash.schemes.base import Scheme
from hantadash.schemes.theta import SOLVABLE

LIMITED = "built on the published models' births and deaths"
# Beyond e to this power the schemes no longer depend on φ, and the cap avoids overflow.
_LARGEST_EXPONENT = 200

_Five = tuple[Any, Any, Any, Any, Any]


def denominator(growth: float, step: float, order: float) -> float:
    """φ, which takes the place of h^q. `growth` is the mice's births less their deaths."""
    length = math.expm1(min(step * growth, _LARGEST_EXPONENT)) / growth if growth else step
    return float(length**order)


def explicit_step(c: Any, past: _Five, gain: float, u: _Five) -> _Five:
    """Equation (14) of Yakıt Ongun & Arslan 2018, extended to all five states.

    Losses to crowding and infection act on the new value, and so do all losses of people.
    `c` holds the model's `Coefficients`.
    """
    x, y, z, _, sick = u
    mice = x + y
    crowded = c.crowding * (mice + c.alien_on_mice * z)
    force = c.from_mice * y + c.from_humans * sick
    new_x = (past[0] + gain * (c.birth * mice - c.loss * x)) / (1 + gain * (crowded + force))
    new_y = (past[1] + gain * (new_x * force - c.loss * y)) / (1 + gain * crowded)
    rivalry = c.alien_crowding * (z + c.mice_on_alien * mice)
    new_z = (past[2] + gain * c.alien_growth * z) / (1 + gain * rivalry)
    arriving = c.human_inflow + c.recovery * sick
    healthy = (past[3] + gain * arriving) / (1 + gain * (c.human_death + c.exposure * y))
    spilled = c.exposure * y * healthy
    new_sick = (past[4] + gain * spilled) / (1 + gain * (c.human_death + c.recovery))
    return new_x, new_y, new_z, healthy, new_sick


EXPLICIT = Scheme(
    name="nsfd-explicit",
    label="NSFD explicit",
    formula=r"x_n = \frac{P_x + \phi (b r - (c + H) x)}"
    r"{1 + \phi (\text{crowding} + \text{infection})}, \ldots",
    use="Long steps without Newton's method: crowding and infection act on the new value.",
    limited=LIMITED,
)
IMPLICIT = Scheme(
    name="nsfd-implicit",
    label="NSFD implicit",
    formula=r"U_n = P + \phi f(U_n),\quad \phi = \big(\tfrac{e^{h (b - c)} - 1}{b - c}\big)^q",
    use="Finding the long run in few steps: where births exceed deaths, its clock runs fast. Too "
    "long a step can go negative, or settle at the wrong equilibrium.",
    positivity=SOLVABLE,
    limited=LIMITED,
    weight=1.0,
)
