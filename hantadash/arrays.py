"""Array types shared by the package."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# One number or an array of them: the same formula serves a scenario and a whole map.
Values = Any
