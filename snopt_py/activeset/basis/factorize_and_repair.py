"""Factorizing the basis B, and repairing one that is singular or ill-conditioned.

There are four kinds of factorization (Gill, Murray and Saunders 2005, section 5).

    B   factorizes B as usual.
    BR  factorizes B with rook pivoting, which reveals its rank. Slacks replace the dependent columns.
    BS  factorizes (B S)', where S holds the superbasic columns. Its pivots choose a new B for which the
        null-space basis Z = (-inv(B) S; I) is well-conditioned.
    BT  factorizes B on trial, to see whether BS is needed.
"""

from typing import Literal

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY, fabs, sin, sqrt
from cython.cimports.snopt_py.linalg.lu.refactor_reason import RefactorReason
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers
from cython.cimports.snopt_py.linalg.vectors import larger_size, max_norm
from cython.cimports.snopt_py.qp.status import QpStatus, as_status

from snopt_py.activeset.basis.basis import Basis
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.lu.factors import Pivots
from snopt_py.linalg.lu.pivot_rules import STRICT_TOLERANCE, Pivoting, Rule
from snopt_py.linalg.lu.statistics import measure
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import ROW_TOLERANCE
from snopt_py.model.parts import Part
from snopt_py.model.records import Event, Factorization
from snopt_py.model.start import AT_LOWER, BASIC, SUPERBASIC
from snopt_py.qp.program import Program

LOOSE_TOLERANCE = 10.0  # This bounds L when a basis is chosen for its sparsity.
NEARLY_DEPENDENT = 1e-3  # Such a basis takes no column of which elimination leaves less than this share.
SUSPECT_CONDITION = 1e9  # A first basis with a larger ratio of diagonals in U gets a BR factorization.
MOST_GROWTH = 1e8  # Factors are unstable if elimination made the entries grow by more than this.
SWAP_GROWTH = 2e-4  # BS is due when Z has grown by this number divided by the swap tolerance.
MOST_ATTEMPTS = 12
FEW_UPDATES = 5  # Trouble after fewer updates than this is the fault of the factorization.


class BasisError(Exception):
    def __init__(self, status: QpStatus) -> None:
        self.status = status


