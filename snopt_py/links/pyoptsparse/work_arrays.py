"""A method's memory in the arrays iw and rw, where pyOptSparse reads it and keeps it for a hot start.

Users pickle these arrays, so their layout must stay. rw holds the penalties, and then one of these:

    FULL      the upper triangle of U by rows, where H = U'U
    LIMITED   the diagonal, and then s and v of each update
    BARRIER   the weight, mu, the shift, the scales of the rows, the slacks and the duals
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import qr

from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.model.problem import Vector
from snopt_py.model.start import BarrierMemory, Memory, Start

HEAD = 500  # SNOPT's arrays have at least this many entries.
# These are the places in iw that pyOptSparse reads. What they say of rw counts from 1.
NONLINEAR_ROWS, ORDER, IS_FULL, PENALTIES_AT, MEMORY_AT, MEMORY_LENGTH = 22, 23, 71, 303, 390, 391
# These are our own. The first holds MARK in arrays that we have written.
WRITER, KIND, SLACKS = 0, 1, 2
MARK = 0x536E5079
NONE, FULL, LIMITED, BARRIER = range(4)
MOST_UPDATES = 200  # Room is made for no more than these.


def real_length(m: int, n: int, is_full: bool, updates: int) -> int:
    of_hessian = n * (n + 1) // 2 if is_full else n * (1 + 2 * min(updates, MOST_UPDATES))
    return HEAD + m + max(of_hessian, 3 + 2 * m + 2 * (n + m))


class WorkArrays:
    """A memory for which rw is too short is left out, so that a hot start is then a warm one."""

    def __init__(self, iw: Integers, rw: Vector, nonlinear_rows: int, is_full: bool) -> None:
        self.iw, self.rw, self.nonlinear_rows, self.is_full = iw, rw, nonlinear_rows, is_full
        self._pairs, self._product = np.zeros((0, 2, 0)), np.eye(0)

    def store(self, start: Start, penalties: Vector | None) -> None:
        iw, rw, (kind, numbers) = self.iw, self.rw, self._flattened(start)
        rows = self.nonlinear_rows if self.nonlinear_rows <= len(rw) else 0
        if rows + len(numbers) > len(rw):
            kind, numbers = NONE, numbers[:0]
        rw[:rows], rw[rows : rows + len(numbers)] = (
            penalties if rows and penalties is not None else 0.0,
            numbers,
        )
        iw[[WRITER, KIND, IS_FULL]] = MARK, kind, kind == FULL
        iw[[NONLINEAR_ROWS, PENALTIES_AT, MEMORY_AT, MEMORY_LENGTH]] = rows, 1, rows + 1, len(numbers)
        iw[ORDER] = len(start.memory.columns) if start.memory else 0
        iw[SLACKS] = len(start.barrier_memory.slacks) if start.barrier_memory else 0

    def with_memory(self, start: Start, columns: Integers) -> Start:
        """Arrays from SNOPT itself, or from a problem with other nonlinear columns, add nothing."""
        iw, first, n = self.iw, self.iw[MEMORY_AT] - 1, len(columns)
        kind, numbers = iw[KIND] * (iw[WRITER] == MARK), self.rw[first : first + iw[MEMORY_LENGTH]].copy()
        if kind == BARRIER and start.multipliers is not None:
            (weight, mu, shift), rest = numbers[:3], numbers[3:]
            scale, slacks, duals = np.split(rest, np.cumsum([len(start.multipliers), iw[SLACKS]]))
            return replace(start, barrier_memory=BarrierMemory(scale, weight, slacks, duals, mu, shift))
        if kind == LIMITED and iw[ORDER] == n:
            return replace(start, memory=Memory(columns, numbers[:n], numbers[n:].reshape(-1, 2, n)))
        if kind == FULL and iw[ORDER] == n:
            factor = np.zeros((n, n))
            factor[np.triu_indices(n)] = numbers
            return replace(start, memory=_as_product(factor, columns))
        return start

    def _flattened(self, start: Start) -> tuple[int, Vector]:
        if path := start.barrier_memory:
            scalars = [path.weight, path.mu, path.shift]
            return BARRIER, np.concatenate([scalars, path.row_scale, path.slacks, path.duals])
        if (memory := start.memory) is None:
            return NONE, np.zeros(0)
        if self.is_full:
            return FULL, self.triangular_factor(memory)[np.triu_indices(len(memory.columns))]
        return LIMITED, np.append(memory.diagonal, memory.pairs)

    def triangular_factor(self, memory: Memory) -> Vector:
        """U is the R of  sqrt(D) (I + s1 v1') ... (I + sk vk').  Each iteration adds to the last product."""
        if not (len(self._pairs) and np.array_equal(self._pairs, memory.pairs[: len(self._pairs)])):
            self._pairs, self._product = memory.pairs[:0], np.eye(len(memory.columns))
        for s, v in memory.pairs[len(self._pairs) :]:
            self._product += np.outer(self._product @ s, v)
        self._pairs = memory.pairs
        return np.asarray(
            qr(np.sqrt(memory.diagonal)[:, None] * self._product, mode="r", check_finite=False)[0]
        )


def _as_product(factor: Vector, columns: Integers) -> Memory | None:
    """U is its diagonal times a unit triangle. That is the product of I + e_k v_k', from the last k back."""
    diagonal, identity = np.diag(factor), np.eye(len(columns))
    if not (np.isfinite(factor).all() and diagonal.all()):
        return None
    rows = factor / diagonal[:, None] - identity
    return Memory(columns, diagonal**2, np.stack([identity, rows], axis=1)[rows.any(axis=1)][::-1].copy())
