"""filterSQP's ifail codes. 10 meant a lack of workspace, and cannot happen. Those from 11 on are ours."""

from snopt_py.model.outcome import Outcome
from snopt_py.model.solution import Exit
from snopt_py.model.status import STATUS

_SOLVED = Exit(0, "successful run, solution found")
_BY_STATUS = {
    "optimal": _SOLVED,
    "feasible": Exit(0, "feasible point found"),
    "unbounded": Exit(1, "unbounded, feasible point x with f(x) <= fmin found"),
    "infeasible": Exit(2, "linear constraints are inconsistent"),
    "inaccurate": Exit(5, "termination with rho < eps, near a solution"),
    "function-error": Exit(7, "crash in user routine (IEEE error) could not be resolved"),
    "numerical": Exit(8, "unexpected ifail from QP solver"),
    "interrupted": Exit(11, "terminated at the user's request"),
}
EXITS = {
    **{outcome: _BY_STATUS[STATUS[outcome]] for outcome in STATUS if STATUS[outcome] in _BY_STATUS},
    Outcome.NONLINEAR_INFEASIBLE: Exit(3, "(locally) nonlinear infeasible, feasibility problem solved"),
    Outcome.SUBPROBLEM_INFEASIBLE: Exit(4, "terminate at point with h(x) <= eps but QP infeasible"),
    Outcome.NO_PROGRESS: Exit(5, "termination with rho < eps"),
    Outcome.MAJOR_LIMIT: Exit(6, "termination with iter > max_iter"),
    Outcome.ITERATION_LIMIT: Exit(6, "termination with too many QP iterations"),
    Outcome.TIME_LIMIT: Exit(6, "termination at the time limit"),
    Outcome.SUPERBASICS_LIMIT: Exit(9, "the null space is larger than kmax"),
    Outcome.WRONG_GRADIENT: Exit(12, "funobj seems to be giving incorrect gradients"),
    Outcome.WRONG_JACOBIAN: Exit(12, "funcon seems to be giving incorrect gradients"),
}
INVALID_INPUT = Exit(13, "an input parameter is invalid")
