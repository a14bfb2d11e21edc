"""One solve, with its logs and its basis files."""

import copy
import threading
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from time import perf_counter

import numpy as np

from snopt_py.activeset.monitor import Watch
from snopt_py.formats.basis_errors import DamagedBasisError, ForeignBasisError
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.model.problem import Problem, hessian_times, nonlinear_columns
from snopt_py.model.records import Checkpoint, Event, Listener, Notice, Record
from snopt_py.model.result import Result
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line
from snopt_py.options.table import Shape
from snopt_py.report.listing import status_word
from snopt_py.report.notices import NEARLY_CONVEX
from snopt_py.report.reporter import Reporter
from snopt_py.runs.files import Files, same_file
from snopt_py.runs.restart import BasisFiles
from snopt_py.solvers.program_solver import solve_program
from snopt_py.solvers.registry import SOLVERS


@dataclass(frozen=True, kw_only=True)
class Request:
    problem: Problem
    options: SparseOptions
    print_path: Path | None = None
    summary_path: Path | None = None
    json_path: Path | None = None
    previous: Result | None = None  # to start warm from
    stop: threading.Event = field(default_factory=threading.Event)
    source: str = ""  # of the problem; runs on one source may replace each other's basis files
    # What the logs say of the input.
    block: Block | None = None
    overrides: Sequence[Line] = ()
    read_seconds: float | None = None
    mps_lines: Sequence[str] = ()
    warnings: Sequence[str] = ()


class _Saver(Listener):
    """Passes records to the reporter, and checkpoints to the basis files."""

    def __init__(self, reporter: Reporter, bases: BasisFiles, save_frequency: int) -> None:
        self.reporter = reporter
        self.bases = bases
        self.log_frequencies = reporter.log_frequencies
        self.wants_factorizations = reporter.wants_factorizations
        self.save_frequency = save_frequency

    def hear(self, record: Record) -> None:
        if isinstance(record, Checkpoint):
            self.bases.save_periodically(record)
        elif isinstance(record, Notice) and record.event is Event.NEARLY_CONVEX:
            self.reporter.warn([NEARLY_CONVEX])
            warnings.warn(NEARLY_CONVEX, InputWarning, stacklevel=1)
        else:
            self.reporter.hear(record)


class Run:
    """Making one checks all that can be checked without writing anything."""

    def __init__(self, request: Request, files: Files) -> None:
        self.request = request
        self.files = files
        self.options = options = _fit_options(request.options, request.problem)
        self.problem = _apply_options(request.problem, options)
        _check_warm_start(request)
        self.solver = SOLVERS[options.solver_name]
        self.bases = BasisFiles(self.problem, options, files)

        self.print_path, self.summary_path = request.print_path, request.summary_path
        if self.print_path and self.summary_path and same_file(self.print_path, self.summary_path):
            self.summary_path = None  # the PRINT file says it all
        self.solution_in_print = bool(self.print_path and options.solution_file == options.print_file != 0)
        self.solution_path = None if self.solution_in_print else files.output(options.solution_file)
        files.claim(
            {"PRINT file": self.print_path, "SUMMARY file": self.summary_path, "JSON file": request.json_path}
        )
        files.claim({"SOLUTION file": self.solution_path, **self.bases.paths()}, request.source)

    def execute(self) -> Result:
        request, options = self.request, self.options
        reporter = Reporter(
            self.problem, options, self.files.log(self.print_path), self.files.log(self.summary_path)
        )
        reporter.open(request.block, request.overrides)
        reporter.describe_input(request.read_seconds is not None, request.mps_lines, request.warnings)

        began = perf_counter()
        start = self._find_start(reporter)
        listener = _Saver(reporter, self.bases, options.save_frequency if options.new_basis_file else 0)
        watch = Watch(began + (options.time_limit or inf), request.stop)
        with np.errstate(all="ignore"):
            solution = solve_program(self.problem, options, start, listener, watch)
            result = self._result(solution, perf_counter() - began)
            solved = perf_counter()
            self._write_solution(reporter, solution)
        reporter.close(result.seconds["read"], result.seconds["solve"], perf_counter() - solved)
        return result

    def _find_start(self, reporter: Reporter) -> Start | None:
        if self.request.previous:
            reporter.describe_start("Warm start from an earlier run")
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
        initial = self.problem._origin.initial
        reporter.describe_start(
            "Starting from the INITIAL bounds set" if initial else "No basis file supplied"
        )
        return initial

    def _write_solution(self, reporter: Reporter, solution: Solution) -> None:
        saved = self.bases.save_finally(solution.point, status_word(solution))
        if self.solution_path:
            self.files.save(
                self.solution_path, "".join(f"{line}\n" for line in reporter.solution_file(solution))
            )
            saved.append(("SOLUTION", self.options.solution_file))
        reporter.conclude(self.solver.exits[solution.outcome], solution)
        for kind, file in saved:
            reporter.saved(kind, file, solution.point.iteration)
        reporter.list_solution(solution, self.options.print_file)
        if self.solution_in_print:
            reporter.print.write(reporter.solution_file(solution))

    def _result(self, solution: Solution, seconds: float) -> Result:
        problem, exit = self.problem, self.solver.exits[solution.outcome]
        x = solution.point.start.value[: len(problem.cost)] + 0.0
        return Result(
            problem=problem.name,
            solver=self.options.solver_name,
            status=solution.outcome.status,
            info=exit.code,
            message=exit.text,
            objective=solution.objective,
            iterations=solution.point.iteration,
            major_iterations=0,
            function_evaluations=0,
            seconds={"read": self.request.read_seconds or 0.0, "solve": seconds},
            column_names=list(problem.column_names),
            x=x,
            reduced_gradient=problem.cost + hessian_times(problem, x) - solution.multipliers @ problem.matrix,
            row_names=list(problem.row_names),
            row_activity=problem.matrix @ x,
            row_dual=solution.multipliers,
            _start=solution.point.start,
        )


def _check_warm_start(request: Request) -> None:
    previous, (m, n) = request.previous, request.problem.matrix.shape
    if previous is None and request.options.warm_start:
        raise InputError("Warm start needs an earlier run: a block before this one, or the argument start")
    if previous and (len(previous.row_dual), len(previous.x)) != (m, n):
        sizes = f"{len(previous.row_dual)} rows and {len(previous.x)} columns"
        raise InputError(f"the warm start has {sizes}, but the problem has {m} and {n}")


def _fit_options(options: SparseOptions, problem: Problem) -> SparseOptions:
    for name, count in options.given.items():
        if name.startswith("nonlinear_") and count:
            phrase = options.declared()[name].phrase
            raise InputError(f"'{phrase} {count}' needs nonlinear functions, which this version cannot take")
    nonlinear = int(np.count_nonzero(nonlinear_columns(problem)))
    return options.for_problem(Shape(len(problem.row_names), len(problem.cost), nonlinear, problem.maximize))


def _apply_options(problem: Problem, options: SparseOptions) -> Problem:
    """A copy with the sense that the options ask for, and with huge bounds infinite."""
    problem = copy.copy(problem)
    if options.goal != "feasible":
        problem.maximize = options.goal == "max"
    for name in "lower", "upper", "row_lower", "row_upper":
        bound = getattr(problem, name)
        setattr(
            problem, name, np.where(np.abs(bound) >= options.infinite_bound, np.copysign(inf, bound), bound)
        )
    return problem
