"""filterSQP's logs."""

import re
from collections.abc import Iterator
from dataclasses import astuple
from functools import partial

import numpy as np

from snopt_py.model.problem import Problem
from snopt_py.model.records import FilterStep, Iteration, Major, Rejection, StepKind
from snopt_py.model.solution import Solution
from snopt_py.model.start import BASIC
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.dialect import Detail, Dialect, Quantity
from snopt_py.report.iteration_table import Columns, minor_summary_columns, sparse_columns
from snopt_py.report.listing import NumberFormat, exponential
from snopt_py.report.table import Column
from snopt_py.report.vectors import vector_lines
from snopt_py.report.working_set_table import dense_columns
from snopt_py.solvers.filtersqp.options import FiltersqpOptions

KINDS = {StepKind.LINEAR: 1, StepKind.QUADRATIC: 2, StepKind.CORRECTED: 3, StepKind.UNBLOCKED: 4}
RULES: dict[Rejection | None, str] = {
    Rejection.UPPER_BOUND: "UB",
    Rejection.NORTH_WEST: "NW",
    Rejection.SOUTH_EAST: "SE",
    Rejection.QP_FAILED: "-8",
}
SCALARS_LEVEL, VECTORS_LEVEL, SUBPROBLEMS_LEVEL = 2, 3, 4  # the print levels from which these appear
_RULE = re.compile(r"(?<=[-+]\d\d)(UB|NW|SE|-8)$")  # what follows the column IS

_ISTAT = (
    "dimension of null space at solution",
    "number of iterations",
    "number of feasibility iterations",
    "number of objective evaluations",
    "number of constraint evaluations",
    "number of gradient evaluations",
    "number of Hessian evaluations",
    "number of QPs with mode <= 2",
    "number of QPs with mode >= 4",
    "total number of QP pivots",
    "number of SOC steps",
    "maximum size of filter",
    "maximum size of phase I filter",
    "number of QP crashes",
)
_RSTAT = (
    "l_2 norm of KT residual",
    "mu_max",
    "largest modulus multiplier",
    "l_inf norm of final step",
    "final constraint violation h(x)",
    "hJ(x), in phase I",
    "hJt(x), in phase I",
)
_PARAMETERS = {
    "The filter method": """
        goal | start | scale_mode
        rho=radius | eps=major_optimality_tolerance | fmin=least_objective
        ubd=violation_bound | tt=violation_factor | infty=infinite_bound
        max_iter=major_iterations | maxf=filter_size | Time limit (secs)=time_limit""",
    "Subproblems": """
        Iteration limit=iterations_limit | kmax=superbasics_limit | dense_limit
        scale_option""",
    "Nonlinear problems": """
        derivative_level | verify_level | function_precision
        difference_interval | Central difference int=central_difference_interval""",
    "Files": """
        print_file | summary_file | solution
        iprint=print_level | timing_level""",
}
_QUANTITIES = [
    Quantity("major", "iter", "Trial steps so far, accepted or not."),
    Quantity(
        "radius", "rho", "The trust region's radius. It doubles when it binds, and halves after a rejection."
    ),
    Quantity("step", r"\|\|d\|\|", "The largest change in a variable. Less than rho means a Newton step."),
    Quantity(
        "objective", "f / hJ", "The objective at the trial point; in phase 1, the violations of the rows J."
    ),
    Quantity(
        "feasibility", r"\|\|c\|\|/hJt", "The sum of the violations; in phase 1, of the rows outside J."
    ),
    Quantity("penalty function", "penalty fcn", "The objective plus mu times the violations. It may rise."),
    Quantity(
        "kind",
        "IS",
        "+ accepted or - rejected; the phase; then 1 for an LP step, 2 QP, 3 corrected, 4 unblocked.",
    ),
]
_FLAGS = {
    "U": "UB: the step was rejected by the filter's upper bound on the violation.",
    "N": "NW: it was rejected because the objective rose too much for the violation that it saved.",
    "S": "SE: it was rejected because the violation rose too much for the objective that it saved.",
    "8": "-8: the QP could not be solved. The next has a smaller radius and a cold start.",
}


