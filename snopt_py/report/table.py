"""The writer of every iteration log: a table is its columns, as data."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

Row = TypeVar("Row")


class Column(NamedTuple, Generic[Row]):
    label: str
    end: int  # the last character's position, counting from 1
    format: str
    value: Callable[[Row], float | None]  # None leaves the field blank


def heading(columns: Sequence[Column[Row]]) -> str:
    return place((column.label, column.end) for column in columns)


def line(columns: Sequence[Column[Row]], row: Row) -> str:
    values = ((column, column.value(row)) for column in columns)
    return place((format(value, column.format), column.end) for column, value in values if value is not None)


def place(fields: Iterable[tuple[str, int]]) -> str:
    """Right-justify each text. One that is too wide pushes on, and never touches its neighbour."""
    result = ""
    for text, end in fields:
        result += text.rjust(max(end - len(result), len(text) + 1))
    return result
