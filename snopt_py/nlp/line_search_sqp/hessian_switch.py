"""Which Hessian and which QP solver the SQP method uses, and when it changes them."""

from typing import TYPE_CHECKING

import numpy as np

from snopt_py.interior.kkt_system import MOST_WORK, KktSystem, Qp, TooMuchFill, worthwhile_work
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.records import Event
from snopt_py.model.start import AT_LOWER, AT_UPPER, SUPERBASIC, Start
from snopt_py.nlp.functions.second_derivatives import are_exact
from snopt_py.nlp.hessian.exact import ExactHessian
from snopt_py.nlp.subproblem.kkt_subproblem import KktSubproblems

if TYPE_CHECKING:
    from snopt_py.nlp.line_search_sqp.iteration import Sqp

SLOW = 40  # quasi-Newton iterations, after which second derivatives take over
LONG = 30  # iterations in a row that needed a shift, after which they are given up
CHEAP = 1e6  # operations in a factorization
MUCH_FREEDOM = 200  # columns beyond the equality rows


class Strategy:
    """Unless the options name one, each kind of Hessian gets one turn when the other is slow or fails."""

    def __init__(self, sqp: "Sqp") -> None:
        self.sqp = sqp
        options, problem = sqp.options, sqp.evaluator.problem
        self.is_pinned = "hessian" in options.given or "qp_solver" in options.given
        self.has_exact_in_hand = not self.is_pinned and are_exact(problem)

    def begin(self, start: Start) -> None:
        state = start.state if start.is_basis else self._active_at_start()
        if start.multipliers is not None:
            self.sqp.multipliers = start.multipliers
        options, problem = self.sqp.options, self.sqp.evaluator.problem
        freedom = np.count_nonzero(problem.lower < problem.upper) - np.count_nonzero(
            problem.row_lower == problem.row_upper
        )
        if options.given.get("hessian") == "exact":
            self._use_kkt(is_exact=True, is_required=True, state=state)
        elif self.has_exact_in_hand and options.hessian == "limited":
            self._use_kkt(is_exact=True, is_required=False, state=state)
        is_required = "qp_solver" in options.given
        suits_kkt = options.qp_solver == "Interior" and (
            is_required or (freedom >= MUCH_FREEDOM and len(problem.row_lower))
        )
        if suits_kkt and options.hessian == "limited" and self.sqp.subproblems is self.sqp.on_engine:
            self._use_kkt(is_exact=False, is_required=is_required, state=state)

    def review_pace(self) -> None:
        sqp = self.sqp
        if self.has_exact_in_hand and sqp.major >= SLOW:
            self._use_kkt(is_exact=True, is_required=False, state=sqp.state)
        elif (
            isinstance(sqp.hessian, ExactHessian)
            and sqp.hessian.modified_steps >= LONG
            and not self.is_pinned
        ):
            self.try_other()

    def try_other(self) -> bool:
        """Return False if nothing is left to try."""
        sqp = self.sqp
        if sqp.subproblems is not sqp.on_engine:
            sqp.on_engine.take_over(sqp.subproblems.state, sqp.point)
            sqp.subproblems, sqp.hessian = sqp.on_engine, sqp.quasi_newton
            sqp.monitor.notify(Event.QUASI_NEWTON)
            return True
        return self.has_exact_in_hand and self._use_kkt(is_exact=True, is_required=False, state=sqp.state)

    def _use_kkt(self, is_exact: bool, is_required: bool, state: Integers) -> bool:
        sqp, self.has_exact_in_hand = self.sqp, False
        exact = ExactHessian(sqp.evaluator, sqp.unit, sqp.multipliers) if is_exact else None
        pattern = exact.hessians.pattern(sqp.point) if exact else sqp.quasi_newton.as_sum(sqp.point).matrix
        kkt = pattern and self._analyse(pattern, is_required)
        if not kkt:
            sqp.monitor.notify(Event.TOO_MUCH_FILL)
            return False
        sqp.hessian = exact or sqp.quasi_newton
        sqp.monitor.counters.limit = sqp.options.iterations_limit
        sqp.subproblems = KktSubproblems(sqp.linearization, sqp.hessian.as_sum, kkt, state, sqp.monitor)
        sqp.monitor.notify(Event.EXACT_HESSIAN if exact else Event.INTERIOR_START, kkt.factors.nonzeros)
        return True

    def _analyse(self, pattern: Triplets, is_required: bool) -> KktSystem | None:
        point, conditions = self.sqp.point, self.sqp.conditions
        qp = Qp(pattern, point.jacobian, point.gradient, conditions.lower, conditions.upper)
        kkt = KktSystem(MOST_WORK if is_required else max(worthwhile_work(qp), CHEAP))
        try:
            kkt.load(qp)
        except TooMuchFill:
            return None
        kkt.most_work = MOST_WORK
        return kkt

    def _active_at_start(self) -> np.ndarray:
        values, conditions = self.sqp.point.values, self.sqp.conditions
        return np.select(
            [values <= conditions.lower, values >= conditions.upper], [AT_LOWER, AT_UPPER], SUPERBASIC
        ).astype(np.intc)
