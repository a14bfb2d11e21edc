"""MINOS's logs."""

import re
from functools import partial

from snopt_py.model.flags import Flags
from snopt_py.model.records import Major
from snopt_py.options.route import values_in_use
from snopt_py.report.dialect import Detail, Dialect, Quantity, exit_text, no_lines
from snopt_py.report.parameters import FILES, FREQUENCIES, MISCELLANEOUS, only_if
from snopt_py.report.statistics import scale_and_price
from snopt_py.report.table import Column
from snopt_py.report.vectors import major_vectors
from snopt_py.solvers.minos import messages
from snopt_py.solvers.minos.iteration_tables import brief_columns, full_columns
from snopt_py.solvers.minos.options import MinosOptions

_TESTS = re.compile(r"(\d) (\d)( +\S+ +)([TF]{4})$")  # the columns Hmod, cond(H) and conv
_TRUTHS = str.maketrans("TF", "10")
_WORDING = {
    "Matrix statistics": "Matrix Statistics",
    "Total constraints": "",
    "Who sets the constraint gradients.": "funcon",
    "Who sets the objective  gradients.": "funobj",
}
_QUANTITIES = [
    Quantity("minors", "minor", "Iterations of the subproblem that led here. T: it was ended early."),
    Quantity(
        "phase",
        "ph",
        "1 seeks feasibility, 2 is the simplex method, 3 frees a variable, 4 moves the superbasics.",
    ),
    Quantity("objective calls", "nobj", "Calls of the objective function so far."),
    Quantity(
        "modified", "Hmod", "Two digits: 1 if R had a BFGS update, and 1 if it followed a basis change."
    ),
    Quantity(
        "tests",
        "conv",
        "T or F for a small step, a small gain, and a fairly and a very small reduced gradient.",
    ),
    Quantity(
        "penalty", "penalty", "rho, the price of leaving the linearized rows. It falls near a solution."
    ),
]


def dialect(options: MinosOptions) -> Dialect:
    """The digits of Print level are JFLXB. The first four ask for vectors, and B for factorizations."""
    level, constrained = options.print_level, bool(options.shape.nonlinear_rows)
    (vectors, statistics), debug_level = divmod(level, 10), options.debug_level
    factorizations = statistics > 0 or debug_level == messages.PIVOTS_LEVEL
    return Dialect(
        detail=Detail(
            basics=True,
            print_minors=not constrained or level > 0,
            summary_minors=not constrained or options.summary_level > 0,
            factorizations=factorizations,
            opening_factorizations=factorizations,
            every_iteration=debug_level >= messages.ROW_CHECKS_LEVEL
            or (level > 0 and not options.shape.is_linear),
        ),
        summary_width=72,
        wording=_WORDING,
        banner="M I N O S",
        parameters=_parameters(options),
        values_in_use=partial(values_in_use, options),
        after_parameters=scale_and_price(options),
        scaling=partial(messages.scaling, option=options.scale_option),
        factorization=partial(messages.factorization, has_statistics=statistics > 0, debug_level=debug_level),
        print_columns=full_columns if level else brief_columns,
        summary_columns=brief_columns,
        minor_columns=full_columns,
        minor_summary_columns=brief_columns,
        major_columns=_MAJOR_COLUMNS if constrained else (),
        major_summary_columns=_MAJOR_SUMMARY_COLUMNS if constrained else (),
        before_iteration=messages.lowered_target if level else no_lines,
        after_iteration=partial(messages.debug_iteration, level=debug_level),
        before_majors=partial(messages.first_point, has_nonlinear_rows=constrained),
        after_major=partial(major_vectors, digits=vectors if constrained else 0),
        notice_opening=messages.NOTICE_OPENING,
        notices=messages.notices(options.shape.is_nonlinear),
        after_iterations=messages.last_price if level else no_lines,
        exit_lines=partial(exit_text, superbasics_limit=options.superbasics_limit),
        lists_objective_row=True,
        last_line=" Endrun",
        quantities=_QUANTITIES,
        letter_removers={"conv": _tests_as_digits, "minor": _without_early_flag},
    )


