"""A change of units: a value for the user is its unit times the value that a method sees.

Units are powers of two, so a change loses no digit.
"""

import numpy as np
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    copy,
)

from snopt_py.linalg.sparse.arrays import Reals, reals, share
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.model.problem import Problem, shallow_copy
from snopt_py.model.start import Memory, Start
from snopt_py.qp.scaled_copies import scaled


class Units:
    """`values` has those of the columns and then the rows. Units never change."""

    _inverse: "Units | None"

    def __init__(self, column: Reals, row: Reals, objective: float) -> None:
        self.column, self.row, self.objective = (
            share(self, "column", column),
            share(self, "row", row),
            objective,
        )
        self.values = shared_reals(self, "values", len(column) + len(row))
        copy(self.column, self.values)
        copy(self.row, self.values[len(self.column) :])
        self.are_ones, self._inverse = self.objective == 1, None
        for j in range(len(self.values)):
            self.are_ones &= self.values[j] == 1

    @staticmethod
    def users(problem: Problem) -> "Units":
        return Units(reals(len(problem.cost), 1.0), reals(len(problem.row_lower), 1.0), 1.0)

    @property
    def multiplier(self) -> Reals:
        return _quotients(self.objective, self.row)

    @property
    def gradient(self) -> Reals:
        return _quotients(self.objective, self.column)

    @property
    def inverse(self) -> "Units":
        if self._inverse is None and not self.are_ones:
            self._inverse = Units(_quotients(1.0, self.column), _quotients(1.0, self.row), 1 / self.objective)
        return self._inverse or self

    def over(self, other: "Units") -> "Units":
        """Return these units, measured in the other ones."""
        if other.are_ones:
            return self
        return Units(
            _divided(self.column, other.column),
            _divided(self.row, other.row),
            self.objective / other.objective,
        )

    def hessian(self, matrix: Triplets) -> Triplets:
        """This and the methods below take what the user sees, and return what a method sees."""
        if self.are_ones:
            return matrix
        column = as_array(self.column)
        return matrix._replace(value=matrix.value * column[matrix.column] / self.gradient[matrix.row])

    def start(self, start: Start) -> Start:
        if self.are_ones:
            return start
        multipliers, memory = start.multipliers, start.memory and self.memory(start.memory)
        multipliers = None if multipliers is None else _divided(multipliers, self.multiplier)
        return Start(start.state, _divided(start.value, self.values), start.is_basis, multipliers, memory)

    def memory(self, memory: Memory) -> Memory:
        if self.are_ones:
            return memory
        unit = as_array(self.column)[memory.columns]
        pairs = np.reshape(memory.pairs, (len(memory.pairs), 2, len(unit))) * [1 / unit, unit]
        return Memory(memory.columns, memory.diagonal * unit * unit / self.objective, pairs)

    def problem(self, problem: Problem) -> Problem:
        """Only the bounds, the linear parts and the scales change. The rest shows the structure alone."""
        if self.are_ones:
            return problem
        other = shallow_copy(problem)
        other.lower, other.upper = _divided(problem.lower, self.column), _divided(problem.upper, self.column)
        other.row_lower, other.row_upper = (
            _divided(problem.row_lower, self.row),
            _divided(problem.row_upper, self.row),
        )
        other.cost, other.constant = _divided(problem.cost, self.gradient), problem.constant / self.objective
        other.matrix = scaled(problem.matrix, _quotients(1.0, self.row), self.column)
        if problem.column_scale is not None:
            other.column_scale = _divided(problem.column_scale, self.column)
        if problem.row_scale is not None:
            other.row_scale = _divided(problem.row_scale, self.row)
        return other


def _quotients(numerator: float, divisors: Reals) -> Reals:
    result = work_reals(len(divisors))
    for j in range(len(result)):
        result[j] = numerator / divisors[j]
    return as_array(result)


def _divided(values: Reals, divisors: Reals) -> Reals:
    result = reals(len(divisors))
    for j in range(len(result)):
        result[j] = values[j] / divisors[j]
    return as_array(result)
