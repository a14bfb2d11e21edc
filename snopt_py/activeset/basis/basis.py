"""The basis B, which is m independent columns of (A -I), with its LU factors and the solves that use them.

    FTRAN   B y = a_q        gives the rates at which the basic variables respond to variable q.
    BTRAN   B' rho = e_p     gives row p of inv(B), from which the pivot row is rho'(A -I).
    BTRAN   B' pi = c_B      gives the multipliers, and the reduced gradients d_j = c_j - a_j' pi.

Replacing column p by a_q updates the factors (Forrest and Tomlin 1972) from the partial results of the first
two solves, so both must come just before it. The pivot is known twice, as y_p and as rho' a_q, and the
difference measures the error in the factors.

Invariant: the factors are those of the columns `head[:m]`, unless `refactor_reason` says that new ones are
due. This class only asks for a factorization. The caller decides when to make one.
"""

from cython.cimports.libc.math import fabs
from cython.cimports.snopt_py.linalg.inline import dot
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers

from snopt_py.activeset.core.constraint_matrix import ConstraintMatrix
from snopt_py.activeset.core.variables import Variables
from snopt_py.linalg.lu.forrest_tomlin import SparseLU
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import ROW_TOLERANCE
from snopt_py.model.start import BASIC
from snopt_py.qp.settings import Settings

MOST_UPDATES = 1000  # The factors have storage for this many updates, whatever the settings ask.
FEWEST_UPDATES = 100  # Counted work calls for no factorization before this many.
RENEWAL_PASSES = 4.0
MOST_REFINEMENTS = 3  # The basic variables get at most this many steps of iterative refinement.
SMALL_RESIDUAL = 1e-12  # A relative residual this small needs only one more correction.
PIVOT_MISMATCH = 1e-7  # The two values of a pivot may differ by this much, relative to the pivot.


