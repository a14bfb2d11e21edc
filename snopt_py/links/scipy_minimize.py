"""`minimize`, with the arguments and the result of SciPy's."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from inspect import Parameter, signature
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from snopt_py.api import solve_checked
from snopt_py.links.keywords import line_for
from snopt_py.links.scipy_model import FINEST, Model, Objective
from snopt_py.links.scipy_result import final_result, state
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.records import Callback, Major
from snopt_py.options.nonlinear import NonlinearOptions
from snopt_py.options.table import Shape
from snopt_py.qp.settings import UNLIMITED
from snopt_py.runs.given_options import read_given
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
    if len(crossed := np.flatnonzero(model.lower > model.upper)):
        j = crossed[0]
        raise InputError(
            f"x[{j}] has the lower bound {model.lower[j]}, above its upper bound {model.upper[j]}"
        )
    problem = model.problem(_objective_hessian(hess, hessp, args))
    lines = list(_specs_lines(given, model, solver))
    on_major = None if callback is None else _adapted(callback, problem, model, solver)
    return final_result(solve_checked(problem, read_given(lines, solver), None, on_major), problem, model)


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
        yield f"{'Major ' * has_majors}iterations limit {int(min(limit, UNLIMITED))}"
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


def _adapted(callback: Callable[..., Any], problem: Problem, model: Model, solver: str) -> Callback:
    """SciPy has three conventions. It calls after each iteration, so not at the first point."""
    try:
        parameters = signature(callback).parameters
    except ValueError:  # a built-in function, such as a list's append
        parameters = signature(lambda xk: None).parameters
    positional = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
    needed = sum(each.default is each.empty and each.kind in positional for each in parameters.values())
    takes_result, began = set(parameters) == {"intermediate_result"}, perf_counter()

    def call(record: Major) -> bool:
        if not record.number:
            return False
        x = record.point.value[: len(problem.cost)].copy()
        if not takes_result and needed != 2:
            callback(x)
            return False
        now = state(record, problem, model, solver, perf_counter() - began)
        answer = callback(intermediate_result=now) if takes_result else callback(x, now)
        # An array of several entries is neither true nor false.
        return not (isinstance(answer, np.ndarray) and answer.size != 1) and bool(answer)

    return call
