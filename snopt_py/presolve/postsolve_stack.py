"""The reductions that were made, and how each is undone (Andersen and Andersen 1995).

Undoing gives a basis, whose factors then give the values. The multipliers are carried along
because they decide which variable is basic wherever two bounds meet.
"""

from cython.cimports.libc.math import INFINITY

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW

PINCHED = 4  # beside BELOW and ABOVE: the partner was left with equal bounds


class PostsolveStack:
    """A step removes a `variable`, a `row`, or both. Line k of `entries` is what step k took away."""

    def __init__(self, most_steps: int) -> None:
        self.steps = 0
        self.row = integers(most_steps)
        self.variable = integers(most_steps)
        self.cost = reals(most_steps)
        self.pivot = reals(most_steps)
        self.entries = PackedLines(most_steps, most_steps)
        self.partner = integers(most_steps, -1)  # who took over the variable's bounds
        self.partner_entry = reals(most_steps)
        self.inherited = integers(most_steps)  # the partner's sides that came from the variable

    def record(self, i: int, j: int, cost: float, pivot: float, source: PackedLines, line: int) -> int:
        k = self.steps
        self.row[k], self.variable[k], self.cost[k], self.pivot[k] = i, j, cost, pivot
        self.entries.open(k, source.end[line] - source.start[line])
        for p in range(source.start[line], source.end[line]):
            self.entries.push(k, source.index[p], source.value[p])
        self.steps += 1
        return 0

    def name_partner(self, j: int, entry: float, inherited: int) -> None:
        """For the step that is recorded next."""
        self.partner[self.steps], self.partner_entry[self.steps] = j, entry
        self.inherited[self.steps] = inherited

    def undo(self, state: Integers, multipliers: Reals, reduced_costs: Reals) -> None:
        """Complete the three vectors, which hold a solution of what was left."""
        self.state, self.multipliers, self.reduced_costs = state, multipliers, reduced_costs
        for k in range(self.steps - 1, -1, -1):
            if self.row[k] < 0:
                self.reduced_costs[self.variable[k]] = self._price(k)
            elif self.variable[k] < 0:
                self._restore_forcing_row(k)
            else:
                self.state[self.variable[k]] = BASIC
                self.multipliers[self.row[k]] = self._price(k) / self.pivot[k]
                if self.partner[k] >= 0:
                    self._return_bounds(k)

    def _price(self, k: int) -> float:
        price = self.cost[k]
        for p in range(self.entries.start[k], self.entries.end[k]):
            price -= self.entries.value[p] * self.multipliers[self.entries.index[p]]
        return price

    def _restore_forcing_row(self, k: int) -> None:
        """Take the multiplier that just keeps every variable on its bound. The last to agree is basic."""
        sign, least, basic = self.pivot[k], INFINITY, self.entries.index[self.entries.start[k]]
        for p in range(self.entries.start[k], self.entries.end[k]):
            ratio = sign * self.reduced_costs[self.entries.index[p]] / self.entries.value[p]
            if ratio < least:
                least, basic = ratio, self.entries.index[p]
        for p in range(self.entries.start[k], self.entries.end[k]):
            self.reduced_costs[self.entries.index[p]] -= sign * least * self.entries.value[p]
        self.multipliers[self.row[k]], self.state[basic] = sign * least, BASIC

    def _return_bounds(self, k: int) -> None:
        """If the partner rests on a bound that is not its own, the two change places."""
        j, partner = self.variable[k], self.partner[k]
        if self.state[partner] != AT_LOWER and self.state[partner] != AT_UPPER:
            return
        if self.inherited[k] & PINCHED:
            self.state[partner] = AT_LOWER if self.reduced_costs[partner] >= 0.0 else AT_UPPER
        side = BELOW if self.state[partner] == AT_LOWER else ABOVE
        if self.inherited[k] & side:
            change = self.reduced_costs[partner] / self.partner_entry[k]
            self.multipliers[self.row[k]] += change
            self.reduced_costs[j], self.reduced_costs[partner] = -change * self.pivot[k], 0.0
            move_together = self.pivot[k] * self.partner_entry[k] < 0.0
            self.state[j] = AT_LOWER if move_together == (side == BELOW) else AT_UPPER
            self.state[partner] = BASIC