class Basis:
    """`head[:m]` lists the basic variables by position, and the `superbasics` follow them."""

    def __init__(self, matrix: ConstraintMatrix, variables: Variables, settings: Settings) -> None:
        self.matrix = matrix
        self.variables = variables
        self.m = matrix.m
        self.head = work_integers(matrix.size)
        self.superbasics = 0
        self.columns = PackedLines(self.m, 4 * self.m)
        self.lu = SparseLU(self.m, min(settings.factorization_frequency, MOST_UPDATES))
        self.frequency = settings.factorization_frequency
        self.check_frequency = settings.check_frequency
        self.inverse_row = SparseVector(self.m)  # This is rho, from the latest `btran_row`.
        self.multipliers = SparseVector(self.m, exact=True)
        self.correction = SparseVector(self.m, exact=True)
        self.steps = 0  # This counts the steps since the factorization.
        self.refactor_reason = RefactorReason.NOT_DUE
        # The factors are without updates, and are those of these columns after so many loads of the matrix.
        self._fresh_head, self._fresh_for = work_integers(self.m), -1

    def is_due(self) -> bool:
        """Say whether something calls for new factors."""
        return self.refactor_reason != RefactorReason.NOT_DUE

    def list_basic_variables(self) -> None:
        """Fill `head` from the states, in order. Exactly m variables must be basic."""
        count = 0
        for j in range(self.matrix.size):
            if self.variables.state[j] == BASIC and count < self.m:
                self.head[count] = j
                count += 1

    def factorize(self) -> int:
        """Factorize B, and return its rank. Factors that would come out the same are kept."""
        self.steps, self.refactor_reason = 0, RefactorReason.NOT_DUE
        changes = 0 if self._fresh_for == self.matrix.loads else 1
        for position in range(self.m):
            changes += self.head[position] != self._fresh_head[position]
            self._fresh_head[position] = self.head[position]
        if not changes:
            self.lu.work.visits += (
                self.lu.factorization_work
            )  # Choices that count work come out the same too.
            return self.m
        self.matrix.gather(self.head, self.columns)
        self.forget_factors()
        rank = self.lu.factorize(self.columns)
        if rank == self.m and not self.lu.elimination.check.stopped:
            self._fresh_for = self.matrix.loads
        return rank

    def forget_factors(self) -> None:
        """The next factorization will be computed, whatever the basis."""
        self._fresh_for = -1

    def restart(self) -> None:
        """Become as new, but for the factors."""
        self.superbasics, self.steps, self.refactor_reason = 0, 0, RefactorReason.NOT_DUE
        self.lu.work.visits = 0.0
        self.inverse_row.usual_count = self.multipliers.usual_count = self.correction.usual_count = 0.0

    def compute_values(self, afresh: bool) -> float:
        """Correct the basic variables so that Ax - s = 0, and return the relative residual that is left.

        Starting `afresh`, from zero, makes the variables that should be zero exactly so.
        """
        for position in range(self.m if afresh else 0):
            self.variables.value[self.head[position]] = 0.0
        error = self.matrix.residual(self.variables.value, self.correction)
        for _ in range(MOST_REFINEMENTS):
            self.lu.ftran(self.correction, False)
            for k in range(self.correction.count):
                position = self.correction.index[k]
                self.variables.value[self.head[position]] += self.correction.value[position]
            if error <= SMALL_RESIDUAL:
                break
            error = self.matrix.residual(self.variables.value, self.correction)
        return error

    def compute_multipliers(self) -> None:
        """Solve B' pi = c_B."""
        self.multipliers.clear()
        for position in range(self.m):
            self.multipliers.put(position, self.variables.cost[self.head[position]])
        self.lu.btran(self.multipliers, False)

    def reduced_gradient(self, j: int) -> float:
        return self.variables.cost[j] - dot(self.matrix.columns, j, self.multipliers)

    def ftran_column(self, j: int, result: SparseVector) -> None:
        """Solve B y = column j, as the first step towards making j basic."""
        result.clear()
        self.matrix.add_column(j, 1.0, result)
        self.lu.ftran(result, True)

    def btran_row(self, position: int) -> None:
        """Find `inverse_row`, as the first step towards replacing the variable in this position."""
        self.inverse_row.clear()
        self.inverse_row.put(position, 1.0)
        self.lu.btran(self.inverse_row, True)

    def confirms(self, j: int, pivot: float) -> bool:
        """Compare the pivot from FTRAN with the one from BTRAN. A mismatch calls for new factors."""
        mismatch = fabs(dot(self.matrix.columns, j, self.inverse_row) - pivot)
        if mismatch > PIVOT_MISMATCH * fabs(pivot) and self.lu.updates > 0:
            self.refactor_reason = RefactorReason.INCONSISTENCY
            return False
        return True

    def replace(self, position: int, j: int, pivot: float) -> int:
        """Make j basic, after `ftran_column(j)` and `btran_row(position)`.

        The caller gives the leaving variable its new state.
        """
        self.forget_factors()
        self.head[position] = j
        self.variables.state[j] = BASIC
        if self.lu.updates + 1 >= self.frequency:
            self.refactor_reason = RefactorReason.FREQUENCY
        elif self.lu.updates == self.lu.most_updates:
            self.refactor_reason = RefactorReason.STORAGE
        elif not self.lu.replace(position, pivot):
            self.refactor_reason = RefactorReason.INCONSISTENCY
        elif self.lu.nonzeros > 3 * self.lu.fresh_nonzeros + 10 * self.m or self._updates_cost_more():
            self.refactor_reason = RefactorReason.FILL
        return 0

    def _updates_cost_more(self) -> bool:
        """New factors also mean new values and reduced costs, which take a few passes over the matrix."""
        renewal = self.lu.factorization_work + RENEWAL_PASSES * self.matrix.pass_work
        return self.lu.updates >= FEWEST_UPDATES and self.lu.work_of_updates > renewal

    def move(self, direction: SparseVector, length: float) -> None:
        """Step along a direction given by position, and check the rows when that is due."""
        for k in range(direction.count):
            position = direction.index[k]
            self.variables.value[self.head[position]] += length * direction.value[position]
        self.steps += 1
        if self.steps % self.check_frequency == 0:
            self.row_error = self.matrix.residual(self.variables.value, self.correction)
            if self.row_error > ROW_TOLERANCE:
                self.refactor_reason = RefactorReason.ROW_RESIDUALS
