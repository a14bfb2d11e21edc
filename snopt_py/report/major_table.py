"""The columns of SNOPT's major iteration log, and the vectors that Major print level JFDXbs adds to it."""

from collections.abc import Iterator

import numpy as np

from snopt_py.model.problem import Problem, Vector, function_columns, function_rows, nonlinear_columns
from snopt_py.model.records import Major
from snopt_py.model.start import BASIC, SUPERBASIC
from snopt_py.report.table import Column

Columns = list[Column[Major]]

# Each slot shows the first of its letters that applies.
FLAG_SLOTS = ("ns", "mM", "Rr", "Ddl", "i", "uztTw", "c")
PER_LINE = 5


def print_columns(constrained: bool, condition_label: str) -> Columns:
    """`constrained` says whether any row is nonlinear."""
    return [
        Column("Itns", 7, "d", lambda row: row.iterations),
        *_progress((13, 20, 28, 35, 44, 53, 68), constrained),
        Column("L+U", 76, "d", lambda row: row.factor_nonzeros),
        Column("BSwap", 82, "d", lambda row: row.swaps or None),
        Column("nS", 89, "d", lambda row: row.superbasics or None),
        Column(condition_label, 97, ".1E", lambda row: row.condition or None),
        *[Column[Major]("Penalty", 105, ".1E", lambda row: row.penalty or None)] * constrained,
        Column("", 114 if constrained else 106, "s", lambda row: "_" + _flags(row)),
    ]


def summary_columns(constrained: bool) -> Columns:
    return [
        *_progress((6, 13, 22, 29, 38, 47, 62), constrained),
        Column("nS", 69, "d", lambda row: row.superbasics or None),
        *[Column[Major]("Penalty", 77, ".1E", lambda row: row.penalty or None)] * constrained,
        Column("", 85 if constrained else 77, "s", _flags),
    ]


def _progress(ends: tuple[int, ...], constrained: bool) -> Columns:
    end = iter(ends).__next__
    return [
        Column("Major", end(), "d", lambda row: row.number),
        Column("Minors", end(), "d", lambda row: row.minors),
        Column("Step", end(), ".1E", lambda row: row.step if row.number else None),
        Column("nCon" if constrained else "nObj", end(), "d", lambda row: row.evaluations),
        Column(
            "Feasible",
            end(),
            ".1E",
            lambda row: row.feasibility if constrained else None,
            lambda row: row.is_feasible,
        ),
        Column("Optimal", end(), ".1E", lambda row: row.optimality, lambda row: row.is_optimal),
        Column("MeritFunction" if constrained else "Objective", end(), ".7E", lambda row: row.merit + 0.0),
    ]


def _flags(row: Major) -> str:
    return "".join(next((letter for letter in slot if letter in row.flags), " ") for slot in FLAG_SLOTS)


def details(problem: Problem, record: Major, digits: int) -> Iterator[str]:
    jacobian, functions, duals, variables = (digits // 10**place % 10 for place in (3, 2, 1, 0))
    n, rows = len(problem.cost), np.sort(function_rows(problem))
    if variables:
        yield from vector_lines("Nonlinear variables", record.point.value[:n][nonlinear_columns(problem)])
    if duals and len(rows):
        yield from vector_lines("Multiplier estimates", record.multipliers[rows])
    if functions and len(rows):
        yield from vector_lines("Constraint functions", record.point.value[n:][rows])
    if jacobian and len(rows):
        yield " x  and  Jacobian"
        matrix = record.jacobian.where(np.isin(record.jacobian.row, rows)).compressed()
        for j in np.flatnonzero(function_columns(problem)[1]):
            span = slice(matrix.indptr[j], matrix.indptr[j + 1])
            entries = [
                f"{i + 1:9d}{a:13.5E}" for i, a in zip(matrix.indices[span], matrix.data[span], strict=True)
            ]
            key = {BASIC: "BS", SUPERBASIC: "SBS"}.get(record.point.state[j], "NB")
            lead = f"{j + 1:7d}{record.point.value[j]:14.6E} {key:3}"
            for first in range(0, max(len(entries), 1), PER_LINE - 1):
                yield f"{lead if first == 0 else '':25}" + "".join(entries[first : first + PER_LINE - 1])


def vector_lines(title: str, values: Vector) -> Iterator[str]:
    yield f" {title}"
    for first in range(0, len(values), PER_LINE):
        yield "".join(f"{value + 0.0:16.7E}" for value in values[first : first + PER_LINE])
