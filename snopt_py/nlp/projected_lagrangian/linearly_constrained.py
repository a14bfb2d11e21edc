"""A nonlinear objective with linear constraints: one run of the reduced-gradient method, as a rule."""

from math import inf

from snopt_py.model.outcome import Outcome
from snopt_py.nlp.projected_lagrangian.common import MinosMethod
from snopt_py.nlp.projected_lagrangian.lc_subproblem import Terms
from snopt_py.nlp.state import Observer

MOST_RESTARTS = 4
TIGHTER, NOISIER = 0.03, 10.0  # at each restart


class LinearlyConstrained(MinosMethod):
    """There are no major iterations, so the observer sees every minor one."""

    def forget(self, was_led_astray: bool) -> None:
        super().forget(was_led_astray)
        self.restarts = 0

    def begin_major(self, step_length: float, flags: str) -> None:
        pass

    def limit(self, observe: Observer) -> Outcome | None:
        is_first = self.restarts == 0 and self.point is self.review.first
        return Outcome.INTERRUPTED if is_first and observe() else self.monitor.watch.verdict()

    def _iterate(self, observe: Observer) -> Outcome | None:
        def after_step() -> Outcome | None:
            self._take_point()
            if observe():
                return Outcome.INTERRUPTED
            return Outcome.OPTIMAL if self.errors.is_optimal or self.needs_finer_differences() else None

        self.lagrangian.aim(self.point, self.multipliers, 0.0, inf)
        outcome = self.subproblem.solve(Terms(self.tolerance), after_step)
        self._take_point()
        if self.errors.is_feasible and self.errors.is_optimal and outcome is not Outcome.UNBOUNDED:
            return None if outcome is not Outcome.INTERRUPTED else outcome
        if outcome is Outcome.UNDEFINED_REGION:
            self.lagrangian.met_undefined = True
            return self._failure()
        if outcome is not Outcome.OPTIMAL:
            return Outcome.SUBPROBLEM_INFEASIBLE if outcome is Outcome.INFEASIBLE else outcome
        return None if self.refine_differences() else self._restart()

    def _take_point(self) -> None:
        self.multipliers = self.subproblem.multipliers()
        self.move_to(self.lagrangian.point)

    def _restart(self) -> Outcome | None:
        """The engine saw no more to gain. Ask for more, and allow that the objective may be noisy."""
        self.restarts += 1
        self.tolerance *= TIGHTER
        self.lagrangian.precision *= NOISIER
        return self._failure() if self.restarts > MOST_RESTARTS else None
