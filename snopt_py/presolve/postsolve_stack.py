"""The postsolve stack: the reductions that were made, and how each is undone (Andersen and Andersen 1995).

The steps are undone in reverse. With multipliers y and reduced costs d = c - A'y:

- A fixed variable stays nonbasic, and gets  d_j = c_j - a_j'y.
- A variable that row i eliminated becomes basic, and d_j = 0 gives  y_i = (c_j - sum_k a_kj y_k) / a_ij,
  where k runs over the other rows.
- If the partner k of a doubleton equation rests on a bound that came from z_j, then k becomes basic
  instead, z_j goes to its own bound, and y_i grows by d_k / a_ik.
- A forcing row gets its multiplier from a dual ratio test on d_j / a_ij, so that every d_j of the row has
  the sign that its bound needs. The variable that decides the test becomes basic.

Invariant: each restored row brings one basic variable, and an optimal basis stays optimal for the LP as it
was before the step. No values are computed, because the factors of the final basis give them.
"""

from cython.cimports.libc.math import INFINITY

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW

# This bit joins BELOW and ABOVE in `inherited` when a doubleton leaves its partner with equal bounds.
FIXED_PARTNER = 4


class PostsolveStack:
    """Step k removes `variable[k]`, `row[k]` or both, with -1 for neither.

    Line k of `entries` is the variable's column, or the row if it is a forcing row, whose sign is then
    `pivot[k]`. For a doubleton, `inherited[k]` says which bounds of `partner[k]` came from the variable.
    """

    def __init__(self, most_steps: int) -> None:
        self.steps = 0
        self.row = integers(most_steps)
        self.variable = integers(most_steps)
        self.cost = reals(most_steps)
        self.pivot = reals(most_steps)
        self.entries = PackedLines(most_steps, most_steps)
        self.partner = integers(most_steps, -1)
        self.partner_entry = reals(most_steps)
        self.inherited = integers(most_steps)

    def record(self, i: int, j: int, cost: float, pivot: float, source: PackedLines, line: int) -> int:
        """Push a step that removes row i and variable j, with a copy of one line of `source`."""
        k = self.steps
        self.row[k], self.variable[k], self.cost[k], self.pivot[k] = i, j, cost, pivot
        self.entries.open(k, source.end[line] - source.start[line])
        for p in range(source.start[line], source.end[line]):
            self.entries.push(k, source.index[p], source.value[p])
        self.steps += 1
        return 0

    def name_partner(self, j: int, entry: float, inherited: int) -> None:
        """Mark the step that is recorded next as a doubleton equation, whose partner is variable j."""
        self.partner[self.steps], self.partner_entry[self.steps] = j, entry
        self.inherited[self.steps] = inherited

    def undo(self, state: Integers, multipliers: Reals, reduced_costs: Reals) -> None:
        """Complete the three vectors, which hold a basic solution of the reduced LP."""
        self.state, self.multipliers, self.reduced_costs = state, multipliers, reduced_costs
        for k in range(self.steps - 1, -1, -1):
            if self.row[k] < 0:
                self.reduced_costs[self.variable[k]] = self._reduced_cost(k)
            elif self.variable[k] < 0:
                self._restore_forcing_row(k)
            else:
                self.state[self.variable[k]] = BASIC
                self.multipliers[self.row[k]] = self._reduced_cost(k) / self.pivot[k]
                if self.partner[k] >= 0:
                    self._restore_doubleton_bounds(k)

    def _reduced_cost(self, k: int) -> float:
        reduced_cost = self.cost[k]
        for p in range(self.entries.start[k], self.entries.end[k]):
            reduced_cost -= self.entries.value[p] * self.multipliers[self.entries.index[p]]
        return reduced_cost

    def _restore_forcing_row(self, k: int) -> None:
        """Choose the multiplier at which the last of the row's reduced costs gets its proper sign."""
        sign, least, basic = self.pivot[k], INFINITY, self.entries.index[self.entries.start[k]]
        for p in range(self.entries.start[k], self.entries.end[k]):
            ratio = sign * self.reduced_costs[self.entries.index[p]] / self.entries.value[p]
            if ratio < least:
                least, basic = ratio, self.entries.index[p]
        for p in range(self.entries.start[k], self.entries.end[k]):
            self.reduced_costs[self.entries.index[p]] -= sign * least * self.entries.value[p]
        self.multipliers[self.row[k]], self.state[basic] = sign * least, BASIC

    def _restore_doubleton_bounds(self, k: int) -> None:
        """If the partner rests on a bound that is not its own, the two change places."""
        j, partner = self.variable[k], self.partner[k]
        if self.state[partner] != AT_LOWER and self.state[partner] != AT_UPPER:
            return
        if self.inherited[k] & FIXED_PARTNER:
            self.state[partner] = AT_LOWER if self.reduced_costs[partner] >= 0.0 else AT_UPPER
        side = BELOW if self.state[partner] == AT_LOWER else ABOVE
        if self.inherited[k] & side:
            change = self.reduced_costs[partner] / self.partner_entry[k]
            self.multipliers[self.row[k]] += change
            self.reduced_costs[j], self.reduced_costs[partner] = -change * self.pivot[k], 0.0
            move_together = self.pivot[k] * self.partner_entry[k] < 0.0
            self.state[j] = AT_LOWER if move_together == (side == BELOW) else AT_UPPER
            self.state[partner] = BASIC
