"""Presolve as a stage of a run: its lines in the log, and the records of the reduced problem."""

from dataclasses import replace

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.records import Checkpoint, Iteration, Listener, Presolved, Record
from snopt_py.presolve.reduced_lp import ReducedLp
from snopt_py.qp.program import Program


def presolved(whole: Program, monitor: Monitor) -> tuple[ReducedLp, Monitor]:
    """Return the reduced problem, and the monitor to solve it with."""
    reduced = ReducedLp(whole, monitor.watch.verdict)
    matrix = reduced.program.matrix
    monitor.listener.hear(Presolved(matrix.shape[0], matrix.shape[1], matrix.nnz))
    return reduced, monitor.relayed_to(_Renumbering(reduced, whole.unit, monitor.listener))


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
            start, _ = self.reduced.restore(scaled, np.zeros(program.matrix.shape[0]))
            record = record._replace(start=replace(start, value=start.value * self.unit))
        self.listener.hear(record)
