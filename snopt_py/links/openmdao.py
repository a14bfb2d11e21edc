"""A driver for OpenMDAO that stands in for pyOptSparseDriver with SNOPT."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import scipy.sparse as sp

try:
    from openmdao.api import AnalysisError
    from openmdao.core.driver import Driver, RecordingDebugging
    from openmdao.utils.om_warnings import DriverWarning, issue_warning
except ImportError as error:
    raise ImportError("the driver needs OpenMDAO: pip install 'snopt-py[openmdao]'") from error

from snopt_py.api import solve
from snopt_py.links.keywords import line_for
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.result import Result
from snopt_py.solvers.registry import SOLVERS

__all__ = ["SnoptDriver"]

_SUPPORTED = (
    *("optimization", "gradients", "inequality_constraints", "equality_constraints", "two_sided_constraints"),
    *("linear_constraints", "linear_only_designvars", "simultaneous_derivatives"),
)
_UNSUPPORTED = "multiple_objectives", "active_set", "integer_design_vars", "distributed_design_vars"
# pyOptSparse has these, and they have no counterpart here.
_FOREIGN_OPTIONS = "print_opt_prob", "hist_file", "hotstart_file", "user_terminate_signal"
_FOREIGN_SETTINGS = "Save major iteration variables", "Return work arrays", "snSTOP function handle"


class SnoptDriver(Driver):  # type: ignore[misc]
    """`opt_settings` takes SPECS phrases and their values. `solution` is the Result of the latest run."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        for feature in _SUPPORTED + _UNSUPPORTED:
            self.supports[feature] = feature in _SUPPORTED
        self.supports._read_only = True
        self.opt_settings: dict[str, Any] = {}
        self.solution: Result | None = None
        self.pyopt_solution: SimpleNamespace | None = None
        self.fail = False

    def _declare_options(self) -> None:
        declare = self.options.declare
        solvers = [name.upper() for name in SOLVERS.for_functions()]
        declare("optimizer", solvers[0], values=solvers, desc="The solver.")
        declare("title", "", types=str, desc="The problem's name in the logs.")
        declare("print_results", True, types=(bool, str), desc="Whether to print how the run ended.")
        methods = ["openmdao", "pyopt_fd", "snopt_fd"]
        declare(
            "gradient_method",
            "openmdao",
            values=methods,
            desc="With either fd, the solver takes differences.",
        )
        declare(
            "output_dir", None, allow_none=True, desc="For the logs; by default the problem's outputs folder."
        )
        behaviors = ["error", "warn", "ignore"]
        declare(
            "singular_jac_behavior", "warn", values=behaviors, desc="For a zero row or column at the start."
        )
        declare("singular_jac_tol", 1e-16, desc="What counts as zero there.")
        for name in _FOREIGN_OPTIONS:
            declare(name, None, allow_none=True, desc="Accepted from pyOptSparseDriver, with no effect.")

    def _get_name(self) -> str:
        return f"snopt_py_{self.options['optimizer']}"

    def run(self) -> bool:
        """Return whether the run failed."""
        self.result.reset()
        self.iter_count = 0
        self._total_jac = self._total_jac_linear = None
        self._check_for_missing_objective()
        self._check_for_invalid_desvar_values()
        solver = self.options["optimizer"].lower()
        lines, model = list(self._specs_lines(solver)), _Model(self)
        result = self.solution = solve(model.problem(), solver=solver, options=lines)
        model.leave_at(result.x)

        self.fail = result.status not in ("optimal", "feasible")
        self.pyopt_solution = SimpleNamespace(
            optInform={"value": result.info, "text": result.message},
            fStar=result.objective,
            xStar=_by_name(result.x, self._designvars),
            lambdaStar=_by_name(result.row_dual, model.constraints),
        )
        if self.options["print_results"]:
            work = f"{result.major_iterations} major iterations, {self.iter_count} model runs"
            print(
                f"{self.options['optimizer']}: {result.message}. Objective {result.objective:.10g}, {work}."
            )
        return self.fail

    def _specs_lines(self, solver: str) -> Iterator[str]:
        settings = dict(self.opt_settings)
        ignored = [name for name in _FOREIGN_OPTIONS if self.options[name]]
        if ignored := ignored + [name for name in _FOREIGN_SETTINGS if settings.pop(name, None)]:
            issue_warning(f"These have no effect: {', '.join(ignored)}.", category=DriverWarning)
        for phrase, unit_name, kind in (
            ("Print file", "iPrint", "print"),
            ("Summary file", "iSumm", "summary"),
        ):
            unit, name = settings.pop(unit_name, None), settings.pop(phrase, f"{solver.upper()}_{kind}.out")
            yield line_for(phrase, unit if unit in (0, 6) else self._output_folder() / name, solver)
        yield str(settings.pop("Problem Type", ""))
        settings.pop("Start", None)  # pyOptSparse has no basis to start from, either
        yield from (line_for(name, value, solver) for name, value in settings.items())

    def _output_folder(self) -> Path:
        folder = Path(self.options["output_dir"] or self._problem().get_outputs_dir())
        folder.mkdir(parents=True, exist_ok=True)
        return folder


