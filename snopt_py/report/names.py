"""Copies of a problem whose names suit a file. They share the problem's data."""

from collections.abc import Callable

from snopt_py.model.escapes import plain_name
from snopt_py.model.problem import Problem, shallow_copy


def with_plain_names(problem: Problem) -> Problem:
    """A log may be shown on a terminal. The names are escaped first, so that its columns stay aligned."""
    is_plain = "".join(problem.column_names).isprintable() and "".join(problem.row_names).isprintable()
    return problem if is_plain and problem.name.isprintable() else _renamed(problem, plain_name)


def with_short_names(problem: Problem) -> Problem:
    """They fit the fixed record of a SOLUTION file. Fortran counts bytes, so each character must be one."""
    return _renamed(problem, lambda name: name[:8].encode("ascii", "replace").decode())


def _renamed(problem: Problem, change: Callable[[str], str]) -> Problem:
    other, origin = shallow_copy(problem), problem._origin
    other.name = change(problem.name)
    other.column_names = list(map(change, problem.column_names))
    other.row_names = list(map(change, problem.row_names))
    other._origin = origin.replaced(
        rhs=change(origin.rhs), ranges=change(origin.ranges), bounds=change(origin.bounds)
    )
    return other
