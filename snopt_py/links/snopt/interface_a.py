"""snopta, which takes all the functions as one vector, F = f(x) + Ax."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from snopt_py.links.fortran.ordered_form import problem_from
from snopt_py.links.fortran.user_routine import UserRoutine
from snopt_py.links.snopt import arguments
from snopt_py.links.snopt.arguments import by_rows, count, vector
from snopt_py.links.snopt.options import SNOPT_options
from snopt_py.links.snopt.probing import Probe
from snopt_py.links.snopt.running import First, finished, run
from snopt_py.links.snopt.solution import SNOPT_solution
from snopt_py.links.snopt.vector_function import VectorFunction


def snopta(
    usrfun: Callable[..., Any] | None,
    n: int,
    nF: int,
    *,
    x0: Any = None,
    xlow: Any = None,
    xupp: Any = None,
    xstates: Any = None,
    xmul: Any = None,
    xnames: Any = None,
    F0: Any = None,
    Flow: Any = None,
    Fupp: Any = None,
    Fstates: Any = None,
    Fmul: Any = None,
    Fnames: Any = None,
    A: Any = None,
    G: Any = None,
    ObjRow: int = 0,
    ObjAdd: float = 0.0,
    name: str = "",
    options: SNOPT_options | None = None,
) -> SNOPT_solution:
    """Minimize row ObjRow of F, counting from 1. `usrfun(status, x, needF, F, needG, G)` gives f.

    G is the pattern of its derivatives. Without one, the pattern is found by trial.
    """
    n, nF = count("n", n), count("nF", nF)
    linear, row = by_rows("A", A, (nF, n), has_values=True), count("ObjRow", ObjRow, nF)
    lower = np.append(vector("xlow", xlow, n, -np.inf), vector("Flow", Flow, nF, -np.inf))
    upper = np.append(vector("xupp", xupp, n, np.inf), vector("Fupp", Fupp, nF, np.inf))
    names = {"column_names": arguments.names(xnames, n), "row_names": arguments.names(Fnames, nF)}
    states = np.append(vector("xstates", xstates, n), vector("Fstates", Fstates, nF))
    first = First(states, np.append(vector("x0", x0, n), vector("F0", F0, nF)), vector("Fmul", Fmul, nF))
    vector("xmul", xmul, n)  # A start has no use for these, here as in SNOPT.

    def solve(routine: UserRoutine, first: First) -> SNOPT_solution:
        functions = routine.objective() | routine.constraints(n)
        problem = problem_from(
            linear, lower, upper, row, constant=ObjAdd, name=name.strip(), **names | functions
        )
        return run("SNOPTA", problem, first, options)

    function = VectorFunction(usrfun or (lambda *_: None), linear, row - 1)
    if not len((pattern := by_rows("G", G, (nF, n), has_values=False)).row):
        routine, solution = _solve_by_probing(
            function, solve, first, Probe(function.values, nF, lower[:n], upper[:n])
        )
    else:
        routine = function.with_derivatives(pattern)
        solution = solve(routine, first)
    return finished(_by_parts(solution, n, row, ObjAdd), [routine], options)


def _solve_by_probing(
    function: VectorFunction,
    solve: Callable[[UserRoutine, First], SNOPT_solution],
    first: First,
    probe: Probe,
) -> tuple[UserRoutine, SNOPT_solution]:
    """The run is repeated from its last point for as long as entries turn up there that the pattern lacks."""
    n = function.shape[1]
    probe.search_near(first.x[:n])
    while True:
        routine = function.differenced(probe.entries())
        solution = solve(routine, first)
        is_cut_short = solution.result.status in ("limit", "interrupted", "function-error")
        if is_cut_short or not probe.search_at(solution.x[:n]):
            return routine, solution
        first = First(solution.states.astype(float), solution.x, solution.pi)


def _by_parts(solution: SNOPT_solution, n: int, objective_row: int, constant: float) -> SNOPT_solution:
    x, rows = np.split(solution.x, [n])
    if objective_row:
        rows[objective_row - 1] = solution.objective - constant
    states, rc = solution.states, solution.rc
    return replace(
        solution, x=x, xstates=states[:n], xmul=rc[:n], F=rows, Fstates=states[n:], Fmul=solution.pi
    )
