"""LSSOL's logs."""

from functools import partial

from snopt_py.model.problem import Problem
from snopt_py.model.solution import Exit, Solution
from snopt_py.options.dense import UNIT_ROUNDOFF
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.dense_listing import dense_listing, final_value
from snopt_py.report.dialect import Detail, Dialect
from snopt_py.report.notices import feasibility_notices
from snopt_py.report.working_set_table import (
    ITERATIONS_LEVEL,
    LETTER_REMOVERS,
    QUANTITIES,
    iteration_vectors,
    long_columns,
    short_columns,
)
from snopt_py.solvers.lssol.options import LssolOptions


def dialect(options: LssolOptions) -> Dialect:
    level, kind = options.print_level, options.problem_type[:2]
    return Dialect(
        detail=Detail(basics=level > 0, print_minors=level >= ITERATIONS_LEVEL, summary_minors=level > 0),
        summary_width=80,
        banner="L S S O L",
        parameters={"": _parameters(options)},
        print_columns=long_columns,
        summary_columns=short_columns,
        minor_columns=long_columns,
        after_iteration=partial(iteration_vectors, level=level),
        notice_opening=" Itn {:3d} -- ",
        notices=feasibility_notices("Feasible point found."),
        before_exit=partial(inform_line, kind=kind),
        lists_before_exit=True,
        exit_lines=lambda exit: [f" Exit LSSOL - {exit.text}"],
        after_exit=partial(final_value, kind=kind),
        listing=dense_listing,
        exit_opening="Exit LSSOL -",
        quantities=QUANTITIES,
        letter_removers=LETTER_REMOVERS,
    )


def _parameters(options: LssolOptions) -> str:
    shape = options.shape
    rows = shape.residuals or shape.columns * bool(shape.nonlinear_columns)
    return f"""
        problem_type | returns_hessian | goal

        Linear constraints: {shape.rows} | feasibility_tolerance | optimality_tolerance
        Variables: {shape.columns} | crash_tolerance | scale_option
        Objective matrix rows: {rows} | rank_tolerance

        infinite_bound | start
        infinite_step | EPS (machine precision): {UNIT_ROUNDOFF:.2E}

        print_level | Feasibility phase itns=feasibility_phase_limit | Time limit (secs)=time_limit
        print_file | Optimality  phase itns=iterations_limit
        summary_file | timing_level"""


def inform_line(_: Problem, __: SparseOptions, exit: Exit, solution: Solution, kind: str) -> list[str]:
    return [f" Exit from {kind} problem after{solution.point.iteration:6d} iterations.  Inform = {exit.code}"]
