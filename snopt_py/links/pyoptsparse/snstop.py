"""The call of snSTOP at each major iteration."""

from collections.abc import Callable
from dataclasses import dataclass
from math import nan
from typing import Any

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.links.fortran.states import as_hs, violations
from snopt_py.links.pyoptsparse.work_arrays import WorkArrays
from snopt_py.model.problem import Problem, all_bounds, count_function_rows
from snopt_py.model.records import Major
from snopt_py.model.start import SUPERBASIC
from snopt_py.options.sparse import SparseOptions
from snopt_py.runs.results import start_at


@dataclass
class Monitor:
    """`matrix` has the caller's pattern. `arrays` are cu, iu, ru, cw, iw and rw."""

    snstop: Callable[..., Any]
    problem: Problem
    options: SparseOptions
    matrix: Triplets
    work: WorkArrays
    arrays: tuple[Any, ...]

    def __call__(self, record: Major) -> bool:
        """Return whether the caller asks to stop. A figure that the method at work lacks is zero."""
        problem, matrix, start = self.problem, self.matrix, start_at(self.problem, record)
        n, nnCon, x, pi = (
            matrix.shape[1],
            count_function_rows(problem),
            start.value,
            record.multipliers.copy(),
        )
        self.work.store(start, record.penalties)
        entries = record.jacobian
        jacobian = sp.csr_array((entries.value, (entries.row, entries.column)), entries.shape)
        values = jacobian[matrix.row, matrix.column] if len(matrix.row) else np.zeros(0)
        rc = np.append(record.gradient - entries.transposed_times(pi), pi)
        columns = np.searchsorted(matrix.column, np.arange(n + 1))
        is_maximized, rows = self.options.goal == "max", x[n : n + nnCon]
        figures = (
            np.array([record.is_feasible, record.is_optimal]),  # KTcond
            self.options.print_level,
            -1 if is_maximized else 1,
            *(n, nnCon, n, record.superbasics),  # n, nnCon, nnObj, nS
            *(record.iterations, record.number, record.minors, record.swaps, record.condition),
            *(0, 1.0, problem.constant),  # iObj, scaleObj, ObjAdd
            *(record.objective - problem.constant, record.merit),
            np.array([nan, nan, record.penalty or 0.0, nan]),  # Of PenParm, only the norm has a counterpart.
            *(record.step or 0.0, record.feasibility, record.optimality),
            *(
                float(violations(problem, x)[n : n + nnCon].max(initial=0.0)),
                record.feasibility,
            ),  # maxVi, maxViRel
        )
        vectors = (
            *(as_hs(start.state), columns + 1, matrix.row + 1, values, np.ones(len(x)), *all_bounds(problem)),
            *(
                rows.copy(),
                rows.copy(),
                values[matrix.row < nnCon],
                record.gradient.copy(),
            ),  # Fx, fCon, gCon, gObj
            *(pi[:nnCon].copy(), pi, rc, rc[start.state == SUPERBASIC], x),  # yCon, pi, rc, rg, x
        )
        return bool(self.snstop(*figures, *vectors, *self.arrays))
