"""From a Problem to a Program. Every scale is a power of two, so scaling changes no digit."""

import copy

import numpy as np
import scipy.sparse as sp

from snopt_py.linalg.sparse.arrays import Mask, Reals
from snopt_py.linalg.sparse.packed_lines import PackedLines
from snopt_py.model.problem import Problem, given_scales, hessian_times, nonlinear_columns
from snopt_py.model.records import ScalingPass
from snopt_py.qp.geometric_scaling import GeometricScaling
from snopt_py.qp.program import Hessian, Program, Sparse

MOST_PASSES = 10  # Geometric means are taken at most this often.
LARGEST_EXPONENT = 60  # No scale is further than this many binary places from 1.
LARGE_RIGHT_SIDE = 1e3  # Scale option 2 brings a typical right-hand side down to this.
SMALL_BOUNDS = 1e-14, 1e-3  # Bounds that are all smaller than the first may be rounding errors of zero.


def scale(problem: Problem, option: int, tolerance: float) -> tuple[Program, list[ScalingPass]]:
    n = len(problem.cost)
    lower = np.concatenate([problem.lower, problem.row_lower])
    upper = np.concatenate([problem.upper, problem.row_upper])
    matrix = _without_rows(problem.matrix, np.isinf(problem.row_lower) & np.isinf(problem.row_upper))
    unit, objective_unit = np.ones(len(lower)), 1.0
    passes: list[ScalingPass] = []
    if option > 0 and (scales := given_scales(problem)) is not None:
        unit = power_of_two(scales)
    elif option > 0 and matrix.nnz:
        unit, passes = equilibrate(_with_curvature_row(matrix, problem), tolerance)
        unit = unit[: len(lower)]
    matrix.data *= np.repeat(unit[:n], np.diff(matrix.indptr))
    matrix.data /= unit[n:][matrix.indices]
    if option > 1:
        unit *= _right_side_unit(matrix, lower / unit, upper / unit)
    if option > 0:
        unit *= _small_bounds_unit(lower / unit, upper / unit)
        objective_unit = _objective_unit(problem, unit[:n])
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


def _without_rows(matrix: Sparse, dropped: Mask) -> Sparse:
    kept = copy.copy(matrix)
    kept.data = np.where(dropped[matrix.indices], 0.0, matrix.data)
    kept.indices, kept.indptr = matrix.indices.copy(), matrix.indptr.copy()
    kept.eliminate_zeros()
    return kept


def _with_curvature_row(matrix: Sparse, problem: Problem) -> Sparse:
    """The square root of a Hessian's diagonal scales as a row does, so it has a say in column scales."""
    if not isinstance(problem.hessian, sp.csc_array):
        return matrix
    row, (m, n) = np.sqrt(np.abs(problem.hessian.diagonal())), matrix.shape
    ends = matrix.indptr[1:][row > 0]
    start = matrix.indptr + np.append(0, np.cumsum(row > 0)).astype(np.intc)
    return sp.csc_array((np.insert(matrix.data, ends, row[row > 0]), np.insert(matrix.indices, ends, m), start), (m + 1, n))


def equilibrate(
    matrix: Sparse, tolerance: float, held: Mask | None = None
) -> tuple[Reals, list[ScalingPass]]:
    """Take geometric means while they narrow the worst column, then make each column's largest entry 1."""
    columns = PackedLines.from_compressed(matrix.indptr, matrix.indices, matrix.data)
    marks = np.zeros(sum(matrix.shape), np.intc) if held is None else held.astype(np.intc)
    scales = GeometricScaling(columns, matrix.shape[0], marks)
    passes: list[ScalingPass] = []
    while True:
        scales.measure()
        passes.append(ScalingPass(scales.smallest, scales.largest, scales.ratio))
        if len(passes) > MOST_PASSES or (len(passes) > 2 and scales.ratio >= tolerance * passes[-2].ratio):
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
    right_side = forced[n:] - matrix @ forced[:n]
    return max(1.0, _typical(right_side / LARGE_RIGHT_SIDE))


def _small_bounds_unit(lower: Reals, upper: Reals) -> float:
    """If every bound is tiny, so is the solution, and the feasibility tolerance would hide any conflict."""
    bounds = np.abs(np.append(lower, upper))
    size = bounds[bounds < np.inf].max(initial=0.0)
    return float(power_of_two(size)) if SMALL_BOUNDS[0] < size < SMALL_BOUNDS[1] else 1.0


def _objective_unit(problem: Problem, unit: Reals) -> float:
    sizes = problem.cost * unit
    if isinstance(problem.hessian, sp.csc_array):
        sizes = np.abs(sizes) + np.abs(problem.hessian.diagonal()) * unit * unit
    return _typical(sizes)


def _scaled_hessian(problem: Problem, unit: Reals, objective_unit: float) -> Hessian | None:
    if problem.hessian is None:
        return None
    if callable(problem.hessian):
        return lambda x: hessian_times(problem, x * unit) * unit / objective_unit
    hessian = problem.hessian.copy()
    hessian.data *= np.repeat(unit, np.diff(hessian.indptr)) * unit[hessian.indices] / objective_unit
    return hessian


def _typical(values: Reals) -> float:
    """Return the power of two nearest the geometric mean of the nonzeros."""
    sizes = np.abs(values[values != 0.0])
    return float(power_of_two(np.exp2(np.log2(sizes).mean()))) if len(sizes) else 1.0


def power_of_two(values: Reals, most_places: int = LARGEST_EXPONENT) -> Reals:
    exponents: Reals = np.rint(np.log2(values))
    return np.exp2(np.minimum(np.maximum(exponents, -most_places), most_places))
