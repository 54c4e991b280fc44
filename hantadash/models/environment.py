"""The published models' coefficients in a changing environment."""

from hantadash.arrays import Values
from hantadash.environment import ENVIRONMENT as ENVIRONMENT
from hantadash.environment import FINALLY as FINALLY
from hantadash.environment import YEAR as YEAR
from hantadash.environment import finally_at as finally_at
from hantadash.environment import has_seasons as has_seasons
from hantadash.environment import in_force as in_force
from hantadash.environment import is_forced as is_forced
from hantadash.environment import jumps as jumps
from hantadash.environment import keeps_changing as keeps_changing
from hantadash.environment import last_change as last_change
from hantadash.environment import lasting as lasting
from hantadash.environment import pulse_spans as pulse_spans
from hantadash.environment import season as season
from hantadash.environment import span_ends as span_ends
from hantadash.environment import spans as spans
from hantadash.environment import steady as steady
from hantadash.environment import weather as weather
from hantadash.models.equations import Coefficients, coefficients
from hantadash.scenario import Scenario


def coefficients_when(
    scenario: Scenario, t: Values, *, seasons: bool = True, **changes: Values
) -> Coefficients:
    return coefficients(scenario, **(changes | in_force(scenario, t, changes, seasons=seasons)))
