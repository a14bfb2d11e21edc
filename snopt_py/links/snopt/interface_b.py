"""snoptb and snoptc, which take the nonlinear rows and columns first."""

from collections.abc import Callable
from typing import Any

import numpy as np

from snopt_py.links.fortran.ordered_form import linear_entries, ordered_pattern, problem_from
from snopt_py.links.fortran.user_routine import Output, Pattern, UserRoutine
from snopt_py.links.snopt import arguments
from snopt_py.links.snopt.arguments import by_columns, count, returned, vector
from snopt_py.links.snopt.options import SNOPT_options
from snopt_py.links.snopt.running import First, finished, run
from snopt_py.links.snopt.solution import SNOPT_solution
from snopt_py.model.errors import InputError
from snopt_py.model.outcome import Outcome
from snopt_py.model.problem import Vector

UserFunction = Callable[..., Any]


def snoptb(
    funobj: UserFunction,
    funcon: UserFunction,
    nnObj: int,
    nnCon: int,
    nnJac: int,
    x0: Any,
    J: Any,
    **more: Any,
) -> SNOPT_solution:
    """Solve with `funobj(mode, x, fObj, gObj, nState)` and `funcon(mode, x, fCon, gCon, nState)`.

    The further arguments are m, n, iObj, ObjAdd, states, bl, bu, pi, names, name and options.
    """

    def objective(mode: int, x: Vector, blank: Output, state: int) -> tuple[Any, Output]:
        given = funobj(mode, x[:nnObj], blank.objective, blank.gradient, state)
        mode, value, gradient = returned("funobj", given, (mode, blank.objective, blank.gradient))
        return mode, Output(value, gradient)

    def constraints(mode: int, x: Vector, blank: Output, state: int) -> tuple[Any, Output]:
        given = funcon(mode, x[:nnJac], blank.rows, blank.jacobian, state)
        mode, rows, jacobian = returned("funcon", given, (mode, blank.rows, blank.jacobian))
        return mode, Output(rows=rows, jacobian=jacobian)

    def routines(pattern: Pattern) -> list[UserRoutine]:
        none = np.arange(0)
        of_objective = Pattern(pattern.objective_columns, none, none, none)
        return [
            UserRoutine(
                "funcon", constraints, pattern._replace(objective_columns=none), Outcome.CONSTRAINTS_RAISED
            ),
            UserRoutine("funobj", objective, of_objective, Outcome.OBJECTIVE_RAISED),
        ]

    return _solve("SNOPTB", routines, nnObj, nnCon, nnJac, x0, J, **more)


def snoptc(
    userfun: UserFunction, nnObj: int, nnCon: int, nnJac: int, x0: Any, J: Any, **more: Any
) -> SNOPT_solution:
    """This is snoptb with one routine, `userfun(mode, nnJac, x, fObj, gObj, fCon, gCon, nState)`."""

    def both(mode: int, x: Vector, blank: Output, state: int) -> tuple[Any, Output]:
        given = userfun(mode, nnJac, x[: max(nnObj, nnJac)], *blank, state)
        mode, *output = returned("userfun", given, (mode, *blank))
        return mode, Output(*output)

    return _solve(
        "SNOPTC", lambda pattern: [UserRoutine("userfun", both, pattern)], nnObj, nnCon, nnJac, x0, J, **more
    )


def _solve(
    interface: str,
    make_routines: Callable[[Pattern], list[UserRoutine]],
    nnObj: int,
    nnCon: int,
    nnJac: int,
    x0: Any,
    J: Any,
    *,
    m: int | None = None,
    n: int | None = None,
    iObj: int = 0,
    ObjAdd: float = 0.0,
    states: Any = None,
    bl: Any = None,
    bu: Any = None,
    pi: Any = None,
    names: Any = None,
    name: str = "",
    options: SNOPT_options | None = None,
) -> SNOPT_solution:
    """The first routine gives the constraints, and the last the objective."""
    matrix = by_columns("J", J, m, n)
    m, n = matrix.shape
    nnObj, nnCon, nnJac = count("nnObj", nnObj, n), count("nnCon", nnCon, m), count("nnJac", nnJac, n)
    if 0 < count("iObj", iObj, m) <= nnCon:
        raise InputError(f"iObj is {iObj}, but the objective's row must follow the {nnCon} nonlinear rows")
    routines, all_names = (
        make_routines(ordered_pattern(matrix, nnObj, nnCon, nnJac)),
        arguments.names(names, n + m),
    )
    problem = problem_from(
        linear_entries(matrix, nnCon, nnJac),
        vector("bl", bl, n + m, -np.inf),
        vector("bu", bu, n + m, np.inf),
        iObj,
        constant=ObjAdd,
        name=name.strip(),
        column_names=all_names and all_names[:n],
        row_names=all_names and all_names[n:],
        **routines[0].constraints(n),
        **routines[-1].objective(),
    )
    x = np.append(x0, np.zeros(m)) if np.size(x0) == n else x0
    first = First(vector("states", states, n + m), vector("x0", x, n + m), vector("pi", pi, m))
    return finished(run(interface, problem, first, options), routines, options)
