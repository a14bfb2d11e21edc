"""QPOPT's iteration logs, its exit lines and its solution listing."""

from collections.abc import Callable, Iterator

import numpy as np

from snopt_py.model.problem import Problem
from snopt_py.model.records import Iteration, Phase, WorkingSetFacts
from snopt_py.model.solution import Exit, Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.iteration_tables import Columns, merit
from snopt_py.report.listing import keys, slacks
from snopt_py.report.major_table import vector_lines
from snopt_py.report.table import Column

VECTORS_LEVEL, DIAGONALS_LEVEL = 20, 30
_STATE_WORDS = {AT_LOWER: "LL", AT_UPPER: "UL", BETWEEN: "TF"}


def _facts(row: Iteration) -> WorkingSetFacts:
    assert row.working_set
    return row.working_set


def _change(label: str, end: int, change: Callable[[WorkingSetFacts], tuple[int, str]]) -> Column[Iteration]:
    return Column(
        label, end, "d", lambda row: change(_facts(row))[0], None, lambda row: change(_facts(row))[1]
    )


def _first_columns() -> Columns:
    return [
        Column("Itn", 5, "d", lambda row: row.number),
        _change("Jdel", 10, lambda facts: facts.deleted),
        _change("Jadd", 16, lambda facts: facts.added),
        Column("Step", 26, ".1E", lambda row: row.step),
        Column("Ninf", 31, "d", lambda row: row.infeasibilities),
        Column("Sinf/Objective", 47, ".8E", merit),
    ]


def summary_columns(like: Iteration, quadratic: bool) -> Columns:
    return [
        *_first_columns(),
        Column("Norm gZ", 56, ".1E", lambda row: row.gradient_norm),
        Column("Zr", 61, "d", lambda row: row.superbasics),
        Column("Art", 66, "d", lambda row: _facts(row).artificials),
    ]


def print_columns(like: Iteration, quadratic: bool) -> Columns:
    columns: Columns = [
        *_first_columns(),
        Column("Bnd", 52, "d", lambda row: _facts(row).bounds),
        Column("Lin", 57, "d", lambda row: _facts(row).rows),
        Column("Art", 62, "d", lambda row: _facts(row).artificials),
        Column("Zr", 67, "d", lambda row: row.superbasics),
        Column("Norm gZ", 76, ".1E", lambda row: row.gradient_norm),
        Column("NOpt", 81, "d", _nonoptimal),
        Column("Min LM", 91, ".2E", lambda row: row.reduced_gradient + 0.0),
        Column("Cond T", 99, ".1E", lambda row: _facts(row).condition),
    ]
    curvature: Columns = [
        Column("Cond Rz", 107, ".1E", lambda row: row.condition if row.superbasics else None),
        Column("Rzz", 116, ".1E", lambda row: _facts(row).last_pivot),
    ]
    return columns + curvature * quadratic


def _nonoptimal(row: Iteration) -> int | None:
    return row.nonoptimal if _facts(row).has_multipliers and row.phase is not Phase.FEASIBILITY else None


def details(row: Iteration, level: int) -> Iterator[str]:
    facts = _facts(row)
    if level >= VECTORS_LEVEL:
        yield from vector_lines("Values of the variables and the constraints", facts.point.value)
        if facts.has_multipliers:
            yield from vector_lines("Multipliers", facts.multipliers)
    if level >= DIAGONALS_LEVEL:
        for name, diagonal in zip("TR", facts.diagonals, strict=True):
            yield from vector_lines(f"Diagonals of {name}", diagonal)


def exit_lines(exit: Exit) -> list[str]:
    return [f" Exit QPOPT - {exit.text}"]


def farewell(problem: Problem, options: SparseOptions, exit: Exit, solution: Solution) -> list[str]:
    kind = "FP" if options.goal == "feasible" else "LP" if problem.hessian is None else "QP"
    return [f" Exit from {kind} problem after{solution.point.iteration:4d} iterations.  Inform = {exit.code}"]


def listing(problem: Problem, solution: Solution, options: SparseOptions) -> Iterator[str]:
    n, start, tolerance = len(problem.cost), solution.point.start, options.feasibility_tolerance
    names, marks = problem.column_names + problem.row_names, keys(solution, options, np.inf)
    width = max(8, max(map(len, names), default=0))
    multipliers = np.concatenate([solution.reduced_gradient[:n], solution.multipliers]) * (
        start.state != BASIC
    )
    is_bounded = np.isfinite(solution.lower) | np.isfinite(solution.upper)
    figures = np.column_stack(
        [start.value, solution.lower, solution.upper, multipliers, np.abs(slacks(solution))]
    )

    def record(j: int) -> str:
        value, lower, upper = figures[j, :3]
        state = "EQ" if lower == upper else _STATE_WORDS.get(start.state[j], "FR")
        state = "--" if value < lower - tolerance else "++" if value > upper + tolerance else state
        values = "".join(map(_number, figures[j, : 4 + is_bounded[j]].tolist()))
        return f" {names[j]:{width}}{j + 1 if j < n else j + 1 - n:7d} {marks[j]}  {state}{values}"

    labels = "".join(
        f"{label:>16}" for label in ("Value", "Lower bound", "Upper bound", "Lagr multiplier", "Slack")
    )
    for title, members in ("Variable", range(n)), ("Constraint", range(n, len(names))):
        yield from ("", f" {title:{width + 8}}State{labels}", "")
        yield from map(record, members)


def _number(value: float) -> str:
    return f"{'.' if value == 0 else 'None' if np.isinf(value) else format(value, '.7G'):>16}"
