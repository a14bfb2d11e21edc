"""From the lines of a block to the options of its solver."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress

from snopt_py.model.errors import InputError, InputWarning
from snopt_py.options.declaration import Spelling
from snopt_py.options.matching import UnknownKeywordError, match, split_compound
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line
from snopt_py.options.tables import OptionTables


def read_options(
    tables: OptionTables,
    blocks: Sequence[Block],
    overrides: Sequence[Line],
    solver: str | None,
    ignore_unknown: bool = False,
) -> list[SparseOptions]:
    """Return the options of each block, or raise one InputError that lists every fault."""
    faults: list[str] = []
    runs = []
    for block in blocks:
        lines = [*block.lines, *overrides]
        table = _choose_table(tables, block.title, lines, solver)
        given: dict[str, object] = {}
        for line in lines:
            try:
                given |= _read_line(line, tables.vocabulary(table.solver_name))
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


def _read_line(line: Line, vocabulary: Sequence[Spelling]) -> dict[str, object]:
    from snopt_py.options.grammar import split_items  # pyparsing is slow to import

    return dict(match(items, vocabulary) for items in split_compound(split_items(line.text)))


def _choose_table(
    tables: OptionTables, title: str, lines: Sequence[Line], solver: str | None
) -> type[SparseOptions]:
    """The caller's choice comes first, then the last Solver line, then a name on the Begin line."""
    for line in reversed(lines):
        if solver is None and line.first_word.startswith("sol"):
            with suppress(InputError):  # `read_options` reports a faulty line
                if named := _read_line(line, tables.vocabulary(tables.default_solver)).get("solver"):
                    solver = str(named)
    if solver is None:
        solver = next(
            (word for word in re.findall(r"\w+", title.lower()) if word in tables), tables.default_solver
        )
    return tables.named(solver)
