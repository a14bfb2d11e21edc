"""What each label and flag of an iteration log means, under every name that a dialect gives it."""

import re
from typing import NamedTuple

from snopt_py.report.dialect import Quantity
from snopt_py.solvers.registry import SOLVERS

# What a dialect tells the reader does not depend on the options.
DIALECTS = [solver.dialect(solver.options()) for solver in SOLVERS.values()]

# The dialects' own labels come first, longest first, so that `penalty fcn` is not read as `penalty`.
QUANTITIES = [
    *sorted(
        (each for dialect in DIALECTS for each in dialect.quantities), key=lambda each: -len(each.labels)
    ),
    Quantity("iteration", "Itns?|total", "Minor iterations so far."),
    Quantity("major", "Major", "The number of the point; each has one subproblem."),
    Quantity("minors", "Minors", "Iterations of this subproblem. Near a solution, 1 is usual."),
    Quantity("minor", "Minor", "The iteration's number within its subproblem."),
    Quantity(
        "step", "(?:[FLQ]P ?)?[Ss]tep", "The length of the step. In a major or QP step, 1 is the full one."
    ),
    Quantity(
        "evaluations",
        "nCon|nObj|ncon",
        "Points evaluated so far. One more on each line means an easy search.",
    ),
    Quantity(
        "feasibility",
        "Feasible?",
        "The largest nonlinear violation, relative to x. Parentheses mean small enough.",
    ),
    Quantity(
        "optimality",
        "Optimal",
        "The largest error in the optimality conditions. Parentheses mean small enough.",
    ),
    Quantity(
        "merit", "MeritFunction", "The objective plus terms for the violations. It ends at the objective."
    ),
    Quantity(
        "objective", "(?:[LQ]P ?)?[Oo]bjective", "The objective; within a subproblem, its quadratic model."
    ),
    Quantity(
        "objective",
        "[Ss]inf[,/][Oo]bjective",
        "The sum of the violations while there are any, and then the objective.",
    ),
    Quantity(
        "objective",
        "Elastic [LQ]P ?obj|Composite Obj",
        "What elastic mode minimizes: weighted violations too.",
    ),
    Quantity(
        "objective",
        "Dual objective",
        "The objective at the dual method's point. It nears the optimum from the infeasible side.",
    ),
    Quantity(
        "auxiliary objective",
        "Auxiliary obj",
        "What dual phase 1 drives to zero: a sum of the reduced costs that have wrong signs.",
    ),
    Quantity(
        "price",
        "[FLQ]P ?mult|dj|rg",
        "The rate at which the variable that moved improves the phase's objective.",
    ),
    Quantity("infeasibilities", "nInf|NumInf|[Nn]inf", "How many bounds and linear rows are violated."),
    Quantity("violation", "SumInf|sinf", "The sum of those violations, which phase 1 drives to zero."),
    Quantity("elastic violation", "SumInfE", "The sum of the violations of elastic bounds."),
    Quantity("nonoptimal", "NonOpt|NOpt", "How many variables were worth moving."),
    Quantity("section", "pp", "The pricing section that gave the variable."),
    Quantity(
        "entering", r"\+SBS|\+sbs", "The variable that was freed from its bound. Row i is number n + i."
    ),
    Quantity("stopping", "-SBS|-sbs", "The variable that stopped being superbasic."),
    Quantity("leaving", "-BS|-bs", "The variable that left the basis."),
    Quantity("swapped", "-B", "A basic variable that traded places with a superbasic slack."),
    Quantity(
        "pivot", "[Pp]ivot", "The pivot of the basis change. A tiny one makes the basis ill-conditioned."
    ),
    Quantity("factors", r"L\+U|LU", "Nonzeros in the basis factors."),
    Quantity("lower factor", "L", "Nonzeros in the factor L."),
    Quantity("upper factor", "U", "Nonzeros in the factor U."),
    Quantity("compressions", "ncp", "Compressions of the factors' storage."),
    Quantity("swaps", "BSwap", "Basic variables that were traded for superbasics, to improve the basis."),
    Quantity(
        "superbasics",
        "nS|nsb",
        "Superbasic variables: the degrees of freedom that the active constraints leave.",
    ),
    Quantity(
        "gradient", "rgNorm|Norm rg", "The superbasics' largest reduced gradient; zero at their minimizer."
    ),
    Quantity(
        "condition",
        r"condHz|condZHZ|Cond Hz|cond\(H\)",
        "A lower bound on the reduced Hessian's condition number.",
    ),
    Quantity("cg", "cgItns", "Conjugate-gradient iterations in this step."),
    Quantity("barrier", "Mu", "The barrier parameter. It falls to nearly zero, and the bounds then act."),
    Quantity("shift", "Shift", "The multiple of the identity that gave the Hessian enough curvature."),
    Quantity("dual step", "DualStep", "The length of the step in the multipliers of the bounds."),
    Quantity("primal error", "PrimalInf", "The interior point's largest relative violation of a constraint."),
    Quantity("dual error", "DualInf", "The largest relative error in its multipliers' equations."),
    Quantity("kkt factors", "LDL", "Nonzeros in the factors of the KKT matrix."),
    Quantity("penalty", "Penalty", "The norm of the merit function's penalties. It should settle."),
]

