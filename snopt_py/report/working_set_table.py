"""The iteration tables of the dense active-set method."""

from collections.abc import Callable

from snopt_py.model.phase import Phase
from snopt_py.model.records import Iteration, WorkingSetFacts
from snopt_py.report.iteration_table import Columns, phase_objective
from snopt_py.report.table import Column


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


def dense_columns(like: Iteration, quadratic: bool) -> Columns:
    columns: Columns = [
        *_first_columns(),
        Column("Bnd", 52, "d", lambda row: working_set_of(row).bounds),
        Column("Lin", 57, "d", lambda row: working_set_of(row).rows),
        Column("Art", 62, "d", lambda row: working_set_of(row).artificials),
        Column("Zr", 67, "d", lambda row: row.superbasics),
        Column("Norm gZ", 76, ".1E", lambda row: row.gradient_norm),
        Column("NOpt", 81, "d", _nonoptimal),
        Column("Min LM", 91, ".2E", lambda row: row.reduced_gradient + 0.0),
        Column("Cond T", 99, ".1E", lambda row: working_set_of(row).condition),
    ]
    curvature: Columns = [
        Column("Cond Rz", 107, ".1E", lambda row: row.condition if row.superbasics else None),
        Column("Rzz", 116, ".1E", lambda row: working_set_of(row).last_pivot),
    ]
    return columns + curvature * quadratic


def _nonoptimal(row: Iteration) -> int | None:
    return (
        row.nonoptimal if working_set_of(row).has_multipliers and row.phase is not Phase.FEASIBILITY else None
    )
