"""The listener of a run."""

import warnings

from snopt_py.model.errors import InputWarning
from snopt_py.model.records import CheapTest, Checkpoint, Event, Honoured, Listener, Notice, Record
from snopt_py.report.derivative_check import discrepancy
from snopt_py.report.notices import NEARLY_CONVEX
from snopt_py.report.reporter import Reporter
from snopt_py.runs.restart import BasisFiles


class Relay(Listener):
    """Passes records to the reporter, and checkpoints to the basis files."""

    def __init__(
        self, reporter: Reporter, bases: BasisFiles, save_frequency: int, observer: Listener
    ) -> None:
        self.reporter = reporter
        self.bases = bases
        self.observer = observer
        self.log_frequencies = reporter.progress.log_frequencies + observer.log_frequencies
        self.wants_factorizations = reporter.progress.wants_factorizations
        self.wants_progress = reporter.progress.wants_progress or observer.wants_progress
        self.save_frequency = save_frequency
        self.honoured: frozenset[str] = frozenset()  # Some method that has run obeys each of these settings.

    def hear(self, record: Record) -> None:
        self.observer.hear(record)
        if isinstance(record, Checkpoint):
            self.bases.save_periodically(record)
        elif isinstance(record, Honoured):
            self.honoured |= record.settings
        elif isinstance(record, Notice) and record.event is Event.NEARLY_CONVEX:
            self.reporter.warn([NEARLY_CONVEX])
            warnings.warn(NEARLY_CONVEX, InputWarning, stacklevel=1)
        else:
            self.reporter.progress.hear(record)
        if isinstance(record, CheapTest) and record.worst.is_doubtful:
            warnings.warn(
                discrepancy(self.reporter.problem, record.culprit or record.worst), InputWarning, stacklevel=1
            )
