"""The library: read, solve, write."""

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from snopt_py.formats.content import read_bytes
from snopt_py.formats.mps.deck import Source
from snopt_py.formats.mps.nonlinear import Routines
from snopt_py.formats.mps.writer import mps_text
from snopt_py.formats.problem_file import read_problem
from snopt_py.formats.routines import load_routines, routines_of
from snopt_py.formats.text import replace_file
from snopt_py.model.edits import rechecked
from snopt_py.model.errors import InputError
from snopt_py.model.iterate import Iterate
from snopt_py.model.problem import Problem, revalidated
from snopt_py.model.records import Callback
from snopt_py.model.result import Result
from snopt_py.runs.files import Files
from snopt_py.runs.given_options import Given, GivenOptions, read_given
from snopt_py.runs.request import Previous, Request
from snopt_py.runs.results import iterate
from snopt_py.runs.run import Run


def read(path: str | PathLike[str], *, options: GivenOptions = None, functions: object = None) -> Problem:
    """Read an MPS, QPS or .nl file, plain or compressed. Of the `options`, the MPS keywords apply.

    `functions` is the path of a Python file that defines funobj and the like, or an object that has them.
    """
    chosen = read_given(options, None).options
    problem = read_problem(read_bytes(Path(path)), Source(str(path)), chosen, _routines(functions))
    problem._origin = problem._origin.replaced(file=str(path), path=Path(path).resolve())
    return problem


def write(problem: Problem, path: str | PathLike[str]) -> None:
    """Write free-format MPS, compressed if the name ends in .gz, .bz2 or .xz."""
    replace_file(Path(path), mps_text(revalidated(problem)))


def solve(
    problem: Problem,
    *,
    solver: str | None = None,
    options: GivenOptions = None,
    start: Result | Iterate | None = None,
    callback: Callable[[Iterate], object] | None = None,
) -> Result:
    """Solve a problem, and say how that went in the result's `status`.

    Bad input raises InputError. An exception from the problem's functions or from the callback is raised
    again, once the files are written.

    `options` is SPECS text, a list of its lines, a mapping from phrases to values (None for a phrase
    that takes none), or the Path of a SPECS file. No file is written unless an option names it.
    In a mapping, a text stream may take the place of a file's name.
    `start` is a Result or an Iterate for a problem of the same dimensions, whose basis becomes the first.
    `callback` is called at each major iteration on a nonlinear problem, and ends the run by returning True.
    """
    checked = revalidated(problem) if start is None else rechecked(problem)
    given = read_given(options, solver)
    if start is not None and not isinstance(start, Result | Iterate):
        raise InputError(f"start must be an earlier Result or an Iterate, not {type(start).__name__}")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {type(callback).__name__}")
    if isinstance(start, Iterate):
        given = given._replace(options=given.options.keeping_hessian())
    on_major = None if callback is None else lambda record: callback(iterate(checked, record))
    return solve_checked(checked, given, Previous.of(start) if start else None, on_major)


def solve_checked(
    problem: Problem,
    given: Given,
    previous: Previous | None = None,
    callback: Callback | None = None,
) -> Result:
    """This is `solve` for a problem that no user has been able to edit since it was checked."""
    chosen = given.options
    request = Request(
        problem=problem,
        options=chosen,
        previous=previous,
        callback=callback,
        block=given.block if given.block.lines else None,
    )
    if chosen.names_files:
        name = "".join(letter if letter.isalnum() else "_" for letter in problem.name) or "problem"
        inputs = [path for path in (given.path, problem._origin.path) if path]
        with Files(Path(), inputs, streams=given.streams) as files:
            print_path = files.output(chosen.given.get("print_file", 0), f"{name}.out")
            summary_path = files.output(chosen.given.get("summary_file", 0), f"{name}.sum")
            run = Run(replace(request, print_path=print_path, summary_path=summary_path), files)
            result = run.execute()
    else:
        run = Run(request)
        result = run.execute()
    if run.failure:
        raise run.failure
    return result


def _routines(functions: object) -> Routines | None:
    if isinstance(functions, str | PathLike):
        return load_routines(Path(functions))
    return None if functions is None else routines_of(functions, "functions")