def _parameters(options: MinosOptions) -> dict[str, str]:
    shape = options.shape
    return {
        "Files": FILES,
        "Frequencies": FREQUENCIES + "\n cycle_limit | cycle_print | cycle_tolerance",
        "LP Parameters": """
            goal | feasibility_tolerance | scale_option
            Iteration limit=iterations_limit | optimality_tolerance | scale_tolerance
            steepest_edge | partial_price | multiple_price
            crash_option | crash_tolerance | pivot_tolerance
            start | Weight on objective=objective_weight | Time limit (secs)=time_limit""",
        "Nonlinear problems": only_if(
            shape.nonlinear_columns,
            """
            hessian_dimension | linesearch_tolerance | function_precision
            superbasics_limit | subspace_tolerance | difference_interval
            derivative_level | verify_level | Central difference int=central_difference_interval
            Minor damping param=minor_damping | Unbounded objective=unbounded_objective | unbounded_step
            derivative_linesearch | Proximal Point method=proximal_point""",
        ),
        "Nonlinear constraints": only_if(
            shape.nonlinear_rows,
            """
            lagrangian | penalty_parameter | major_iterations
            full_completion | Major damping param=major_damping | minor_iterations
            major_feasibility_tolerance | radius_of_convergence | elastic_weight
            lu_swap_tolerance""",
        ),
        "Miscellaneous": MISCELLANEOUS + "\n print_level | summary_level | debug_level",
    }


def _flags(row: Major) -> str:
    """T marks a subproblem that was ended early."""
    return "T" if row.flags & Flags.TRUNCATED else ""


def _minors(end: int) -> Column[Major]:
    return Column("minor", end, "d", lambda row: row.minors, suffix=_flags)


def _errors(first_end: int) -> list[Column[Major]]:
    return [
        Column("Feasible", first_end, ".1E", lambda row: row.feasibility),
        Column("Optimal", first_end + 8, ".1E", lambda row: row.optimality),
    ]


def _step(row: Major) -> float | None:
    """The guide shows 0 for the first major iteration, to which no step has led."""
    return row.step if row.number > 1 else 0.0


_MAJOR_COLUMNS: list[Column[Major]] = [
    Column("Major", 6, "d", lambda row: row.number),
    _minors(12),
    Column("total", 20, "d", lambda row: row.iterations),
    Column("ninf", 25, "d", lambda row: row.infeasibilities),
    Column("step", 33, ".1E", _step),
    Column("objective", 49, ".8E", lambda row: row.objective),
    *_errors(58),
    Column("nsb", 72, "d", lambda row: row.superbasics),
    Column("ncon", 79, "d", lambda row: row.evaluations),
    Column("LU", 87, "d", lambda row: row.factor_nonzeros),
    Column("penalty", 95, ".1E", lambda row: row.penalty),
    Column("BSwap", 101, "d", lambda row: row.swaps),
]
_MAJOR_SUMMARY_COLUMNS: list[Column[Major]] = [
    Column("Major", 6, "d", lambda row: row.number),
    _minors(12),
    Column("step", 21, ".1E", _step),
    Column("objective", 34, ".5E", lambda row: row.objective),
    *_errors(43),
    Column("nsb", 55, "d", lambda row: row.superbasics),
    Column("ncon", 61, "d", lambda row: row.evaluations),
    Column("penalty", 69, ".1E", lambda row: row.penalty),
    Column("BSwap", 75, "d", lambda row: row.swaps),
]


def _tests_as_digits(line: str) -> tuple[str, str]:
    return _TESTS.sub(lambda m: f" {m[1]}{m[2]}{m[3]}{m[4].translate(_TRUTHS)}", line), ""


def _without_early_flag(line: str) -> tuple[str, str]:
    match = re.match(r" *\d+ +\d+T", line)
    return (f"{match[0][:-1]} {line[match.end() :]}", "T") if match else (line, "")
