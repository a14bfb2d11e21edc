"""The way to an LP's first basis: presolve and the dual simplex method, as far as the options want them."""

from dataclasses import replace

import numpy as np

from snopt_py.activeset.driver import Goal
from snopt_py.activeset.dual_stage import DualStage
from snopt_py.activeset.engine import Engine
from snopt_py.model.records import Checkpoint, Event, Iteration, Listener, Presolved, Record
from snopt_py.model.start import Start
from snopt_py.options.sparse import SparseOptions
from snopt_py.presolve.reduction import Reduction


def start_linear(engine: Engine, options: SparseOptions, start: Start | None) -> None:
    """Leave the engine at a basis from which it has little to do. The verdict is always its own."""
    if options.presolves and start is None:
        _solve_reduced(engine, options)
        return
    if options.presolves and "presolves" in options.given:
        engine.monitor.notify(Event.NO_PRESOLVE)
    _start(engine, options, start)


def _start(engine: Engine, options: SparseOptions, start: Start | None) -> None:
    engine.start(start)
    if options.lp_method == "Dual":
        DualStage(engine).run("lp_method" in options.given, is_warm=bool(start and start.is_basis))


def _solve_reduced(whole: Engine, options: SparseOptions) -> None:
    """However the reduced problem ends, its last basis is a good start for the whole one."""
    reduction, monitor = Reduction(whole.program), whole.monitor
    matrix = reduction.program.matrix
    m, n = matrix.shape
    monitor.listener.hear(Presolved(m, n, matrix.nnz))
    engine = Engine(reduction.program, whole.settings, _Interpreter(reduction, whole), monitor.watch)
    _start(engine, options, None)
    engine.minimize(Goal())
    end = Start(np.array(engine.variables.state), np.array(engine.variables.value))
    multipliers = engine.row_multipliers() if engine.has_factors else np.zeros(m)
    whole.start(reduction.restore(end, multipliers))
    whole.succeed(engine)
    monitor.notify(Event.POSTSOLVE)


class _Interpreter(Listener):
    """Passes on the records of the reduced problem, in the numbering of the whole one."""

    def __init__(self, reduction: Reduction, whole: Engine) -> None:
        self.reduction = reduction
        self.unit = whole.program.unit
        self.listener = listener = whole.monitor.listener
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
