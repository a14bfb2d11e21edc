"""The columns that the logs of simplex and QP iterations are made of, and the tables that dialects share."""

from collections.abc import Callable

from snopt_py.model.phase import Phase
from snopt_py.model.records import InteriorIteration, Iteration
from snopt_py.report.table import Column

Columns = list[Column[Iteration]]
# A layout gives the columns for iterations like the given one, and is told if the problem is quadratic.
Layout = Callable[[Iteration, bool], Columns]

PHASE_PREFIX = {Phase.FEASIBILITY: "FP", Phase.LINEAR: "LP", Phase.QUADRATIC: "QP"}

# Every dialect has this table for the interior method.
INTERIOR_COLUMNS: list[Column[InteriorIteration]] = [
    Column("Itn", 7, "d", lambda row: row.number),
    Column("Step", 16, ".1E", lambda row: row.primal_step or None),
    Column("DualStep", 25, ".1E", lambda row: row.dual_step or None),
    Column("PrimalInf", 35, ".1E", lambda row: row.primal_error),
    Column("DualInf", 44, ".1E", lambda row: row.dual_error),
    Column("Objective", 60, ".7E", lambda row: row.objective + 0.0),
    Column("Mu", 69, ".1E", lambda row: row.mu or None),
]


def integer_column(label: str, end: int, value: Callable[[Iteration], int]) -> Column[Iteration]:
    """A zero is left blank."""
    return Column(label, end, "d", lambda row: value(row) or None)


def real_column(label: str, end: int, value: Callable[[Iteration], float]) -> Column[Iteration]:
    """A zero is left blank."""
    return Column(label, end, ".1E", lambda row: value(row) or None)


def number_column(end: int) -> Column[Iteration]:
    return Column("Itn", end, "d", lambda row: row.number)


def exchange_columns(first_end: int) -> Columns:
    return [
        integer_column("+SBS", first_end, lambda row: row.entering + 1),
        integer_column("-SBS", first_end + 7, lambda row: row.left_superbasics + 1),
        integer_column("-BS", first_end + 14, lambda row: row.left_basis + 1),
    ]


def _objective(row: Iteration) -> float | None:
    return row.objective + 0.0 if row.has_objective else None


def violations_before(row: Iteration) -> tuple[int, float]:
    """Return their number and their sum before a step of phase 1. Any other line describes its own point."""
    return row.violations_before or (row.infeasibilities, row.sum_of_infeasibilities)


def objective_or_earlier_sum(row: Iteration) -> float:
    return violations_before(row)[1] if row.phase is Phase.FEASIBILITY else row.objective


def phase_objective(row: Iteration) -> float:
    return row.sum_of_infeasibilities if row.phase is Phase.FEASIBILITY else row.objective


def phase_count(row: Iteration) -> int:
    return row.infeasibilities if row.phase is Phase.FEASIBILITY else row.nonoptimal


def phase_labels(like: Iteration) -> tuple[str, str, str]:
    """The prefix, and the labels for `phase_count` and `phase_objective`."""
    kind = PHASE_PREFIX[like.phase]
    if like.phase is Phase.FEASIBILITY:
        return kind, "NumInf", "SumInf"
    return kind, "NonOpt", f"Elastic {kind} obj" if like.elastic else f"{kind} objective"


def factor_columns(first_end: int) -> Columns:
    return [
        integer_column("L+U", first_end, lambda row: row.lower_nonzeros + row.upper_nonzeros),
        integer_column("ncp", first_end + 4, lambda row: row.compressions),
    ]


def subspace_columns(first_end: int, condition_label: str, like: Iteration) -> Columns:
    return [
        integer_column("nS", first_end, lambda row: row.superbasics),
        real_column(condition_label, first_end + 8, lambda row: row.condition),
        *[integer_column("cgItns", first_end + 15, lambda row: row.cg_iterations)] * (like.cg_iterations > 0),
    ]


def sparse_columns(like: Iteration, quadratic: bool) -> Columns:
    """The full table of the sparse active-set method."""
    kind = "QP" if quadratic else "LP"
    columns: Columns = [
        number_column(7),
        real_column(f"{kind}mult", 20, lambda row: row.reduced_gradient),
        real_column(f"{kind}step", 28, lambda row: row.step),
        integer_column("nInf", 35, lambda row: row.infeasibilities),
        real_column("SumInf", 44, lambda row: row.sum_of_infeasibilities),
        *[real_column("rgNorm", 53, lambda row: row.gradient_norm)] * quadratic,
        Column(f"Elastic {kind}obj" if like.elastic else f"{kind}objective", 68, ".7E", _objective),
        *exchange_columns(75),
        real_column("Pivot", 98, lambda row: row.pivot),
        *factor_columns(106),
    ]
    return columns + subspace_columns(116, "condHz", like) * quadratic


def minor_summary_columns(like: Iteration, quadratic: bool) -> Columns:
    """The brief table for the subproblems of an SQP method."""
    kind, count, objective = phase_labels(like)
    return [
        Column("Minor", 13, "d", lambda row: row.minor),
        Column(count, 20, "d", phase_count),
        real_column(f"{kind} mult", 29, lambda row: row.reduced_gradient),
        real_column(f"{kind} step", 38, lambda row: row.step),
        real_column("rgNorm", 47, lambda row: row.gradient_norm),
        Column(objective, 62, ".7E", phase_objective),
        integer_column("nS", 69, lambda row: row.superbasics),
        *[integer_column("cgItns", 77, lambda row: row.cg_iterations)] * (like.cg_iterations > 0),
    ]


def dual_summary_columns(like: Iteration, quadratic: bool) -> Columns:
    """Every dialect has this table for the dual simplex method, and the longer one in its PRINT file."""
    label = "Auxiliary obj" if like.dual_phase == 1 else "Dual objective"
    return [
        number_column(7),
        real_column("dj", 16, lambda row: row.reduced_gradient),
        real_column("Step", 25, lambda row: row.step),
        integer_column("nInf", 32, lambda row: row.infeasibilities),
        real_column("SumInf", 41, lambda row: row.sum_of_infeasibilities),
        Column(label, 57, ".7E", lambda row: row.objective + 0.0),
    ]


def dual_columns(like: Iteration, quadratic: bool) -> Columns:
    return [
        *dual_summary_columns(like, quadratic),
        *exchange_columns(64),
        real_column("Pivot", 87, lambda row: row.pivot),
        *factor_columns(95),
    ]
