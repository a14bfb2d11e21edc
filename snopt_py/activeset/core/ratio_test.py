"""The primal ratio test: how far a step may go, and which variable blocks it.

Variable i moves at the rate p_i towards a bound that is at the distance d_i. Rates no larger than the pivot
tolerance are ignored. With the working feasibility tolerance delta, the two passes of Harris (1973) are

    1.  relaxed = min over i of (d_i + delta) / |p_i|,
    2.  r = the i with the largest |p_i| among those that have d_i / |p_i| <= relaxed.

EXPAND (Gill, Murray, Saunders and Wright 1989) raises delta by tau at every iteration, and takes the step

    length = max(d_r, tau) / |p_r|.

Invariants: the step is positive, so the objective falls and the method cannot cycle, and no variable passes
its bound by more than the new delta. A cycle of `frequency` iterations takes delta from half of its final
value to all of it. The caller then resets the nonbasic variables to their bounds and calls `restart`.

In phase 1 the sum of infeasibilities is convex and piecewise linear along the step. Its slope rises by |p_i|
at the breakpoint where variable i becomes feasible. The long step (Maros 1986) passes these breakpoints in
order, and stops at the one where the slope ceases to be negative.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import ABOVE, BELOW
from snopt_py.qp.settings import Settings

# The long step accepts a pivot of at least this size, relative to the largest at the breakpoints it passed.
PIVOT_THRESHOLD = 0.1
# A step is unbounded only if no pivot above this blocks it, however large the user's pivot tolerance is.
RAY_PIVOT_TOLERANCE = 3.7e-11
# The slope of the sum of infeasibilities counts as zero below this, relative to the slope at the start.
ZERO_SLOPE = 1e-9


class RatioTest:
    """A direction is indexed by position, and `head` has the variable in each position.

    A test sets the `length` of the step, the `position` and `pivot` of the blocking variable, and the
    `largest` rate. The position is -1 if the step reaches its limit first. The step is `degenerate` if the
    blocking variable was within delta of its bound already.
    """

    def __init__(self, head: Integers, variables: Variables, settings: Settings) -> None:
        self.head = head
        self.variables = variables
        self.pivot_tolerance = settings.pivot_tolerance
        self.frequency = settings.expand_frequency
        self.candidate = work_integers(variables.size)
        self.ratio = work_reals(variables.size)
        self.restart(settings.feasibility_tolerance)

    def restart(self, final_tolerance: float) -> None:
        """Begin a cycle of EXPAND. The nonbasic variables must be on their bounds."""
        self.tolerance = 0.5 * final_tolerance
        self.increment = 0.5 * final_tolerance / self.frequency
        self.steps_left = self.frequency

    def expand(self) -> None:
        """Raise the working tolerance, as is due after every step."""
        self.tolerance += self.increment
        self.steps_left -= 1

    def find_block(self, direction: SparseVector, sign: float, limit: float) -> None:
        """Find the step along `sign` times the direction, up to `limit`, that floors and ceilings allow."""
        self._harris(direction, sign, limit, self.pivot_tolerance)
        if self.length == INFINITY and self.pivot_tolerance > RAY_PIVOT_TOLERANCE:
            self._harris(direction, sign, limit, RAY_PIVOT_TOLERANCE)

    def _harris(self, direction: SparseVector, sign: float, limit: float, smallest_pivot: float) -> None:
        # Pass 1: find the longest step within the relaxed bounds.
        relaxed, count, largest = limit, 0, 0.0
        for k in range(direction.count):
            position = direction.index[k]
            j, rate = self.head[position], sign * direction.value[position]
            size = fabs(rate)
            largest = max(largest, size)
            x = self.variables.value[j]
            distance = self.variables.ceiling[j] - x if rate > 0.0 else x - self.variables.floor[j]
            if distance < relaxed * size and size > smallest_pivot:
                self.candidate[count], self.ratio[count] = position, distance / size
                count += 1
                relaxed = min(relaxed, max(distance + self.tolerance, self.increment) / size)
        self.largest = largest

        # Pass 2: take the largest pivot among the variables that reach a bound within that step.
        self.position, self.length, self.pivot, self.degenerate = -1, limit, 0.0, False
        if relaxed < limit:
            for k in range(count):
                if self.ratio[k] <= relaxed and fabs(direction.value[self.candidate[k]]) > fabs(self.pivot):
                    self._block(k, direction, limit)

    def find_long_step(self, direction: SparseVector, sign: float, limit: float, descent: float) -> None:
        """Find the step that minimizes the sum of infeasibilities, whose first slope is -`descent`."""
        self.find_block(direction, sign, limit)

        # Take the breakpoints from a heap, nearest first, until the descent is used up.
        count = self._list_breakpoints(direction, sign)
        for k in range(count // 2 - 1, -1, -1):
            self._sift_down(k, count)
        ahead, best_pivot, negligible = count, 0.0, ZERO_SLOPE * descent
        while ahead > 0 and descent > negligible:
            ahead -= 1
            self._swap(0, ahead)
            self._sift_down(0, ahead)
            size = fabs(direction.value[self.candidate[ahead]])
            descent, best_pivot = descent - size, max(best_pivot, size)

        # Keep the blocking variable if the sum still falls there and its pivot is acceptable.
        if descent > negligible and (self.position < 0 or fabs(self.pivot) >= PIVOT_THRESHOLD * best_pivot):
            return

        # Otherwise go back from the last breakpoint passed to one with an acceptable pivot.
        for k in range(ahead, count):
            if fabs(direction.value[self.candidate[k]]) >= PIVOT_THRESHOLD * best_pivot:
                self._block(k, direction, self.length)
                return

    def _block(self, k: int, direction: SparseVector, limit: float) -> None:
        """Make candidate k the blocking variable, with EXPAND's positive step."""
        self.position = self.candidate[k]
        self.pivot = direction.value[self.position]
        shortest = self.increment / fabs(self.pivot)
        self.length = min(max(self.ratio[k], shortest), limit)
        self.degenerate = self.ratio[k] * fabs(self.pivot) <= self.tolerance

    def _list_breakpoints(self, direction: SparseVector, sign: float) -> int:
        """List the points within the step at which violated hard bounds come to hold, and count them."""
        count = 0
        for k in range(direction.count):
            position = direction.index[k]
            j, rate = self.head[position], sign * direction.value[position]
            violated = self.variables.side[j] & ~self.variables.elastic[j]
            if violated == (BELOW if rate > 0.0 else ABOVE) and fabs(rate) > self.pivot_tolerance:
                bound = self.variables.lower[j] if rate > 0.0 else self.variables.upper[j]
                self.candidate[count] = position
                self.ratio[count] = (bound - self.variables.value[j]) / rate
                count += 1 if self.ratio[count] <= self.length else 0
        return count

    def _sift_down(self, parent: int, count: int) -> None:
        """Restore the heap whose top is the nearest breakpoint."""
        while 2 * parent + 1 < count:
            child = 2 * parent + 1
            if child + 1 < count and self.ratio[child + 1] < self.ratio[child]:
                child += 1
            if self.ratio[parent] <= self.ratio[child]:
                return
            self._swap(parent, child)
            parent = child

    def _swap(self, a: int, b: int) -> None:
        self.candidate[a], self.candidate[b] = self.candidate[b], self.candidate[a]
        self.ratio[a], self.ratio[b] = self.ratio[b], self.ratio[a]
