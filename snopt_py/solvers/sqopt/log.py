"""SQOPT's logs."""

from collections.abc import Iterator
from functools import partial

from snopt_py.model.records import Factorization, Iteration
from snopt_py.options.route import values_in_use
from snopt_py.report.dialect import Detail, Dialect, exit_text
from snopt_py.report.iteration_table import (
    Columns,
    exchange_columns,
    integer_column,
    number_column,
    objective_or_earlier_sum,
    real_column,
    violations_before,
)
from snopt_py.report.listing import listing
from snopt_py.report.notices import feasibility_notices
from snopt_py.report.parameters import (
    FILES,
    FREQUENCIES,
    LP_METHOD,
    MISCELLANEOUS,
    PRICING,
    SUPERBASICS,
    only_if,
)
from snopt_py.report.statistics import scale_and_price
from snopt_py.report.table import Column
from snopt_py.solvers.snopt.iteration_tables import recent_columns, summary_columns
from snopt_py.solvers.snopt.log import RECENT_WORDING, exit_and_info
from snopt_py.solvers.sqopt.options import SqoptOptions

KEY_STRICTNESS = 0.1  # the listing's key N marks reduced gradients beyond this share of the tolerance


def dialect(options: SqoptOptions) -> Dialect:
    common = partial(
        Dialect,
        detail=Detail.of_levels(options.print_level, options.print_level, is_nonlinear=False),
        banner="S Q O P T",
        parameters=_parameters(options),
        values_in_use=partial(values_in_use, options),
        lists_objective_row=True,
    )
    if options.log_style == "7.7":
        wording = RECENT_WORDING | {"Linear objective": "Linear    objective"}
        return common(
            summary_width=80,
            wording=wording,
            print_columns=recent_columns,
            summary_columns=summary_columns,
            minor_columns=recent_columns,
            exit_lines=partial(exit_and_info, caller="SQOPT"),
            listing=partial(listing, wording=wording, strictness=KEY_STRICTNESS),
        )
    return common(
        summary_width=72,
        after_parameters=scale_and_price(options),
        factorization=_factorization,
        print_columns=_print_columns,
        summary_columns=_summary_columns,
        minor_columns=_print_columns,
        notices=feasibility_notices("Feasible linear rows"),
        exit_lines=partial(exit_text, superbasics_limit=options.superbasics_limit),
        prints_norms=True,
        listing=partial(listing, strictness=KEY_STRICTNESS),
    )


def _parameters(options: SqoptOptions) -> dict[str, str]:
    shape = options.shape
    return {
        "Files": FILES,
        "Frequencies": FREQUENCIES,
        "LP/QP Parameters": """
            goal | QPsolver {}=qp_solver | start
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
        Column("nInf", 87, "d", lambda row: violations_before(row)[0]),
        Column("Composite Obj" if like.elastic else "Sinf,Objective", 103, ".8E", objective_or_earlier_sum),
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


def _factorization(record: Factorization) -> Iterator[str]:
    """The basis has no make-up yet when (B S) is factorized, so those figures are left out."""
    lu, is_square = record.statistics, record.kind != "BS"
    increase = 100 * (lu.lower_nonzeros + lu.upper_nonzeros - lu.elements) / max(lu.elements, 1)
    point = ""
    if record.objective is not None:
        point = f"  Infeas{record.infeasibilities:8d}  Objective{record.objective:17.8E}"
    yield f" Factorize{record.number:7d}  Demand{record.reason:8d}  Iteration{record.iteration:7d}{point}"
    if is_square:
        yield (
            f" Nonlinear{record.nonlinear:7d}  Linear{record.linear:8d}  Slacks{record.slacks:10d}"
            f"  Elems{lu.elements:9d}  Density{100 * lu.elements / max(lu.rows**2, 1):7.2f}"
        )
    yield (
        f" Comprssns{lu.compressions:7d}  Merit{lu.mean_merit:9.2f}  lenL{lu.lower_nonzeros:12d}"
        f"  lenU{lu.upper_nonzeros:10d}  Increase{increase:8.2f}"
        f"  m{lu.rows:7d}  Ut{lu.column_singletons:7d}  d1{lu.fairly_dense_columns:6d}"
    )
    yield (
        f" Lmax{lu.largest_multiplier:12.1E}  Bmax{lu.largest_element:10.1E}  Umax{lu.largest_in_upper:12.1E}"
        f"  Umin{lu.smallest_diagonal:10.1E}  Growth{lu.largest_in_upper / (lu.largest_element or 1.0):10.1E}"
        f"  Lt{lu.row_singletons:6d}  bp{lu.rows - lu.column_singletons - lu.row_singletons:7d}"
        f"  d2{lu.dense_columns:6d}"
    )
