"""MINOS's EXIT codes."""

from snopt_py.model.outcome import Outcome
from snopt_py.model.solution import Exit
from snopt_py.model.status import STATUS

_OPTIMAL = Exit(0, "optimal solution found")
_INFEASIBLE = Exit(1, "the problem is infeasible")
_NO_VALUES = Exit(6, "constraint and objective values could not be calculated")
_STUCK = Exit(9, "the current point cannot be improved upon")
_STOPPED = Exit(12, "terminated from subroutine s1User")

EXITS = {
    **{outcome: _INFEASIBLE for outcome in STATUS if STATUS[outcome] == "infeasible"},
    **{outcome: _NO_VALUES for outcome in STATUS if STATUS[outcome] == "function-error"},
    **{outcome: _STUCK for outcome in STATUS if STATUS[outcome] == "numerical"},
    Outcome.OPTIMAL: _OPTIMAL,
    Outcome.WEAK_MINIMIZER: _OPTIMAL,
    Outcome.FEASIBLE: Exit(0, "feasible point found"),
    Outcome.UNBOUNDED: Exit(2, "the problem is unbounded (or badly scaled)"),
    Outcome.VIOLATION_LIMIT: Exit(2, "violation limit exceeded -- the problem may be unbounded"),
    Outcome.ITERATION_LIMIT: Exit(3, "too many iterations"),
    Outcome.MAJOR_LIMIT: Exit(3, "major iteration limit exceeded"),
    Outcome.TIME_LIMIT: Exit(3, "time limit exceeded"),
    Outcome.INACCURATE: Exit(4, "requested accuracy could not be achieved"),
    Outcome.SUPERBASICS_LIMIT: Exit(5, "the superbasics limit is too small"),
    Outcome.WRONG_GRADIENT: Exit(7, "subroutine funobj seems to be giving incorrect gradients"),
    Outcome.WRONG_JACOBIAN: Exit(8, "subroutine funcon seems to be giving incorrect gradients"),
    Outcome.ROW_ERROR: Exit(10, "cannot satisfy the general constraints"),
    Outcome.INTERRUPTED: _STOPPED,
    Outcome.INTERRUPTED_EVALUATING: _STOPPED,
    Outcome.SINGULAR_BASIS: Exit(22, "singular basis after several factorization attempts"),
}
FOREIGN_BASIS_FILE = Exit(30, "the basis file dimensions do not match this problem")
DAMAGED_BASIS_FILE = Exit(31, "the basis file state vector does not match this problem")
