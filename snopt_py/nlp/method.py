"""What the methods for nonlinear problems share: the tests that an iterate must pass, and the ways to go on.

A method in Python overrides `iterate`, `verdict` and `limit`. A compiled one overrides `iterate_until`,
`_verdict` and `_limit`, which need no GIL.
"""

from collections.abc import Callable
from math import nan
from typing import NamedTuple

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.snopt_py.linalg.vectors import fill
from cython.cimports.snopt_py.model.flags import Flags
from cython.cimports.snopt_py.model.outcome import Outcome

from snopt_py.linalg.sparse.arrays import Integers, Reals
from snopt_py.model.records import DenseStep, Event, FilterStep
from snopt_py.model.solution import Ray, Solution
from snopt_py.model.start import Memory
from snopt_py.nlp.confirmation.restarts import Restart
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.setup import Setup
from snopt_py.nlp.state import State
from snopt_py.qp.settings import UNLIMITED

FORWARD_ACCURACY = 1e-4  # With a smaller optimality error than this, forward differences are too rough.
# A method is idle after so many iterations that pass one kind of test, and do not halve the errors.
FIRST_PATIENCE = 8
TRAP_SHARE = 0.5


class Figures(NamedTuple):
    """The fields of a `Major` record that differ between the methods."""

    merit: float = nan
    factor_nonzeros: int = 0
    swaps: int = 0
    superbasics: int = 0
    condition: float = 0.0
    penalty: float | None = None
    penalties: Reals | None = None
    infeasibilities: int = 0
    filter_step: FilterStep | None = None
    dense_step: DenseStep | None = None


