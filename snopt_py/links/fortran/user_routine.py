"""Calling a user's routine with SNOPT's `mode` and `nState`, and making a problem's functions of it."""

from collections.abc import Callable
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from snopt_py.model.checks import Indices
from snopt_py.model.errors import InputError, Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector
from snopt_py.model.routine import Routine
from snopt_py.nlp.functions.function import Halt

VALUES, DERIVATIVES, BOTH = 0, 1, 2  # These modes say what a routine is asked for.
UNDEFINED = -1  # A routine returns this where it has no value, and less to stop the run.
FIRST_CALL, LAST_CALL = 1, 2  # These are values of nState. It is 0 in between.
UNSET = -11111.0  # A derivative that keeps this value is left to differences.
MOST_KEPT = 10**7  # values of constraints


class Output(NamedTuple):
    """The derivatives are flat, in the order of their patterns."""

    objective: Any = 0.0
    gradient: Any = ()
    rows: Any = ()
    jacobian: Any = ()


class Pattern(NamedTuple):
    """Where derivatives go. The Jacobian's entry k is in `column[k]` and in the row `rows[row[k]]`."""

    objective_columns: Indices
    rows: Indices
    row: Indices
    column: Indices

    def blank_output(self) -> Output:
        gradient, jacobian = np.full(len(self.objective_columns), UNSET), np.full(len(self.row), UNSET)
        return Output(0.0, gradient, np.zeros(len(self.rows)), jacobian)


# It is given the mode, x, an Output to fill and nState. It returns the mode and the Output.
Call = Callable[[int, Vector, Output, int], tuple[Any, Output]]


class UserRoutine:
    """One call may serve the objective and the constraints, so its results are kept for the other's turn."""

    def __init__(
        self, name: str, call: Call, pattern: Pattern, stop: Outcome = Outcome.INTERRUPTED_EVALUATING
    ) -> None:
        self.name, self._call, self.pattern, self._stop = name, call, pattern, stop
        self.has_been_called = self.has_stopped = False
        self._latest: tuple[Vector, int, Output] | None = None
        # These have the values at the points that were tried since the last call for derivatives.
        self._objectives: dict[bytes, float] = {}
        self._rows: dict[bytes, Vector] = {}

    def objective(self) -> dict[str, Any]:
        """Return the arguments of Problem for the objective, if the routine gives one."""
        columns = self.pattern.objective_columns

        def value(x: Vector) -> Any:
            known = self._objectives.get(_digest(x))
            return self.at(x, VALUES).objective if known is None else known

        def value_and_gradient(x: Vector) -> tuple[float, Vector]:
            output = self.at(x, BOTH)
            return output.objective, np.bincount(columns, output.gradient, len(x)).astype(float)

        function = Routine(value, value_and_gradient)
        return {"objective": function, "objective_columns": np.unique(columns)} if len(columns) else {}

    def constraints(self, n: int) -> dict[str, Any]:
        """Return the arguments of Problem for the nonlinear rows, if the routine gives any."""
        _, rows, row, column = self.pattern

        def matrix(entries: Vector) -> sp.coo_array:
            return sp.coo_array((entries, (row, column)), (len(rows), n))

        def values(x: Vector) -> Any:
            known = self._rows.get(_digest(x))
            return self.at(x, VALUES).rows if known is None else known

        def values_and_jacobian(x: Vector) -> tuple[Vector, sp.coo_array]:
            output = self.at(x, BOTH)
            return output.rows, matrix(output.jacobian)

        function = Routine(values, values_and_jacobian)
        arguments = {
            "constraints": function,
            "nonlinear_rows": rows,
            "jacobian_pattern": matrix(np.ones(len(row))),
        }
        return arguments if len(rows) else {}

    def at(self, x: Vector, mode: int) -> Output:
        """The mode is VALUES or BOTH. Values that are known are not asked for along with the derivatives."""
        if self._latest and np.array_equal(x, self._latest[0]) and self._latest[1] >= mode:
            return self._latest[2]
        key, blank, self._latest = _digest(x), self.pattern.blank_output(), None
        if mode == BOTH and key in self._rows:
            known: dict[str, Any] = {"objective": self._objectives[key], "rows": self._rows[key]}
            given = self._ask(DERIVATIVES, x, blank)._replace(**known)
        else:
            given = self._ask(mode, x, blank)
        output = self._checked(given, mode)
        self._latest = x.copy(), mode, output
        if mode == BOTH:
            self._objectives, self._rows = {}, {}
        self._objectives[key] = output.objective
        if len(self._rows) * len(output.rows) < MOST_KEPT:
            self._rows[key] = output.rows
        return output

    def _ask(self, mode: int, x: Vector, blank: Output) -> Output:
        state, self.has_been_called = 0 if self.has_been_called else FIRST_CALL, True
        answer, given = self._call(mode, x.copy(), blank, state)
        if answer is not None and answer < UNDEFINED:
            self.has_stopped = True
            raise Halt(self._stop)
        if answer == UNDEFINED:
            raise Undefined(f"{self.name} returned {UNDEFINED}")
        return given

    def finish(self, x: Vector, info: int) -> None:
        """Make the last call, at the solution, so that the routine can report or tidy up."""
        if self.has_been_called:
            self._call(VALUES, x.copy(), self.pattern.blank_output(), LAST_CALL + info // 10)

    def _checked(self, given: Output, mode: int) -> Output:
        pattern = self.pattern
        objective = float(self._vector(given.objective, 1, "objective values")[0])
        output = Output(objective, rows=self._vector(given.rows, len(pattern.rows), "constraint values"))
        if mode == VALUES:
            return output
        gradient = self._vector(given.gradient, len(pattern.objective_columns), "gradient entries")
        jacobian = self._vector(given.jacobian, len(pattern.row), "Jacobian entries")
        return output._replace(gradient=_marked(gradient), jacobian=_marked(jacobian))

    def _vector(self, given: Any, size: int, what: str) -> Vector:
        vector = np.array(given, float).ravel()
        if len(vector) != size:
            raise InputError(f"{self.name} returned {len(vector)} {what}, not {size}")
        return vector


def _marked(derivatives: Vector) -> Vector:
    """The solver takes NaN for a derivative that is unset, and infinity for one that is undefined."""
    return np.where(derivatives == UNSET, np.nan, np.where(np.isnan(derivatives), np.inf, derivatives))


def _digest(x: Vector) -> bytes:
    """Keeping the points themselves would take the square of their length."""
    return blake2b(x.tobytes(), digest_size=16).digest()
