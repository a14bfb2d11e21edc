"""A program as the QP of a KKT system, with the storage of the methods on that system.

For an elastic goal, each elastic row gets two more columns, which are nonnegative and cost the weight.
They follow the program's own columns.
"""

import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import copy

from snopt_py.interior.estimate import Estimate
from snopt_py.interior.kkt_matrix import KktMatrix
from snopt_py.interior.kkt_system import KktSystem, Qp
from snopt_py.interior.predictor_corrector import PredictorCorrector
from snopt_py.interior.primal_dual_active_set import PrimalDualActiveSet
from snopt_py.linalg.sparse.arrays import INTEGER, integers, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.csc_products import csc_pattern
from snopt_py.qp.program import Program


class ExtendedQp:
    """Extra column k belongs to row `rows[k]`. `best` is the solution so far, and `trial` is for attempts."""

    # Each of these is None until it is first needed.
    program: Program
    active_set: PrimalDualActiveSet
    central_path: PredictorCorrector

    def __init__(self, matrix: KktMatrix, program: Program, is_elastic: bool) -> None:
        self.kkt, self.n, m = KktSystem(matrix), program.n, program.m
        rows = (
            np.flatnonzero(program.elastic[self.n :]).repeat(2).astype(INTEGER) if is_elastic else integers(0)
        )
        self.rows, self.extra, self._indices, self.is_bound = rows, len(rows), None, False
        self.best, self.trial, self.spare = [Estimate(self.n + self.extra, m) for _ in range(3)]

    def bind(self, program: Program) -> None:
        """Raises TooMuchFill if the pattern has grown so that a factorization would take too long."""
        if (hessian := program.hessian_sum()) is None:
            raise ValueError("the interior method needs the entries of the Hessian")
        (m, n), extra, low_rank, self.is_bound = program.matrix.shape, self.extra, hessian.low_rank, False
        if program.matrix.indices is not self._indices:
            self._indices, pattern = program.matrix.indices, csc_pattern(program.matrix)
            columns = np.arange(n, n + extra, dtype=INTEGER)
            self._places = (
                np.concatenate((pattern.row, as_array(self.rows))),
                np.concatenate((pattern.column, columns)),
            )
        self._source, self.entries = program.matrix.data, work_reals(len(self._places[0]))
        shiftable = work_reals(n + extra)
        for j in range(self.n if program.may_be_indefinite else 0):
            shiftable[j] = program.nonlinear[j]
        if low_rank and extra:
            low_rank = low_rank._replace(vectors=np.pad(low_rank.vectors, ((0, 0), (0, extra))))
        matrix = Triplets(*self._places, as_array(self.entries), (m, n + extra))
        vectors = reals(n + extra), reals(n + extra + m), reals(n + extra + m)
        self.kkt.load(Qp(hessian.matrix, matrix, *vectors, low_rank), shiftable)
        self.program, self.is_bound = program, True

    def reload(self, weight: float) -> None:
        """Copy the present numbers of the program."""
        copy(self._source, self.entries)
        copy(self.program.cost, self.kkt.cost)
        for j in range(self.n + self.program.m):
            self.kkt.lower[self.place(j)], self.kkt.upper[self.place(j)] = (
                self.program.lower[j],
                self.program.upper[j],
            )
        for k in range(self.extra):
            self.entries[len(self._source) + k] = -1.0 if k % 2 else 1.0
            self.kkt.cost[self.n + k] = weight * self.program.unit[self.n + self.rows[k]]
            self.kkt.upper[self.n + k] = INFINITY
        self.kkt.reload()

    def place(self, j: int) -> int:
        """Return the number that a variable of the program has here."""
        return j if j < self.n else j + self.extra
