"""The typical sizes of the columns, the rows and the objective, from what is known of them.

The sizes are fitted so that each term  |J[i, j]| column[j]  is about as large as its row, and each column is
about as large as the values that it has had (after Curtis and Reid 1972). The objective counts as one more
row, with the terms  |H[j, j]| column[j]^2  besides. If the problem is written in other units, the sizes
change by the same factors. Only a column of which nothing at all is known gets the size 1.
"""

import cython
from cython.cimports.libc.math import INFINITY, exp2, fabs, isfinite, sqrt
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    clipped,
    copy,
    fill,
)

from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.csc_products import csc_arrays
from snopt_py.linalg.sparse.log_fit import LogFit
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.model.problem import Problem
from snopt_py.nlp.functions.units import Units
from snopt_py.nlp.tolerances import EXTREME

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


class Linearized:
    """The rows and then the objective, near one point. `term` has the sizes of their derivatives.

    The rows' `constants` are relative to their nearest bounds. Fixed columns count as constants, and free
    rows not at all. `curvature` is the size of the Hessian's diagonal, with zeros where that is unknown.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.n, self.m = problem, len(problem.cost), len(problem.row_lower)
        self.lower, self.upper, self.row_lower, self.row_upper = (
            problem.lower,
            problem.upper,
            problem.row_lower,
            problem.row_upper,
        )
        self.constants, self.curvature, self.count = work_reals(self.m + 1), work_reals(self.n), 0
        self.row, self.column, self.term = work_integers(0), work_integers(0), work_reals(0)

    def take(self, x: Reals, values: Reals, gradient: Reals, pattern: Pattern, entries: Reals) -> None:
        """`values` has the rows and then the objective. The curvature is left for the caller to fill in."""
        if len(self.row) < pattern.count + self.n:
            room = pattern.count + self.n
            self.row, self.column, self.term = work_integers(room), work_integers(room), work_reals(room)
        self.count, sizes = 0, work_reals(self.m + 1)
        for k in range(pattern.count):
            i = pattern.row[k]
            if isfinite(self._nearest_bound(i, values[i])):
                self._append(i, pattern.column[k], entries[k])
        for j in range(self.n):
            self._append(self.m, j, gradient[j])
        fill(self.constants, 0.0)
        for k in range(self.count):
            self.constants[self.row[k]] += self.term[k] * x[self.column[k]]
            sizes[self.row[k]] += fabs(self.term[k] * x[self.column[k]])
            self.term[k] = fabs(self.term[k])
        for i in range(self.m + 1):
            constant = fabs(
                values[i] - self.constants[i] - (self._nearest_bound(i, values[i]) if i < self.m else 0.0)
            )
            self.constants[i] = constant if 1e-10 * sizes[i] < constant < INFINITY else 0.0

    def moves(self, j: int) -> bool:
        return self.lower[j] < self.upper[j]

    def find_row_sizes(self, column: Reals, otherwise: Reals, sizes: Reals) -> None:
        """They are the largest term of each row and of the objective, if it has any."""
        fill(sizes, 0.0)
        for k in range(self.count):
            sizes[self.row[k]] = max(sizes[self.row[k]], self.term[k] * column[self.column[k]])
        for j in range(self.n):
            sizes[self.m] = max(sizes[self.m], self.curvature[j] * column[j] * column[j])
        for i in range(self.m + 1):
            sizes[i] = clipped(sizes[i], exp2(-EXTREME), exp2(EXTREME)) if sizes[i] > 0 else otherwise[i]

    def _nearest_bound(self, i: int, value: float) -> float:
        return (
            self.row_lower[i]
            if fabs(value - self.row_lower[i]) < fabs(value - self.row_upper[i])
            else self.row_upper[i]
        )

    def _append(self, i: int, j: int, entry: float) -> None:
        if entry != 0 and self.moves(j):
            self.row[self.count], self.column[self.count], self.term[self.count] = i, j, entry
            self.count += 1


def span(x: float, level: float, slope: float, curvature: float) -> float:
    """Return |x|, or for a column that is large only by an offset, the change that matters.

    Such a column, like a date in seconds, changes the objective's level many times over in a tiny share of x.
    """
    reach = min(level / fabs(slope), sqrt(level / fabs(curvature)))
    return max(reach, NOISE * fabs(x)) if OFFSET * reach < fabs(x) else fabs(x)


def objective_level(objective: float, gradient: Reals, x: Reals) -> float:
    """Return the objective's size, or infinity if that is only what rounding leaves of its terms."""
    largest = 0.0
    for j in range(len(x)):
        largest = max(largest, fabs(gradient[j] * x[j]))
    return fabs(objective) if fabs(objective) > NOISE * largest else INFINITY


