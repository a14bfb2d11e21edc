"""The reduced gradient and the multipliers of the present phase, and the constraint that is best deleted."""

from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.snopt_py.activeset.variables import gain
from cython.cimports.snopt_py.linalg.inline import dot

from snopt_py.activeset.dense.working_set import WorkingSet
from snopt_py.activeset.variables import Variables
from snopt_py.linalg.arrays import reals
from snopt_py.linalg.vector import SparseVector
from snopt_py.model.start import BASIC

ROUNDING = 4e-16


class Prices:
    def __init__(self, working: WorkingSet, variables: Variables) -> None:
        self.working = working
        self.variables = variables
        self.gradient = reals(working.matrix.n)  # g, with the costs of the violated rows
        self.reduced = reals(working.matrix.n)  # Z'g
        self.multiplier = reals(variables.size)
        self.row_multipliers = SparseVector(working.matrix.m)
        self.are_current = False  # the multipliers
        self.tolerance = 0.0

    def measure(self) -> None:
        self._start_multipliers()
        for j in range(self.working.matrix.n):
            self.gradient[j] = self.variables.cost[j]
            if self.row_multipliers.count:
                self.gradient[j] -= dot(self.working.matrix.columns, j, self.row_multipliers)
        self.working.project(self.gradient, 0, self.working.nullity, self.reduced)

    def norm(self, size: int) -> float:
        """Of the leading entries of Z'g."""
        square = 0.0
        for k in range(size):
            square += self.reduced[k] * self.reduced[k]
        return sqrt(square)

    def _start_multipliers(self) -> None:
        self.are_current = False
        self.row_multipliers.clear()
        for i in range(self.working.matrix.m):
            self.row_multipliers.put(i, -self.variables.cost[self.working.matrix.n + i])

    def compute_multipliers(self) -> None:
        self._start_multipliers()
        self.working.add_multipliers(self.gradient, self.row_multipliers)
        self.are_current, self.nonoptimal = True, 0
        self.tolerance = max(self.tolerance, ROUNDING * self.row_multipliers.largest())
        for j in range(self.variables.size):
            self.multiplier[j] = 0.0
            if self.variables.state[j] != BASIC:
                self.multiplier[j] = self.variables.cost[j] - dot(
                    self.working.matrix.columns, j, self.row_multipliers
                )
                self.nonoptimal += gain(self.variables, j, self.multiplier[j]) > self.tolerance

    def choose(self, first_artificial: int) -> int:
        """Return a variable, or their number plus a column of Z, or -1 if no multiplier calls for a move."""
        self.compute_multipliers()
        best, self.best_gain = -1, self.tolerance
        for j in range(self.variables.size):
            if gain(self.variables, j, self.multiplier[j]) > self.best_gain:
                best, self.best_gain = j, gain(self.variables, j, self.multiplier[j])
        for k in range(first_artificial, self.working.nullity):
            if fabs(self.reduced[k]) > self.best_gain:
                best, self.best_gain = self.variables.size + k, fabs(self.reduced[k])
        return best
