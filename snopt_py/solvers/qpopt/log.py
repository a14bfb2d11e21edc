"""QPOPT's logs."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from snopt_py.model.problem import Problem
from snopt_py.model.records import Iteration
from snopt_py.model.solution import Exit, Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.dialect import Detail, Dialect, Quantity
from snopt_py.report.listing import NumberFormat, keys, slacks
from snopt_py.report.vectors import vector_lines
from snopt_py.report.working_set_table import dense_columns, dense_summary_columns, working_set_of
from snopt_py.solvers.qpopt.options import QpoptOptions

ITERATIONS_LEVEL, VECTORS_LEVEL, DIAGONALS_LEVEL = 5, 20, 30  # the print levels from which these appear
_STATE_WORDS = {AT_LOWER: "LL", AT_UPPER: "UL", BETWEEN: "TF"}
_CONSTRAINT_KIND = re.compile(r"(?<=\d)[LUEFA](?= )")  # the letter after Jdel or Jadd

_PARAMETERS = {
    "The problem": """
        problem_type | goal | hessian_rows
        infinite_bound | infinite_step | Max degrees of freedom=superbasics_limit""",
    "The method": """
        start | feasibility_tolerance | crash_tolerance
        min_sum | optimality_tolerance | rank_tolerance
        check_frequency | expand_frequency | scale_option
        Feasibility phase itns=feasibility_phase_limit | Optimality phase itns=iterations_limit
        Time limit (secs)=time_limit""",
    "Files": """
        print_file | summary_file
        print_level | timing_level""",
}
_QUANTITIES = [
    Quantity("deleted", "Jdel", "The constraint let go: L lower, U upper, F temporary bound, A artificial."),
    Quantity(
        "added", "Jadd", "The constraint that stopped the step. Row i is number n + i; E is an equality."
    ),
    Quantity("bounds held", "Bnd", "Bounds in the working set."),
    Quantity("rows held", "Lin", "Rows in the working set."),
    Quantity("artificials", "Art", "Directions that are set aside, to keep the reduced Hessian definite."),
    Quantity("superbasics", "Zr", "The dimension of the subspace in which the objective is being minimized."),
    Quantity("gradient", "Norm gZ", "The length of the gradient in that subspace; zero at its minimizer."),
    Quantity("price", "Min LM", "The multiplier of the constraint that was let go."),
    Quantity("working set condition", "Cond T", "A lower bound on the working set's condition number."),
    Quantity(
        "condition", "Cond Rz", "A lower bound on the condition number of the reduced Hessian's factor."
    ),
    Quantity("last pivot", "Rzz", "The curvature that is not positive, if there is one."),
]


def dialect(options: QpoptOptions) -> Dialect:
    level = options.print_level
    return Dialect(
        detail=Detail(basics=level > 0, print_minors=level >= ITERATIONS_LEVEL, summary_minors=level > 0),
        summary_width=80,
        banner="Q P O P T",
        parameters=_PARAMETERS,
        print_columns=dense_columns,
        summary_columns=dense_summary_columns,
        minor_columns=dense_columns,
        after_iteration=partial(_vectors, level=level),
        notice_opening=" Itn {:3d} -- ",
        feasible_notice="Feasible point found.",
        before_exit=_inform_line,
        exit_lines=lambda exit: [f" Exit QPOPT - {exit.text}"],
        listing=_listing,
        exit_opening="Exit QPOPT -",
        quantities=_QUANTITIES,
        letter_removers={"Jdel": lambda line: (_CONSTRAINT_KIND.sub(" ", line), "")},
    )


def _vectors(row: Iteration, level: int) -> Iterator[str]:
    facts = working_set_of(row)
    if level >= VECTORS_LEVEL:
        yield from vector_lines("Values of the variables and the constraints", facts.point.value)
        if facts.has_multipliers:
            yield from vector_lines("Multipliers", facts.multipliers)
    if level >= DIAGONALS_LEVEL:
        for name, diagonal in zip("TR", facts.diagonals, strict=True):
            yield from vector_lines(f"Diagonals of {name}", diagonal)


def _inform_line(problem: Problem, options: SparseOptions, exit: Exit, solution: Solution) -> list[str]:
    kind = "FP" if options.goal == "feasible" else "LP" if problem.hessian is None else "QP"
    return [f" Exit from {kind} problem after{solution.point.iteration:4d} iterations.  Inform = {exit.code}"]


def _listing(problem: Problem, solution: Solution, options: SparseOptions, _: NumberFormat) -> Iterator[str]:
    n, start, tolerance = len(problem.cost), solution.point.start, options.feasibility_tolerance
    names, marks = problem.column_names + problem.row_names, keys(solution, options, np.inf)
    width = max(8, max(map(len, names), default=0))
    multipliers = np.concatenate([solution.reduced_gradient[:n], solution.multipliers]) * (
        start.state != BASIC
    )
    is_bounded = np.isfinite(solution.lower) | np.isfinite(solution.upper)
    figures = np.column_stack(
        [start.value, solution.lower, solution.upper, multipliers, np.abs(slacks(solution))]
    )

    def record(j: int) -> str:
        value, lower, upper = figures[j, :3]
        state = "EQ" if lower == upper else _STATE_WORDS.get(start.state[j], "FR")
        state = "--" if value < lower - tolerance else "++" if value > upper + tolerance else state
        values = "".join(map(_number, figures[j, : 4 + is_bounded[j]].tolist()))
        return f" {names[j]:{width}}{j + 1 if j < n else j + 1 - n:7d} {marks[j]}  {state}{values}"

    labels = "".join(
        f"{label:>16}" for label in ("Value", "Lower bound", "Upper bound", "Lagr multiplier", "Slack")
    )
    for title, members in ("Variable", range(n)), ("Constraint", range(n, len(names))):
        yield from ("", f" {title:{width + 8}}State{labels}", "")
        yield from map(record, members)


def _number(value: float) -> str:
    return f"{'.' if value == 0 else 'None' if np.isinf(value) else format(value, '.7G'):>16}"
