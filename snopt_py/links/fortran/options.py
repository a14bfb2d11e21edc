"""Options that a program sets one by one."""

from collections.abc import Iterable

from snopt_py.options.reading import read_options
from snopt_py.options.specs import Block, Line
from snopt_py.runs.given_options import Given
from snopt_py.solvers.registry import TABLES


def as_lines(texts: Iterable[str]) -> list[Line]:
    return [Line(f"option '{text}'", text) for text in texts if text]


def read_leniently(lines: list[Line], solver: str) -> Given:
    """SNOPT reports a keyword that it does not know and goes on, so programs that have one must still run."""
    block = Block(lines=lines)
    return Given(block, read_options(TABLES, [block], [], solver, ignore_unknown=True)[0], {})
