"""One of a problem's two functions, as the methods see it. The objective counts as having one row."""

from typing import Literal, NamedTuple

import cython
from cython.cimports.libc.math import NAN, isfinite, isnan
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import fill

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import INTEGER, Reals, integers, share
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.csc_products import csc_arrays
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, function_columns, function_rows
from snopt_py.model.solution import Calls

Purpose = Literal["check", "forward", "central"]  # These calls are besides those of a search.


class Halt(Exception):
    """The run must end here. The `failure` is the caller's to see, once the files are written."""

    def __init__(self, outcome: Outcome, cause: str = "", failure: BaseException | None = None) -> None:
        self.outcome = outcome
        self.cause = cause
        self.failure = failure


class Output(NamedTuple):
    values: Reals
    derivatives: Triplets  # A derivative that is left to differences is NaN.


class Function:
    """Each call leaves its results in `value`, and in `entry` for the derivatives at `places`.

    If the function is undefined at the point, `error` says why.
    """

    error: Undefined

    def __init__(self, problem: Problem, is_objective: bool, all_known: bool, watch: Watch) -> None:
        self.problem, self.is_objective, self.all_known, self.watch = problem, is_objective, all_known, watch
        self.name = "the objective" if is_objective else "the constraint function"
        self.rows = share(
            self, "rows", integers(1, -1) if is_objective else function_rows(problem).astype(INTEGER)
        )
        self.columns = share(self, "columns", function_columns(problem, is_objective))
        self.shape, self.value = (len(self.rows), len(self.columns)), work_reals(len(self.rows))
        self.may_lack = False  # If it is set, NaN marks a derivative that is left to differences.
        self.is_deferring = False  # If it is set, `evaluate` leaves every derivative NaN.
        self._calls, self._counts, self._seconds = 0, {"check": 0, "forward": 0, "central": 0}, 0.0

    def count_derivatives(self) -> int:
        """Return how many may be nonzero."""
        if self.is_objective or self.problem.jacobian_pattern is None:
            return len(self.rows) * self._count_columns()
        return self.whole_pattern().count

    def whole_pattern(self) -> Pattern:
        """Return every derivative that may be nonzero, by columns."""
        declared, m, count = None if self.is_objective else self.problem.jacobian_pattern, len(self.rows), 0
        if declared is None:
            most = m * self._count_columns()
        else:
            (start, index, _), most = csc_arrays(declared), declared.nnz
        row, column = work_integers(most), work_integers(most)
        for j in range(len(self.columns)):
            for p in range(0 if not self.columns[j] else m if declared is None else start[j + 1] - start[j]):
                row[count], column[count] = p if declared is None else index[start[j] + p], j
                count += 1
        return Pattern(as_array(row)[:count], as_array(column)[:count], self.shape)

    def calls(self) -> Calls:
        return Calls(self._calls, self._counts["forward"], self._counts["central"], self._seconds)

    def evaluate(self, x: Reals) -> bool:
        """Find the values and the derivatives. Return whether they are defined."""
        self._calls += 1
        if self.is_deferring:
            self.has_lacked = True
            fill(self.entry, NAN)
        return self._compute(x, not self.is_deferring)

    def values(self, x: Reals, purpose: Purpose) -> Reals:
        self.call_aside(x, purpose, False)
        return as_array(self.value).copy()

    def output(self, x: Reals, purpose: Purpose) -> Output:
        self.call_aside(x, purpose, True)
        return Output(as_array(self.value).copy(), self.places.triplets(as_array(self.entry).copy()))

    def row_name(self, k: int) -> str:
        return "the objective" if self.is_objective else f"row {self.problem.row_names[self.rows[k]]}"

    def call_aside(self, x: Reals, purpose: Purpose, wants_derivatives: bool) -> None:
        """Many such calls may come between two iterations, so each asks the watch. It may raise Undefined."""
        if verdict := self.watch.verdict():
            raise Halt(Outcome.INTERRUPTED_EVALUATING if verdict is Outcome.INTERRUPTED else verdict)
        self._calls += 1
        self._counts[purpose] += 1
        if not self._compute(x, wants_derivatives):
            raise self.error

    def _count_columns(self) -> int:
        count = 0
        for j in range(len(self.columns)):
            count += self.columns[j]
        return count

    def _compute(self, x: Reals, wants_derivatives: bool) -> bool:
        raise NotImplementedError

    def _take_places(self, places: Pattern) -> None:
        self.places, self.entry = places, work_reals(places.count)

    def _has_finite_values(self) -> bool:
        for k in range(len(self.value)):
            if not isfinite(self.value[k]):
                with cython.gil:
                    self.error = Undefined(f"{self.row_name(k)} is {self.value[k]}")
                return False
        return True

    def _has_usable_derivatives(self) -> bool:
        for k in range(len(self.entry)):
            if isnan(self.entry[k]) and self.may_lack:
                self.has_lacked = True
            elif not (isfinite(self.entry[k]) or self._excuse(k)):
                return False
        return True

    def _excuse(self, k: int) -> bool:
        """A fixed column needs no derivative, and may sit where there is none."""
        i, j = self.places.row[k], self.places.column[k]
        if self.problem.lower[j] != self.problem.upper[j]:
            self.error = Undefined(f"{self._describe(i, j)} is {self.entry[k]}")
            return False
        self.entry[k] = 0.0
        return True

    def _describe(self, i: int, j: int) -> str:
        return f"the derivative of {self.row_name(i)} by column {self.problem.column_names[j]}"
