"""A nonlinear problem at one point: its objective, its rows and their derivatives, linear parts included.

All the numbers of a point lie in one block, so that compiled code can overwrite one point with another.
Python code gets points of its own, and they never change.
"""

from typing import TypeAlias

from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    copy,
    fill,
)

from snopt_py.linalg.sparse.arrays import Reals, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.nlp.functions.units import Units


class Layout:
    """What the points of a run share. The Jacobian has the linear entries, and then those of the function."""

    def __init__(
        self, pattern: Pattern, of_constraints: Pattern, of_objective: Pattern, has_hessian: bool
    ) -> None:
        self.pattern, self.of_constraints, self.of_objective = pattern, of_constraints, of_objective
        (self.m, self.n), self.nonlinear_rows = pattern.shape, of_constraints.shape[0]
        self.linear_count, self.products = pattern.count - of_constraints.count, self.n * has_hessian


class Point:
    """`values` is x and then the `activity` of the rows. `entries` are the Jacobian's, on the `pattern`.

    `objective` is what is minimized, and `nonlinear_term` has the user's sign. The `given_` numbers are as
    the user's functions returned them, and `hessian_product` is in the user's units too.

    Points with the same `place` have the same x, and those with the same `serial` are alike in all.
    """

    objective: float
    nonlinear_term: float
    given_objective: float
    place: int
    serial: int
    has_objective: bool
    has_constraints: bool
    has_derivatives: bool
    lacks_derivatives: bool

    def __init__(self, layout: Layout) -> None:
        self._allocate(layout)

    def __getattr__(self, name: str) -> Reals:
        """Python sees these parts as arrays. It looks at few points, so they are made on demand."""
        n, size = len(self.x), len(self.values)
        if name == "x":
            return self._whole[:n]
        if name == "values":
            return self._whole[:size]
        if name == "activity":
            return self._whole[n:size]
        if name == "gradient":
            return self._whole[size : size + n]
        if name == "entries":
            return self._entries()
        raise AttributeError(f"a Point has no attribute {name!r}")

    @property
    def jacobian(self) -> Triplets:
        return self.pattern.triplets(self._entries())

    def _entries(self) -> Reals:
        first = len(self.values) + len(self.x)
        return self._whole[first : first + len(self.entries)]

    def jacobian_serial(self) -> int:
        """Return a number that is the same for two points only if their Jacobians are."""
        return self.serial if self.has_constraints else 0

    def reduced_gradient(self, multipliers: Reals) -> Reals:
        reduced = work_reals(len(self.x))
        self.find_reduced_gradient(multipliers, reduced)
        return as_array(reduced)

    def find_reduced_gradient(self, multipliers: Reals, reduced: Reals) -> None:
        """It is g - J' multipliers."""
        self.pattern.multiply_transposed(self.entries, multipliers, reduced)
        for j in range(len(reduced)):
            reduced[j] = self.gradient[j] - reduced[j]

    def copy(self) -> "Point":
        other = Point(self.layout)
        other.become(self)
        return other

    def scaled(self, units: Units) -> "Point":
        """Return this point in other units, which are measured in its present ones."""
        if units.are_ones:
            return self
        other = self.copy()
        other.objective, other.nonlinear_term = (
            self.objective / units.objective,
            self.nonlinear_term / units.objective,
        )
        for j in range(len(self.values)):
            other.values[j] /= units.values[j]
        for j in range(len(self.x)):
            other.gradient[j] *= units.column[j] / units.objective
        for k in range(len(self.entries)):
            other.entries[k] *= units.column[self.pattern.column[k]] / units.row[self.pattern.row[k]]
        return other

    def without_objective(self) -> "Point":
        other = self.copy()
        other.objective = 0.0
        fill(other.gradient, 0.0)
        return other

    def become(self, other: "Point") -> None:
        if self.layout is not other.layout:
            self._allocate(other.layout)
        copy(other.block, self.block)
        self.objective, self.nonlinear_term = other.objective, other.nonlinear_term
        self.given_objective, self.place, self.serial = other.given_objective, other.place, other.serial
        self.has_objective, self.has_constraints = other.has_objective, other.has_constraints
        self.has_derivatives, self.lacks_derivatives = other.has_derivatives, other.lacks_derivatives

    def change_layout(self, layout: Layout) -> None:
        """Keep x, and what the objective gave."""
        values, given_gradient = self.values, self.given_gradient
        self._allocate(layout)
        copy(values, self.values)
        copy(given_gradient, self.given_gradient)

    def _allocate(self, layout: Layout) -> None:
        n, size = layout.n, layout.n + layout.m
        entries_end = size + n + layout.pattern.count
        rows_end = entries_end + layout.products + layout.nonlinear_rows
        end = rows_end + layout.of_constraints.count
        self.block = self._whole = reals(end + layout.of_objective.count)
        self.layout, self.pattern = layout, layout.pattern
        self.values, self.x, self.activity = self.block[:size], self.block[:n], self.block[n:size]
        self.gradient, self.entries = self.block[size : size + n], self.block[size + n : entries_end]
        self.hessian_product = self.block[entries_end : entries_end + layout.products]
        self.given_rows = self.block[entries_end + layout.products : rows_end]
        self.given_jacobian, self.given_gradient = self.block[rows_end:end], self.block[end:]


Sample: TypeAlias = Point  # It may have no derivatives yet.
