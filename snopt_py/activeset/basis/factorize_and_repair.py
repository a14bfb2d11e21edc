"""Factorizing the basis B, and repairing one that is singular or ill-conditioned.

There are four kinds of factorization (Gill, Murray and Saunders 2005, section 5).

    B   factorizes B as usual.
    BR  factorizes B with rook pivoting, which reveals its rank. Slacks replace the dependent columns.
    BS  factorizes (B S)', where S holds the superbasic columns. Its pivots choose a new B for which the
        null-space basis Z = (-inv(B) S; I) is well-conditioned.
    BT  factorizes B on trial, to see whether BS is needed.
"""

from dataclasses import replace
from math import inf, sqrt
from typing import Literal

import numpy as np

from snopt_py.activeset.basis.basis import Basis
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.lu.factorize import Elimination
from snopt_py.linalg.lu.pivot_rules import Pivoting, Rule
from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.linalg.lu.statistics import measure
from snopt_py.linalg.sparse.arrays import Integers, Mask
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.linalg.sparse.vector import SparseVector
from snopt_py.linalg.tolerances import ROW_TOLERANCE
from snopt_py.model.records import Event, Factorization
from snopt_py.model.start import AT_LOWER, BASIC, SUPERBASIC
from snopt_py.qp.program import Program
from snopt_py.qp.result import QpStatus

