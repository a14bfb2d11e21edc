"""The typical sizes of the columns, the rows and the objective, from what is known of them.

The sizes are fitted so that each term  |J[i, j]| column[j]  is about as large as its row, and each column is
about as large as the values that it has had (after Curtis and Reid 1972). The objective counts as one more
row, with the terms  |H[j, j]| column[j]^2  besides. If the problem is written in other units, the sizes
change by the same factors. Only a column of which nothing at all is known gets the size 1.
"""

from typing import NamedTuple

import numpy as np

from snopt_py.linalg.sparse.arrays import integers, largest
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.log_fit import LogFit
from snopt_py.model.problem import Problem, Vector
from snopt_py.nlp.functions.units import Units

# These are the weights of each kind of evidence. Those of a column's values add up to 1.
DERIVATIVES = 0.8  # All those of a column share this.
CONSTANT = 0.3
BOUNDS = 0.02  # They often stand for infinity.
GIVEN = 1e3
USERS_UNIT = 1e-3
LENIENCE = 0.2  # A term may be small by chance, so one that is smaller than its row counts for less.
NEGLIGIBLE, SLIGHT = 1e-4, 1e-1  # These are shares of a row.
NOISE = 1e-12  # A value this small beside the others, each relative to its size so far, counts as zero.
INCREDIBLE = 1e9  # A size that grows by more than this needs a value to back it.
OFFSET = 1e5  # A value this many times the change that matters is an offset.
EXTREME = 200  # No size is further than this many binary places from 1.


class Linearized(NamedTuple):
    """The rows and then the objective, near one point."""

    jacobian: Triplets
    constants: Vector  # The rows' are relative to their nearest bounds.
    curvature: Vector  # This is the diagonal of the Hessian, with zeros where that is unknown.


def linearized(
    problem: Problem,
    x: Vector,
    values: Vector,
    gradient: Vector,
    jacobian: Triplets,
    curvature: Vector,
) -> Linearized:
    """`values` has the rows and then the objective. Fixed columns count as constants, and free rows not."""
    (m, n), activity = jacobian.shape, values[:-1]
    objective = Triplets(np.full(n, m), np.arange(n), gradient, jacobian.shape)
    whole = jacobian.plus(objective)._replace(shape=(m + 1, n))
    is_lower = np.abs(activity - problem.row_lower) < np.abs(activity - problem.row_upper)
    bound = np.append(np.where(is_lower, problem.row_lower, problem.row_upper), 0.0)
    is_bound, moves = np.isfinite(bound), problem.lower < problem.upper
    whole = whole.where((whole.value != 0) & is_bound[whole.row] & moves[whole.column])
    constants = np.where(is_bound, np.abs(values - whole.times(x) - bound), 0.0)
    is_rounding = constants <= 1e-10 * whole.absolute().times(np.abs(x))
    return Linearized(whole.absolute(), constants * ~is_rounding, np.abs(curvature) * moves)


def linear_data(problem: Problem, x: Vector) -> Linearized:
    """Return what the linear terms show, without an evaluation. It is enough for the linear rows."""
    matrix, none = Triplets.of(problem.matrix), np.zeros(len(x))
    return linearized(problem, x, np.append(matrix.times(x), 0.0), none, matrix, none)


def spans(problem: Problem, x: Vector, objective: float, gradient: Vector, curvature: Vector) -> Vector:
    """Return |x|, or for a column that is large only by an offset, the change that matters.

    Such a column, like a date in seconds, changes the objective many times over within a tiny share of x.
    """
    level = abs(objective) if abs(objective) > NOISE * largest(gradient * x) else np.inf
    reach = np.minimum(level / np.abs(gradient - problem.cost), np.sqrt(level / np.abs(curvature)))
    return np.where(OFFSET * reach < np.abs(x), np.maximum(reach, NOISE * np.abs(x)), np.abs(x))


