"""Other tools give an option as a name and a value. Here that becomes a SPECS line."""

from collections.abc import Iterable

from snopt_py.model.errors import InputError
from snopt_py.options.reading import read_options
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line
from snopt_py.runs.given_options import specs_line
from snopt_py.solvers.registry import TABLES


def line_for(name: str, value: object, solver: str) -> str:
    """Underscores stand for blanks. A phrase that takes no value may be given as true or false."""
    is_verbatim = any(spelling.phrase == name for spelling in TABLES.vocabulary(solver))
    phrase = name if is_verbatim else name.replace("_", " ")
    line, truth = specs_line(phrase, value), _TRUTHS.get(str(value).lower())
    if truth is None or is_valid(line, solver):
        return line
    if is_valid(answer := specs_line(phrase, truth), solver):
        return answer
    if is_valid(number := f"{phrase} {truth:d}", solver):
        return number
    return "" if not truth and is_valid(phrase, solver) else line


def as_lines(texts: Iterable[str]) -> list[Line]:
    return [Line(f"option '{text}'", text) for text in texts if text]


def read_line(line: Line, solver: str) -> SparseOptions:
    return read_options(TABLES, [Block()], [line], solver)[0]


def is_valid(line: str, solver: str) -> bool:
    try:
        read_line(Line("", line), solver)
    except InputError:
        return False
    return True


_TRUTHS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
