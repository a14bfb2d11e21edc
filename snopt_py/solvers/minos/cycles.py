"""MINOS's sequences of problems: the user's matmod makes each from the last and its result."""

from inspect import signature

import numpy as np

from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem, revalidated
from snopt_py.model.result import Result
from snopt_py.model.start import BASIC, BETWEEN, Start
from snopt_py.solvers.minos.options import MinosOptions
from snopt_py.solvers.spec import Cycle


def next_cycle(problem: Problem, result: Result, cycle: int, options: MinosOptions) -> Cycle | None:
    """Return None when the sequence ends. matmod gets a copy, and what it raises passes through."""
    matmod = problem._origin.matmod
    if not (matmod and cycle < options.cycle_limit):
        return None
    if result.status in ("interrupted", "function-error"):
        return None
    extras = {"tolerance": options.cycle_tolerance, "nprob": options.problem_number}
    wanted = {name: value for name, value in extras.items() if name in signature(matmod).parameters}
    following = matmod(revalidated(problem), result, cycle, **wanted)
    if following is None:
        return None
    if not isinstance(following, Problem):
        raise InputError(f"matmod must return a Problem or None, not {type(following).__name__}")
    following = revalidated(following)
    if (np.less(following.matrix.shape, problem.matrix.shape)).any():
        raise InputError("matmod may add rows and columns at the end, but may not remove any")
    following._origin = following._origin.replaced(matmod=matmod)
    return Cycle(following, _extended_start(result, following))


def lists_cycle(problem: Problem, cycle: int, is_last: bool, options: MinosOptions) -> bool:
    """Cycle print counts back from the Cycle limit, or from the last cycle once that is known."""
    if not problem._origin.matmod:
        return True
    return options.cycle_print > (0 if is_last else options.cycle_limit - cycle)


def _extended_start(result: Result, problem: Problem) -> Start:
    """New columns are nonbasic, as near zero as they may be, and the slacks of new rows are basic."""
    start, n = result._start, len(result.x)
    rows, columns = np.subtract(problem.matrix.shape, (len(result.row_dual), n))

    def spread(vector: np.ndarray, for_column: int, for_row: int) -> np.ndarray:
        parts = vector[:n], np.full(columns, for_column), vector[n:], np.full(rows, for_row)
        return np.concatenate(parts).astype(vector.dtype)

    multipliers = None if start.multipliers is None else np.pad(start.multipliers, (0, rows))
    return Start(spread(start.state, BETWEEN, BASIC), spread(start.value, 0, 0), start.is_basis, multipliers)
