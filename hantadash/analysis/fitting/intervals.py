"""A fit's 95% intervals: Wald intervals, and a profile interval for the order.

Both are widened for correlated errors by the sandwich variance over the naive one. For the profile,
that factor divides the likelihood ratio.
"""

import numpy as np

from hantadash.analysis.fitting.problem import FitProblem
from hantadash.analysis.fitting.search import EVALUATIONS, Candidate, descend
from hantadash.analysis.progress import Progress
from hantadash.arrays import Floats
from hantadash.environment import YEAR

Interval = tuple[float, float]

# The profile is followed outwards in strides of this range, so that each start is near its optimum.
_SHORTEST_STRIDE, _LONGEST_STRIDE = 1e-3, 0.15
# Of an end, as a share of the stride.
_PRECISION = 0.01


def wald_intervals(problem: FitProblem, point: Floats, halves: Floats) -> dict[str, Interval]:
    """`halves` are the half-widths on the search scales."""
    ends = np.clip(point + np.outer([-1, 1], halves), problem.low, problem.high)
    intervals = {}
    for index, (low, high) in enumerate(problem.values_at(ends).T.tolist()):
        if problem.is_yearly(problem.free[index]):
            middle, half = point[index] % YEAR, min(halves[index], YEAR / 2)
            low, high = float(middle - half), float(middle + half)
        intervals[problem.free[index]] = low, high
    return intervals


class OrderProfile:
    """The best likelihood at each order, with every other free parameter fitted again."""

    def __init__(
        self, problem: FitProblem, best: Candidate, memoryless: Candidate, progress: Progress
    ) -> None:
        self._problem, self._best, self._progress = problem, best, progress
        index = problem.free.index("order")
        self._estimate, self._lowest = float(best.point[index]), float(problem.low[index])
        self._known = {self._estimate: best._replace(point=np.delete(best.point, index))}
        self._known[1.0] = max(memoryless, self._refitted(1.0), key=lambda c: c.likelihood)

    def _refitted(self, order: float) -> Candidate:
        """From the nearest order already fitted on each side, since either may be a lesser peak."""
        below = [known for known in self._known if known <= order]
        above = [known for known in self._known if known > order]
        nearest = [*sorted(below)[-1:], *sorted(above)[:1]]
        held = self._problem.holding("order", order)
        found = (
            descend(held, start.point, start.noise, EVALUATIONS, self._progress)
            for start in map(self._known.__getitem__, nearest)
        )
        return max(found, key=lambda candidate: candidate.likelihood)

    def distance(self, order: float) -> float:
        """The root of the likelihood ratio against the estimate: in naive standard errors."""
        if order not in self._known:
            self._known[order] = self._refitted(order)
        # An order that cannot be solved is far off, but the root finder needs it finite.
        loss = np.clip(self._best.likelihood - self._known[order].likelihood, 0, 1e12)
        return float(np.sqrt(2 * loss))

    def _end(self, bound: float, reach: float, stride: float) -> float:
        from scipy.optimize import brentq  # slow to import

        inside = self._estimate
        while inside != bound:
            outer = min(max(bound, inside - stride), inside + stride)
            if self.distance(outer) > reach:
                precision = _PRECISION * abs(outer - inside)
                end = brentq(lambda q: self.distance(q) - reach, inside, outer, xtol=precision)
                # An order that is ruled out is never itself the end.
                return float(end if end != outer else outer + _PRECISION * (inside - outer))
            inside, stride = outer, min(2 * stride, _LONGEST_STRIDE)
        return bound

    def interval(self, reach: float, naive_error: float) -> Interval:
        """The orders within `reach`. It ends at 1 exactly when order 1 is among them."""
        stride = float(np.clip(1.2 * reach * naive_error, _SHORTEST_STRIDE, _LONGEST_STRIDE))
        high = 1.0 if self.distance(1.0) <= reach else self._end(1.0, reach, stride)
        return self._end(self._lowest, reach, stride), high
