"""A stage of a run that solves another form of the problem, and the records of that stage."""

from dataclasses import replace

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Reals
from snopt_py.model.parts import Part
from snopt_py.model.records import Checkpoint, Iteration, Listener, Presolved, Record
from snopt_py.presolve.reduced_lp import ReducedLp
from snopt_py.qp.elastic_lp import ElasticLp
from snopt_py.qp.program import Program


def presolved(whole: Program, monitor: Monitor) -> tuple[ReducedLp, Monitor]:
    """Return the reduced problem, and the monitor to solve it with."""
    reduced = ReducedLp(whole, monitor.watch.verdict)
    matrix = reduced.program.matrix
    monitor.announce(Part.PRESOLVE)
    monitor.listener.hear(Presolved(matrix.shape[0], matrix.shape[1], matrix.nnz))
    return reduced, renumbered(reduced, whole, monitor)


def renumbered(form: ReducedLp | ElasticLp, whole: Program, monitor: Monitor) -> Monitor:
    """Return a monitor that passes on the records of the form in the numbering of the whole problem."""
    return monitor.relayed_to(_Renumbering(form, whole.unit, monitor.listener))


class _Renumbering(Listener):
    def __init__(self, form: ReducedLp | ElasticLp, unit: Reals, listener: Listener) -> None:
        self.form = form
        self.unit = unit
        self.listener = listener
        self.log_frequencies, self.save_frequency = listener.log_frequencies, listener.save_frequency
        self.wants_factorizations, self.wants_progress = (
            listener.wants_factorizations,
            listener.wants_progress,
        )

    def hear(self, record: Record) -> None:
        if isinstance(record, Iteration):
            record = record.renumbered(self.form.origin)
        elif isinstance(record, Checkpoint):
            program = self.form.program
            scaled = replace(record.start, value=record.start.value / program.unit)
            start, _ = self.form.restore(scaled, np.zeros(program.matrix.shape[0]))
            record = record._replace(start=replace(start, value=start.value * self.unit))
        self.listener.hear(record)
