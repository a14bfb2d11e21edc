"""The QP method on sparse factors of the KKT matrix, whose cost does not grow with the degrees of freedom.

From a working set it tries the primal-dual active-set method, which is quick if that set is nearly right.
Otherwise the predictor-corrector method finds a better set first. It gives no basis, and it proves neither
infeasibility nor unboundedness.

For an elastic goal, each elastic row gets two more columns, which are nonnegative and cost the weight.
"""

from collections.abc import Callable

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.interior.inertia_correction import InertiaCorrection
from snopt_py.interior.kkt_matrix import MOST_WORK, KktMatrix, TooMuchFill
from snopt_py.interior.kkt_system import KktSystem, Qp, worthwhile_work
from snopt_py.interior.predictor_corrector import Estimate, PredictorCorrector
from snopt_py.interior.primal_dual_active_set import primal_dual_active_set
from snopt_py.linalg.sparse.arrays import Reals, largest
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.start import AT_LOWER, SUPERBASIC, is_on_bound
from snopt_py.qp.program import Program
from snopt_py.qp.request import Changes, Request
from snopt_py.qp.result import Goal, QpResult, QpStatistics, QpStatus
from snopt_py.qp.settings import Settings
from snopt_py.qp.solver import QpSolver
from snopt_py.qp.working_set import BasisFrom, WorkingSet

