"""The vectors that high print levels add to the iteration logs."""

from collections.abc import Iterator

import numpy as np

from snopt_py.model.problem import Problem, Vector, function_columns, function_rows, nonlinear_columns
from snopt_py.model.records import Major
from snopt_py.model.start import BASIC, SUPERBASIC

PER_LINE = 5  # values


def major_vectors(problem: Problem, record: Major, digits: int) -> Iterator[str]:
    """The four decimal digits switch on the Jacobian, the constraints, the multipliers and x."""
    if not digits:
        return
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
        for j in np.flatnonzero(function_columns(problem, False)):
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