class Method(State):
    """`step_length` and `flags` tell how the point was reached. The length is NaN if no step led to it."""

    def __init__(self, setup: Setup) -> None:
        State.__init__(self, setup)
        self.start, self.plan, self.problem = setup.start, setup.plan, self.evaluator.problem
        self.monitor, self.reporter, self._report = setup.monitor, setup.reporter, setup.observe
        self.horizon, self.hessians = setup.horizon, setup.hessians
        self.is_handed_over, self.is_minimizer = setup.is_handed_over, setup.is_minimizer
        self.major, self.step_length, self.flags, self.reached_limit = 0, nan, Flags.NONE, Outcome.NONE
        self._major_limit, self._reported_major = self.plan.major_iterations, UNLIMITED
        self._is_warm = self.start.is_basis and setup.seen is None
        self._is_feasibility_given = self.plan.tolerances.is_feasibility_given
        self._idle_iterations, self._patience, self._least_error = 0, FIRST_PATIENCE, INFINITY

    def iterate(self) -> Outcome | None:
        """Make one major iteration, which calls `test` once. Return a verdict, if there is one."""
        raise NotImplementedError

    def iterate_until(self, age: float, least_scale: float) -> Outcome | None:
        """Make one iteration or more. Stop at that age, or once the objective's scale is below the least."""
        return self.iterate()

    def verdict(self) -> Outcome | None:
        """Apply the method's convergence tests to the present point."""
        raise NotImplementedError

    def limit(self) -> Outcome | None:
        """Report the present point, and return the limit that has been reached, if any."""
        return self._usual_limit()

    def forget(self, distrusts_objective: bool) -> None:
        """Drop all that was learned. The flag says that the objective drew the iterates from feasibility."""
        raise NotImplementedError

    def resume(self) -> None:
        """Prepare to go on from the present point, which was found by other means."""
        raise NotImplementedError

    def figures(self) -> Figures:
        raise NotImplementedError

    def state(self) -> Integers:
        """Return a copy of the states of the columns and the rows in the latest subproblem."""
        raise NotImplementedError

    def basis(self) -> Integers:
        """Return states from which another run can start."""
        return self.state()

    def memory(self) -> Memory | None:
        return None

    def ray(self) -> Ray | None:
        """Return that of the latest subproblem, if it was unbounded."""
        return None

    def wants_fresh_start(self) -> bool:
        """Say whether the method has evidence of its own that the point at which it ended can be improved."""
        return False

    def conclude(self, solution: Solution) -> Solution:
        """Add the figures that are particular to the method."""
        return solution

    @property
    def age(self) -> int:
        """The count of iterations by which the reviews of the units are timed."""
        return self.major

    def may_excuse_violations(self) -> bool:
        """Whether they may fail the stated test. They must be small for the rows' first sizes, too."""
        return self._may_excuse_violations()

    def is_feasible(self) -> bool:
        return self._is_feasible()

    def is_idle(self) -> bool:
        return self._is_idle()

    def violation_ceiling(self, weights: Reals | None = None) -> float:
        """Return a limit on the weighted sum of the violations that keeps a run from being trapped twice."""
        if weights is None or not (trap := self.seen.trap):
            return self._violation_ceiling()
        return TRAP_SHARE * float(weights @ self.conditions.violations(trap.activity))

    def test(self) -> Outcome | None:
        return self._test()

    def observe(self) -> bool:
        """Report the present point. Return whether the user asks to stop."""
        return self._observe()

    def begin_major(self, step_length: float, flags: int) -> None:
        self._begin_major(step_length, flags)

    def needs_finer_differences(self) -> bool:
        evaluator, errors = self.evaluator, self.errors
        if not evaluator.can_refine_differences() or errors.is_optimal:
            return evaluator.can_refine_differences()
        return not evaluator.uses_central_differences and (
            errors.optimality <= FORWARD_ACCURACY
            or evaluator.is_within_differences(self.previous.x, self.point.x)
        )

    def refine_differences(self) -> bool:
        """Estimate the missing derivatives more accurately. Return False if that is not possible."""
        if not self.evaluator.refine_differences():
            return False
        is_finest = self.evaluator.uses_finest_differences
        self.monitor.notify(Event.FINER_DIFFERENCES if is_finest else Event.CENTRAL_DIFFERENCES)
        self.move_to(self.evaluator.differentiate(self.point))
        return True

    def go_on_from(self, point: Point) -> None:
        """Keep what has been learned. If the method was idle, it gets more time from now on."""
        self._patience, self._idle_iterations = self._patience * (1 + self._is_idle()), 0
        self.major -= self.major > self._reported_major  # A stall's last iteration has no line of its own.
        self.begin_major(nan, Flags.NONE)
        self.move_to(point)
        self.resume()

    def restart(self, restart: Restart) -> None:
        sense = (-1.0 if self.problem.maximize else 1.0) * restart.with_objective
        self.point = self.evaluator.with_sense(restart.point, sense)
        self.monitor.notify(restart.event)
        fill(self.pi, 0.0)
        self.conditions.curvature = 0.0
        self.forget(distrusts_objective=restart.event is Event.RETURNING)
        self.begin_major(nan, Flags.RESTARTED)
        self.move_to(self.point)
        self.resume()

    def _test(self) -> Outcome:
        """Report the present point and test it. At a limit, only success takes precedence over the limit."""
        self._count_idle_iterations()
        self._reported_major = self.major
        self.reached_limit = self._limit()
        verdict = self._verdict()
        if verdict == (Outcome.OPTIMAL if self.has_objective else Outcome.FEASIBLE):
            return verdict
        is_stuck = self._is_idle() and self.evaluator.sense != 0 and self.errors.is_feasible
        return self.reached_limit or verdict or (Outcome.INACCURATE if is_stuck else Outcome.NONE)

    def _verdict(self) -> Outcome:
        if verdict := self.verdict():
            return verdict
        return Outcome.NONE

    def _limit(self) -> Outcome:
        if limit := self.limit():
            return limit
        return Outcome.NONE

    def _usual_limit(self) -> Outcome:
        if self._observe():
            return Outcome.INTERRUPTED
        return Outcome.MAJOR_LIMIT if self.major >= self._major_limit else self.monitor.watch.poll()

    def _observe(self) -> bool:
        if not self.reporter.is_heard:
            self.reporter.skip(self.major)
            return False
        self.monitor.watch.look_soon()
        with cython.gil:
            return self._report()

    def _begin_major(self, step_length: float, flags: int) -> None:
        self.major, self.step_length, self.flags = self.major + 1, step_length, flags

    def _may_excuse_violations(self) -> bool:
        return self.feasible.serial == self.current.serial and not self._is_feasibility_given

    def _is_feasible(self) -> bool:
        is_excused = self._is_idle() and self._may_excuse_violations()
        return self.errors.is_feasible and (self.errors.stated.is_feasible or is_excused)

    def _is_idle(self) -> bool:
        return self._idle_iterations >= self._patience

    def _violation_ceiling(self) -> float:
        return TRAP_SHARE * self._trap_violation

    def _count_idle_iterations(self) -> None:
        error = max(self.errors.optimality, self.errors.stated.optimality)
        error = max(error, self.errors.stated.feasibility, self.errors.stated.linear_feasibility)
        passes_one = self.errors.is_feasible and (self.errors.is_optimal or self.errors.stated.is_optimal)
        # A warm start may be at a solution already, where no step would show the curvature.
        is_warm, self._is_warm = self._is_warm and self.current.serial == self.first.serial, False
        if is_warm and passes_one:
            self._idle_iterations = self._patience
        elif passes_one and error >= 0.5 * self._least_error:
            self._idle_iterations += 1
        else:
            self._idle_iterations, self._least_error = 0, error


MethodMaker = Callable[[Setup], Method]
