"""The way to a good first basis for an LP: presolve, and the dual simplex or the interior method."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from snopt_py.activeset.basis.initial_basis import default_start
from snopt_py.activeset.simplex.dual_phases import DualStart
from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.model.records import Event
from snopt_py.model.start import Start
from snopt_py.pipelines.method_choice import MOST_OPERATIONS, DualTrial, primal_trial, suits_dual, warm_trial
from snopt_py.pipelines.qp_plan import LpMethod, QpPlan
from snopt_py.pipelines.reduction import presolved, renumbered
from snopt_py.qp.elastic_lp import ElasticLp
from snopt_py.qp.program import Program
from snopt_py.qp.request import Goal, Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import UNLIMITED, Use
from snopt_py.qp.status import QpStatus
from snopt_py.qp.working_set import BasisFrom, WorkingSet

if TYPE_CHECKING:
    from snopt_py.interior.convex.method import Analysed, Complementary

ACCURACY = 1e-8  # The crossover starts when the interior method's error is this small.


SolverMaker = Callable[[Program, QpPlan, Monitor], SparseActiveSet]


def new_solver(program: Program, plan: QpPlan, monitor: Monitor) -> SparseActiveSet:
    solver = SparseActiveSet(program, plan.settings, monitor, plan.superbasic_method)
    solver.matrix.lend_storage(program.matrix)
    solver.tightens_by_dual = program.hessian is None and plan.lp_method is not LpMethod.PRIMAL
    return solver


def solver_at(
    program: Program, plan: QpPlan, start: WorkingSet | None, monitor: Monitor, make: SolverMaker = new_solver
) -> SparseActiveSet:
    solver = make(program, plan, monitor)
    solver.adopt(start)
    return solver


def started_solver(
    program: Program, plan: QpPlan, start: WorkingSet | None, monitor: Monitor, make: SolverMaker = new_solver
) -> SparseActiveSet:
    """Return a solver at a basis from which it may have little to do. The verdict is always its own."""
    if plan.presolve is Use.NEVER or start is not None:
        if plan.presolve is Use.ALWAYS:
            monitor.notify(Event.NO_PRESOLVE)
        return _start_simplex(make(program, plan, monitor), plan, start)
    if monitor.watch.verdict() or (postsolved := _solve_reduced(program, plan, monitor)) is None:
        return solver_at(program, plan, default_start(program)._replace(basis=BasisFrom.SLACKS), monitor)
    solver = solver_at(program, plan, WorkingSet(postsolved.state, postsolved.value), monitor)
    monitor.notify(Event.POSTSOLVE)
    return solver


def move_to_elastic_minimizer(solver: SparseActiveSet, plan: QpPlan, goal: Goal) -> None:
    """The primal method goes on from phase 1. If it is slow, the others get the elastic LP written out."""
    whole = solver.program
    if _ends_within(warm_trial(whole), solver, goal, QpResult(whole)):
        return
    elastic = ElasticLp(whole, goal)
    result = _last_basis(elastic.program, plan, renumbered(elastic, whole, solver.monitor))
    start, _ = elastic.restore(Start(result.state, result.value), result.multipliers)
    solver.adopt(WorkingSet(start.state, start.value, side=elastic.sides(result.state)))


def _start_simplex(
    solver: SparseActiveSet, plan: QpPlan, start: WorkingSet | None, shuns_primal: bool = False
) -> SparseActiveSet:
    program, monitor, method = solver.program, solver.monitor, plan.lp_method
    is_cold = start is None or start.basis is not BasisFrom.STATES
    interior = _InteriorStart(solver)
    if method is LpMethod.INTERIOR:
        if not is_cold:
            monitor.notify(Event.NO_INTERIOR)
        elif interior.solve_at_once():
            return interior.crossed_over()
        method = LpMethod.CHOOSE
    if method is LpMethod.CHOOSE and is_cold:
        method = LpMethod.DUAL if shuns_primal or suits_dual(program) else LpMethod.PRIMAL
        monitor.notify(Event.DUAL_CHOSEN if method is LpMethod.DUAL else Event.PRIMAL_CHOSEN)
    if method is LpMethod.DUAL and is_cold and not plan.crashes_for_dual:
        # The dual method's first weights are exact only for the slack basis.
        start = (start or default_start(program))._replace(basis=BasisFrom.SLACKS)
    solver.adopt(start)
    if method is LpMethod.DUAL or (method is LpMethod.CHOOSE and not solver.has_feasible_basis()):
        is_on_trial = plan.lp_method is LpMethod.CHOOSE
        review = DualTrial(program, monitor, interior.solve_instead).review if is_on_trial else None
        solver.run_dual_simplex(
            DualStart.PHASE_ONE if method is LpMethod.DUAL else DualStart.IF_FEASIBLE, review
        )
    return interior.crossed_over() if interior.solution else solver


class _InteriorStart:
    """The interior method for a solver's LP. The solver is left as it is until the crossover."""

    def __init__(self, solver: SparseActiveSet) -> None:
        self.solver, self.monitor = solver, solver.monitor
        self.solution: Complementary | None = None

    def solve_at_once(self) -> bool:
        from snopt_py.interior.convex.method import analyse  # A small LP need not load the LDL'.

        if not min(self.solver.program.matrix.shape):
            return False
        if analysed := analyse(self.solver.program, MOST_OPERATIONS, self.monitor):
            return self._solve(analysed, Event.INTERIOR_FAILED)
        self.monitor.notify_unless_stopped(Event.TOO_MUCH_FILL)
        return False

    def solve_instead(self, analysed: "Analysed") -> bool:
        self.monitor.notify(Event.DUAL_TOO_SLOW)
        return self._solve(analysed, Event.DUAL_RESUMES)

    def crossed_over(self) -> SparseActiveSet:
        assert self.solution
        self.solver.cross_over(
            WorkingSet(self.solution.state, self.solution.value), self.solution.multipliers
        )
        return self.solver

    def _solve(self, analysed: "Analysed", failure: Event) -> bool:
        from snopt_py.interior.convex.method import USABLE, InteriorMethod

        self.monitor.notify(Event.INTERIOR_LP, analysed.factors.nonzeros)
        method = InteriorMethod(
            self.solver.program, analysed, self.monitor, self.solver.settings.iteration_limit
        )
        if method.run(ACCURACY) <= USABLE:
            self.solution = method.estimate()
        elif method.may_go_on():
            self.monitor.notify(failure)
        return self.solution is not None


