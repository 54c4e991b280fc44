"""Threshold numbers: each says whether something can invade."""

import math

from hantadash.published.catalogue import has_competitor, is_logistic
from hantadash.published.equations import coefficients
from hantadash.published.long_run import E4, LongRun
from hantadash.scenario import Scenario


def _ratio(top: float, bottom: float) -> float:
    if bottom > 0:
        return top / bottom
    return math.inf if top > 0 else 0.0


def closed_form_thresholds(scenario: Scenario) -> dict[str, float]:
    """R0, the critical capacity and, where they apply, R0_with_aliens, R1, R2 and R3.

    None is NaN or negative. A species that cannot live alone counts as absent, so R0 is 0 without
    mice. Infinity means that nothing resists the invader, or that no capacity brings R0 to 1.
    """
    c = coefficients(scenario)
    long_run = LongRun(c)
    mice, aliens = max(0.0, long_run.mice_alone), max(0.0, long_run.aliens_alone)
    found = {"R0": long_run.r0_per_mouse * mice}
    if long_run.exists()[E4]:
        found["R0_with_aliens"] = long_run.r0_per_mouse * long_run.mice_together
    if has_competitor(scenario):
        pressure = c.loss + c.crowding * c.alien_on_mice * aliens
        found["R1"] = _ratio(c.birth, pressure)
        found["R2"] = _ratio(aliens, c.mice_on_alien * mice)
        if is_logistic(scenario):
            # Moustafa et al. 2022, section 2, divided through by b β.
            contact = scenario.transmission * scenario.capacity
            found["R3"] = _ratio(
                c.mice_on_alien * c.alien_on_mice * c.birth + contact,
                contact * pressure / c.birth + c.birth,
            )
    found["critical_capacity"] = _ratio(scenario.capacity, found["R0"])
    return found


def long_run_bounds(scenario: Scenario) -> dict[str, float]:
    """Ceilings on total mice and on the competitor in the logistic model (Moustafa et al. 2022)."""
    c = coefficients(scenario)
    if not is_logistic(scenario) or c.loss <= 0 or c.alien_growth <= 0:
        return {}
    return {
        "total": c.birth * scenario.capacity / (4 * c.loss),
        "aliens": c.alien_growth / c.alien_crowding,
    }
