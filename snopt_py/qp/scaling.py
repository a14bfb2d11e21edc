"""From a Problem to a Program. Every scale is a power of two, so scaling changes no digit."""


import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals, integers, reals
from snopt_py.linalg.sparse.csc_products import combined_columns, combined_rows, csc_arrays, csc_diagonal
from snopt_py.linalg.stop_check import ShouldStop
from snopt_py.model.problem import Problem, given_scales, hessian_times, nonlinear_columns
from snopt_py.model.records import ScalingPass
from snopt_py.qp.geometric_scaling import GeometricScaling
from snopt_py.qp.program import Hessian, Program, Sparse
from snopt_py.qp.scaled_copies import bordered, scaled
from snopt_py.qp.settings import LARGEST_EXPONENT
from snopt_py.qp.typical_sizes import largest_finite, nearest_power, nearest_powers, typical

MOST_PASSES = 10  # Geometric means are taken at most this often.
LARGE_RIGHT_SIDE = 1e3  # Scale option 2 brings a typical right-hand side down to this.
SMALL_BOUNDS = 1e-14, 1e-3  # Bounds that are all smaller than the first may be rounding errors of zero.


def scale(
    problem: Problem, option: int, tolerance: float, should_stop: ShouldStop = bool
) -> tuple[Program, list[ScalingPass]]:
    n = len(problem.cost)
    lower = np.concatenate([problem.lower, problem.row_lower])
    upper = np.concatenate([problem.upper, problem.row_upper])
    is_bounded = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
    curvature = np.zeros(n)
    if isinstance(problem.hessian, sp.csc_array):
        curvature = np.abs(csc_diagonal(problem.hessian))
    unit, objective_unit = np.ones(len(lower)), 1.0
    passes: list[ScalingPass] = []
    if option > 0 and (scales := given_scales(problem)) is not None:
        unit = power_of_two(scales)
    elif option > 0 and np.count_nonzero(combined_rows(problem.matrix, is_bounded.astype(float), sizes=True)):
        unit, passes = _units(problem.matrix, is_bounded, curvature, tolerance, should_stop)
    matrix = scaled(problem.matrix, is_bounded / unit[n:], unit[:n])
    if option > 1:
        unit *= _right_side_unit(matrix, lower / unit, upper / unit)
    if option > 0:
        unit *= _small_bounds_unit(lower / unit, upper / unit)
        objective_unit = _typical((np.abs(problem.cost) + curvature * unit[:n]) * unit[:n])
    if problem.maximize:
        objective_unit = -objective_unit
    program = Program(
        matrix=matrix,
        lower=lower / unit,
        upper=upper / unit,
        cost=problem.cost * unit[:n] / objective_unit,
        hessian=_scaled_hessian(problem, unit[:n], objective_unit),
        nonlinear=nonlinear_columns(problem),
        unit=unit,
        objective_unit=objective_unit,
        constant=problem.constant,
        elastic=np.concatenate([problem.elastic, problem.row_elastic]),
    )
    return program, passes


def _units(
    matrix: Sparse, is_bounded: Mask, curvature: Reals, tolerance: float, should_stop: ShouldStop
) -> tuple[Reals, list[ScalingPass]]:
    """The square root of a Hessian's diagonal scales as a row does, so it has a say in column scales."""
    columns = bordered(*csc_arrays(matrix), is_bounded.astype(np.intc), np.sqrt(curvature))
    scales = GeometricScaling(columns, matrix.shape[0] + 1, integers(sum(matrix.shape) + 1))
    unit, passes = _run_passes(scales, tolerance, should_stop)
    return unit[:-1], passes


def equilibrate(matrix: Sparse, tolerance: float, held: Integers) -> tuple[Reals, list[ScalingPass]]:
    """The variables that are `held` keep the unit 1."""
    columns = bordered(*csc_arrays(matrix), integers(matrix.shape[0], 1), reals(matrix.shape[1]))
    return _run_passes(GeometricScaling(columns, matrix.shape[0], held), tolerance, bool)


def _run_passes(
    scales: GeometricScaling, tolerance: float, should_stop: ShouldStop
) -> tuple[Reals, list[ScalingPass]]:
    """Take geometric means while they narrow the worst column, then make each column's largest entry 1."""
    passes: list[ScalingPass] = []
    while True:
        scales.measure()
        passes.append(ScalingPass(scales.smallest, scales.largest, scales.ratio))
        has_stalled = len(passes) > 2 and scales.ratio >= tolerance * passes[-2].ratio
        if has_stalled or len(passes) > MOST_PASSES or should_stop():
            break
        scales.scale_rows(False)
        scales.scale_columns(False)
    scales.scale_rows(True)
    scales.scale_columns(True)
    return power_of_two(np.concatenate([scales.column, scales.row])), passes


def _right_side_unit(matrix: Sparse, lower: Reals, upper: Reals) -> float:
    """Variables that cannot be zero act as a right-hand side. If that is large, so is the solution."""
    n = matrix.shape[1]
    forced = np.clip(0.0, lower, upper)
    right_side = forced[n:] - combined_columns(matrix, forced[:n])
    return max(1.0, _typical(right_side / LARGE_RIGHT_SIDE))


def _small_bounds_unit(lower: Reals, upper: Reals) -> float:
    """If every bound is tiny, so is the solution, and the feasibility tolerance would hide any conflict."""
    size = max(largest_finite(lower), largest_finite(upper))
    return nearest_power(size, LARGEST_EXPONENT) if SMALL_BOUNDS[0] < size < SMALL_BOUNDS[1] else 1.0


def _scaled_hessian(problem: Problem, unit: Reals, objective_unit: float) -> Hessian | None:
    if problem.hessian is None:
        return None
    if callable(problem.hessian):
        return lambda x: hessian_times(problem, x * unit) * unit / objective_unit
    return scaled(problem.hessian, unit / objective_unit, unit)


def _typical(values: Reals) -> float:
    return nearest_power(typical(values), LARGEST_EXPONENT)


def power_of_two(values: Reals, most_places: int = LARGEST_EXPONENT) -> Reals:
    return nearest_powers(np.asarray(values, np.float64), most_places)
