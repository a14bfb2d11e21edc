"""Writing a Problem as free-format MPS, with every digit."""

import re
import warnings
from collections.abc import Iterator, Sequence
from math import inf, isinf

import numpy as np
import scipy.sparse as sp

from snopt_py.model.errors import InputError, InputWarning
from snopt_py.model.least_squares import multiplied_out
from snopt_py.model.problem import Problem, has_functions, still_true

_INFINITY = 1e30  # MPS readers take a number this large as infinite.
_UNREADABLE = re.compile(r"[\s\x00-\x1f]+|^[$*']|^$")


def mps_text(problem: Problem) -> str:
    if has_functions(problem):
        raise InputError("nonlinear functions cannot be written to an MPS file")
    if problem.residuals is not None:
        problem = multiplied_out(problem, may_stay_product=False)
        problem._origin = still_true(problem._origin, problem)
    if callable(problem.hessian):
        raise InputError("a Hessian that is given as a function cannot be written to a file")
    if (problem.row_lower > problem.row_upper).any():
        raise InputError("MPS cannot express a row whose lower bound exceeds its upper bound")
    return "\n".join([*_cards(problem), "ENDATA", ""])


def _cards(problem: Problem) -> Iterator[str]:
    columns, rows = _readable(problem.column_names), _readable(problem.row_names)
    forms = list(map(_row_form, problem.row_lower.tolist(), problem.row_upper.tolist()))
    own = problem._origin.objective_row
    own = own if own is not None and forms[own][0] == "N" else None
    objective = _unused("COST", set(rows)) if own is None else rows[own]

    yield f"NAME          {' '.join(problem.name.split())}".rstrip()
    if problem.maximize:
        yield from ("OBJSENSE", "    MAX")
    if own is not None and any(kind == "N" for kind, _, _ in forms[:own]):
        yield from ("OBJNAME", f"    {objective}")
    yield "ROWS"
    if own is None:
        yield f" N  {objective}"
    yield from (f" {kind}  {name}" for name, (kind, _, _) in zip(rows, forms, strict=True))

    yield "COLUMNS"
    matrix = problem.matrix
    for j, name in enumerate(columns):
        span = slice(matrix.indptr[j], matrix.indptr[j + 1])
        entries = [
            (rows[i], a) for i, a in zip(matrix.indices[span], matrix.data[span], strict=True) if i != own
        ]
        if problem.cost[j] or not entries:
            yield _card("", name, objective, problem.cost[j])
        yield from (_card("", name, row, value) for row, value in entries)

    yield "RHS"
    if problem.constant:
        yield _card("", "RHS", objective, -problem.constant)
    yield from (_card("", "RHS", name, side) for name, (_, side, _) in zip(rows, forms, strict=True) if side)
    yield "RANGES"
    yield from (
        _card("", "RANGE", name, width) for name, (_, _, width) in zip(rows, forms, strict=True) if width
    )
    yield "BOUNDS"
    for name, lower, upper in zip(columns, problem.lower, problem.upper, strict=True):
        yield from _bound_cards(name, lower, upper)
    if isinstance(problem.hessian, sp.csc_array):
        yield "QUADOBJ"
        triangle = sp.tril(problem.hessian).tocoo()
        for i, j, value in zip(triangle.row, triangle.col, triangle.data, strict=True):
            yield _card("", columns[j], columns[i], value)


def _card(kind: str, first: str, second: str, value: float | None = None) -> str:
    number = (
        "" if value is None else repr(float(np.clip(value, -_INFINITY, _INFINITY) if isinf(value) else value))
    )
    return f" {kind:2} {first:8}  {second:8}  {number}".rstrip()


def _row_form(lower: float, upper: float) -> tuple[str, float, float]:
    """The type, right-hand side and range. A range starts from the smaller bound, which keeps more digits."""
    if lower == upper:
        return "E", lower, 0.0
    if isinf(lower):
        return ("N", 0.0, 0.0) if isinf(upper) else ("L", upper, 0.0)
    if isinf(upper):
        return "G", lower, 0.0
    return ("G", lower, upper - lower) if abs(lower) <= abs(upper) else ("L", upper, upper - lower)


def _bound_cards(name: str, lower: float, upper: float) -> Iterator[str]:
    if lower == upper:
        yield _card("FX", "BOUND", name, lower)
        return
    if lower == -inf:
        yield _card("FR" if upper == inf else "MI", "BOUND", name)
    elif lower != 0 or upper < 0:
        yield _card("LO", "BOUND", name, lower)
    if upper < inf:
        yield _card("UP", "BOUND", name, upper)


def _readable(names: Sequence[str]) -> list[str]:
    """Free format cannot hold blanks, nor a first character that marks a comment."""
    taken, result = set(names), []
    for name in names:
        plain = _UNREADABLE.sub("_", name)
        if plain != name:
            plain = _unused(plain, taken)
            taken.add(plain)
        result.append(plain)
    changed = [pair for pair in zip(names, result, strict=True) if pair[0] != pair[1]]
    if changed := [(old, new) for old, new in changed if not re.fullmatch(r"[xr] +\d+", old)]:
        old, new = changed[0]
        warnings.warn(
            f"{len(changed)} names were changed, such as '{old}' to '{new}'", InputWarning, stacklevel=2
        )
    return result


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "_"
    return name
