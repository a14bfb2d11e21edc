"""NPSOL's logs."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from snopt_py.model.flags import Flags
from snopt_py.model.problem import Problem
from snopt_py.model.records import DenseStep, Major
from snopt_py.model.solution import Exit, Solution
from snopt_py.options.dense import UNIT_ROUNDOFF
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.dense_listing import dense_listing, final_value
from snopt_py.report.dialect import Detail, Dialect, Quantity
from snopt_py.report.parameters import only_if
from snopt_py.report.table import Column
from snopt_py.report.vectors import major_vectors
from snopt_py.report.working_set_table import (
    DIAGONALS_LEVEL,
    ITERATIONS_LEVEL,
    LETTER_REMOVERS,
    QUANTITIES,
    VECTORS_LEVEL,
    diagonal_lines,
    iteration_vectors,
    long_columns,
    short_columns,
)
from snopt_py.solvers.lssol.log import inform_line
from snopt_py.solvers.npsol import verification
from snopt_py.solvers.npsol.options import NpsolOptions

_FLAGS = {
    "m": Flags.SECANT_MODIFIED,
    "i": Flags.INFEASIBLE,
    "c": Flags.CENTRAL_DIFFERENCES,
    "l": Flags.STEP_LIMIT,
    "r": Flags.HESSIAN_RESET | Flags.RESTARTED,
}
_TESTS = re.compile(r" ([TF]) ([TF]{2})")
_DIGITS = str.maketrans("FT", "01")
_Field = tuple[str, int, str, Callable[[Major], float | str | None]]  # a label, a width, a format and a value
_QUANTITIES = [
    Quantity("major", "Majr", "The number of the point; each has one subproblem."),
    Quantity("minors", "Minr", "Iterations of this subproblem. Near a solution, 0 or 1 is usual."),
    Quantity("evaluations", "Fun", "Points evaluated so far, without those for differences."),
    Quantity(
        "merit", "Merit function", "The objective plus terms for the violations. It ends at the objective."
    ),
    Quantity(
        "feasibility", "Violtn", "The length of the residuals of the active and violated nonlinear rows."
    ),
    Quantity("superbasics", "nZ", "The degrees of freedom that the working set leaves."),
    Quantity("nonlinear rows held", "Nln", "Nonlinear rows in the working set."),
    Quantity("condition", "CondHz", "A lower bound on the reduced Hessian's condition number."),
    Quantity(
        "tests", "Conv", "T if the step, the reduced gradient and the violation, in turn, are small enough."
    ),
]


def dialect(options: NpsolOptions, more_parameters: str = "") -> Dialect:
    level, name, shape = options.print_level, options.solver_name.upper(), options.shape
    constrained = bool(shape.nonlinear_rows)
    if shape.is_nonlinear:
        detail = Detail(level > 0, level > 0 and options.minor_print_level > 0, False)
    else:
        detail = Detail(level > 0, level >= ITERATIONS_LEVEL, level > 0)
    return Dialect(
        detail=detail,
        summary_width=80,
        banner=" ".join(name),
        parameters={"": _parameters(options) + more_parameters},
        cheap_test=verification.cheap_test,
        verification=verification.full_test,
        print_columns=long_columns,
        summary_columns=short_columns,
        minor_columns=long_columns,
        major_columns=_major_columns(constrained, is_long=True) if level >= ITERATIONS_LEVEL else (),
        major_summary_columns=_major_columns(constrained, is_long=False),
        after_iteration=partial(
            iteration_vectors,
            level=options.minor_print_level if shape.is_nonlinear else level,
            is_subproblem=shape.is_nonlinear,
        ),
        after_major=partial(_vectors, level=level),
        notice_opening=" Itn {:3d} -- ",
        before_exit=_inform_line,
        lists_before_exit=True,
        exit_lines=lambda exit: [f" Exit {name} - {exit.text}"],
        after_exit=partial(final_value, kind="nonlinear"),
        listing=dense_listing,
        exit_opening=f"Exit {name} -",
        quantities=[*_QUANTITIES, *QUANTITIES],
        letter_removers={**LETTER_REMOVERS, "Conv": _tests_as_digits},
    )


def _parameters(options: NpsolOptions) -> str:
    shape = options.shape
    return f"""
        Linear constraints: {shape.rows - shape.nonlinear_rows} | start | crash_tolerance
        Variables: {shape.columns} | infinite_bound | Minor Optimality tol=optimality_tolerance
        returns_hessian | infinite_step | Linear feasibility tol=feasibility_tolerance
        goal | step_limit | scale_option

        Nonlinear constraints: {shape.nonlinear_rows} | objective_accuracy | function_precision
        Nonlinear variables: {shape.nonlinear_columns} | Nonlinear feasibility=major_feasibility_tolerance \
            | Unit round-off: {UNIT_ROUNDOFF:.2E}
        Time limit (secs)=time_limit | Line search tolerance=linesearch_tolerance | print_file
        derivative_level | verify_level | summary_file

        major_iterations | print_level | timing_level
        minor_iterations | minor_print_level""" + only_if(
        options.derivative_level < 3,
        "\ndifference_interval | Central diffce interval=central_difference_interval",
    )


def _step_of(row: Major) -> DenseStep:
    assert row.dense_step
    return row.dense_step


def _major_columns(constrained: bool, is_long: bool) -> list[Column[Major]]:
    held: list[_Field] = [
        ("Bnd", 5, "d", lambda row: _step_of(row).bounds),
        ("Lin", 5, "d", lambda row: _step_of(row).linear_rows),
        *[("Nln", 5, "d", lambda row: _step_of(row).nonlinear_rows)] * constrained,
    ]
    conditions: list[_Field] = [
        ("CondHz", 8, ".1E", lambda row: row.condition or 1.0),
        ("Cond T", 8, ".1E", lambda row: _step_of(row).condition),
    ]
    fields: list[_Field] = [
        ("Majr", 5, "d", lambda row: row.number),
        ("Minr", 5, "d", lambda row: row.minors),
        ("Step", 8, ".1E", lambda row: row.step if row.number else 0.0),
        ("Fun", 5, "d", lambda row: row.evaluations),
        ("Merit function" if constrained else "Objective", 16, ".8E", lambda row: row.merit + 0.0),
        ("Norm gZ", 8, ".1E", lambda row: _step_of(row).gradient_norm),
        *[("Violtn", 8, ".1E", lambda row: _step_of(row).violation)] * constrained,
        ("nZ", 5, "d", lambda row: _step_of(row).nullity),
        *held * is_long,
        *[("Penalty", 8, ".1E", lambda row: row.penalty)] * constrained,
        *conditions * is_long,
    ]
    columns, end = [], 0
    for label, width, form, value in fields:
        columns.append(Column(label, end := end + width, form, value))
    return [*columns, Column("Conv", end + 5, "s", _tests, None, _flags)]


def _tests(row: Major) -> str:
    return "{} {}{}".format(*("FT"[test] for test in _step_of(row).tests))


def _flags(row: Major) -> str:
    """The first Hessian is not a reset."""
    shown = row.flags if row.number else row.flags & ~_FLAGS["r"]
    return " " + "".join(letter for letter, flags in _FLAGS.items() if flags & shown)


def _tests_as_digits(line: str) -> tuple[str, str]:
    return _TESTS.sub(lambda match: f"  {match[1]}{match[2]}".translate(_DIGITS), line, 1), ""


def _vectors(problem: Problem, row: Major, level: int) -> Iterator[str]:
    yield from major_vectors(problem, row, 111 * (level >= VECTORS_LEVEL))
    if level >= DIAGONALS_LEVEL:
        yield from diagonal_lines(_step_of(row).diagonals)


def _inform_line(problem: Problem, options: SparseOptions, exit: Exit, solution: Solution) -> list[str]:
    if (facts := solution.nonlinear) is None:
        kind = "LS" if options.shape.residuals else "QP" if options.shape.nonlinear_columns else "LP"
        return inform_line(problem, options, exit, solution, kind)
    counts = f"Majits ={facts.majors:5d}   nfun ={facts.evaluations:5d}   ngrad ={facts.gradients:5d}"
    return [f" Exit  NP phase.  Inform ={exit.code:3d}  {counts}"]
