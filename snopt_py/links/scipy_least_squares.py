"""`least_squares`, with the arguments and the result of SciPy's, and with constraints."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from inspect import signature
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult
from scipy.sparse.linalg import LinearOperator

from snopt_py.api import solve_checked
from snopt_py.control.watch import Watch
from snopt_py.linalg.tolerances import EPSILON
from snopt_py.links.keywords import line_for
from snopt_py.links.residuals import largest_violation, split_gradient
from snopt_py.links.robust_loss import Loss
from snopt_py.links.scipy_model import Model, Objective
from snopt_py.model.errors import InputError, InputWarning, Undefined
from snopt_py.model.least_squares import with_objective_function
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.records import Major
from snopt_py.model.residuals import NonlinearSquares
from snopt_py.model.result import Result
from snopt_py.nlp.functions.finite_differences import Differences
from snopt_py.nlp.functions.function import Halt
from snopt_py.nlp.functions.sum_of_squares import ResidualFunction
from snopt_py.runs.given_options import read_given
from snopt_py.solvers.registry import TABLES

DEFAULT_SOLVER, SCIPY_METHODS = "nlssol", ("trf", "dogbox", "lm")
USUAL_TOLERANCE = 1e-8  # This is SciPy's default for all three. It leaves the solver its own.
SUCCESS, OUT_OF_EVALUATIONS, FAILURE, STOPPED = 1, 0, -1, -2  # SciPy's codes for `status`


class Residuals(Objective):
    """It returns the residuals as a vector, and their Jacobian as a matrix or None."""

    def __call__(self, x: Vector) -> tuple[Vector, Any]:
        given, jacobian = super().__call__(x)
        if (values := np.atleast_1d(given)).ndim > 1:
            raise InputError(f"fun must return a vector of residuals, not an array of shape {values.shape}")
        if isinstance(jacobian, LinearOperator):
            jacobian = jacobian @ np.eye(len(x))
        elif not (jacobian is None or sp.issparse(jacobian)) and np.size(jacobian) == len(values) * len(x):
            jacobian = np.reshape(jacobian, (len(values), len(x))) if np.ndim(jacobian) < 2 else jacobian
        return values, jacobian


def least_squares(
    fun: Callable[..., Any],
    x0: ArrayLike,
    jac: Any = "2-point",
    bounds: Any = (-np.inf, np.inf),
    method: str = "trf",
    ftol: float | None = USUAL_TOLERANCE,
    xtol: float | None = USUAL_TOLERANCE,
    gtol: float | None = USUAL_TOLERANCE,
    x_scale: Any = None,
    loss: Any = "linear",
    f_scale: float = 1.0,
    diff_step: Any = None,
    tr_solver: Any = None,
    tr_options: Any = None,
    jac_sparsity: Any = None,
    max_nfev: int | None = None,
    verbose: int = 0,
    args: tuple[Any, ...] = (),
    kwargs: Mapping[str, Any] | None = None,
    callback: Callable[..., Any] | None = None,
    workers: Any = None,
    *,
    constraints: Any = (),
    options: Mapping[str, Any] | None = None,
) -> OptimizeResult:
    """Minimize half the sum of the squares of fun(x, *args, **kwargs), as scipy.optimize.least_squares does.

    `constraints` are those of `minimize`, and `options` maps SPECS phrases to their values. `method` may
    name any solver for nonlinear problems. The names of SciPy's methods all stand for nlssol.
    """
    solver = TABLES.named(DEFAULT_SOLVER if method in SCIPY_METHODS else str(method)).solver_name
    if (x := np.atleast_1d(np.asarray(x0, float))).ndim != 1:
        raise InputError(f"x0 has shape {x.shape}, but must have one dimension")
    unused = {
        "tr_solver": tr_solver,
        "tr_options": tr_options or None,
        "jac_sparsity": jac_sparsity,
        "workers": workers,
    }
    if names := [name for name, value in unused.items() if value is not None]:
        warnings.warn(f"these arguments have no effect: {', '.join(names)}", InputWarning, stacklevel=2)
    if max_nfev is not None and max_nfev < 1:
        raise InputError(f"max_nfev must be positive, not {max_nfev}")
    if kwargs:
        fun, jac = partial(fun, **kwargs), partial(jac, **kwargs) if callable(jac) else jac

    residuals, robust = Residuals(fun, jac, tuple(args)), None if loss == "linear" else Loss(loss, f_scale)
    model = Model(residuals, x, _as_bounds(bounds), constraints)
    scales = None if x_scale is None or (isinstance(x_scale, str) and x_scale == "jac") else x_scale
    problem = model.problem(residuals=NonlinearSquares(residuals, robust), column_scale=scales)
    lines = [f"Derivative level {model.derivative_level}", *["Summary file 6"] * bool(verbose)]
    precision = _precision(model, diff_step)
    lines += _accuracy_lines(solver, model, (ftol, xtol, gtol), precision)
    lines += (line_for(name, value, solver) for name, value in (options or {}).items())
    observer = _Observer(callback, max_nfev, residuals)
    result = solve_checked(
        problem, read_given(lines, solver), None, observer if callback or max_nfev else None
    )
    values, jacobian = _last_values(problem, residuals, result.x, precision)
    jacobian = sp.diags_array(robust.weights(values)) @ jacobian if robust else jacobian
    return OptimizeResult(_optimize_result(result, problem, model, observer.status), fun=values, jac=jacobian)


def _as_bounds(bounds: Any) -> Bounds:
    if isinstance(bounds, Bounds):
        return bounds
    if np.isscalar(bounds) or bounds is None or len(bounds) != 2:
        raise InputError("bounds must be a Bounds, or a pair of the lower and the upper bounds")
    return Bounds(*bounds)


def _precision(model: Model, step: Any) -> float:
    """Return the relative error of the residuals that a difference step implies, or else their type does."""
    if step is not None and model.objective.is_differenced:
        if not 0 < np.max(step) < 1:
            raise InputError(f"diff_step must be between 0 and 1, not {step!r}")
        return max(float(np.max(step)) ** 2, EPSILON)
    if model.blocks:  # The residuals may be undefined where the constraints do not hold.
        return EPSILON
    with np.errstate(all="ignore"), suppress(Undefined):
        kind = np.asarray(model.objective(np.clip(model.x0, model.lower, model.upper))[0]).dtype
        if kind in (np.float16, np.float32):
            return float(np.finfo(kind).eps)
    return EPSILON


def _accuracy_lines(
    solver: str, model: Model, tolerances: tuple[float | None, ...], precision: float
) -> Iterator[str]:
    """An error of ftol in the cost goes with one of about its square root in x and in the gradient."""
    powers = 0.5, 1.0, 1.0
    errors = [
        each**power
        for each, power in zip(tolerances, powers, strict=True)
        if each and each != USUAL_TOLERANCE
    ]
    if errors:
        yield TABLES[solver].optimality_line(float(np.clip(min(errors), model.finest_tolerance, 1.0)))
    if precision > EPSILON:
        yield f"Function precision {precision}"


class _Observer:
    """It is called at each major iteration. `status` says why it ended the run, if it did."""

    def __init__(
        self, callback: Callable[..., Any] | None, most_evaluations: int | None, residuals: Residuals
    ) -> None:
        self.residuals = residuals
        self.callback, self.most_evaluations = callback, most_evaluations or np.inf
        self.status: int | None = None
        try:
            self.takes_result = callback and set(signature(callback).parameters) == {"intermediate_result"}
        except ValueError:  # A built-in function may have no signature.
            self.takes_result = False

    def __call__(self, record: Major) -> bool:
        if self.callback and record.number and self._asks_to_stop(self.callback, record):
            self.status = STOPPED
        elif record.evaluations >= self.most_evaluations:
            self.status = OUT_OF_EVALUATIONS
        return self.status is not None

    def _asks_to_stop(self, callback: Callable[..., Any], record: Major) -> bool:
        x = record.point.value[: len(record.gradient)].copy()
        try:
            if not self.takes_result:
                answer = callback(x)
            else:
                state = OptimizeResult(x=x, cost=record.objective, fun=self.residuals(x)[0])
                state.update(nit=record.number, nfev=self.residuals.calls)
                answer = callback(intermediate_result=state)
        except StopIteration:
            return True
        return answer is True or answer is np.True_


def _optimize_result(result: Result, problem: Problem, model: Model, stopped: int | None) -> OptimizeResult:
    x, success = result.x, result.status in ("optimal", "feasible")
    status, message = OUT_OF_EVALUATIONS if result.status == "limit" else FAILURE, result.message
    if success:
        status = SUCCESS
    elif stopped is not None:
        status = stopped
    if stopped == status == OUT_OF_EVALUATIONS:
        message = "Too many function evaluations."
    of_bounds, _, optimality = split_gradient(result.reduced_gradient, x, problem.lower, problem.upper)
    calls = model.objective.calls
    return OptimizeResult(
        x=x,
        cost=result.objective,
        grad=result._gradient,
        optimality=optimality,
        active_mask=(x >= problem.upper).astype(int) - (x <= problem.lower),
        nfev=calls,
        njev=None if model.objective.is_differenced else calls,
        nit=result.major_iterations,
        status=status,
        success=success,
        message=message,
        diagnosis=result.diagnosis,
        constr=model.by_block(result.row_activity, model.blocks),
        v=[*model.by_block(0.0 - result.row_dual, model.blocks), of_bounds],
        constr_violation=largest_violation(result.row_activity, problem.row_lower, problem.row_upper),
    )


def _last_values(problem: Problem, residuals: Residuals, x: Vector, precision: float) -> tuple[Vector, Any]:
    """Return the user's residuals and their Jacobian, which is NaN where they are undefined."""
    with np.errstate(all="ignore"):
        values, given = residuals(x)
        function = ResidualFunction(with_objective_function(problem), not residuals.is_differenced, Watch())
        try:
            differences = Differences(function, precision ** (1 / 2), precision ** (1 / 3), precision)
            jacobian = differences.complete(x, function.output(x, "check"), True)
        except Undefined:
            return values, np.full((len(values), len(x)), np.nan)
        except Halt as halt:
            raise halt.failure or halt from None
    matrix = sp.csr_array(jacobian.compressed())
    return values, matrix if sp.issparse(given) else matrix.toarray()
