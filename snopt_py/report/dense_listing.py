"""The solution as the dense solvers list it: the variables, the linear rows and the nonlinear rows."""

from collections.abc import Iterator
from math import isfinite

import numpy as np

from snopt_py.model.problem import Problem, Vector, function_rows
from snopt_py.model.solution import Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN
from snopt_py.model.status import STATUS
from snopt_py.options.sparse import SparseOptions
from snopt_py.report.listing import NumberFormat, keys

_STATE_WORDS = {AT_LOWER: "LL", AT_UPPER: "UL", BETWEEN: "TF"}
_LABELS = "State      Value       Lower bound     Upper bound   Lagr multiplier       Slack"


def states_and_multipliers(solution: Solution, options: SparseOptions) -> tuple[list[str], Vector]:
    """They are those of the columns and then the rows."""
    start, n = solution.point.start, len(solution.lower) - len(solution.multipliers)
    tolerance = np.full(len(start.value), options.feasibility_tolerance)
    if solution.nonlinear and not solution.point.infeasibilities:
        tolerance[n:] = np.inf  # The method has judged the rows by tests of its own.
    states = list(map(_state_word, start.state, start.value, solution.lower, solution.upper, tolerance))
    multipliers = np.concatenate([solution.reduced_gradient[:n], solution.multipliers])
    return states, multipliers * (start.state != BASIC)


def _state_word(state: int, value: float, lower: float, upper: float, tolerance: float) -> str:
    if value < lower - tolerance:
        return "--"
    if value > upper + tolerance:
        return "++"
    return "EQ" if lower == upper else _STATE_WORDS.get(state, "FR")


def dense_listing(
    problem: Problem, solution: Solution, options: SparseOptions, _: NumberFormat
) -> Iterator[str]:
    """A row or column that was given no name has a word for its kind."""
    n, names, value = len(problem.cost), problem.column_names + problem.row_names, solution.point.start.value
    width, marks = max(8, max(map(len, names), default=0)), keys(solution, options, np.inf)
    states, multipliers = states_and_multipliers(solution, options)
    slack = np.minimum(value - solution.lower, solution.upper - value)
    nonlinear = np.sort(function_rows(problem))
    sections = (
        ("Variable", "variable", np.arange(n)),
        ("Linear constrnt", "lincon", n + np.setdiff1d(np.arange(len(problem.row_names)), nonlinear)),
        ("Nonlin constrnt", "nlncon", n + nonlinear),
    )
    for title, kind, members in sections:
        if len(members) or kind == "variable":
            yield from ("", "", f" {title:{width + 9}}{_LABELS}", "")
        for number, j in enumerate(members.tolist(), 1):
            is_unnamed = names[j] == (f"x{j + 1:7d}" if j < n else f"r{j + 1 - n:7d}")
            figures = [_field(each[j], 7) for each in (value, solution.lower, solution.upper, multipliers)]
            figures += [_field(slack[j], 4)] * isfinite(slack[j])
            name = kind if is_unnamed else names[j]
            yield f" {name:{width}}{number:6d}   {marks[j]} {states[j]}{''.join(figures)}"


def final_value(solution: Solution, kind: str) -> list[str]:
    if STATUS[solution.outcome] == "infeasible":
        return [f" Final sum of infeasibilities ={general_format(solution.violations().sum(), 7)}"]
    return [f" Final {kind} objective value ={general_format(solution.objective, 7)}"] * (kind != "FP")


def _field(value: float, digits: int) -> str:
    if value == 0:
        return f"{'.':>9}{'':7}"
    return f"{'None':>11}{'':5}" if np.isinf(value) else general_format(value, digits)


def general_format(value: float, digits: int) -> str:
    """This is Fortran's G16 format, without the zero before a decimal point."""
    if not isfinite(value):
        return f"{value:16G}"
    mantissa, _, exponent = f"{abs(value):.{digits - 1}E}".partition("E")
    figures, place, sign = mantissa.replace(".", ""), int(exponent) + 1, "-" if value < 0 else ""
    if 0 <= place <= digits:
        return f"{sign + figures[:place] + '.' + figures[place:]:>12}    "
    return f"{sign + '.' + figures}E{place:+03d}".rjust(16)
