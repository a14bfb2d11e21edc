"""The numbers in a log's fields, which are not always numbers."""

import re
from math import inf
from typing import Self

from snopt_py.report import table

WIDTH = 16  # characters in the field of one value


class Unreadable(float):
    """A NaN that stands for stars or other damage. It is not the NAN that a run may report."""

    text: str

    def __new__(cls, text: str) -> Self:
        value = super().__new__(cls, "nan")
        value.text = text
        return value


def read_value(text: str) -> float:
    """A listing writes a dot for zero, and None for an infinite bound."""
    if text in (".", "None"):
        return 0.0 if text == "." else inf
    try:
        return Unreadable(text) if "*" in text else table.number(text)
    except ValueError:
        return Unreadable(text)


def read_fields(line: str, start: int, count: int) -> list[float]:
    return [read_value(line[k : k + WIDTH].strip()) for k in range(start, start + count * WIDTH, WIDTH)]


def last_place(text: str) -> float:
    """Return what a change of one in the last digit of this number amounts to."""
    parts = re.fullmatch(r"[-+]?\d*\.(\d*)[ED]?([-+]\d+)?", text)
    return float(f"1e{int(parts[2] or 0) - len(parts[1])}") if parts else 0.0
