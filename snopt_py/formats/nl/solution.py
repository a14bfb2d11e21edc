"""The .sol file, in which a solver answers a .nl file."""

from collections.abc import Iterable, Iterator

import numpy as np

from snopt_py.formats.nl.suffixes import FIXED, OF_COLUMNS, OF_ROWS, STATES, STATUS
from snopt_py.model.problem import Problem, Vector
from snopt_py.model.result import Result
from snopt_py.model.start import AT_UPPER
from snopt_py.model.status import Status

RESULT_NUMBERS: dict[Status, int] = {
    "optimal": 0,
    "feasible": 1,
    "inaccurate": 100,
    "infeasible": 200,
    "unbounded": 300,
    "limit": 400,
    "interrupted": 401,
    "numerical": 500,
    "nonconvex": 501,
    "function-error": 502,
}
BOUND_DUALS = "ipopt_zL_out", "ipopt_zU_out"  # JuMP looks for these names, whichever solver runs.
_REAL = 4  # This bit of a suffix's kind says that its values are real.
_WANTS_TOLERANCE = "3"  # If this is the second option, a real number follows the options.


def sol_text(first_line: str, message: str, problem: Problem, result: Result, objective: int | None) -> str:
    """`first_line` is the .nl file's, whose options the reader expects back. `objective` counts from 1."""
    count, *rest = first_line.lstrip("\ufeff")[1:].partition("#")[0].split() or ["0"]
    options = rest[: int(count)] if count.isdigit() else []
    tolerance = rest[len(options) :][:1] if options[1:2] == [_WANTS_TOLERANCE] else []
    m, n = problem.matrix.shape
    lines = [message, "", "Options", len(options) + 2 * len(tolerance), *options, m, m, n, n, *tolerance]
    lines += [*_finite(result.row_dual), *_finite(result.x)]
    lines.append(f"objno {0 if objective is None else objective - 1} {RESULT_NUMBERS[result.status]}")
    statuses = _statuses(problem, result)
    lines += [*_suffix(STATUS, OF_COLUMNS, statuses[:n]), *_suffix(STATUS, OF_ROWS, statuses[n:])]
    lines += _suffix("rc", OF_COLUMNS | _REAL, _finite(result.reduced_gradient))
    for name, duals in zip(BOUND_DUALS, _bound_duals(problem, result), strict=True):
        lines += _suffix(name, OF_COLUMNS | _REAL, _finite(duals))
    return "".join(f"{line}\n" for line in lines)


def _bound_duals(problem: Problem, result: Result) -> tuple[Vector, Vector]:
    """Each is the rate at which the objective changes with that bound."""
    rates = result.reduced_gradient
    push = -rates if problem.maximize else rates
    at_lower, at_upper = (push > 0) & np.isfinite(problem.lower), (push < 0) & np.isfinite(problem.upper)
    return np.where(at_lower, rates, 0.0), np.where(at_upper, rates, 0.0)


def _finite(values: Vector) -> list[float]:
    """A value that was never computed is written as zero. The result number says that the run failed."""
    return [float(value) for value in np.where(np.isfinite(values), values + 0.0, 0.0)]


def _statuses(problem: Problem, result: Result) -> list[int]:
    numbers = {state: number for number, state in STATES.items() if number != FIXED}
    is_fixed = np.append(problem.lower == problem.upper, problem.row_lower == problem.row_upper)
    pairs = zip(result._start.state.tolist(), is_fixed, strict=True)
    return [FIXED if fixed and state <= AT_UPPER else numbers[state] for state, fixed in pairs]


def _suffix(name: str, kind: int, values: Iterable[float]) -> Iterator[str]:
    if entries := [f"{k} {value}" for k, value in enumerate(values)]:
        yield from (f"suffix {kind} {len(entries)} {len(name) + 1} 0 0", name, *entries)
