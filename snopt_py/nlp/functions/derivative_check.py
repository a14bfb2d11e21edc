"""Comparing the user's derivatives with differences (Gill, Murray and Wright 1981).

The cheap test compares Jp with (f(x + hp) - f(x)) / h for one direction p, and the full test does so for
each column. A derivative d and its estimate e have the relative error

    |d - e| / (u + min(|d|, |e|)),

where u is the unit of the row over that of the column. It is 1 unless the problem has been scaled.

The estimate is uncertain by its rounding error, precision (unit + |f|) / h. When the relative error is
large, a second estimate is made, and the distance between the two is added as the truncation error. A
derivative is doubtful only if its error is large, the estimate is reliable, and |d - e| far exceeds the
uncertainty.
"""

from contextlib import suppress

import numpy as np
from cython.cimports.libc.math import fabs, isnan, sin, sqrt
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    clipped,
    fill,
    multiply_by,
)
from cython.cimports.snopt_py.nlp.functions.finite_differences import fraction_within_linear_rows

from snopt_py.linalg.sparse.arrays import INTEGER, Integers, Mask, Reals, integers, marked, mask
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import CheapTest, Comparison, Listener, Verification, worst_doubtful
from snopt_py.nlp.functions.evaluator import Evaluator
from snopt_py.nlp.functions.function import Function, Halt
from snopt_py.nlp.functions.point import Point, Sample
from snopt_py.nlp.functions.sum_of_squares import SumOfSquares

DOUBTFUL = 1e-3  # A larger relative error is reported.
WRONG = 0.1  # A relative error this large ends the run, if the full test finds it.
FEW_COLUMNS = 100  # After a failed run, so many columns are worth checking one by one.
SIGNIFICANCE = 10.0  # An error must be this many times the uncertainty of the estimate.


