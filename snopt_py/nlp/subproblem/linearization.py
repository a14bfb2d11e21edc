"""The constraints linearized at a point x, as a scaled program in the step p from that point:

lower <= x + p <= upper   and   row_lower <= c(x) + J(x) p <= row_upper.
"""

from typing import Any

from cython.cimports.libc.math import fabs, isfinite
from cython.cimports.snopt_py.linalg.sparse.counting_sort import distinct_pairs, grouped
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    copy,
    fill,
    max_norm,
)
from cython.cimports.snopt_py.qp.typical_sizes import nearest_power

from snopt_py.control.monitor import Monitor
from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, mask, reals, share
from snopt_py.linalg.sparse.csc_products import csc_from
from snopt_py.linalg.sparse.pattern import Pattern
from snopt_py.linalg.tolerances import TIGHTEST
from snopt_py.model.problem import given_scales, nonlinear_columns
from snopt_py.model.records import Scaling
from snopt_py.model.start import ABOVE, AT_LOWER, AT_UPPER, BELOW
from snopt_py.nlp.functions.point import Point
from snopt_py.nlp.kkt_error import KktConditions
from snopt_py.nlp.plan import NlpPlan
from snopt_py.nlp.tolerances import STRICTNESS
from snopt_py.qp.program import Hessian, Program
from snopt_py.qp.scaling import equilibrate, power_of_two
from snopt_py.qp.settings import LARGEST_EXPONENT

SLIGHT = 1e-8  # A derivative this small says nothing of those at other points, so it has no say in scales.
STEEPEST = 1e3  # A steeper row is always scaled down to this, or its multiplier would be too small to show.
FLATTEST = 1e-2  # When rows are normalized, a flatter one is scaled up only as much as this one would be.


class Subprogram:
    """A `program` that `Linearization.write` can overwrite, for any point with this `pattern`.

    Entry k of the Jacobian goes to `entries[position[k]]`, which are those of the program's matrix.
    """

    def __init__(self, program: Program, pattern: Pattern, position: Integers, normalizes_rows: bool) -> None:
        """A normalized row has a largest entry of about 1."""
        self.program, self.pattern, self.position, self.entries = (
            program,
            pattern,
            position,
            program.matrix.data,
        )
        self.normalizes_rows, self.row_factor, self.jacobian_serial = (
            normalizes_rows,
            work_reals(program.m),
            -1,
        )


