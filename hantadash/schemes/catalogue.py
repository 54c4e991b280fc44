"""Every scheme, in the order of the menu. Options, figures and the warm-up derive from this."""

from hantadash.schemes import nim, nsfd, pece, rk4, theta
from hantadash.schemes.base import Scheme

# It has no fixed step. Its solver is `solvers/adaptive/step_control.py`.
AUTO = Scheme(
    name="auto",
    label="Auto (error-controlled)",
    formula=r"D^q U = f(U) \text{ at 8 Radau points a step}",
    use="Any question about the model itself. It picks its own steps and checks its answer.",
    positivity="It rejects a step that goes negative.",
)

METHODS = {
    scheme.name: scheme
    for scheme in (
        AUTO,
        pece.PECE,
        theta.EXPLICIT,
        theta.IMPLICIT,
        theta.WEIGHTED,
        nsfd.EXPLICIT,
        nsfd.IMPLICIT,
        nim.NIM,
        rk4.RK4,
    )
}
