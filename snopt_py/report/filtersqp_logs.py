"""filterSQP's line for each iteration, its statistics and its solution listing."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from snopt_py.model.problem import Problem
from snopt_py.model.records import FilterStep, Major
from snopt_py.model.solution import Exit, Solution
from snopt_py.model.start import BASIC
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.listing import exponential
from snopt_py.report.major_table import vector_lines
from snopt_py.report.table import Column

SCALARS_LEVEL, VECTORS_LEVEL = 2, 3

_ISTAT = (
    "dimension of null space at solution",
    "number of iterations",
    "number of feasibility iterations",
    "number of objective evaluations",
    "number of constraint evaluations",
    "number of gradient evaluations",
    "number of Hessian evaluations",
    "number of QPs with mode <= 2",
    "number of QPs with mode >= 4",
    "total number of QP pivots",
    "number of SOC steps",
    "maximum size of filter",
    "maximum size of phase I filter",
    "number of QP crashes",
)
_RSTAT = (
    "l_2 norm of KT residual",
    "mu_max",
    "largest modulus multiplier",
    "l_inf norm of final step",
    "final constraint violation h(x)",
    "hJ(x), in phase I",
    "hJt(x), in phase I",
)


def _step(row: Major) -> FilterStep:
    assert row.filter_step
    return row.filter_step


def _kind(row: Major) -> str | None:
    step = _step(row)
    return f"{'+' if step.is_accepted else '-'}{step.phase}{step.order}" if step.order else None


COLUMNS: list[Column[Major]] = [
    Column("iter", 6, "d", lambda row: row.number),
    Column("rho", 17, ".3E", lambda row: _step(row).radius),
    Column("||d||", 28, ".3E", lambda row: _step(row).length),
    Column("f / hJ", 44, ".7E", lambda row: _step(row).objective + 0.0),
    Column("||c||/hJt", 55, ".3E", lambda row: _step(row).violation),
    Column("penalty fcn", 71, ".7E", lambda row: _step(row).penalty_function + 0.0),
    Column("IS", 76, "s", _kind, suffix=lambda row: _step(row).rule),
]


def details(problem: Problem, row: Major, level: int) -> Iterator[str]:
    step, n = _step(row), len(problem.cost)
    if level >= SCALARS_LEVEL:
        yield f"   QP pivots {row.minors:8d}   predicted reduction {step.predicted_gain + 0.0:11.3E}"
        yield f"   evaluations {row.evaluations:6d}   optimality error {row.optimality:14.3E}"
        yield f"   filter size {len(step.entries):6d}"
    if level >= VECTORS_LEVEL:
        yield from vector_lines("Variables", row.point.value[:n])
        yield from vector_lines("Constraints", row.point.value[n:])
        yield from vector_lines("Multipliers", row.multipliers)
        yield from vector_lines("Filter, in pairs", np.ravel(step.entries))


def exit_lines(exit: Exit) -> list[str]:
    return [f" ifail ={exit.code:3d} -- {exit.text}"]


def statistics(solution: Solution) -> Iterator[str]:
    if solution.filter_statistics:
        values = astuple(solution.filter_statistics)
        for k, label in enumerate(_ISTAT):
            yield f" istat({k + 1:2d})  {label:38}{values[k]:14d}"
        for k, label in enumerate(_RSTAT):
            yield f" rstat({k + 1:2d})  {label:38}{values[len(_ISTAT) + k]:14.5E}"


def listing(problem: Problem, solution: Solution, options: SparseOptions) -> Iterator[str]:
    n, start, names = len(problem.cost), solution.point.start, problem.column_names + problem.row_names
    width = max(10, max(map(len, names), default=0))
    on_bounds = np.where(start.state[:n] == BASIC, 0.0, solution.reduced_gradient[:n])
    figures = np.column_stack(
        [solution.lower, start.value, solution.upper, np.append(on_bounds, solution.multipliers)]
    )
    labels = "".join(f"{label:>16}" for label in ("lower bound", "value", "upper bound", "multiplier"))
    yield from ("", f" f* ={solution.objective:18.10E}")
    for title, members in ("Variable", range(n)), ("Constraint", range(n, len(names))):
        yield from ("", f" {title:{width}}{labels}", "")
        yield from (f" {names[j]:{width}}" + "".join(map(exponential, figures[j].tolist())) for j in members)