def fit_sizes(model: Linearized, seen: Reals, before: Reals) -> Units:
    """Each row of `seen` has the sizes of the columns at some point. It is overwritten.

    `before` has the columns' sizes so far. The problem's own `column_scale` and `row_scale` stand.
    """
    problem, n, m = model.problem, model.n, model.m
    _drop_noise(seen, before)
    sizes, column, row = _best_fit(model, seen), work_reals(n), work_reals(m + 1)
    copy(sizes[:n], column)
    _raise_if_negligible(model, column, sizes[n:], before)
    start, cost = csc_arrays(problem.matrix)[0], problem.cost
    for j in range(n):
        is_seen = start[j + 1] > start[j] or cost[j] != 0
        for k in range(len(seen)):
            is_seen |= seen[k, j] != 0
        # Nothing but a derivative speaks for such a size, and that may be zero but for rounding.
        column[j] = before[j] if column[j] > INCREDIBLE * before[j] and not is_seen else column[j]
        column[j] = min(column[j], max(fabs(model.lower[j]), fabs(model.upper[j])) or INFINITY)
    if problem.column_scale is not None:
        column = problem.column_scale
    model.find_row_sizes(column, sizes[n:], row)
    return Units(
        as_array(column), as_array(row)[:m] if problem.row_scale is None else problem.row_scale, row[m]
    )


def _drop_noise(seen: Reals, before: Reals) -> None:
    largest = 0.0
    for k in range(len(seen)):
        for j in range(len(before)):
            largest = max(largest, seen[k, j] / before[j])
    for k in range(len(seen)):
        for j in range(len(before)):
            seen[k, j] = 0.0 if seen[k, j] / before[j] < NOISE * largest else seen[k, j]


def _best_fit(model: Linearized, seen: Reals) -> Reals:
    """Return the sizes of the columns and then the rows."""
    n, rows, shares = model.n, model.m + 1, work_reals(model.n)
    for k in range(model.count):
        shares[model.column[k]] += 1
    for j in range(n):
        shares[j] = DERIVATIVES / max(shares[j] + (model.curvature[j] > 0), 1.0)
    fit = LogFit(n + rows, model.count + rows + n * (len(seen) + 4), LENIENCE)
    with cython.nogil:
        for k in range(model.count):
            fit.add_term(n + model.row[k], model.term[k], model.column[k], 1.0, shares[model.column[k]])
        for j in range(n):
            fit.add_term(n + model.m, model.curvature[j], j, 2.0, shares[j])
        for i in range(rows):
            fit.add_value(n + i, model.constants[i], CONSTANT)
        for j in range(n):
            for k in range(len(seen)):
                fit.add_value(j, seen[k, j], 1.0 / len(seen))
            lower, upper = fabs(model.lower[j]), fabs(model.upper[j])
            fit.add_value(
                j, max(lower if lower < INFINITY else 0.0, upper if upper < INFINITY else 0.0), BOUNDS
            )
            fit.add_value(j, 1.0, USERS_UNIT)
    if model.problem.column_scale is not None:
        given = model.problem.column_scale
        for j in range(n):
            fit.add_value(j, given[j], GIVEN)
    sizes = fit.solve()
    for j in range(len(sizes)):
        sizes[j] = exp2(clipped(sizes[j], -EXTREME, EXTREME))
    return sizes


def _raise_if_negligible(model: Linearized, column: Reals, fitted_row: Reals, before: Reals) -> None:
    """A column whose terms are all negligible has either a value or derivatives that are zero but for noise.

    No change of units shows which. So it gets the size nearest to its earlier one that either allows.
    """
    row, parts, steepest = work_reals(model.m + 1), work_integers(model.m + 1), work_reals(model.n)
    model.find_row_sizes(column, fitted_row, row)
    for i in range(model.m + 1):
        row[i], parts[i] = max(row[i], fitted_row[i], model.constants[i]), model.constants[i] > 0
    for k in range(model.count):
        parts[model.row[k]] += 1
    for k in range(model.count):
        if parts[model.row[k]] > 1:  # A lone term is never small beside its row.
            steepest[model.column[k]] = max(steepest[model.column[k]], model.term[k] / row[model.row[k]])
    for j in range(model.n):
        reach = 1 / max(steepest[j], sqrt(model.curvature[j] / row[model.m]))
        if column[j] < NEGLIGIBLE * reach < INFINITY:
            column[j] = max(column[j], min(before[j], SLIGHT * reach))
