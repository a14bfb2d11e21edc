"""Fitting a problem and its options to each other, before anything is written."""

from math import inf
from typing import TYPE_CHECKING, cast

import numpy as np

from snopt_py.model.errors import InputError
from snopt_py.model.problem import (
    Problem,
    count_function_rows,
    has_functions,
    has_quadratic_terms,
    nonlinear_columns,
    shallow_copy,
)
from snopt_py.model.residuals import LinearResiduals
from snopt_py.model.scans import has_huge
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.table import Shape
from snopt_py.pipelines.plan import Plan
from snopt_py.runs.request import Request
from snopt_py.solvers.registry import SOLVERS

if TYPE_CHECKING:
    from snopt_py.presolve.objective_substitution import Substitution


def wanted_substitution(request: Request) -> "Substitution | None":
    problem, options = request.problem, request.options
    is_wanted = options.substitutes and options.goal != "feasible" and not problem._origin.matmod
    if not (is_wanted and problem._origin.format == "nl" and problem.residuals is None):
        return None
    # An MPS run starts sooner without this import.
    from snopt_py.presolve.objective_substitution import find_substitution

    return find_substitution(apply_options(problem, fit_options(options, problem)))


def check_warm_start(request: Request) -> None:
    previous, (m, n) = request.previous, request.problem.matrix.shape
    if previous is None and (kind := request.options.start) != "Cold":
        raise InputError(f"{kind} start needs an earlier run: a block before this one, or the argument start")
    if previous and (len(previous.start.state), previous.columns) != (m + n, n):
        sizes = f"{len(previous.start.state) - previous.columns} rows and {previous.columns} columns"
        raise InputError(f"the warm start has {sizes}, but the problem has {m} and {n}")


def require_ability(options: SparseOptions, problem: Problem) -> None:
    if has_functions(problem) and not SOLVERS[options.solver_name].takes_functions:
        name = problem.name or "the problem"
        *others, last = SOLVERS.for_functions()
        able = f"{', '.join(others)} or {last}"
        raise InputError(f"{name} has nonlinear functions, so it needs {able}, not {options.solver_name}")


def fit_options(options: SparseOptions, problem: Problem) -> SparseOptions:
    is_linear, residuals = not (has_quadratic_terms(problem) or has_functions(problem)), problem.residuals
    shape = Shape(
        rows=len(problem.row_lower),
        columns=len(problem.cost),
        nonlinear_columns=0 if is_linear else int(np.count_nonzero(nonlinear_columns(problem))),
        maximize=problem.maximize,
        is_nonlinear=has_functions(problem),
        nonlinear_rows=count_function_rows(problem),
        has_matmod=bool(problem._origin.matmod),
        has_scales=problem.column_scale is not None or problem.row_scale is not None,
    )
    if isinstance(residuals, LinearResiduals):
        shape = shape._replace(residuals=len(residuals.target), has_cost=bool(problem.cost.any()))
    return options.for_problem(shape)


def plan_for(options: SparseOptions) -> Plan:
    """A plan holds nothing of a run, so it is made once for each table and kept with it."""
    if (plan := vars(options).get("_plan")) is None:
        plan = vars(options)["_plan"] = SOLVERS[options.solver_name].preset(options)
    return cast("Plan", plan)


def apply_options(problem: Problem, options: SparseOptions) -> Problem:
    """A copy with the sense that the options ask for, and with huge bounds infinite."""
    problem, limit = shallow_copy(problem), options.infinite_bound
    if options.goal != "feasible":
        problem.maximize = options.goal == "max"
    for name in "lower", "upper", "row_lower", "row_upper":
        if has_huge(bound := getattr(problem, name), limit):
            setattr(problem, name, np.where(np.abs(bound) >= limit, np.copysign(inf, bound), bound))
    return problem
