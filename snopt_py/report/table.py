"""The writer and the reader of every iteration log: a table is its columns, as data."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

Row = TypeVar("Row")

NUMBER = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ED][-+]\d+|[-+]\d{3})?|NAN|NaN|INF|Infinity)"
_FIELD = re.compile(rf"\s*(\(\s*)?({NUMBER}|\*+)(?![\w.])(\))?")


class Column(NamedTuple, Generic[Row]):
    label: str
    end: int  # the last character's position, counting from 1
    format: str
    value: Callable[[Row], float | str | None]  # None leaves the field blank
    is_bracketed: Callable[[Row], bool] | None = None  # the closing parenthesis lies past `end`
    suffix: Callable[[Row], str] | None = None  # the suffix lies past `end`


def heading(columns: Sequence[Column[Row]]) -> str:
    return place((column.label, column.end) for column in columns)


def line(columns: Sequence[Column[Row]], row: Row) -> str:
    return place(_field(column, row, value) for column in columns if (value := column.value(row)) is not None)


def _field(column: Column[Row], row: Row, value: float | str) -> tuple[str, int]:
    text = format(value, column.format)
    if column.is_bracketed and column.is_bracketed(row):
        return f"({text})", column.end + 1
    suffix = column.suffix(row) if column.suffix else ""
    return text + suffix, column.end + len(suffix)


def place(fields: Iterable[tuple[str, int]]) -> str:
    """Right-justify each text. One that is too wide pushes on, and touches nothing but a parenthesis."""
    result = ""
    for text, end in fields:
        result += text.rjust(max(end - len(result), len(text) + (not result.endswith(")"))))
    return result


class Field(NamedTuple):
    value: float
    is_bracketed: bool
    span: tuple[int, int]


def read(ends: Sequence[int], text: str) -> tuple[dict[int, Field], str]:
    """The inverse of `line`: the fields by the number of their column, and the text that follows them."""
    fields: dict[int, Field] = {}
    position, first_free, is_pushed = 0, 0, False
    while first_free < len(ends) and (match := _FIELD.match(text, position)):
        start, end = match.span(2)
        is_too_wide = (
            start <= position + 1 and ends[first_free] <= end and (is_pushed or start < ends[first_free])
        )
        k = first_free if is_too_wide else min(range(first_free, len(ends)), key=lambda k: abs(ends[k] - end))
        fields[k] = Field(number(match[2]), bool(match[1]), match.span(2))
        position, first_free, is_pushed = match.end(), k + 1, is_too_wide and end > ends[k]
    return fields, text[position:]


def number(text: str) -> float:
    """Fortran drops the E from a three-digit exponent, and writes stars for what does not fit."""
    return float("nan" if "*" in text else re.sub(r"(?<=[\d.])D?(?=[-+]\d+$)", "E", text))
