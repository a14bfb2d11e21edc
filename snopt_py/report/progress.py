"""What the logs say while a solver runs."""

from collections.abc import Iterable
from typing import NamedTuple

from snopt_py.linalg.lu.refactor_reason import RefactorReason
from snopt_py.model.phase import Phase
from snopt_py.model.problem import Problem, has_quadratic_terms
from snopt_py.model.records import (
    CheapTest,
    Comparison,
    CrashCall,
    DerivativeCounts,
    EvaluationError,
    Factorization,
    InteriorIteration,
    Iteration,
    Listener,
    Major,
    Notice,
    Presolved,
    Rank,
    Record,
    Scaling,
    Verification,
)
from snopt_py.options.sparse import SparseOptions
from snopt_py.report import derivative_check, statistics
from snopt_py.report.dialect import Dialect
from snopt_py.report.iteration_table import INTERIOR_COLUMNS, Layout, dual_columns, dual_summary_columns
from snopt_py.report.log import Log
from snopt_py.report.notices import notice

PRINT_MAJORS, SUMMARY_MAJORS = 20, 10  # major iterations under one heading
ROUTINE_ERRORS = 10  # evaluation errors that are logged even if no limit is set on them


class _MinorLog(NamedTuple):
    log: Log
    frequency: int
    interior_frequency: int  # Interior steps are few, so each has a line unless a frequency was chosen.
    layout: Layout
    subproblem_layout: Layout
    dual_layout: Layout


