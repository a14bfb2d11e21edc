"""LSSOL's inform codes. Those from 7 on are ours."""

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
    Outcome.UNBOUNDED: Exit(2, "The solution is unbounded."),
    Outcome.ITERATION_LIMIT: Exit(4, "Too many iterations."),
    Outcome.TIME_LIMIT: Exit(4, "Time limit exceeded."),
    Outcome.NO_PROGRESS: Exit(5, "The working set keeps changing without progress."),
    Outcome.INDEFINITE: Exit(7, "The objective is not convex."),
    Outcome.INACCURATE: Exit(8, "The requested accuracy could not be achieved."),
    Outcome.INTERRUPTED: Exit(9, "Terminated at the user's request."),
}
INVALID_INPUT = Exit(6, "An input parameter is invalid.")
