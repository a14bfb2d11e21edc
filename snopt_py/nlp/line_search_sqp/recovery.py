"""What the SQP method tries when a subproblem fails or the steps stop gaining, and what it then concludes.

These functions only decide. The major iteration acts on what they return.
"""

from enum import Enum, auto
from math import inf
from typing import NamedTuple

from snopt_py.model.outcome import Outcome
from snopt_py.nlp.globalization.interface import StepReport
from snopt_py.nlp.kkt_error import KktErrors
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.subproblem.elastic_weight import NEARLY_SOLVED
from snopt_py.qp.result import LIMITS, Cut, QpStatus

# The method has stalled after as many idle evaluations as there are superbasics, within these bounds.
LEAST_PATIENCE, MOST_PATIENCE = 25, 400


class Remedy(Enum):
    REFINE_DIFFERENCES = auto()
    RAISE_WEIGHT = auto()  # This also enters elastic mode.
    RESET_HESSIAN_PARTLY = auto()
    RESET_HESSIAN_WHOLLY = auto()
    LEAVE_INTERIOR_METHOD = auto()


class Snapshot(NamedTuple):
    errors: KktErrors
    is_elastic: bool
    can_raise_weight: bool
    has_large_multipliers: bool  # They exceed the weight with which elastic mode would begin.
    can_refine_differences: bool
    needs_finer_differences: bool
    is_interior: bool


class StallHistory(NamedTuple):
    """The counts go back to the last step whose gain the merit function or the errors showed."""

    idle_trials: int = 0
    resets: int = 0
    least_error: float = inf


def amend_subproblem(direction: Direction, now: Snapshot) -> Remedy | None:
    """Return the change after which to solve the QP again, if this one was not the right one."""
    status, errors = direction.status, now.errors
    raise_weight = Remedy.RAISE_WEIGHT if now.can_raise_weight else None
    enter_elastic_mode = None if now.is_elastic else raise_weight
    if status in LIMITS:
        return None
    if status is QpStatus.UNBOUNDED:
        return raise_weight if now.is_elastic or not errors.is_feasible else None
    if status is QpStatus.ILL_CONDITIONED and now.is_interior:
        return Remedy.LEAVE_INTERIOR_METHOD
    if not direction.is_solved:
        return enter_elastic_mode
    if now.needs_finer_differences:
        return Remedy.REFINE_DIFFERENCES
    if not now.is_elastic:
        return enter_elastic_mode if now.has_large_multipliers else None
    stays_infeasible = direction.is_violated.any() and not errors.is_feasible
    return (
        raise_weight
        if stays_infeasible and (errors.is_optimal or errors.optimality <= NEARLY_SOLVED)
        else None
    )


def after_step(history: StallHistory, step: StepReport, errors: KktErrors) -> StallHistory:
    error = max(errors.optimality, errors.feasibility)
    if step.is_clear_gain or (step.length > 0 and error < 0.5 * history.least_error):
        return StallHistory(least_error=error)
    return history._replace(idle_trials=history.idle_trials + step.trials)


def has_stalled(history: StallHistory, step: StepReport, superbasics: int) -> bool:
    """Convergence slows with the number of superbasics, so patience grows with it."""
    return step.length == 0 or history.idle_trials >= min(max(superbasics, LEAST_PATIENCE), MOST_PATIENCE)


def next_remedy(history: StallHistory, now: Snapshot) -> Remedy | None:
    """Return the mildest remedy for a stall that has not been tried since the last gain."""
    if now.can_refine_differences:
        return Remedy.REFINE_DIFFERENCES
    if history.resets < 2:
        return Remedy.RESET_HESSIAN_WHOLLY if history.resets else Remedy.RESET_HESSIAN_PARTLY
    return Remedy.RAISE_WEIGHT if now.can_raise_weight and not now.errors.is_feasible else None


def judge_failure(
    direction: Direction, step: StepReport, errors: KktErrors, is_nearly_solved: bool, is_very_low: bool
) -> Outcome:
    """No remedy is left. `is_very_low` says that the objective is low enough to count as unbounded."""
    if errors.is_feasible and is_very_low:
        return Outcome.UNBOUNDED
    if direction.status is QpStatus.INFEASIBLE:
        return Outcome.SUBPROBLEM_INFEASIBLE
    if not direction.is_solved:
        return direction.status.outcome
    if direction.cut is Cut.SUPERBASICS:
        return Outcome.SUPERBASICS_LIMIT
    if is_nearly_solved:
        return Outcome.INACCURATE
    if not errors.is_feasible and direction.is_violated.any() and errors.optimality <= NEARLY_SOLVED:
        return Outcome.NONLINEAR_INFEASIBLE
    return Outcome.UNDEFINED_REGION if step.met_undefined else Outcome.NO_PROGRESS
