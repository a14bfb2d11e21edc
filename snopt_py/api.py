"""The library: read, solve, write."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache
from os import PathLike
from pathlib import Path

from snopt_py.formats.content import read_bytes
from snopt_py.formats.mps.deck import Source
from snopt_py.formats.mps.nonlinear import Routines
from snopt_py.formats.mps.writer import mps_text
from snopt_py.formats.problem_file import read_problem
from snopt_py.formats.routines import load_routines, routines_of
from snopt_py.formats.text import read_text, replace_file
from snopt_py.model.edits import rechecked
from snopt_py.model.errors import InputError
from snopt_py.model.iterate import Iterate
from snopt_py.model.problem import Problem, revalidated
from snopt_py.model.result import Result
from snopt_py.options.reading import read_options
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line, split_blocks
from snopt_py.runs.files import Files
from snopt_py.runs.request import Request
from snopt_py.runs.run import Run
from snopt_py.solvers.registry import TABLES

GivenOptions = str | Iterable[str] | Mapping[str, object] | PathLike[str] | None
REMEMBERED = 32  # So many of the latest sets of options are not parsed again.


def read(path: str | PathLike[str], *, options: GivenOptions = None, functions: object = None) -> Problem:
    """Read an MPS, QPS or .nl file, plain or compressed. Of the `options`, the MPS keywords apply.

    `functions` is the path of a Python file that defines funobj and the like, or an object that has them.
    """
    chosen = _read_given(options, None)[1]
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
    start: Result | None = None,
    callback: Callable[[Iterate], object] | None = None,
) -> Result:
    """Solve a problem, and say how that went in the result's `status`.

    Bad input raises InputError. An exception from the problem's functions or from the callback is raised
    again, once the files are written.

    `options` is SPECS text, a list of its lines, a mapping from phrases to values (None for a phrase
    that takes none), or the Path of a SPECS file. No file is written unless an option names it.
    `start` is the result for a problem of the same dimensions, whose basis becomes the first.
    `callback` is called at each major iteration on a nonlinear problem, and ends the run by returning True.
    """
    checked = revalidated(problem) if start is None else rechecked(problem)
    return solve_checked(checked, solver, options, start, callback)


def solve_checked(
    problem: Problem,
    solver: str | None,
    options: GivenOptions,
    start: Result | None,
    callback: Callable[[Iterate], object] | None,
) -> Result:
    """This is `solve` for a problem that no user has been able to edit since it was checked."""
    block, chosen = _read_given(options, solver)
    if start is not None and not isinstance(start, Result):
        raise InputError(f"start must be an earlier Result, not {type(start).__name__}")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {type(callback).__name__}")
    request = Request(
        problem=problem,
        options=chosen,
        previous=start,
        callback=callback,
        block=block if block.lines else None,
    )
    if chosen.names_files:
        name = "".join(letter if letter.isalnum() else "_" for letter in problem.name) or "problem"
        inputs = [Path(source) for source in (options, problem._origin.path) if isinstance(source, PathLike)]
        with Files(Path(), inputs) as files:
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


def _read_given(options: GivenOptions, solver: str | None) -> tuple[Block, SparseOptions]:
    solver = None if solver is None else str(solver)
    if options is None:
        return _read_text("", "options", solver)
    if isinstance(options, PathLike):
        return _read_text(read_text(Path(options)), str(options), solver)
    if isinstance(options, Mapping):
        return _read_lines(tuple(specs_line(*pair) for pair in options.items()), solver)
    if not isinstance(options, str | Iterable):
        raise InputError(f"options must be text, lines, a mapping or a Path, not {type(options).__name__}")
    text = options if isinstance(options, str) else "\n".join(map(str, options))
    if text.lower().endswith((".spc", ".specs")) and len(text.split()) == 1:
        raise InputError(f"a string is SPECS text; to read that file, pass Path({text!r})")
    return _read_text(text, "options", solver)


@lru_cache(REMEMBERED)
def _read_text(text: str, source: str, solver: str | None) -> tuple[Block, SparseOptions]:
    blocks = split_blocks(text, source) if text.strip() or source != "options" else [Block()]
    if len(blocks) > 1:
        raise InputError(f"the options hold {len(blocks)} Begin/End blocks, but a call takes one")
    return blocks[0], read_options(TABLES, blocks, [], solver)[0]


@lru_cache(REMEMBERED)
def _read_lines(lines: tuple[str, ...], solver: str | None) -> tuple[Block, SparseOptions]:
    block = Block(lines=[Line("options", line) for line in lines])
    return block, read_options(TABLES, [block], [], solver)[0]


def specs_line(phrase: str, value: object) -> str:
    if value is None:
        return phrase
    if isinstance(value, bool):
        return f"{phrase} {'Yes' if value else 'No'}"
    is_path = isinstance(value, PathLike) or (isinstance(value, str) and phrase.lower().endswith("file"))
    return f'{phrase} "{value}"' if is_path else f"{phrase} {value}"
