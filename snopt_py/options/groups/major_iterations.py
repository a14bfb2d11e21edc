"""The outer iterations of a method for nonlinear problems, and what ends them."""

from snopt_py.options.declaration import (
    UNLIMITED,
    Derived,
    NonlinearInteger,
    NonlinearReal,
    Real,
    Scope,
    Switch,
)
from snopt_py.options.table import Options


class MajorIterations(Options):
    major_feasibility_tolerance = NonlinearReal(
        "Major feasibility tolerance",
        1e-6,
        "The relative violation of a nonlinear row that a solution may have. The log's column Feasible must "
        "fall below it.",
    )
    major_optimality_tolerance = Real(
        "Major optimality tolerance",
        1e-6,
        "The relative error in the optimality conditions that a solution may have. The log's column Optimal "
        "must fall below it.",
        within="(0, 1]",
        synonyms=["Optimality tolerance"],
    )
    major_iterations = NonlinearInteger(
        "Major iterations limit",
        Derived("1000, or m or 10 n if more", lambda o: max(1000, o.shape.rows, 10 * o.shape.columns)),
        "The most major iterations in a run. Each of them solves a QP subproblem.",
    )
    derivative_linesearch = Switch(
        {"Derivative linesearch": True, "Nonderivative linesearch": False},
        True,
        "Whether the line search uses derivatives at its trial points. Nonderivative linesearch uses only "
        "the functions' values there.",
        ignores_number=True,
        scope=Scope.NONLINEAR,
    )
    proximal_point = NonlinearInteger(
        "Proximal point method",
        1,
        "If your start violates a linear row, the solver seeks the nearest point that does not: 1 in the "
        "1-norm, 2 in the 2-norm. 0 takes any such point.",
        most=2,
    )
    unbounded_objective = NonlinearReal(
        "Unbounded objective value",
        1e15,
        "If the objective falls by more than this, the solver suspects that the problem is unbounded.",
    )

    evaluation_errors = NonlinearInteger(
        "Evaluation error limit",
        Derived("none", lambda _: UNLIMITED),
        "The number of points at which a function may be undefined. One more ends the run.",
        synonyms=["domlim"],
    )
    feasible_exit = Switch(
        {"Feasible exit": True, "Infeasible exit ok": False},
        False,
        "Feasible exit goes on to seek a feasible point if the run stalls or reaches an iteration limit at "
        "an infeasible one.",
        scope=Scope.NONLINEAR,
    )
