"""The options of the solvers that take nonlinear functions, composed from their groups."""

from snopt_py.options.groups.derivatives import Derivatives
from snopt_py.options.groups.major_iterations import MajorIterations
from snopt_py.options.sparse import Conditions, SparseOptions

# Entries for the `groups` of a solver's table.
FAILURES = "evaluation_errors feasible_exit"
DERIVATIVES = """derivative_level function_precision difference_interval central_difference_interval
    verify_level start_objective_check stop_objective_check start_constraint_check stop_constraint_check"""

# The help of two options that each line-search solver declares with a default of its own.
STEP_LIMIT = "A limit on the relative change in x at the first trial point of a line search."
LINESEARCH_TOLERANCE = (
    "How exactly a line search finds the lowest point along its direction. Smaller values are more exact, "
    "and take more evaluations."
)


class NonlinearOptions(MajorIterations, Derivatives, SparseOptions):
    def conditions(self) -> Conditions:
        level = self.checks
        return super().conditions() | {
            "major_feasibility_tolerance feasible_exit": (
                self.shape.nonlinear_rows,
                "without nonlinear constraints",
            ),
            "start_objective_check stop_objective_check": (level in (1, 3), "except at Verify level 1 or 3"),
            "start_constraint_check stop_constraint_check": (level >= 2, "except at Verify level 2 or 3"),
        }
