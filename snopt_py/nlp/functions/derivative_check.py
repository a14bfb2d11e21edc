"""Comparing the user's derivatives with differences: in one direction, or element by element."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector, function_rows
from snopt_py.model.records import CheapTest, Comparison, Listener, Verification
from snopt_py.nlp.functions.finite_differences import Differences
from snopt_py.nlp.functions.user_function import Halt, Output

DOUBTFUL = 1e-3  # a relative error
WRONG = 0.1
CLEARLY = 10.0  # times the uncertainty in the differences


class Verifier:
    """Checks one function at one point. What cannot be evaluated is not checked."""

    def __init__(
        self, differences: Differences, x: Vector, output: Output, precision: float, tolerance: float
    ) -> None:
        self.differences = differences
        self.function = differences.function
        self.x = x
        self.tolerance = tolerance  # of the linear rows
        self.values = output.values
        self.noise = precision * (1 + np.abs(output.values))
        unknown = np.isnan(output.derivatives.value)
        self.gaps, self.known = output.derivatives.where(unknown), output.derivatives.where(~unknown)
        self.steps = differences.steps(x, differences.forward_interval, 2.0)[0] * self.function.columns

    def count(self) -> tuple[int, int]:
        needed = self.function.count_derivatives()
        return needed - len(self.gaps.row), needed

    def test_cheaply(self, listener: Listener) -> None:
        """After a failure, halving the set of columns finds one that is at fault."""
        columns = np.setdiff1d(np.flatnonzero(self.steps), self.gaps.column)
        if not len(columns) or not len(self.values):
            return
        with suppress(Undefined):
            worst, culprit = self._along(columns), None
            if worst.is_doubtful:
                while len(columns) > 1:
                    columns = max(np.array_split(columns, 2), key=lambda half: self._along(half).error)
                culprit = max(self._column(int(columns[0])), key=lambda element: element.error, default=None)
                culprit = culprit if culprit and culprit.is_doubtful else None
            listener.hear(CheapTest(worst, culprit))

    def verify(self, columns: range, listener: Listener) -> None:
        comparisons: list[Comparison] = []
        for j in columns:
            if self.steps[j]:
                with suppress(Undefined):
                    comparisons += self._column(j)
        listener.hear(Verification(self.function.is_objective, columns, comparisons))
        worst = max(
            (each for each in comparisons if each.is_doubtful), key=lambda each: each.error, default=None
        )
        if worst and worst.error >= WRONG:
            raise Halt(Outcome.WRONG_GRADIENT if self.function.is_objective else Outcome.WRONG_JACOBIAN)

    def _along(self, columns: NDArray[np.integer]) -> Comparison:
        """The worst row. A second call, if the first raises doubt, allows for curvature."""
        interval, step = self.differences.forward_interval, np.zeros(len(self.x))
        step[columns] = self.steps[columns] * (0.75 + 0.25 * np.sin(columns + 1.0))
        share = self._share_within_linear_rows(2 * step)
        interval, step = share * interval, share * step

        def difference(multiple: float) -> Vector:
            moved = np.clip(self.x + multiple * step, self.differences.lower, self.differences.upper)
            return (self.function.values(moved, "check") - self.values) / (multiple * interval)

        derivative, estimate = self.known.times(step) / interval, difference(1.0)
        uncertainty = self.noise / interval
        if (_errors(derivative, estimate) > DOUBTFUL).any():
            uncertainty = uncertainty + np.abs(difference(2.0) - estimate)
        errors, doubtful = _errors(derivative, estimate), _doubts(derivative, estimate, uncertainty)
        k = int(np.argmax(errors * doubtful if doubtful.any() else errors))
        row = int(self.function.rows[k])
        return Comparison(row, -1, 0.0, interval, derivative[k], estimate[k], errors[k], bool(doubtful[k]))

    def _share_within_linear_rows(self, step: Vector) -> float:
        problem = self.function.problem
        activity, rate = problem.matrix @ self.x, problem.matrix @ step
        rate[function_rows(problem)] = 0.0
        room = np.where(rate > 0, problem.row_upper - activity, activity - problem.row_lower)
        return float(((np.maximum(room, 0.0) + 0.5 * self.tolerance) / np.abs(rate)).min(initial=1.0))

    def _column(self, j: int) -> Iterator[Comparison]:
        """Every row is differenced, so that an entry which is missing from the pattern shows up too."""
        rows, unit = np.arange(len(self.values)), np.zeros(len(self.x))
        unit[j] = 1.0
        derivative, place = self.known.times(unit), (self.x, self.values, rows, np.full(len(rows), j))
        checked = ~np.isin(rows, self.gaps.row[self.gaps.column == j])
        estimate = self.differences.estimate(*place, False, "check")
        uncertainty = self.noise / abs(self.steps[j])
        if (_errors(derivative, estimate)[checked] > DOUBTFUL).any():
            forward, estimate = estimate, self.differences.estimate(*place, True, "check")
            uncertainty = uncertainty + np.abs(estimate - forward)
        errors, doubtful = _errors(derivative, estimate), _doubts(derivative, estimate, uncertainty)
        for k in np.flatnonzero(checked & ((derivative != 0) | (estimate != 0) | self.function.is_objective)):
            figures = self.x[j], self.steps[j], derivative[k], estimate[k], errors[k]
            yield Comparison(int(self.function.rows[k]), j, *figures, bool(doubtful[k]))


def _errors(derivative: Vector, estimate: Vector) -> Vector:
    errors: Vector = np.abs(derivative - estimate) / (1 + np.minimum(np.abs(derivative), np.abs(estimate)))
    return errors


def _doubts(derivative: Vector, estimate: Vector, uncertainty: Vector) -> Mask:
    """Estimates that disagree among themselves, as beside a singularity, accuse nothing."""
    is_firm = uncertainty <= WRONG * (1 + np.abs(estimate))
    is_clear = np.abs(derivative - estimate) > CLEARLY * uncertainty
    return np.asarray((_errors(derivative, estimate) > DOUBTFUL) & is_firm & is_clear)
