"""The QP method on sparse factors of the KKT matrix, whose cost does not grow with the degrees of freedom.

From a working set it tries the primal-dual active-set method, which is quick if that set is nearly right.
Otherwise the predictor-corrector method finds a better set first. It gives no basis, and it proves neither
infeasibility nor unboundedness.
"""

import cython
import numpy as np
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import copy_integers, fill, max_norm
from cython.cimports.snopt_py.qp.status import QpStatus

from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.interior.estimate import Estimate
from snopt_py.interior.extended_qp import ExtendedQp
from snopt_py.interior.inertia_correction import InertiaCorrection
from snopt_py.interior.kkt_matrix import KktMatrix, TooMuchFill
from snopt_py.interior.kkt_system import worthwhile_work
from snopt_py.interior.limits import MOST_WORK
from snopt_py.interior.predictor_corrector import PredictorCorrector
from snopt_py.interior.primal_dual_active_set import PrimalDualActiveSet
from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.parts import Part
from snopt_py.model.start import AT_LOWER, SUPERBASIC
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Goal, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import Settings
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import BasisFrom, WorkingSet

LARGE_DUALS = 1e5  # Duals grow only slowly, so a second attempt starts them this much larger.
ROUGH, FINE = 1e-9, 1e-13  # The active-set method gets a try when the error has fallen to each of these.
USABLE = 1e-6  # With a larger error than this, the predictor-corrector method has failed.
MODERATE = 100.0  # Multipliers up to this multiple of the costs are small enough to do no harm.


def analyse(
    hessian: Triplets, matrix: Triplets, watch: Watch, is_required: bool, cheap: float = 0.0
) -> KktMatrix | None:
    """Order the KKT matrix, or return None if factorizing it would cost more than it is worth.

    `cheap` is a number of operations that is always worth it.
    """
    kkt = KktMatrix(watch, MOST_WORK if is_required else max(worthwhile_work(hessian, matrix), cheap))
    try:
        kkt.load(hessian, matrix)
    except TooMuchFill:
        return None
    kkt.most_work = MOST_WORK
    return kkt


