"""Derivatives by finite differences (Gill, Murray and Wright 1981).

The step for column j is h = interval (1 + |x_j|), and s(h) = (f(x + h e_j) - f(x)) / h is the forward
difference. A central difference is the slope at x of the parabola through x and two steps a and b,

    (b s(a) - a s(b)) / (b - a),

with a = h and b = -h, or b = 2h where a bound leaves only one side. Its truncation error is O(h^2).

No point lies outside the bounds, and each quotient divides by the step that was taken after rounding.
Columns that share no row are perturbed in the same call (Curtis, Powell and Reid 1974).
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.user_function import Output, Purpose, UserFunction

BACKTRACK = 1e-3  # A step to an undefined point shrinks by this factor if it cannot be reversed.


class Differences:
    def __init__(self, function: UserFunction, forward_interval: float, central_interval: float) -> None:
        self.function = function
        self.lower, self.upper = function.problem.lower, function.problem.upper
        self.forward_interval = forward_interval
        self.central_interval = central_interval

    def complete(self, x: Vector, output: Output, central: bool) -> Triplets:
        """Estimate the missing derivatives. Those of a fixed column, which cannot move, are zero."""
        derivatives = output.derivatives
        missing = np.flatnonzero(np.isnan(derivatives.value))
        if not len(missing):
            return derivatives
        value = np.nan_to_num(derivatives.value)
        missing = missing[(self.lower < self.upper)[derivatives.column[missing]]]
        group = self._groups[derivatives.column[missing]]
        order = np.argsort(group, kind="stable")
        for entries in (
            np.split(missing[order], np.flatnonzero(np.diff(group[order])) + 1) if len(missing) else ()
        ):
            row, column = derivatives.row[entries], derivatives.column[entries]
            value[entries] = self.estimate(x, output.values, row, column, central)
        return derivatives._replace(value=value)

    def estimate(
        self,
        x: Vector,
        values: Vector,
        row: NDArray[np.integer],
        column: NDArray[np.integer],
        central: bool,
        purpose: Purpose | None = None,
    ) -> Vector:
        """Estimate entries of one group of columns, trying other steps where the function is undefined."""

        def slope(step: Vector) -> tuple[Vector, Vector]:
            moved = x.copy()
            moved[column] = np.clip(x[column] + step, self.lower[column], self.upper[column])
            change = self.function.values(moved, purpose or ("central" if central else "forward")) - values
            taken = (moved - x)[column]
            return np.divide(change[row], taken, out=np.zeros(len(row)), where=taken != 0), taken

        def from_parabola(near: Vector, far: Vector) -> Vector:
            (first, a), (second, b) = slope(near), slope(far)
            return np.divide(b * first - a * second, b - a, out=second, where=(a != b) & (a != 0))

        if central:
            step, both_ways = self.steps(x, self.central_interval, 2.0)
            try:
                return from_parabola(step[column], np.where(both_ways, -step, 2 * step)[column])
            except Undefined:
                pass
        step, both_ways = self.steps(x, self.forward_interval, 1.0)
        try:
            return slope(step[column])[0]
        except Undefined:
            return slope(np.where(both_ways, -step, BACKTRACK * step)[column])[0]

    def steps(self, x: Vector, interval: float, multiple: float) -> tuple[Vector, Mask]:
        """Return each column's step, and whether it fits both ways. If not, `multiple` times it fits."""
        size, above, below = interval * (1 + np.abs(x)), self.upper - x, x - self.lower
        both_ways = np.minimum(above, below) >= size
        one_way = np.minimum(size, np.maximum(above, below) / multiple) * np.where(above >= below, 1.0, -1.0)
        return np.where(both_ways, size, one_way), both_ways

    @cached_property
    def _groups(self) -> NDArray[np.intp]:
        pattern, (m, n) = self.function.pattern, self.function.shape
        return np.arange(n) if len(pattern.row) == m * self.function.columns.sum() else column_groups(pattern)


def column_groups(pattern: Triplets) -> NDArray[np.intp]:
    """Color the columns greedily: each joins the first group that has none of its rows.

    The entries must be listed by columns. Bit g of `taken[i]` is set once group g has an entry in row i.
    """
    m, n = pattern.shape
    ends = np.searchsorted(pattern.column, np.arange(n + 1)).tolist()
    rows, taken, groups = pattern.row.tolist(), [0] * m, np.zeros(n, np.intp)
    for j in range(n):
        own, conflicts = rows[ends[j] : ends[j + 1]], 0
        for i in own:
            conflicts |= taken[i]
        first_free = ~conflicts & (conflicts + 1)
        groups[j] = first_free.bit_length() - 1
        for i in own:
            taken[i] |= first_free
    return groups
