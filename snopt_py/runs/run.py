"""One solve, with its logs and its basis files."""

from itertools import count
from math import inf
from time import perf_counter

import numpy as np

from snopt_py.control.monitor import Watch
from snopt_py.formats.basis.errors import DamagedBasisError, ForeignBasisError
from snopt_py.model.errors import InputError
from snopt_py.model.problem import (
    Problem,
    initial_start,
)
from snopt_py.model.records import Listener, Major
from snopt_py.model.result import Result
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.pipelines.dispatch import load_methods, solve_problem
from snopt_py.report.listing import status_word
from snopt_py.report.reporter import Reporter
from snopt_py.runs import cycles, results
from snopt_py.runs.files import Files, same_file
from snopt_py.runs.named_files import named_files
from snopt_py.runs.preparation import (
    apply_options,
    check_warm_start,
    fit_options,
    require_ability,
    wanted_substitution,
)
from snopt_py.runs.relay import Relay
from snopt_py.runs.request import Request
from snopt_py.runs.restart import BasisFiles
from snopt_py.solvers.registry import SOLVERS


class Run:
    """Making one checks all that can be checked without writing anything."""

    def __init__(self, request: Request, files: Files) -> None:
        self.request = request
        self.files = files
        self.failure: BaseException | None = None  # from the user's code, once the run has ended
        self.solver = SOLVERS[request.options.solver_name]
        self.substitution = wanted_substitution(request)
        problem = self.substitution.reduced_problem() if self.substitution else request.problem
        require_ability(request.options, problem)
        problem = self.solver.prepare(problem, request.options)
        self.options = options = fit_options(request.options, problem)
        self.problem = apply_options(problem, options)
        check_warm_start(request)
        self.bases = BasisFiles(
            self.substitution.written if self.substitution else self.problem, options, files
        )

        self.print_path, self.summary_path = request.print_path, request.summary_path
        if self.print_path and self.summary_path and same_file(self.print_path, self.summary_path):
            self.summary_path = None  # the PRINT file says it all
        self.solution_in_print = bool(self.print_path and options.solution_file == options.print_file != 0)
        self.solution_path = None if self.solution_in_print else files.output(options.solution_file)
        named = named_files(options, request.stem, files, [self.print_path, self.summary_path])
        self.print_copy, self.summary_copy = named.get(".output file"), named.get(".summary file")
        self.solution_path = named.pop(".solution file", self.solution_path)
        files.claim(named)
        files.claim(
            {"PRINT file": self.print_path, "SUMMARY file": self.summary_path, "JSON file": request.json_path}
        )
        files.claim({"SOLUTION file": self.solution_path, **self.bases.paths()}, request.source)

    def execute(self) -> Result:
        request = self.request
        self.reporter = reporter = Reporter(
            self.problem,
            self.options,
            map(self.files.log, [self.print_path, self.print_copy]),
            map(self.files.log, [self.summary_path, self.summary_copy]),
        )
        reporter.open(request.block, request.overrides)
        reporter.describe_input(request.read_seconds is not None, request.mps_lines, request.warnings)
        if self.substitution:
            reporter.describe_substitution(self.substitution.column, self.substitution.row)
        load_methods(self.problem, self.options)
        began = perf_counter()
        start, watch = (
            self._find_start(reporter),
            Watch(began + (self.options.time_limit or inf), request.stop),
        )
        for cycle in count(1):
            solution = self._solve(start, watch)
            seconds = {"read": request.read_seconds or 0.0, "solve": perf_counter() - began}
            with np.errstate(all="ignore"):
                result, solved = (
                    results.result(self.problem, self.options.solver_name, solution, seconds),
                    perf_counter(),
                )
                self._write_solution(solution)
            following = None if watch.verdict() else self._next_problem(result, cycle)
            with np.errstate(all="ignore"):
                self._list_solution(
                    solution, cycles.is_listed(cycle, not following, self.problem, self.options)
                )
            self.reporter.close(
                seconds["read"], seconds["solve"], perf_counter() - solved, solution.nonlinear, not following
            )
            if following is None:
                break
            start, began = self._begin_cycle(following, result, cycle + 1), perf_counter()
        return result

    def _solve(self, start: Start | None, watch: Watch) -> Solution:
        options, callback = self.options, self._call_back if self.request.callback else None
        save_frequency = options.save_frequency if options.new_basis_file else 0
        listener = Relay(self.reporter, self.bases, save_frequency, self.request.onlooker or Listener())
        substitution = self.substitution
        start = substitution.reduced_start(start) if start and substitution else start
        with np.errstate(all="ignore"):
            solution = solve_problem(self.problem, options, start, listener, watch, callback)
            solution = substitution.restored_solution(solution) if substitution else solution
        self.failure = solution.nonlinear.failure if solution.nonlinear else None
        return solution

    def _next_problem(self, result: Result, cycle: int) -> Problem | None:
        try:
            return cycles.next_problem(self.problem, result, cycle, self.options)
        except BaseException as error:
            self.failure = error
            self.reporter.complain(
                str(error) if isinstance(error, InputError) else f"matmod raised {error!r}."
            )
            return None

    def _begin_cycle(self, problem: Problem, result: Result, cycle: int) -> Start:
        self.options = fit_options(self.options, problem)
        self.problem = self.bases.problem = apply_options(problem, self.options)
        self.reporter = Reporter(
            self.problem, self.options, self.reporter.print.streams, self.reporter.summary.streams
        )
        self.reporter.open_cycle(cycle)
        return cycles.extended_start(result, self.problem)

    def _call_back(self, record: Major) -> object:
        record = self.substitution.restored_record(record) if self.substitution else record
        return self.request.callback and self.request.callback(results.iterate(self.problem, record))

    def _find_start(self, reporter: Reporter) -> Start | None:
        if self.request.previous:
            reporter.describe_start(
                f"{'Hot' if self.options.start == 'Hot' else 'Warm'} start from an earlier run"
            )
            return self.request.previous._start
        if source := self.bases.source:
            reporter.describe_start(f"{source.kind} file to be input from file {source.option:>3}")
            try:
                return self.bases.load()
            except (ForeignBasisError, DamagedBasisError) as error:
                foreign = isinstance(error, ForeignBasisError)
                reporter.refuse(
                    self.solver.foreign_basis_file if foreign else self.solver.damaged_basis_file, str(error)
                )
                raise
        start, origin = initial_start(self.problem), self.problem._origin
        from_file = "the INITIAL bounds set" if origin.format == "MPS" else "an advanced basis"
        is_from_file = start is not None and start is origin.initial
        reporter.describe_start(f"Starting from {from_file}" if is_from_file else "No basis file supplied")
        return start

    def _write_solution(self, solution: Solution) -> None:
        reporter = self.reporter
        saved = self.bases.save_finally(solution.point, status_word(solution))
        if self.solution_path:
            self.files.save(
                self.solution_path, "".join(f"{line}\n" for line in reporter.solution_file(solution))
            )
            saved += [("SOLUTION", self.options.solution_file)] * bool(self.options.solution_file)
        reporter.conclude(self.solver.exits[solution.outcome], solution)
        for kind, file in saved:
            reporter.saved(kind, file, solution.point.iteration)

    def _list_solution(self, solution: Solution, is_due: bool) -> None:
        self.reporter.list_solution(solution, is_due)
        if self.solution_in_print and is_due:
            self.reporter.print.write(self.reporter.solution_file(solution))
