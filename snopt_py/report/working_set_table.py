"""The iteration tables of the dense active-set method."""

import re
from collections.abc import Callable, Iterator

from snopt_py.model.phase import Phase
from snopt_py.model.problem import Vector
from snopt_py.model.records import Iteration, WorkingSetFacts
from snopt_py.report.dialect import Quantity
from snopt_py.report.iteration_table import Columns, phase_objective
from snopt_py.report.table import Column
from snopt_py.report.vectors import vector_lines

ITERATIONS_LEVEL, VECTORS_LEVEL, DIAGONALS_LEVEL = 5, 20, 30  # the print levels from which these appear
_CONSTRAINT_KIND = re.compile(r"(?<=\d)[LUEFA](?= )")  # the letter after Jdel or Jadd
LETTER_REMOVERS = {"Jdel": lambda line: (_CONSTRAINT_KIND.sub(" ", line), "")}
QUANTITIES = [
    Quantity("deleted", "Jdel", "The constraint let go: L lower, U upper, F temporary bound, A artificial."),
    Quantity(
        "added", "Jadd", "The constraint that stopped the step. Row i is number n + i; E is an equality."
    ),
    Quantity("bounds held", "Bnd", "Bounds in the working set."),
    Quantity("rows held", "Lin", "Rows in the working set."),
    Quantity("artificials", "Art", "Directions that are set aside, to keep the reduced Hessian definite."),
    Quantity("superbasics", "Zr", "The dimension of the subspace in which the objective is being minimized."),
    Quantity(
        "gradient",
        "Norm gZ|Norm Gz",
        "The length of the reduced gradient; zero at a minimizer in the subspace.",
    ),
    Quantity("free gradient", "Norm Gf", "The length of the gradient in the columns that no bound holds."),
    Quantity("price", "Min LM", "The multiplier of the constraint that was let go."),
    Quantity("working set condition", "Cond T", "A lower bound on the working set's condition number."),
    Quantity(
        "condition", "Cond Rz", "A lower bound on the condition number of the reduced Hessian's factor."
    ),
    Quantity("last pivot", "Rzz", "The curvature that is not positive, if there is one."),
]


def working_set_of(row: Iteration) -> WorkingSetFacts:
    assert row.working_set
    return row.working_set


def _change(label: str, end: int, change: Callable[[WorkingSetFacts], tuple[int, str]]) -> Column[Iteration]:
    return Column(
        label,
        end,
        "d",
        lambda row: change(working_set_of(row))[0],
        None,
        lambda row: change(working_set_of(row))[1],
    )


def _first_columns() -> Columns:
    return [
        Column("Itn", 5, "d", lambda row: row.number),
        _change("Jdel", 10, lambda facts: facts.deleted),
        _change("Jadd", 16, lambda facts: facts.added),
        Column("Step", 26, ".1E", lambda row: row.step),
        Column("Ninf", 31, "d", lambda row: row.infeasibilities),
        Column("Sinf/Objective", 47, ".8E", phase_objective),
    ]


def dense_summary_columns(like: Iteration, quadratic: bool) -> Columns:
    return [
        *_first_columns(),
        Column("Norm gZ", 56, ".1E", lambda row: row.gradient_norm),
        Column("Zr", 61, "d", lambda row: row.superbasics),
        Column("Art", 66, "d", lambda row: working_set_of(row).artificials),
    ]


def _working_set_columns() -> Columns:
    return [
        *_first_columns(),
        Column("Bnd", 52, "d", lambda row: working_set_of(row).bounds),
        Column("Lin", 57, "d", lambda row: working_set_of(row).rows),
        Column("Art", 62, "d", lambda row: working_set_of(row).artificials),
        Column("Zr", 67, "d", lambda row: row.superbasics),
    ]


def _condition_of_r(end: int) -> Column[Iteration]:
    return Column("Cond Rz", end, ".1E", lambda row: row.condition**0.5 if row.superbasics else None)


def dense_columns(like: Iteration, quadratic: bool) -> Columns:
    columns: Columns = [
        *_working_set_columns(),
        Column("Norm gZ", 76, ".1E", lambda row: row.gradient_norm),
        Column("NOpt", 81, "d", _nonoptimal),
        Column("Min LM", 91, ".2E", lambda row: row.reduced_gradient + 0.0),
        Column("Cond T", 99, ".1E", lambda row: working_set_of(row).condition),
    ]
    curvature: Columns = [
        _condition_of_r(107),
        Column("Rzz", 116, ".1E", lambda row: working_set_of(row).last_pivot),
    ]
    return columns + curvature * quadratic


def _nonoptimal(row: Iteration) -> int | None:
    return (
        row.nonoptimal if working_set_of(row).has_multipliers and row.phase is not Phase.FEASIBILITY else None
    )


def short_columns(like: Iteration, quadratic: bool) -> Columns:
    """This and the long form are the tables of the least-squares method."""
    return [
        Column("Itn", 4, "d", lambda row: row.number),
        Column("Step", 13, ".1E", lambda row: row.step),
        Column("Ninf", 18, "d", lambda row: row.infeasibilities),
        Column("Sinf/Objective", 33, ".6E", phase_objective),
        Column("Norm Gz", 42, ".1E", lambda row: row.gradient_norm),
    ]


def long_columns(like: Iteration, quadratic: bool) -> Columns:
    return [
        *_working_set_columns(),
        Column("Norm Gz", 76, ".1E", lambda row: row.gradient_norm),
        Column("Norm Gf", 85, ".1E", lambda row: working_set_of(row).free_gradient_norm),
        Column("Cond T", 93, ".1E", lambda row: working_set_of(row).condition),
        *[_condition_of_r(101)] * quadratic,
    ]


def iteration_vectors(row: Iteration, level: int, is_subproblem: bool = False) -> Iterator[str]:
    facts = working_set_of(row)
    if level >= VECTORS_LEVEL:
        subject = (
            "subproblem's variables and constraints" if is_subproblem else "variables and the constraints"
        )
        yield from vector_lines(f"Values of the {subject}", facts.point.value)
        if facts.has_multipliers:
            yield from vector_lines("Multipliers", facts.multipliers)
    if level >= DIAGONALS_LEVEL:
        yield from diagonal_lines(facts.diagonals)


def diagonal_lines(diagonals: tuple[Vector, Vector]) -> Iterator[str]:
    for name, diagonal in zip("TR", diagonals, strict=True):
        yield from vector_lines(f"Diagonals of {name}", diagonal)
