"""The lines that MINOS writes between those of its tables."""

from collections.abc import Iterator

import numpy as np

from snopt_py.model.problem import Problem
from snopt_py.model.records import Event, Factorization, Iteration, Major, Scaling
from snopt_py.model.solution import Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, SUPERBASIC
from snopt_py.model.status import STATUS
from snopt_py.report import statistics
from snopt_py.report.listing import scaled_norm_of_pi

NOTICE_OPENING = " Itn{:7d} -- "
FEASIBLE_SOLUTION = "feasible solution. Objective ={:17.9E}"
LINEAR_ROWS_HOLD = "linear constraints satisfied."
# From this Debug level on, row checks are logged. Each of the other three levels adds one kind of line.
ROW_CHECKS_LEVEL, UPDATES_LEVEL, PIVOTS_LEVEL, VALUES_LEVEL = 2, 40, 50, 100
PER_LINE = 4  # of the variables with their values, or of the pivots


def notices(is_nonlinear: bool) -> dict[Event, str]:
    """A nonlinear run announces its first point when the functions have been evaluated there."""
    return {
        Event.FEASIBLE: FEASIBLE_SOLUTION,
        Event.LINEAR_ROWS_HOLD: "" if is_nonlinear else LINEAR_ROWS_HOLD,
        Event.FULL_COMPLETION: " Completion Full now requested",
        Event.PROXIMAL_POINT: "minimizing the distance from the initial point.",
        **dict.fromkeys([Event.PROXIMAL_DISTANCE_1, Event.PROXIMAL_DISTANCE_2], "the distance is {:.2E}"),
    }


def first_point(record: Major, has_nonlinear_rows: bool) -> list[str]:
    is_solution = not (has_nonlinear_rows or np.isnan(record.objective))
    text = FEASIBLE_SOLUTION.format(record.objective) if is_solution else LINEAR_ROWS_HOLD
    return [NOTICE_OPENING.format(record.iterations - record.minors) + text]


def scaling(problem: Problem, record: Scaling, option: int) -> Iterator[str]:
    """Scale option 2 also looks at the right-hand side that the variables make which cannot be zero."""
    yield from statistics.scaling(problem, record, counts_mild_scales=True)
    if option == 2:
        activity = problem.matrix @ np.clip(0.0, problem.lower, problem.upper)
        is_bounded = np.isfinite(problem.row_lower) | np.isfinite(problem.row_upper)
        sizes = np.abs(np.clip(0.0, problem.row_lower, problem.row_upper) - activity) * is_bounded
        scaled = sizes / record.unit[len(problem.cost) :]
        yield ""
        yield f" Norm of fixed columns and slacks{sizes.max(initial=0.0):20.1E}"
        yield f" (before and after row scaling)  {scaled.max(initial=0.0):20.1E}"


def lowered_target(record: Iteration) -> Iterator[str]:
    """The level is 2 once tolrg is the optimality tolerance."""
    if (descent := record.descent) and descent.new_target is not None:
        yield f" tolrg reduced to{descent.new_target:10.3E}      lvltol = {1 + descent.is_final_target}"


def last_price(solution: Solution) -> Iterator[str]:
    """It names the nonbasic variable that would gain most by moving, or lose least. All is scaled."""
    state = solution.point.start.state
    slope = solution.reduced_gradient * solution.unit / solution.objective_unit
    gain = np.where(state == AT_LOWER, -slope, np.where(state == AT_UPPER, slope, np.abs(slope)))
    priced = np.flatnonzero((state != BASIC) & (state != SUPERBASIC) & (solution.lower < solution.upper))
    if STATUS[solution.outcome] == "optimal":
        j = priced[gain[priced].argmax()] if len(priced) else -1
        norm = np.abs(slope[state == SUPERBASIC]).max(initial=0.0)
        yield (
            f" Biggest dj ={slope[j] + 0.0 if j >= 0 else 0.0:11.3E} (variable{j + 1:7d})"
            f"    norm rg ={norm:11.3E}   norm pi ={scaled_norm_of_pi(solution):11.3E}"
        )


def debug_iteration(record: Iteration, level: int) -> Iterator[str]:
    if not (facts := record.basis):
        return
    opening = NOTICE_OPENING.format(record.number)
    if level >= ROW_CHECKS_LEVEL and facts.row_error is not None:
        yield f"{opening}row check.  Max residual ={facts.row_error:9.1E}"
    if level == UPDATES_LEVEL and facts.last_in_spike is not None:
        yield f"{opening}LU update.  The new column ends in row{facts.last_in_spike + 1:7d} of U"
    if level == VALUES_LEVEL:
        yield " Basic and superbasic variables"
        yield from _in_lines(
            [f"{j + 1:9d}{x + 0.0:16.7E}" for j, x in zip(facts.moving, facts.values, strict=True)]
        )


def factorization(record: Factorization, has_statistics: bool, debug_level: int) -> Iterator[str]:
    if has_statistics:
        yield from statistics.factorization(record)
    if debug_level == PIVOTS_LEVEL:
        yield f" Pivots of factorization{record.number:6d}:  row, column, and the size of what is left"
        pivots = record.statistics.pivots.tolist()
        yield from _in_lines([f"{i + 1:8d}{j + 1:7d}{m:6d} x{n:4d}" for i, j, m, n in pivots])


def _in_lines(entries: list[str]) -> Iterator[str]:
    return ("".join(entries[first : first + PER_LINE]) for first in range(0, len(entries), PER_LINE))
