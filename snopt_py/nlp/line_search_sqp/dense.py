"""The dense SQP method (Gill, Murray, Saunders and Wright 1986), for any objective or for a sum of squares.

It has the major iterations of `LineSearchSqp`, with subproblems on dense factors. Those give an orthonormal
basis Z of the null space, and so allow three tests of convergence. With the tolerance delta, they are

    (a)   alpha |p|  <=  delta (1 + |x|),
    (b)   |Z'g|      <=  delta (1 + max(1 + |f|, |g| in the free columns)),
    (c)   each active or violated nonlinear row is within the feasibility tolerance of its bound.

p is the latest direction, and alpha is the step that led to x. The first two are in the working units.
A point must pass these as well as the tests that all the methods share, for as long as steps still gain.
"""

from dataclasses import replace

from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.snopt_py.activeset.core.states import is_on_bound
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import inner
from cython.cimports.snopt_py.model.outcome import Outcome

from snopt_py.activeset.dense.record import diagonals
from snopt_py.activeset.dense.solver import DenseActiveSet
from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.model.records import DenseStep, Event
from snopt_py.model.solution import Solution
from snopt_py.nlp.functions.residual_jacobian import residual_jacobian
from snopt_py.nlp.hessian.bfgs import Bfgs
from snopt_py.nlp.hessian.gauss_newton import GaussNewton
from snopt_py.nlp.hessian.levenberg_marquardt import LevenbergMarquardt
from snopt_py.nlp.line_search_sqp.iteration import LineSearchSqp
from snopt_py.nlp.line_search_sqp.settings import GaussNewtonSettings, SqpSettings
from snopt_py.nlp.method import Figures
from snopt_py.nlp.setup import Setup


class DenseSqp(LineSearchSqp):
    """The settings must name a dense QP method. Without `gauss_newton`, the Hessian is plain BFGS."""

    _damped: LevenbergMarquardt | None

    def __init__(self, setup: Setup, settings: SqpSettings, gauss_newton: GaussNewtonSettings | None) -> None:
        self._gauss_newton, self._is_first = gauss_newton, setup.seen is None
        LineSearchSqp.__init__(self, setup, settings)
        self.dense: DenseActiveSet = self.subproblem.solver  # type: ignore[assignment]
        self.tolerance = setup.plan.tolerances.optimality
        self._gradient, self._reduced = work_reals(self.conditions.n), work_reals(self.conditions.n)

    def figures(self) -> Figures:
        tq, rows = self.dense.tq, 0
        for k in range(tq.rows):
            rows += self.conditions.is_nonlinear[tq.row[k]]
        step = DenseStep(
            tests=(self._has_short_step(), self._has_small_gradient(), self._has_small_violation()),
            gradient_norm=self._gradient_norm * self.evaluator.units.objective,
            violation=self._violation,
            bounds=self.conditions.n - tq.free,
            linear_rows=tq.rows - rows,
            nonlinear_rows=rows,
            nullity=tq.nullity,
            condition=tq.condition(),
            diagonals=diagonals(tq, self.dense.subspace, self.evaluator.units.objective),
        )
        return LineSearchSqp.figures(self)._replace(dense_step=step)

    def wants_fresh_start(self) -> bool:
        if self._damped is None or not self.errors.is_feasible:
            return False
        return self._damped.is_unfinished(self.point, self.multipliers)

    def conclude(self, solution: Solution) -> Solution:
        """The shared tests may excuse a large gradient. In a sum of squares, J has a say in that."""
        if solution.outcome != Outcome.OPTIMAL or self._has_converged():
            return solution
        is_excused = not (self.errors.stated.is_optimal or self._has_small_gradient())
        is_doubtful = is_excused and self._damped and self._damped.promises_gain(self.point, self.multipliers)
        return replace(solution, outcome=Outcome.INACCURATE if is_doubtful else Outcome.UNCONVERGED)

    def _verdict(self) -> Outcome:
        """The shared tests judge an objective by its first value too, but a good fit is far below that."""
        verdict, is_gaining = LineSearchSqp._verdict(self), self.major == 0 or self.step.is_clear_gain
        is_fitting = self._damped is not None and is_gaining and self.major > 0
        if is_fitting:
            self._idle_iterations = 0
        if verdict != Outcome.OPTIMAL or not is_gaining:
            return verdict
        gain = self.before.objective - self.current.objective
        is_improving = is_fitting and gain > self.tolerance * fabs(self.current.objective)
        return Outcome.NONE if is_improving or not self._has_converged() else verdict

    def _has_converged(self) -> bool:
        return self._has_short_step() and self._has_small_gradient() and self._has_small_violation()

    def _has_short_step(self) -> bool:
        """This is test (a). If no step led here, the whole direction counts."""
        direction = size = 0.0
        for j in range(self.conditions.n):
            p = self.direction.step[j] / self.linearization.unit[j]
            x = self.current.x[j] / self.linearization.unit[j]
            direction, size = direction + p * p, size + x * x
        length = self.step_length if self.step_length > 0 else 1.0
        return length * sqrt(direction) <= self.tolerance * (1 + sqrt(size))

    def _has_small_gradient(self) -> bool:
        """This is test (b)."""
        free = 0.0
        for j in range(self.conditions.n):
            self._gradient[j] = self.current.gradient[j] * self.linearization.unit[j]
            free += self._gradient[j] * self._gradient[j] if self.dense.tq.place[j] >= 0 else 0.0
        self.dense.tq.project(self._gradient, 0, self.dense.tq.nullity, self._reduced)
        self._gradient_norm = sqrt(inner(self._reduced[: self.dense.tq.nullity], self._reduced))
        return self._gradient_norm <= self.tolerance * (1 + max(1 + fabs(self.current.objective), sqrt(free)))

    def _has_small_violation(self) -> bool:
        """This is test (c), in the user's units."""
        n, square, largest = self.conditions.n, 0.0, 0.0
        for k in range(self.evaluator.layout.nonlinear_rows):
            i = self.evaluator.nonlinear_rows[k]
            state, activity = self.dense.variables.state[n + i], self.current.activity[i]
            residual = self.conditions.violation(self.current.activity, i)
            if is_on_bound(state):
                residual = fabs(activity - self.linearization.reached(n + i, state, activity))
            residual *= self.evaluator.units.row[i]
            square, largest = square + residual * residual, max(largest, residual)
        self._violation = sqrt(square)
        return largest <= self.conditions.nonlinear_tolerance

    def _new_bfgs(self, nonlinear: Mask, unit: Reals) -> Bfgs:
        wanted, evaluator = self._gauss_newton, self.evaluator
        jacobian = residual_jacobian(evaluator) if wanted and evaluator.sense else None
        if wanted and evaluator.sense and self._is_first and self.monitor.wants_progress:
            count = jacobian(self.point.x * as_array(evaluator.units.column)).shape[0] if jacobian else 0
            self.monitor.notify(Event.SUM_OF_SQUARES if jacobian else Event.NO_SUM_OF_SQUARES, count)
        if not (wanted and jacobian):
            return LineSearchSqp._new_bfgs(self, nonlinear, unit)
        self._damped = LevenbergMarquardt(evaluator, jacobian, nonlinear, unit)
        model = GaussNewton(self._damped, nonlinear, unit, self.settings.resets, wanted.frequency)
        if wanted.is_first or not self._is_first:
            model.restart(self.point)
        return model
