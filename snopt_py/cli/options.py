"""The options that a command line gives, and `pysnopt options`."""

from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from snopt_py.cli.console import Console
from snopt_py.formats.text import read_text
from snopt_py.options.checklist import checklist
from snopt_py.options.reading import read_options
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line, split_blocks
from snopt_py.runs.files import STANDARD_OUTPUT, Files
from snopt_py.solvers.registry import TABLES


class Agenda(NamedTuple):
    runs: list[tuple[Block, SparseOptions]]
    overrides: list[Line]


def read_agenda(arguments: Namespace) -> Agenda:
    blocks = split_blocks(read_text(arguments.specs), arguments.specs) if arguments.specs else [Block()]
    overrides = [
        Line(f"--option '{text}'", text) for given in arguments.option for text in given.splitlines()
    ]
    options = read_options(TABLES, blocks, overrides, arguments.solver, arguments.ignore_unknown_options)
    return Agenda(list(zip(blocks, options, strict=True)), overrides)


def print_checklist(arguments: Namespace, console: Console) -> int:
    tables = [options for _, options in read_agenda(arguments).runs]
    for warning in dict.fromkeys(warning for options in tables for warning in options.warnings):
        console.show_warning(warning)
    Files(Path()).save(STANDARD_OUTPUT, "\n".join(checklist(TABLES, options) for options in tables))
    return 0
