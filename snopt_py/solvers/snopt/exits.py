"""SNOPT's INFO codes. The EXIT code is INFO rounded down to a multiple of ten."""

from snopt_py.model.outcome import Outcome
from snopt_py.model.solution import Exit

EXIT_CLASSES = {
    0: "finished successfully",
    10: "the problem appears to be infeasible",
    20: "the problem appears to be unbounded",
    30: "resource limit error",
    40: "terminated after numerical difficulties",
    50: "error in the user-supplied functions",
    60: "undefined user-supplied functions",
    70: "user requested termination",
    90: "input arguments out of range",
    100: "finished successfully",
}
EXITS = {
    Outcome.OPTIMAL: Exit(1, "optimality conditions satisfied"),
    Outcome.FEASIBLE: Exit(2, "feasible point found"),
    Outcome.INACCURATE: Exit(3, "requested accuracy could not be achieved"),
    Outcome.WEAK_MINIMIZER: Exit(4, "weak QP minimizer"),
    Outcome.WEIGHT_TOO_SMALL: Exit(5, "elastic objective minimized"),
    Outcome.ELASTIC_OBJECTIVE_MINIMIZED: Exit(5, "elastic objective minimized"),
    Outcome.INFEASIBLE: Exit(11, "infeasible linear constraints"),
    Outcome.CROSSED_BOUNDS: Exit(11, "infeasible linear constraints"),
    Outcome.INFEASIBLE_EQUALITIES: Exit(12, "infeasible linear equalities"),
    Outcome.NONLINEAR_INFEASIBLE: Exit(13, "nonlinear infeasibilities minimized"),
    Outcome.VIOLATIONS_MINIMIZED: Exit(14, "linear infeasibilities minimized"),
    Outcome.SUBPROBLEM_INFEASIBLE: Exit(15, "infeasible linear constraints in QP subproblem"),
    Outcome.INFEASIBLE_NONELASTIC: Exit(16, "infeasible nonelastic constraints"),
    Outcome.UNBOUNDED: Exit(21, "unbounded objective"),
    Outcome.VIOLATION_LIMIT: Exit(22, "constraint violation limit reached"),
    Outcome.ITERATION_LIMIT: Exit(31, "iteration limit reached"),
    Outcome.MAJOR_LIMIT: Exit(32, "major iteration limit reached"),
    Outcome.SUPERBASICS_LIMIT: Exit(33, "the superbasics limit is too small"),
    Outcome.TIME_LIMIT: Exit(34, "time limit reached"),
    Outcome.NO_PROGRESS: Exit(41, "current point cannot be improved"),
    Outcome.SINGULAR_BASIS: Exit(42, "singular basis"),
    Outcome.ROW_ERROR: Exit(43, "cannot satisfy the general constraints"),
    Outcome.ILL_CONDITIONED: Exit(44, "ill-conditioned null-space basis"),
    Outcome.WRONG_GRADIENT: Exit(51, "incorrect objective  derivatives"),
    Outcome.WRONG_JACOBIAN: Exit(52, "incorrect constraint derivatives"),
    Outcome.UNDEFINED_WHEN_FEASIBLE: Exit(61, "undefined function at the first feasible point"),
    Outcome.UNDEFINED_AT_START: Exit(62, "undefined function at the initial point"),
    Outcome.UNDEFINED_REGION: Exit(63, "unable to proceed into undefined region"),
    Outcome.INTERRUPTED_EVALUATING: Exit(71, "terminated during function evaluation"),
    Outcome.CONSTRAINTS_RAISED: Exit(72, "terminated during constraint evaluation"),
    Outcome.OBJECTIVE_RAISED: Exit(73, "terminated during objective evaluation"),
    Outcome.INTERRUPTED: Exit(74, "terminated from monitor routine"),
}
DAMAGED_BASIS_FILE = Exit(91, "invalid input argument")
FOREIGN_BASIS_FILE = Exit(92, "basis file dimensions do not match this problem")
