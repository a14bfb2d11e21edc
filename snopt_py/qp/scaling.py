"""From a Problem to a Program. Every scale is a power of two, so scaling changes no digit."""

import numpy as np
from cython.cimports.libc.math import fabs, isfinite
from cython.cimports.snopt_py.linalg.sparse.views import as_array
from cython.cimports.snopt_py.linalg.sparse.work_arrays import work_integers, work_reals
from cython.cimports.snopt_py.linalg.vectors import (
    clipped,
    copy_integers,
)
from cython.cimports.snopt_py.qp.typical_sizes import largest_finite, nearest_power, nearest_powers, typical

from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals, integers, mask, reals
from snopt_py.linalg.sparse.csc_products import (
    are_equal,
    combined_rows,
    csc_arrays,
    csc_diagonal,
)
from snopt_py.linalg.stop_check import ShouldStop
from snopt_py.model.problem import Problem, given_scales, hessian_times, nonlinear_columns
from snopt_py.model.records import ScalingPass
from snopt_py.model.residuals import LinearResiduals
from snopt_py.qp.geometric_scaling import GeometricScaling
from snopt_py.qp.program import Hessian, Program, Sparse
from snopt_py.qp.scaled_copies import bordered, scaled
from snopt_py.qp.settings import LARGEST_EXPONENT
from snopt_py.qp.unscaled import Columns, Unscaled

MOST_PASSES = 10  # Geometric means are taken at most this often.
LARGE_RIGHT_SIDE = 1e3  # Scale option 2 brings a typical right-hand side down to this.
SMALL_BOUND = 1e-3
ROUNDED_ZERO = 1e-14  # Bounds that are all smaller than this may be rounding errors of zero.


def scale(problem: Problem, option: int, tolerance: float) -> Program:
    return MatrixScaling(problem, option, tolerance, bool).program(problem)


class MatrixScaling:
    """The part of the scaling that costs and finite bounds do not affect. It takes nearly all the time."""

    def __init__(self, problem: Problem, option: int, tolerance: float, should_stop: ShouldStop) -> None:
        self._option, self._original = option, Columns(problem.matrix)
        self._is_bounded, self._curvature = _bounded_rows(problem), _curvatures(problem)
        self._given, is_bounded, n = given_scales(problem), as_array(self._is_bounded), len(problem.cost)
        self.passes: list[ScalingPass] = []
        if option > 0 and self._given is not None:
            self._unit = power_of_two(self._given)
        elif option > 0 and (
            np.count_nonzero(combined_rows(problem.matrix, is_bounded.astype(float), sizes=True))
            or (problem.residuals is not None and n > 0)
        ):
            curvature = as_array(self._curvature)
            self._unit, self.passes = _units(problem.matrix, is_bounded, curvature, tolerance, should_stop)
        else:
            self._unit = work_reals(n + len(is_bounded), 1.0)
        unit = as_array(self._unit)
        self.matrix = scaled(problem.matrix, is_bounded / unit[n:], unit[:n])

    def fits(self, problem: Problem) -> bool:
        """Say whether this problem would get the same scaling, with the same options."""
        given = given_scales(problem)
        has_same_scales = given is self._given or np.array_equal(given, self._given)  # type: ignore[arg-type]
        matrix = self._original.matrix
        if not (has_same_scales and (problem.matrix is matrix or are_equal(problem.matrix, matrix))):
            return False
        lower, upper, changes = problem.row_lower, problem.row_upper, 0
        for i in range(len(lower)):
            changes += _is_bounded(lower[i], upper[i]) != self._is_bounded[i]
        curvature = _curvatures(problem)
        for j in range(len(curvature)):
            changes += curvature[j] != self._curvature[j]
        return changes == 0

    def program(self, problem: Problem) -> Program:
        given, n, size = Unscaled(problem, self._original), len(self._curvature), len(self._unit)
        lower, upper, unit, cost = work_reals(size), work_reals(size), work_reals(size), work_reals(n)
        for j in range(size):
            lower[j], upper[j] = given.lower[j] / self._unit[j], given.upper[j] / self._unit[j]
        common = self._right_side_unit(lower, upper) if self._option > 1 else 1.0
        if self._option > 0 and self._given is None and isinstance(problem.residuals, LinearResiduals):
            common = self._fitted_unit(problem.residuals, as_array(lower), as_array(upper))
        common *= _small_bounds_unit(lower, upper, common) if self._option > 0 else 1.0
        for j in range(len(unit)):
            unit[j], lower[j], upper[j] = self._unit[j] * common, lower[j] / common, upper[j] / common
        for j in range(n):
            cost[j] = (fabs(given.cost[j]) + self._curvature[j] * unit[j]) * unit[j]
        objective_unit = _typical(cost) if self._option > 0 else 1.0
        objective_unit *= -1.0 if problem.maximize else 1.0
        for j in range(n):
            cost[j] = given.cost[j] * unit[j] / objective_unit
        return Program(
            matrix=self.matrix,
            lower=as_array(lower),
            upper=as_array(upper),
            cost=as_array(cost),
            hessian=None
            if problem.hessian is None
            else _scaled_hessian(problem, as_array(unit)[:n], objective_unit),
            nonlinear=nonlinear_columns(problem),
            unit=as_array(unit),
            objective_unit=objective_unit,
            constant=problem.constant,
            elastic=_joined_codes(problem.elastic, problem.row_elastic),
            unscaled=given,
        )

    def _right_side_unit(self, lower: Reals, upper: Reals) -> float:
        """Variables that cannot be zero act as a right-hand side. If that is large, so is the solution."""
        n = len(self._curvature)
        forced, right_side = work_reals(n), work_reals(len(lower) - n)
        for j in range(n):
            forced[j] = clipped(0.0, lower[j], upper[j]) * self._unit[j]
        self._original.multiply(forced, right_side, False)
        for i in range(len(right_side)):
            activity = right_side[i] / self._unit[n + i] if self._is_bounded[i] else 0.0
            right_side[i] = (clipped(0.0, lower[n + i], upper[n + i]) - activity) / LARGE_RIGHT_SIDE
        return max(1.0, _typical(right_side))

    def _fitted_unit(self, residuals: LinearResiduals, lower: Reals, upper: Reals) -> float:
        """The solution of a least-squares problem is as large as its data or its constraints require."""
        lengths = np.sqrt(residuals.curvatures()) * as_array(self._unit)[: len(self._curvature)]
        fitted = np.linalg.norm(residuals.target) / _typical(lengths)
        forced = np.abs(np.clip(0.0, lower, upper))
        size = max(fitted, typical(forced) if forced.any() else 0.0)
        return nearest_power(size, LARGEST_EXPONENT) if 0 < size < np.inf else 1.0


