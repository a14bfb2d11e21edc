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

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.records import CheapTest, Comparison, Listener, Verification
from snopt_py.nlp.functions.finite_differences import Differences, fraction_within_linear_rows
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.functions.user_function import Halt, Output

DOUBTFUL = 1e-3  # A larger relative error is reported.
WRONG = 0.1  # A relative error this large ends the run, if the full test finds it.
FEW_COLUMNS = 100  # After a failed run, so many columns are worth checking one by one.
SIGNIFICANCE = 10.0  # An error must be this many times the uncertainty of the estimate.


class Verifier:
    """It checks one function at one point, and skips any test that meets an undefined value."""

    def __init__(
        self,
        differences: Differences,
        x: Vector,
        output: Output,
        precision: float,
        tolerance: float,
        units: Units,
    ) -> None:
        self.differences = differences
        self.function = differences.function
        self.x = x
        self.tolerance = tolerance  # The cheap test keeps the linear rows within this tolerance.
        self.values = output.values
        self.units = units
        self.row_unit = np.append(units.row, units.objective)[self.function.rows]
        self.noise = precision * (self.row_unit + np.abs(output.values))
        unknown = np.isnan(output.derivatives.value)
        self.missing, self.known = output.derivatives.where(unknown), output.derivatives.where(~unknown)
        self.steps = differences.steps(x, differences.forward_interval, 2.0)[0] * self.function.columns

    def count(self) -> tuple[int, int]:
        """Return how many derivatives the user supplied, and how many there are."""
        needed = self.function.count_derivatives()
        return needed - len(self.missing.row), needed

    def test_cheaply(self, listener: Listener) -> None:
        """Test along one direction. After a failure, bisect the columns to find one that is at fault."""
        if len(columns := self._checked_columns()):
            with suppress(Undefined):
                worst = self._along(columns)
                listener.hear(CheapTest(worst, self._bisect(columns) if worst.is_doubtful else None))

    def find_culprit(self) -> Comparison | None:
        """Return the worst derivative, if any is doubtful. Many columns get only the cheap test."""
        columns, found = self._checked_columns(), list[Comparison]()
        if len(columns) > FEW_COLUMNS:
            with suppress(Undefined):
                return self._bisect(columns) if self._along(columns).is_doubtful else None
            return None
        for j in np.unique(np.append(columns, self.known.column[self.steps[self.known.column] != 0])):
            with suppress(Undefined):
                found += self._column(int(j))
        return _worst_doubtful(found)

    def verify(self, columns: range, listener: Listener) -> None:
        comparisons: list[Comparison] = []
        for j in columns:
            if self.steps[j]:
                with suppress(Undefined):
                    comparisons += self._column(j)
        listener.hear(Verification(self.function.is_objective, columns, comparisons))
        worst = _worst_doubtful(comparisons)
        if worst and worst.error >= WRONG:
            raise Halt(Outcome.WRONG_GRADIENT if self.function.is_objective else Outcome.WRONG_JACOBIAN)

    def _checked_columns(self) -> NDArray[np.intp]:
        is_checked = (self.steps != 0) & bool(len(self.values))
        is_checked[self.missing.column] = False
        return np.flatnonzero(is_checked)

    def _bisect(self, columns: NDArray[np.intp]) -> Comparison | None:
        while len(columns) > 1:
            columns = max(np.array_split(columns, 2), key=lambda half: self._along(half).error)
        return _worst_doubtful(self._column(int(columns[0])))

    def _along(self, columns: NDArray[np.integer]) -> Comparison:
        """Compare along a direction in these columns, and return the row with the largest error."""
        interval, step = self.differences.forward_interval, np.zeros(len(self.x))
        step[columns] = self.steps[columns] * (0.75 + 0.25 * np.sin(columns + 1.0))
        fraction = fraction_within_linear_rows(self.function.problem, self.x, 2 * step, self.tolerance)
        interval, step = fraction * interval, fraction * step

        def difference(multiple: float) -> Vector:
            moved = np.clip(self.x + multiple * step, self.differences.lower, self.differences.upper)
            return (self.function.values(moved, "check") - self.values) / (multiple * interval)

        derivative, estimate = self.known.times(step) / interval, difference(1.0)
        uncertainty, unit = self.noise / interval, self.row_unit
        if (_errors(derivative, estimate, unit) > DOUBTFUL).any():
            uncertainty = uncertainty + np.abs(difference(2.0) - estimate)
        errors, doubtful = (
            _errors(derivative, estimate, unit),
            _doubts(derivative, estimate, uncertainty, unit),
        )
        k = int(np.argmax(errors * doubtful if doubtful.any() else errors))
        row = int(self.function.rows[k])
        return Comparison(row, -1, 0.0, interval, derivative[k], estimate[k], errors[k], bool(doubtful[k]))

    def _column(self, j: int) -> Iterator[Comparison]:
        """Every row is differenced, so that an entry which is missing from the pattern shows up too."""
        rows, unit = np.arange(len(self.values)), self.row_unit / self.units.column[j]
        derivative = self.known.times((np.arange(len(self.x)) == j) * 1.0)
        place = (self.x, self.values, rows, np.full(len(rows), j))
        checked = ~np.isin(rows, self.missing.row[self.missing.column == j])
        estimate = self.differences.estimate(*place, False, "check")
        uncertainty = self.noise / abs(self.steps[j])
        if (_errors(derivative, estimate, unit)[checked] > DOUBTFUL).any():
            forward, estimate = estimate, self.differences.estimate(*place, True, "check")
            uncertainty = uncertainty + np.abs(estimate - forward)
        errors, doubtful = (
            _errors(derivative, estimate, unit),
            _doubts(derivative, estimate, uncertainty, unit),
        )
        for k in np.flatnonzero(checked & ((derivative != 0) | (estimate != 0) | self.function.is_objective)):
            figures = self.x[j], self.steps[j], derivative[k], estimate[k], errors[k]
            yield Comparison(int(self.function.rows[k]), j, *figures, bool(doubtful[k]))


def _worst_doubtful(comparisons: Iterable[Comparison]) -> Comparison | None:
    return max((each for each in comparisons if each.is_doubtful), key=lambda each: each.error, default=None)


def _errors(derivative: Vector, estimate: Vector, unit: Vector) -> Vector:
    errors: Vector = np.abs(derivative - estimate) / (unit + np.minimum(np.abs(derivative), np.abs(estimate)))
    return errors


def _doubts(derivative: Vector, estimate: Vector, uncertainty: Vector, unit: Vector) -> Mask:
    """Estimates that disagree with each other, as they do near a singularity, raise no doubt."""
    is_reliable = uncertainty <= WRONG * (unit + np.abs(estimate))
    is_significant = np.abs(derivative - estimate) > SIGNIFICANCE * uncertainty
    return np.asarray((_errors(derivative, estimate, unit) > DOUBTFUL) & is_reliable & is_significant)
