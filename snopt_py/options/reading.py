"""From the lines of a block to the options of its solver."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress

from snopt_py.model.errors import InputError, InputWarning
from snopt_py.options.declaration import DEFAULT, Remark, Spelling
from snopt_py.options.matching import Setting, UnknownKeywordError, match, split_compound
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line
from snopt_py.options.tables import OptionTables

_COMMA_IN_NUMBER = re.compile(r"(?<![\w.])[-+]?\d+,\d\S*")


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
        settings, vocabulary = [], tables.vocabulary(table.solver_name)
        for line in lines:
            try:
                settings += _read_line(line, vocabulary, table.forgives_bad_values)
            except InputError as error:
                if ignore_unknown and isinstance(error, UnknownKeywordError):
                    warnings.warn(f"{line.place}: {error}", InputWarning, stacklevel=2)
                else:
                    faults.append(f"{line.place}: {error}")
        runs.append(_options(table, settings))
    if faults:
        raise InputError("\n".join(dict.fromkeys(faults)))
    return runs


def _options(table: type[SparseOptions], settings: Sequence[Setting]) -> SparseOptions:
    """A later line overrides an earlier one, with any remark on it."""
    values: dict[str, object] = {}
    remarks: dict[str, Remark | None] = {}
    for setting in settings:
        values |= setting.values
        remarks |= dict.fromkeys(setting.values, setting.remark)
        if values.get("defaults"):
            values, remarks = {}, {}
    given = {name: value for name, value in values.items() if value is not DEFAULT and name != "solver"}
    return table(given, remarks=tuple(filter(None, remarks.values())))


def _read_line(line: Line, vocabulary: Sequence[Spelling], forgives: bool = False) -> list[Setting]:
    from snopt_py.options.grammar import split_items  # pyparsing is slow to import

    try:
        return [match(items, vocabulary, forgives) for items in split_compound(split_items(line.text))]
    except InputError as error:
        number = _COMMA_IN_NUMBER.search(line.text.partition("*")[0])
        if number is None or isinstance(error, UnknownKeywordError):
            raise
        raise InputError(
            f"'{number[0]}' has a decimal comma or a thousands separator; a number may only have a point"
        ) from None


def _choose_table(
    tables: OptionTables, title: str, lines: Sequence[Line], solver: str | None
) -> type[SparseOptions]:
    """The caller's choice comes first, then the last Solver line, then a name on the Begin line."""
    for line in reversed(lines):
        if solver is None and line.first_word.startswith("sol"):
            with suppress(InputError):  # `read_options` reports a faulty line
                for setting in _read_line(line, tables.vocabulary(tables.default_solver)):
                    solver = setting.values.get("solver")
    if solver is None:
        solver = next(
            (word for word in re.findall(r"\w+", title.lower()) if word in tables), tables.default_solver
        )
    return tables.named(solver)
