"""Fitting a problem and its options to each other, before anything is written."""

import copy
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from snopt_py.model.errors import InputError
from snopt_py.model.problem import (
    Problem,
    function_rows,
    given_scales,
    has_functions,
    nonlinear_columns,
)
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.table import Shape
from snopt_py.runs.request import Request
from snopt_py.solvers.registry import SOLVERS

if TYPE_CHECKING:
    from snopt_py.presolve.objective_substitution import Substitution


def wanted_substitution(request: Request) -> "Substitution | None":
    problem, options = request.problem, request.options
    is_wanted = options.substitutes and options.goal != "feasible" and not problem._origin.matmod
    if not (is_wanted and problem._origin.format == "nl"):
        return None
    # An MPS run starts sooner without this import.
    from snopt_py.presolve.objective_substitution import find_substitution

    return find_substitution(apply_options(problem, fit_options(options, problem)))


def check_warm_start(request: Request) -> None:
    previous, (m, n) = request.previous, request.problem.matrix.shape
    if previous is None and (kind := request.options.start) != "Cold":
        raise InputError(f"{kind} start needs an earlier run: a block before this one, or the argument start")
    if previous and (len(previous.row_dual), len(previous.x)) != (m, n):
        sizes = f"{len(previous.row_dual)} rows and {len(previous.x)} columns"
        raise InputError(f"the warm start has {sizes}, but the problem has {m} and {n}")


def require_ability(options: SparseOptions, problem: Problem) -> None:
    if has_functions(problem) and not SOLVERS[options.solver_name].takes_functions:
        name = problem.name or "the problem"
        able = " or ".join(SOLVERS.for_functions())
        raise InputError(f"{name} has nonlinear functions, so it needs {able}, not {options.solver_name}")


def fit_options(options: SparseOptions, problem: Problem) -> SparseOptions:
    (m, n), nonlinear = problem.matrix.shape, int(np.count_nonzero(nonlinear_columns(problem)))
    shape = Shape(m, n, nonlinear, problem.maximize, has_functions(problem), len(function_rows(problem)))
    extras = {"has_matmod": bool(problem._origin.matmod), "has_scales": given_scales(problem) is not None}
    return options.for_problem(shape._replace(**extras))


def apply_options(problem: Problem, options: SparseOptions) -> Problem:
    """A copy with the sense that the options ask for, and with huge bounds infinite."""
    problem = copy.copy(problem)
    if options.goal != "feasible":
        problem.maximize = options.goal == "max"
    for name in "lower", "upper", "row_lower", "row_upper":
        bound = getattr(problem, name)
        if (is_huge := np.isfinite(bound) & (np.abs(bound) >= options.infinite_bound)).any():
            setattr(problem, name, np.where(is_huge, np.copysign(inf, bound), bound))
    return problem
