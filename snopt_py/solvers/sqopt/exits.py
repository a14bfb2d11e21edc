"""SQOPT's EXIT codes. Those for which its guide has no number are borrowed from MINOS or added."""

from snopt_py.model.outcome import Outcome
from snopt_py.model.solution import Exit
from snopt_py.model.status import STATUS
from snopt_py.solvers.snopt import exits as snopt
from snopt_py.solvers.spec import Exits

_INFEASIBLE = Exit(1, "the problem is infeasible")

EXITS = {
    Outcome.OPTIMAL: Exit(0, "optimal solution found"),
    Outcome.FEASIBLE: Exit(0, "feasible point found"),
    **{outcome: _INFEASIBLE for outcome in STATUS if STATUS[outcome] == "infeasible"},
    Outcome.UNBOUNDED: Exit(2, "the problem is unbounded (or badly scaled)"),
    Outcome.ITERATION_LIMIT: Exit(3, "iteration limit exceeded"),
    Outcome.TIME_LIMIT: Exit(3, "time limit exceeded"),
    Outcome.INDEFINITE: Exit(4, "QP Hessian appears to be indefinite"),
    Outcome.SUPERBASICS_LIMIT: Exit(5, "the superbasics limit is too small"),
    Outcome.WEAK_MINIMIZER: Exit(6, "weak solution found"),
    Outcome.NO_PROGRESS: Exit(9, "the current point cannot be improved"),
    Outcome.ROW_ERROR: Exit(10, "cannot satisfy the general constraints"),
    Outcome.INTERRUPTED: Exit(12, "terminated at the user's request"),
    Outcome.INACCURATE: Exit(13, "near-optimal solution found"),
    Outcome.WEIGHT_TOO_SMALL: Exit(14, "elastic objective minimized, but the problem is feasible"),
    Outcome.SINGULAR_BASIS: Exit(22, "singular basis after several factorization attempts"),
}
FOREIGN_BASIS_FILE = Exit(30, "the basis file dimensions do not match this problem")
DAMAGED_BASIS_FILE = Exit(31, "the basis file state vector does not match this problem")

# From version 7 on, SQOPT has SNOPT's codes.
RECENT_EXITS = Exits(
    snopt.EXITS | {Outcome.INDEFINITE: Exit(53, "the QP Hessian is indefinite")},
    snopt.FOREIGN_BASIS_FILE,
    snopt.DAMAGED_BASIS_FILE,
)
