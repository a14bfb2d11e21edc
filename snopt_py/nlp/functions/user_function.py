"""Calling one of the user's functions, and making sense of what it returns.

The places of its derivatives are the declared pattern. Without one, those of the constraints are the places
that have been used so far, so that a large Jacobian stays sparse. They seldom grow after the first call.
"""

from math import prod
from typing import Any

import numpy as np
import scipy.sparse as sp
from cython.cimports.cpython.time import perf_counter
from cython.cimports.libc.math import NAN, fabs
from cython.cimports.snopt_py.linalg.sparse.counting_sort import distinct_pairs, grouped
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers
from cython.cimports.snopt_py.linalg.vectors import (
    copy,
    copy_integers,
    fill,
)

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import INTEGER, REAL, Integers, Reals, integers
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.model.checks import checked_triplets, is_pair
from snopt_py.model.errors import InputError, Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.routine import Routine
from snopt_py.nlp.functions.function import Function, Halt

_ROWS_HINT = (
    ", which is the number of nonlinear rows; in a Problem, each needs an entry in the row bounds, "
    "and nonlinear_rows must list them if there are linear rows too"
)


class UserFunction(Function):
    """The places are sorted by column and then by row. Those of column j begin at `_start[j]`."""

    _strays: list[int]

    def __init__(self, problem: Problem, is_objective: bool, all_known: bool, watch: Watch) -> None:
        self._function: Any = problem.objective if is_objective else problem.constraints
        is_routine = isinstance(self._function, Routine)
        Function.__init__(self, problem, is_objective, all_known and not is_routine, watch)
        self._wanted_shape = self.shape[is_objective:]
        self._marks_missing: bool | None = is_routine or None
        self._is_whole = is_objective or problem.jacobian_pattern is not None
        self._take_places(
            self.whole_pattern() if self._is_whole else Pattern(integers(0), integers(0), self.shape)
        )

    def _take_places(self, places: Pattern) -> None:
        Function._take_places(self, places)
        self._start = grouped(places.column, len(self.columns))[0]

    def _compute(self, x: Reals, wants_derivatives: bool) -> bool:
        try:
            result = self._call(x, wants_derivatives)
        except Undefined as error:
            self.error = Undefined(f"{self.name} raised Undefined({error})")
            return False
        values, derivatives = result if is_pair(result, len(self.rows)) else (result, None)
        self._take_values(values)
        if not self._has_finite_values():
            return False
        if wants_derivatives:
            self._take_derivatives(derivatives)
        return not wants_derivatives or self._has_usable_derivatives()

    def _call(self, x: Reals, wants_derivatives: bool) -> Any:
        argument, began = as_array(x).copy(), perf_counter()
        try:
            if not wants_derivatives and isinstance(self._function, Routine):
                return self._function.values(argument)
            return self._function(argument)
        except (Undefined, Halt):
            raise
        except KeyboardInterrupt as error:
            raise Halt(Outcome.INTERRUPTED_EVALUATING, failure=error) from None
        except (Exception, SystemExit) as error:
            raise self._halt(error) from None
        finally:
            self._seconds += perf_counter() - began
            self.watch.look_soon()

    def _take_values(self, given: Any) -> None:
        if isinstance(given, float) and len(self.value) == 1:
            self.value[0] = given
        elif (values := self._numbers(given, "value")).size == len(self.value):
            copy(values.ravel(), self.value)
        else:
            raise self._halt(self._miscount(values.size))

    def _miscount(self, count: int) -> InputError:
        cause = f"{self.name} returned {count} values, not {len(self.rows)}"
        return InputError(cause if self.is_objective else cause + _ROWS_HINT)

    def _take_derivatives(self, given: Any) -> None:
        self.may_lack = given is None or not self.all_known
        if given is not None:
            matrix = self._of_right_shape(given)
            while not self._place(matrix):
                self._extend_places()
            if self._marks_missing is None and not self.all_known:
                self._marks_missing = bool(np.isnan(as_array(self.entry)).any())
        # If some derivatives are said to be missing, but none is marked, all must be estimated.
        if given is None or not (self.all_known or self._marks_missing):
            if not self._is_whole:
                self._is_whole = True
                self._take_places(self.whole_pattern())
            fill(self.entry, NAN)

    def _of_right_shape(self, given: Any) -> Any:
        """Return an array, or the triplets of a sparse matrix."""
        if type(given) is np.ndarray and given.dtype is REAL and given.shape == self._wanted_shape:
            return given.ravel()
        is_sparse = sp.issparse(given)
        matrix, shape = given if is_sparse else self._numbers(given, "derivative"), self.shape
        if matrix.ndim < 2 and min(shape) <= 1 and prod(matrix.shape) == prod(shape):
            matrix = matrix.reshape(shape) if is_sparse else matrix
        elif matrix.ndim == 0 and len(self.rows) == 1 and not self.is_objective:
            raise self._halt(self._miscount(2))  # Two numbers were taken for a value and its derivative.
        elif matrix.shape != shape:
            raise self._halt(
                InputError(
                    f"{self.name} returned derivatives of shape {matrix.shape}, not {self._wanted_shape}"
                )
            )
        try:
            return checked_triplets(matrix) if is_sparse else matrix.ravel()
        except ValueError as error:
            raise self._halt(
                InputError(f"{self.name} returned derivatives that are unusable: {error}")
            ) from None

    def _place(self, matrix: Any) -> bool:
        """Write the entries. Return False if some have no place yet. `_strays` then lists those."""
        self._strays = []
        fill(self.entry, 0.0)
        if isinstance(matrix, tuple):
            row, column = np.ascontiguousarray(matrix[0], INTEGER), np.ascontiguousarray(matrix[1], INTEGER)
            self._place_sparse(row, column, matrix[2])
        else:
            self._place_dense(matrix)
        return not self._strays

    def _place_dense(self, by_rows: Reals) -> None:
        n = len(self.columns)
        for i in range(len(self.rows)):
            for j in range(n):
                if by_rows[i * n + j] != 0.0:
                    self._add(i, j, by_rows[i * n + j])

    def _place_sparse(self, row: Integers, column: Integers, value: Reals) -> None:
        for k in range(len(value)):
            self._add(row[k], column[k], value[k])

    def _add(self, i: int, j: int, value: float) -> None:
        first, last = self._start[j], self._start[j + 1]
        if last - first == len(self.rows):  # The column is full.
            first = last = first + i
        while first < last:
            middle = first + (last - first) // 2
            if self.places.row[middle] < i:
                first = middle + 1
            else:
                last = middle
        if first < self._start[j + 1] and self.places.row[first] == i:
            self.entry[first] += value
        elif self.columns[j] and not self._is_whole:
            self._strays += i, j
        elif fabs(value) > 0:
            raise self._halt(InputError(f"{self._describe(i, j)} is not zero, but is outside the pattern"))

    def _extend_places(self) -> None:
        old, strays = self.places.count, np.array(self._strays, INTEGER)
        row, column = work_integers(old + len(strays) // 2), work_integers(old + len(strays) // 2)
        copy_integers(self.places.row, row)
        copy_integers(self.places.column, column)
        for k in range(len(strays) // 2):
            row[old + k], column[old + k] = strays[2 * k], strays[2 * k + 1]
        columns, rows, _ = distinct_pairs(column, row, max(self.shape))
        self._take_places(Pattern(rows, columns, self.shape))

    def _numbers(self, given: Any, what: str) -> Reals:
        if type(given) is np.ndarray and given.dtype is REAL:
            return given
        try:
            if given is None or np.iscomplexobj(given):
                raise TypeError("it is None" if given is None else "it is complex")
            return np.array(given, np.float64)
        except (TypeError, ValueError, OverflowError) as error:
            raise self._halt(InputError(f"{self.name} returned a {what} that is not real: {error}")) from None

    def _halt(self, error: BaseException) -> Halt:
        outcome = Outcome.OBJECTIVE_RAISED if self.is_objective else Outcome.CONSTRAINTS_RAISED
        cause = str(error) if isinstance(error, InputError) else f"{self.name} raised {error!r}"
        return Halt(outcome, cause, error)