def fit_sizes(problem: Problem, points: list[Vector], model: Linearized, before: Vector) -> Units:
    """`before` has the columns' sizes so far. The problem's own `column_scale` and `row_scale` stand."""
    n = len(before)
    bounds, seen = np.abs([problem.lower, problem.upper]), np.abs(points)
    seen[seen / before < NOISE * (seen / before).max(initial=0.0)] = 0.0
    values = [(x, 1 / len(points)) for x in seen]
    values += [(np.where(bounds < np.inf, bounds, 0.0).max(axis=0), BOUNDS), (np.ones(n), USERS_UNIT)]
    values += [] if problem.column_scale is None else [(problem.column_scale, GIVEN)]
    sizes = _best_fit(model, values)

    column = _raised_if_negligible(model, sizes[:n], sizes[n:], before)
    # Nothing but a derivative speaks for such a size, and that may be zero but for rounding.
    is_linear = (np.diff(problem.matrix.indptr) > 0) | (problem.cost != 0)
    column = np.where((column > INCREDIBLE * before) & ~seen.any(axis=0) & ~is_linear, before, column)
    column = np.where(bounds.max(axis=0) > 0, np.minimum(column, bounds.max(axis=0)), column)
    column = column if problem.column_scale is None else problem.column_scale
    row = row_sizes(model, column, sizes[n:])
    return Units(column, row[:-1] if problem.row_scale is None else problem.row_scale, float(row[-1]))


def _best_fit(model: Linearized, values: list[tuple[Vector, float]]) -> Vector:
    """Return the sizes of the columns and then the rows. Each vector of values comes with its weight."""
    (rows, n), (row, column, entry, _) = model.jacobian.shape, model.jacobian
    share = DERIVATIVES / np.maximum(np.bincount(column, minlength=n) + (model.curvature > 0), 1)
    fit = LogFit(n + rows, len(entry) + n + rows + n * len(values), LENIENCE)
    fit.add_terms((n + row).astype(np.intc), entry, column.astype(np.intc), 1.0, share)
    fit.add_terms(integers(n, n + rows - 1), model.curvature, np.arange(n, dtype=np.intc), 2.0, share)
    fit.add_values(n, model.constants, CONSTANT)
    for value, weight in values:
        fit.add_values(0, np.ascontiguousarray(value), weight)
    return np.asarray(np.exp2(fit.solve().clip(-EXTREME, EXTREME)))


def _raised_if_negligible(model: Linearized, column: Vector, row: Vector, before: Vector) -> Vector:
    """A column whose terms are all negligible has either a value or derivatives that are zero but for noise.

    No change of units shows which. So it gets the size nearest to its earlier one that either allows.
    """
    jacobian, row = model.jacobian, np.maximum.reduce([row, row_sizes(model, column, row), model.constants])
    is_shared = np.bincount(jacobian.row, minlength=len(row)) + (model.constants > 0) > 1
    jacobian = jacobian.where(is_shared[jacobian.row])  # A lone term is never small beside its row.
    shares = Triplets(jacobian.column, jacobian.row, jacobian.value / row[jacobian.row], jacobian.shape[::-1])
    reach = 1 / np.maximum(shares.row_maxima(), np.sqrt(model.curvature / row[-1]))
    is_negligible = (column < NEGLIGIBLE * reach) & (reach < np.inf)
    return np.where(is_negligible, np.maximum(column, np.minimum(before, SLIGHT * reach)), column)


def row_sizes(model: Linearized, column: Vector, otherwise: Vector) -> Vector:
    """Return the largest term of each row and of the objective, if it has any."""
    jacobian = model.jacobian
    sizes = jacobian._replace(value=jacobian.value * column[jacobian.column]).row_maxima()
    sizes[-1] = max(sizes[-1], (model.curvature * column**2).max(initial=0.0))
    return np.where(sizes > 0, sizes.clip(2.0**-EXTREME, 2.0**EXTREME), otherwise)
