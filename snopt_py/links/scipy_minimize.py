"""`minimize`, with the arguments and the result of SciPy's."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from inspect import Parameter, signature
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from snopt_py.api import solve_checked
from snopt_py.links.keywords import line_for
from snopt_py.links.residuals import largest_violation, split_gradient
from snopt_py.links.scipy_model import FINEST, Model, Objective
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.model.iterate import Iterate
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.result import Result
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.options.table import Shape
from snopt_py.solvers.registry import TABLES

USUAL_TOLERANCE = 1e-6  # the solvers' default, which ftol may tighten but not loosen
# These belong to the methods of SLSQP and trust-constr, and have no counterpart here.
FOREIGN_OPTIONS = {
    *("xtol", "barrier_tol", "sparse_jacobian", "initial_tr_radius", "initial_constr_penalty", "workers"),
    *("initial_barrier_parameter", "initial_barrier_tolerance", "factorization_method", "iprint"),
}


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: Any = (),
    method: str | None = None,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    tol: float | None = None,
    callback: Callable[..., Any] | None = None,
    options: Mapping[str, Any] | None = None,
    **more_options: Any,
) -> OptimizeResult:
    """Minimize fun(x, *args), as scipy.optimize.minimize does. It also serves as that function's `method`.

    `method`, or the option `solver`, is any solver for nonlinear problems. The other options are SciPy's
    maxiter, disp, ftol, gtol and eps, and any SPECS phrase with its value.
    """
    given = {"tol": tol, **(options or {}), **more_options}
    solver = TABLES.named(str(given.pop("solver", None) or method or TABLES.default_solver)).solver_name
    args, x = args if isinstance(args, tuple) else (args,), np.atleast_1d(np.asarray(x0, float))
    if x.ndim != 1:
        raise InputError(f"x0 has shape {x.shape}, but must have one dimension")
    model = Model(Objective(fun, jac, args), x, bounds, constraints)
    problem = model.problem(_objective_hessian(hess, hessp, args))
    lines = list(_specs_lines(given, model, solver))
    result = solve_checked(problem, solver, lines, None, callback and _adapted(callback))
    return _optimize_result(result, problem, model, has_bounds=bounds is not None)


def _objective_hessian(hess: Any, hessp: Any, args: tuple[Any, ...]) -> Callable[[Vector], Any] | None:
    if callable(hess):
        return lambda x: hess(x, *args)
    return (lambda x: [hessp(x, unit, *args) for unit in np.eye(len(x))]) if callable(hessp) else None


def _specs_lines(given: dict[str, Any], model: Model, solver: str) -> Iterator[str]:
    """SciPy's options come first, so that a SPECS phrase overrides them."""
    yield f"Derivative level {model.derivative_level}"
    yield from _tolerances(given, model.finest_tolerance, solver)
    if (limit := given.pop("maxiter", None)) is not None:
        options = TABLES[solver](shape=Shape(is_nonlinear=True, nonlinear_rows=len(model.nonlinear)))
        has_majors = options.meets_conditions("major_iterations")
        yield f"{'Major ' * has_majors}iterations limit {int(limit)}"
    if any([given.pop("disp", False), given.pop("verbose", 0)]):
        yield "Summary file 6"
    for name in "eps", "finite_diff_rel_step":
        if (interval := given.pop(name, None)) is not None:
            yield f"Difference interval {np.max(interval)}"
    if foreign := sorted(FOREIGN_OPTIONS & given.keys()):
        warnings.warn(f"these options have no effect: {', '.join(foreign)}", InputWarning, stacklevel=3)
    yield from (line_for(name, value, solver) for name, value in given.items() if name not in FOREIGN_OPTIONS)


def _tolerances(given: dict[str, Any], finest: float, solver: str) -> Iterator[str]:
    """An error of ftol in the objective goes with one of about its square root in the gradient."""
    tol, gtol, ftol = (given.pop(name, None) for name in ("tol", "gtol", "ftol"))
    optimality = feasibility = gtol if gtol is not None else tol
    if gtol is None and ftol is not None:
        optimality, feasibility = min(ftol**0.5, USUAL_TOLERANCE), min(ftol, USUAL_TOLERANCE)
    if optimality is not None:
        yield TABLES[solver].optimality_line(float(np.clip(optimality, finest, 1.0)))
        usual = NonlinearOptions.major_feasibility_tolerance
        yield f"{TABLES[solver].declared().get(usual.name, usual).phrase} {max(feasibility, FINEST)}"


def _adapted(callback: Callable[..., Any]) -> Callable[[Iterate], object]:
    """SciPy has three conventions. It calls after each iteration, so not at the first point."""
    try:
        parameters = signature(callback).parameters
    except ValueError:  # a built-in function, such as a list's append
        parameters = signature(lambda xk: None).parameters
    positional = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
    needed = sum(each.default is each.empty and each.kind in positional for each in parameters.values())

    def call(iterate: Iterate) -> object:
        state = OptimizeResult(
            x=iterate.x,
            fun=iterate.objective,
            nit=iterate.major_iterations,
            nfev=iterate.function_evaluations,
            optimality=iterate.optimality,
            constr_violation=iterate.feasibility,
        )
        if not iterate.major_iterations:
            return False
        if set(parameters) == {"intermediate_result"}:
            return callback(intermediate_result=state) is True
        if needed == 2:
            return callback(iterate.x, state)
        callback(iterate.x)
        return False

    return call


def _optimize_result(result: Result, problem: Problem, model: Model, has_bounds: bool) -> OptimizeResult:
    x, duals, success = result.x, result.row_dual, result.status in ("optimal", "feasible")
    of_bounds, gradient, optimality = split_gradient(result.reduced_gradient, x, problem.lower, problem.upper)
    violation = largest_violation(result.row_activity, problem.row_lower, problem.row_upper)
    return OptimizeResult(
        x=x,
        fun=result.objective,
        success=success,
        status=0 if success else result.info,
        message=result.message,
        diagnosis=result.diagnosis,
        jac=result._gradient,
        grad=result._gradient,
        nit=result.major_iterations,
        niter=result.major_iterations,
        nfev=model.objective.calls,
        njev=0 if model.objective.is_differenced else model.objective.calls,
        multipliers=duals[(problem.row_lower < problem.row_upper).argsort(kind="stable")],
        v=[*model.by_block(0.0 - duals, model.blocks), *[of_bounds] * has_bounds],
        constr=[*model.by_block(result.row_activity, model.blocks), *[x.copy()] * has_bounds],
        lagrangian_grad=gradient,
        optimality=optimality,
        constr_violation=violation,
        maxcv=violation,
        execution_time=result.seconds["solve"],
    )
