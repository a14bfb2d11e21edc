"""SQOPT's logs."""

from functools import partial

from snopt_py.model.records import Iteration
from snopt_py.report.dialect import Detail, Dialect
from snopt_py.report.iteration_table import (
    Columns,
    exchange_columns,
    integer_column,
    number_column,
    phase_objective,
    real_column,
)
from snopt_py.report.listing import listing
from snopt_py.report.parameters import (
    FILES,
    FREQUENCIES,
    LP_METHOD,
    MISCELLANEOUS,
    PRICING,
    SUPERBASICS,
    only_if,
)
from snopt_py.report.table import Column
from snopt_py.solvers.sqopt.options import SqoptOptions

KEY_STRICTNESS = 0.1  # the listing's key N marks reduced gradients beyond this share of the tolerance


def dialect(options: SqoptOptions) -> Dialect:
    return Dialect(
        detail=Detail.of_levels(options.print_level, options.print_level, is_nonlinear=False),
        summary_width=72,
        banner="S Q O P T",
        parameters=_parameters(options),
        print_columns=_print_columns,
        summary_columns=_summary_columns,
        minor_columns=_print_columns,
        feasible_notice="Feasible linear rows",
        prints_norms=True,
        listing=partial(listing, strictness=KEY_STRICTNESS),
    )


def _parameters(options: SqoptOptions) -> dict[str, str]:
    shape = options.shape
    return {
        "Files": FILES,
        "Frequencies": FREQUENCIES,
        "LP/QP Parameters": f"""
            goal | QPsolver {options.qp_solver}= | start
            scale_tolerance | feasibility_tolerance | Iteration limit=iterations_limit
            scale_option | optimality_tolerance | print_level
            crash_tolerance | pivot_tolerance | elastic_mode
            crash_option | elastic_weight | elastic_objective
             | | Time limit (secs)=time_limit""",
        "Partial pricing": PRICING,
        "Linear programs": only_if(shape.is_linear, LP_METHOD),
        "QP objective": SUPERBASICS,
        "Miscellaneous": MISCELLANEOUS,
    }


def _print_columns(like: Iteration, quadratic: bool) -> Columns:
    columns: Columns = [
        number_column(7),
        integer_column("pp", 10, lambda row: row.section),
        real_column("dj", 19, lambda row: row.reduced_gradient),
        *exchange_columns(26),
        Column("-B", 44, "d", lambda _: None),  # slacks may stay superbasic here, so none is ever swapped
        real_column("Step", 52, lambda row: row.step),
        real_column("Pivot", 61, lambda row: row.pivot),
        Column("L", 69, "d", lambda row: row.lower_nonzeros),
        Column("U", 77, "d", lambda row: row.upper_nonzeros),
        Column("ncp", 81, "d", lambda row: row.compressions),
        Column("nInf", 87, "d", lambda row: row.infeasibilities),
        Column("Composite Obj" if like.elastic else "Sinf,Objective", 103, ".8E", phase_objective),
    ]
    if quadratic:
        columns.append(Column("Norm rg", 111, ".1E", lambda row: row.gradient_norm))
        columns.append(Column("nS", 117, "d", lambda row: row.superbasics))
        columns.append(real_column("Cond Hz", 125, lambda row: row.condition))
    return columns


def _summary_columns(like: Iteration, quadratic: bool) -> Columns:
    columns: Columns = [
        number_column(7),
        Column("dj", 16, ".1E", lambda row: row.reduced_gradient),
        Column("Step", 24, ".1E", lambda row: row.step),
        Column("nInf", 30, "d", lambda row: row.infeasibilities),
        Column("SumInf", 40, ".3E", lambda row: row.sum_of_infeasibilities),
        Column("Composite Obj" if like.elastic else "Objective", 56, ".8E", lambda row: row.objective),
    ]
    if quadratic:
        columns.append(Column("Norm rg", 65, ".1E", lambda row: row.gradient_norm))
        columns.append(Column("nS", 71, "d", lambda row: row.superbasics))
    return columns
