"""A nonlinear objective under linear constraints (Murtagh and Saunders 1978).

As a rule, one run of the reduced-gradient method solves the problem. There are no major iterations, so the
observer sees every minor one.
"""

from math import inf

from snopt_py.model.outcome import Outcome
from snopt_py.nlp.projected_lagrangian.common import LagrangianMethod, outcome_of
from snopt_py.nlp.projected_lagrangian.lc_subproblem import Terms
from snopt_py.nlp.projected_lagrangian.obstacle import Obstacle
from snopt_py.nlp.projected_lagrangian.settings import LagrangianSettings
from snopt_py.nlp.setup import Setup
from snopt_py.qp.result import SOLVED
from snopt_py.qp.status import QpStatus

FIRST_PAUSE = 200  # A long run pauses after so many iterations, and ever more rarely, to review its units.
MOST_RETRIES = 4
TIGHTER = 0.03  # Each retry multiplies the tolerance by this.
NOISIER = 10.0  # It also allows for this much more noise in the objective.


class LinearlyConstrained(LagrangianMethod):
    def __init__(self, setup: Setup, settings: LagrangianSettings) -> None:
        super().__init__(setup, settings)
        self.move_to(self.point)
        self.forget(distrusts_objective=False)
        self._next_pause = 2 * self.monitor.counters.iterations + FIRST_PAUSE

    def iterate(self) -> Outcome | None:
        if verdict := self.test():
            return Outcome(verdict)

        self.lagrangian.begin(self.point, self.multipliers, 0.0, inf, inf)
        status = self.subproblem.solve(Terms(self.slope_tolerance), self._after_step)
        self._take_point()
        if status in (QpStatus.UNBOUNDED, QpStatus.INTERRUPTED):
            return outcome_of(status)
        if self.errors.pass_both_tests:
            return None
        if status is Obstacle.UNDEFINED:
            return self.judge_failure(met_undefined=True)
        if status not in SOLVED:
            return outcome_of(status)
        if self.monitor.counters.iterations >= self._next_pause:
            self._next_pause *= 2
            return None

        # The solver saw no more to gain, but the point fails the tests on the unscaled problem.
        if not self.refine_differences():
            self.retries += 1
            self.tolerance *= TIGHTER
            self.lagrangian.precision *= NOISIER
            if self.retries > MOST_RETRIES:
                return self.judge_failure(self.lagrangian.met_undefined)
        return None

    def limit(self) -> Outcome | None:
        is_first = self.retries == 0 and self.point is self.first
        return Outcome.INTERRUPTED if is_first and self.observe() else self.monitor.watch.verdict()

    @property
    def age(self) -> int:
        return self.monitor.counters.iterations

    def begin_major(self, step_length: float, flags: int) -> None:
        """There are no major iterations to count."""

    def forget(self, distrusts_objective: bool) -> None:
        super().forget(distrusts_objective)
        self.retries = 0

    def resume(self) -> None:
        self.retries = 0

    def _after_step(self, steps: int) -> QpStatus | None:
        self.subproblem.refresh()
        self._take_point()
        if self.observe():
            return QpStatus.INTERRUPTED
        if self.monitor.counters.iterations >= self._next_pause:
            return QpStatus.CUT_SHORT
        return QpStatus.CUT_SHORT if self.errors.pass_both_tests or self.needs_finer_differences() else None

    def _take_point(self) -> None:
        self.multipliers = self.subproblem.multipliers()
        self.move_to(self.lagrangian.point)