def _solve_reduced(whole: Program, plan: QpPlan, monitor: Monitor) -> Start | None:
    """However the reduced problem ends, its last basis is a good start. None means that it never began."""
    reduced, relayed = presolved(whole, monitor)
    if monitor.watch.verdict():
        return None
    result = _last_basis(reduced.program, plan, relayed)
    return reduced.restore(Start(result.state, result.value), result.multipliers)[0]


def _last_basis(program: Program, plan: QpPlan, monitor: Monitor) -> QpResult:
    """Solve from a cold start. If the primal method was chosen and is slow, the dual one starts afresh."""
    is_on_trial, result = plan.lp_method is LpMethod.CHOOSE and not suits_dual(program), QpResult(program)
    solver = _start_simplex(new_solver(program, plan, monitor), plan, None)
    if not _ends_within(primal_trial(program) if is_on_trial else UNLIMITED, solver, Goal(), result):
        solver = _start_simplex(new_solver(program, plan, monitor), plan, None, shuns_primal=True)
        _ends_within(UNLIMITED, solver, Goal(), result)
    return result


def _ends_within(iterations: int, solver: SparseActiveSet, goal: Goal, result: QpResult) -> bool:
    """Run the primal method. Return False if it needs more iterations than these, and the run may go on."""
    settings, monitor = solver.settings, solver.monitor
    limit = min(monitor.counters.iterations + iterations, settings.iteration_limit)
    request = Request(
        settings.feasibility_tolerance, settings.optimality_tolerance, goal, iteration_limit=limit
    )
    if solver.solve(request, result) is QpStatus.ITERATION_LIMIT and limit < settings.iteration_limit:
        monitor.notify(Event.PRIMAL_TOO_SLOW)
        return False
    return True
