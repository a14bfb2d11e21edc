"""The listener of a run that has logs, basis files or a solution file."""

from collections.abc import Iterable
from time import perf_counter
from typing import TYPE_CHECKING, TextIO

import numpy as np

from snopt_py.formats.basis.errors import DamagedBasisError, ForeignBasisError
from snopt_py.formats.mps.writer import mps_text
from snopt_py.model.parts import Part
from snopt_py.model.problem import Problem, initial_start
from snopt_py.model.records import AtWork, Checkpoint, Event, Listener, Notice, Record, Scaling
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.options.route import MAJOR_METHODS, MINOR_METHODS
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.listing import status_word
from snopt_py.report.notices import NEARLY_CONVEX
from snopt_py.report.reporter import Reporter
from snopt_py.runs.files import Files
from snopt_py.runs.outputs import Outputs
from snopt_py.runs.recorder import Recorder
from snopt_py.runs.request import Request
from snopt_py.runs.restart import BasisFiles
from snopt_py.solvers.registry import SOLVERS

if TYPE_CHECKING:
    from snopt_py.presolve.objective_substitution import Substitution


class FileRecorder(Recorder):
    """The constructor claims the paths, and writes nothing."""

    def __init__(
        self,
        request: Request,
        problem: Problem,
        options: SparseOptions,
        files: Files,
        substitution: "Substitution | None",
    ) -> None:
        super().__init__(request, problem, options)
        self.files, self.substitution, self.solver = files, substitution, SOLVERS[options.solver_name]
        self.exits = self.solver.exits_for(options)
        self.bases = BasisFiles(substitution.written if substitution else problem, options, files)
        self.outputs = Outputs(request, options, self.solver.extra_files(options), files)
        files.claim(self.bases.paths(), request.source)

    def open(self) -> None:
        request, outputs = self.request, self.outputs
        self._begin_logs(map(self.files.log, outputs.print_paths), map(self.files.log, outputs.summary_paths))
        self.reporter.open(request.block, request.overrides)
        warnings = [*self.options.warnings, *request.warnings]
        self.reporter.describe_input(request.read_seconds is not None, request.mps_lines, warnings)
        super().open()
        if self.substitution:
            self.reporter.describe_substitution(self.substitution.column, self.substitution.row)

    def find_start(self) -> Start | None:
        start = self._described_start()
        if self.options.is_route_known:  # The user's functions may take long, so the log should not wait.
            self._list_parameters({*[Part.CRASH] * (start is None or not start.is_basis)})
        return start

    def _described_start(self) -> Start | None:
        reporter = self.reporter
        if self.request.previous:
            reporter.describe_start(
                f"{'Hot' if self.options.start == 'Hot' else 'Warm'} start from an earlier run"
            )
            return self.request.previous.start
        if source := self.bases.source:
            reporter.describe_start(f"{source.kind} file to be input from file {source.option:>3}", True)
            try:
                return self.bases.load()
            except (ForeignBasisError, DamagedBasisError) as error:
                foreign = isinstance(error, ForeignBasisError)
                exits = self.exits
                reporter.refuse(exits.foreign_basis_file if foreign else exits.damaged_basis_file, str(error))
                raise
        start, origin = initial_start(self.problem), self.problem._origin
        from_file = "the INITIAL bounds set" if origin.format == "MPS" else "an advanced basis"
        is_from_file = start is not None and start is origin.initial
        reporter.describe_start(f"Starting from {from_file}" if is_from_file else "No basis file supplied")
        return start

    def hear(self, record: Record) -> None:
        if isinstance(record, Checkpoint):
            self.bases.save_periodically(record)
        elif isinstance(record, AtWork):
            self._route |= record.parts
            if record.parts & self._opening_methods:
                self._list_parameters(self._route)
        elif isinstance(record, Notice) and record.event is Event.NEARLY_CONVEX:
            self.reporter.warn([NEARLY_CONVEX])
        else:
            self._follow(record)
            self.reporter.progress.hear(record)
        super().hear(record)

    def _follow(self, record: Record) -> None:
        if isinstance(record, Scaling):
            self._route.add(Part.SCALING)
        elif isinstance(record, Notice) and record.event is Event.NONCONVEX:
            self._opening_methods = MAJOR_METHODS

    def _list_parameters(self, route: set[Part]) -> None:
        self.reporter.list_parameters(route, is_warm=self.request.previous is not None)

    def flush(self) -> None:
        self._list_parameters(self._route)

    def conclude(self, solution: Solution) -> None:
        reporter, options, self._concluded_at = self.reporter, self.options, perf_counter()
        self.flush()
        reporter.note_idle_options(self._route)
        with np.errstate(all="ignore"):
            saved = self.bases.save_finally(solution.point, status_word(solution))
            if path := self.outputs.solution_path:
                self.files.save(path, "".join(f"{line}\n" for line in reporter.solution_file(solution)))
                saved += [("SOLUTION", options.solution_file)] * bool(options.solution_file)
            if (path := self.outputs.conflict_path) and (conflict := solution.findings.conflict_problem):
                self.files.save(path, mps_text(conflict))
                saved.append(("CONFLICT", options.conflict_file))
            reporter.conclude(self.exits.by_outcome[solution.outcome], solution)
        for kind, file in saved:
            reporter.saved(kind, file, solution.point.iteration)

    def complain(self, cause: str) -> None:
        self.reporter.complain(cause)

    def close_cycle(self, solution: Solution, cycle: int, is_last: bool, solve_seconds: float) -> None:
        reporter, is_due = self.reporter, self.solver.lists_cycle(self.problem, cycle, is_last, self.options)
        with np.errstate(all="ignore"):
            reporter.list_solution(solution, is_due)
            if self.outputs.solution_in_print and is_due:
                reporter.print.write(reporter.solution_file(solution, is_in_log=True))
            reporter.list_findings(solution)
        writing = perf_counter() - self._concluded_at
        reporter.close(self.request.read_seconds or 0.0, solve_seconds, writing, solution.nonlinear, is_last)

    def open_cycle(self, cycle: int, problem: Problem, options: SparseOptions) -> None:
        super().open_cycle(cycle, problem, options)
        self.bases.problem = problem
        self._begin_logs(self.reporter.print.streams, self.reporter.summary.streams)
        self.reporter.open_cycle(cycle)

    def _begin_logs(
        self, print_streams: Iterable[TextIO | None], summary_streams: Iterable[TextIO | None]
    ) -> None:
        options, observer = self.options, self.request.observer or Listener()
        self.reporter = Reporter(
            self.problem, options, self.solver.dialect(options), print_streams, summary_streams
        )
        progress = self.reporter.progress
        self.log_frequencies = progress.log_frequencies + observer.log_frequencies
        self.wants_factorizations = progress.wants_factorizations
        self.wants_progress = progress.wants_progress or observer.wants_progress
        self.save_frequency = options.save_frequency if options.new_basis_file else 0
        self._route: set[Part] = set()
        # The first of these to start is the one that the Parameters name.
        self._opening_methods = MAJOR_METHODS if options.shape.is_nonlinear else MINOR_METHODS
