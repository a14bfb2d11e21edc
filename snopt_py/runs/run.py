"""One run: fit the options to the problem, solve it, and tell the recorder of each stage."""

from itertools import count
from math import inf
from time import monotonic, perf_counter

import numpy as np

from snopt_py.control.monitor import Monitor
from snopt_py.control.watch import Watch
from snopt_py.model.errors import InputError
from snopt_py.model.least_squares import without_residuals
from snopt_py.model.outcome import Outcome
from snopt_py.model.records import Major
from snopt_py.model.result import Result
from snopt_py.model.solution import Solution
from snopt_py.model.start import Start
from snopt_py.model.status import STATUS
from snopt_py.pipelines.dispatch import first_pipeline, solve_problem
from snopt_py.pipelines.plan import Plan
from snopt_py.runs import results
from snopt_py.runs.file_recorder import FileRecorder
from snopt_py.runs.files import Files
from snopt_py.runs.findings import analyse
from snopt_py.runs.preparation import (
    apply_options,
    check_warm_start,
    fit_options,
    plan_for,
    require_ability,
    wanted_substitution,
)
from snopt_py.runs.recorder import Recorder
from snopt_py.runs.request import Request
from snopt_py.solvers.registry import SOLVERS
from snopt_py.solvers.spec import Cycle


class Run:
    """The constructor checks all that can be checked without writing anything."""

    def __init__(self, request: Request, files: Files | None = None) -> None:
        self.request = request
        self.failure: BaseException | None = None  # what the user's code raised, once the run has ended
        self.solver = SOLVERS[request.options.solver_name]
        self.substitution = wanted_substitution(request)
        problem = self.substitution.reduced_problem() if self.substitution else request.problem
        problem = self.solver.prepare(
            without_residuals(problem, self.solver.takes_residuals), request.options
        )
        require_ability(request.options, problem)
        self.options = options = fit_options(request.options, problem)
        self.problem = apply_options(problem, options)
        check_warm_start(request)
        self.recorder = (
            Recorder(request, self.problem, options)
            if files is None
            else FileRecorder(request, self.problem, options, files, self.substitution)
        )

    def execute(self) -> Result:
        plan = plan_for(self.options)
        self.recorder.open()
        try:
            return self._solve_cycles(plan)
        finally:
            self.recorder.flush()

    def _solve_cycles(self, plan: Plan) -> Result:
        request, recorder = self.request, self.recorder
        first_pipeline(self.problem, plan)  # The time to import its methods is no part of the solve.
        began = perf_counter() - plan.loading_seconds
        watch = Watch(perf_counter() + (self.options.time_limit or inf), request.stop)
        start = recorder.find_start()
        for cycle in count(1):
            with np.errstate(all="ignore"):
                solution = self._solve(plan, start, watch)
                solution.findings = analyse(self.problem, self.options, solution, watch)
                seconds = {
                    "read": request.read_seconds or 0.0,
                    "solve": perf_counter() - plan.loading_seconds - began,
                }
                result = results.result(
                    self.problem, self.options, solution, seconds, request.source, recorder.doubt
                )
            recorder.conclude(solution)
            following = None if watch.verdict() else self._next_cycle(result, cycle)
            recorder.close_cycle(solution, cycle, not following, seconds["solve"])
            if following is None:
                break
            problem = without_residuals(following.problem, self.solver.takes_residuals)
            self.options = fit_options(self.options, problem)
            self.problem = apply_options(problem, self.options)
            recorder.open_cycle(cycle + 1, self.problem, self.options)
            plan, start = plan_for(self.options), following.start
            began = perf_counter() - plan.loading_seconds
        return result

    def _solve(self, plan: Plan, start: Start | None, watch: Watch) -> Solution:
        substitution, callback = self.substitution, self._call_back if self.request.callback else None
        start = substitution.reduced_start(start) if start and substitution else start
        solution = solve_problem(self.problem, plan, start, Monitor(self.recorder, watch), callback)
        solution = substitution.restored_solution(solution) if substitution else solution
        self.failure = solution.nonlinear.failure if solution.nonlinear else None
        if monotonic() >= self.request.deadline and STATUS[solution.outcome] == "interrupted":
            solution.outcome = Outcome.TIME_LIMIT
        return solution

    def _next_cycle(self, result: Result, cycle: int) -> Cycle | None:
        try:
            return self.solver.next_cycle(self.problem, result, cycle, self.options)
        except BaseException as error:
            self.failure = error
            self.recorder.complain(
                str(error) if isinstance(error, InputError) else f"matmod raised {error!r}."
            )
            return None

    def _call_back(self, record: Major) -> object:
        record = self.substitution.restored_record(record) if self.substitution else record
        return self.request.callback and self.request.callback(record)
