"""What every method for nonlinear problems is told. A solver's preset fills it in from the options."""

from dataclasses import dataclass
from typing import NamedTuple

from snopt_py.qp.settings import Settings


class Tolerances(NamedTuple):
    linear: float  # It applies to the violations of bounds and of linear rows.
    nonlinear: float  # It applies to the violations of nonlinear rows.
    optimality: float


class Derivatives(NamedTuple):
    level: int  # 1 means that the whole gradient is supplied, 2 the whole Jacobian, and 3 both.
    intervals: tuple[float, float]  # They are for forward and for central differences.
    is_checked_cheaply: bool
    # The derivatives in these columns are verified one by one.
    objective_columns: range | None
    constraint_columns: range | None


class Limits(NamedTuple):
    major_iterations: int
    iterations: int


@dataclass(frozen=True, kw_only=True)
class NlpPlan:
    has_objective: bool  # Without one, any feasible point will do.
    tolerances: Tolerances
    function_precision: float
    derivatives: Derivatives
    qp: Settings
    scale_option: int
    scale_tolerance: float
    proximal_point: int  # This is the norm that keeps the first point near the start, or 0 for none.
    keeps_hessian: bool  # A start's quasi-Newton memory is used.
    major_iterations: int
    evaluation_errors: int
    # A run that is cut short at an infeasible point gets this much more work to find a feasible one.
    feasible_exit: Limits | None
