"""Derivatives by finite differences (Gill, Murray and Wright 1981).

The step h for column j is the interval times the column's length. The forward difference is
s(h) = (f(x + h e_j) - f(x)) / h. A central one is the slope at x of the parabola through x and steps a and b,

    (b s(a) - a s(b)) / (b - a),

with a = h and b = -h, or b = 2h where a bound leaves only one side. Its truncation error is O(h^2).

No point lies outside the bounds, and each quotient divides by the step that was taken after rounding.
Columns that share no row are perturbed in the same call (Curtis, Powell and Reid 1974).
"""

from contextlib import suppress
from functools import partial

import numpy as np
from cython.cimports.libc.math import fabs, isnan
from cython.cimports.snopt_py.linalg.sparse.counting_sort import grouped
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    clipped,
    copy,
    max_norm,
)
from numpy.typing import NDArray

from snopt_py.linalg.sparse.arrays import INTEGER, Integers, Mask, Reals, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.csc_products import combined_columns
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Problem, function_rows
from snopt_py.nlp.functions.difference_lengths import Lengths, Parabolas
from snopt_py.nlp.functions.function import Function, Output, Purpose

Indices = NDArray[np.integer]
BACKTRACK = 1e-3  # A step to an undefined point shrinks by this factor if it cannot be reversed.


