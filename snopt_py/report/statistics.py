"""The blocks that describe the problem, its scaling, the crash and a factorization."""

from collections.abc import Iterator, Mapping

import numpy as np

from snopt_py.linalg.lu.pivot_rules import Rule
from snopt_py.linalg.sparse.arrays import Mask
from snopt_py.model.problem import (
    Problem,
    Vector,
    function_columns,
    function_rows,
    has_functions,
    hessian_columns,
    nonlinear_columns,
)
from snopt_py.model.records import CrashCall, Factorization, Scaling
from snopt_py.options.sparse import SparseOptions


def mps_input(problem: Problem) -> Iterator[str]:
    objective = problem._origin.objective_row
    yield f" Name   {problem.name}"
    if objective is None:
        yield " ===>  Warning - no linear objective selected"
    else:
        yield f" ===>  Note --- row  {problem.row_names[objective]:8}  selected as linear part of objective."
    yield f" Rows   {len(problem.row_names):8d}"
    yield f" Columns{len(problem.cost):8d}"
    yield f" Elements {_count_elements(problem):6d}"


def _count_elements(problem: Problem) -> int:
    """Count the elements of the matrix, and those that the Jacobian may have in other places."""
    matrix, rows, columns = problem.matrix, function_rows(problem), function_columns(problem, False)
    if problem.constraints is None:
        return int(matrix.nnz)
    linear, pattern = matrix[rows][:, columns] != 0, problem.jacobian_pattern
    block = (
        linear.shape[0] * linear.shape[1] if pattern is None else (linear + (pattern[:, columns] != 0)).nnz
    )
    return int(matrix.nnz - linear.nnz + block)


def problem_size(problem: Problem, wording: Mapping[str, str]) -> Iterator[str]:
    (m, n), rows, columns = (
        problem.matrix.shape,
        len(function_rows(problem)),
        nonlinear_columns(problem).sum(),
    )
    in_objective, in_constraints = function_columns(problem, True), function_columns(problem, False)
    in_objective |= hessian_columns(problem)
    yield f" Nonlinear constraints{rows:8d}     Linear constraints{m - rows:8d}"
    yield f" Nonlinear variables  {columns:8d}     Linear variables  {n - columns:8d}"
    yield f" Jacobian  variables  {in_constraints.sum():8d}     Objective variables{in_objective.sum():7d}"
    if wording.get("Total constraints") != "":
        yield f" Total constraints    {m:8d}     Total variables   {n:8d}"


def matrix_statistics(problem: Problem, wording: Mapping[str, str]) -> Iterator[str]:
    matrix, (m, n) = problem.matrix, problem.matrix.shape
    free_rows = np.isinf(problem.row_lower) & np.isinf(problem.row_upper)
    movable = problem.lower < problem.upper
    counted = ~free_rows[matrix.indices] & np.repeat(movable, np.diff(matrix.indptr))
    yield from (" " + wording.get("Matrix statistics", "Matrix statistics"), " -----------------")
    yield "               Total      Normal        Free       Fixed     Bounded"
    yield _census(
        "Rows",
        problem.row_lower,
        problem.row_upper,
        np.isinf(problem.row_lower) ^ np.isinf(problem.row_upper),
    )
    nonnegative = (problem.lower == 0) & np.isinf(problem.upper)
    yield _census(
        "Columns",
        problem.lower,
        problem.upper,
        nonnegative | (np.isinf(problem.lower) & (problem.upper == 0)),
    )
    yield ""
    elements = _count_elements(problem)
    yield f" No. of matrix elements{elements:21d}     Density{100 * elements / max(m * n, 1):12.3f}"
    remarks = "  (excluding fixed columns,", "   free rows, and RHS)"
    yield from _extremes(matrix.data[counted], remarks, wording if has_functions(problem) else {})
    yield ""
    yield f" No. of objective coefficients{np.count_nonzero(problem.cost):14d}"
    if problem.cost.any():
        yield from _extremes(
            problem.cost[movable & (problem.cost != 0)], ("  (excluding fixed columns)", ""), {}
        )
    yield ""
    yield from problem_size(problem, wording)


def _census(label: str, lower: Vector, upper: Vector, normal: Mask) -> str:
    counts = [
        int(np.count_nonzero(kind)) for kind in (normal, np.isinf(lower) & np.isinf(upper), lower == upper)
    ]
    return f" {label:7}" + "".join(
        f"{count:12d}" for count in (len(lower), *counts, len(lower) - sum(counts))
    )


def _extremes(values: Vector, remarks: tuple[str, str], wording: Mapping[str, str]) -> Iterator[str]:
    biggest = np.abs(values).max(initial=0.0)
    extremes = {"Biggest": biggest, "Smallest": np.abs(values).min(initial=biggest)}
    for (label, value), remark in zip(extremes.items(), remarks, strict=True):
        yield f" {wording.get(label, label):25}{value:18.4E}{remark}"


