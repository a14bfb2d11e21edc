"""Choosing the variable to move by the size of its reduced gradient (Dantzig), a section at a time."""

from cython.cimports.snopt_py.activeset.core.variables import gain

from snopt_py.activeset.basis.basis import Basis
from snopt_py.linalg.sparse.arrays import reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import MULTIPLIER_ROUNDING

THRESHOLD_SHARE = 0.2


class Pricing:
    """Works from fresh multipliers each time, so the hooks that tell it of changes do nothing here."""

    def __init__(self, basis: Basis, sections: int) -> None:
        self.basis = basis
        self.matrix = basis.matrix
        self.variables = basis.variables
        self.reduced_gradient = reals(self.matrix.size)
        self.sections = max(1, min(sections, self.matrix.n))
        self.section = 0  # the one that gave the latest variable, counting from 1

    def refresh(self, tolerance: float) -> None:
        """Start again from new factors or new costs."""
        self.basis.compute_multipliers()
        self.tolerance = max(tolerance, MULTIPLIER_ROUNDING * self.basis.multipliers.largest())
        self.threshold = 0.0
        self.attractive = 0
        for j in range(self.matrix.size):
            self.reduced_gradient[j] = self.basis.reduced_gradient(j) if self.variables.may_enter(j) else 0.0
            if gain(self.variables, j, self.reduced_gradient[j]) > self.tolerance:
                self.attractive += 1

    def choose(self) -> int:
        """Return the variable to move, or -1 if none gains more than the tolerance."""
        self.basis.compute_multipliers()
        return self.search()

    def search(self) -> int:
        """Go round the sections until one has a variable that gains about as much as recent ones."""
        self.best, self.best_gain, self.attractive = -1, self.tolerance, 0
        first = self.section
        for turn in range(self.sections):
            section = (first + turn) % self.sections
            before = self.best
            self._search_part(0, self.matrix.n, section)
            self._search_part(self.matrix.n, self.matrix.m, section)
            if self.best != before:
                self.section = section + 1
            if self.best >= 0 and self.threshold > 0.0 and self.best_gain >= self.threshold:
                return self.best
        self.threshold = THRESHOLD_SHARE * self.best_gain
        return self.best

    def _search_part(self, offset: int, length: int, section: int) -> None:
        width = (length + self.sections - 1) // self.sections
        for j in range(offset + section * width, offset + min(length, (section + 1) * width)):
            if self.variables.may_enter(j):
                self.reduced_gradient[j] = self.basis.reduced_gradient(j)
                gained = gain(self.variables, j, self.reduced_gradient[j])
                if gained > self.tolerance:
                    self.attractive += 1
                if gained > self.best_gain:
                    self.best, self.best_gain = j, gained

    def count_attractive(self) -> int:
        """How many variables were worth moving, of those that were last priced."""
        return self.attractive

    def before_pivot(self, entering: int, position: int, column: SparseVector) -> None:
        pass

    def after_cost_change(self, j: int, change: float) -> None:
        """Nonbasic variable j has a new cost, or new tolls."""

    def after_basic_cost_changes(self, changes: SparseVector) -> None:
        pass