def dialect(options: FiltersqpOptions) -> Dialect:
    level = options.print_level
    return Dialect(
        detail=Detail(basics=level > 0, print_minors=level >= SUBPROBLEMS_LEVEL, summary_minors=False),
        summary_width=80,
        banner="F I L T E R S Q P",
        parameters=_PARAMETERS
        if options.shape.nonlinear_columns
        else _PARAMETERS | {"Nonlinear problems": ""},
        print_columns=_subproblem_columns,
        summary_columns=minor_summary_columns,
        minor_columns=_subproblem_columns,
        major_columns=_MAJOR_COLUMNS,
        major_summary_columns=_MAJOR_COLUMNS,
        after_major=partial(_details, level=level),
        exit_lines=lambda exit: [f" ifail ={exit.code:3d} -- {exit.text}"],
        after_statistics=_statistics,
        listing=_listing,
        exit_opening=r"ifail = *\d+ --",
        quantities=_QUANTITIES,
        flags=_FLAGS,
        letter_removers={"IS": _without_rule},
    )


def _subproblem_columns(like: Iteration, quadratic: bool) -> Columns:
    return (dense_columns if like.working_set else sparse_columns)(like, quadratic)


def _step(row: Major) -> FilterStep:
    assert row.filter_step
    return row.filter_step


def _kind(row: Major) -> str | None:
    step = _step(row)
    return f"{'+' if step.is_accepted else '-'}{step.phase}{KINDS[step.kind]}" if step.kind else None


_MAJOR_COLUMNS: list[Column[Major]] = [
    Column("iter", 6, "d", lambda row: row.number),
    Column("rho", 17, ".3E", lambda row: _step(row).radius),
    Column("||d||", 28, ".3E", lambda row: _step(row).length),
    Column("f / hJ", 44, ".7E", lambda row: _step(row).objective + 0.0),
    Column("||c||/hJt", 55, ".3E", lambda row: _step(row).violation),
    Column("penalty fcn", 71, ".7E", lambda row: _step(row).penalty_function + 0.0),
    Column("IS", 76, "s", _kind, suffix=lambda row: RULES.get(_step(row).rejection, "")),
]


def _details(problem: Problem, row: Major, level: int) -> Iterator[str]:
    step, n = _step(row), len(problem.cost)
    if level >= SCALARS_LEVEL:
        yield f"   QP pivots {row.minors:8d}   predicted reduction {step.predicted_gain + 0.0:11.3E}"
        yield f"   evaluations {row.evaluations:6d}   optimality error {row.optimality:14.3E}"
        yield f"   filter size {len(step.entries):6d}"
    if level >= VECTORS_LEVEL:
        yield from vector_lines("Variables", row.point.value[:n])
        yield from vector_lines("Constraints", row.point.value[n:])
        yield from vector_lines("Multipliers", row.multipliers)
        yield from vector_lines("Filter, in pairs", np.ravel(step.entries))


def _statistics(solution: Solution) -> Iterator[str]:
    if solution.filter_statistics:
        values = astuple(solution.filter_statistics)
        for k, label in enumerate(_ISTAT):
            yield f" istat({k + 1:2d})  {label:38}{values[k]:14d}"
        for k, label in enumerate(_RSTAT):
            yield f" rstat({k + 1:2d})  {label:38}{values[len(_ISTAT) + k]:14.5E}"


def _listing(problem: Problem, solution: Solution, options: SparseOptions, _: NumberFormat) -> Iterator[str]:
    n, start, names = len(problem.cost), solution.point.start, problem.column_names + problem.row_names
    width = max(10, max(map(len, names), default=0))
    on_bounds = np.where(start.state[:n] == BASIC, 0.0, solution.reduced_gradient[:n])
    figures = np.column_stack(
        [solution.lower, start.value, solution.upper, np.append(on_bounds, solution.multipliers)]
    )
    labels = "".join(f"{label:>16}" for label in ("lower bound", "value", "upper bound", "multiplier"))
    yield from ("", f" f* ={solution.objective:18.10E}")
    for title, members in ("Variable", range(n)), ("Constraint", range(n, len(names))):
        yield from ("", f" {title:{width}}{labels}", "")
        yield from (f" {names[j]:{width}}" + "".join(map(exponential, figures[j].tolist())) for j in members)


def _without_rule(line: str) -> tuple[str, str]:
    match = _RULE.search(line)
    return (line[: match.start()], match[1].lstrip("-")[0]) if match else (line, "")
