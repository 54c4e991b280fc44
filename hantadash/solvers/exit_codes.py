"""How a kernel says that it stopped."""

FINISHED = 0
DIVERGED = 1
NEWTON_FAILED = 2
OUT_OF_STEPS = 3
STEP_TOO_SMALL = 4
UNDERFLOW = 5
NOT_CONFIRMED = 6

# No published model has a population near this, so a run that reaches it has blown up.
BLOW_UP = 1e13
