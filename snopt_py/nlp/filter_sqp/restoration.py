"""The two phases differ in what they weigh against what. Each has a filter of its own."""

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.evaluator import Sample
from snopt_py.nlp.globalization.filter import Entry, Filter, Pair
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.subproblem.trust_region_qp import Step

LEAST_PENALTY, LARGEST_PENALTY = 1e-6, 1e6


class Optimality:
    """Phase 2: the objective against the violations."""

    number = 2

    def __init__(self, conditions: KktConditions, row_weights: Vector, filter: Filter) -> None:
        self.conditions = conditions
        self.row_weights = row_weights
        self.filter = filter
        self.estimates = np.zeros(len(row_weights))  # the multipliers in the Hessian

    def violations(self, activity: Vector) -> Vector:
        return self.conditions.violations(activity) * self.conditions.is_nonlinear * self.row_weights

    def pair(self, sample: Sample) -> Pair:
        return Pair(sample.objective, float(self.violations(sample.activity).sum()))

    def entry(self, sample: Sample, step: Step) -> Entry:
        """For the point from which the step is taken."""
        largest = np.abs(step.multipliers / self.row_weights)[self.conditions.is_nonlinear].max(initial=0.0)
        penalty = 10 ** np.ceil(np.log10(np.clip(largest, LEAST_PENALTY, LARGEST_PENALTY)))
        return Entry(*self.pair(sample), -step.change, float(penalty))

    def leave(self, sample: Sample, entry: Entry) -> None:
        self.filter.add(entry)


class Restoration(Optimality):
    """Phase 1: the violations of the rows J, whose linearizations fail, against those of the others."""

    number = 1

    def __init__(self, conditions: KktConditions, row_weights: Vector, filter: Filter) -> None:
        super().__init__(conditions, row_weights, filter)
        self.conflicting: Mask = np.zeros(len(row_weights), bool)
        self.history: list[Vector] = []  # the violations at earlier points

    def pair(self, sample: Sample) -> Pair:
        return self._split(self.violations(sample.activity))

    def entry(self, sample: Sample, step: Step) -> Entry:
        """When J changes, the filter is made again from the earlier points."""
        if not np.array_equal(step.is_violated, self.conflicting):
            self.conflicting, self.filter.entries = step.is_violated, []
            for violations in self.history:
                self.filter.add(Entry(*self._split(violations), 0.0, 1.0))
            self.filter.unblock(self.pair(sample))
        f, h = self.pair(sample)
        return Entry(f, h, f - max(self._split(self.violations(step.activity)).f + step.change, 0.0), 1.0)

    def leave(self, sample: Sample, entry: Entry) -> None:
        super().leave(sample, entry)
        self.history = [*self.history, self.violations(sample.activity)][-self.filter.capacity :]

    def _split(self, violations: Vector) -> Pair:
        return Pair(float(violations[self.conflicting].sum()), float(violations[~self.conflicting].sum()))
