"""How far a step may go, and which variable stops it.

The two passes are those of Harris (1973). The tolerance that grows a little with every step, so that
none has zero length, is EXPAND: Gill, Murray, Saunders and Wright (1989).
"""

from cython.cimports.libc.math import INFINITY, fabs

from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.sparse.arrays import Integers, integers, reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import ABOVE, BELOW
from snopt_py.qp.settings import Settings

GOOD_SHARE = 0.1  # of the largest pivot on offer
RAY_TOLERANCE = 3.7e-11  # a larger pivot tolerance must not turn a step into a ray


class RatioTest:
    """After a test, `position` is that of the blocking variable, or -1 if the step reached its limit."""

    def __init__(self, head: Integers, variables: Variables, settings: Settings) -> None:
        self.head = head  # the variable in each position
        self.variables = variables
        self.pivot_tolerance = settings.pivot_tolerance
        self.frequency = settings.expand_frequency
        most = variables.size
        self.candidate = integers(most)
        self.ratio = reals(most)
        self.restart(settings.feasibility_tolerance)

    def restart(self, final_tolerance: float) -> None:
        """Begin a cycle of EXPAND. The nonbasic variables must be on their bounds."""
        self.tolerance = 0.5 * final_tolerance
        self.growth = 0.5 * final_tolerance / self.frequency
        self.steps_left = self.frequency

    def expand(self) -> None:
        self.tolerance += self.growth
        self.steps_left -= 1

    def find_block(self, direction: SparseVector, sign: float, limit: float) -> None:
        """Stop at floors and ceilings. Of the variables that reach theirs about first, take the fastest."""
        self._two_passes(direction, sign, limit, self.pivot_tolerance)
        if self.length == INFINITY and self.pivot_tolerance > RAY_TOLERANCE:
            self._two_passes(direction, sign, limit, RAY_TOLERANCE)

    def _two_passes(self, direction: SparseVector, sign: float, limit: float, smallest_pivot: float) -> None:
        longest, count, largest = limit, 0, 0.0
        for k in range(direction.count):
            position = direction.index[k]
            j, rate = self.head[position], sign * direction.value[position]
            speed = fabs(rate)
            largest = max(largest, speed)
            x = self.variables.value[j]
            room = self.variables.ceiling[j] - x if rate > 0.0 else x - self.variables.floor[j]
            if room < longest * speed and speed > smallest_pivot:
                self.candidate[count], self.ratio[count] = position, room / speed
                count += 1
                longest = min(longest, max(room + self.tolerance, self.growth) / speed)
        self.largest = largest
        self.position, self.length, self.pivot, self.degenerate = -1, limit, 0.0, False
        if longest < limit:
            for k in range(count):
                if self.ratio[k] <= longest and fabs(direction.value[self.candidate[k]]) > fabs(self.pivot):
                    self._block(k, direction, limit)

    def find_turn(self, direction: SparseVector, sign: float, limit: float, gain: float) -> None:
        """In phase 1, go past the points where violations end, for as long as their sum still falls."""
        self.find_block(direction, sign, limit)
        count = self._list_breakpoints(direction, sign)
        for k in range(count // 2 - 1, -1, -1):
            self._sift(k, count)
        passed, best_pivot, negligible = count, 0.0, 1e-9 * gain
        while passed > 0 and gain > negligible:
            passed -= 1
            self._swap(0, passed)
            self._sift(0, passed)
            speed = fabs(direction.value[self.candidate[passed]])
            gain, best_pivot = gain - speed, max(best_pivot, speed)
        if gain > negligible and (self.position < 0 or fabs(self.pivot) >= GOOD_SHARE * best_pivot):
            return
        for k in range(passed, count):
            if fabs(direction.value[self.candidate[k]]) >= GOOD_SHARE * best_pivot:
                self._block(k, direction, self.length)
                return

    def _block(self, k: int, direction: SparseVector, limit: float) -> None:
        self.position = self.candidate[k]
        self.pivot = direction.value[self.position]
        shortest = self.growth / fabs(self.pivot)
        self.length = min(max(self.ratio[k], shortest), limit)
        self.degenerate = self.ratio[k] * fabs(self.pivot) <= self.tolerance

    def _list_breakpoints(self, direction: SparseVector, sign: float) -> int:
        """Where, within the step, violated bounds come to hold."""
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

    def _sift(self, parent: int, count: int) -> None:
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
