"""The three files that filterSQP names after its problem."""

from collections.abc import Sequence
from pathlib import Path

from snopt_py.options.table import Options
from snopt_py.runs.files import Files, same_file
from snopt_py.solvers.filtersqp.options import FiltersqpOptions

SUFFIXES = ".output", ".summary", ".solution"


def named_files(
    options: Options, stem: str, files: Files, logs: Sequence[Path | None]
) -> dict[str, Path | None]:
    """By their roles. One that is a log already is left out."""
    if (
        not isinstance(options, FiltersqpOptions)
        or not options.print_level
        or not (options.file_stem or stem)
    ):
        return {}
    paths = {
        f"{suffix} file": files.output(options.file_stem + suffix)
        if options.file_stem
        else files.folder / (stem + suffix)
        for suffix in SUFFIXES
    }
    return {
        role: path
        for role, path in paths.items()
        if path and not any(log and same_file(log, path) for log in logs)
    }
