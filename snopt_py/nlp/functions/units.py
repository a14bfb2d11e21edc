"""A change of units: a value for the user is its unit times the value that a method sees.

Units are powers of two, so a change loses no digit.
"""

import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.start import Start


@dataclass(frozen=True, eq=False)
class Units:
    column: Vector
    row: Vector
    objective: float

    @staticmethod
    def users(problem: Problem) -> "Units":
        return Units(np.ones(len(problem.cost)), np.ones(len(problem.row_lower)), 1.0)

    @cached_property
    def values(self) -> Vector:
        return np.concatenate([self.column, self.row])

    @cached_property
    def multiplier(self) -> Vector:
        return self.objective / self.row

    @cached_property
    def gradient(self) -> Vector:
        return self.objective / self.column

    @cached_property
    def are_ones(self) -> bool:
        return self.objective == 1 and bool((self.values == 1).all())

    @cached_property
    def inverse(self) -> "Units":
        return Units(1 / self.column, 1 / self.row, 1 / self.objective)

    def over(self, other: "Units") -> "Units":
        """Return these units, measured in the other ones."""
        return Units(self.column / other.column, self.row / other.row, self.objective / other.objective)

    def jacobian(self, matrix: Triplets) -> Triplets:
        """This and the methods below take what the user sees, and return what a method sees."""
        if self.are_ones:
            return matrix
        return matrix._replace(value=matrix.value * self.column[matrix.column] / self.row[matrix.row])

    def hessian(self, matrix: Triplets) -> Triplets:
        if self.are_ones:
            return matrix
        return matrix._replace(value=matrix.value * self.column[matrix.column] / self.gradient[matrix.row])

    def start(self, start: Start) -> Start:
        if self.are_ones:
            return start
        multipliers, memory = start.multipliers, start.memory
        if memory:
            unit = self.column[memory.columns]
            pairs = [(s / unit, v * unit) for s, v in memory.pairs]
            memory = replace(memory, diagonal=memory.diagonal * unit**2 / self.objective, pairs=pairs)
        return replace(
            start,
            value=start.value / self.values,
            multipliers=None if multipliers is None else multipliers / self.multiplier,
            memory=memory,
        )

    def problem(self, problem: Problem) -> Problem:
        """Only the bounds, the linear parts and the scales change. The rest shows the structure alone."""
        if self.are_ones:
            return problem
        scaled = copy.copy(problem)
        scaled.lower, scaled.upper = problem.lower / self.column, problem.upper / self.column
        scaled.row_lower, scaled.row_upper = problem.row_lower / self.row, problem.row_upper / self.row
        scaled.cost, scaled.constant = problem.cost / self.gradient, problem.constant / self.objective
        matrix: sp.csc_array = copy.copy(problem.matrix)
        matrix.data = self.jacobian(Triplets.of(matrix)).value
        scaled.matrix = matrix
        if problem.column_scale is not None:
            scaled.column_scale = problem.column_scale / self.column
        if problem.row_scale is not None:
            scaled.row_scale = problem.row_scale / self.row
        return scaled