class Verifier:
    """It checks one function at one point, and skips any test that meets an undefined value.

    Of a sum of squares, it checks the Jacobian of the residuals.

    The latest comparison is in `derivative`, `estimate`, `uncertainty` and `unit`, with an entry a row.
    """

    def __init__(self, evaluator: Evaluator, function: Function, sample: Sample, tolerance: float) -> None:
        """The sample is in the user's units. The cheap test keeps the linear rows within the tolerance."""
        self.differences, self.units = evaluator.differences[function], evaluator.units
        self.function, self.is_of_residuals = self.differences.function, isinstance(function, SumOfSquares)
        self.x, self.tolerance, self.precision = sample.x, tolerance, evaluator.precision
        self._take_output(function, sample)
        self.steps, rows = work_reals(len(self.x)), len(self.values)
        for j in range(len(self.x)):
            self.steps[j] = (
                self.differences.step(self.x, j, self.differences.forward_interval, 2.0)
                * self.function.columns[j]
            )
        self.derivative, self.estimate, self.uncertainty, self.unit = (
            work_reals(rows),
            work_reals(rows),
            work_reals(rows),
            work_reals(rows),
        )

    def count(self) -> tuple[int, int]:
        """Return how many derivatives the user supplied, and how many there are."""
        needed = self.function.count_derivatives()
        return needed - int(np.isnan(self.entries).sum()), needed

    def test_cheaply(self, listener: Listener) -> None:
        """Test along one direction. After a failure, bisect the columns to find one that is at fault."""
        if len(columns := self._checked_columns()):
            try:
                worst = self._along(columns)
                if worst.is_doubtful or listener.wants_progress:
                    listener.hear(CheapTest(worst, self._bisect(columns) if worst.is_doubtful else None))
            except Undefined:
                pass

    def find_culprit(self) -> Comparison | None:
        """Return the worst derivative, if any is doubtful. Many columns get only the cheap test."""
        columns, found = self._checked_columns(), list[Comparison]()
        if len(columns) > FEW_COLUMNS:
            with suppress(Undefined):
                return self._bisect(columns) if self._along(columns).is_doubtful else None
            return None
        known = as_array(self.places.column)[~np.isnan(self.entries)]
        for j in np.unique(np.append(columns, known[as_array(self.steps)[known] != 0])):
            with suppress(Undefined):
                found += self._column(int(j))
        return worst_doubtful(found)

    def verify(self, columns: range, listener: Listener) -> None:
        comparisons: list[Comparison] = []
        for j in columns:
            if self.steps[j]:
                with suppress(Undefined):
                    comparisons += self._column(j)
        listener.hear(Verification(self.function.is_objective, columns, comparisons))
        worst = worst_doubtful(comparisons)
        if worst and worst.error >= WRONG:
            raise Halt(Outcome.WRONG_GRADIENT if self.function.is_objective else Outcome.WRONG_JACOBIAN)

    def _take_output(self, function: Function, sample: Point) -> None:
        if isinstance(function, SumOfSquares):
            self.values, jacobian = function.residuals_at(self.x)
            rows, columns = np.asarray(jacobian.row, INTEGER), np.asarray(jacobian.column, INTEGER)
            self.entries, self.places = jacobian.value, Pattern(rows, columns, jacobian.shape)
            return
        if self.function.is_objective:
            self.values, self.entries = work_reals(1, sample.given_objective), sample.given_gradient
        else:
            self.values, self.entries = sample.given_rows, sample.given_jacobian
        self.places = (
            sample.layout.of_objective if self.function.is_objective else sample.layout.of_constraints
        )

    def _checked_columns(self) -> Integers:
        is_checked = mask(len(self.x))
        for j in range(len(self.x) if len(self.values) else 0):
            is_checked[j] = self.steps[j] != 0
        for k in range(self.places.count):
            is_checked[self.places.column[k]] &= not isnan(self.entries[k])
        return marked(as_array(is_checked))

    def _bisect(self, columns: Integers) -> Comparison | None:
        while len(columns) > 1:
            columns = max(np.array_split(columns, 2), key=lambda half: self._along(half).error)
        return worst_doubtful(self._column(int(columns[0])))

    def _along(self, columns: Integers) -> Comparison:
        """Compare along a direction in these columns, and return the row with the largest error."""
        step = work_reals(len(self.x))
        for k in range(len(columns)):
            step[columns[k]] = 2 * self.steps[columns[k]] * (0.75 + 0.25 * sin(columns[k] + 1.0))
        fraction = fraction_within_linear_rows(self.function.problem, self.x, step, self.tolerance)
        multiply_by(step, 0.5 * fraction)
        interval = fraction * self.differences.forward_interval
        self._begin_comparison(step, interval, 1.0)
        multiply_by(self.derivative, 1 / interval)
        self._difference(step, 1.0, interval, self.estimate)
        if self._has_large_error(mask(len(self.values))):
            other = work_reals(len(self.values))
            self._difference(step, 2.0, interval, other)
            self._add_disagreement(other)
        worst = 0
        for k in range(len(self.values)):
            is_larger = self._error(k) > self._error(worst)
            if is_larger if self._is_doubtful(k) == self._is_doubtful(worst) else self._is_doubtful(k):
                worst = k
        return self._comparison(worst, -1, 0.0, interval)

    def _column(self, j: int) -> list[Comparison]:
        """Every row is differenced, so that an entry which is missing from the pattern shows up too."""
        step, is_missing = work_reals(len(self.x)), mask(len(self.values))
        step[j] = 1.0
        self._begin_comparison(step, fabs(self.steps[j]), self.units.column[j])
        for p in range(self.places.count):
            is_missing[self.places.row[p]] |= self.places.column[p] == j and isnan(self.entries[p])
        rows, columns = np.arange(len(self.values), dtype=INTEGER), integers(len(self.values), j)
        self.estimate = self.differences.estimate(self.x, self.values, rows, columns, False, "check")
        if self._has_large_error(is_missing):
            forward = self.estimate
            self.estimate = self.differences.estimate(self.x, self.values, rows, columns, True, "check")
            self._add_disagreement(forward)
        return [
            self._comparison(k, j, self.x[j], self.steps[j])
            for k in range(len(self.values))
            if not is_missing[k] and (self.derivative[k] or self.estimate[k] or self.function.is_objective)
        ]

    def _begin_comparison(self, step: Reals, interval: float, column_unit: float) -> None:
        """Take the known derivatives along the step, and the rounding error of a difference."""
        fill(self.derivative, 0.0)
        for p in range(self.places.count):
            if not isnan(self.entries[p]):
                self.derivative[self.places.row[p]] += self.entries[p] * step[self.places.column[p]]
        for k in range(len(self.values)):
            unit = (
                self.units.objective if self.function.is_objective else self.units.row[self.function.rows[k]]
            )
            unit = sqrt(unit) if self.is_of_residuals else unit
            self.unit[k], self.uncertainty[k] = (
                unit / column_unit,
                self.precision * (unit + fabs(self.values[k])) / interval,
            )

    def _difference(self, step: Reals, multiple: float, interval: float, estimate: Reals) -> None:
        moved = work_reals(len(self.x))
        for j in range(len(moved)):
            moved[j] = clipped(
                self.x[j] + multiple * step[j], self.differences.lower[j], self.differences.upper[j]
            )
        self.function.call_aside(moved, "check", False)
        for k in range(len(estimate)):
            estimate[k] = (self.function.value[k] - self.values[k]) / (multiple * interval)

    def _add_disagreement(self, other: Reals) -> None:
        for k in range(len(other)):
            self.uncertainty[k] += fabs(other[k] - self.estimate[k])

    def _has_large_error(self, is_left_out: Mask) -> bool:
        count = 0
        for k in range(len(self.values)):
            count += not is_left_out[k] and self._error(k) > DOUBTFUL
        return count > 0

    def _error(self, k: int) -> float:
        derivative, estimate = self.derivative[k], self.estimate[k]
        return fabs(derivative - estimate) / (self.unit[k] + min(fabs(derivative), fabs(estimate)))

    def _is_doubtful(self, k: int) -> bool:
        """Estimates that disagree with each other, as they do near a singularity, raise no doubt."""
        is_reliable = self.uncertainty[k] <= WRONG * (self.unit[k] + fabs(self.estimate[k]))
        is_significant = fabs(self.derivative[k] - self.estimate[k]) > SIGNIFICANCE * self.uncertainty[k]
        return self._error(k) > DOUBTFUL and is_reliable and is_significant

    def _comparison(self, k: int, column: int, x: float, interval: float) -> Comparison:
        figures = x, interval, self.derivative[k], self.estimate[k], self._error(k)
        return Comparison(
            self.function.rows[k], column, *figures, self._is_doubtful(k), k if self.is_of_residuals else -1
        )