DUAL_SCALES = 1.0, 1e5  # Duals grow only slowly, so a second attempt starts them this much larger.
ACCURACIES = 1e-9, 1e-13  # The active-set method gets a try when the error has fallen to each of these.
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
    honours = frozenset({"feasibility_tolerance", "optimality_tolerance", "iteration_limit"})
    factorizes_kkt = True

    def __init__(
        self, program: Program, settings: Settings, monitor: Monitor, kkt: KktMatrix | None = None
    ) -> None:
        """A KKT matrix from `analyse` saves ordering it again."""
        super().__init__(program, settings, monitor)
        self.n, size = len(program.cost), len(program.lower)
        self._systems = {
            0: KktSystem(kkt or KktMatrix(monitor.watch))
        }  # The key is the number of elastic columns.
        self._inertia = InertiaCorrection(monitor)
        self._goal, self._tolerance = Goal(), settings.feasibility_tolerance
        self._elastic_rows = np.zeros(0, np.intp)  # This is the row of each elastic column.
        self._state, self._elastic_state = np.full(size, SUPERBASIC, np.intc), np.zeros(0, np.intc)
        self._multipliers = np.zeros(size - self.n)  # They are unscaled, since the units of rows may change.
        self._has_working_set = self._holds_bounds = False
        self._estimate: Estimate | None = None

    def load(self, program: Program, changed: Changes, guess: Reals | None = None) -> None:
        """Every solve factorizes afresh, so only the working set and the ordering carry over."""
        self.program, self._estimate = program, None

    def adopt(self, working_set: WorkingSet | None) -> None:
        self._has_working_set = working_set is not None
        if working_set:
            self._state[:] = np.where(is_on_bound(working_set.state), working_set.state, SUPERBASIC)

    def working_set(self) -> WorkingSet:
        value = self._without_elastic(self._estimate.value) if self._estimate else np.zeros(len(self._state))
        return WorkingSet(self._state.copy(), value, BasisFrom.SUPERBASICS)

    def solve(self, request: Request, out: QpResult) -> QpStatus:
        self.monitor.announce(self.honours)
        self.counters.limit = min(self.settings.iteration_limit, request.iteration_limit)
        self._goal, self._tolerance, self._estimate = request.goal, request.feasibility_tolerance, None
        try:
            self._estimate = estimate = self._minimize(self._load_system(), request)
        except TooMuchFill:
            self.report(out)
            return QpStatus.ILL_CONDITIONED
        if estimate:
            self._state[:] = self._without_elastic(estimate.state)
            self._elastic_state = estimate.state[self.n : self.n + len(self._elastic_rows)]
            self._multipliers = estimate.multipliers / self.program.unit[self.n :]
            self._has_working_set = True
        self.report(out)
        return QpStatus.OPTIMAL if estimate else self._inertia.stopped or QpStatus.UNDECIDED

    def report(self, out: QpResult) -> None:
        estimate, n, rows = self._estimate, self.n, self._elastic_rows
        out.program, out.goal, out.shift = self.program, self._goal, self._inertia.shift
        out.objective_weight, out.elastic_weight = float(self._goal.objective), self._goal.weight
        out.feasibility_tolerance = self._tolerance
        out.has_basis, out.holds_bounds = False, bool(estimate) and self._holds_bounds
        out.state[:], out.value[:] = self.working_set()[:2]
        out.multipliers[:] = estimate.multipliers if estimate else 0.0
        out.violation[:] = 0.0
        if estimate and len(rows):
            amounts = estimate.value[n : n + len(rows)]
            is_outside = (self._elastic_state == SUPERBASIC) & (amounts > self._tolerance)
            out.violation[n + rows[is_outside]] = amounts[is_outside]
        out.is_relaxed[:] = out.violation > 0
        freedom = int(np.count_nonzero(self._state == SUPERBASIC)) - len(self._multipliers)
        # The size of the factors is given without the elastic columns, if it is known.
        sizes = (kkt.matrix.nonzeros for kkt in self._systems.values())
        out.statistics = QpStatistics(max(freedom, 0), next(filter(None, sizes), 0))

    def curvature(self, result: QpResult) -> float:
        kkt = self._inertia.kkt
        return kkt.curvature(self._estimate.value[: kkt.n]) if self._estimate else 0.0

    def _minimize(self, kkt: KktSystem, request: Request) -> Estimate | None:
        inertia = self._inertia
        inertia.set_shift(request.least_shift)
        self._holds_bounds = True
        if self._has_working_set and (found := self._change_active_set(kkt, self._guess())):
            return found
        inertia.set_shift(request.least_shift)
        if self.program.may_be_indefinite and request.trusts_hessian:
            if found := self._follow_central_path(kkt, inertia.factorize_for_one_step, 1.0):
                return found
            inertia.set_shift(request.least_shift)
        for dual_scale in DUAL_SCALES if request.wants_huge_multipliers else DUAL_SCALES[:1]:
            # A shift makes a new QP, for which the point that was reached may be too near the bounds.
            shift = -1.0
            while inertia.shift > shift and not inertia.stopped:
                shift = inertia.shift
                if found := self._follow_central_path(kkt, inertia.factorize, dual_scale):
                    return found
        return None

    def _follow_central_path(
        self, kkt: KktSystem, factorize: Callable[[Reals], bool], dual_scale: float
    ) -> Estimate | None:
        """The interior point itself is returned only if the active-set method cannot finish from it."""
        method, interior_point = PredictorCorrector(kkt, factorize), None
        for accuracy in ACCURACIES if method.start(dual_scale) else ():
            error = method.run(accuracy)
            if not error <= USABLE:
                break
            if found := self._change_active_set(kkt, method.estimate()):
                return found
            if error > accuracy:
                break
            interior_point = method.estimate()
        if interior_point is None or self._inertia.stopped:
            return None
        self._holds_bounds = False
        return interior_point

    def _change_active_set(self, kkt: KktSystem, guess: Estimate) -> Estimate | None:
        """Where the active constraints are dependent, the method returns the multipliers nearest its guess.

        So large ones are sought again from zero, which gives those of least norm.
        """
        factorize, tolerance = self._inertia.factorize, self._tolerance
        found = primal_dual_active_set(kkt, factorize, guess, tolerance)
        moderate = MODERATE * (1 + largest(self.program.cost))
        if found and largest(found.multipliers) > moderate:
            shift, from_zero = self._inertia.shift, found._replace(multipliers=0 * found.multipliers)
            least = primal_dual_active_set(kkt, factorize, from_zero, tolerance)
            if least and largest(least.multipliers) < largest(found.multipliers):
                return least
            self._inertia.set_shift(shift)
        return found

    def _load_system(self) -> KktSystem:
        """Raises TooMuchFill if the pattern has grown so that a factorization would take too long."""
        program, n, goal = self.program, self.n, self._goal
        hessian, matrix = program.hessian_sum(), program.entries or Triplets.of(program.matrix)
        if hessian is None or not goal.objective:
            raise ValueError(
                "the interior method needs a quadratic objective, with the entries of its Hessian"
            )
        is_elastic = program.elastic[n:] if goal.is_elastic and program.elastic is not None else np.zeros(0)
        self._elastic_rows = rows = np.repeat(np.flatnonzero(is_elastic), 2)
        extra, low_rank = len(rows), hessian.low_rank
        if len(self._elastic_state) != extra:
            self._elastic_state = np.full(extra, AT_LOWER, np.intc)
        shape = matrix.shape[0], n + extra
        qp = Qp(
            hessian.matrix._replace(shape=(n + extra, n + extra)),
            matrix._replace(shape=shape).plus(
                Triplets(rows, n + np.arange(extra), np.resize([1.0, -1.0], extra), shape)
            ),
            np.append(program.cost, goal.weight * program.unit[n + rows]),
            self._with_elastic(program.lower, np.zeros(extra)),
            self._with_elastic(program.upper, np.full(extra, np.inf)),
            low_rank and low_rank._replace(vectors=np.pad(low_rank.vectors, ((0, 0), (0, extra)))),
        )
        kkt = self._systems.get(extra) or self._systems.setdefault(
            extra, KktSystem(KktMatrix(self.monitor.watch))
        )
        shiftable = np.append(program.nonlinear * 1.0, np.zeros(extra)) if program.may_be_indefinite else None
        self._inertia.attach(kkt, shiftable)
        kkt.load(qp)
        return kkt

    def _guess(self) -> Estimate:
        state = self._with_elastic(self._state, self._elastic_state)
        return Estimate(np.zeros(len(state)), self._multipliers * self.program.unit[self.n :], state)

    def _with_elastic(self, vector: np.ndarray, elastic: np.ndarray) -> np.ndarray:
        return np.concatenate([vector[: self.n], elastic, vector[self.n :]])

    def _without_elastic(self, vector: np.ndarray) -> np.ndarray:
        return np.concatenate([vector[: self.n], vector[self.n + len(self._elastic_rows) :]])