class ProgressReport(Listener):
    def __init__(
        self, problem: Problem, options: SparseOptions, dialect: Dialect, print_log: Log, summary: Log
    ) -> None:
        self.problem = problem
        self.options = options
        self.dialect = dialect
        self.print, self.summary = print_log, summary
        self.detail = detail = dialect.detail
        self.wants_progress = bool(print_log.streams or summary.streams)
        self.wants_factorizations = bool(print_log.streams) and (
            detail.factorizations or detail.opening_factorizations
        )
        tables = (
            _MinorLog(
                print_log,
                *_frequencies(options, "print_frequency", detail.print_minors),
                dialect.print_columns,
                dialect.minor_columns,
                dual_columns,
            ),
            _MinorLog(
                summary,
                *_frequencies(options, "summary_frequency", detail.summary_minors),
                dialect.summary_columns,
                dialect.minor_summary_columns,
                dual_summary_columns,
            ),
        )
        self.tables = [table for table in tables if table.log.streams and table.frequency]
        self.log_frequencies = tuple(table.frequency for table in self.tables)
        self.log_frequencies += (1,) * (detail.every_iteration and bool(print_log.streams))
        self.major_tables = (
            (print_log, PRINT_MAJORS, dialect.major_columns, dialect.barrier_columns),
            (summary, SUMMARY_MAJORS, dialect.major_summary_columns, dialect.barrier_summary_columns),
        )
        self._has_begun_cheap_tests = self._has_begun_majors = False

    def hear(self, record: Record) -> None:
        match record:
            case Factorization():
                self._factorization(record)
            case CheapTest():
                self._cheap_test(record)
            case Verification():
                self._verification(record)
            case EvaluationError():
                self._evaluation_error(record)
            case _ if not self.detail.basics:
                return
            case Iteration():
                self._iteration(record)
            case InteriorIteration():
                self._interior_iteration(record)
            case Major():
                self._major(record)
            case Notice():
                self.both(notice(record, self.dialect, self.options))
            case Scaling():
                self.print.block(self.dialect.scaling(self.problem, record))
                if self.options.scale_print:
                    self.print.block(statistics.scales(record, len(self.problem.cost)))
            case Presolved():
                self.both([" Presolve leaves {} rows, {} columns and {} elements".format(*record)])
            case Rank():
                self.both([f" Rank of the objective function data matrix ={record.rank:6d}"])
            case CrashCall():
                self.print.block(statistics.crash(record, self.options.crash_option))
            case DerivativeCounts():
                self.both(derivative_check.counts(record, self.dialect.wording))

    def both(self, lines: Iterable[str]) -> None:
        if self.print.streams or self.summary.streams:
            lines = list(lines)
            self.print.block(lines)
            self.summary.block(lines)

    def _factorization(self, record: Factorization) -> None:
        opens = record.reason is RefactorReason.FIRST or record.kind in ("BS", "BT")
        if self.detail.opening_factorizations if opens else self.detail.factorizations:
            self.print.block(self.dialect.factorization(record))

    def _iteration(self, record: Iteration) -> None:
        self.print.block(self.dialect.before_iteration(record))
        is_quadratic = has_quadratic_terms(self.problem) and not self.options.shape.is_nonlinear
        is_quadratic |= record.minor is not None or record.phase is Phase.QUADRATIC
        for table in self.tables:
            if _is_due(record, table.frequency):
                layout = table.layout if record.minor is None else table.subproblem_layout
                layout = table.dual_layout if record.dual_phase else layout
                table.log.iteration(layout(record, is_quadratic), record)
        self.print.block(self.dialect.after_iteration(record))

    def _interior_iteration(self, record: InteriorIteration) -> None:
        for table in self.tables:
            if _is_due(record, table.interior_frequency if record.minor is None else table.frequency):
                table.log.row(INTERIOR_COLUMNS, record, False)

    def _major(self, record: Major) -> None:
        if not self._has_begun_majors:
            self._has_begun_majors = True
            self.both(self.dialect.before_majors(record))
        for log, per_heading, usual, for_barrier in self.major_tables:
            if log.streams and (columns := for_barrier if record.barrier_step else usual):
                log.row(columns, record, record.number % per_heading == 0)
        self.print.block(self.dialect.after_major(self.problem, record))

    def _evaluation_error(self, record: EvaluationError) -> None:
        """Without a limit, evaluation errors are routine, and only the first few are worth a line."""
        is_limited = "evaluation_errors" in self.options.given
        is_notable = self.detail.basics and record.number <= ROUTINE_ERRORS
        for log, is_shown in (self.print, is_limited or is_notable), (self.summary, is_limited):
            log.sentences("===>", [f"Evaluation error {record.number}: {record.cause}."] * is_shown)

    def _cheap_test(self, record: CheapTest) -> None:
        if self.detail.basics or record.worst.is_doubtful:
            own_wording = self.dialect.cheap_test
            if not (self._has_begun_cheap_tests or own_wording):
                self.print.block([" Cheap test of user-supplied problem derivatives..."])
            self._has_begun_cheap_tests = True
            lines = list(
                own_wording(record)
                if own_wording
                else derivative_check.cheap_test(record, len(self.problem.cost))
            )
            self.print.block(lines)
            self.summary.block(lines * record.worst.is_doubtful)
            self._report_wrong_derivative(record.culprit)

    def _verification(self, record: Verification) -> None:
        if self.dialect.verification:
            self.print.block(self.dialect.verification(record))
        else:
            self.print.block([" Verification of user-supplied problem derivatives."])
            self.print.block(derivative_check.elements(record))
        self.both(derivative_check.conclusion(record))
        self._report_wrong_derivative(derivative_check.worst_of(record))

    def _report_wrong_derivative(self, culprit: Comparison | None) -> None:
        if culprit and culprit.is_doubtful:
            for log in self.print, self.summary:
                log.sentences("XXX", [derivative_check.discrepancy(self.problem, culprit)])


def _frequencies(options: SparseOptions, name: str, is_wanted: bool) -> tuple[int, int]:
    frequency = getattr(options, name) * is_wanted
    return frequency, frequency if options.is_chosen(name) else 1


def _is_due(record: Iteration | InteriorIteration, frequency: int) -> bool:
    """Within a subproblem the frequency counts from its start, which has no line."""
    number = record.number if record.minor is None else record.minor
    return number % frequency == 0 and record.minor != 0
