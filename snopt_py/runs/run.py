"""One solve, with its logs and its basis files."""

from collections.abc import Iterable
from itertools import count
from math import inf
from time import perf_counter
from typing import TextIO

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.formats.basis.errors import DamagedBasisError, ForeignBasisError
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem, initial_start
from snopt_py.model.records import Listener, Major
from snopt_py.model.result import Result
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.pipelines.dispatch import first_pipeline, solve_problem
from snopt_py.pipelines.plan import Plan
from snopt_py.report.listing import status_word
from snopt_py.report.reporter import Reporter
from snopt_py.runs import results
from snopt_py.runs.files import Files
from snopt_py.runs.outputs import Outputs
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
from snopt_py.solvers.qp_preset import unhonoured
from snopt_py.solvers.registry import SOLVERS
from snopt_py.solvers.spec import Cycle


class Run:
    """The constructor checks all that can be checked without writing anything."""

    def __init__(self, request: Request, files: Files) -> None:
        self.request = request
        self.files = files
        self.failure: BaseException | None = None  # what the user's code raised, once the run has ended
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
        self.outputs = Outputs(request, options, self.solver.extra_files(options), files)
        files.claim(self.bases.paths(), request.source)

    def execute(self) -> Result:
        request = self.request
        self.reporter = reporter = self._new_reporter(
            map(self.files.log, self.outputs.print_paths), map(self.files.log, self.outputs.summary_paths)
        )
        reporter.open(request.block, request.overrides)
        reporter.describe_input(request.read_seconds is not None, request.mps_lines, request.warnings)
        if self.substitution:
            reporter.describe_substitution(self.substitution.column, self.substitution.row)
        plan = self.solver.preset(self.options)
        first_pipeline(self.problem, plan)  # The time to import its methods is no part of the solve.
        began = perf_counter()
        start, watch = (
            self._find_start(reporter),
            Watch(began + (self.options.time_limit or inf), request.stop),
        )
        for cycle in count(1):
            solution = self._solve(plan, start, watch)
            seconds = {"read": request.read_seconds or 0.0, "solve": perf_counter() - began}
            with np.errstate(all="ignore"):
                solver, tolerance = self.options.solver_name, self.options.feasibility_tolerance
                result = results.result(self.problem, solver, solution, seconds, tolerance)
                solved = perf_counter()
                self._write_solution(solution)
            following = None if watch.verdict() else self._next_cycle(result, cycle)
            with np.errstate(all="ignore"):
                self._list_solution(
                    solution, self.solver.lists_cycle(self.problem, cycle, not following, self.options)
                )
            self.reporter.close(
                seconds["read"], seconds["solve"], perf_counter() - solved, solution.nonlinear, not following
            )
            if following is None:
                break
            self._begin_cycle(following.problem, cycle + 1)
            plan, start, began = self.solver.preset(self.options), following.start, perf_counter()
        return result

    def _solve(self, plan: Plan, start: Start | None, watch: Watch) -> Solution:
        options, callback = self.options, self._call_back if self.request.callback else None
        save_frequency = options.save_frequency if options.new_basis_file else 0
        listener = Relay(self.reporter, self.bases, save_frequency, self.request.observer or Listener())
        substitution = self.substitution
        start = substitution.reduced_start(start) if start and substitution else start
        with np.errstate(all="ignore"):
            solution = solve_problem(self.problem, plan, start, Monitor(listener, watch), callback)
            solution = substitution.restored_solution(solution) if substitution else solution
        if listener.honoured:
            self.reporter.note_unhonoured(unhonoured(options, listener.honoured))
        self.failure = solution.nonlinear.failure if solution.nonlinear else None
        return solution

    def _next_cycle(self, result: Result, cycle: int) -> Cycle | None:
        try:
            return self.solver.next_cycle(self.problem, result, cycle, self.options)
        except BaseException as error:
            self.failure = error
            self.reporter.complain(
                str(error) if isinstance(error, InputError) else f"matmod raised {error!r}."
            )
            return None

    def _begin_cycle(self, problem: Problem, cycle: int) -> None:
        self.options = fit_options(self.options, problem)
        self.problem = self.bases.problem = apply_options(problem, self.options)
        self.reporter = self._new_reporter(self.reporter.print.streams, self.reporter.summary.streams)
        self.reporter.open_cycle(cycle)

    def _new_reporter(
        self, print_streams: Iterable[TextIO | None], summary_streams: Iterable[TextIO | None]
    ) -> Reporter:
        dialect = self.solver.dialect(self.options)
        return Reporter(self.problem, self.options, dialect, print_streams, summary_streams)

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
        if self.outputs.solution_path:
            self.files.save(
                self.outputs.solution_path, "".join(f"{line}\n" for line in reporter.solution_file(solution))
            )
            saved += [("SOLUTION", self.options.solution_file)] * bool(self.options.solution_file)
        reporter.conclude(self.solver.exits[solution.outcome], solution)
        for kind, file in saved:
            reporter.saved(kind, file, solution.point.iteration)

    def _list_solution(self, solution: Solution, is_due: bool) -> None:
        self.reporter.list_solution(solution, is_due)
        if self.outputs.solution_in_print and is_due:
            self.reporter.print.write(self.reporter.solution_file(solution))
