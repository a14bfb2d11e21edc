"""SciPy's OptimizeResult for `minimize`: at the end of a run, and for a callback along the way."""

from math import nan
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.optimize import OptimizeResult

from snopt_py.links.residuals import largest_violation, split_gradient
from snopt_py.links.scipy_model import Model
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.records import Major
from snopt_py.model.result import Result

# These describe the inside of trust-constr. They are there so that a script can print them.
_FOREIGN_FIELDS = {"cg_niter": 0, "cg_stop_cond": 0} | dict.fromkeys(
    ("tr_radius", "constr_penalty", "barrier_parameter", "barrier_tolerance"), nan
)


def final_result(result: Result, problem: Problem, model: Model) -> OptimizeResult:
    x, duals, success = result.x, result.row_dual, result.status in ("optimal", "feasible")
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
        multipliers=_as_slsqp(duals, problem),
        **_lagrangian(problem, model, x, result.row_activity, duals, result.reduced_gradient),
        constr_violation=violation,
        maxcv=violation,
        **_counts(model, result.major_iterations),
        execution_time=result.seconds["solve"],
        method=result.solver,
        **_FOREIGN_FIELDS,
    )


def state(record: Major, problem: Problem, model: Model, solver: str, seconds: float) -> OptimizeResult:
    """Its `optimality` and `constr_violation` are the log's, and its `jac` is trust-constr's."""
    x, activity = np.split(record.point.value.copy(), [len(problem.cost)])
    entries, duals = record.jacobian, record.multipliers
    jacobian = entries.compressed().tocsr()
    reduced_gradient = record.gradient - entries.transposed_times(duals)
    fields = _lagrangian(problem, model, x, activity, duals, reduced_gradient) | _counts(model, record.number)
    return OptimizeResult(
        fields | _FOREIGN_FIELDS,
        x=x,
        fun=record.objective,
        grad=record.gradient.copy(),
        jac=[*model.by_block(jacobian, model.blocks), *[sp.eye_array(len(x)).tocsr()] * model.has_bounds],
        nfev=record.evaluations,
        optimality=record.optimality,
        constr_violation=record.feasibility,
        status=None,
        execution_time=seconds,
        method=solver,
    )


def _as_slsqp(duals: Vector, problem: Problem) -> Vector:
    """SLSQP writes c <= upper as upper - c >= 0, and puts the equalities first."""
    signed = np.where(problem.row_lower == -np.inf, 0.0 - duals, duals)
    return signed[(problem.row_lower < problem.row_upper).argsort(kind="stable")]


def _lagrangian(
    problem: Problem, model: Model, x: Vector, activity: Vector, duals: Vector, reduced_gradient: Vector
) -> dict[str, Any]:
    of_bounds, gradient, optimality = split_gradient(reduced_gradient, x, problem.lower, problem.upper)
    return {
        "v": [*model.by_block(0.0 - duals, model.blocks), *[of_bounds] * model.has_bounds],
        "constr": [*model.by_block(activity, model.blocks), *[x.copy()] * model.has_bounds],
        "lagrangian_grad": gradient,
        "optimality": optimality,
    }


def _counts(model: Model, majors: int) -> dict[str, Any]:
    """The nonlinear constraints are always called together."""
    blocks, of_bounds = model.blocks, [0] * model.has_bounds
    return {
        "nit": majors,
        "niter": majors,
        "nfev": model.objective.calls,
        "njev": 0 if model.objective.is_differenced else model.objective.calls,
        "nhev": model.hessian_calls,
        "constr_nfev": [model.constraint_calls + 1 if each.fun else 0 for each in blocks] + of_bounds,
        "constr_njev": [model.constraint_calls if each.jac else 0 for each in blocks] + of_bounds,
        "constr_nhev": [model.hessian_calls if each.fun else 0 for each in blocks] + of_bounds,
    }
