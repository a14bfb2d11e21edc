"""Styled output. Colour appears only on a terminal, and users' text is never taken for markup."""

import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress

from rich.console import Console
from rich.text import Text

from snopt_py.model.escapes import visible

Cell = str | tuple[str, str]  # a text, or a text and its style


def show(*cells: Cell) -> None:
    text = Text.assemble(
        *((visible(cell[0]), cell[1]) if isinstance(cell, tuple) else visible(cell) for cell in cells)
    )
    text.rstrip()
    with suppress(BrokenPipeError):
        if sys.stdout.isatty():
            Console(soft_wrap=True).print(text)
        else:
            print(text.plain, flush=True)


def show_table(rows: Iterable[Sequence[Cell]], alignments: str, indent: str = "") -> None:
    """`alignments` has a < or a > for each column."""
    styled = [[cell if isinstance(cell, tuple) else (cell, "") for cell in row] for row in rows]
    widths = [max(len(visible(text)) for text, _ in column) for column in zip(*styled, strict=True)]
    for row in styled:
        cells = zip(row, alignments, widths, strict=True)
        show(indent, *((f"{visible(text):{side}{width}}  ", style) for (text, style), side, width in cells))
