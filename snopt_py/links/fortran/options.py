"""Options that a program sets one by one."""

import warnings

from snopt_py.links.keywords import as_lines, read_line
from snopt_py.model.errors import InputError, InputWarning
from snopt_py.options.reading import read_options
from snopt_py.options.specs import Block, Line
from snopt_py.runs.given_options import Given
from snopt_py.solvers.registry import TABLES


def read_leniently(lines: list[Line], solver: str) -> Given:
    """The logs and the codes are those of version 7.7, which these programs were written for.

    SNOPT reports a line that it cannot read and goes on, so a program that has one must still run.
    """
    block = Block(lines=[*as_lines(["Log style 7.7"]), *(line for line in lines if _is_usable(line, solver))])
    return Given(block, read_options(TABLES, [block], [], solver)[0], {})


def _is_usable(line: Line, solver: str) -> bool:
    try:
        read_line(line, solver)
    except InputError as error:
        warnings.warn(f"{error}. The line is ignored.", InputWarning, stacklevel=1)
        return False
    return True
