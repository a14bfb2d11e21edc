"""sqopt, which takes a routine for products with the Hessian."""

from collections.abc import Callable
from typing import Any

import numpy as np

from snopt_py.links.fortran.ordered_form import problem_from
from snopt_py.links.fortran.user_routine import FIRST_CALL
from snopt_py.links.snopt import arguments
from snopt_py.links.snopt.arguments import by_columns, vector
from snopt_py.links.snopt.options import SNOPT_options
from snopt_py.links.snopt.running import First, finished, run
from snopt_py.links.snopt.solution import SNOPT_solution
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Vector


def sqopt(
    H: Callable[[Vector, Vector, int], Any] | None,
    x0: Any,
    *,
    A: Any = None,
    xl: Any = None,
    xu: Any = None,
    al: Any = None,
    au: Any = None,
    c: Any = None,
    f: float = 0.0,
    states: Any = None,
    eType: Any = None,
    names: Any = None,
    m: int | None = None,
    n: int | None = None,
    name: str = "",
    options: SNOPT_options | None = None,
) -> SNOPT_solution:
    """Minimize f + c'x + x'Hx/2 subject to xl <= x <= xu and al <= Ax <= au.

    `H(x, Hx, state)` returns the product for as many leading columns as its first result has entries.
    """
    matrix = by_columns("A", np.zeros((0, np.size(x0))) if A is None else A, m if A is not None else 0, n)
    m, n = matrix.shape
    x, all_names = (
        vector("x0", np.ravel(x0)[:n] if np.size(x0) == n + m else x0, n),
        arguments.names(names, n + m),
    )
    elastic: dict[str, Any] = {}
    if eType is not None:
        codes = vector("eType", eType, n + m).astype(int)
        elastic = {"elastic": codes[:n], "row_elastic": codes[n:]}
    problem = problem_from(
        matrix,
        np.append(vector("xl", xl, n, -np.inf), vector("al", al, m, -np.inf)),
        np.append(vector("xu", xu, n, np.inf), vector("au", au, m, np.inf)),
        0,
        cost=_padded("c", () if c is None else c, n),
        hessian=H and _operator(H, x),
        constant=f,
        name=name.strip(),
        column_names=all_names and all_names[:n],
        row_names=all_names and all_names[n:],
        **elastic,
    )
    first = First(vector("states", states, n + m), np.append(x, matrix.times(x)), np.zeros(m))
    return finished(run("SQOPT", problem, first, options), [], options)


def _operator(H: Callable[[Vector, Vector, int], Any], x0: Vector) -> Callable[[Vector], Vector] | None:
    def product(x: Vector, state: int) -> Any:
        result = H(x.copy(), target := np.zeros(len(x)), state)
        return target if result is None else result

    size = np.size(product(x0, FIRST_CALL))
    return (lambda x: _padded("the product with H", product(x[:size], 0), len(x))) if size else None


def _padded(what: str, given: Any, n: int) -> Vector:
    if (size := np.size(given)) > n:
        raise InputError(f"{what} has {size} entries, but there are {n} variables")
    return np.append(given, np.zeros(n - size))
