"""How the projected Lagrangian method responds to what a major iteration showed.

These functions only decide. The major iteration acts on what they return.
"""

from enum import Enum, auto
from typing import NamedTuple

from snopt_py.model.records import Event
from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.projected_lagrangian.lc_subproblem import LcStatus
from snopt_py.nlp.projected_lagrangian.obstacle import Obstacle
from snopt_py.nlp.projected_lagrangian.penalty import PenaltyChange

# After a failure, the share of the violations that a subproblem must remove is multiplied by one of these.
IF_INFEASIBLE, IF_TOO_FAR = 0.3, 0.5
MOST_SLOW_STEPS = 10  # Elastic mode begins after this many major iterations in a row with a small share.
ELASTIC_AFTER = 15  # It also begins after this many without progress, at an infeasible point.
GIVE_UP_AFTER = 50  # The run ends after this many without progress.
# If the first feasible point used this share of the violation limit, a larger rho would not have helped.
SPENT_AT_START = 0.3
WELL_WITHIN = 0.01  # With a violation below this share of the limit, rho can fall.
CLEAR_GROWTH = 1.01  # If the violations grow by this factor in elastic mode, their weight is too small.


class WeightChange(Enum):
    KEEP = auto()
    RAISE = auto()
    LEAVE_ELASTIC_MODE = auto()


class Snapshot(NamedTuple):
    """The state at the end of a major iteration."""

    errors: KktErrors
    is_elastic: bool
    violation: float
    old_violation: float
    first_violation: float  # This was the violation at the subproblem's first feasible point.
    subproblem_limit: float  # The subproblem had this limit on the violation.
    general_limit: float  # The safeguards have this one, which may be lower.
    met_limit: bool
    has_backtracked: bool
    linearized_violations: int
    multiplier_change: float  # It is relative.


def needs_elastic_mode(errors: KktErrors, idle: int, slow_steps: int) -> bool:
    return (idle >= ELASTIC_AFTER and not errors.is_feasible) or slow_steps >= MOST_SLOW_STEPS


def relax_further(status: LcStatus, share_within_reach: float) -> tuple[float, Event]:
    """Return the factor for the share of the violations to remove, and the event that explains it."""
    if isinstance(status, Obstacle):
        return min(IF_TOO_FAR, share_within_reach), Event.REPEATED
    return IF_INFEASIBLE, Event.RELAXED


def penalty_change(now: Snapshot, radius_of_convergence: float) -> PenaltyChange:
    could_help = now.is_elastic or now.first_violation < SPENT_AT_START * now.subproblem_limit
    if now.has_backtracked or (now.met_limit and could_help):
        return PenaltyChange.RAISE
    if now.met_limit:
        return PenaltyChange.KEEP
    if now.errors.feasibility < radius_of_convergence and now.multiplier_change < radius_of_convergence:
        return PenaltyChange.LOWER_QUICKLY
    is_safe = now.is_elastic or now.violation < WELL_WITHIN * now.general_limit
    return PenaltyChange.LOWER if is_safe else PenaltyChange.KEEP


def weight_change(now: Snapshot) -> WeightChange:
    if not now.is_elastic:
        return WeightChange.KEEP
    if not now.linearized_violations:
        return WeightChange.LEAVE_ELASTIC_MODE
    return WeightChange.KEEP if now.violation <= CLEAR_GROWTH * now.old_violation else WeightChange.RAISE


def is_near_solution(now: Snapshot, tolerance: float) -> bool:
    """From here on, subproblems are worth solving to full accuracy."""
    return now.errors.feasibility < 100 * tolerance and now.multiplier_change <= 0.1
