"""The variables v = (x, s), columns and then slacks, with their bounds l <= v <= u, states and costs.

Every phase minimizes a piecewise-linear penalty function (Wolfe 1965; Gill, Murray and Saunders 2005),

    objective_weight * f(x)  +  sum over j of  penalty_j * max(l_j - v_j, 0, v_j - u_j).

A hard bound has the penalty 1, and is never violated again once it holds. An elastic bound has the elastic
weight as its penalty, and may be violated at that price.

Invariants, from `set_phase_costs` on:
- `side[j]` names the linear piece on which v_j lies, and `cost[j]` is the derivative on that piece.
- A step may move v_j only between `floor[j]` and `ceiling[j]`.
- A nonbasic variable with reduced gradient d improves the phase's objective by rising if -d exceeds
  `up_threshold[j]`, and by falling if d exceeds `down_threshold[j]`. A threshold is 0 for a move within the
  piece, the penalty for a move across an elastic bound, and infinite for a move that is not allowed.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.activeset.core.states import is_on_bound
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW, BETWEEN, SUPERBASIC


class Variables:
    def __init__(self, lower: Reals, upper: Reals, unit: Reals, tolerance: float) -> None:
        self.size = len(lower)
        self.lower = lower
        self.upper = upper
        self.unit = unit  # This converts a scaled violation to the user's units.
        self.tolerance = tolerance
        self.value = work_reals(self.size)
        self.state = work_integers(self.size)
        self.side = work_integers(self.size)  # Each is BELOW, ABOVE, or 0 within the bounds.
        self.elastic = work_integers(self.size)  # These bits mark the sides that are elastic at present.
        self.frozen = work_integers(self.size)  # A frozen variable is nonbasic and is not priced.
        self.gradient = work_reals(self.size)  # This is the gradient of f alone.
        self.cost = work_reals(self.size)
        self.floor = work_reals(self.size)
        self.ceiling = work_reals(self.size)
        self.up_threshold = work_reals(self.size)
        self.down_threshold = work_reals(self.size)
        self.violated = 0  # This counts the violated hard bounds.

    def restart(self, tolerance: float) -> None:
        """Forget every phase."""
        self.tolerance, self.violated, self.any_elastic, self.may_pass = tolerance, 0, False, False
        self.objective_weight = self.elastic_weight = 0.0
        for j in range(self.size):
            self.side[j] = self.elastic[j] = self.frozen[j] = 0
            self.gradient[j] = self.cost[j] = self.floor[j] = self.ceiling[j] = 0.0
            self.up_threshold[j] = self.down_threshold[j] = 0.0

    def set_phase_costs(self, objective_weight: float, elastic_weight: float, may_pass: bool) -> None:
        """Begin a phase. If steps `may_pass`, only satisfied hard bounds stop them; if not, all do.

        Passing bounds that carry a weight could cycle, since EXPAND's argument no longer holds.
        """
        self.objective_weight = objective_weight
        self.elastic_weight = elastic_weight
        self.may_pass = may_pass
        self.any_elastic = False
        self.violated = 0
        for j in range(self.size):
            if self.elastic[j]:
                self.any_elastic = True
            side = self.find_side(j)
            self.side[j] = 0
            self.put_on_side(j, side)
            self.set_thresholds(j)

    def count_violated(self) -> int:
        count = 0
        for j in range(self.size):
            if self.find_side(j) & ~self.elastic[j]:
                count += 1
        return count

    def mark_sides(self) -> None:
        """Bring `side` and `violated` up to date for the dual method's log. The costs stay as they are."""
        for j in range(self.size):
            self.side[j] = self.find_side(j)
        self.violated = self.count_violated()

    def find_side(self, j: int) -> int:
        """An elastic variable keeps its side until it has clearly left it, or steps could cycle."""
        if is_on_bound(self.state[j]):
            return 0
        elastic_side = self.side[j] & self.elastic[j]
        if self.value[j] < self.lower[j] + (self.tolerance if elastic_side == BELOW else -self.tolerance):
            return BELOW
        if self.value[j] > self.upper[j] - (self.tolerance if elastic_side == ABOVE else -self.tolerance):
            return ABOVE
        return 0

    def put_on_side(self, j: int, side: int) -> float:
        """Move variable j to another linear piece, and return the change in its cost."""
        hard = ~self.elastic[j]
        self.violated += (1 if side & hard else 0) - (1 if self.side[j] & hard else 0)
        self.side[j] = side
        before = self.cost[j]
        self.set_cost(j)
        if self.may_pass:
            self.floor[j] = self.lower[j] if BELOW & hard & ~side else -INFINITY
            self.ceiling[j] = self.upper[j] if ABOVE & hard & ~side else INFINITY
        else:
            self.floor[j], self.ceiling[j] = self.next_bound(j, -1.0), self.next_bound(j, 1.0)
        return self.cost[j] - before

    def set_cost(self, j: int) -> None:
        self.cost[j] = self.objective_weight * self.gradient[j]
        if self.side[j]:
            self.cost[j] += self.penalty(j, self.side[j]) * (1.0 if self.side[j] == ABOVE else -1.0)

    def penalty(self, j: int, side: int) -> float:
        return self.elastic_weight * self.unit[j] if side & self.elastic[j] else 1.0

    def next_bound(self, j: int, sign: float) -> float:
        """Return the first bound that variable j meets when it moves with this sign."""
        if self.side[j] == BELOW:
            return self.lower[j] if sign > 0.0 else -INFINITY
        if self.side[j] == ABOVE:
            return INFINITY if sign > 0.0 else self.upper[j]
        return self.upper[j] if sign > 0.0 else self.lower[j]

    def side_entered(self, j: int, sign: float) -> int:
        """Return the side on which a nonbasic variable will be once it moves with this sign."""
        if not is_on_bound(self.state[j]):
            return self.side[j]
        if self.lower[j] < self.upper[j] and (sign > 0.0) == (self.state[j] == AT_LOWER):
            return 0
        return ABOVE if sign > 0.0 else BELOW

    def set_thresholds(self, j: int) -> None:
        self.up_threshold[j], self.down_threshold[j] = self._threshold(j, 1.0), self._threshold(j, -1.0)

    def _threshold(self, j: int, sign: float) -> float:
        if self.state[j] == BASIC or self.frozen[j]:
            return INFINITY
        side = self.side_entered(j, sign)
        if side == self.side[j]:
            return 0.0
        return self.penalty(j, side) if side & self.elastic[j] else INFINITY

    def is_fixed(self, j: int) -> bool:
        return self.lower[j] == self.upper[j]

    def has_superbasics(self) -> bool:
        count = 0
        for j in range(self.size):
            count += self.state[j] == SUPERBASIC
        return count > 0

    def may_enter(self, j: int) -> bool:
        return self.state[j] != BASIC and (self.lower[j] < self.upper[j] or self.elastic[j] != 0)

    def reject(self, j: int) -> None:
        """Keep a variable from entering until the next `set_phase_costs`."""
        self.up_threshold[j] = self.down_threshold[j] = INFINITY

    def release(self, j: int, sign: float, state: int) -> None:
        """Free a nonbasic variable to move with the given sign."""
        self.put_on_side(j, self.side_entered(j, sign))
        self.state[j] = state
        self.reject(j)

    def make_nonbasic(self, j: int) -> float:
        """Make a variable nonbasic on the bound that it has reached. Return the change in its cost."""
        nearer_lower = fabs(self.value[j] - self.lower[j]) <= fabs(self.value[j] - self.upper[j])
        self.state[j] = AT_LOWER if nearer_lower else AT_UPPER
        change = self.put_on_side(j, 0)
        self.set_thresholds(j)
        return change

    def hold(self, j: int) -> None:
        """Make a variable nonbasic where it is, or on a hard bound that it has reached or passed."""
        distance = min(self.value[j] - self.lower[j], self.upper[j] - self.value[j])
        self.state[j] = BETWEEN
        if distance <= 0.0 and not self.find_side(j) & self.elastic[j]:
            self.make_nonbasic(j)
            self.value[j] = self.lower[j] if self.state[j] == AT_LOWER else self.upper[j]
        self.set_thresholds(j)

    def reset_to_bounds(self) -> int:
        """Put nonbasic variables exactly on their bounds. Return how many moved."""
        moved = 0
        for j in range(self.size):
            before = self.value[j]
            if self.state[j] == AT_LOWER:
                self.value[j] = self.lower[j]
            elif self.state[j] == AT_UPPER:
                self.value[j] = self.upper[j]
            elif self.state[j] != BASIC and self.find_side(j) & ~self.elastic[j]:
                self.hold(j)
            if self.value[j] != before:
                moved += 1
        return moved

    def hold_superbasics(self) -> None:
        for j in range(self.size):
            if self.state[j] == SUPERBASIC:
                self.hold(j)
