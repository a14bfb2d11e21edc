"""NPSOL's inform codes. The original leaves the negative ones to the user's functions."""

from snopt_py.model.outcome import Outcome
from snopt_py.model.solution import Exit
from snopt_py.model.status import STATUS

_TERMINATED = Exit(-2, "User requested termination.")
_BY_STATUS = {
    "optimal": Exit(0, "Optimal solution found."),
    "feasible": Exit(0, "Feasible point found."),
    "inaccurate": Exit(6, "The requested accuracy could not be achieved."),
    "infeasible": Exit(2, "No feasible point for the linear constraints."),
    "limit": Exit(4, "Too many minor iterations."),
    "unbounded": Exit(5, "Problem is unbounded, or badly scaled."),
    "numerical": Exit(6, "The current point cannot be improved on."),
    "function-error": Exit(-1, "The functions could not be evaluated."),
    "interrupted": _TERMINATED,
}
EXITS = {
    **{outcome: _BY_STATUS[STATUS[outcome]] for outcome in STATUS if STATUS[outcome] in _BY_STATUS},
    Outcome.UNCONVERGED: Exit(1, "Optimal solution found but not to requested accuracy."),
    Outcome.NONLINEAR_INFEASIBLE: Exit(3, "No feasible point for the nonlinear constraints."),
    Outcome.MAJOR_LIMIT: Exit(4, "Too many major iterations."),
    Outcome.TIME_LIMIT: Exit(4, "Time limit exceeded."),
    Outcome.WRONG_GRADIENT: Exit(7, "Large errors found in the derivatives."),
    Outcome.WRONG_JACOBIAN: Exit(7, "Large errors found in the derivatives."),
}
INVALID_INPUT = Exit(9, "Errors found in the input parameters. Problem abandoned.")
