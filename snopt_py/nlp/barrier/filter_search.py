"""The filter line search of Wachter and Biegler (2006, sections 2.3, 2.4 and 3.2).

A trial point must improve either the violation or the barrier function, against the present point and
against each entry of the filter. Near feasibility, a step that promises enough descent must deliver it
instead (Armijo's rule), and then leaves no entry.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.nlp.barrier.primal_dual import Step
from snopt_py.nlp.barrier.standard_form import StandardForm, Trial
from snopt_py.nlp.functions.point import Point

# A violation may be at most the first multiple of the first one, or of 1. Below the second it is small.
LARGEST_VIOLATION, SMALL_VIOLATION = 1e4, 1e-4
# An improvement is a fall by these multiples of the violation, in the violation or in the barrier function.
VIOLATION_MARGIN, FUNCTION_MARGIN = 1e-5, 1e-8
ARMIJO = 1e-8
SLOPE_EXPONENT, VIOLATION_EXPONENT = 2.3, 1.1  # These belong to the switching condition, their equation 19.
SHORTEST_SHARE = 0.05  # The search ends at this share of the shortest step that could be acceptable.
MOST_CORRECTIONS, CORRECTION_GAIN = 4, 0.99
ROUNDING = 10 * EPSILON
# The filter is emptied when it has blocked this many searches in a row, but at most so many times.
MOST_BLOCKED, MOST_RESETS = 5, 5


class Found(NamedTuple):
    """A second-order correction gives another step than the search began with."""

    trial: Trial
    step: Step
    length: float


class FilterSearch:
    """`blocked` counts the searches in a row whose last rejection was the filter's."""

    def __init__(self, form: StandardForm, first: Trial, mu: float) -> None:
        self.form, self.mu = form, mu
        self.largest_violation = LARGEST_VIOLATION * max(first.violation, 1.0)
        self.small_violation = SMALL_VIOLATION * max(first.violation, 1.0)
        self.entries: list[tuple[float, float]] = []
        self.blocked = self.resets = 0
        self._was_blocked = False

    def search(
        self, origin: Trial, point: Point, step: Step, correct: Callable[[Vector], Step]
    ) -> Found | None:
        """Halve the step until it is acceptable.

        `point` has the derivatives at the origin. `correct` solves for another residual of the rows.
        """
        length, shortest, self._was_blocked = step.primal_limit, self._shortest(origin, step), False
        while True:
            if found := self.try_step(origin, point, step, length):
                if self.accepts(origin, found.trial, step.slope, length):
                    return found
                is_curved = length == step.primal_limit and found.trial.violation >= origin.violation > 0
                if is_curved and (corrected := self._correct(origin, point, found, correct)):
                    return corrected
            length /= 2
            if length < shortest:
                return None

    def try_step(self, origin: Trial, point: Point, step: Step, length: float) -> Found | None:
        try:
            trial = self.form.trial_along(origin, step.value, length)
        except Undefined:
            return None
        return None if self.form.functions.may_cross_pole(point, trial.sample) else Found(trial, step, length)

    def accepts(self, origin: Trial, trial: Trial, slope: float, length: float) -> bool:
        """If the trial is acceptable, the filter is updated for the move to it."""
        before, after = origin.barrier_function(self.mu), trial.barrier_function(self.mu)
        promises_descent = self._promises_descent(origin, slope, length)
        descends = after - before <= ARMIJO * length * slope + ROUNDING * abs(before)
        if promises_descent and origin.violation <= self.small_violation:
            improves = descends
        else:
            improves = _improves(trial.violation, after, self._entry(origin))
        if not (improves and trial.violation <= self.largest_violation and after < inf):
            self._was_blocked = False
            return False
        if not self.admits(trial):
            self._was_blocked = True
            return False
        self.blocked = self.blocked + 1 if self._was_blocked else 0
        if self.blocked >= MOST_BLOCKED and self.resets < MOST_RESETS:
            self.entries, self.blocked, self.resets = [], 0, self.resets + 1
        if not (promises_descent and descends):
            self.add(origin)
        return True

    def admits(self, trial: Trial) -> bool:
        value = trial.barrier_function(self.mu)
        return all(_improves(trial.violation, value, entry) for entry in self.entries)

    def add(self, trial: Trial) -> None:
        new = self._entry(trial)
        self.entries = [entry for entry in self.entries if entry[0] < new[0] or entry[1] < new[1]] + [new]

    def begin(self, mu: float) -> None:
        """The entries belong to one value of mu."""
        self.mu, self.entries = mu, []

    def _entry(self, trial: Trial) -> tuple[float, float]:
        value = trial.barrier_function(self.mu)
        value += ROUNDING * abs(value) - FUNCTION_MARGIN * trial.violation
        return (1 - VIOLATION_MARGIN) * trial.violation, value

    def _promises_descent(self, origin: Trial, slope: float, length: float) -> bool:
        return slope < 0 and bool(
            length * np.float64(-slope) ** SLOPE_EXPONENT > np.float64(origin.violation) ** VIOLATION_EXPONENT
        )

    def _shortest(self, origin: Trial, step: Step) -> float:
        """This is their equation 23, but never so short that the point would not move."""
        length, violation, descent = VIOLATION_MARGIN, np.float64(origin.violation), np.float64(-step.slope)
        if descent > 0:
            length = min(length, FUNCTION_MARGIN * violation / descent)
            if violation <= self.small_violation:
                length = min(length, violation**VIOLATION_EXPONENT / descent**SLOPE_EXPONENT)
        return max(SHORTEST_SHARE * float(length), EPSILON / max(step.relative_size, EPSILON))

    def _correct(
        self, origin: Trial, point: Point, first: Found, correct: Callable[[Vector], Step]
    ) -> Found | None:
        """Correct a first trial for the curvature of the rows, for as long as that lowers the violation."""
        latest, residual = first, origin.residual
        for _ in range(MOST_CORRECTIONS):
            residual = latest.length * residual + latest.trial.residual
            step = correct(residual)
            if (found := self.try_step(origin, point, step, step.primal_limit)) is None:
                break
            if self.accepts(origin, found.trial, first.step.slope, first.length):
                return found
            if found.trial.violation > CORRECTION_GAIN * latest.trial.violation:
                break
            latest = found
        return None


def _improves(violation: float, value: float, entry: tuple[float, float]) -> bool:
    return violation < entry[0] or value <= entry[1]
