"""The labelled numbers outside the tables: how each is written, what it means and what kind it is."""

from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    """What it takes for two runs to agree on a figure."""

    EXACT = auto()
    OBJECTIVE = auto()
    VALUE = auto()  # It may be mere rounding error if it is small.
    ROUNDED = auto()  # It is a value with few digits.
    COUNT = auto()
    WORK = auto()  # It depends on the path, more so than the main counts do.
    NONE = auto()  # It says nothing of the result that the others do not.


EXACT, OBJECTIVE, VALUE, ROUNDED, COUNT, WORK, NONE = Kind


class Figure(NamedTuple):
    key: str
    labels: str  # They are separated by bars.
    kind: Kind
    meaning: str
    is_blank_if_zero: bool = False


# A log has all the figures of a block that apply to its run, or else none of that block.
BLOCKS = {
    "input": [
        Figure("rows", "Rows", EXACT, "The number of rows, those without bounds included."),
        Figure("columns", "Columns", EXACT, "The number of columns, which are the variables."),
        Figure("elements", "Elements", EXACT, "The number of nonzeros in the rows."),
    ],
    "matrix": [
        Figure("biggest element", "Biggest|Biggest constant element", NONE, "The largest coefficient."),
        Figure("smallest element", "Smallest|Smallest constant element", NONE, "The smallest nonzero one."),
    ],
    "size": [
        Figure("nonlinear rows", "Nonlinear constraints", EXACT, "Rows that have a function."),
        Figure("linear rows", "Linear constraints", EXACT, "Rows that have no function."),
        Figure("nonlinear columns", "Nonlinear variables", EXACT, "Columns in some nonlinear term."),
        Figure("linear columns", "Linear variables", EXACT, "Columns in no nonlinear term."),
        Figure("Jacobian columns", "Jacobian variables", EXACT, "Columns in the rows' functions."),
        Figure("objective columns", "Objective variables", EXACT, "Columns in the nonlinear objective."),
    ],
    "totals": [
        Figure("total rows", "Total constraints", EXACT, "The linear and the nonlinear rows."),
        Figure("total columns", "Total variables", EXACT, "The linear and the nonlinear columns."),
    ],
    "statistics": [
        Figure("iterations", "No. of iterations", COUNT, "All the LP, QP and minor iterations."),
        Figure("objective", "Objective value|Objective", OBJECTIVE, "The objective at the last point."),
        Figure(
            "infeasibilities",
            "No. of infeasibilities",
            EXACT,
            "The bounds that are violated.",
            is_blank_if_zero=True,
        ),
        Figure(
            "sum of infeasibilities",
            "Sum of infeas",
            VALUE,
            "The sum of the violations.",
            is_blank_if_zero=True,
        ),
        Figure(
            "elastic weight",
            "Elastic weight",
            WORK,
            "The price of a unit of violation.",
            is_blank_if_zero=True,
        ),
        Figure(
            "elastic objective",
            "Elastic objective",
            WORK,
            "The objective with the priced violations.",
            is_blank_if_zero=True,
        ),
        Figure("major iterations", "No. of major iterations", COUNT, "Steps of the nonlinear method."),
        Figure(
            "linear objective",
            "Linear objective|Linear obj. term",
            VALUE,
            "The objective's constant and linear terms.",
        ),
        Figure(
            "nonlinear objective",
            "Nonlinear objective|Nonlinear obj. term",
            VALUE,
            "The objective's nonlinear terms.",
        ),
        Figure("quadratic objective", "Quadratic objective", VALUE, "The objective's quadratic terms."),
        Figure(
            "Hessian products",
            "No. of Hessian products",
            WORK,
            "Products of H with a vector.",
            is_blank_if_zero=True,
        ),
        Figure(
            "penalty",
            "Penalty parameter",
            WORK,
            "The size of the last penalty on the violations.",
            is_blank_if_zero=True,
        ),
        Figure(
            "function calls",
            "User function calls (total)",
            COUNT,
            "Calls of your functions, those for checks and differences included.",
        ),
        Figure(
            "differencing calls",
            "Calls for forward differencing",
            WORK,
            "Calls that estimated derivatives from one side.",
            is_blank_if_zero=True,
        ),
        Figure(
            "central differencing calls",
            "Calls for central differencing",
            WORK,
            "Calls that estimated derivatives from both sides.",
            is_blank_if_zero=True,
        ),
        Figure(
            "superbasics",
            "No. of superbasics",
            EXACT,
            "The degrees of freedom that the active bounds leave.",
            is_blank_if_zero=True,
        ),
        Figure(
            "basic nonlinears",
            "No. of basic nonlinears",
            WORK,
            "Nonlinear columns in the basis.",
            is_blank_if_zero=True,
        ),
        Figure(
            "degenerate steps",
            "No. of degenerate steps",
            WORK,
            "Iterations that changed the basis, but hardly the point.",
        ),
        Figure("degenerate share", "Percentage", NONE, "The share of the iterations that were degenerate."),
        Figure(
            "largest x",
            "Max x|Norm of xs",
            ROUNDED,
            "The size of the largest variable. Max x gives its number first; Norm of xs counts the rows too.",
        ),
        Figure(
            "largest pi",
            "Max pi|Norm of pi",
            ROUNDED,
            "The size of the largest multiplier of a row. Max pi gives the row's number first.",
        ),
        Figure(
            "largest violation",
            "Max Primal infeas",
            ROUNDED,
            "The number of the variable that is furthest outside its bounds, and by how much.",
        ),
        Figure(
            "largest dual violation",
            "Max Dual infeas",
            ROUNDED,
            "The number of the variable whose reduced gradient is furthest from optimal, and by how much.",
        ),
        Figure(
            "nonlinear violation",
            "Nonlinear constraint violn",
            ROUNDED,
            "The largest violation of a nonlinear row.",
        ),
    ],
    "scaled": [
        Figure(
            "scaled x",
            "Max x (scaled)|Norm of xs (scaled)",
            NONE,
            "Max x or Norm of xs, in the solver's own units.",
        ),
        Figure(
            "scaled pi",
            "Max pi (scaled)|Norm of pi (scaled)",
            NONE,
            "Max pi or Norm of pi, in the solver's own units.",
        ),
        Figure(
            "scaled violation", "Max Prim inf(scaled)", NONE, "Max Primal infeas, in the solver's own units."
        ),
        Figure(
            "scaled dual violation",
            "Max Dual inf(scaled)",
            NONE,
            "Max Dual infeas, in the solver's own units.",
        ),
    ],
    "calls": [
        Figure("calls to funobj", "No. of calls to funobj", COUNT, "Calls of the objective's function."),
        Figure("calls to funcon", "No. of calls to funcon", COUNT, "Calls of the rows' function."),
    ],
    "dense exit": [
        Figure("inform", "Inform =|ifail =", EXACT, "The solver's own exit code."),
        Figure(
            "iterations at the exit",
            "|".join(f"Exit from {kind} problem after" for kind in ("FP", "LP", "QP", "LS", "NP")),
            COUNT,
            "The iterations of the run.",
        ),
    ],
    "nonlinear exit": [
        Figure("Majits", "Majits =", COUNT, "Steps of the nonlinear method."),
        Figure("nfun", "nfun =", COUNT, "Points at which the functions were evaluated."),
        Figure("ngrad", "ngrad =", COUNT, "Points at which their derivatives were used."),
    ],
    "final value": [
        Figure(
            "final objective",
            "|".join(f"Final {kind} objective value =" for kind in ("nonlinear", "LS", "QP", "LP")),
            ROUNDED,
            "The objective at the last point.",
        ),
        Figure("final violations", "Final sum of infeasibilities =", ROUNDED, "The sum of the violations."),
    ],
    "listing": [
        Figure("listed objective", "Objective Value|f* =", OBJECTIVE, "The objective at the listed point."),
        Figure(
            "listed infeasibilities",
            "Infeasibilities",
            EXACT,
            "How many bounds the listed point violates, and the sum of the violations.",
        ),
        Figure("listed iteration", "Iteration", COUNT, "The iteration that gave the listed point."),
        Figure("listed superbasics", "Superbasics", EXACT, "The superbasic variables of the listed point."),
    ],
    "filter": [
        Figure(
            "istat(1)",
            "dimension of null space at solution",
            EXACT,
            "The degrees of freedom that the active bounds leave.",
        ),
        Figure("istat(2)", "number of iterations", WORK, "Steps of the filter method, accepted or not."),
        Figure(
            "istat(3)", "number of feasibility iterations", WORK, "Steps that sought only a feasible point."
        ),
        Figure(
            "istat(4)",
            "number of objective evaluations",
            WORK,
            "Points at which the objective was evaluated.",
        ),
        Figure(
            "istat(5)", "number of constraint evaluations", WORK, "Points at which the rows were evaluated."
        ),
        Figure(
            "istat(6)",
            "number of gradient evaluations",
            WORK,
            "Points at which first derivatives were evaluated.",
        ),
        Figure("istat(7)", "number of Hessian evaluations", WORK, "Evaluations of second derivatives."),
        Figure("istat(8)", "number of QPs with mode <= 2", WORK, "Subproblems that started cold."),
        Figure(
            "istat(9)", "number of QPs with mode >= 4", WORK, "Subproblems that started from an earlier one."
        ),
        Figure("istat(10)", "total number of QP pivots", WORK, "The iterations of all the subproblems."),
        Figure(
            "istat(11)",
            "number of SOC steps",
            WORK,
            "Second-order corrections, which bend a step towards curved rows.",
        ),
        Figure("istat(12)", "maximum size of filter", WORK, "The most entries that the filter had."),
        Figure(
            "istat(13)",
            "maximum size of phase I filter",
            WORK,
            "The most that it had while seeking a feasible point.",
        ),
        Figure("istat(14)", "number of QP crashes", WORK, "Subproblems that failed."),
        Figure("rstat(1)", "l_2 norm of KT residual", VALUE, "The error in the optimality conditions."),
        Figure(
            "rstat(2)",
            "mu_max",
            ROUNDED,
            "The longest term of those conditions, by which their error is divided.",
        ),
        Figure("rstat(3)", "largest modulus multiplier", ROUNDED, "The size of the largest multiplier."),
        Figure(
            "rstat(4)", "l_inf norm of final step", WORK, "The largest change of a variable in the last step."
        ),
        Figure("rstat(5)", "final constraint violation h(x)", VALUE, "The sum of the violations."),
        Figure(
            "rstat(6)", "hJ(x), in phase I", VALUE, "The violations of the rows that could not be satisfied."
        ),
        Figure("rstat(7)", "hJt(x), in phase I", VALUE, "The violations of the other rows."),
    ],
}
FIGURES = [figure for block in BLOCKS.values() for figure in block]
