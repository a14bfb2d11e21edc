"""The tolerances and limits that end a run."""

from snopt_py.options.declaration import Derived, Integer, Real, Scope
from snopt_py.options.table import Options


class Termination(Options):
    feasibility_tolerance = Real(
        "Feasibility tolerance",
        1e-6,
        "The violation of a bound or a linear row that a solution may have.",
        within="(0, 1]",
        synonyms=["Minor feasibility tolerance"],
    )
    optimality_tolerance = Real(
        "Optimality tolerance",
        1e-6,
        "The largest reduced gradient of the wrong sign that a solution may have.",
        within="(0, 1]",
        synonyms=["Minor optimality tolerance"],
    )
    iterations_limit = Integer(
        "Iterations limit",
        Derived("10000, or 50 (m + n) if more", lambda o: max(10000, 50 * (o.shape.rows + o.shape.columns))),
        "The most simplex and QP iterations in a run, counting those of all subproblems.",
    )
    unbounded_step = Real(
        "Unbounded step size",
        1e18,
        "If a line search moves the variables further than this, the solver suspects that the problem is "
        "unbounded.",
        scope=Scope.NONLINEAR,
    )

    @classmethod
    def optimality_line(cls, gradient_error: float) -> str:
        """Return the SPECS line that allows this relative error in the reduced gradients."""
        return f"Optimality tolerance {gradient_error}"
