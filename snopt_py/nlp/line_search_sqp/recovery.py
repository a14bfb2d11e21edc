"""What the SQP method tries when a subproblem fails or the steps stop gaining, and what it then concludes.

These functions only decide. The major iteration acts on what they return.
"""

from cython.cimports.libc.math import INFINITY
from cython.cimports.snopt_py.model.outcome import Outcome
from cython.cimports.snopt_py.nlp.line_search_sqp.remedy import Remedy
from cython.cimports.snopt_py.qp.cut import Cut
from cython.cimports.snopt_py.qp.status import QpStatus, as_outcome, ends_run

from snopt_py.nlp.errors import KktErrors
from snopt_py.nlp.globalization.interface import StepReport
from snopt_py.nlp.subproblem.direction import Direction
from snopt_py.nlp.tolerances import NEARLY_SOLVED

# The method has stalled after as many idle evaluations as there are superbasics, within these bounds.
LEAST_PATIENCE, MOST_PATIENCE = 25, 400


class Snapshot:
    """The method fills it in before each decision."""

    def __init__(self, errors: KktErrors) -> None:
        self.errors = errors
        self.is_elastic = self.can_raise_weight = self.is_interior = False
        self.has_large_multipliers = False  # They exceed the weight with which elastic mode would begin.
        self.can_refine_differences = self.needs_finer_differences = False


class StallHistory:
    """The counts go back to the last step whose gain the merit function or the errors showed."""

    def __init__(self) -> None:
        self.clear(INFINITY)

    def clear(self, error: float) -> None:
        self.idle_trials, self.resets, self.least_error = 0, 0, error

    def record(self, step: StepReport, errors: KktErrors) -> None:
        error = max(errors.optimality, errors.feasibility)
        if step.is_clear_gain or (step.length > 0 and error < 0.5 * self.least_error):
            self.clear(error)
        else:
            self.idle_trials += step.trials


def amend_subproblem(direction: Direction, now: Snapshot) -> Remedy:
    """Return the change after which to solve the QP again, if this one was not the right one."""
    raise_weight = Remedy.RAISE_WEIGHT if now.can_raise_weight else Remedy.NONE
    enter_elastic_mode = Remedy.NONE if now.is_elastic else raise_weight
    if ends_run(direction.status):
        return Remedy.NONE
    if direction.status == QpStatus.UNBOUNDED:
        return raise_weight if now.is_elastic or not now.errors.is_feasible else Remedy.NONE
    if direction.status == QpStatus.ILL_CONDITIONED and now.is_interior:
        return Remedy.LEAVE_INTERIOR_METHOD
    if not direction.is_solved():
        return enter_elastic_mode
    if now.needs_finer_differences:
        return Remedy.REFINE_DIFFERENCES
    if not now.is_elastic:
        return enter_elastic_mode if now.has_large_multipliers else Remedy.NONE
    is_stuck = direction.leaves_violations() and not now.errors.is_feasible
    is_solved = now.errors.is_optimal or now.errors.optimality <= NEARLY_SOLVED
    return raise_weight if is_stuck and is_solved else Remedy.NONE


def has_stalled(history: StallHistory, step: StepReport, superbasics: int) -> bool:
    """Convergence slows with the number of superbasics, so patience grows with it."""
    return step.length == 0 or history.idle_trials >= min(max(superbasics, LEAST_PATIENCE), MOST_PATIENCE)


def next_remedy(history: StallHistory, now: Snapshot) -> Remedy:
    """Return the mildest remedy for a stall that has not been tried since the last gain."""
    if now.can_refine_differences:
        return Remedy.REFINE_DIFFERENCES
    if history.resets < 2:
        return Remedy.RESET_HESSIAN_WHOLLY if history.resets else Remedy.RESET_HESSIAN_PARTLY
    return Remedy.RAISE_WEIGHT if now.can_raise_weight and not now.errors.is_feasible else Remedy.NONE


def judge_failure(
    direction: Direction, step: StepReport, errors: KktErrors, is_nearly_solved: bool, is_very_low: bool
) -> Outcome:
    """No remedy is left. `is_very_low` says that the objective is low enough to count as unbounded."""
    if errors.is_feasible and is_very_low:
        return Outcome.UNBOUNDED
    if direction.status == QpStatus.INFEASIBLE:
        return Outcome.SUBPROBLEM_INFEASIBLE
    if not direction.is_solved():
        return as_outcome(direction.status)
    if direction.cut == Cut.SUPERBASICS:
        return Outcome.SUPERBASICS_LIMIT
    if is_nearly_solved:
        return Outcome.INACCURATE
    if not errors.is_feasible and direction.leaves_violations() and errors.optimality <= NEARLY_SOLVED:
        return Outcome.NONLINEAR_INFEASIBLE
    return Outcome.UNDEFINED_REGION if step.met_undefined else Outcome.NO_PROGRESS
