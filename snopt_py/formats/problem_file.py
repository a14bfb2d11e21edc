"""A problem from the content of a file, in whichever format that is."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from snopt_py.formats.mps.deck import Source
from snopt_py.formats.mps.nonlinear import Routines
from snopt_py.formats.mps.reader import read_mps
from snopt_py.formats.nl.header import is_nl
from snopt_py.formats.text import as_utf8, stem, without_compression
from snopt_py.model import checks
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem
from snopt_py.options.table import Options


def read_problem(
    content: bytes, source: Source, options: Options, routines: Routines | None, objective: int | None = None
) -> Problem:
    """`objective` chooses one of a .nl file's, counting from 1."""
    if is_nl(content) or without_compression(source.name).suffix.lower() == ".nl":
        from snopt_py.formats.nl.reader import read_nl  # Its kernels would slow the start of every run.

        if routines and (routines.funobj or routines.funres or routines.funcon or routines.hessian):
            raise InputError(
                f"{source.name}: a .nl file holds its own functions, so {routines.source} has no use"
            )
        problem = read_nl(content, source.name, companion_files(source.name), objective)
    else:
        problem = read_mps(as_utf8(content, source.name), source, options, routines)
    problem.name = problem.name or ("stdin" if source.name == "-" else stem(source.name))
    problem._origin = problem._origin.replaced(matmod=routines.matmod if routines else None)
    if routines and routines.scales:
        _take_scales(problem, routines.scales, routines.source)
    return problem


def _take_scales(problem: Problem, scales: Callable[[], Any], source: str) -> None:
    """The function returns a mapping from names to typical sizes. The rest are 1."""
    try:
        sizes = dict(scales())
    except Exception as error:
        raise InputError(
            f"{source}: scales must return a dictionary, but this came of it: {error!r}"
        ) from None
    if unknown := sizes.keys() - {*problem.column_names, *problem.row_names}:
        raise InputError(f"{source}: scales names {min(map(str, unknown))}, which is no row or column")
    problem.column_scale, problem.row_scale = (
        checks.scales(f"{source}: scales", [sizes.get(name, 1.0) for name in names], len(names))
        for names in (problem.column_names, problem.row_names)
    )


def companion_files(source: str) -> list[Path]:
    """Return the files next to a .nl file that name its columns and its rows."""
    plain = without_compression(source)
    suffixes = (".col", ".row") if plain.suffix.lower() == ".nl" else ()
    return [path for suffix in suffixes if (path := plain.with_suffix(suffix)).is_file()]
