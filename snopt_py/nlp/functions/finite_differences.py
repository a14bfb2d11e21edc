"""Derivatives by finite differences (Gill, Murray and Wright 1981).

The step h for column j is the interval times the column's length. The forward difference is
s(h) = (f(x + h e_j) - f(x)) / h. A central one is the slope at x of the parabola through x and steps a and b,

    (b s(a) - a s(b)) / (b - a),

with a = h and b = -h, or b = 2h where a bound leaves only one side. Its truncation error is O(h^2).

No point lies outside the bounds, and each quotient divides by the step that was taken after rounding.
Columns that share no row are perturbed in the same call (Curtis, Powell and Reid 1974).
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.nlp.functions.difference_lengths import Lengths, Parabolas
from snopt_py.nlp.functions.user_function import Output, Purpose, UserFunction

Indices = NDArray[np.integer]

BACKTRACK = 1e-3  # A step to an undefined point shrinks by this factor if it cannot be reversed.


class Differences:
    """Without a precision, a column's length is always 1 + |x|, as a user who gives an interval expects."""

    def __init__(
        self, function: UserFunction, forward_interval: float, central_interval: float, precision: float = 0.0
    ) -> None:
        self.function, self.precision = function, precision
        self.lengths, self._is_calibrated, self._has_been_calibrated = (
            Lengths(function.shape[1]),
            False,
            False,
        )
        self.lower, self.upper = function.problem.lower, function.problem.upper
        self.forward_interval = forward_interval
        self.central_interval = central_interval

    def review_lengths(self, unit: Vector | None = None) -> None:
        """Have the lengths calibrated at the next estimate. Until the first, they follow the units."""
        self._is_calibrated = False
        if self.precision and unit is not None and not self._has_been_calibrated:
            self.lengths.least = unit.copy()

    def complete(self, x: Vector, output: Output, central: bool) -> Triplets:
        """Estimate the missing derivatives. Those of a fixed column, which cannot move, are zero."""
        derivatives = output.derivatives
        missing = np.flatnonzero(np.isnan(derivatives.value))
        if not len(missing):
            return derivatives
        value = np.nan_to_num(derivatives.value)
        missing = missing[(self.lower < self.upper)[derivatives.column[missing]]]
        if self.precision and not self._is_calibrated:
            self._is_calibrated = self._has_been_calibrated = True
            trial = partial(self._parabolas, x, output.values, derivatives, missing)
            self.lengths.calibrate(x, output.values, derivatives._replace(value=value), self.precision, trial)
        for entries in self._in_groups(derivatives, missing):
            row, column = derivatives.row[entries], derivatives.column[entries]
            value[entries] = self.estimate(x, output.values, row, column, central)
        return derivatives._replace(value=value)

    def estimate(
        self,
        x: Vector,
        values: Vector,
        row: Indices,
        column: Indices,
        central: bool,
        purpose: Purpose | None = None,
    ) -> Vector:
        """Estimate entries of one group of columns, trying other steps where the function is undefined."""

        slope = partial(
            self._slopes, x, values, row, column, purpose or ("central" if central else "forward")
        )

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
        size, above, below = interval * self.lengths.at(x), self.upper - x, x - self.lower
        both_ways = np.minimum(above, below) >= size
        one_way = np.minimum(size, np.maximum(above, below) / multiple) * np.where(above >= below, 1.0, -1.0)
        return np.where(both_ways, size, one_way), both_ways

    def _slopes(
        self, x: Vector, values: Vector, row: Indices, column: Indices, purpose: Purpose, step: Vector
    ) -> tuple[Vector, Vector]:
        """Return the forward differences of some entries, and the steps that were taken."""
        moved = x.copy()
        moved[column] = np.clip(x[column] + step, self.lower[column], self.upper[column])
        change, taken = self.function.values(moved, purpose) - values, (moved - x)[column]
        return np.divide(change[row], taken, out=np.zeros(len(row)), where=taken != 0), taken

    def _parabolas(
        self, x: Vector, values: Vector, pattern: Triplets, missing: Indices, columns: Mask
    ) -> Parabolas:
        step, both_ways = self.steps(x, self.central_interval, 2.0)
        other = np.where(both_ways, -step, 2 * step)
        slopes, curvatures = np.full((2, len(pattern.row)), np.nan)
        chosen = missing[columns[pattern.column[missing]]]
        for entries in self._in_groups(pattern, chosen):
            column = pattern.column[entries]
            with suppress(Undefined):
                slope = partial(self._slopes, x, values, pattern.row[entries], column, "central")
                (first, a), (second, b) = slope(step[column]), slope(other[column])
                slopes[entries], curvatures[entries] = (
                    (b * first - a * second) / (b - a),
                    2 * (second - first) / (b - a),
                )
        tried = Triplets(pattern.row[chosen], pattern.column[chosen], slopes[chosen], pattern.shape)
        return Parabolas(tried, curvatures[chosen], step[tried.column])

    def _in_groups(self, pattern: Triplets, entries: Indices) -> Iterator[Indices]:
        group = self._groups[pattern.column[entries]]
        order = np.argsort(group, kind="stable")
        if len(entries):
            yield from np.split(entries[order], np.flatnonzero(np.diff(group[order])) + 1)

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


def fraction_within_linear_rows(problem: Problem, x: Vector, step: Vector, tolerance: float) -> float:
    """Return how much of a step keeps the linear rows well within their tolerance."""
    activity, rate = problem.matrix @ x, problem.matrix @ step
    rate[function_rows(problem)] = 0.0
    slack = np.where(rate > 0, problem.row_upper - activity, activity - problem.row_lower)
    return float(((np.maximum(slack, 0.0) + 0.5 * tolerance) / np.abs(rate)).min(initial=1.0))