FLAGS = {
    "n": "No quasi-Newton update could be made: the step showed no positive curvature.",
    "s": "The Hessian approximation was scaled before its update.",
    "M": "The quasi-Newton update needed an extra evaluation.",
    "m": "The quasi-Newton update or the exact Hessian was modified, to have enough curvature.",
    "R": "The Hessian approximation was reset: on schedule, or after trouble.",
    "r": "The Hessian approximation starts afresh: at first, after ten skipped updates, or as J'J.",
    "l": "Major step limit shortened the step.",
    "d": "Violation limit shortened the step.",
    "D": "The step was shortened because a function was undefined.",
    "i": "The linearized constraints could not all be satisfied, so they are elastic.",
    "t": "Minor iterations limit ended the subproblem early.",
    "T": "The subproblem ended early: at SNOPT's New superbasics limit, or at one of MINOS's limits.",
    "u": "The subproblem was unbounded.",
    "w": "The subproblem's minimizer is not unique.",
    "F": "Feasibility restoration: the barrier method lowered the violations, and ignored the objective.",
    "z": "Superbasics limit was reached.",
    **{letter: meaning for dialect in DIALECTS for letter, meaning in dialect.flags.items()},
    "c": "Missing derivatives come from central differences.",
}

# The blanks are possessive. Otherwise each blank that is given back would try every label again.
_LABEL = re.compile(r"\s*+(?:" + "|".join(f"({quantity.labels})(?!\\S)" for quantity in QUANTITIES) + ")")
_FIRST_KEYS = "iteration", "major", "minor"


class Label(NamedTuple):
    quantity: Quantity
    text: str
    end: int


def read_heading(line: str) -> list[Label]:
    """The labels of an iteration table, or none if this is another kind of line."""
    labels, position = [], 0
    while (match := _LABEL.match(line, position)) and match.lastindex:
        labels.append(Label(QUANTITIES[match.lastindex - 1], match[match.lastindex], position := match.end()))
    is_heading = len(labels) >= 3 and labels[0].quantity.key in _FIRST_KEYS and not line[position:].strip()
    return _with_optimality(labels) if is_heading else []


def _with_optimality(labels: list[Label]) -> list[Label]:
    """In a table of major iterations, the reduced gradient is the measure of optimality."""
    keys = [label.quantity.key for label in labels]
    if keys[0] == "major" and "gradient" in keys and "optimality" not in keys:
        label = labels[k := keys.index("gradient")]
        labels[k] = label._replace(quantity=label.quantity._replace(key="optimality"))
    return labels


def look_up(label: str) -> Quantity | None:
    return next((quantity for quantity in QUANTITIES if re.fullmatch(quantity.labels, label)), None)