STRICT_TOLERANCE = 2.0  # This bounds L in the factorizations that must reveal rank or condition.
LOOSE_TOLERANCE = 10.0  # This bounds it when a basis is chosen for its sparsity.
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
    def __init__(self, basis: Basis, program: Program, pivoting: Pivoting, monitor: Monitor) -> None:
        self.basis = basis
        self.program = program
        self.pivoting = pivoting
        self.monitor = monitor
        basis.lu.elimination.check.should_stop = monitor.watch.verdict
        self.swaps = 0
        self.refactor_reason = RefactorReason.FIRST
        self.growth_after_swaps = 10.0

    def refactorize(self, refactor_reason: RefactorReason) -> list[int]:
        """Factorize B and compute the basic variables. Return the variables that had to leave the basis."""
        self.refactor_reason = refactor_reason
        if (
            refactor_reason in (RefactorReason.INCONSISTENCY, RefactorReason.ROW_RESIDUALS)
            and self.basis.lu.updates < FEW_UPDATES
        ):
            self._tighten_tolerances()
        afresh = (
            refactor_reason in (RefactorReason.FIRST, RefactorReason.CONFIRMATION)
            and self.program.hessian is None
        )
        ejected: list[int] = []
        for attempt in range(MOST_ATTEMPTS):
            singular = not self._factorize("B", self.pivoting)
            if singular or (
                refactor_reason == RefactorReason.FIRST
                and attempt == 0
                and self._condition() > SUSPECT_CONDITION
            ):
                ejected += self._replace_dependent_columns(singular)
            elif not self._has_grown() and self.basis.compute_values(afresh) <= ROW_TOLERANCE:
                return ejected
            elif self._tighten_tolerances() or self._tighten_rule():
                self.refactor_reason = RefactorReason.ROW_RESIDUALS
            else:
                raise BasisError(QpStatus.ROW_ERROR)
        raise BasisError(QpStatus.SINGULAR_BASIS)

    def calls_for_swaps(self, tolerance: float) -> bool:
        """Say whether fresh factors show a small diagonal in U, or a Z that has grown since the last BS."""
        return (
            tolerance * self._condition() > 1
            or tolerance * self._growth() > SWAP_GROWTH * self.growth_after_swaps
        )

    def seems_well_chosen(self) -> bool:
        """BT: say whether Z is not much worse than it was after the last BS."""
        return self._try_basis() <= 100 * self.growth_after_swaps

    def choose_basis(self) -> None:
        """BS: choose B from the basic and superbasic columns so that Z is well-conditioned, and factorize it.

        Bounded multipliers make that likely but not certain, so the old basis returns if it was better.
        """
        basis, state = self.basis, np.asarray(self.basis.variables.state)
        head = np.asarray(basis.head)[: basis.m]
        old_head, old_growth = head.copy(), self._growth()
        eligible = np.flatnonzero((state == BASIC) | (state == SUPERBASIC)).astype(np.intc)
        elimination = self._factorize_wide(eligible)
        if elimination.pivots.rank == basis.m:
            state[eligible], head[:] = SUPERBASIC, np.sort(eligible[np.asarray(elimination.pivots.row)])
            state[head] = BASIC
            if self._try_basis() < old_growth:
                swaps = int(np.sum(state[old_head] != BASIC))
                self.swaps += swaps
                self.monitor.notify(Event.BASIS_SWAPS, swaps)
            else:
                state[head], head[:] = SUPERBASIC, old_head
                state[head] = BASIC
        self.refactorize(RefactorReason.CONFIRMATION)
        self.growth_after_swaps = self._growth()

    def displace_fixed_slacks(self) -> None:
        """BS: make superbasics basic in as many equality rows as their rank allows."""
        basis, variables = self.basis, self.basis.variables
        state, head = np.asarray(variables.state), np.asarray(basis.head)[: basis.m]
        fixed = np.equal(variables.lower, variables.upper)
        if not (fixed[head].any() and SUPERBASIC in state):
            return
        state[head] = np.where(fixed[head], AT_LOWER, SUPERBASIC)
        self.build_basis((state == SUPERBASIC) & ~fixed)

    def build_basis(self, is_eligible: Mask, normalizes: bool = False) -> None:
        """Choose B from these variables, with slacks in the rows that they cannot fill. None is basic yet.

        If the columns are normalized first, a short one can give a pivot however small its entries. B is then
        sparse and quickly found, but Z may be large.
        """
        self.monitor.announce(frozenset({"pivoting"}))
        basis, eligible = self.basis, np.flatnonzero(is_eligible).astype(np.intc)
        pivots, head = self._factorize_wide(eligible, normalizes).pivots, np.asarray(basis.head)[: basis.m]
        unfilled = basis.matrix.n + np.flatnonzero(np.asarray(pivots.column_step) < 0)
        head[:] = np.sort(np.concatenate([eligible[np.asarray(pivots.row_step) >= 0], unfilled]))
        np.asarray(basis.variables.state)[head] = BASIC

    def build_sparse_basis(self, is_eligible: Mask) -> None:
        """Like `build_basis`, but for sparsity. A column that nearly depends on the others is left out."""
        self.monitor.announce(frozenset({"pivoting"}))
        basis, eligible = self.basis, np.flatnonzero(is_eligible).astype(np.intc)
        columns, elimination = PackedLines(len(eligible)), Elimination(basis.m, len(eligible))
        basis.matrix.gather(eligible, columns)
        pivoting = replace(
            self.pivoting, factor_tolerance=LOOSE_TOLERANCE, singularity_tolerance=NEARLY_DEPENDENT
        )
        self._select(elimination, columns, pivoting)
        pivots, head = elimination.pivots, np.asarray(basis.head)[: basis.m]
        unfilled = basis.matrix.n + np.flatnonzero(np.asarray(pivots.row_step) < 0)
        head[:] = np.sort(np.concatenate([eligible[np.asarray(pivots.column_step) >= 0], unfilled]))
        np.asarray(basis.variables.state)[head] = BASIC

    def _factorize_wide(self, eligible: Integers, normalizes: bool = False) -> Elimination:
        """Factorize the transpose of these columns. Those that give pivots are a well-conditioned set."""
        columns, rows = PackedLines(len(eligible)), PackedLines(self.basis.m)
        self.basis.matrix.gather(eligible, columns)
        if normalizes:
            _normalize(columns)
        rows.transpose(columns, self.basis.m, 0)
        elimination = Elimination(len(eligible), self.basis.m)
        pivoting = replace(self.pivoting, rule=Rule.PARTIAL, factor_tolerance=STRICT_TOLERANCE)
        self._select(elimination, rows, pivoting)
        return elimination

    def _select(self, elimination: Elimination, lines: PackedLines, pivoting: Pivoting) -> None:
        """If the run must end, fewer pivots are found, and they still give a basis."""
        elimination.pivots.follow(pivoting)
        elimination.check.should_stop = self.monitor.watch.verdict
        elimination.run(lines)
        self._report("BS", pivoting, elimination)

    def _try_basis(self) -> float:
        return self._growth() if self._factorize("BT", self.pivoting) else inf

    def _growth(self) -> float:
        """Estimate the size of inv(B) S, from its product with irregular weights."""
        basis, n = self.basis, self.basis.matrix.n
        if basis.lu.pivots.rank < basis.m:
            return inf
        if not basis.m:
            return 1.0
        weights = np.sin(np.arange(1.0, n + basis.m + 1)) * (np.asarray(basis.variables.state) == SUPERBASIC)
        product = SparseVector(basis.m)
        np.asarray(product.value)[:] = self.program.matrix @ weights[:n] - weights[n:]
        product.list_nonzeros()
        basis.lu.ftran(product, False)
        growth = float(np.abs(product.value).max(initial=1.0))
        return growth if growth < inf else inf

    def _factorize(self, kind: Literal["B", "BR", "BT"], pivoting: Pivoting) -> bool:
        self.basis.lu.follow(pivoting)
        rank = self.basis.factorize()
        if self.basis.lu.elimination.check.stopped:
            raise BasisError(QpStatus(self.monitor.watch.verdict()))
        self._report(kind, pivoting, self.basis.lu.elimination)
        return bool(rank == self.basis.m)

    def _replace_dependent_columns(self, singular: bool) -> list[int]:
        """BR: rook pivoting finds the dependent columns, and the unpivoted rows' slacks replace them."""
        basis, pivots = self.basis, self.basis.lu.pivots
        rook = replace(
            self.pivoting, rule=max(self.pivoting.rule, Rule.ROOK), factor_tolerance=STRICT_TOLERANCE
        )
        if self._factorize("BR", rook):
            if singular:
                self.pivoting = rook
            return []
        head = np.asarray(basis.head)[: basis.m]
        dependent = np.asarray(pivots.column_step) < 0
        ejected: list[int] = head[dependent].tolist()
        for j in ejected:
            basis.variables.hold(j)
        head[dependent] = basis.matrix.n + np.flatnonzero(np.asarray(pivots.row_step) < 0)
        np.asarray(basis.variables.state)[head] = BASIC
        self.monitor.notify(Event.SLACKS_INSERTED, len(ejected))
        return ejected

    def _tighten_tolerances(self) -> bool:
        factor, update = self.pivoting.factor_tolerance, self.pivoting.update_tolerance
        if factor <= STRICT_TOLERANCE:
            return False
        self.pivoting = replace(self.pivoting, factor_tolerance=sqrt(factor), update_tolerance=sqrt(update))
        self.monitor.notify(Event.LU_TOLERANCE, sqrt(factor))
        return True

    def _tighten_rule(self) -> bool:
        if self.pivoting.rule == Rule.COMPLETE:
            return False
        self.pivoting = replace(self.pivoting, rule=Rule(self.pivoting.rule + 1))
        self.monitor.notify(
            Event.ROOK_PIVOTING if self.pivoting.rule == Rule.ROOK else Event.COMPLETE_PIVOTING
        )
        return True

    def _has_grown(self) -> bool:
        """Unstable factors may pass the row check by luck, and still spoil the multipliers."""
        elimination = self.basis.lu.elimination
        return bool(elimination.active.largest_ever > MOST_GROWTH * elimination.by_row.largest_of_all())

    def _condition(self) -> float:
        diagonal = np.abs(self.basis.lu.pivots.diagonal)
        return float(diagonal.max(initial=1.0) / diagonal.min(initial=1.0))

    def _report(self, kind: Literal["B", "BR", "BS", "BT"], pivoting: Pivoting, result: Elimination) -> None:
        head = np.asarray(self.basis.head)[: self.basis.m]
        report_factorization(self.monitor, self.program, head, self.refactor_reason, kind, pivoting, result)


def report_factorization(
    monitor: Monitor,
    program: Program,
    head: Integers,
    reason: RefactorReason,
    kind: Literal["B", "BR", "BS", "BT"],
    pivoting: Pivoting,
    result: Elimination,
) -> None:
    """Count a factorization, and describe it if the listener asks. `head` lists the basic variables."""
    counters = monitor.counters
    counters.factorizations += 1
    if monitor.listener.wants_factorizations:
        columns = head[head < len(program.cost)]
        nonlinear = int(np.count_nonzero(program.nonlinear[columns]))
        makeup = nonlinear, len(columns) - nonlinear, len(head) - len(columns)
        when = counters.factorizations, reason, counters.iterations
        monitor.listener.hear(Factorization(*when, kind, *makeup, pivoting, measure(result)))


def _normalize(lines: PackedLines) -> None:
    """Divide each line by its largest entry. The lines must lie in order, with no gaps between them."""
    start, lengths = np.asarray(lines.start), np.subtract(lines.end, lines.start)
    value, is_filled = np.asarray(lines.value)[: lengths.sum()], lengths > 0
    if len(value):
        value /= np.repeat(np.maximum.reduceat(np.abs(value), start[is_filled]), lengths[is_filled])
