"""The problems PP1 and PP2 of Gill, Murray and Saunders (2005, section 6.1).

They minimize the 1-norm or the 2-norm of the change from x0 in the nonlinear columns, subject to the bounds
and the linear rows. The variables are the changes. For the 1-norm, a nonlinear column stands for its rise,
and its fall is a further column.
"""

import numpy as np
import scipy.sparse as sp
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    add_multiple,
)

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, marked
from snopt_py.linalg.sparse.csc_products import combined_columns, csc_arrays, csc_from
from snopt_py.model.problem import Problem, Vector, nonlinear_columns
from snopt_py.model.start import BASIC, BETWEEN, Start
from snopt_py.nlp.linear_rows import linear_part
from snopt_py.qp.result import QpResult
from snopt_py.qp.working_set import WorkingSet


class ProximalProblem:
    """Column `n + k` is the fall of column `split[k]`."""

    def __init__(self, whole: Problem, x0: Vector, norm: int) -> None:
        self._write_out(whole, x0, norm)

    def _write_out(self, whole: Problem, x0: Vector, norm: int) -> None:
        nonlinear, activity = nonlinear_columns(whole), combined_columns(whole.matrix, x0)
        self.split, self.origin = (
            marked(nonlinear) if norm == 1 else integers(0),
            np.concatenate((x0, activity)),
        )
        self.n, self.falls = len(x0), len(self.split)
        size = self.n + self.falls
        cost, lower, upper = work_reals(size), work_reals(size), work_reals(size)
        as_array(lower)[: self.n], as_array(upper)[: self.n] = whole.lower - x0, whole.upper - x0
        for k in range(self.falls):
            cost[self.split[k]] = cost[self.n + k] = 1.0
            upper[self.n + k], lower[self.split[k]] = -lower[self.split[k]], 0.0

        self.problem = part = linear_part(whole)
        part.cost, part.lower, part.upper = as_array(cost), as_array(lower), as_array(upper)
        part.row_lower, part.row_upper = part.row_lower - activity, part.row_upper - activity
        part.matrix, part.elastic, part.maximize = self._with_falls(whole.matrix), integers(size), False
        part.hessian = (
            sp.csc_array(sp.diags_array(nonlinear * 1.0)) if norm == 2 and nonlinear.any() else None
        )
        part.column_scale = part.row_scale = None

    def _with_falls(self, matrix: sp.csc_array) -> sp.csc_array:
        (start, row, value), q = csc_arrays(matrix), 0
        new_start, new_row, new_value = (
            work_integers(self.n + self.falls + 1),
            work_integers(2 * len(row)),
            work_reals(2 * len(row)),
        )
        for k in range(self.n + self.falls):
            j = k if k < self.n else self.split[k - self.n]
            for p in range(start[j], start[j + 1]):
                new_row[q], new_value[q] = row[p], value[p] if k < self.n else -value[p]
                q += 1
            new_start[k + 1] = q
        return csc_from(as_array(new_start), as_array(new_row)[:q], as_array(new_value)[:q], matrix.shape[0])

    def numbers(self) -> Integers:
        """Return the number that each variable has in the whole problem."""
        return np.insert(np.arange(len(self.origin), dtype=np.intc), self.n, as_array(self.split))

    def working_set(self, start: Start, unit: Reals) -> WorkingSet:
        """Translate a basis of the linear rows. `unit` is that of the scaled problem."""
        given, point, state, change = (
            start.state,
            start.value,
            work_integers(len(unit)),
            work_reals(len(unit)),
        )
        for j in range(len(self.origin)):
            here = j if j < self.n else j + self.falls
            state[here], change[here] = BASIC if given[j] == BASIC else BETWEEN, point[j] - self.origin[j]
        for k in range(self.falls):
            j, state[self.n + k] = self.split[k], BETWEEN
            if change[j] < 0:
                state[self.n + k], change[self.n + k] = state[j], -change[j]
                state[j], change[j] = BETWEEN, 0.0
        for k in range(len(unit)):
            change[k] /= unit[k]
        return WorkingSet(as_array(state), as_array(change))

    def start(self, result: QpResult) -> Start:
        """Return the point and the basis of a solution, in the variables of the whole problem."""
        state, value = work_integers(len(self.origin), BETWEEN), work_reals(len(self.origin))
        for k in range(len(result.value)):
            is_fall = self.n <= k < self.n + self.falls
            j = self.split[k - self.n] if is_fall else k if k < self.n else k - self.falls
            value[j] += (-1.0 if is_fall else 1.0) * result.value[k] * result.program.unit[k]
            state[j] = BASIC if result.state[k] == BASIC else state[j]
        add_multiple(value, 1.0, self.origin)
        return Start(as_array(state), as_array(value))
