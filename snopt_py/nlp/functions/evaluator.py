"""Evaluating a nonlinear problem. Points are in the evaluator's units.

Compiled code has a point of its own filled in by `evaluate` and `add_derivatives`, which return whether the
functions are defined there. The methods for Python return new points, and raise Undefined.
"""

from collections.abc import Callable
from functools import partial

import cython
import numpy as np
from cython.cimports.libc.math import isfinite, isnan
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import shared_reals, work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    add_multiple,
    copy,
    copy_integers,
    fill,
    inner,
    max_norm,
)

from snopt_py.control.watch import Watch
from snopt_py.linalg.sparse.arrays import Reals, integers, reals
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.linalg.sparse.csc_products import csc_pattern
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.linalg.tolerances import EPSILON
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Problem, hessian_times
from snopt_py.model.routine import Routine
from snopt_py.nlp.functions.function import Function, Output
from snopt_py.nlp.functions.point import Layout, Point, Sample
from snopt_py.nlp.functions.sum_of_squares import differences_for
from snopt_py.nlp.functions.taped_function import functions_of
from snopt_py.nlp.functions.units import Units
from snopt_py.qp.hessian_operator import CallableHessian, HessianOperator, SparseHessian

INTERVAL_REDUCTION = 8  # The finest differences divide the central interval by this.
_NO_FUNCTION = Pattern(integers(0), integers(0), (0, 0))


