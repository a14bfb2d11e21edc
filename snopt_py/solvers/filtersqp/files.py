"""The three files that filterSQP names after its problem."""

from snopt_py.solvers.filtersqp.options import FiltersqpOptions
from snopt_py.solvers.spec import ExtraFiles


def extra_files(options: FiltersqpOptions) -> ExtraFiles | None:
    return ExtraFiles(options.file_stem, ".output", ".summary", ".solution") if options.print_level else None