class _Model:
    """The model as functions of one vector, in the driver's scaling. It runs once at each point."""

    def __init__(self, driver: SnoptDriver) -> None:
        self.driver = driver
        self.linear = {name: meta for name, meta in driver._cons.items() if meta["linear"]}
        self.nonlinear = {name: meta for name, meta in driver._cons.items() if not meta["linear"]}
        self.constraints = self.nonlinear | self.linear
        self.responses = [*driver._objs, *self.nonlinear]
        self.x: Vector = _joined(driver.get_design_var_values(), driver._designvars)
        self.jacobian: sp.csr_array | None = None
        self.is_checked = driver.options["singular_jac_behavior"] == "ignore"
        self._run()
        driver._coloring_info.run_model = False
        driver._problem().get_total_coloring(driver._coloring_info, run_model=False)

    def problem(self) -> Problem:
        driver, m = self.driver, sum(meta["size"] for meta in self.nonlinear.values())
        linear, offset = sp.csr_array((0, len(self.x))), np.zeros(0)
        if self.linear:
            linear = self._totals(list(self.linear), driver._get_lin_dvs())
            offset = _joined(driver.get_constraint_values(lintype="linear"), self.linear) - linear @ self.x
        lower, upper = self._bounds("design_var", driver._designvars)
        row_lower, row_upper = self._bounds("constraint", self.constraints) - np.append(np.zeros(m), offset)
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
            column_names=_entry_names(driver._designvars),
            row_names=_entry_names(self.constraints),
            **rows if m else {},
        )

    def leave_at(self, x: Vector) -> None:
        """Recorders get the final point as the last case."""
        try:
            self._move(x)
        except AnalysisError:
            self.driver._problem().model._clear_iprint()

    def _objective(self, x: Vector) -> tuple[float, Vector | None]:
        values, jacobian = self._evaluate(x)
        return values[0], None if jacobian is None else jacobian[[0]].toarray()[0]

    def _rows(self, x: Vector) -> tuple[Vector, sp.csr_array | None]:
        values, jacobian = self._evaluate(x)
        return values[1:], None if jacobian is None else jacobian[1:]

    def _evaluate(self, x: Vector) -> tuple[Vector, sp.csr_array | None]:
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
        values = driver.get_objective_values() | driver.get_constraint_values(lintype="nonlinear")
        return _joined(values, self.responses), self.jacobian

    def _move(self, x: Vector) -> None:
        self.x, self.jacobian = x, None
        self.driver._vectors["design_var"].set_data(_by_name(x, self.driver._designvars), driver_scaling=True)
        self.driver._set_design_vars(driver_scaling=True)
        with self.driver._problem().model._relevance.nonlinear_active("iter"):
            self._run()

    def _run(self) -> None:
        driver = self.driver
        with RecordingDebugging(driver._get_name(), driver.iter_count, driver):
            driver.iter_count += 1
            driver._run_solve_nonlinear()

    def _totals(self, responses: list[str], variables: Mapping[str, Any]) -> sp.csr_array:
        """A colouring, if one is declared, saves linear solves. Only the nonzeros go to the solver."""
        totals = sp.coo_array(self.driver._compute_totals(responses, list(variables), "array"))
        places = totals.row, self._columns(variables)[totals.col]
        return sp.csr_array((totals.data, places), (totals.shape[0], len(self.x)))

    def _check_for_zeros(self) -> None:
        options, totals = self.driver.options, self.driver._total_jac
        if not self.is_checked and totals is not None and not totals.approx:
            totals.check_total_jac(options["singular_jac_behavior"] == "error", options["singular_jac_tol"])
        self.is_checked = True

    def _columns(self, variables: Mapping[str, Any]) -> np.ndarray:
        numbers = _by_name(np.arange(len(self.x)), self.driver._designvars)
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


def _by_name(vector: np.ndarray, members: Mapping[str, Any]) -> dict[str, Any]:
    return dict(
        zip(members, np.split(vector, np.cumsum([meta["size"] for meta in members.values()])), strict=False)
    )


def _entry_names(members: Mapping[str, Any]) -> list[str]:
    return [
        name if meta["size"] == 1 else f"{name}[{k}]"
        for name, meta in members.items()
        for k in range(meta["size"])
    ]
