"""What every method for nonlinear problems is told. A solver's preset fills it in from the options."""

from dataclasses import dataclass
from typing import NamedTuple

from snopt_py.qp.settings import Settings


class Tolerances(NamedTuple):
    linear: float  # It applies to the violations of bounds and of linear rows.
    nonlinear: float  # It applies to the violations of nonlinear rows.
    optimality: float
    # The user chose these, so they are never waived.
    is_feasibility_given: bool = False
    is_optimality_given: bool = False


class Derivatives(NamedTuple):
    level: int  # 1 means that the whole gradient is supplied, 2 the whole Jacobian, and 3 both.
    # These are the forward and the central interval, and the precision to which to calibrate them, or 0.
    intervals: tuple[float, float, float]
    is_checked_cheaply: bool
    # The derivatives in these columns are verified one by one.
    objective_columns: range | None
    constraint_columns: range | None
    are_checked_at_start: bool = False  # If not, they are checked once the linear rows hold.


class Thresholds(NamedTuple):
    """A longer step or a greater fall suggests an unbounded objective. One that the user gave decides."""

    step: float
    fall: float
    is_step_given: bool = False
    is_fall_given: bool = False
    counts_from_start: bool = True  # The fall is from the first objective, if that is below zero.


class Limits(NamedTuple):
    major_iterations: int
    iterations: int


@dataclass(frozen=True, kw_only=True)
class NlpPlan:
    has_objective: bool  # Without one, any feasible point will do.
    tolerances: Tolerances
    thresholds: Thresholds
    function_precision: float
    derivatives: Derivatives
    qp: Settings
    scale_option: int
    scale_tolerance: float
    chooses_units: bool  # If not, the functions keep the user's units, and only the subproblems are scaled.
    proximal_point: int  # This is the norm that keeps the first point near the start, or 0 for none.
    keeps_hessian: bool  # A start's quasi-Newton memory is used.
    major_iterations: int
    evaluation_errors: int
    # A run that is cut short at an infeasible point gets this much more work to find a feasible one.
    feasible_exit: Limits | None
