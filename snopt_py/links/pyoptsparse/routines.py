"""SNOPT 7.7's routines, with the arguments and the results that pyOptSparse's f2py wrapper gives them."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from snopt_py.api import solve_checked
from snopt_py.linalg.sparse.arrays import Integers
from snopt_py.linalg.sparse.coo import Triplets
from snopt_py.links.fortran.options import read_leniently
from snopt_py.links.fortran.ordered_form import linear_entries, ordered_pattern, problem_from
from snopt_py.links.fortran.states import final_arrays, start_cold, warm_start
from snopt_py.links.fortran.user_routine import VALUES, Output, UserRoutine
from snopt_py.links.keywords import as_lines, is_valid, line_for
from snopt_py.links.pyoptsparse import work_arrays
from snopt_py.links.pyoptsparse.linear_rows import LinearRows
from snopt_py.links.pyoptsparse.snstop import Monitor
from snopt_py.links.pyoptsparse.stored_options import (
    Characters,
    add_line,
    store_lines,
    stored_lines,
    take_lines,
)
from snopt_py.links.pyoptsparse.work_arrays import HEAD, WorkArrays
from snopt_py.model.checks import vector
from snopt_py.model.errors import Undefined
from snopt_py.model.problem import Vector
from snopt_py.model.result import Result
from snopt_py.nlp.functions.function import Halt
from snopt_py.options.table import Shape
from snopt_py.runs.given_options import Given, read_given, specs_line
from snopt_py.runs.request import Previous
from snopt_py.solvers.snopt.options import SnoptOptions
from snopt_py.version import VERSION

__all__ = [
    *("closeunit", "openunit", "pyflush", "sninit", "snkerc", "snlog", "snlog2", "snmemb"),
    *("snset", "snseti", "snsetr", "sntitle", "sqlog"),
]

INTERFACE = "7.7.7"  # With an earlier one, pyOptSparse would ignore the objective that is returned.


class _Units(threading.local):
    """Fortran's unit numbers belong to no run, so this is the one table that outlives a call."""

    def __init__(self) -> None:
        self.paths: dict[int, Path] = {}


_units = _Units()
snlog = snlog2 = sqlog = None  # pyOptSparse only passes these back.


def sntitle() -> bytes:
    return f"S N O P T  {INTERFACE}    (the interface, from snopt-py {VERSION})".encode()


def openunit(unit: int, file: str, status: str, access: str) -> int:
    """Return the system's error number, or 0."""
    try:
        Path(file).write_text("")
    except OSError as error:
        return error.errno or 1
    _units.paths[unit] = Path(file)
    return 0


def closeunit(unit: int) -> None:
    _units.paths.pop(unit, None)


def pyflush(unit: int) -> None:
    """The logs are flushed line by line, so nothing is left to do."""


def sninit(iPrint: int, iSumm: int, cw: Characters, iw: Integers, rw: Vector) -> None:
    """pyOptSparse may call this on the arrays of a hot start, so it resets the options alone."""
    store_lines(cw, [f"Print file {iPrint}", f"Summary file {iSumm}"])


def snset(text: str, iPrint: int, iSumm: int, inform: Any, cw: Characters, iw: Integers, rw: Vector) -> None:
    add_line(cw, text)


def snseti(name: str, value: int, *arguments: Any) -> None:
    snset(line_for(name, value, "snopt"), *arguments)


def snsetr(name: str, value: float, *arguments: Any) -> None:
    snset(f"{name} {float(value)!r}", *arguments)


def snmemb(
    iExit: int, m: int, n: int, neA: int, neGcon: int, nnCon: int, nnJac: int, nnObj: int,
    cw: Characters, iw: Integers, rw: Vector,
) -> tuple[int, int, int, Characters]:  # fmt: skip
    """Return the lengths of cw, iw and rw that hold all that a hot start needs."""
    lines = [line for line in stored_lines(cw) if is_valid(line, "snopt")]
    is_full, updates = _hessian(read_given(lines, "snopt"), m, n, nnCon)
    return HEAD, HEAD, work_arrays.real_length(m, n, is_full, updates), cw


