"""What the logs say while a solver runs."""

from collections.abc import Iterable

from snopt_py.linalg.lu.refactor_reason import RefactorReason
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
from snopt_py.report.iteration_table import INTERIOR_COLUMNS
from snopt_py.report.log import Log
from snopt_py.report.notices import SYSTEM_EVENTS, notice

PRINT_MAJORS, SUMMARY_MAJORS = 20, 10  # major iterations under one heading
ROUTINE_ERRORS = 10  # evaluation errors that are logged even if no limit is set on them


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
            (
                print_log,
                options.print_frequency * detail.print_minors,
                dialect.print_columns,
                dialect.minor_columns,
            ),
            (
                summary,
                options.summary_frequency * detail.summary_minors,
                dialect.summary_columns,
                dialect.minor_summary_columns,
            ),
        )
        self.tables = [table for table in tables if table[0].streams and table[1]]
        self.log_frequencies = tuple(table[1] for table in self.tables)
        self.major_tables = (
            (print_log, PRINT_MAJORS, dialect.major_columns, dialect.barrier_columns),
            (summary, SUMMARY_MAJORS, dialect.major_summary_columns, dialect.barrier_summary_columns),
        )
        self._has_begun_cheap_tests = False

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
            case InteriorIteration():  # There are few, so each has a line, whatever the frequency.
                for log, *_ in self.tables:
                    log.row(INTERIOR_COLUMNS, record, False)
            case Major():
                self._major(record)
            case Notice() if record.event not in SYSTEM_EVENTS or self.options.system_information:
                self.both([notice(record, self.dialect.feasible_notice, self.dialect.notice_opening)])
            case Scaling():
                self.print.block(statistics.scaling(record, len(self.problem.cost), self.options.scale_print))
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
            self.print.block(statistics.factorization(record))

    def _iteration(self, record: Iteration) -> None:
        for log, frequency, layout, minor_layout in self.tables:
            if record.minor is None and record.number % frequency == 0:
                is_quadratic = has_quadratic_terms(self.problem) and not self.options.shape.is_nonlinear
                log.iteration(layout(record, is_quadratic), record)
            elif record.minor and record.minor % frequency == 0:
                log.iteration(minor_layout(record, True), record)
        self.print.block(self.dialect.after_iteration(record))

    def _major(self, record: Major) -> None:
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
