"""Checking a Problem again in a series of solves, in which little changes from one to the next."""

from typing import Any

from numpy import ndarray
from scipy.sparse import csc_array

from snopt_py.model import checks, scans
from snopt_py.model.problem import ARGUMENTS, Problem, revalidated, shallow_copy, still_true

# The check of each of these involves no other attribute, as long as its size stays.
_INDEPENDENT = frozenset({"cost", "lower", "upper", "row_lower", "row_upper"})


def rechecked(problem: Problem) -> Problem:
    """Return what `revalidated` would. It shares what has not been edited with the copy of the last call."""
    before = problem._checked.take() if isinstance(problem, Problem) else None
    fresh = (isinstance(before, Problem) and _with_edits(before, problem)) or revalidated(problem)
    problem._checked.put(fresh)
    return fresh


def _with_edits(before: Problem, problem: Problem) -> Problem | None:
    """Return None if the whole problem needs checking."""
    fresh = shallow_copy(before)
    known = vars(fresh)
    for name in ARGUMENTS:
        if not _is_same(given := getattr(problem, name), known[name]):
            if name not in _INDEPENDENT or type(given) is not ndarray or given.shape != known[name].shape:
                return None
            known[name] = checks.vector(name, given, len(given))
    fresh._origin, fresh._workspace = still_true(problem._origin, fresh), problem._workspace
    return fresh if scans.are_finite(fresh.cost) else None


def _is_same(given: Any, known: Any) -> bool:
    """The known arrays and lists are private copies, so the two are one object only if it cannot change."""
    kind = type(known)
    if given is known or type(given) is not kind:
        return given is known
    if kind is ndarray:
        return (
            given.dtype is known.dtype and given.shape == known.shape and given.tobytes() == known.tobytes()
        )
    if kind is csc_array:
        has_same_places = _is_same(given.indptr, known.indptr) and _is_same(given.indices, known.indices)
        return has_same_places and given.shape == known.shape and _is_same(given.data, known.data)
    return kind in (list, str, float) and given == known