def snkerc(
    start: Any, nnCon: int, nnObj: int, nnJac: int, iObj: Any, ObjAdd: Any, name: Any,
    usrfg: Callable[..., Any], snlog: None, snlog2: None, sqlog: None, snstop: Callable[..., Any],
    Acol: Vector, indA: Integers, locA: Integers, bl: Vector, bu: Vector, Names: Any,
    hs: Integers, xs: Vector, pi: Vector, cu: Any, iu: Any, ru: Any, cw: Characters, iw: Integers, rw: Vector,
) -> tuple[Any, ...]:  # fmt: skip
    """Solve. The matrix is by columns and counts from 1. `start` is Cold, Warm or Hot."""
    m, n, kind = len(bl) - len(locA) + 1, len(locA) - 1, str(start).capitalize()
    matrix = Triplets(
        np.asarray(indA) - 1, np.repeat(np.arange(n), np.diff(locA)), np.array(Acol, float), (m, n)
    )

    lower, upper, linear_rows = np.array(bl, float), np.array(bu, float), LinearRows(usrfg)
    linear_rows.mend_bounds(lower[n:], upper[n:])
    nnCon = 0 if linear_rows.are_all else nnCon

    def call(mode: int, x: Vector, blank: Output, state: int) -> tuple[int, Output]:
        mode, *output = usrfg(mode, nnJac, x, *blank, state, cu, iu, ru)
        return mode, Output(*output[: None if nnCon else 2])

    routine = UserRoutine("the user's function", call, ordered_pattern(matrix, nnObj, nnCon, nnJac))
    problem = problem_from(
        linear_entries(matrix, nnCon, nnJac),
        lower,
        upper,
        int(iObj),
        constant=float(ObjAdd),
        name=np.asarray(name).tobytes().decode(errors="replace").strip(" \0"),
        **routine.objective() | routine.constraints(n),
    )
    given, previous = _given([*take_lines(cw), f"{kind} start"]), None
    work = WorkArrays(iw, rw, nnCon, _hessian(given, m, n, nnCon)[0])
    first = vector("xs", xs, n + m), vector("pi", pi, m)
    if kind == "Cold":
        start_cold(problem, *first)
    else:
        warm = warm_start(problem, vector("hs", hs, n + m), *first)
        previous = Previous(work.with_memory(warm, np.arange(max(nnObj, nnJac), dtype=np.intc)), n)

    monitor = Monitor(snstop, problem, given.options, matrix, work, (cu, iu, ru, cw, iw, rw))
    result = solve_checked(problem, given, previous, monitor)
    _return_to_solution(routine, result)
    monitor.catch_up()
    arrays = final_arrays(problem, result, given.options.feasibility_tolerance)
    linear_rows.mend_multipliers(arrays.pi)
    lengths = len(cw), len(iw), len(rw)
    return *arrays[:4], result.info, *lengths, *arrays[4:], result.objective


def _given(texts: list[str]) -> Given:
    """A log whose unit has been opened goes to that unit's file."""
    paths = {
        f"{log} file {unit}": specs_line(f"{log} file", path)
        for unit, path in _units.paths.items()
        for log in ("Print", "Summary")
    }
    return read_leniently(
        as_lines(["Exit prefix SNOPTC", *(paths.get(text, text) for text in texts)]), "snopt"
    )


def _hessian(given: Given, m: int, n: int, nonlinear_rows: int) -> tuple[bool, int]:
    """Return whether it has a full memory, and how many updates a limited one keeps."""
    options = given.options.for_problem(Shape(m, n, n, is_nonlinear=True, nonlinear_rows=nonlinear_rows))
    assert isinstance(options, SnoptOptions)
    return options.hessian == "full", options.hessian_updates


def _return_to_solution(routine: UserRoutine, result: Result) -> None:
    """pyOptSparse reports the constraints at the last point evaluated, which may have been a trial."""
    if routine.has_been_called and not routine.has_stopped and np.isfinite(result.objective):
        with suppress(Undefined, Halt):
            routine.at(result.x, VALUES)
