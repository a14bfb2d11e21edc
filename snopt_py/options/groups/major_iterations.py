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
        "Major feasibility tolerance", 1e-6, "on nonlinear constraints"
    )
    major_optimality_tolerance = Real(
        "Major optimality tolerance",
        1e-6,
        "on reduced gradients",
        within="(0, 1]",
        synonyms=["Optimality tolerance"],
    )
    major_iterations = NonlinearInteger(
        "Major iterations limit",
        Derived("1000, or m or 10 n if more", lambda o: max(1000, o.shape.rows, 10 * o.shape.columns)),
        "QP subproblems",
    )
    derivative_linesearch = Switch(
        {"Derivative linesearch": True, "Nonderivative linesearch": False},
        True,
        "or Nonderivative",
        ignores_number=True,
        scope=Scope.NONLINEAR,
    )
    proximal_point = NonlinearInteger(
        "Proximal point method", 1, "the norm that keeps x near its start", most=2
    )
    unbounded_objective = NonlinearReal("Unbounded objective value", 1e15, "a greater fall suggests a ray")

    evaluation_errors = NonlinearInteger(
        "Evaluation error limit",
        Derived("none", lambda _: UNLIMITED),
        "points at which a function may be undefined",
        synonyms=["domlim"],
    )
    feasible_exit = Switch(
        {"Feasible exit": True, "Infeasible exit ok": False},
        False,
        "Feasible exit seeks a feasible point after a limit or a stall",
        scope=Scope.NONLINEAR,
    )
