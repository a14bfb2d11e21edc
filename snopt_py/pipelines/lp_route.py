"""The way to an LP's first basis: presolve and the dual simplex method, as far as the options want them."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.basis.initial_basis import start_cold
from snopt_py.activeset.core.driver import Goal
from snopt_py.activeset.simplex.dual_phases import DualStage
from snopt_py.activeset.sparse_solver import Engine
from snopt_py.control.counters import Counters
from snopt_py.control.monitor import Watch
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.records import Checkpoint, Event, Iteration, Listener, Presolved, Record
from snopt_py.model.start import Start
from snopt_py.options.sparse import SparseOptions
from snopt_py.pipelines.settings import new_engine
from snopt_py.presolve.reduced_lp import ReducedLp
from snopt_py.qp.program import Program

WIDE = 5  # columns for each row
MANY_ELEMENTS = 20_000


def started_engine(
    program: Program, options: SparseOptions, start: Start | None, listener: Listener, watch: Watch
) -> Engine:
    """An engine at a basis from which it may have little to do. The verdict is always its own."""
    if not options.presolves or start is not None:
        engine = new_engine(program, options, listener, watch)
        if options.presolves and "presolves" in options.given:
            engine.monitor.notify(Event.NO_PRESOLVE)
        _start(engine, options, start)
        return engine
    start, counters, factorizations = _solve_reduced(program, options, listener, watch)
    engine = new_engine(program, options, listener, watch)
    engine.start(start)
    engine.count_on(counters, factorizations)
    engine.monitor.notify(Event.POSTSOLVE)
    return engine


def _start(engine: Engine, options: SparseOptions, start: Start | None) -> None:
    method, is_warm = options.lp_method, bool(start and start.is_basis)
    if method == "Choose" and not is_warm:
        method = "Dual" if _suits_dual(engine.program) else "Primal"
        engine.monitor.notify(Event.DUAL_CHOSEN if method == "Dual" else Event.PRIMAL_CHOSEN)
    asks_for_crash = "crash_option" in options.given or "crash_tolerance" in options.given
    if method == "Dual" and not is_warm and not asks_for_crash:
        # The dual method's first weights are exact only for the slack basis.
        start_cold(engine.basis, engine.program, start, replace(engine.settings, crash_option=0))
    else:
        engine.start(start)
    if method != "Primal":
        DualStage(engine).run(with_phase_one=method == "Dual")


def _suits_dual(program: Program) -> bool:
    """The problem is large or wide, or the slack basis needs no dual phase 1."""
    (m, n), cost = program.matrix.shape, program.cost
    best_bound = np.where(cost > 0, program.lower[:n], program.upper[:n])
    return (
        program.matrix.nnz >= MANY_ELEMENTS or n >= WIDE * m or bool(np.isfinite(best_bound[cost != 0]).all())
    )


def _solve_reduced(
    whole: Program, options: SparseOptions, listener: Listener, watch: Watch
) -> tuple[Start, Counters, int]:
    """However the reduced problem ends, its last basis is a good start for the whole one."""
    reduction = ReducedLp(whole)
    m, n = reduction.program.matrix.shape
    listener.hear(Presolved(m, n, reduction.program.matrix.nnz))
    engine = new_engine(reduction.program, options, _Interpreter(reduction, whole.unit, listener), watch)
    _start(engine, options, None)
    engine.minimize(Goal())
    end = Start(np.array(engine.variables.state), np.array(engine.variables.value))
    multipliers = engine.row_multipliers() if engine.has_factors else np.zeros(m)
    return reduction.restore(end, multipliers), engine.counters, engine.factorizer.count


class _Interpreter(Listener):
    """Passes on the records of the reduced problem, in the numbering of the whole one."""

    def __init__(self, reduction: ReducedLp, unit: Reals, listener: Listener) -> None:
        self.reduction = reduction
        self.unit = unit
        self.listener = listener
        self.log_frequencies, self.save_frequency = listener.log_frequencies, listener.save_frequency
        self.wants_factorizations = listener.wants_factorizations

    def hear(self, record: Record) -> None:
        if isinstance(record, Iteration):
            variables = record.entering, record.left_superbasics, record.left_basis
            entering, moved, left = (int(self.reduction.origin[j]) if j >= 0 else j for j in variables)
            record = replace(record, entering=entering, left_superbasics=moved, left_basis=left)
        elif isinstance(record, Checkpoint):
            program = self.reduction.program
            scaled = replace(record.start, value=record.start.value / program.unit)
            start = self.reduction.restore(scaled, np.zeros(program.matrix.shape[0]))
            record = record._replace(start=replace(start, value=start.value * self.unit))
        self.listener.hear(record)
