"""QPOPT's inform codes. Its guide has none for numerical trouble or an interruption, so 8 and 9 are ours."""

from snopt_py.model.outcome import Outcome
from snopt_py.model.solution import Exit
from snopt_py.model.status import STATUS

EXITS = {
    **{
        outcome: Exit(3, "No feasible point for the linear constraints.")
        for outcome in STATUS
        if STATUS[outcome] == "infeasible"
    },
    Outcome.OPTIMAL: Exit(0, "Optimal solution."),
    Outcome.FEASIBLE: Exit(0, "Feasible point found."),
    Outcome.WEAK_MINIMIZER: Exit(1, "Weak solution."),
    Outcome.DEAD_POINT: Exit(1, "Iterations terminated at a dead point."),
    Outcome.UNBOUNDED: Exit(2, "The solution is unbounded."),
    Outcome.ITERATION_LIMIT: Exit(4, "Too many iterations."),
    Outcome.TIME_LIMIT: Exit(4, "Time limit exceeded."),
    Outcome.SUPERBASICS_LIMIT: Exit(5, "Reduced Hessian exceeds the maximum degrees of freedom."),
    Outcome.INACCURATE: Exit(8, "The requested accuracy could not be achieved."),
    Outcome.NO_PROGRESS: Exit(8, "The current point cannot be improved."),
    Outcome.INTERRUPTED: Exit(9, "Terminated at the user's request."),
}
INVALID_INPUT = Exit(6, "An input parameter is invalid.")
