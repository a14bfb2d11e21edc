"""The unit in which an explanation is given."""

from typing import NamedTuple


class Section(NamedTuple):
    title: str
    items: list[tuple[str, str]]  # pairs of a term, which may be empty, and a text
