"""The pipeline for nonlinear problems: satisfy the linear rows near the start, and then run the method.

The iterates then keep to the linear rows, which may guard the functions against points at which they are
undefined (Gill, Murray and Saunders 2005, section 6.1).

A large problem with second derivatives goes to the barrier method first. If that fails, nothing of it is kept.
"""

from dataclasses import dataclass, replace
from math import nan

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, crossed_bounds
from snopt_py.model.records import Callback, Checkpoint
from snopt_py.model.solution import Solution
from snopt_py.model.start import BETWEEN, Start
from snopt_py.nlp.driver import Driver
from snopt_py.nlp.functions.second_derivatives import are_exact
from snopt_py.nlp.functions.user_function import Halt
from snopt_py.nlp.method import MethodMaker
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.proximal_point import given_point, linear_part, move_towards, satisfies_linear_rows
from snopt_py.pipelines.lp_qp import solve_sparse
from snopt_py.pipelines.qp_plan import QpPlan
from snopt_py.qp.settings import Use


@dataclass(frozen=True)
class NonlinearPipeline:
    linear_phase: QpPlan
    plan: NlpPlan
    method: MethodMaker
    barrier: Use

    def __call__(
        self, problem: Problem, start: Start | None, monitor: Monitor, callback: Callback | None
    ) -> Solution:
        plan, listener, watch, done = self.plan, monitor.listener, monitor.watch, monitor.counters.iterations
        driver, size = Driver(problem, plan, listener, watch, callback), sum(problem.matrix.shape)
        start = start or Start(np.full(size, BETWEEN, np.intc), np.zeros(size), is_basis=False)
        x0 = given_point(problem, start)
        first = Checkpoint(replace(start, value=np.concatenate([x0, problem.matrix @ x0])), done, 0, 0.0)
        if crossed_bounds(problem).any():
            return driver.stop_at(first, Outcome.CROSSED_BOUNDS)

        is_required, is_cold = self.barrier is Use.ALWAYS, not start.is_basis and start.multipliers is None
        if is_required or (self.barrier is Use.IF_SUITABLE and is_cold and are_exact(problem)):
            if solution := driver.solve_from_interior(self.method, first, x0, is_required):
                return solution
            done = driver.iterations
            first = first._replace(iteration=done)

        if not satisfies_linear_rows(problem, x0, plan.tolerances.linear):
            # A basis of the linear rows alone is no basis for the whole problem, and the converse holds too.
            is_linear = problem.constraints is None
            linear_start = replace(start, is_basis=start.is_basis and is_linear)
            linear = solve_sparse(
                self.linear_phase, linear_part(problem), linear_start, Monitor(listener, watch)
            )
            if linear.outcome not in (Outcome.FEASIBLE, Outcome.INACCURATE):
                facts = driver.facts(Halt(linear.outcome), linear.point.start.value[: len(x0)])
                return replace(linear, nonlinear_term=nan, nonlinear=facts)
            first = linear.point
            if plan.proximal_point and not (start.is_basis and first.iteration == 0):
                first = move_towards(x0, problem, first, plan, listener, watch)
            first = first._replace(
                start=replace(first.start, is_basis=is_linear), iteration=done + first.iteration
            )
        return driver.solve(self.method, first, start, x0)
