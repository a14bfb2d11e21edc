"""The options of the solvers that take nonlinear functions."""

from functools import partial

from snopt_py.options.declaration import UNLIMITED, Derived, Integer, Real, Scope, Switch
from snopt_py.options.sparse import SparseOptions

NonlinearInteger = partial(Integer, scope=Scope.NONLINEAR)
NonlinearReal = partial(Real, scope=Scope.NONLINEAR)
_LAST_COLUMN: Derived[int] = Derived("the last", lambda options: options.shape.columns)

FAILURES = "evaluation_errors feasible_exit"
DERIVATIVES = """derivative_level function_precision difference_interval central_difference_interval
    verify_level start_objective_check stop_objective_check start_constraint_check stop_constraint_check"""


class NonlinearOptions(SparseOptions):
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
        scope=Scope.NONLINEAR,
    )
    proximal_point = NonlinearInteger(
        "Proximal point method", 1, "the norm that keeps x near its start", most=2
    )
    unbounded_objective = NonlinearReal("Unbounded objective value", 1e15, "a larger one is unbounded")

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

    derivative_level = NonlinearInteger("Derivative level", 3, "which gradients are supplied", most=3)
    function_precision = NonlinearReal("Function precision", 3e-13, "relative error of the functions")
    difference_interval = NonlinearReal(
        "Difference interval",
        Derived("the square root of the precision", lambda o: o.function_precision ** (1 / 2)),
        "for forward differences",
    )
    central_difference_interval = NonlinearReal(
        "Central difference interval",
        Derived("its cube root", lambda o: o.function_precision ** (1 / 3)),
        "for central differences",
    )
    verify_level = NonlinearInteger(
        "Verify level",
        0,
        "how derivatives are checked",
        least=-1,
        most=3,
        shorthands={"Verify": 3, "Verify Yes": 3, "Verify No": 0, "Verify gradients": 3}
        | {"Verify objective gradients": 1, "Verify constraint gradients": 2},
    )
    start_objective_check = NonlinearInteger("Start objective check at column", 1, "first gradient verified")
    stop_objective_check = NonlinearInteger(
        "Stop objective check at column", _LAST_COLUMN, "last gradient verified"
    )
    start_constraint_check = NonlinearInteger("Start constraint check at column", 1, "first column verified")
    stop_constraint_check = NonlinearInteger(
        "Stop constraint check at column", _LAST_COLUMN, "last column verified"
    )

    def _conditions(self) -> dict[str, tuple[object, str]]:
        level = self.verify_level
        return super()._conditions() | {
            "major_feasibility_tolerance feasible_exit": (
                self.shape.nonlinear_rows,
                "without nonlinear constraints",
            ),
            "start_objective_check stop_objective_check": (level in (1, 3), "except at Verify level 1 or 3"),
            "start_constraint_check stop_constraint_check": (level >= 2, "except at Verify level 2 or 3"),
        }
