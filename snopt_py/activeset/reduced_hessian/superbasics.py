"""The superbasic variables, which are free to move between their bounds (Murtagh and Saunders 1978).

Their reduced gradient is  Z'g = g_S - S' pi,  where B' pi = g_B. When the basic variable in position p must
leave B, a superbasic takes its place. A BTRAN gives the pivot row  w = e_p' inv(B) S,  and among those with
|w_k| >= PIVOT_THRESHOLD max |w|,  the one furthest from its bounds is chosen, as the least likely to block.

Invariant: superbasic k is `basis.head[m + k]`, and it has column k of Z and of the direction solver. Entry k
of `gradient` is its reduced gradient after `measure`, and `add` keeps that true.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.inline import dot
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.activeset.basis.basis import Basis
from snopt_py.activeset.reduced_hessian.direction import DirectionSolver
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.model.start import SUPERBASIC

PIVOT_THRESHOLD = 0.5  # A pivot is at least this large, relative to the largest in the pivot row.


class Superbasics:
    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        self.variables = basis.variables
        self.gradient = work_reals(self.variables.size)
        self.pivot_row = work_reals(self.variables.size)
        self.column = SparseVector(basis.m)
        self.norm = 0.0  # This is the infinity norm of Z'g.

    def restart(self, direction_solver: DirectionSolver) -> None:
        """Empty the list, for `restore` to fill."""
        self.direction_solver = direction_solver
        self.basis.superbasics = 0

    def restore(self, j: int) -> int:
        """Take a variable that was superbasic before. If it adds no curvature, hold it where it is."""
        self.add(j, 1.0)
        if self.direction_solver.is_singular():
            self.remove(self.basis.superbasics - 1)
            self.variables.hold(j)
        return 0

    def measure(self) -> None:
        """Compute the multipliers, Z'g and its norm."""
        self.basis.compute_multipliers()
        self.norm = 0.0
        for k in range(self.basis.superbasics):
            j = self.basis.head[self.basis.m + k]
            self.gradient[k] = self.variables.cost[j] - dot(
                self.basis.matrix.columns, j, self.basis.multipliers
            )
            self.norm = max(self.norm, fabs(self.gradient[k]))

    def find_direction(self, step: Reals) -> int:
        """Put in `step` the direction solver's move of the superbasics, for the present Z'g."""
        return self.direction_solver.solve(self.gradient, step)

    def add(self, j: int, sign: float) -> int:
        """Make nonbasic variable j the last superbasic, which will first move with this sign."""
        self.variables.release(j, sign, SUPERBASIC)
        self.basis.head[self.basis.m + self.basis.superbasics] = j
        self.gradient[self.basis.superbasics] = self.basis.reduced_gradient(j)
        self.basis.superbasics += 1
        return self.direction_solver.add()

    def remove(self, k: int) -> None:
        """Take superbasic k from the list. The caller gives it its new state."""
        self.direction_solver.remove(k)
        self.basis.superbasics -= 1
        for position in range(self.basis.m + k, self.basis.m + self.basis.superbasics):
            self.basis.head[position] = self.basis.head[position + 1]

    def make_basic(self, position: int) -> int:
        """Move a superbasic into this position of the basis, and return it.

        The caller gives the leaving variable its new state.
        """
        self.remove(self._enter_basis(position))
        return self.basis.head[position]

    def swap_with_basic(self, position: int) -> int:
        """Exchange the basic variable in this position with a superbasic, and return the one that enters."""
        leaving = self.basis.head[position]
        k = self._enter_basis(position)
        self.basis.head[self.basis.m + k] = leaving
        self.variables.state[leaving] = SUPERBASIC
        return self.basis.head[position]

    def _enter_basis(self, position: int) -> int:
        k = self._choose_pivot(position)
        j = self.basis.head[self.basis.m + k]
        self.pivot = self.pivot_row[k]
        self.basis.ftran_column(j, self.column)
        self.basis.replace(position, j, self.column.value[position])
        self.direction_solver.exchange(k, self.pivot_row)
        return k

    def _choose_pivot(self, position: int) -> int:
        """Of the superbasics with a good pivot, take the one furthest from its bounds."""
        self.basis.btran_row(position)
        largest, best, best_distance = 0.0, 0, -1.0
        for k in range(self.basis.superbasics):
            j = self.basis.head[self.basis.m + k]
            self.pivot_row[k] = dot(self.basis.matrix.columns, j, self.basis.inverse_row)
            largest = max(largest, fabs(self.pivot_row[k]))
        for k in range(self.basis.superbasics):
            if fabs(self.pivot_row[k]) >= PIVOT_THRESHOLD * largest:
                j = self.basis.head[self.basis.m + k]
                x = self.variables.value[j]
                distance = max(0.0, min(x - self.variables.floor[j], self.variables.ceiling[j] - x))
                if distance >= best_distance:
                    best, best_distance = k, distance
        return best
