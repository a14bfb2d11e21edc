"""The PRINT and SUMMARY files of one run, in the order in which things happen."""

from collections.abc import Iterable, Sequence
from typing import TextIO

from snopt_py.model.problem import Problem
from snopt_py.model.solution import Exit, NonlinearFacts, Solution
from snopt_py.model.status import STATUS
from snopt_py.options.route import MAJOR_METHODS, MINOR_METHODS, Route, idle_options
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line
from snopt_py.report import findings, listing, statistics
from snopt_py.report.diagnosis import diagnosis
from snopt_py.report.dialect import Dialect
from snopt_py.report.final_statistics import final_statistics
from snopt_py.report.log import Log
from snopt_py.report.names import with_plain_names, with_short_names
from snopt_py.report.parameters import parameters
from snopt_py.report.progress import ProgressReport
from snopt_py.version import VERSION

PAGE = "1"  # Fortran's carriage control for a new page
PRINT_WIDTH = 111  # sentences in the PRINT file wrap at this column
MOST_IN_SUMMARY = 100  # The SUMMARY names so many columns of a ray.


class Reporter:
    def __init__(
        self,
        problem: Problem,
        options: SparseOptions,
        dialect: Dialect,
        print_streams: Iterable[TextIO | None],
        summary_streams: Iterable[TextIO | None],
    ) -> None:
        self.as_named, self.problem = problem, with_plain_names(problem)
        self.options = options
        self.dialect = dialect
        self.print = Log(print_streams, PRINT_WIDTH)
        self.summary = Log(summary_streams, self.dialect.summary_width)
        self.verbose = dialect.detail.basics
        self.progress = ProgressReport(self.problem, options, dialect, self.print, self.summary)
        self.owes_parameters = False
        self._both = self.progress.both

    def open(self, block: Block | None, overrides: Sequence[Line]) -> None:
        """The banner, and the options as they were given."""
        title = f"{self.dialect.banner}  (snopt-py {VERSION})"
        banner = ["=" * 30, title, "=" * 30]
        self.print.block(f"{'':9}{line}" for line in banner)
        self.summary.block(f" {line}" for line in banner)
        if block is not None:
            echo = filter(None, [block.title, *(f"{line.text} " for line in block.lines), block.closing])
            listed = (f"      {text}" for text in echo if self.options.lists_options)
            self.print.block([" SPECS file", " ----------", "", *listed], PAGE)
            self.summary.block([f" {block.title}"[: self.summary.width]] if block.title else [])
            self._both(self.dialect.specs_were_read)
        self.print.block(f"      {line.text}" for line in overrides if self.options.lists_options)

    def open_cycle(self, cycle: int) -> None:
        self._both([f" Start of cycle{cycle:6d}"])
        self._both(statistics.problem_size(self.problem, self.dialect.wording))

    def note_idle_options(self, route: Route) -> None:
        """These options are for methods that did not run. One that has had its note gets no other."""
        phrases = list(idle_options(self.options, route))
        noted = {phrase for phrase, _ in self.options.without_effect(True)} if phrases else set()
        has_method = route & (MINOR_METHODS | MAJOR_METHODS)
        reason = "with the method that ran" if has_method else "in a run that takes no step"
        self._note_no_effect((phrase, reason) for phrase in phrases if phrase not in noted)

    def _note_no_effect(self, idle: Iterable[tuple[str, str]]) -> None:
        self.print.sentences(
            "===>", (f"Note --- {phrase} has no effect {reason}." for phrase, reason in idle)
        )

    def describe_input(self, was_read: bool, mps_lines: Sequence[str], warnings: Sequence[str]) -> None:
        was_read = was_read and self.problem._origin.format == "MPS"
        notes = (remark.text for remark in self.options.remarks if not remark.is_warning)
        self.print.sentences("===>", (f"Note --- {note}" for note in notes))
        self._note_no_effect(self.options.without_effect(was_read))
        self.print.block(f"{number:7d}    {text}" for number, text in enumerate(mps_lines, 1))
        self.warn(warnings)
        if not self.verbose:
            return
        if was_read:
            self._both(statistics.mps_input(self.problem))
            self._both(self.dialect.mps_was_read)
        if not self.options.suppress_parameters:
            self.print.hold()
            self.owes_parameters = True
        self._both(self.dialect.after_parameters)
        self.print.block(statistics.matrix_statistics(self.problem, self.dialect.wording))
        self.summary.block(statistics.problem_size(self.problem, self.dialect.wording))

    def list_parameters(self, route: Route, is_warm: bool) -> None:
        """They show the methods with which the run began. So the PRINT file has waited for them."""
        if self.owes_parameters:
            self.owes_parameters, in_use = False, dict(self.dialect.values_in_use(route))
            if is_warm and self.options.start == "Cold":
                in_use["start"] = "Warm"
            self.print.release(parameters(self.dialect.parameters, self.options, in_use), PAGE)

    def describe_substitution(self, column: int, row: int) -> None:
        names = self.problem.column_names[column], self.problem.row_names[row]
        note = "Note --- the objective, column {}, is replaced by its definition in row {}.".format(*names)
        for log in self.print, self.summary:
            log.sentences("===>", [note] * self.verbose)

    def describe_start(self, origin: str, is_basis_file: bool = False) -> None:
        if self.verbose:
            self.print.block([" Initial basis", " -------------", "", f" {origin}"], PAGE)
            self.summary.block([f" {origin}"] * is_basis_file)

    def warn(self, warnings: Sequence[str]) -> None:
        for log in self.print, self.summary:
            log.sentences("===>", (f"Warning - {warning}" for warning in warnings))

    def complain(self, cause: str) -> None:
        for log in self.print, self.summary:
            log.sentences("XXX", [cause])

    def refuse(self, exit: Exit, cause: str) -> None:
        self.complain(cause)
        self._both(self.dialect.exit_lines(exit))

    def conclude(self, exit: Exit, solution: Solution) -> None:
        options, tolerance = self.options, self.options.feasibility_tolerance
        self.print.block(self.dialect.after_iterations(solution))
        for log, opening in (self.print, PAGE), (self.summary, ""):
            most = MOST_IN_SUMMARY if log is self.summary else None
            log.sentences(
                "XXX", diagnosis(self.problem, solution, tolerance, not options.is_documented, most)
            )
            log.block(self.dialect.before_exit(self.problem, options, exit, solution))
            if self.dialect.lists_before_exit:
                opening = ""
                if log is self.print and self._wants_listing(solution):
                    self._write_listing(solution)
            log.block(self.dialect.exit_lines(exit), opening)
            log.block(self.dialect.after_exit(solution))
            scaled = options.scale_option > 0
            log.block(final_statistics(self.problem, solution, scaled, self.dialect, log.width))
            log.block(self.dialect.after_statistics(solution))

    def saved(self, kind: str, file: int | str, iteration: int) -> None:
        self._both([f" {kind} file saved on file {file:>3}    itn ={iteration:7d}"])

    def list_solution(self, solution: Solution, is_due: bool) -> None:
        wanted = self._wants_listing(solution)
        if wanted and is_due and self.print.streams:
            if not self.dialect.lists_before_exit:
                self._write_listing(solution)
            self.summary.block([f" Solution printed on file {self.options.print_file:>3}"])
        else:
            self.summary.block([" Solution not printed"])
            self.print.block([" Solution not printed"] * wanted)

    def list_findings(self, solution: Solution) -> None:
        self.print.block(findings.section(solution.findings), PAGE)
        for log in self.print, self.summary:
            log.sentences("===>", (f"Note --- {gap}" for gap in findings.gaps(solution, self.options)))

    def _wants_listing(self, solution: Solution) -> bool:
        settled = STATUS[solution.outcome] in ("optimal", "feasible", "infeasible", "unbounded")
        return self.options.solution == "Yes" or (self.options.solution == "If" and settled)

    def _write_listing(self, solution: Solution) -> None:
        if self.print.streams:
            self.print.write(self.dialect.listing(self.problem, solution, self.options, listing.fixed_point))

    def solution_file(self, solution: Solution, is_in_log: bool = False) -> Iterable[str]:
        problem = self.problem if is_in_log else self.as_named
        problem = with_short_names(problem) if self.options.cuts_names else problem
        return self.dialect.listing(problem, solution, self.options, listing.exponential)

    def close(
        self, reading: float, solving: float, writing: float, facts: NonlinearFacts | None, is_last: bool
    ) -> None:
        if self.options.timing_level:
            times = {"MPS input": reading, "solving problem": solving, "solution output": writing}
            times["constraint functions"] = facts.constraint_calls.seconds if facts else 0.0
            times["objective function"] = facts.objective_calls.seconds if facts else 0.0
            self._both(f" Time for {task:28}{seconds:14.2f} seconds" for task, seconds in times.items())
        self._both([self.dialect.last_line] * (is_last and bool(self.dialect.last_line)))
