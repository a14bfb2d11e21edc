"""The public views of a solver's records: a Result at the end, and an Iterate along the way."""

from dataclasses import replace

import numpy as np

from snopt_py.linalg.sparse.csc_products import combined_columns, combined_rows
from snopt_py.model.iterate import Iterate
from snopt_py.model.problem import Problem, Vector, has_quadratic_terms, off_their_bounds, quadratic_terms
from snopt_py.model.records import Comparison, Major
from snopt_py.model.result import Result
from snopt_py.model.solution import Solution
from snopt_py.model.start import BASIC, SUPERBASIC, Start
from snopt_py.model.status import STATUS
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.derivative_check import discrepancy
from snopt_py.report.diagnosis import diagnosis
from snopt_py.solvers.registry import SOLVERS


def result(
    problem: Problem,
    options: SparseOptions,
    solution: Solution,
    seconds: dict[str, float],
    file: str,
    doubt: Comparison | None,
) -> Result:
    """`doubt` is a derivative that failed its check at the first point."""
    solver, facts, n = options.solver_name, solution.nonlinear, len(problem.cost)
    exit, x = (
        SOLVERS[solver].exits_for(options).by_outcome[solution.outcome],
        solution.point.start.value[:n] + 0.0,
    )
    if facts is None:
        gradient = (
            problem.cost + quadratic_terms(problem, x)[1] if has_quadratic_terms(problem) else problem.cost
        )
        reduced_gradient = gradient - combined_rows(problem.matrix, solution.multipliers) + 0.0
    else:
        reduced_gradient = solution.reduced_gradient[:n] if facts.has_gradient else np.full(n, np.nan)
    sentences = list(diagnosis(problem, solution, options.feasibility_tolerance))
    if doubt and not (facts and facts.wrong_derivative):
        sentences += "A derivative seems to be wrong at the first point.", discrepancy(problem, doubt)
    return Result(
        file=file or problem._origin.file,
        problem=problem.name,
        solver=solver,
        status=STATUS[solution.outcome],
        info=exit.code,
        message=exit.text,
        objective=solution.objective,
        iterations=solution.point.iteration,
        major_iterations=facts.majors if facts else 0,
        function_evaluations=facts.evaluations if facts else 0,
        seconds=seconds,
        column_names=list(problem.column_names),
        x=x,
        reduced_gradient=reduced_gradient,
        row_names=list(problem.row_names),
        row_activity=_with_constants(
            problem, facts.activity if facts else combined_columns(problem.matrix, x)
        ),
        row_dual=solution.multipliers,
        diagnosis="\n".join(sentences),
        ray=solution.ray.direction + 0.0 if solution.ray else None,
        sensitivity=solution.findings.sensitivity,
        conflict=solution.findings.conflict,
        _start=solution.point.start,
        _gradient=solution.gradient[:n],
    )


def iterate(problem: Problem, record: Major) -> Iterate:
    n = len(problem.cost)
    return Iterate(
        major_iterations=record.number,
        iterations=record.iterations,
        function_evaluations=record.evaluations,
        objective=record.objective,
        feasibility=record.feasibility,
        optimality=record.optimality,
        x=record.point.value[:n].copy(),
        row_activity=_with_constants(problem, record.point.value[n:]),
        row_dual=record.multipliers + 0.0,
        _start=start_at(problem, record),
    )


def start_at(problem: Problem, record: Major) -> Start:
    """A column that the subproblem put on a bound may not have got there yet. It is then superbasic."""
    m, state, value = len(problem.row_lower), record.point.state.copy(), record.point.value.copy()
    state[off_their_bounds(problem, state, value)] = SUPERBASIC
    is_basis = int(np.count_nonzero(state == BASIC)) == m
    return replace(
        record.point, state=state, value=value, is_basis=is_basis, multipliers=record.multipliers.copy()
    )


def _with_constants(problem: Problem, activity: Vector) -> Vector:
    constants = problem._origin.row_constants
    return activity + (0.0 if constants is None else constants)