def scaling(problem: Problem, record: Scaling, counts_mild_scales: bool = False) -> Iterator[str]:
    columns = len(problem.cost)
    yield from (" Scaling", " -------", "             Min elem    Max elem       Max col ratio")
    for number, (smallest, largest, ratio) in enumerate(record.passes):
        yield f" After{number:3d}{smallest:12.2E}{largest:12.2E}{ratio:20.9E}"
    yield ""
    yield (
        "            Min scale                       Max scale"
        + "      Between 0.5 and 2.0" * counts_mild_scales
    )
    for label, units in ("Col", record.unit[:columns]), ("Row", record.unit[columns:]):
        if len(units):
            extremes = (f" {label}{k + 1:7d}{units[k]:10.1E}" for k in (units.argmin(), units.argmax()))
            mild = np.count_nonzero((units >= 0.5) & (units <= 2))
            yield f"{'':11}".join(extremes) + f"{mild:17d}{100 * mild / len(units):8.1f}" * counts_mild_scales


def scales(record: Scaling, columns: int) -> Iterator[str]:
    yield from (" Row scales  r(i)      a(i,j)  =  r(i) * scaled a(i,j) / c(j)", " ----------------")
    yield from (f"{i:6d}{scale:#12.5G}" for i, scale in enumerate(record.unit[columns:], 1))
    yield from ("", " Column scales  c(j)      x(j)    =  c(j) * scaled x(j)", " -------------------")
    yield from (f"{j:6d}{scale:#12.5G}" for j, scale in enumerate(record.unit[:columns], 1))


def scale_and_price(options: SparseOptions) -> list[str]:
    """The older solvers repeat these two options in both logs."""
    return [f" Scale option{options.scale_option:3d},      Partial price{options.sections:8d}"]


def crash(call: CrashCall, option: int) -> Iterator[str]:
    if call.rows != "inequalities":
        yield from (f" Crash option{option:3d}", "")
    if call.rows != "all":
        yield f" Crash on linear {'E ' if call.rows == 'equalities' else 'LG'} rows:"
    yield f" Slacks{call.slacks:6d}  Free cols{call.free:6d}  Preferred{call.preferred:6d}"
    yield f" Unit  {call.unit:6d}  Double   {call.double:6d}  Triangle {call.triangle:6d}  Pad{call.pad:6d}"


def factorization(record: Factorization) -> Iterator[str]:
    lu, rule = record.statistics, record.pivoting.rule
    shape, total = "=" if lu.rows == lu.columns else ">", lu.lower_nonzeros + lu.upper_nonzeros
    largest = lu.largest_element or 1.0
    yield (
        f" Factor{record.number:7d}  Demand{record.reason:7d}  Itn{record.iteration:11d}"
        f"  Nonlin{record.nonlinear:8d}  Linear{record.linear:8d}  Slacks{record.slacks:8d}"
        f"  {record.kind} factorize"
    )
    yield (
        f" m{lu.rows:12d} {shape}n{lu.columns:12d}  Elems{lu.elements:9d}  Amax{lu.largest_element:10.1E}"
        f"  Density{100 * lu.elements / max(lu.rows * lu.columns, 1):7.2f}"
    )
    if lu.rank < lu.columns:
        deficiency = lu.columns - lu.rank
        yield f" Singular(m{shape}n)  rank{lu.rank:9d}  n-rank{deficiency:8d}  nsing{deficiency:9d}"
    yield (
        f" {('Merit', 'MerRP', 'MerCP')[rule]}{lu.mean_merit:8.1f}  lenL{lu.lower_nonzeros:9d}"
        f"  L+U{total:11d}  Cmpressns{lu.compressions:5d}"
        f"  Incres{100 * (total - lu.elements) / max(lu.elements, 1):8.2f}"
    )
    yield (
        f" Utri{lu.column_singletons:9d}  lenU{lu.upper_nonzeros:9d}"
        f"  Ltol{record.pivoting.factor_tolerance:10.1E}"
        f"  Umax{lu.largest_in_upper:10.1E}  Ugrwth{lu.largest_in_upper / largest:8.1E}"
    )
    growth = f"  Akmax{lu.largest_ever:9.1E}  Agrwth{lu.largest_ever / largest:8.1E}"
    yield (
        f" Ltri{lu.row_singletons:9d}  dense1{lu.fairly_dense_columns:7d}  Lmax{lu.largest_multiplier:10.1E}"
        + ("" if rule == Rule.PARTIAL else growth)
    )
    yield (
        f" bump{lu.rows - lu.column_singletons - lu.row_singletons:9d}  dense2{lu.dense_columns:7d}"
        f"  DUmax{lu.largest_diagonal:9.1E}  DUmin{lu.smallest_diagonal:9.1E}"
        f"  condU{lu.largest_diagonal / (lu.smallest_diagonal or 1.0):9.1E}"
    )
