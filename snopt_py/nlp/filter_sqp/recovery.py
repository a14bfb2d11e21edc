"""What the filter method concludes from a QP that went wrong, or from a step that went nowhere.

These functions only decide. The major iteration acts on what they return.
"""

from enum import Enum, auto
from typing import NamedTuple

from snopt_py.model.outcome import Outcome
from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.globalization.filter_phase import FilterPhase
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.qp.status import QpStatus

CLEAR_RISE = 1e-12  # A relative rise in the QP's objective beyond this is no rounding error.
SMALLEST_RADIUS = 1e-6  # The region has collapsed when its radius is this share of the tolerance.


class Remedy(Enum):
    REFINE_DIFFERENCES = auto()


class Snapshot(NamedTuple):
    """The state after a trial step."""

    errors: KktErrors
    is_nearly_solved: bool
    is_restoring: bool
    can_refine_differences: bool
    length: float
    radius: float
    tolerance: float
    met_undefined: bool


def needs_restoration(direction: Direction, is_feasible: bool) -> bool:
    """At a feasible point a stalled QP has failed for another reason, since the zero step satisfies it."""
    has_stalled = direction.status is QpStatus.NO_PROGRESS
    return direction.status is QpStatus.INFEASIBLE or (has_stalled and not is_feasible)


def needs_cold_start(
    point: Point, direction: Direction, phase: FilterPhase, is_elastic: bool, tolerance: float
) -> bool:
    """From a warm start, a nonconvex QP may end above where it would have begun from a zero step."""
    before = float(phase.violations(point.activity).sum())
    if not (direction.is_solved() and (is_elastic or before <= tolerance)):
        return False
    if not is_elastic:
        return direction.change > CLEAR_RISE * (1 + abs(point.objective))
    after = float(phase.violations(point.activity + direction.row_step).sum())
    return direction.change + (after - before) > CLEAR_RISE * (1 + before)


def has_collapsed(radius: float, tolerance: float) -> bool:
    return radius < SMALLEST_RADIUS * tolerance


def judge_stall(now: Snapshot) -> Outcome | Remedy | None:
    """Return None while the steps are long enough to go on."""
    errors = now.errors
    is_stationary = (
        errors.is_optimal and not errors.is_feasible if now.is_restoring else errors.pass_both_tests
    )
    if now.length <= now.tolerance and is_stationary:
        return Outcome.NONLINEAR_INFEASIBLE if now.is_restoring else Outcome.OPTIMAL
    if now.length > 0 and not has_collapsed(now.radius, now.tolerance):
        return None
    if now.can_refine_differences:
        return Remedy.REFINE_DIFFERENCES
    if now.met_undefined:
        return Outcome.UNDEFINED_REGION
    if now.is_restoring:
        return Outcome.SUBPROBLEM_INFEASIBLE if errors.is_feasible else Outcome.NO_PROGRESS
    return Outcome.INACCURATE if now.is_nearly_solved else Outcome.NO_PROGRESS
