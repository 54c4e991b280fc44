"""The models' equations, compiled, with arithmetic on states held in registers."""

from hantadash.arrays import Floats
from hantadash.environment import season
from hantadash.published import equations
from hantadash.published.equations import Coefficients, Jacobian, State
from hantadash.solvers.compile.jit import inlined

field = inlined(equations.field)
jacobian = inlined(equations.jacobian)

_season = inlined(season)

# A row holds the coefficients or the parameters, and ends with these two.
AMPLITUDE, PEAK = -2, -1
NEWTON_ITERATIONS = 50
# Convergence is quadratic: the error left is about the square of this last relative change.
NEWTON_CHANGE = 1e-9
# So that a state at exactly 0 can converge.
TINY = 1e-300
# A step that should land on a jump may fall short of it by this much rounding.
_ROUNDING = 1e-15


@inlined
def read_coefficients(row: Floats) -> Coefficients:
    return Coefficients(
        row[0], row[1], row[2], row[3], row[4], row[5], row[6],
        row[7], row[8], row[9], row[10], row[11], row[12],
    )  # fmt: skip


@inlined
def has_seasons(row: Floats) -> bool:
    return bool(row[AMPLITUDE] != 0)


@inlined
def season_at(row: Floats, time: float) -> float:
    """The factor on the capacity."""
    return _season(row[AMPLITUDE], row[PEAK], time) if has_seasons(row) else 1.0


@inlined
def in_season(row: Floats, factor: float) -> Coefficients:
    """The row's coefficients with the capacity multiplied by `factor`."""
    c = read_coefficients(row)
    if factor == 1:
        return c
    return Coefficients(
        c[0], c[1], c.crowding / factor, c[3], c[4], c[5], c[6],
        c.alien_crowding / factor, c[8], c[9], c[10], c[11], c[12],
    )  # fmt: skip


@inlined
def piece_at(changes: Floats, time: float) -> int:
    """The row in force at `time`; row i holds from changes[i] on."""
    piece = len(changes) - 1
    while piece > 0 and changes[piece] > time * (1 + _ROUNDING):
        piece -= 1
    return piece


@inlined
def coefficients_at(changes: Floats, rows: Floats, time: float) -> Coefficients:
    piece = piece_at(changes, time)
    return in_season(rows[piece], season_at(rows[piece], time))


@inlined
def read_state(row: Floats) -> State:
    return row[0], row[1], row[2], row[3], row[4]


@inlined
def write_state(row: Floats, u: State) -> None:
    """Store as many states as the row has room for."""
    row[0], row[1] = u[0], u[1]
    if len(row) > 2:
        row[2] = u[2]
    if len(row) > 3:
        row[3], row[4] = u[3], u[4]


@inlined
def plus(u: State, scale: float, v: State) -> State:
    """u + scale v."""
    return (
        u[0] + scale * v[0],
        u[1] + scale * v[1],
        u[2] + scale * v[2],
        u[3] + scale * v[3],
        u[4] + scale * v[4],
    )


@inlined
def magnitude(u: State) -> float:
    """The sum of the sizes, which is NaN if any is."""
    total: float = abs(u[0]) + abs(u[1]) + abs(u[2]) + abs(u[3]) + abs(u[4])
    return total


@inlined
def solve_pair(a: float, b: float, c: float, d: float, p: float, q: float) -> tuple[float, float]:
    """Solve [[a, b], [c, d]] v = (p, q)."""
    inverse = 1 / (a * d - b * c)
    return (d * p - b * q) * inverse, (a * q - c * p) * inverse


@inlined
def solve_shifted(j: Jacobian, shift: float, b: State) -> State:
    """Solve (shift - J) v = b, block by block."""
    mice, z = solve_pair(shift - j.rr, -j.rz, -j.zr, shift - j.zz, b[0] + b[1], b[2])
    people = (b[3] + b[4]) / (shift - j.nn)
    y, sick = solve_pair(
        shift - j.yy, -j.yi, -j.iy, shift - j.ii,
        b[1] + j.yr * mice + j.yz * z, b[4] + j.in_ * people,
    )  # fmt: skip
    return mice - y, y, z, people - sick, sick


@inlined
def solve_implicit(c: Coefficients, known: State, gain: float, u: State) -> tuple[State, bool]:
    """Solve U = known + gain f(U) by Newton's method from u; also say whether it converged."""
    shift = 1 / gain
    for _ in range(NEWTON_ITERATIONS):
        residual = plus(field(c, u), shift, plus(known, -1.0, u))
        change = solve_shifted(jacobian(c, u), shift, residual)
        u = plus(u, 1.0, change)
        if magnitude(change) <= NEWTON_CHANGE * magnitude(u) + TINY:
            return u, True
    return u, False