class Differences:
    """Without a precision, a column's length is always 1 + |x|, as a user who gives an interval expects."""

    def __init__(
        self, function: Function, forward_interval: float, central_interval: float, precision: float = 0.0
    ) -> None:
        self.function, self.precision, self._groups = function, precision, -1
        self._moved = work_reals(function.shape[1])
        self.forget_lengths()
        self.lower, self.upper = function.problem.lower, function.problem.upper
        self.forward_interval, self.central_interval = forward_interval, central_interval

    def review_lengths(self, unit: Reals | None = None) -> None:
        """Have the lengths calibrated at the next estimate. Until the first, they follow the units."""
        self._is_calibrated = False
        if self.precision and unit is not None and not self._has_been_calibrated:
            copy(unit, self._least)

    def forget_lengths(self) -> None:
        self.lengths = Lengths(len(self._moved))
        self._least, self._share = self.lengths.least, self.lengths.share
        self._is_calibrated = self._has_been_calibrated = False

    def complete(self, x: Reals, output: Output, central: bool) -> Triplets:
        """Estimate the missing derivatives. Those of a fixed column, which cannot move, are zero."""
        derivatives = output.derivatives
        if not isnan(max_norm(derivatives.value)):
            return derivatives
        column, value = derivatives.column, derivatives.value.copy()
        missing, count = work_integers(len(value) + 1), 0
        for k in range(len(value)):
            if isnan(value[k]):
                value[k], missing[count] = 0.0, k
                count += self.lower[column[k]] < self.upper[column[k]]
        known, listed = derivatives._replace(value=as_array(value)), as_array(missing)[:count]
        if self.precision and not self._is_calibrated:
            self._is_calibrated = self._has_been_calibrated = True
            trial = partial(self._parabolas, np.asarray(x), output.values, derivatives, listed)
            self.lengths.calibrate(np.asarray(x), output.values, known, self.precision, trial)
        for group in self._in_groups(column, listed):
            entries = group
            estimates = self.estimate(
                x, output.values, derivatives.row[group], derivatives.column[group], central
            )
            for k in range(len(entries)):
                value[entries[k]] = estimates[k]
        return known

    def estimate(
        self,
        x: Reals,
        values: Reals,
        row: Indices,
        column: Indices,
        central: bool,
        purpose: Purpose | None = None,
    ) -> Reals:
        """Estimate entries of one group of columns, trying other steps where the function is undefined."""
        purpose = purpose or ("central" if central else "forward")
        slopes, steps = work_reals(len(row)), work_reals(len(row))
        if central:
            with suppress(Undefined):
                self._fit_parabolas(x, values, row, column, purpose, slopes, steps)
                return as_array(slopes)
        for k in range(len(row)):
            steps[k] = self.step(x, column[k], self.forward_interval, 1.0)
        try:
            self._find_slopes(x, values, row, column, purpose, steps, slopes)
        except Undefined:
            for k in range(len(row)):
                step = self.step(x, column[k], self.forward_interval, 1.0)
                steps[k] = (
                    -step if self._fits_both_ways(x, column[k], self.forward_interval) else BACKTRACK * step
                )
            self._find_slopes(x, values, row, column, purpose, steps, slopes)
        return as_array(slopes)

    def steps(self, x: Reals, interval: float, multiple: float) -> Reals:
        steps = work_reals(len(x))
        for j in range(len(x)):
            steps[j] = self.step(x, j, interval, multiple)
        return as_array(steps)

    def step(self, x: Reals, j: int, interval: float, multiple: float) -> float:
        """Return a column's step. If that does not fit both ways, `multiple` times it fits one way."""
        size, above, below = interval * self._length(x, j), self.upper[j] - x[j], x[j] - self.lower[j]
        if min(above, below) >= size:
            return size
        return min(size, max(above, below) / multiple) * (1.0 if above >= below else -1.0)

    def _length(self, x: Reals, j: int) -> float:
        return self._least[j] + self._share[j] * fabs(x[j])

    def _fits_both_ways(self, x: Reals, j: int, interval: float) -> bool:
        return min(self.upper[j] - x[j], x[j] - self.lower[j]) >= interval * self._length(x, j)

    def _find_slopes(
        self,
        x: Reals,
        values: Reals,
        row: Indices,
        column: Indices,
        purpose: Purpose,
        steps: Reals,
        slopes: Reals,
    ) -> None:
        """Find the forward differences of some entries. The steps are overwritten with the ones taken."""
        copy(x, self._moved)
        for k in range(len(row)):
            j = column[k]
            self._moved[j] = clipped(x[j] + steps[k], self.lower[j], self.upper[j])
        self.function.call_aside(self._moved, purpose, False)
        for k in range(len(row)):
            steps[k] = self._moved[column[k]] - x[column[k]]
            slopes[k] = (self.function.value[row[k]] - values[row[k]]) / steps[k] if steps[k] else 0.0

    def _fit_parabolas(
        self,
        x: Reals,
        values: Reals,
        row: Indices,
        column: Indices,
        purpose: Purpose,
        slopes: Reals,
        curvatures: Reals,
    ) -> None:
        near, far, first = work_reals(len(row)), work_reals(len(row)), work_reals(len(row))
        for k in range(len(row)):
            near[k] = self.step(x, column[k], self.central_interval, 2.0)
            far[k] = -near[k] if self._fits_both_ways(x, column[k], self.central_interval) else 2 * near[k]
        self._find_slopes(x, values, row, column, purpose, near, first)
        self._find_slopes(x, values, row, column, purpose, far, slopes)
        for k in range(len(row)):
            a, b = near[k], far[k]
            curvatures[k] = 2 * (slopes[k] - first[k]) / (b - a)
            slopes[k] = (b * first[k] - a * slopes[k]) / (b - a) if a != b and a != 0 else slopes[k]

    def _parabolas(
        self, x: Reals, values: Reals, pattern: Triplets, missing: Integers, columns: Mask
    ) -> Parabolas:
        slopes, curvatures = np.full((2, len(pattern.row)), np.nan)
        chosen = missing[columns[pattern.column[missing]]]
        for entries in self._in_groups(pattern.column, chosen):
            slope, curvature = reals(len(entries)), reals(len(entries))
            with suppress(Undefined):
                self._fit_parabolas(
                    x, values, pattern.row[entries], pattern.column[entries], "central", slope, curvature
                )
                slopes[entries], curvatures[entries] = slope + 0.0 * curvature, curvature
        tried = Triplets(pattern.row[chosen], pattern.column[chosen], slopes[chosen], pattern.shape)
        return Parabolas(tried, curvatures[chosen], self.steps(x, self.central_interval, 2.0)[tried.column])

    def _in_groups(self, column: Indices, entries: Integers) -> list[Integers]:
        """Split these entries of a pattern by the groups of their columns."""
        if self._groups < 0:
            pattern, (m, n) = self.function.whole_pattern(), self.function.shape
            is_full = pattern.count == m * np.count_nonzero(as_array(self.function.columns))
            self._group = (np.arange(n) if is_full else column_groups(pattern)).astype(INTEGER)
            self._groups = as_array(self._group).max(initial=0) + 1
        key = work_integers(len(entries))
        for k in range(len(entries)):
            key[k] = self._group[column[entries[k]]]
        start, order = grouped(key, self._groups)
        in_order = as_array(entries)[order]
        return [in_order[start[g] : start[g + 1]] for g in range(self._groups) if start[g] < start[g + 1]]


def column_groups(pattern: Triplets | Pattern) -> NDArray[np.intp]:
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


def fraction_within_linear_rows(problem: Problem, x: Reals, step: Reals, tolerance: float) -> float:
    """Return how much of a step keeps the linear rows well within their tolerance."""
    if not len(problem.matrix.data):
        return 1.0
    activity, rate = combined_columns(problem.matrix, x), combined_columns(problem.matrix, step)
    lower, upper, fraction = problem.row_lower, problem.row_upper, 1.0
    as_array(rate)[function_rows(problem)] = 0.0
    for i in range(len(rate)):
        slack = upper[i] - activity[i] if rate[i] > 0 else activity[i] - lower[i]
        fraction = min(fraction, (max(slack, 0.0) + 0.5 * tolerance) / fabs(rate[i]))
    return fraction
