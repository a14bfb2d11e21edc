"""Pricing by the largest reduced gradient (Dantzig 1963), with partial pricing as in MINOS.

The gain of a nonbasic variable is the rate at which it improves the phase's objective. That is |d_j|, where
d_j = c_j - a_j' pi, if its bounds let it move downhill, less the penalty if the move violates an elastic one.

The columns and the slacks are each cut into `sections` equal parts. A search starts at the section after the
last successful one, and stops at the first whose best gain reaches a threshold. If none does, it takes the
best of all, and the threshold becomes THRESHOLD_SHARE of that gain.

Invariant: a search finds no variable only after it has priced every section.
"""

from cython.cimports.snopt_py.activeset.core.variables import gain
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals

from snopt_py.activeset.basis.basis import Basis
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import MULTIPLIER_ROUNDING

THRESHOLD_SHARE = 0.2  # The threshold is this share of the best gain in the latest full search.


class Pricing:
    """This rule solves for pi at every iteration, so it ignores the notices that steepest edge needs."""

    def __init__(self, basis: Basis, sections: int) -> None:
        self.basis = basis
        self.matrix = basis.matrix
        self.variables = basis.variables
        self.reduced_gradient = work_reals(self.matrix.size)
        self.sections = max(1, min(sections, self.matrix.n))
        self.section = 0  # This section, counting from 1, gave the latest variable.

    def restart(self) -> None:
        self.section, self.threshold = 0, 0.0

    def weights(self) -> Reals | None:
        """Return what `take_weights` needs to go on from this basis, if the rule has any weights."""
        return None

    def take_weights(self, weights: Reals) -> None:
        pass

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
        """Price section by section with the present pi, and return the variable to move, or -1."""
        self.best, self.best_gain, self.attractive = -1, self.tolerance, 0
        first = self.section
        for k in range(self.sections):
            section = (first + k) % self.sections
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
        """Count the variables that were worth moving, of those that were last priced."""
        return self.attractive

    def before_pivot(self, entering: int, position: int, column: SparseVector) -> None:
        """Take notice that a variable, whose FTRAN is `column`, is about to enter in this position."""

    def after_cost_change(self, j: int, change: float) -> None:
        """Take notice that nonbasic variable j has a new cost, or new thresholds."""

    def after_basic_cost_changes(self, changes: SparseVector) -> None:
        """Take notice of changes in c_B, which are given by position and may be overwritten."""
