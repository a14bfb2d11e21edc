"""What a filter weighs against what. Normally that is the objective against the sum of the violations."""

import numpy as np

from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.point import Sample
from snopt_py.nlp.globalization.filter import BoundedFilter, Entry, Pair
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.subproblem.direction import Direction

LEAST_PENALTY, LARGEST_PENALTY = 1e-6, 1e6


class FilterPhase:
    def __init__(self, conditions: KktConditions, row_weights: Vector, filter: BoundedFilter) -> None:
        self.conditions = conditions
        self.row_weights = row_weights
        self.filter = filter
        self.estimates = np.zeros(len(row_weights))  # These multipliers go into the phase's Hessian.

    def violations(self, activity: Vector) -> Vector:
        return self.conditions.violations(activity) * self.conditions.is_nonlinear * self.row_weights

    def pair(self, sample: Sample) -> Pair:
        return Pair(sample.objective, float(self.violations(sample.activity).sum()))

    def entry(self, sample: Sample, direction: Direction) -> Entry:
        """Return the entry for the point from which the step is taken."""
        multipliers = (direction.multipliers / self.row_weights)[self.conditions.is_nonlinear]
        largest = np.clip(np.abs(multipliers).max(initial=0.0), LEAST_PENALTY, LARGEST_PENALTY)
        return Entry(*self.pair(sample), -direction.change, float(10 ** np.ceil(np.log10(largest))))

    def leave(self, sample: Sample, entry: Entry) -> None:
        """A step from this point has been accepted."""
        self.filter.add(entry)
