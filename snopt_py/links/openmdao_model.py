"""A Problem from the model of an OpenMDAO driver."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from time import perf_counter
from typing import Any

import numpy as np
import scipy.sparse as sp
from openmdao.api import AnalysisError
from openmdao.core.driver import Driver, RecordingDebugging
from openmdao.drivers.pyoptsparse_driver import UserRequestedException

from snopt_py.model.errors import Undefined
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector
from snopt_py.nlp.functions.function import Halt


class Work:
    """The calls of one kind, and the time that they took."""

    def __init__(self) -> None:
        self.calls, self.seconds = 0, 0.0

    @contextmanager
    def counted(self) -> Iterator[None]:
        self.calls, began = self.calls + 1, perf_counter()
        try:
            yield
        finally:
            self.seconds += perf_counter() - began


class Model:
    """The model as functions of one vector, in the driver's scaling. It runs once at each point.

    Once it `must_stop`, the next evaluation ends the run.
    """

    def __init__(self, driver: Driver) -> None:
        self.driver = driver
        self.linear = {name: meta for name, meta in driver._cons.items() if meta["linear"]}
        self.nonlinear = {name: meta for name, meta in driver._cons.items() if not meta["linear"]}
        self.constraints = self.nonlinear | self.linear
        self.responses = [*driver._objs, *self.nonlinear]
        self.x: Vector = _joined(driver.get_design_var_values(), driver._designvars)
        self.jacobian: sp.csr_array | None = None
        self.is_checked = driver.options["singular_jac_behavior"] == "ignore"
        self.runs, self.derivatives, self.must_stop = Work(), Work(), False
        self.all_work = Work()  # It includes the other two.
        self.row_bounds = self._bounds("constraint", self.constraints)
        self.offset = np.zeros(self.row_bounds.shape[1])  # The linear rows have these constant terms.

    def problem(self) -> Problem:
        """Run the model, and find its linear rows. If the user stops that, all rows are left free."""
        driver, m = self.driver, sum(meta["size"] for meta in self.nonlinear.values())
        linear = sp.csr_array((len(self.offset) - m, len(self.x)))
        row_lower, row_upper = np.outer([-np.inf, np.inf], np.ones(len(self.offset)))
        with self.all_work.counted(), self._stopping():
            self._run()
            driver._coloring_info.run_model = False
            driver._problem().get_total_coloring(driver._coloring_info, run_model=False)
            if self.linear:
                linear = self._totals(list(self.linear), driver._get_lin_dvs())
                values = _joined(driver.get_constraint_values(lintype="linear"), self.linear)
                self.offset[m:] = values - linear @ self.x
            row_lower, row_upper = self.row_bounds - self.offset
        lower, upper = self._bounds("design_var", driver._designvars)
        columns = self._columns(driver._get_nl_dvs())
        rows: dict[str, Any] = {
            "constraints": self._rows,
            "nonlinear_rows": np.arange(m),
            "constraint_columns": columns,
        }
        return Problem(
            x0=self.x,
            lower=lower,
            upper=upper,
            objective=self._objective,
            objective_columns=columns,
            matrix=sp.vstack([sp.csr_array((m, len(self.x))), linear]),
            row_lower=row_lower,
            row_upper=row_upper,
            name=driver.options["title"] or driver._problem()._name,
            column_names=entry_names(driver._designvars),
            row_names=entry_names(self.constraints),
            **rows if m else {},
        )

    def leave_at(self, x: Vector) -> None:
        """Recorders get the final point as the last case."""
        try:
            with self.all_work.counted():
                self._move(x)
        except (AnalysisError, UserRequestedException):
            self.driver._problem().model._clear_iprint()

    @contextmanager
    def _stopping(self) -> Iterator[None]:
        try:
            yield
        except UserRequestedException:
            self.driver._problem().model._clear_iprint()
            self.must_stop = True

    def _objective(self, x: Vector) -> tuple[float, Vector | None]:
        values, jacobian = self._evaluate(x)
        return values[0], None if jacobian is None else jacobian[[0]].toarray()[0]

    def _rows(self, x: Vector) -> tuple[Vector, sp.csr_array | None]:
        values, jacobian = self._evaluate(x)
        return values[1:], None if jacobian is None else jacobian[1:]

    def _evaluate(self, x: Vector) -> tuple[Vector, sp.csr_array | None]:
        driver = self.driver
        if not self.must_stop:
            with self.all_work.counted(), self._stopping():
                self._update(x)
        if self.must_stop:
            raise Halt(Outcome.INTERRUPTED_EVALUATING)
        values = driver.get_objective_values() | driver.get_constraint_values(lintype="nonlinear")
        return _joined(values, self.responses), self.jacobian

    def _update(self, x: Vector) -> None:
        driver = self.driver
        try:
            if not np.array_equal(x, self.x):
                self._move(x)
            if self.jacobian is None and driver.options["gradient_method"] == "openmdao":
                self.jacobian = self._totals(self.responses, driver._get_nl_dvs())
                self._check_for_zeros()
        except AnalysisError as error:
            self.x = np.full(len(x), np.nan)
            driver._problem().model._clear_iprint()
            raise Undefined(str(error)) from None

    def _move(self, x: Vector) -> None:
        self.x, self.jacobian = x, None
        self.driver._vectors["design_var"].set_data(by_name(x, self.driver._designvars), driver_scaling=True)
        self.driver._set_design_vars(driver_scaling=True)
        with self.driver._problem().model._relevance.nonlinear_active("iter"):
            self._run()

    def _run(self) -> None:
        driver = self.driver
        with RecordingDebugging(driver._get_name(), driver.iter_count, driver), self.runs.counted():
            driver.iter_count += 1
            driver._run_solve_nonlinear()

    def _totals(self, responses: list[str], variables: Mapping[str, Any]) -> sp.csr_array:
        """A colouring, if one is declared, saves linear solves. Only the nonzeros go to the solver."""
        with self.derivatives.counted():
            totals = sp.coo_array(self.driver._compute_totals(responses, list(variables), "array"))
        places = totals.row, self._columns(variables)[totals.col]
        return sp.csr_array((totals.data, places), (totals.shape[0], len(self.x)))

    def _check_for_zeros(self) -> None:
        options, totals = self.driver.options, self.driver._total_jac
        if not self.is_checked and totals is not None and not totals.approx:
            totals.check_total_jac(options["singular_jac_behavior"] == "error", options["singular_jac_tol"])
        self.is_checked = True

    def _columns(self, variables: Mapping[str, Any]) -> np.ndarray:
        numbers = by_name(np.arange(len(self.x)), self.driver._designvars)
        return _joined(numbers, variables).astype(np.intp)

    def _bounds(self, kind: str, members: Mapping[str, Any]) -> Vector:
        """The lower bounds and the upper bounds, as two rows."""
        scaled, parts = self.driver._autoscaler.get_bounds_scaling(kind), [np.zeros((2, 0))]
        for name, meta in members.items():
            bounds = scaled[name]
            sides = (bounds.lower, bounds.upper) if meta.get("equals") is None else (bounds.equals,) * 2
            filled = (
                none if side is None else side for side, none in zip(sides, (-np.inf, np.inf), strict=True)
            )
            parts.append(np.array([np.full(meta["size"], np.ravel(side), float) for side in filled]))
        return np.hstack(parts)


def _joined(values: Mapping[str, Any], names: Any) -> Vector:
    return np.concatenate([np.zeros(0), *(np.ravel(values[name]) for name in names)])


def by_name(vector: np.ndarray, members: Mapping[str, Any]) -> dict[str, Any]:
    return dict(
        zip(members, np.split(vector, np.cumsum([meta["size"] for meta in members.values()])), strict=False)
    )


def entry_names(members: Mapping[str, Any]) -> list[str]:
    return [
        name if meta["size"] == 1 else f"{name}[{k}]"
        for name, meta in members.items()
        for k in range(meta["size"])
    ]
