"""The columns of MINOS's logs."""

from collections.abc import Callable

from snopt_py.model.records import Descent, Iteration, Major, Phase
from snopt_py.report.iteration_tables import Columns, merit
from snopt_py.report.table import Column


def _phase(row: Iteration) -> int:
    if row.phase is not Phase.QUADRATIC:
        return 1 if row.phase is Phase.FEASIBILITY else 2
    return 3 if row.entering >= 0 else 4


def _gradient(row: Iteration) -> float:
    return row.gradient_norm if _phase(row) == 4 else row.reduced_gradient


def _of_descent(label: str, end: int, value: Callable[[Iteration, Descent], object]) -> Column[Iteration]:
    return Column(label, end, "s", lambda row: row.descent and str(value(row, row.descent)))


def full(like: Iteration, nonlinear: bool) -> Columns:
    """At Print level 1 or more."""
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
        Column("ninf", 62, "d", lambda row: row.infeasibilities),
        Column("sinf,objective", 78, ".8E", merit),
        Column("L", 84, "d", lambda row: row.lower_nonzeros),
        Column("U", 90, "d", lambda row: row.upper_nonzeros),
        Column("ncp", 94, "d", lambda row: row.compressions),
    ]
    if not (nonlinear or like.descent):
        return columns
    return [
        *columns,
        _of_descent("nobj", 100, lambda _, descent: descent.objective_calls),
        _of_descent("ncon", 106, lambda _, descent: descent.constraint_calls),
        _of_descent("nsb", 111, lambda row, _: row.superbasics),
        _of_descent("Hmod", 116, lambda row, descent: f"{descent.updated:d} {row.left_basis >= 0:d}"),
        _of_descent("cond(H)", 124, lambda row, _: f"{row.condition:.1E}"),
        _of_descent("conv", 129, lambda _, descent: "".join("FT"[test] for test in descent.tests)),
    ]


def brief(like: Iteration, nonlinear: bool) -> Columns:
    columns: Columns = [
        Column("Itn", 9, "d", lambda row: row.number),
        Column("rg" if nonlinear else "dj", 18, ".1E", _gradient),
        Column("ninf", 25, "d", lambda row: row.infeasibilities),
        Column("sinf", 35, ".3E", lambda row: row.sum_of_infeasibilities),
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


def _minors(end: int) -> Column[Major]:
    return Column("minor", end, "d", lambda row: row.minors, suffix=lambda row: "T" * ("T" in row.flags))


def _errors(first_end: int) -> list[Column[Major]]:
    return [
        Column("Feasible", first_end, ".1E", lambda row: row.feasibility),
        Column("Optimal", first_end + 8, ".1E", lambda row: row.optimality),
    ]


MAJOR_PRINT: list[Column[Major]] = [
    Column("Major", 6, "d", lambda row: row.number),
    _minors(12),
    Column("total", 20, "d", lambda row: row.iterations),
    Column("ninf", 25, "d", lambda row: row.infeasibilities),
    Column("step", 33, ".1E", lambda row: row.step),
    Column("objective", 49, ".8E", lambda row: row.objective),
    *_errors(58),
    Column("nsb", 72, "d", lambda row: row.superbasics),
    Column("ncon", 79, "d", lambda row: row.evaluations),
    Column("LU", 87, "d", lambda row: row.factor_nonzeros),
    Column("penalty", 95, ".1E", lambda row: row.penalty),
    Column("BSwap", 101, "d", lambda row: row.swaps),
]
MAJOR_SUMMARY: list[Column[Major]] = [
    Column("Major", 6, "d", lambda row: row.number),
    _minors(12),
    Column("step", 21, ".1E", lambda row: row.step),
    Column("objective", 34, ".5E", lambda row: row.objective),
    *_errors(43),
    Column("nsb", 55, "d", lambda row: row.superbasics),
    Column("ncon", 61, "d", lambda row: row.evaluations),
    Column("penalty", 69, ".1E", lambda row: row.penalty),
    Column("BSwap", 75, "d", lambda row: row.swaps),
]
