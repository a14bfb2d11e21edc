"""The postsolve stack: the reductions that were made, and how each is undone (Andersen and Andersen 1995).

The steps are undone in reverse. With multipliers y and reduced costs d = c - A'y:

- A fixed variable stays nonbasic, and gets  d_j = c_j - a_j'y.
- A variable that row i eliminated becomes basic, and takes its value from the row. Then d_j = 0 gives
  y_i = (c_j - sum_k a_kj y_k) / a_ij,  where k runs over the other rows.
- If the partner k of a doubleton equation rests on a bound that came from z_j, then k becomes basic
  instead, z_j goes to its own bound, and y_i grows by d_k / a_ik.
- A forcing row gets its multiplier from a dual ratio test on d_j / a_ij, so that every d_j of the row has
  the sign that its bound needs. The variable that decides the test becomes basic.
- The value of a merged pair is split so that one of the two is on a bound. The other takes the pair's state.
- If t times row i was added to row k, then y_i grows by t y_k.

Invariant: each restored row brings one basic variable, and an optimal basis stays optimal for the LP as it
was before the step.
"""

from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BASIC, BELOW, BETWEEN

# This bit joins BELOW and ABOVE in `inherited` when a doubleton leaves its partner with equal bounds.
FIXED_PARTNER = 4
# These are the kinds of step.
FIXED, FORCING, ELIMINATED, MERGED, ROW_ADDED, REDUNDANT = range(6)


