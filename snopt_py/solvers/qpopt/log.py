"""QPOPT's logs."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from snopt_py.model.problem import Problem
from snopt_py.model.solution import Exit, Solution
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.dense_listing import states_and_multipliers
from snopt_py.report.dialect import Detail, Dialect
from snopt_py.report.listing import NumberFormat, keys, slacks
from snopt_py.report.notices import feasibility_notices
from snopt_py.report.working_set_table import (
    ITERATIONS_LEVEL,
    LETTER_REMOVERS,
    QUANTITIES,
    dense_columns,
    dense_summary_columns,
    iteration_vectors,
)
from snopt_py.solvers.qpopt.options import QpoptOptions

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
        after_iteration=partial(iteration_vectors, level=level),
        notice_opening=" Itn {:3d} -- ",
        notices=feasibility_notices("Feasible point found."),
        before_exit=_inform_line,
        exit_lines=lambda exit: [f" Exit QPOPT - {exit.text}"],
        listing=_listing,
        exit_opening="Exit QPOPT -",
        quantities=QUANTITIES,
        letter_removers=LETTER_REMOVERS,
    )


def _inform_line(problem: Problem, options: SparseOptions, exit: Exit, solution: Solution) -> list[str]:
    kind = "FP" if options.goal == "feasible" else "LP" if problem.hessian is None else "QP"
    return [f" Exit from {kind} problem after{solution.point.iteration:4d} iterations.  Inform = {exit.code}"]


def _listing(problem: Problem, solution: Solution, options: SparseOptions, _: NumberFormat) -> Iterator[str]:
    n, start = len(problem.cost), solution.point.start
    names, marks = problem.column_names + problem.row_names, keys(solution, options, np.inf)
    width = max(8, max(map(len, names), default=0))
    states, multipliers = states_and_multipliers(solution, options)
    is_bounded = np.isfinite(solution.lower) | np.isfinite(solution.upper)
    figures = np.column_stack(
        [start.value, solution.lower, solution.upper, multipliers, np.abs(slacks(solution))]
    )

    def record(j: int) -> str:
        values = "".join(map(_number, figures[j, : 4 + is_bounded[j]].tolist()))
        return f" {names[j]:{width}}{j + 1 if j < n else j + 1 - n:7d} {marks[j]}  {states[j]}{values}"

    labels = "".join(
        f"{label:>16}" for label in ("Value", "Lower bound", "Upper bound", "Lagr multiplier", "Slack")
    )
    for title, members in ("Variable", range(n)), ("Constraint", range(n, len(names))):
        yield from ("", f" {title:{width + 8}}State{labels}", "")
        yield from map(record, members)


def _number(value: float) -> str:
    return f"{'.' if value == 0 else 'None' if np.isinf(value) else format(value, '.7G'):>16}"
