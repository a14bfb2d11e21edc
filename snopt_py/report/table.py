"""The writer of every iteration log: a table is its columns, as data."""

from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

Row = TypeVar("Row")


class Column(NamedTuple, Generic[Row]):
    label: str
    end: int  # the last character's position, counting from 1
    format: str
    value: Callable[[Row], float | str | None]  # None leaves the field blank
    is_bracketed: Callable[[Row], bool] | None = None  # the closing parenthesis lies past the end


def heading(columns: Sequence[Column[Row]]) -> str:
    return place((column.label, column.end) for column in columns)


def line(columns: Sequence[Column[Row]], row: Row) -> str:
    return place(_field(column, row, value) for column in columns if (value := column.value(row)) is not None)


def _field(column: Column[Row], row: Row, value: float | str) -> tuple[str, int]:
    text = format(value, column.format)
    return (
        (f"({text})", column.end + 1)
        if column.is_bracketed and column.is_bracketed(row)
        else (text, column.end)
    )


def place(fields: Iterable[tuple[str, int]]) -> str:
    """Right-justify each text. One that is too wide pushes on, and touches nothing but a parenthesis."""
    result = ""
    for text, end in fields:
        result += text.rjust(max(end - len(result), len(text) + (not result.endswith(")"))))
    return result
