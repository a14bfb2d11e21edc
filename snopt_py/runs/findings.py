"""The analyses that the options ask for once a run has ended. Each is imported only then."""

from snopt_py.control.watch import Watch
from snopt_py.model.analysis import NO_FINDINGS, Findings
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem
from snopt_py.model.solution import Solution
from snopt_py.model.status import STATUS
from snopt_py.options.sparse import SparseOptions


def analyse(problem: Problem, options: SparseOptions, solution: Solution, watch: Watch) -> Findings:
    if STATUS[solution.outcome] == "infeasible" and options.finds_conflict:
        return _conflict(problem, options, solution, watch)
    if (
        options.finds_ranges
        and options.meets_conditions("finds_ranges")
        and STATUS[solution.outcome] == "optimal"
    ):
        return _ranging(problem, solution, watch)
    return NO_FINDINGS


def _conflict(problem: Problem, options: SparseOptions, solution: Solution, watch: Watch) -> Findings:
    from snopt_py.analysis.conflict import linear_conflict, local_conflict

    if solution.outcome is Outcome.NONLINEAR_INFEASIBLE:
        return Findings(conflict=local_conflict(problem, solution, options.feasibility_tolerance))
    conflict, as_problem = linear_conflict(problem, solution, watch)
    return Findings(conflict=conflict, conflict_problem=as_problem)


def _ranging(problem: Problem, solution: Solution, watch: Watch) -> Findings:
    from snopt_py.analysis.ranging import RangingError, find_ranges

    try:
        return Findings(sensitivity=find_ranges(problem, solution, watch))
    except RangingError as error:
        return Findings(why_no_ranges=str(error))
