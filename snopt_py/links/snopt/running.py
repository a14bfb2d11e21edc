"""What every call does once it has its problem."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from snopt_py.api import solve_checked
from snopt_py.links.fortran.states import final_arrays, start_cold, warm_start
from snopt_py.links.fortran.user_routine import UserRoutine
from snopt_py.links.snopt.options import SNOPT_options, given_for, start_type
from snopt_py.links.snopt.solution import SNOPT_solution
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem, Vector
from snopt_py.runs.request import Previous


class First(NamedTuple):
    """The states and the values are for the columns and then the rows."""

    states: Vector
    x: Vector
    pi: Vector


def run(interface: str, problem: Problem, first: First, options: SNOPT_options | None) -> SNOPT_solution:
    """`interface` is the name on the EXIT line."""
    if not np.isfinite(np.append(first.x, first.pi)).all():
        raise InputError("the first point and its multipliers must be finite")
    options, previous = options or SNOPT_options(), None
    solver, lines = ("sqopt", []) if interface == "SQOPT" else ("snopt", [f"Exit prefix {interface}"])
    given = given_for(options, problem.name, solver, lines)
    if start_type(options) == "Cold":
        start_cold(problem, first.x, first.pi)
    else:
        previous = Previous(warm_start(problem, *first), len(problem.cost))
    result = solve_checked(problem, given, previous)
    arrays = final_arrays(problem, result, given.options.feasibility_tolerance)
    return SNOPT_solution(
        name=problem.name,
        info=result.info,
        iterations=result.iterations,
        major_itns=result.major_iterations,
        nS=arrays.superbasics,
        num_inf=arrays.infeasibilities,
        sum_inf=arrays.sum_of_infeasibilities,
        objective=result.objective,
        x=arrays.x,
        states=arrays.hs,
        pi=arrays.pi,
        rc=arrays.rc,
        result=result,
    )


def finished(
    solution: SNOPT_solution, routines: Sequence[UserRoutine], options: SNOPT_options | None
) -> SNOPT_solution:
    for routine in routines:
        routine.finish(solution.result.x, solution.info)
    if options and options.getOption("Verbose"):
        print(solution)
    return solution
