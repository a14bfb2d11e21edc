"""MINOS's tables of simplex and reduced-gradient iterations."""

from collections.abc import Callable

from snopt_py.model.phase import Phase
from snopt_py.model.records import Descent, Iteration
from snopt_py.report.iteration_table import Columns, objective_or_earlier_sum, violations_before
from snopt_py.report.table import Column


def _phase(row: Iteration) -> int:
    """Phase 3 frees a nonbasic variable, and phase 4 moves only the superbasics."""
    if row.phase is not Phase.QUADRATIC:
        return 1 if row.phase is Phase.FEASIBILITY else 2
    return 3 if row.entering >= 0 else 4


def _gradient(row: Iteration) -> float:
    return row.gradient_norm if _phase(row) == 4 else row.reduced_gradient


def _of_descent(label: str, end: int, value: Callable[[Iteration, Descent], object]) -> Column[Iteration]:
    return Column(label, end, "s", lambda row: row.descent and str(value(row, row.descent)))


def _of_step(label: str, end: int, value: Callable[[Iteration, Descent], str]) -> Column[Iteration]:
    """It is blank on the line for a start, where nothing has moved."""

    def shown(row: Iteration, descent: Descent) -> str:
        return value(row, descent) if row.step or max(row.entering, row.left_superbasics) >= 0 else ""

    return _of_descent(label, end, shown)


def full_columns(like: Iteration, quadratic: bool) -> Columns:
    """The table at Print level 1 or more."""
    columns: Columns = [
        Column("Itn", 7, "d", lambda row: row.number),
        Column("ph", 10, "d", _phase),
        Column("pp", 13, "d", lambda row: row.section),
        Column("rg", 22, ".1E", _gradient),
        Column("+sbs", 28, "d", lambda row: row.entering + 1),
        Column("-sbs", 34, "d", lambda row: row.left_superbasics + 1),
        Column("-bs", 40, "d", lambda row: row.left_basis + 1),
        Column("step", 48, ".1E", lambda row: row.step),
        Column("pivot", 57, ".1E", lambda row: row.pivot),
        Column("ninf", 62, "d", lambda row: violations_before(row)[0]),
        Column("sinf,objective", 78, ".8E", objective_or_earlier_sum),
        Column("L", 84, "d", lambda row: row.lower_nonzeros),
        Column("U", 90, "d", lambda row: row.upper_nonzeros),
        Column("ncp", 94, "d", lambda row: row.compressions),
    ]
    if not (quadratic or like.descent):
        return columns
    return [
        *columns,
        _of_descent("nobj", 100, lambda _, descent: descent.objective_calls),
        _of_descent("ncon", 106, lambda _, descent: descent.constraint_calls),
        _of_descent("nsb", 111, lambda row, _: row.superbasics),
        _of_step("Hmod", 116, lambda row, descent: f"{descent.updated:d} {row.left_basis >= 0:d}"),
        _of_descent("cond(H)", 124, lambda row, _: f"{row.condition:.1E}"),
        _of_step("conv", 129, lambda _, descent: "".join("FT"[test] for test in descent.tests)),
    ]


def brief_columns(like: Iteration, quadratic: bool) -> Columns:
    nonlinear = quadratic or like.descent is not None
    columns: Columns = [
        Column("Itn", 9, "d", lambda row: row.number),
        Column("rg" if nonlinear else "dj", 18, ".1E", _gradient),
        Column("ninf", 25, "d", lambda row: violations_before(row)[0]),
        Column("sinf", 35, ".3E", lambda row: violations_before(row)[1]),
        Column("objective", 51, ".8E", lambda row: row.objective),
    ]
    if not nonlinear:
        return [*columns, Column("LU", 60, "d", lambda row: row.lower_nonzeros + row.upper_nonzeros)]
    return [
        *columns,
        _of_descent("nobj", 58, lambda _, descent: descent.objective_calls),
        _of_descent("nsb", 63, lambda row, _: row.superbasics),
        _of_descent("cond(H)", 71, lambda row, _: f"{row.condition:.1E}"),
    ]
