"""The pipeline for nonlinear problems: satisfy the linear rows near the start, and then run the method.

The iterates then keep to the linear rows, which may guard the functions against points at which they are
undefined (Gill, Murray and Saunders 2005, section 6.1).

A large problem goes to the barrier method first, and takes this way only if that fails.
"""

from dataclasses import dataclass, replace
from math import nan

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.csc_products import combined_columns
from snopt_py.model.outcome import Outcome
from snopt_py.model.parts import Part
from snopt_py.model.problem import Problem, cold_start, has_crossed_bounds
from snopt_py.model.records import Callback, Checkpoint
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.nlp.barrier.settings import BarrierSettings
from snopt_py.nlp.driver import Driver
from snopt_py.nlp.functions.function import Halt
from snopt_py.nlp.linear_rows import given_point, linear_part, satisfies_linear_rows
from snopt_py.nlp.method import MethodMaker
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.proximal_point import move_towards
from snopt_py.pipelines.plan import QpPipeline


@dataclass(frozen=True)
class NonlinearPipeline:
    linear_phase: QpPipeline
    plan: NlpPlan
    method: MethodMaker
    barrier: BarrierSettings

    def __call__(
        self, problem: Problem, start: Start | None, monitor: Monitor, callback: Callback | None
    ) -> Solution:
        plan, listener, watch, done = self.plan, monitor.listener, monitor.watch, monitor.counters.iterations
        start = start or cold_start(problem, np.zeros(len(problem.cost)))
        x0 = given_point(problem, start)
        driver = Driver(problem, x0, plan, listener, watch, callback)
        value = np.concatenate((x0, combined_columns(problem.matrix, x0)))
        first = Checkpoint(Start(start.state, value, start.is_basis), done, 0, 0.0)
        if has_crossed_bounds(problem):
            return driver.stop_at(first, Outcome.CROSSED_BOUNDS)

        if plan.derivatives.are_checked_at_start and (refused := driver.check_derivatives(first)):
            return refused

        if self.barrier.is_due(problem, start):
            reached = driver.solve_from_interior(self.method, self.barrier, first, start)
            if isinstance(reached, Solution):
                return reached
            if reached.start is not first.start:
                start, x0 = reached.start, reached.start.value[: len(x0)]
            first, done = reached, reached.iteration

        units, scaled = driver.evaluator.units, driver.evaluator.problem
        if not satisfies_linear_rows(scaled, x0 / units.column, plan.tolerances.linear):
            # A basis of the linear rows alone is no basis for the whole problem, and the converse holds too.
            is_linear = problem.constraints is None
            linear_start = Start(start.state, start.value, start.is_basis and is_linear)
            rows = linear_part(problem)
            if not units.are_ones:
                rows.column_scale, rows.row_scale = units.column, units.row
            monitor.announce(Part.LINEAR_PHASE)
            linear = self.linear_phase(rows, linear_start, Monitor(listener, watch, done))
            if linear.outcome not in (Outcome.FEASIBLE, Outcome.INACCURATE):
                facts = driver.facts(Halt(linear.outcome), linear.point.start.value[: len(x0)])
                return replace(linear, nonlinear_term=nan, nonlinear=facts)
            first = linear.point
            if plan.proximal_point and not (start.is_basis and first.iteration == done):
                first = first._replace(start=units.start(first.start))
                first = move_towards(x0 / units.column, scaled, first, plan, listener, watch, units.column)
                first = first._replace(start=units.inverse.start(first.start))
            start_on_rows = Start(first.start.state, first.start.value, is_linear)
            first = first._replace(start=start_on_rows)
        return driver.solve(self.method, first, start, x0)