def _joined_codes(first: Integers, second: Integers) -> Integers:
    both = work_integers(len(first) + len(second))
    copy_integers(first, both)
    copy_integers(second, both[len(first) :])
    return as_array(both)


def _bounded_rows(problem: Problem) -> Mask:
    lower, upper, is_bounded = problem.row_lower, problem.row_upper, mask(len(problem.row_lower))
    for i in range(len(lower)):
        is_bounded[i] = _is_bounded(lower[i], upper[i])
    return as_array(is_bounded)


def _is_bounded(lower: float, upper: float) -> bool:
    return isfinite(lower) != 0 or isfinite(upper) != 0


def _curvatures(problem: Problem) -> Reals:
    if problem.hessian is None or callable(problem.hessian):
        diagonal = as_array(work_reals(len(problem.cost)))
    else:
        diagonal = np.abs(csc_diagonal(problem.hessian))
    return (
        diagonal + problem.residuals.curvatures()
        if isinstance(problem.residuals, LinearResiduals)
        else diagonal
    )


def _units(
    matrix: Sparse, is_bounded: Mask, curvature: Reals, tolerance: float, should_stop: ShouldStop
) -> tuple[Reals, list[ScalingPass]]:
    """The square root of a Hessian's diagonal scales as a row does, so it has a say in column scales."""
    columns = bordered(*csc_arrays(matrix), is_bounded.astype(np.intc), np.sqrt(curvature))
    scales = GeometricScaling(columns, matrix.shape[0] + 1, integers(sum(matrix.shape) + 1))
    unit, passes = _run_passes(scales, tolerance, should_stop)
    return unit[: len(unit) - 1], passes


def equilibrate(matrix: Sparse, tolerance: float, held: Integers) -> tuple[Reals, list[ScalingPass]]:
    """The variables that are `held` keep the unit 1."""
    columns = bordered(*csc_arrays(matrix), integers(matrix.shape[0], 1), reals(matrix.shape[1]))
    return _run_passes(GeometricScaling(columns, matrix.shape[0], held), tolerance, bool)


def _run_passes(
    scales: GeometricScaling, tolerance: float, should_stop: ShouldStop
) -> tuple[Reals, list[ScalingPass]]:
    """Take geometric means while they narrow the worst column, then make each column's largest entry 1."""
    passes: list[ScalingPass] = []
    scales.measure()
    while True:
        passes.append(ScalingPass(scales.smallest, scales.largest, scales.ratio))
        has_stalled = len(passes) > 2 and scales.ratio >= tolerance * passes[len(passes) - 2].ratio
        if has_stalled or len(passes) > MOST_PASSES or should_stop():
            break
        scales.scale_rows(False)
        scales.scale_columns(False)
    scales.scale_rows(True)
    scales.scale_columns(True)
    return power_of_two(np.concatenate([scales.column, scales.row])), passes


def _small_bounds_unit(lower: Reals, upper: Reals, unit: float) -> float:
    """If every bound is tiny, so is the solution, and the feasibility tolerance would hide any conflict."""
    size = max(largest_finite(lower), largest_finite(upper)) / unit
    return nearest_power(size, LARGEST_EXPONENT) if ROUNDED_ZERO < size < SMALL_BOUND else 1.0


def _scaled_hessian(problem: Problem, unit: Reals, objective_unit: float) -> Hessian:
    if callable(problem.hessian):
        return lambda x: hessian_times(problem, x * unit) * unit / objective_unit
    return scaled(problem.hessian, unit / objective_unit, unit)


def _typical(values: Reals) -> float:
    return nearest_power(typical(values), LARGEST_EXPONENT)


def power_of_two(values: Reals, most_places: int = LARGEST_EXPONENT) -> Reals:
    return nearest_powers(np.asarray(values, np.float64), most_places)
