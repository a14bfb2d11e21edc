"""Calling one of the user's functions, and making sense of what it returns."""

from collections import Counter
from functools import cached_property
from math import prod
from time import perf_counter
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy.sparse as sp

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.checks import checked_triplets, is_pair
from snopt_py.model.errors import InputError, Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, function_columns, function_rows
from snopt_py.model.solution import Calls

Purpose = Literal["search", "check", "forward", "central"]


class Halt(Exception):
    """The run must end here. The `failure` is the caller's to see, once the files are written."""

    def __init__(self, outcome: Outcome, cause: str = "", failure: BaseException | None = None) -> None:
        self.outcome = outcome
        self.cause = cause
        self.failure = failure


class Output(NamedTuple):
    values: Vector
    derivatives: Triplets  # A derivative that is left to differences is NaN.


class UserFunction:
    """The objective counts as a vector function with one row."""

    def __init__(self, problem: Problem, is_objective: bool, all_known: bool, watch: Watch) -> None:
        self.problem = problem
        self.is_objective = is_objective
        self.name = "the objective" if is_objective else "the constraint function"
        self.rows = np.array([-1]) if is_objective else function_rows(problem)
        self.columns = function_columns(problem)[0 if is_objective else 1]
        self.shape = len(self.rows), len(self.columns)
        self.all_known = all_known
        self.watch = watch
        self._counts: Counter[Purpose] = Counter()
        self._seconds = 0.0
        self._marks_missing: bool | None = None
        self._checked_places = np.zeros(0, np.int64)  # These were last found to lie in the pattern.

    @cached_property
    def pattern(self) -> Triplets:
        """Every derivative that may be nonzero, as unknown."""
        if self._declared is not None:
            listed = Triplets.of(self._declared)
            return listed._replace(value=np.full(len(listed.row), np.nan)).where(self.columns[listed.column])
        column, row = (
            grid.ravel()
            for grid in np.meshgrid(np.flatnonzero(self.columns), np.arange(len(self.rows)), indexing="ij")
        )
        return Triplets(row, column, np.full(len(row), np.nan), self.shape)

    @property
    def _declared(self) -> sp.csc_array | None:
        return None if self.is_objective else self.problem.jacobian_pattern

    def count_derivatives(self) -> int:
        return len(self.rows) * int(self.columns.sum()) if self._declared is None else len(self.pattern.row)

    def calls(self) -> Calls:
        return Calls(self._counts.total(), self._counts["forward"], self._counts["central"], self._seconds)

    def values(self, x: Vector, purpose: Purpose) -> Vector:
        return self._call(x, purpose)[0]

    def output(self, x: Vector, purpose: Purpose = "search") -> Output:
        values, given = self._call(x, purpose)
        if given is None:
            return Output(values, self.pattern)
        derivatives = self._read_derivatives(given)
        if self._marks_missing is None:
            self._marks_missing = bool(np.isnan(derivatives.value).any())
        if not (self.all_known or self._marks_missing):
            # Some derivatives are said to be missing, but none is marked, so all must be estimated.
            return Output(values, self.pattern)
        if not np.isfinite(derivatives.value).all():
            self._clear_unusable(derivatives)
        return Output(values, self._within_pattern(derivatives))

    def in_problem_rows(self, derivatives: Triplets) -> Triplets:
        """Give each derivative of the constraints the number that its row has in the whole problem."""
        return derivatives._replace(row=self.rows[derivatives.row])

    def row_name(self, k: int) -> str:
        return "the objective" if self.is_objective else f"row {self.problem.row_names[self.rows[k]]}"

    def _call(self, x: Vector, purpose: Purpose) -> tuple[Vector, Any]:
        if purpose != "search" and (verdict := self.watch.verdict()):
            raise Halt(Outcome.INTERRUPTED_EVALUATING if verdict is Outcome.INTERRUPTED else verdict)
        function: Any = self.problem.objective if self.is_objective else self.problem.constraints
        self._counts[purpose] += 1
        began = perf_counter()
        try:
            result = function(x.copy())
        except Undefined as error:
            raise Undefined(f"{self.name} raised Undefined({error})") from None
        except KeyboardInterrupt as error:
            raise Halt(Outcome.INTERRUPTED_EVALUATING, failure=error) from None
        except (Exception, SystemExit) as error:
            raise self._halt(error) from None
        finally:
            self._seconds += perf_counter() - began
        given, derivatives = result if is_pair(result, len(self.rows)) else (result, None)
        values = self._numbers(given, "value").ravel()
        if len(values) != len(self.rows):
            raise self._halt(InputError(f"{self.name} returned {len(values)} values, not {len(self.rows)}"))
        if not np.isfinite(values).all():
            k = int(np.isfinite(values).argmin())
            raise Undefined(f"{self.row_name(k)} is {values[k]}")
        return values, derivatives

    def _read_derivatives(self, given: Any) -> Triplets:
        matrix = given if sp.issparse(given) else self._numbers(given, "derivative")
        if matrix.ndim < 2 and min(self.shape) <= 1 and prod(matrix.shape) == prod(self.shape):
            matrix = matrix.reshape(self.shape)
        if matrix.shape != self.shape:
            wanted = self.shape[self.is_objective :]
            raise self._halt(
                InputError(f"{self.name} returned derivatives of shape {matrix.shape}, not {wanted}")
            )
        try:
            return checked_triplets(matrix)
        except ValueError as error:
            raise self._halt(
                InputError(f"{self.name} returned derivatives that are unusable: {error}")
            ) from None

    def _clear_unusable(self, derivatives: Triplets) -> None:
        """A fixed column needs no derivative, and may sit where there is none. Others raise Undefined."""
        unusable = ~np.isfinite(derivatives.value) if self.all_known else np.isinf(derivatives.value)
        is_fixed = (self.problem.lower == self.problem.upper)[derivatives.column]
        derivatives.value[unusable & is_fixed] = 0.0
        if (needed := unusable & ~is_fixed).any():
            k = int(needed.argmax())
            raise Undefined(f"{self._describe(derivatives, k)} is {derivatives.value[k]}")

    def _numbers(self, given: Any, what: str) -> Vector:
        try:
            if given is None or np.iscomplexobj(given):
                raise TypeError("it is None" if given is None else "it is complex")
            return np.array(given, np.float64)
        except (TypeError, ValueError, OverflowError) as error:
            raise self._halt(InputError(f"{self.name} returned a {what} that is not real: {error}")) from None

    def _within_pattern(self, derivatives: Triplets) -> Triplets:
        places = derivatives.places()
        if np.array_equal(places, self._checked_places):
            return derivatives
        inside = self._is_in_pattern(derivatives)
        if (stray := ~inside & (np.abs(derivatives.value) > 0)).any():
            cause = (
                f"{self._describe(derivatives, int(stray.argmax()))} is not zero, but is outside the pattern"
            )
            raise self._halt(InputError(cause))
        self._checked_places = places[inside]
        return derivatives.where(inside)

    def _is_in_pattern(self, derivatives: Triplets) -> Mask:
        inside, places = self.columns[derivatives.column], derivatives.places()
        if self._declared is not None:
            known = np.append(np.sort(self.pattern.places()), -1)  # np.isin hashes, which is far slower.
            inside &= known[np.searchsorted(known[:-1], places)] == places
        return np.asarray(inside)

    def _describe(self, derivatives: Triplets, k: int) -> str:
        column = self.problem.column_names[derivatives.column[k]]
        return f"the derivative of {self.row_name(derivatives.row[k])} by column {column}"

    def _halt(self, error: BaseException) -> Halt:
        outcome = Outcome.OBJECTIVE_RAISED if self.is_objective else Outcome.CONSTRAINTS_RAISED
        cause = str(error) if isinstance(error, InputError) else f"{self.name} raised {error!r}"
        return Halt(outcome, cause, error)
