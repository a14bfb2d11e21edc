"""Names that fit the fixed record of a SOLUTION file."""

import copy

from snopt_py.model.problem import Problem


def with_short_names(problem: Problem) -> Problem:
    """The copy shares the problem's data."""
    short, origin = copy.copy(problem), problem._origin
    short.name = _cut(problem.name)
    short.column_names = list(map(_cut, problem.column_names))
    short.row_names = list(map(_cut, problem.row_names))
    short._origin = origin.replaced(
        rhs=_cut(origin.rhs), ranges=_cut(origin.ranges), bounds=_cut(origin.bounds)
    )
    return short


def _cut(name: str) -> str:
    """Fortran counts bytes, so each character must be one."""
    return name[:8].encode("ascii", "replace").decode()
