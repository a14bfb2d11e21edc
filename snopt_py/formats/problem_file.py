"""A problem from the content of a file, in whichever format that is."""

from dataclasses import replace
from pathlib import Path

from snopt_py.formats.mps.deck import Source
from snopt_py.formats.mps.nonlinear import Routines
from snopt_py.formats.mps.reader import read_mps
from snopt_py.formats.nl.header import is_nl
from snopt_py.formats.text import as_utf8, stem, without_compression
from snopt_py.model.errors import InputError
from snopt_py.model.problem import Problem
from snopt_py.options.table import Options


def read_problem(content: bytes, source: Source, options: Options, routines: Routines | None) -> Problem:
    if is_nl(content) or without_compression(source.name).suffix.lower() == ".nl":
        from snopt_py.formats.nl.reader import read_nl  # its kernels would slow the start of every run

        if routines and (routines.funobj or routines.funcon):
            raise InputError(
                f"{source.name}: a .nl file holds its own functions, so {routines.source} has no use"
            )
        problem = read_nl(content, source.name, companion_files(source.name))
    else:
        problem = read_mps(as_utf8(content, source.name), source, options, routines)
    problem.name = problem.name or ("stdin" if source.name == "-" else stem(source.name))
    problem._origin = replace(problem._origin, matmod=routines.matmod if routines else None)
    return problem


def companion_files(source: str) -> list[Path]:
    """Those beside a .nl file that name its columns and its rows."""
    plain = without_compression(source)
    suffixes = (".col", ".row") if plain.suffix.lower() == ".nl" else ()
    return [path for suffix in suffixes if (path := plain.with_suffix(suffix)).is_file()]