class Linearization:
    """Vectors hold the columns and then the rows. The rows' units may change with the point."""

    _pattern: Pattern | None

    def __init__(self, conditions: KktConditions, first: Point, plan: NlpPlan, monitor: Monitor) -> None:
        self.problem, self.n, self.m = (problem := conditions.evaluator.problem), conditions.n, conditions.m
        self.objective_unit = conditions.evaluator.units.objective * (-1.0 if problem.maximize else 1.0)
        self.lower, self.upper = (
            share(self, "lower", conditions.lower),
            share(self, "upper", conditions.upper),
        )
        self.nonlinear = share(self, "nonlinear", nonlinear_columns(problem))
        self._classify(conditions)
        tolerances = plan.tolerances
        self.tolerance = self._usual_tolerance = STRICTNESS * min(tolerances.linear, tolerances.nonlinear)
        self.unit = share(self, "unit", self._choose_units(first, plan, monitor))
        self._row_unit, self._largest = as_array(self.unit)[self.n :].copy(), work_reals(self.m)

    def program(
        self, point: Point, hessian: Hessian | None = None, may_be_indefinite: bool = False
    ) -> Program:
        """Return a new one. The Hessian must be scaled already."""
        return self.subprogram(point, hessian, may_be_indefinite, False).program

    def subprogram(
        self, point: Point, hessian: Any, may_be_indefinite: bool, normalizes_rows: bool
    ) -> Subprogram:
        (start, row, position), size = self._compress(point.pattern), self.n + self.m
        program = Program(
            matrix=csc_from(start, row, reals(len(row)), self.m),
            lower=reals(size),
            upper=reals(size),
            cost=reals(self.n),
            hessian=hessian,
            may_be_indefinite=may_be_indefinite,
            nonlinear=as_array(self.nonlinear),
            elastic=as_array(self.elastic),
            unit=reals(size),
            objective_unit=self.objective_unit,
            constant=0.0,
        )
        subprogram = Subprogram(program, point.pattern, position, normalizes_rows)
        self.write(point, subprogram)
        return subprogram

    def write(self, point: Point, to: Subprogram) -> bool:
        """Make the program that of this point. Return whether its matrix changed."""
        is_new = point.jacobian_serial() != to.jacobian_serial
        if is_new:
            self._write_matrix(point, to)
        for j in range(self.n + self.m):
            to.program.lower[j] = (self.lower[j] - point.values[j]) / to.program.unit[j]
            to.program.upper[j] = (self.upper[j] - point.values[j]) / to.program.unit[j]
        for j in range(self.n):
            to.program.cost[j] = point.gradient[j] * self.unit[j]
        to.program.constant = self.objective_unit * point.objective
        return is_new

    def follow(self, row_unit: float) -> None:
        """Tighten the tolerance while a row is violated that may only be so by a small share of its unit."""
        tighter = self._usual_tolerance * min(1.0, 0.1 * row_unit / STRICTNESS)
        self.tolerance = max(tighter, min(TIGHTEST, self._usual_tolerance))

    def reached(self, j: int, state: int, value: float) -> float:
        """Return the value of variable j, or else the bound that its state puts it on."""
        return self.upper[j] if state == AT_UPPER else self.lower[j] if state == AT_LOWER else value

    def _write_matrix(self, point: Point, to: Subprogram) -> None:
        """A new Jacobian sets the units of the rows."""
        fill(self._largest, 0.0)
        for k in range(len(point.entries)):
            i = point.pattern.row[k]
            self._largest[i] = max(
                self._largest[i], fabs(point.entries[k]) * self.unit[point.pattern.column[k]]
            )
        copy(self.unit, to.program.unit)
        for i in range(self.m):
            largest, unit = self._largest[i] if self.constraining[i] else 0.0, self._row_unit[i]
            if largest > STEEPEST * unit:
                unit = max(unit, nearest_power(largest / STEEPEST, LARGEST_EXPONENT))
            self.unit[self.n + i] = unit
            if to.normalizes_rows and largest > 0:
                unit *= nearest_power(max(largest / unit, FLATTEST), LARGEST_EXPONENT)
            to.program.unit[self.n + i], to.row_factor[i] = unit, self.constraining[i] / unit
        fill(to.entries, 0.0)
        for k in range(len(point.entries)):
            factor = self.unit[point.pattern.column[k]] * to.row_factor[point.pattern.row[k]]
            to.entries[to.position[k]] += point.entries[k] * factor
        to.jacobian_serial = point.jacobian_serial()

    def _compress(self, pattern: Pattern) -> tuple[Integers, Integers, Integers]:
        """Return the pointers and the rows of the matrix by columns, and the position of each entry."""
        if pattern is not self._pattern:
            column, row, position = distinct_pairs(pattern.column, pattern.row, max(self.m, self.n))
            self._pattern, self._compressed = pattern, (grouped(column, self.n)[0], row, position)
        return self._compressed

    def _classify(self, conditions: KktConditions) -> None:
        self.constraining, self.elastic = mask(self.m), share(self, "elastic", integers(self.n + self.m))
        self.has_elastic_rows, self.is_all_nonlinear = conditions.has_nonlinear_rows, True
        for i in range(self.m):
            self.constraining[i] = isfinite(self.lower[self.n + i]) or isfinite(self.upper[self.n + i])
            self.elastic[self.n + i] = BELOW | ABOVE if conditions.is_nonlinear[i] else 0
        for j in range(self.n):
            self.is_all_nonlinear &= self.nonlinear[j] != 0

    def _choose_units(self, point: Point, plan: NlpPlan, monitor: Monitor) -> Reals:
        """Scale option 1 leaves the nonlinear columns and rows alone."""
        if plan.scale_option and (scales := given_scales(self.problem)) is not None:
            monitor.tell(Scaling([], power_of_two(scales)))
            return power_of_two(scales)
        held, free, is_partial = work_integers(self.n + self.m), 0, plan.scale_option == 1
        for j in range(len(held) if plan.scale_option else 0):
            held[j] = (self.nonlinear[j] if j < self.n else self.elastic[j] > 0) if is_partial else 0
            free += not held[j]
        if not free:
            return reals(len(held), 1.0)

        start, row, position = self._compress(point.pattern)
        matrix = csc_from(start, row, reals(len(row)), self.m)
        if not self._add_telling_entries(point, position, matrix.data):
            return reals(len(held), 1.0)
        unit, passes = equilibrate(matrix, plan.scale_tolerance, as_array(held))
        if monitor.wants_progress:
            monitor.tell(Scaling(passes, unit.copy()))
        return unit

    def _add_telling_entries(self, point: Point, position: Integers, entries: Reals) -> bool:
        """Return whether any entry has a say in the scales."""
        for k in range(len(point.entries)):
            i = point.pattern.row[k]
            if self.constraining[i] and (not self.elastic[self.n + i] or fabs(point.entries[k]) > SLIGHT):
                entries[position[k]] += point.entries[k]
        return max_norm(entries) != 0