class Factorizer:
    """`failure` says why there are no usable factors, until the owner clears it.

    `ejected[:ejections]` lists the variables that the latest `renew` took out of the basis.
    """

    ejected: Integers

    def __init__(self, basis: Basis, program: Program, pivoting: Pivoting, monitor: Monitor) -> None:
        self.basis, self._product = basis, SparseVector(basis.m)
        self._followed: Pivoting | None = None  # The factors are set to these rules.
        self.restart(program, pivoting, monitor)

    def restart(self, program: Program, pivoting: Pivoting, monitor: Monitor) -> None:
        self.program, self.pivoting = program, pivoting
        self.report_to(monitor)
        self.swaps, self.refactor_reason, self.growth_after_swaps = 0, RefactorReason.FIRST, 10.0
        self.failure, self.ejections = QpStatus.NONE, 0

    def report_to(self, monitor: Monitor) -> None:
        self.monitor, self.basis.lu.elimination.check.should_stop = monitor, monitor.watch.verdict

    def refactorize(self, reason: RefactorReason) -> None:
        """This is `renew` for a caller that wants a failure raised as a BasisError."""
        self.failure = QpStatus.NONE
        with cython.nogil:
            self.renew(reason)
        self.raise_failure()

    def raise_failure(self) -> None:
        if self.failure:
            raise BasisError(self.failure)

    def renew(self, reason: RefactorReason) -> int:
        """Factorize B, and compute the basic variables."""
        self.refactor_reason, self.ejections = reason, 0
        is_trouble = reason in (RefactorReason.INCONSISTENCY, RefactorReason.ROW_RESIDUALS)
        if is_trouble and self.basis.lu.updates < FEW_UPDATES:
            self._tighten_tolerances()
        afresh = (
            reason in (RefactorReason.FIRST, RefactorReason.CONFIRMATION) and self.program.hessian is None
        )
        for attempt in range(MOST_ATTEMPTS):
            is_singular = not self._factorize_as_usual(False)
            if self.failure:
                return 0
            is_first = reason == RefactorReason.FIRST and attempt == 0
            if is_singular or (is_first and self._condition() > SUSPECT_CONDITION):
                self._replace_dependent_columns(is_singular)
            elif not self._has_grown() and self.basis.compute_values(afresh) <= ROW_TOLERANCE:
                return 0
            elif self._tighten_tolerances() or self._tighten_rule():
                self.refactor_reason = RefactorReason.ROW_RESIDUALS
            else:
                self.failure = QpStatus.ROW_ERROR
                return 0
        self.failure = QpStatus.SINGULAR_BASIS
        return 0

    def calls_for_swaps(self, tolerance: float) -> bool:
        """Say whether fresh factors show a small diagonal in U, or a Z that has grown since the last BS."""
        return (
            tolerance * self._condition() > 1
            or tolerance * self._growth() > SWAP_GROWTH * self.growth_after_swaps
        )

    def seems_well_chosen(self) -> bool:
        """BT: say whether Z is not much worse than it was after the last BS."""
        return self._try_basis() <= 100 * self.growth_after_swaps

    def choose_basis(self) -> int:
        """BS: choose B from the basic and superbasic columns so that Z is well-conditioned, and factorize it.

        Bounded multipliers make that likely but not certain, so the old basis returns if it was better.
        """
        if self.failure:
            return 0
        basis, state = self.basis, np.asarray(self.basis.variables.state)
        head = np.asarray(basis.head)[: basis.m]
        old_head, old_growth = head.copy(), self._growth()
        eligible = np.flatnonzero((state == BASIC) | (state == SUPERBASIC)).astype(np.intc)
        pivots = self._factorize_wide(eligible, False)
        if pivots.rank == basis.m:
            state[eligible] = SUPERBASIC
            self._install(eligible, pivots.row_step, pivots.column_step)
            if self._try_basis() < old_growth:
                swaps = int(np.sum(state[old_head] != BASIC))
                self.swaps += swaps
                self.monitor.notify(Event.BASIS_SWAPS, swaps)
            else:
                state[head], head[:] = SUPERBASIC, old_head
                state[head] = BASIC
        if not self.failure:
            with cython.nogil:
                self.renew(RefactorReason.CONFIRMATION)
            self.growth_after_swaps = self._growth()
        return 0

    def displace_fixed_slacks(self) -> None:
        """BS: make superbasics basic in as many equality rows as their rank allows."""
        variables, head, fixed_slacks = self.basis.variables, self.basis.head, 0
        for position in range(self.basis.m):
            fixed_slacks += variables.is_fixed(head[position])
        if fixed_slacks and variables.has_superbasics():
            for position in range(self.basis.m):
                variables.state[head[position]] = (
                    AT_LOWER if variables.is_fixed(head[position]) else SUPERBASIC
                )
            self._build_from(self._superbasics(False), False)

    def build_basis(self, normalizes: bool) -> None:
        """Choose B from the superbasics, with slacks in the rows that they cannot fill. None is basic yet.

        If the columns are normalized first, a short one can give a pivot however small its entries. B is then
        sparse and quickly found, but Z may be large.
        """
        self._build_from(self._superbasics(True), normalizes)

    def build_sparse_basis(self) -> None:
        """Like `build_basis`, but for sparsity. A column that nearly depends on the others is left out."""
        eligible = self._superbasics(True)
        columns, elimination = PackedLines(len(eligible)), Elimination(self.basis.m, len(eligible))
        self.basis.matrix.gather(eligible, columns)
        pivoting = self.pivoting._replace(
            factor_tolerance=LOOSE_TOLERANCE, singularity_tolerance=NEARLY_DEPENDENT
        )
        self._select(elimination, columns, pivoting)
        self._install(eligible, elimination.pivots.column_step, elimination.pivots.row_step)

    def _superbasics(self, with_fixed: bool) -> Integers:
        listed, count = work_integers(self.basis.matrix.size), 0
        for j in range(len(listed)):
            if self.basis.variables.state[j] == SUPERBASIC and (
                with_fixed or not self.basis.variables.is_fixed(j)
            ):
                listed[count] = j
                count += 1
        return listed[:count]

    def _build_from(self, eligible: Integers, normalizes: bool) -> None:
        pivots = self._factorize_wide(eligible, normalizes)
        self._install(eligible, pivots.row_step, pivots.column_step)

    def _install(self, eligible: Integers, step_of_variable: Integers, step_of_row: Integers) -> None:
        """Make basic the variables that have pivots, and the slacks of the rows that have none."""
        for k in range(len(eligible)):
            if step_of_variable[k] >= 0:
                self.basis.variables.state[eligible[k]] = BASIC
        for i in range(self.basis.m):
            if step_of_row[i] < 0:
                self.basis.variables.state[self.basis.matrix.n + i] = BASIC
        self.basis.list_basic_variables()

    def _factorize_wide(self, eligible: Integers, normalizes: bool) -> Pivots:
        """Factorize the transpose of these columns. Those that give pivots are a well-conditioned set."""
        columns, rows = PackedLines(len(eligible)), PackedLines(self.basis.m)
        self.basis.matrix.gather(eligible, columns)
        for k in range(len(eligible) if normalizes else 0):
            largest = columns.largest(k)
            for p in range(columns.start[k], columns.end[k]):
                columns.value[p] /= largest
        rows.transpose(columns, self.basis.m, 0)
        elimination = Elimination(len(eligible), self.basis.m)
        self._select(elimination, rows, self.pivoting.strict(Rule.PARTIAL))
        return elimination.pivots

    def _select(self, elimination: Elimination, lines: PackedLines, pivoting: Pivoting) -> None:
        """If the run must end, fewer pivots are found, and they still give a basis."""
        self.monitor.announce(Part.BASIS_CHOICE)
        elimination.pivots.follow(pivoting)
        elimination.check.should_stop = self.monitor.watch.verdict
        elimination.run(lines)
        self._report("BS", pivoting, elimination)

    def _try_basis(self) -> float:
        return self._growth() if self._factorize_as_usual(True) and not self.failure else INFINITY

    def _growth(self) -> float:
        """Estimate the size of inv(B) S, from its product with irregular weights."""
        if self.basis.lu.pivots.rank < self.basis.m:
            return INFINITY
        self._product.clear()
        self._product.usual_count = 0.0
        for j in range(self.basis.matrix.size if self.basis.m else 0):
            if self.basis.variables.state[j] == SUPERBASIC:
                self.basis.matrix.add_column(j, sin(j + 1.0), self._product)
        self.basis.lu.ftran(self._product, False)
        growth = larger_size(1.0, max_norm(self._product.value))
        return growth if growth < INFINITY else INFINITY

    def _factorize_as_usual(self, is_trial: bool) -> bool:
        if self._followed is not self.pivoting:
            self._follow(self.pivoting)
        has_full_rank = self._factorize()
        if self.monitor.wants_factorizations and not self.failure:
            with cython.gil:
                self._report("BT" if is_trial else "B", self.pivoting, self.basis.lu.elimination)
        elif not self.failure:
            self.monitor.counters.factorizations += 1
        return has_full_rank

    def _factorize(self) -> bool:
        rank = self.basis.factorize()
        if self.basis.lu.elimination.check.stopped:
            self.failure = as_status(self.monitor.watch.poll())
        return rank == self.basis.m

    def _follow(self, pivoting: Pivoting) -> None:
        self.basis.lu.follow(pivoting)
        self.basis.forget_factors()
        self._followed = pivoting

    def _replace_dependent_columns(self, is_singular: bool) -> int:
        """BR: rook pivoting finds the dependent columns, and the unpivoted rows' slacks replace them."""
        basis, pivots, rook = (
            self.basis,
            self.basis.lu.pivots,
            self.pivoting.strict(max(self.pivoting.rule, Rule.ROOK)),
        )
        self._follow(rook)
        with cython.nogil:
            has_full_rank = self._factorize()
        if self.failure:
            return 0
        self._report("BR", rook, basis.lu.elimination)
        if has_full_rank:
            self.pivoting = rook if is_singular else self.pivoting
            return 0
        head, dependent = np.asarray(basis.head)[: basis.m], np.asarray(pivots.column_step) < 0
        ejected = head[dependent]
        for j in ejected:
            basis.variables.hold(j)
        head[dependent] = basis.matrix.n + np.flatnonzero(np.asarray(pivots.row_step) < 0)
        np.asarray(basis.variables.state)[head] = BASIC
        self.ejected = np.append(self.ejected, ejected) if self.ejections else ejected
        self.ejections = len(self.ejected)
        self.monitor.notify(Event.SLACKS_INSERTED, len(ejected))
        return 0

    def _tighten_tolerances(self) -> bool:
        factor, update = self.pivoting.factor_tolerance, self.pivoting.update_tolerance
        if factor <= STRICT_TOLERANCE:
            return False
        self.pivoting = self.pivoting._replace(factor_tolerance=sqrt(factor), update_tolerance=sqrt(update))
        self.monitor.notify(Event.LU_TOLERANCE, sqrt(factor))
        return True

    def _tighten_rule(self) -> bool:
        if self.pivoting.rule == Rule.COMPLETE:
            return False
        self.pivoting = self.pivoting._replace(rule=Rule(self.pivoting.rule + 1))
        self.monitor.notify(
            Event.ROOK_PIVOTING if self.pivoting.rule == Rule.ROOK else Event.COMPLETE_PIVOTING
        )
        return True

    def _has_grown(self) -> bool:
        """Unstable factors may pass the row check by luck, and still spoil the multipliers."""
        largest = self.basis.lu.elimination.by_row.largest_of_all()
        return self.basis.lu.elimination.active.largest_ever > MOST_GROWTH * largest

    def _condition(self) -> float:
        smallest = largest = 1.0
        for k in range(self.basis.m):
            diagonal = fabs(self.basis.lu.pivots.diagonal[k])
            smallest, largest = min(smallest, diagonal), max(largest, diagonal)
        return largest / smallest

    def _report(self, kind: Literal["B", "BR", "BS", "BT"], pivoting: Pivoting, result: Elimination) -> None:
        if self.monitor.wants_factorizations:
            head = np.asarray(self.basis.head)[: self.basis.m]
            reason = self.refactor_reason
            point = None if reason == RefactorReason.FIRST else self._describe_point()
            report_factorization(self.monitor, self.program, head, reason, kind, pivoting, result, point)
        else:
            self.monitor.counters.factorizations += 1

    def _describe_point(self) -> tuple[int, float]:
        """Return the number of violations, with their sum or else the objective."""
        variables = self.basis.variables
        value = np.asarray(variables.value)
        excess = np.maximum(variables.lower - value, value - variables.upper)
        violations = excess[excess > variables.tolerance]
        return len(violations), float(violations.sum()) or self.program.objective_at(value)


def report_factorization(
    monitor: Monitor,
    program: Program,
    head: Integers,
    reason: RefactorReason,
    kind: Literal["B", "BR", "BS", "BT"],
    pivoting: Pivoting,
    result: Elimination,
    point: tuple[int, float] | None = None,
) -> None:
    """Count a factorization, and describe it if the listener asks. `head` lists the basic variables."""
    counters = monitor.counters
    counters.factorizations += 1
    if monitor.listener.wants_factorizations:
        columns = head[head < len(program.cost)]
        nonlinear = int(np.count_nonzero(program.nonlinear[columns]))
        makeup = nonlinear, len(columns) - nonlinear, len(head) - len(columns)
        when = counters.factorizations, reason, counters.iterations
        monitor.tell(Factorization(*when, kind, *makeup, pivoting, measure(result), *(point or (None, None))))
