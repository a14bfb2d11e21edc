"""The problem of snOptB and snOptC, whose nonlinear rows and columns come first."""

from typing import Any

import numpy as np

from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.links.fortran.user_routine import Pattern
from snopt_py.model.problem import Problem, Vector


def ordered_pattern(matrix: Triplets, nnObj: int, nnCon: int, nnJac: int) -> Pattern:
    """The entries of the leading nnCon by nnJac block are those of the Jacobian, in the matrix's order."""
    block = matrix.where((matrix.row < nnCon) & (matrix.column < nnJac))
    return Pattern(
        np.arange(nnObj), np.arange(nnCon), block.row.astype(np.intp), block.column.astype(np.intp)
    )


def linear_entries(matrix: Triplets, nnCon: int, nnJac: int) -> Triplets:
    return matrix.where((matrix.row >= nnCon) | (matrix.column >= nnJac))


def problem_from(
    linear: Triplets, lower: Vector, upper: Vector, objective_row: int, **arguments: Any
) -> Problem:
    """The bounds are for the columns and then the rows. The objective's row counts from 1, and is free."""
    n, matrix = linear.shape[1], linear.compressed()
    lower, upper, cost = lower.copy(), upper.copy(), np.zeros(n)
    if objective_row:
        lower[n + objective_row - 1], upper[n + objective_row - 1] = -np.inf, np.inf
        cost = matrix[[objective_row - 1]].toarray()[0]
    bounds = {"lower": lower[:n], "upper": upper[:n], "row_lower": lower[n:], "row_upper": upper[n:]}
    arguments = {"cost": cost, **bounds, **arguments}
    problem = Problem(matrix=matrix, **arguments)
    problem._origin = problem._origin.replaced(objective_row=objective_row - 1 if objective_row else None)
    return problem
