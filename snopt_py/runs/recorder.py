"""The listener of a run that writes no file."""

import warnings

from snopt_py.model.errors import InputWarning
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, initial_start
from snopt_py.model.records import (
    CheapTest,
    Comparison,
    Event,
    Listener,
    Notice,
    Record,
    Verification,
    worst_doubtful,
)
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.derivative_check import discrepancy
from snopt_py.report.diagnosis import inconsistencies
from snopt_py.report.notices import NEARLY_CONVEX
from snopt_py.runs.request import Request


class Recorder(Listener):
    """It issues warnings, and passes the records to any observer. A run calls its methods in their order."""

    def __init__(self, request: Request, problem: Problem, options: SparseOptions) -> None:
        self.request, self.problem, self.options = request, problem, options
        self.doubt: Comparison | None = None  # a derivative that failed its check at the first point
        if observer := request.observer:
            self.log_frequencies, self.wants_progress = observer.log_frequencies, observer.wants_progress

    def open(self) -> None:
        for warning in self.options.warnings:
            warnings.warn(warning, InputWarning, stacklevel=1)

    def find_start(self) -> Start | None:
        return self.request.previous.start if self.request.previous else initial_start(self.problem)

    def hear(self, record: Record) -> None:
        if self.request.observer:
            self.request.observer.hear(record)
        if isinstance(record, Notice) and record.event is Event.NEARLY_CONVEX:
            warnings.warn(NEARLY_CONVEX, InputWarning, stacklevel=1)
        elif isinstance(record, CheapTest) and record.worst.is_doubtful:
            self.doubt = record.culprit or record.worst
            warnings.warn(discrepancy(self.problem, self.doubt), InputWarning, stacklevel=1)
        elif isinstance(record, Verification):
            self.doubt = worst_doubtful(record.comparisons) or self.doubt

    def flush(self) -> None:
        """Write whatever has been kept back. This is called however the run ends."""

    def conclude(self, solution: Solution) -> None:
        """Crossed bounds are nearly always a slip, and no log is there to point it out."""
        if solution.outcome is Outcome.CROSSED_BOUNDS:
            warnings.warn("\n".join(inconsistencies(self.problem, solution)), InputWarning, stacklevel=1)

    def complain(self, cause: str) -> None:
        pass

    def close_cycle(self, solution: Solution, cycle: int, is_last: bool, solve_seconds: float) -> None:
        pass

    def open_cycle(self, cycle: int, problem: Problem, options: SparseOptions) -> None:
        self.problem, self.options = problem, options
