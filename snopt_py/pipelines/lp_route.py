"""The way to a good first basis for an LP: presolve, and the dual simplex method."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.basis.initial_basis import default_start
from snopt_py.activeset.sparse_solver import SparseActiveSet
from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.records import Checkpoint, Event, Iteration, Listener, Presolved, Record
from snopt_py.model.start import Start
from snopt_py.pipelines.qp_plan import LpMethod, QpPlan
from snopt_py.presolve.reduced_lp import ReducedLp
from snopt_py.qp.program import Program
from snopt_py.qp.request import Request
from snopt_py.qp.result import QpResult
from snopt_py.qp.settings import Use
from snopt_py.qp.working_set import BasisFrom, WorkingSet

WIDE = 5  # An LP with this many columns for each row suits the dual method.
MANY_ELEMENTS = 20_000  # So does one with this many nonzeros.


def new_solver(program: Program, plan: QpPlan, monitor: Monitor) -> SparseActiveSet:
    return SparseActiveSet(program, plan.settings, monitor, plan.superbasic_method)


def started_solver(
    program: Program, plan: QpPlan, start: WorkingSet | None, monitor: Monitor
) -> SparseActiveSet:
    """Return a solver at a basis from which it may have little to do. The verdict is always its own."""
    if plan.presolve is Use.NEVER or start is not None:
        if plan.presolve is Use.ALWAYS:
            monitor.notify(Event.NO_PRESOLVE)
        return _start_simplex(program, plan, start, monitor)
    postsolved = _solve_reduced(program, plan, monitor)
    solver = new_solver(program, plan, monitor)
    solver.adopt(WorkingSet(postsolved.state, postsolved.value))
    monitor.notify(Event.POSTSOLVE)
    return solver


def _start_simplex(
    program: Program, plan: QpPlan, start: WorkingSet | None, monitor: Monitor
) -> SparseActiveSet:
    solver, method = new_solver(program, plan, monitor), plan.lp_method
    is_cold = start is None or start.basis is not BasisFrom.STATES
    if method is LpMethod.INTERIOR:
        if not is_cold:
            monitor.notify(Event.NO_INTERIOR)
        elif _through_interior(solver):
            return solver
        method = LpMethod.CHOOSE
    if method is LpMethod.CHOOSE and is_cold:
        method = LpMethod.DUAL if _suits_dual(program) else LpMethod.PRIMAL
        monitor.notify(Event.DUAL_CHOSEN if method is LpMethod.DUAL else Event.PRIMAL_CHOSEN)
    if method is LpMethod.DUAL and is_cold and not plan.crashes_for_dual:
        # The dual method's first weights are exact only for the slack basis.
        start = (start or default_start(program))._replace(basis=BasisFrom.SLACKS)
    solver.adopt(start)
    if method is not LpMethod.PRIMAL:
        solver.run_dual_simplex(with_phase_one=method is LpMethod.DUAL)
    return solver


def _through_interior(solver):
    from snopt_py.interior.convex.method import InteriorMethod, analyse
    program, monitor = solver.program, solver.monitor
    analysed = analyse(program, 1e12, monitor)
    monitor.notify(Event.INTERIOR_LP, analysed.factors.nonzeros)
    method = InteriorMethod(program, analysed, monitor, solver.settings.iteration_limit)
    if method.run(1e-8) > 1e-4:
        monitor.notify(Event.INTERIOR_FAILED)
        return False
    e = method.estimate()
    solver.cross_over(WorkingSet(e.state, e.value), e.multipliers)
    return True


def _suits_dual(program: Program) -> bool:
    """The problem is large or wide, or the slack basis needs no dual phase 1."""
    (m, n), cost = program.matrix.shape, program.cost
    best_bound = np.where(cost > 0, program.lower[:n], program.upper[:n])
    return (
        program.matrix.nnz >= MANY_ELEMENTS or n >= WIDE * m or bool(np.isfinite(best_bound[cost != 0]).all())
    )


def _solve_reduced(whole: Program, plan: QpPlan, monitor: Monitor) -> Start:
    """However the reduced problem ends, its last basis is a good start for the whole one."""
    reduced = ReducedLp(replace(whole, elastic=None))
    program, settings = reduced.program, plan.settings
    monitor.listener.hear(
        Presolved(len(program.lower) - len(program.cost), len(program.cost), program.matrix.nnz)
    )
    renumbered = monitor.relayed_to(_Renumbering(reduced, whole.unit, monitor.listener))
    solver, result = _start_simplex(program, plan, None, renumbered), QpResult(program)
    solver.solve(Request(settings.feasibility_tolerance, settings.optimality_tolerance), result)
    return reduced.restore(Start(result.state, result.value), result.multipliers)


class _Renumbering(Listener):
    """It passes on the records of the reduced problem, in the numbering of the whole one."""

    def __init__(self, reduced: ReducedLp, unit: Reals, listener: Listener) -> None:
        self.reduced = reduced
        self.unit = unit
        self.listener = listener
        self.log_frequencies, self.save_frequency = listener.log_frequencies, listener.save_frequency
        self.wants_factorizations = listener.wants_factorizations

    def hear(self, record: Record) -> None:
        if isinstance(record, Iteration):
            variables = record.entering, record.left_superbasics, record.left_basis
            entering, moved, left = (int(self.reduced.origin[j]) if j >= 0 else j for j in variables)
            record = replace(record, entering=entering, left_superbasics=moved, left_basis=left)
        elif isinstance(record, Checkpoint):
            program = self.reduced.program
            scaled = replace(record.start, value=record.start.value / program.unit)
            start = self.reduced.restore(scaled, np.zeros(program.matrix.shape[0]))
            record = record._replace(start=replace(start, value=start.value * self.unit))
        self.listener.hear(record)