class PostsolveStack:
    """Step k is of the `kind[k]`, and concerns `variable[k]`, `row[k]` or both.

    Line k of `columns` and of `rows` is their copy, if the step needs one. `pivot[k]` is their common entry,
    or a sign, or a multiple. For a doubleton, `inherited[k]` says which bounds of `partner[k]` came from the
    variable. For a merged variable, `lower[k]` and `upper[k]` are the bounds that its partner had.
    """

    def __init__(self, most_steps: int) -> None:
        self.steps = 0
        self.kind, self.row, self.variable = (
            work_integers(most_steps),
            work_integers(most_steps),
            work_integers(most_steps),
        )
        self.cost, self.pivot, self.right_side = (
            work_reals(most_steps),
            work_reals(most_steps),
            work_reals(most_steps),
        )
        self.columns, self.rows = PackedLines(most_steps, most_steps), PackedLines(most_steps, most_steps)
        self.partner, self.partner_entry = work_integers(most_steps, -1), work_reals(most_steps)
        self.inherited = work_integers(most_steps)
        self.lower, self.upper = work_reals(most_steps), work_reals(most_steps)

    def record_fixed(self, j: int, value: float, cost: float, columns: PackedLines) -> int:
        k = self._push(FIXED, -1, j, 0.0)
        self.right_side[k], self.cost[k] = value, cost
        return _copy_line(columns, j, self.columns, k)

    def record_forcing(self, i: int, sign: float, rows: PackedLines) -> int:
        return _copy_line(rows, i, self.rows, self._push(FORCING, i, -1, sign))

    def record_eliminated(
        self,
        i: int,
        j: int,
        pivot: float,
        right_side: float,
        cost: float,
        rows: PackedLines,
        columns: PackedLines,
    ) -> int:
        """The two lines must be without the pivot."""
        k = self._push(ELIMINATED, i, j, pivot)
        self.right_side[k], self.cost[k] = right_side, cost
        _copy_line(rows, i, self.rows, k)
        return _copy_line(columns, j, self.columns, k)

    def record_merged(self, j: int, partner: int, ratio: float, lower: float, upper: float) -> None:
        k = self._push(MERGED, -1, j, ratio)
        self.partner[k], self.lower[k], self.upper[k] = partner, lower, upper

    def record_row_added(self, source: int, factor: float, target: int) -> None:
        k = self._push(ROW_ADDED, source, -1, factor)
        self.partner[k] = target

    def record_redundant(self, i: int, slack: int) -> None:
        self._push(REDUNDANT, i, slack, 0.0)

    def name_partner(self, j: int, entry: float, inherited: int) -> None:
        """Mark the step that is recorded next as a doubleton equation, whose partner is variable j."""
        self.partner[self.steps], self.partner_entry[self.steps] = j, entry
        self.inherited[self.steps] = inherited

    def undo(
        self,
        state: Integers,
        value: Reals,
        multipliers: Reals,
        reduced_costs: Reals,
        lower: Reals,
        upper: Reals,
    ) -> None:
        """Complete the four vectors of a solution. The bounds are those that each variable had last."""
        self.state, self.value, self.multipliers, self.reduced_costs = (
            state,
            value,
            multipliers,
            reduced_costs,
        )
        for k in range(self.steps - 1, -1, -1):
            kind, j = self.kind[k], self.variable[k]
            if kind == FIXED:
                self.value[j], self.reduced_costs[j] = self.right_side[k], self._reduced_cost(k)
            elif kind == FORCING:
                self._restore_forcing_row(k)
            elif kind == ELIMINATED:
                self._restore_eliminated(k)
            elif kind == MERGED:
                self._split(k, lower[j], upper[j])
            elif kind == ROW_ADDED:
                self.multipliers[self.row[k]] += self.pivot[k] * self.multipliers[self.partner[k]]
            else:
                self.state[j] = BASIC

    def _push(self, kind: int, i: int, j: int, pivot: float) -> int:
        k = self.steps
        self.kind[k], self.row[k], self.variable[k], self.pivot[k] = kind, i, j, pivot
        self.steps += 1
        return k

    def _restore_eliminated(self, k: int) -> None:
        rest = self.right_side[k]
        for p in range(self.rows.start[k], self.rows.end[k]):
            rest -= self.rows.value[p] * self.value[self.rows.index[p]]
        self.state[self.variable[k]], self.value[self.variable[k]] = BASIC, rest / self.pivot[k]
        self.multipliers[self.row[k]] = self._reduced_cost(k) / self.pivot[k]
        if self.partner[k] >= 0:
            self._restore_doubleton_bounds(k)

    def _split(self, k: int, lower: float, upper: float) -> None:
        """The merged variable goes to one of these bounds if its partner can take the rest."""
        j, partner, ratio = self.variable[k], self.partner[k], self.pivot[k]
        state, total = self.state[partner], self.value[partner]
        if state in (AT_LOWER, AT_UPPER):
            self.state[j] = AT_LOWER if (state == AT_LOWER) == (ratio > 0.0) else AT_UPPER
        elif min(fabs(lower), fabs(upper)) == INFINITY:
            self.state[j] = BETWEEN
        else:
            self.state[j] = AT_LOWER if fabs(lower) <= fabs(upper) else AT_UPPER
        self.value[j] = lower if self.state[j] == AT_LOWER else upper if self.state[j] == AT_UPPER else 0.0
        rest = total - ratio * self.value[j]
        self.value[partner] = min(max(rest, self.lower[k]), self.upper[k])
        if self.value[partner] != rest and state != AT_LOWER and state != AT_UPPER:
            self.state[j], self.state[partner] = state, AT_LOWER if rest < self.lower[k] else AT_UPPER
            self.value[j] = (total - self.value[partner]) / ratio
        self.reduced_costs[j] = ratio * self.reduced_costs[partner]

    def _reduced_cost(self, k: int) -> float:
        reduced_cost = self.cost[k]
        for p in range(self.columns.start[k], self.columns.end[k]):
            reduced_cost -= self.columns.value[p] * self.multipliers[self.columns.index[p]]
        return reduced_cost

    def _restore_forcing_row(self, k: int) -> None:
        """Choose the multiplier at which the last of the row's reduced costs gets its proper sign."""
        sign, least, basic = self.pivot[k], INFINITY, self.rows.index[self.rows.start[k]]
        for p in range(self.rows.start[k], self.rows.end[k]):
            ratio = sign * self.reduced_costs[self.rows.index[p]] / self.rows.value[p]
            if ratio < least:
                least, basic = ratio, self.rows.index[p]
        for p in range(self.rows.start[k], self.rows.end[k]):
            self.reduced_costs[self.rows.index[p]] -= sign * least * self.rows.value[p]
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


def _copy_line(source: PackedLines, line: int, target: PackedLines, k: int) -> int:
    target.open(k, source.end[line] - source.start[line])
    for p in range(source.start[line], source.end[line]):
        target.push(k, source.index[p], source.value[p])
    return 0
