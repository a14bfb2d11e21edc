"""The restoration phase, for points at which the QP is infeasible (Fletcher and Leyffer 2002).

The set J holds the rows whose linearizations cannot be met. The phase has a filter of its own, which weighs
the violations of J against those of the other rows.
"""

import numpy as np

from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.model.problem import Vector
from snopt_py.nlp.functions.point import Sample
from snopt_py.nlp.globalization.filter import BoundedFilter, Entry, Pair
from snopt_py.nlp.globalization.filter_phase import FilterPhase
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.subproblem.direction import Direction


class Restoration(FilterPhase):
    def __init__(self, conditions: KktConditions, row_weights: Vector, filter: BoundedFilter) -> None:
        super().__init__(conditions, row_weights, filter)
        self.conflicting: Mask = np.zeros(len(row_weights), bool)  # This is the set J.
        self.history: list[Vector] = []  # It holds the violations at earlier points.

    def pair(self, sample: Sample) -> Pair:
        return self._split(self.violations(sample.activity))

    def entry(self, sample: Sample, direction: Direction) -> Entry:
        """When J changes, the filter is made again from the earlier points."""
        if not np.array_equal(direction.is_violated, self.conflicting):
            self.conflicting = direction.is_violated
            self.filter.clear()
            for violations in self.history:
                self.filter.add(Entry(*self._split(violations)))
            self.filter.unblock(self.pair(sample))
        f, h = self.pair(sample)
        linearized = self._split(self.violations(sample.activity + direction.row_step))
        return Entry(f, h, f - max(linearized.f + direction.change, 0.0))

    def leave(self, sample: Sample, entry: Entry) -> None:
        super().leave(sample, entry)
        self.history = [*self.history, self.violations(sample.activity)][-self.filter.capacity :]

    def _split(self, violations: Vector) -> Pair:
        return Pair(float(violations[self.conflicting].sum()), float(violations[~self.conflicting].sum()))