class Evaluator:
    """What is minimized is `sense` times the objective. With sense 0 the objective is not even evaluated.

    `problem` is the `original` in the present `units`. The typical sizes are in the user's units, and those
    at the first point are kept, with its objective and its rows.
    """

    error: Undefined  # It tells why the latest point was undefined.
    objective: Function | None
    constraints: Function | None
    units: Units
    _hessian: HessianOperator | None

    def __init__(
        self,
        problem: Problem,
        sense: float,
        derivative_level: int,
        intervals: tuple[float, ...],
        watch: Watch,
        precision: float = EPSILON,
    ) -> None:
        self.original, self.sense, self.precision, n = problem, sense, precision, len(problem.cost)
        self.typical = self.first_typical = Units.users(problem)
        self.origin = shared_reals(self, "origin", n)  # A column's size is at least its distance from this.
        self.first_objective, self.first_activity = 0.0, work_reals(len(problem.row_lower))
        self.most_variation = 1.0  # A greater fall from the first objective excuses no more than this one.
        self.objective, self.constraints = functions_of(problem, derivative_level, watch)
        self.differences = {
            each: differences_for(each, intervals) for each in (self.constraints, self.objective) if each
        }
        if callable(problem.hessian):
            self._hessian = CallableHessian(partial(hessian_times, problem), n)
        elif problem.hessian is not None:
            self._hessian = SparseHessian(problem.hessian, False)
        self.linear_pattern, self._users_cost, self._users_x = (
            csc_pattern(problem.matrix),
            problem.cost,
            work_reals(n),
        )
        self.nonlinear_rows = integers(0) if self.constraints is None else self.constraints.rows
        self._lay_out()
        self.change_units(self.typical)
        self.evaluations = self.gradients = self._serial = 0
        given = [each for each in (problem.objective, problem.constraints) if each is not None]
        self._has_routines = bool(given) and all(isinstance(each, Routine) for each in given)
        self._has_deferred = False
        self.on_error: Callable[[Undefined], None] | None = None
        self.uses_differences = self.uses_central_differences = self.uses_finest_differences = False

    def change_units(self, units: Units) -> None:
        if units is not self.units:
            self.units, self.problem = units, (problem := units.problem(self.original))
            self.linear_entries, self._cost, self._constant = (
                problem.matrix.data,
                problem.cost,
                problem.constant,
            )
            self.lower, self.upper = problem.lower, problem.upper
        for differences in self.differences.values():
            differences.review_lengths(as_array(units.column))

    def begin_at(self, point: Point) -> None:
        """Keep the figures of the first point."""
        self.first_objective = point.objective * self.units.objective
        for i in range(len(self.first_activity)):
            self.first_activity[i] = point.activity[i] * self.units.row[i]

    @property
    def linear(self) -> Triplets:
        return self.linear_pattern.triplets(as_array(self.linear_entries))

    def can_refine_differences(self) -> bool:
        return self.uses_differences and not self.uses_finest_differences

    def is_within_differences(self, old: Reals, new: Reals) -> bool:
        """Whether a step was taken, but one so short that forward differences could not have guided it."""
        unit = as_array(self.units.column)
        x, step = new * unit, np.abs(new - old) * unit
        return bool(step.any()) and any(
            (step <= each.forward_interval * each.lengths.at(x)).all() for each in self.differences.values()
        )

    def refine_differences(self) -> bool:
        """Go from forward to central differences, then to a shorter interval. After that, return False."""
        if not self.can_refine_differences():
            return False
        self.uses_central_differences, self.uses_finest_differences = True, self.uses_central_differences
        for differences in self.differences.values():
            if self.uses_finest_differences:
                differences.central_interval /= INTERVAL_REDUCTION
            else:
                differences.review_lengths()
        return True

    def with_new_intervals(self, point: Point) -> Point:
        """Estimate the missing derivatives again, with intervals that suit this point."""
        if not self.uses_differences:
            return point
        for differences in self.differences.values():
            differences.review_lengths()
        try:
            return self.differentiate(point)
        except Undefined:
            return point

    def at(self, x: Reals) -> Point:
        point = self.sample(x)
        with cython.nogil:
            is_defined = self.add_derivatives(point)
        return self._if_defined(point, is_defined)

    def sample(self, x: Reals, with_constraints: bool = True) -> Sample:
        """Without the constraints, the rows have only their linear parts."""
        point = self._new_point(x)
        with cython.nogil:
            is_defined = self.evaluate(point, with_constraints)
        return self._if_defined(point, is_defined)

    def trial(self, x: Reals) -> Sample:
        """Evaluate at a point that no method asked for, so that it is no error if that raises Undefined."""
        self.evaluations += 1
        point = self._new_point(x)
        with cython.nogil:
            is_defined = self._find_values(point, True)
        return self._if_defined(point, is_defined)

    def differentiate(self, sample: Sample) -> Point:
        point = sample.copy()
        with cython.nogil:
            is_defined = self.add_derivatives(point)
        return self._if_defined(point, is_defined)

    def with_sense(self, point: Point, sense: float) -> Point:
        """Drop the objective or take it up again. If it cannot be evaluated here, nothing changes."""
        before, self.sense, other = self.sense, sense, point.copy()
        try:
            return self._if_defined(other, self._find_values(other, True) and self.add_derivatives(other))
        except BaseException:
            self.sense = before
            raise

    def for_differences(self, x: Reals) -> Point:
        """Evaluate at a point that serves only to estimate second derivatives."""
        point = self._new_point(x)
        self._unscale(point)
        if self.constraints is not None:
            self.constraints.call_aside(self._users_x, "check", True)
            self._keep_constraints(self.constraints, point)
        if self.objective is not None and self.sense:
            self.objective.call_aside(self._users_x, "check", True)
            self._keep_objective(self.objective, point)
        return self._if_defined(point, self._find_values(point, True) and self._add_derivatives(point))

    def completed(self, point: Point) -> Point:
        """Return the point with its constraints evaluated, if they were left out."""
        if self.constraints is None or point.has_constraints:
            return point
        self.evaluations += self.objective is None
        return self.with_sense(point, self.sense)

    def output(self, point: Point, function: Function) -> Output | None:
        """Return what the function gave at the point, or None if it was not called there."""
        if function.is_objective and point.has_objective:
            derivatives = point.layout.of_objective.triplets(np.array(point.given_gradient))
            return Output(np.array([point.given_objective]), derivatives)
        if not function.is_objective and point.has_constraints:
            return Output(
                np.array(point.given_rows),
                point.layout.of_constraints.triplets(np.array(point.given_jacobian)),
            )
        return None

    def evaluate(self, point: Point, with_constraints: bool) -> bool:
        """Fill in the values at the x that the point has."""
        self.evaluations += with_constraints or self.objective is not None
        self._serial += 1
        point.place, point.has_objective, point.has_constraints = self._serial, False, False
        if self._find_values(point, with_constraints):
            return True
        with cython.gil:
            if self.on_error:
                self.on_error(self.error)
        return False

    def evaluate_values(self, point: Point, with_constraints: bool) -> bool:
        """This is `evaluate`, but routines are asked for their derivatives only if those are added later."""
        self._defer(self._has_routines and not self.uses_differences)
        is_defined = self.evaluate(point, with_constraints)
        self._defer(False)
        return is_defined

    def _defer(self, is_deferring: bool) -> None:
        self._has_deferred |= is_deferring
        if self.objective is not None:
            self.objective.is_deferring = is_deferring
        if self.constraints is not None:
            self.constraints.is_deferring = is_deferring

    def add_derivatives(self, point: Point) -> bool:
        self.gradients += 1
        if point.lacks_derivatives and self._has_deferred and not self.uses_differences:
            with_constraints = point.has_constraints
            point.has_objective = point.has_constraints = False
            if not self._find_values(point, with_constraints):
                return False
        return self._add_derivatives(point)

    def _add_derivatives(self, point: Point) -> bool:
        if point.lacks_derivatives:
            return self._estimate_derivatives(point)
        self._assemble(point, point.given_gradient, point.given_jacobian)
        return True

    def _new_point(self, x: Reals) -> Point:
        if len(x) != self.layout.n:
            raise ValueError(f"x has {len(x)} entries, not {self.layout.n}")
        point = Point(self.layout)
        copy(x, point.x)
        self._serial += 1
        point.place = self._serial
        return point

    def _if_defined(self, point: Point, is_defined: bool) -> Point:
        if not is_defined:
            raise self.error
        return point

    def _find_values(self, point: Point, with_constraints: bool) -> bool:
        """A function is not called if the point has its results already."""
        self._unscale(point)
        if with_constraints and self.constraints is not None and not point.has_constraints:
            if not self.constraints.evaluate(self._users_x):
                return self._fail(self.constraints)
            self._keep_constraints(self.constraints, point)
        point.has_objective &= self.sense != 0
        if self.objective is not None and self.sense and not point.has_objective:
            if not self.objective.evaluate(self._users_x):
                return self._fail(self.objective)
            self._keep_objective(self.objective, point)
        point.has_derivatives, point.lacks_derivatives = False, self._lacks_derivatives(point)

        self.linear_pattern.multiply(self.linear_entries, point.x, point.activity)
        for k in range(len(point.given_rows) if point.has_constraints else 0):
            i = self.nonlinear_rows[k]
            point.activity[i] += point.given_rows[k] / self.units.row[i]
        term = point.given_objective if point.has_objective else 0.0
        if self._hessian is not None:
            fill(point.hessian_product, 0.0)
            self._hessian.add_product(self._users_x, point.hessian_product)
            term += 0.5 * inner(self._users_x, point.hessian_product)
        point.nonlinear_term = term / self.units.objective
        point.objective = self.sense * (self._constant + inner(self._cost, point.x) + point.nonlinear_term)
        return isfinite(point.objective) or self._fail(None)

    def _unscale(self, point: Point) -> None:
        for j in range(len(point.x)):
            self._users_x[j] = point.x[j] * self.units.column[j]

    def _keep_constraints(self, function: Function, point: Point) -> None:
        if function.places is not self.layout.of_constraints:
            self._lay_out()
        if point.layout is not self.layout:
            point.change_layout(self.layout)
        copy(function.value, point.given_rows)
        copy(function.entry, point.given_jacobian)
        point.has_constraints = True

    def _keep_objective(self, function: Function, point: Point) -> None:
        point.given_objective, point.has_objective = function.value[0], True
        copy(function.entry, point.given_gradient)

    def _lacks_derivatives(self, point: Point) -> bool:
        lacks_gradient = self.objective is not None and self.objective.has_lacked and point.has_objective
        lacks_jacobian = (
            self.constraints is not None and self.constraints.has_lacked and point.has_constraints
        )
        if lacks_gradient and isnan(max_norm(point.given_gradient)):
            return True
        return lacks_jacobian and isnan(max_norm(point.given_jacobian))

    def _fail(self, function: Function | None) -> bool:
        self.error = Undefined("the objective overflows") if function is None else function.error
        return False

    def _lay_out(self) -> None:
        places = _NO_FUNCTION if self.constraints is None else self.constraints.places
        linear = self.linear_pattern.count
        row, column = work_integers(linear + places.count), work_integers(linear + places.count)
        copy_integers(self.linear_pattern.row, row)
        copy_integers(self.linear_pattern.column, column)
        for k in range(places.count):
            row[linear + k], column[linear + k] = self.nonlinear_rows[places.row[k]], places.column[k]
        of_objective = _NO_FUNCTION if self.objective is None else self.objective.places
        pattern = Pattern(as_array(row), as_array(column), self.linear_pattern.shape)
        self.layout = Layout(pattern, places, of_objective, self._hessian is not None)

    def _estimate_derivatives(self, point: Point) -> bool:
        self._unscale(point)
        x, found = np.array(self._users_x), {True: reals(0), False: reals(0)}
        for function, differences in self.differences.items():
            if output := self.output(point, function):
                try:
                    derivatives = differences.complete(x, output, self.uses_central_differences)
                except Undefined as error:
                    self.error = error
                    return False
                self.uses_differences |= derivatives is not output.derivatives
                found[function.is_objective] = derivatives.value
        self._assemble(point, found[True], found[False])
        return True

    def _assemble(self, point: Point, of_objective: Reals, of_constraints: Reals) -> None:
        """Add the functions' derivatives to those of the linear and quadratic terms, in the present units."""
        copy(self._users_cost, point.gradient)
        add_multiple(point.gradient, 1.0, point.hessian_product)
        for k in range(len(of_objective) if point.has_objective else 0):
            point.gradient[point.layout.of_objective.column[k]] += of_objective[k]
        for j in range(len(point.x)):
            point.gradient[j] *= self.sense * self.units.column[j] / self.units.objective

        copy(self.linear_entries, point.entries)
        linear = self.linear_pattern.count
        for k in range(linear, len(point.entries)):
            unit = self.units.column[point.pattern.column[k]] / self.units.row[point.pattern.row[k]]
            point.entries[k] = of_constraints[k - linear] * unit if point.has_constraints else 0.0
        self._serial += 1
        point.serial, point.has_derivatives = self._serial, True