class Interior(QpSolver):
    """`qp` is the form in use, which is the `_plain` or the `_elastic` one."""

    parts = (Part.INTERIOR,)
    _elastic: ExtendedQp | None

    def __init__(
        self, program: Program, settings: Settings, monitor: Monitor, kkt: KktMatrix | None = None
    ) -> None:
        """A KKT matrix from `analyse` saves ordering it again."""
        QpSolver.__init__(self, program, settings, monitor)
        self.qp = self._plain = ExtendedQp(kkt or KktMatrix(monitor.watch), program, False)
        self._inertia = InertiaCorrection(monitor)
        self._goal, self._tolerance = Goal(), settings.feasibility_tolerance
        self._state = work_integers(program.n + program.m, SUPERBASIC)
        self._multipliers = work_reals(program.m)  # They are unscaled, since the units of rows may change.
        self._has_working_set = self._holds_bounds = self._has_solution = self._is_attached = False

    def adopt(self, working_set: WorkingSet | None) -> None:
        self._has_working_set = working_set is not None
        if working_set:
            as_array(self._state)[:] = np.minimum(working_set.state, SUPERBASIC)

    def working_set(self) -> WorkingSet:
        value = reals(len(self._state))
        self._copy_values(value)
        return WorkingSet(as_array(self._state).copy(), value, BasisFrom.SUPERBASICS)

    def bind(self, program: Program, changed: Changes) -> None:
        self.program, self._is_attached = program, False

    def reload(self, changed: Changes, guess: Reals) -> None:
        """Every solve factorizes afresh, so only the working set and the ordering carry over."""
        self._has_solution = False

    def minimize(self, request: Request, out: QpResult) -> QpStatus:
        self.announce()
        self.counters.limit = min(self.iteration_limit, request.iteration_limit)
        self._is_attached &= request.goal.is_elastic == self._goal.is_elastic and request.goal.objective
        self._goal.become(request.goal)
        self._tolerance, self._has_solution, self._inertia.stopped = (
            request.feasibility_tolerance,
            False,
            QpStatus.NONE,
        )
        if not (self._is_attached or self._attach()):
            self.describe(out)
            return QpStatus.ILL_CONDITIONED
        self.qp.reload(self._goal.weight)
        self._inertia.objective_unit, self._inertia.constant = (
            self.program.objective_unit,
            self.program.constant,
        )
        self._has_solution = self._minimize(request)
        if self._has_solution:
            self._keep_working_set()
        self.describe(out)
        return QpStatus.OPTIMAL if self._has_solution else self._inertia.stopped or QpStatus.UNDECIDED

    def describe(self, out: QpResult) -> None:
        if out.program is not self.program:
            out.refer_to(self.program)
        n, freedom = self.program.n, -self.program.m
        out.goal.become(self._goal)
        out.objective_weight, out.elastic_weight = 1.0 * self._goal.objective, self._goal.weight
        out.feasibility_tolerance, out.shift = self._tolerance, self.qp.kkt.shift
        out.has_basis, out.holds_bounds = False, self._has_solution and self._holds_bounds
        self._copy_values(out.value)
        for j in range(len(self._state)):
            out.state[j], out.violation[j], out.is_relaxed[j] = self._state[j], 0.0, False
            freedom += self._state[j] == SUPERBASIC
        for i in range(self.program.m):
            out.multipliers[i] = self.qp.best.multipliers[i] if self._has_solution else 0.0
        for k in range(self.qp.extra if self._has_solution else 0):
            if self.qp.best.state[n + k] == SUPERBASIC and self.qp.best.value[n + k] > self._tolerance:
                out.violation[n + self.qp.rows[k]], out.is_relaxed[n + self.qp.rows[k]] = (
                    self.qp.best.value[n + k],
                    True,
                )
        # The size of the factors is given without the elastic columns, if it is known.
        out.statistics.factor_nonzeros = (
            self._plain.kkt.matrix.count_nonzeros() or self.qp.kkt.matrix.count_nonzeros()
        )
        out.statistics.superbasics = max(freedom, 0)

    def curvature(self, result: QpResult) -> float:
        return self.qp.kkt.curvature(self.qp.best.value) if self._has_solution else 0.0

    def _minimize(self, request: Request) -> bool:
        """Return whether `best` is a solution."""
        self.qp.kkt.shift, self._holds_bounds = request.least_shift, True
        if self._has_working_set:
            self._guess(self.qp.trial)
            if self._change_active_set():
                return True

        self.qp.kkt.shift = request.least_shift
        if self.program.may_be_indefinite and request.trusts_hessian:
            if self._follow_central_path(1.0, True):
                return True
            self.qp.kkt.shift = request.least_shift
        for attempt in range(2 if request.wants_huge_multipliers else 1):
            # A shift makes a new QP, for which the point that was reached may be too near the bounds.
            shift = -1.0
            while self.qp.kkt.shift > shift and not self._inertia.stopped:
                shift = self.qp.kkt.shift
                if self._follow_central_path(LARGE_DUALS if attempt else 1.0, False):
                    return True
        return False

    def _follow_central_path(self, dual_scale: float, shifts_for_one_step: bool) -> bool:
        """The interior point itself is the solution only if the active-set method cannot finish from it."""
        if self.qp.central_path is None:
            with cython.gil:
                self.qp.central_path = PredictorCorrector(self._inertia)
        self._inertia.is_for_one_step = shifts_for_one_step
        has_started, has_point = self.qp.central_path.start(dual_scale), False
        for stage in range(2 if has_started else 0):
            accuracy, self._inertia.is_for_one_step = FINE if stage else ROUGH, shifts_for_one_step
            error = self.qp.central_path.run(accuracy)
            if not error <= USABLE:
                break
            self.qp.central_path.estimate(self.qp.trial)
            if self._change_active_set():
                return True
            if error > accuracy:
                break
            self.qp.central_path.estimate(self.qp.spare)
            has_point = True
        if not has_point or self._inertia.stopped:
            return False
        self.qp.best.become(self.qp.spare)
        self._holds_bounds = False
        return True

    def _change_active_set(self) -> bool:
        """Start from the `trial`. Where the active constraints are dependent, its multipliers have a say.

        So large ones are sought again from zero, which gives those of least norm.
        """
        self._inertia.is_for_one_step = False
        if not self.qp.active_set.solve(self.qp.trial, self._tolerance):
            return False
        self.qp.best.become(self.qp.trial)
        largest, shift = max_norm(self.qp.best.multipliers), self.qp.kkt.shift
        if largest > MODERATE * (1 + max_norm(self.program.cost)):
            fill(self.qp.trial.multipliers, 0.0)
            if (
                self.qp.active_set.solve(self.qp.trial, self._tolerance)
                and max_norm(self.qp.trial.multipliers) < largest
            ):
                self.qp.best.become(self.qp.trial)
            else:
                self.qp.kkt.shift = shift
        return True

    def _attach(self) -> bool:
        """Take up the form that the goal needs. Return False if its factorization would take too long."""
        if not self._goal.objective:
            raise ValueError("the interior method needs an objective")
        form = self._plain
        if self._goal.is_elastic:
            if self._elastic is None:
                self._elastic = ExtendedQp(KktMatrix(self.monitor.watch), self.program, True)
            form = self._elastic
        if form is not self.qp:
            as_array(form.best.state)[form.n : form.n + form.extra] = AT_LOWER
        self.qp = form
        try:
            if not (form.is_bound and form.program is self.program):
                form.bind(self.program)
        except TooMuchFill:
            return False
        self._inertia.attach(form.kkt, not self.program.may_be_indefinite)
        form.active_set = form.active_set or PrimalDualActiveSet(self._inertia)
        self._is_attached = True
        return True

    def _guess(self, guess: Estimate) -> None:
        copy_integers(self.qp.best.state, guess.state)
        fill(guess.value, 0.0)
        for j in range(len(self._state)):
            guess.state[self.qp.place(j)] = self._state[j]
        for i in range(self.program.m):
            guess.multipliers[i] = self._multipliers[i] * self.program.unit[self.program.n + i]

    def _keep_working_set(self) -> None:
        for j in range(len(self._state)):
            self._state[j] = self.qp.best.state[self.qp.place(j)]
        for i in range(self.program.m):
            self._multipliers[i] = self.qp.best.multipliers[i] / self.program.unit[self.program.n + i]
        self._has_working_set = True

    def _copy_values(self, value: Reals) -> None:
        for j in range(len(value)):
            value[j] = self.qp.best.value[self.qp.place(j)] if self._has_solution else 0.0
