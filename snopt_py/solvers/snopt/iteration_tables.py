"""The tables of simplex and QP iterations that only SNOPT prints."""

from snopt_py.model.phase import Phase
from snopt_py.model.records import Iteration
from snopt_py.report.iteration_table import (
    PHASE_PREFIX,
    Columns,
    exchange_columns,
    factor_columns,
    integer_column,
    number_column,
    phase_count,
    phase_labels,
    phase_objective,
    real_column,
    subspace_columns,
)
from snopt_py.report.table import Column


def recent_columns(like: Iteration, quadratic: bool) -> Columns:
    """An LP or QP, as SNOPT 7.7 logs it."""
    kind, count, objective = phase_labels(like)
    columns: Columns = [
        number_column(7),
        integer_column("pp", 10, lambda row: row.section),
        real_column(f"{kind} mult", 19, lambda row: row.reduced_gradient),
        *exchange_columns(26),
        real_column("Step", 49, lambda row: row.step),
        real_column("Pivot", 58, lambda row: row.pivot),
        Column(count, 65, "d", phase_count),
        Column(objective, 81, ".8E", phase_objective),
        *factor_columns(89),
    ]
    return (
        columns
        + [real_column("rgNorm", 101, lambda row: row.gradient_norm), *subspace_columns(107, "condZHZ", like)]
        * quadratic
    )


def recent_minor_columns(like: Iteration, quadratic: bool) -> Columns:
    """A subproblem, as SNOPT 7.7 logs it."""
    kind, count, objective = phase_labels(like)
    is_elastic = like.elastic and like.phase is not Phase.FEASIBILITY
    return [
        number_column(7),
        real_column(f"{kind} mult", 19, lambda row: row.reduced_gradient),
        real_column(f"{kind} step", 28, lambda row: row.step),
        real_column("rgNorm", 37, lambda row: row.gradient_norm),
        *[real_column("SumInfE", 46, lambda row: row.sum_of_infeasibilities)] * is_elastic,
        Column(count, 53, "d", phase_count),
        Column(objective.replace("objective", "Objective"), 68, ".7E", phase_objective),
        *exchange_columns(75),
        real_column("Pivot", 98, lambda row: row.pivot),
        *factor_columns(106),
        *subspace_columns(116, "condZHZ", like),
    ]


def summary_columns(like: Iteration, quadratic: bool) -> Columns:
    kind = PHASE_PREFIX[like.phase]
    columns: Columns = [number_column(7), real_column(f"{kind} mult", 16, lambda row: row.reduced_gradient)]
    if like.phase is Phase.FEASIBILITY:
        return [
            *columns,
            Column("NumInf", 24, "d", lambda row: row.infeasibilities),
            Column("SumInf", 39, ".7E", phase_objective),
        ]
    columns.append(Column("NonOpt", 24, "d", lambda row: row.nonoptimal))
    columns.append(
        Column(f"Elastic {kind}obj" if like.elastic else f"{kind} objective", 39, ".7E", phase_objective)
    )
    if like.phase is Phase.QUADRATIC:
        columns += [
            integer_column("nS", 45, lambda row: row.superbasics),
            real_column("rgNorm", 55, lambda row: row.gradient_norm),
        ]
    return columns
