"""Naming the rows and columns at fault when a problem is infeasible or unbounded, or a run has failed."""

from collections.abc import Iterator

import numpy as np

from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Problem, Vector, crossed_bounds, variable_name
from snopt_py.model.solution import Ray, Solution
from snopt_py.model.status import STATUS
from snopt_py.report.derivative_check import discrepancy
from snopt_py.report.findings import conflict_sentences

MOST_VIOLATIONS = 5  # violated bounds that get a sentence each
MOST_ROWS = 20  # rows that are named as being in the conflict
NEGLIGIBLE_WEIGHT = 1e-9  # a multiplier this small, relative to the largest, puts no row in the conflict


def diagnosis(
    problem: Problem,
    solution: Solution,
    tolerance: float,
    names_conflict: bool = True,
    most_columns: int | None = None,
) -> Iterator[str]:
    """The sentences are not wrapped, since each log has its own width. `most_columns` cuts a ray short."""
    if solution.nonlinear and (cause := solution.nonlinear.cause):
        yield f"{cause[0].upper()}{cause[1:]}."
    if solution.nonlinear and (culprit := solution.nonlinear.wrong_derivative):
        yield "A derivative seems to be wrong at the last point."
        yield discrepancy(problem, culprit)
    if solution.outcome is Outcome.CROSSED_BOUNDS:
        yield from inconsistencies(problem, solution)
    elif STATUS[solution.outcome] == "infeasible" or solution.outcome is Outcome.WEIGHT_TOO_SMALL:
        yield from _violations(problem, solution, tolerance) if names_conflict else ()
    elif solution.ray:
        yield from _ray(problem, solution.ray, most_columns)
    if conflict := solution.findings.conflict:
        yield from conflict_sentences(conflict)
    if solution.outcome is Outcome.WEIGHT_TOO_SMALL:
        yield "Feasible points exist.  A larger Elastic weight, or Elastic mode 1, would find one."


def _ray(problem: Problem, ray: Ray, most_columns: int | None) -> Iterator[str]:
    way = "increases" if ray.increasing else "decreases"
    yield f"The objective improves without limit as {variable_name(problem, ray.variable)} {way}."
    moving = np.flatnonzero(ray.direction)
    rates = ", ".join(f"{problem.column_names[j]} {ray.direction[j]:+.7G}" for j in moving[:most_columns])
    if rest := len(moving) - len(moving[:most_columns]):
        rates += f" and {rest} more, which the PRINT file lists"
    motion = (
        "that it moves, the columns move" if ray.is_endless else "that it has moved, the columns have moved"
    )
    yield f"It is variable {ray.variable + 1} in the logs.  For each unit {motion} by: {rates}"


def inconsistencies(problem: Problem, solution: Solution) -> Iterator[str]:
    lower, upper = solution.lower, solution.upper
    crossed = np.flatnonzero(crossed_bounds(problem))
    for j in crossed[:MOST_VIOLATIONS]:
        bounds = f"bl = {lower[j]:.9G}   bu = {upper[j]:.9G}"
        yield f"The bounds on {variable_name(problem, j)} are inconsistent.   {bounds}"
    if len(crossed) > MOST_VIOLATIONS:
        yield f"So are {len(crossed) - MOST_VIOLATIONS} more."


def _violations(problem: Problem, solution: Solution, tolerance: float) -> Iterator[str]:
    amounts = solution.violations()
    violated = _largest_first(amounts, min(tolerance, 0.5 * amounts.max(initial=0.0)))
    for j in violated[:MOST_VIOLATIONS]:
        side = "below its lower" if solution.point.start.value[j] < solution.lower[j] else "above its upper"
        yield f"Infeasible {variable_name(problem, j)} is {amounts[j]:.5E} {side} bound."
    if len(violated) > MOST_VIOLATIONS:
        yield f"{len(violated) - MOST_VIOLATIONS} more are outside their bounds."
    has_proof = solution.outcome not in (Outcome.ELASTIC_OBJECTIVE_MINIMIZED, Outcome.WEIGHT_TOO_SMALL)
    if has_proof and not solution.findings.conflict:
        weights = np.abs(solution.multipliers * solution.unit[len(problem.cost) :])
        rows = _largest_first(weights, NEGLIGIBLE_WEIGHT * weights.max(initial=0.0))
        more = f" and {len(rows) - MOST_ROWS} more" if len(rows) > MOST_ROWS else ""
        yield f"Rows in the conflict: {', '.join(problem.row_names[i] for i in rows[:MOST_ROWS])}{more}"


def _largest_first(values: Vector, floor: float) -> list[int]:
    return sorted(np.flatnonzero(values > floor).tolist(), key=lambda k: -values[k])
