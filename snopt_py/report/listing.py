"""The ROWS and COLUMNS sections, for the PRINT file and for the SOLUTION file."""

from collections.abc import Callable, Iterator, Mapping
from math import copysign, isinf
from types import MappingProxyType

import numpy as np

from snopt_py.model.problem import Problem, Vector
from snopt_py.model.solution import Solution
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC
from snopt_py.model.status import STATUS, Status
from snopt_py.options.sparse import SparseOptions

NumberFormat = Callable[[float], str]

STATUS_WORDS: dict[Status, str] = {
    "optimal": "Optimal Soln",
    "feasible": "Feasible",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "limit": "Excess Itns",
    "interrupted": "Proceeding",
}
_STATE_WORDS = {AT_LOWER: "LL", AT_UPPER: "UL", SUPERBASIC: "SBS", BASIC: "BS", BETWEEN: "FR"}
_ROW_LABELS = (
    "...Activity...",
    "Slack Activity",
    "..Lower Limit.",
    "..Upper Limit.",
    ".Dual Activity",
    "  ..i",
)
_COLUMN_LABELS = (
    "...Activity...",
    ".Obj Gradient.",
    "..Lower Limit.",
    "..Upper Limit.",
    "Reduced Gradnt",
    "  m+j",
)


def status_word(solution: Solution) -> str:
    return STATUS_WORDS.get(STATUS[solution.outcome], "Error Condn")


def fixed_point(value: float) -> str:
    if value == 0:
        return "          .     "
    if abs(value) == 1:
        return f"{value:12.1f}    "
    if isinf(value):
        return "           None "
    return f"{value:16.5f}" if abs(value) < 1e9 else f"{value:16.6E}"


def exponential(value: float) -> str:
    return f"{copysign(1e20, value) if isinf(value) else value + 0.0:16.6E}"


def listing(
    problem: Problem,
    solution: Solution,
    options: SparseOptions,
    number: NumberFormat,
    wording: Mapping[str, str] = MappingProxyType({}),
    strictness: float = 1.0,
) -> Iterator[str]:
    """Programs that read a SOLUTION file rely on exactly 14 lines before the first row."""
    (m, n), start = problem.matrix.shape, solution.point.start
    names = problem.column_names + problem.row_names
    width = max(8, max(map(len, names), default=0))
    marks = keys(solution, options, strictness)
    fixed = (solution.lower == solution.upper) & (start.state < SUPERBASIC)
    second = np.concatenate([solution.gradient[:n], slacks(solution)[n:]])
    last = np.where(start.state == BASIC, 0.0, solution.reduced_gradient)
    last[n:] = with_objective_row(solution.multipliers, problem, solution)
    figures = np.column_stack([start.value, second, solution.lower, solution.upper, last])

    def record(j: int, other_number: int) -> str:
        state = "EQ" if fixed[j] else _STATE_WORDS[start.state[j]]
        values = "".join(map(number, figures[j].tolist()))
        return f"{j + 1:8d}  {names[j]:{width}} {marks[j]} {state:>3}{values}{other_number:7d}"

    def heading(section: int, title: str, name: str, labels: tuple[str, ...]) -> tuple[str, ...]:
        title, *words = (wording.get(label, label) for label in (title, *labels))
        return f" Section {section} - {title}", "", f"  Number  {name:{width}} State  {'  '.join(words)}", ""

    yield from _header(problem, solution)
    yield from ("", *heading(1, "Rows", "...Row..", _ROW_LABELS))
    yield from (record(n + i, i + 1) for i in range(m))
    yield from ("1", *heading(2, "Columns", ".Column.", _COLUMN_LABELS))
    yield from (record(j, m + j + 1) for j in range(n))


def _header(problem: Problem, solution: Solution) -> Iterator[str]:
    point, origin = solution.point, problem._origin
    verdict = f"Objective Value{solution.objective:22.10E}"
    if point.infeasibilities:
        verdict = f"Infeasibilities{point.infeasibilities:7d}{solution.violations().sum():16.4E}"
    superbasics = np.count_nonzero(point.start.state == SUPERBASIC)
    objective = "" if origin.objective_row is None else problem.row_names[origin.objective_row]
    yield from ("1", f" Name           {problem.name:24} {verdict}", "")
    counts = f"Iteration{point.iteration:7d}    Superbasics{superbasics:6d}"
    yield f" Status         {status_word(solution):24} {counts}"
    yield from ("", f" Objective      {objective:8} ({'Max' if problem.maximize else 'Min'})")
    for label, name in ("RHS", origin.rhs), ("Ranges", origin.ranges), ("Bounds", origin.bounds):
        yield f" {label:15}{name}".rstrip()


def with_objective_row(multipliers: Vector, problem: Problem, solution: Solution) -> Vector:
    """The originals keep the linear objective in its row alone, so that row has the multiplier -1.

    It has none if the multipliers belong to the violations, or to a run without an objective.
    """
    multipliers, row = multipliers.copy(), problem._origin.objective_row
    if row is not None and solution.weighs_objective:
        multipliers[row] = -1.0
    return multipliers


def slacks(solution: Solution) -> Vector:
    """The activity less the nearer bound, or minus the activity for a free row."""
    value = solution.point.start.value
    from_lower, from_upper = value - solution.lower, value - solution.upper
    nearer = np.where(np.abs(from_lower) <= np.abs(from_upper), from_lower, from_upper)
    return np.where(np.isinf(nearer), -value, nearer)


def scaled_norm_of_pi(solution: Solution) -> float:
    """The originals measure reduced gradients against this."""
    m = len(solution.multipliers)
    pi = np.abs(solution.multipliers * solution.unit[len(solution.unit) - m :] / solution.objective_unit)
    return max(1.0, float(pi.sum() / np.sqrt(max(m, 1))))


def keys(solution: Solution, options: SparseOptions, strictness: float) -> list[str]:
    """Each variable's key: Infeasible, Not optimal, Degenerate, or an Alternative optimum is possible.

    The tests are made on the scaled problem. The test for N uses `strictness` times the tolerance.
    """
    start = solution.point.start
    feasibility, optimality = options.feasibility_tolerance, options.optimality_tolerance
    dual_unit = abs(solution.objective_unit) / solution.unit
    negligible = optimality * scaled_norm_of_pi(solution) * dual_unit
    distance = np.minimum(start.value - solution.lower, solution.upper - start.value) / solution.unit
    moving = (start.state == BASIC) | (start.state == SUPERBASIC)
    tests = {
        "I": distance < -feasibility,
        "N": (start.state != BASIC) & (solution.nonoptimalities() > strictness * negligible),
        "D": moving & (distance <= feasibility),
        "A": ~moving & (np.abs(solution.reduced_gradient) <= negligible),
    }
    return list(np.select(list(tests.values()), list(tests), " "))
