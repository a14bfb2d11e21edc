"""The objective that `Problem type` and `Hessian rows` make of a problem's data."""

import copy

import numpy as np
import scipy.sparse as sp

from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem
from snopt_py.qp.convexity import written_out
from snopt_py.solvers.dense_problem import require_dense
from snopt_py.solvers.qpopt.options import QpoptOptions


def prepare(problem: Problem, options: QpoptOptions) -> Problem:
    n, kind, name = len(problem.cost), options.problem_type, problem.name or "the problem"
    require_dense(
        problem, "qpopt", "Use sqopt for a sparse LP or convex QP, and filtersqp for a nonconvex one"
    )
    rows = options.given.get("hessian_rows", n)
    if rows > n:
        raise InputError(f"Hessian rows is {rows}, but {name} has {n} columns")
    problem = copy.copy(problem)
    if kind in ("FP", "QP1", "QP3"):
        problem.cost = np.zeros(n)
    if kind in ("FP", "LP") or problem.hessian is None:
        problem.hessian = None
        return problem
    leading = sp.diags_array((np.arange(n) < rows) * 1.0)
    hessian = leading @ written_out(problem)
    factor = sp.triu(hessian)
    hessian = sp.csc_array(factor.T @ factor if kind in ("QP3", "QP4") else hessian @ leading)
    problem.hessian = hessian if hessian.count_nonzero() else None
    return problem
