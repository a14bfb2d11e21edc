"""From the lines of a block to the options of its solver."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress

from snopt_py.model.errors import InputError, InputWarning
from snopt_py.options.matching import UnknownKeywordError, match, split_compound
from snopt_py.options.names import SOLVER_NAMES
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line
from snopt_py.options.tables import TABLES
from snopt_py.solvers.snopt.options import SnoptOptions


def read_options(
    blocks: Sequence[Block], overrides: Sequence[Line], solver: str | None, ignore_unknown: bool = False
) -> list[SparseOptions]:
    """Return the options of each block, or raise one InputError that lists every fault."""
    faults: list[str] = []
    runs = []
    for block in blocks:
        lines = [*block.lines, *overrides]
        table = _choose_table(block.title, lines, solver)
        given: dict[str, object] = {}
        for line in lines:
            try:
                given |= _read_line(line, table)
                given = {} if given.get("defaults") else given
            except InputError as error:
                if ignore_unknown and isinstance(error, UnknownKeywordError):
                    warnings.warn(f"{line.place}: {error}", InputWarning, stacklevel=2)
                else:
                    faults.append(f"{line.place}: {error}")
        given.pop("solver", None)
        runs.append(table(given))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return runs


def _read_line(line: Line, table: type[SparseOptions]) -> dict[str, object]:
    from snopt_py.options.grammar import split_items  # pyparsing is slow to import

    return dict(match(items, table) for items in split_compound(split_items(line.text)))


def _choose_table(title: str, lines: Sequence[Line], solver: str | None) -> type[SparseOptions]:
    for line in reversed(lines):
        if solver is None and line.first_word.startswith("sol"):
            with suppress(InputError):  # it is reported with the other lines
                if named := _read_line(line, SnoptOptions).get("solver"):
                    solver = str(named)
    if solver is None:
        solver = next((word for word in re.findall(r"\w+", title.lower()) if word in SOLVER_NAMES), "snopt")
    return table_of(solver)


def table_of(solver: str) -> type[SparseOptions]:
    if solver.lower() not in TABLES:
        raise InputError(f"solver '{solver}' is unknown; choose one of {', '.join(TABLES)}")
    return TABLES[solver.lower()]
