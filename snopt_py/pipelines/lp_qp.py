"""Linear and convex quadratic programs, on the sparse engine: the phases, and elastic mode."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.core.driver import Goal
from snopt_py.activeset.reduced_hessian.weak_minimizer import is_weak
from snopt_py.activeset.sparse_solver import Engine
from snopt_py.control.monitor import Watch
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, crossed_bounds
from snopt_py.model.records import Event, Listener, Scaling
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.options.sparse import SparseOptions
from snopt_py.pipelines.crossover import solve_from_interior
from snopt_py.pipelines.lp_route import started_engine
from snopt_py.pipelines.settings import new_engine
from snopt_py.pipelines.tolerance_tightening import minimize
from snopt_py.qp.convexity import Convexity, judge_convexity, with_hessian_written_out
from snopt_py.qp.scaling import scale
from snopt_py.qp.unscaling import unscale
from snopt_py.solvers.registry import SOLVERS

NEGLIGIBLE = 1e-9  # a multiplier this small beside the largest plays no part in a proof


def solve_program(
    problem: Problem, options: SparseOptions, start: Start | None, listener: Listener, watch: Watch
) -> Solution:
    problem = with_hessian_written_out(problem, watch)
    program, passes = scale(problem, options.scale_option, options.scale_tolerance)
    if options.scale_option:
        listener.hear(Scaling(passes, program.unit))
    start = start and replace(start, value=start.value / program.unit)
    is_plain = options.elastic_mode < 2 and options.goal != "feasible"
    if problem.hessian is None and is_plain and not crossed_bounds(problem).any():
        return _solve_linear(
            problem, options, started_engine(program, options, start, listener, watch), start
        )
    engine = new_engine(program, options, listener, watch)
    engine.start(start)
    if crossed_bounds(problem).any():
        return unscale(problem, engine, Outcome.CROSSED_BOUNDS)
    convexity = Convexity.CONVEX if options.goal == "feasible" else judge_convexity(problem, watch)
    if convexity is Convexity.WITHIN_DATA_ERROR:
        engine.monitor.notify(Event.NEARLY_CONVEX)
    if refusal := Outcome.INDEFINITE if convexity is Convexity.INDEFINITE else watch.verdict():
        return unscale(problem, engine, refusal)
    wants_interior = options.qp_solver == "Interior" and is_plain and not (start and start.is_basis)
    if wants_interior and (solution := solve_from_interior(problem, engine, "qp_solver" in options.given)):
        return solution
    return _Phases(problem, options, engine).run()


def _solve_linear(problem: Problem, options: SparseOptions, engine: Engine, start: Start | None) -> Solution:
    """A basis from presolve or the dual method may be too ill-conditioned to prove anything."""
    solution = _Phases(problem, options, engine).run()
    took_short_cut = options.presolves or options.lp_method != "Primal"
    if not (took_short_cut and solution.outcome.status in ("numerical", "inaccurate")):
        return solution
    engine.monitor.notify(Event.PRIMAL_AFRESH)
    second = new_engine(engine.program, options, engine.monitor.listener, engine.monitor.watch)
    second.start(start)
    second.count_on(engine.counters, engine.factorizer.count)
    return _Phases(problem, options, second).run()


class _Phases:
    def __init__(self, problem: Problem, options: SparseOptions, engine: Engine) -> None:
        self.problem = problem
        self.options = options
        self.engine = engine
        self.plain = Goal(objective=options.goal != "feasible")
        codes = np.concatenate([problem.elastic, problem.row_elastic])
        self.mode = options.elastic_mode if codes.any() else 0
        if options.elastic_objective == 2 or not self.plain.objective:
            self.elastic = Goal(False, codes, 1.0)
        else:
            weight = options.elastic_weight if options.elastic_objective == 1 else 0.0
            self.elastic = Goal(True, codes, weight / abs(engine.program.objective_unit))

    def run(self) -> Solution:
        if self.mode == 2:
            return self._elastic_first()
        solution = self._solve_plain()
        if self.mode == 0 or solution.outcome.status != "infeasible":
            return solution
        relaxed = self._solve_elastic()
        if relaxed.outcome in (Outcome.OPTIMAL, Outcome.INFEASIBLE):
            return self._as_infeasible(relaxed)
        if relaxed.outcome is Outcome.INTERRUPTED:
            return relaxed
        self.engine.monitor.notify(Event.ELASTIC_UNFINISHED)
        return replace(relaxed, outcome=solution.outcome, ray=None)  # however it ended, the proof stands

    def _elastic_first(self) -> Solution:
        """A relaxation's minimizer that violates nothing solves the problem. Any other proves nothing yet."""
        relaxed = self._solve_elastic()
        if relaxed.outcome is Outcome.INFEASIBLE:
            return self._as_infeasible(relaxed)
        if relaxed.outcome not in (Outcome.OPTIMAL, Outcome.UNBOUNDED):
            return relaxed
        allowed = self.options.feasibility_tolerance * np.minimum(relaxed.unit, 1.0)
        if relaxed.outcome is Outcome.UNBOUNDED or (relaxed.violations() <= allowed).all():
            self.engine.monitor.notify(Event.ELASTIC_ENDS)
            return self._solve_plain()
        silent = Engine(self.engine.program, self.engine.settings, Listener(), self.engine.monitor.watch)
        silent.start(replace(relaxed.point.start, value=relaxed.point.start.value / relaxed.unit))
        outcome = minimize(self.problem, silent, Goal(objective=False)).outcome
        if outcome is Outcome.INFEASIBLE:
            return self._as_infeasible(relaxed)
        if outcome is Outcome.OPTIMAL and not self.elastic.objective:
            return self._solve_plain()
        return replace(relaxed, outcome=Outcome.WEIGHT_TOO_SMALL if outcome is Outcome.OPTIMAL else outcome)

    def _solve_plain(self) -> Solution:
        solution = minimize(self.problem, self.engine, self.plain)
        if solution.outcome is Outcome.INFEASIBLE and self._only_equalities_conflict(solution):
            return replace(solution, outcome=Outcome.INFEASIBLE_EQUALITIES)
        if solution.outcome is Outcome.OPTIMAL and not self.plain.objective:
            return replace(solution, outcome=Outcome.FEASIBLE)
        if solution.outcome is Outcome.OPTIMAL and self._is_weak():
            return replace(solution, outcome=Outcome.WEAK_MINIMIZER)
        return solution

    def _solve_elastic(self) -> Solution:
        monitor = self.engine.monitor
        monitor.notify(Event.ELASTIC_COMPOSITE if self.elastic.objective else Event.ELASTIC_VIOLATIONS)
        solution = minimize(self.problem, self.engine, self.elastic)
        if solution.outcome is Outcome.UNBOUNDED:
            monitor.notify(Event.ELASTIC_UNBOUNDED)
        return solution

    def _as_infeasible(self, relaxed: Solution) -> Solution:
        if relaxed.outcome is Outcome.INFEASIBLE:
            return replace(relaxed, outcome=Outcome.INFEASIBLE_NONELASTIC)
        weighed = self.elastic.objective
        return replace(
            relaxed, outcome=Outcome.ELASTIC_OBJECTIVE_MINIMIZED if weighed else Outcome.VIOLATIONS_MINIMIZED
        )

    def _only_equalities_conflict(self, solution: Solution) -> bool:
        weights = np.abs(solution.multipliers * solution.unit[len(self.problem.cost) :])
        involved = weights > NEGLIGIBLE * weights.max(initial=0.0)
        return bool((self.problem.row_lower == self.problem.row_upper)[involved].all())

    def _is_weak(self) -> bool:
        wanted = (
            self.problem.hessian is not None or SOLVERS[self.options.solver_name].flags_weak_linear_optima
        )
        return wanted and self.engine.at_optimum and is_weak(self.engine)
