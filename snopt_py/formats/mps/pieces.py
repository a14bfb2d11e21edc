"""MPS text, with the bulk of a long COLUMNS section set aside in pieces.

The fields of a text take more memory than the text itself, so the pieces are scanned one at a time.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from snopt_py.formats.mps.deck import Deck, Source
from snopt_py.formats.mps.scanner import Scanner

PIECE_BYTES = 2**22
_COLUMNS = re.compile(rb"(?im)^[ \t]*COLUMNS[ \t]*\n")


class Pieces:
    def __init__(self, text: bytes, source: Source, error_limit: int) -> None:
        self.text, self.source, self.error_limit = text, source, error_limit
        self.misfits: list[int] = []  # These lines cannot be in the fixed format.
        self.formats_differ = False  # The fixed format gives other fields than the free one.
        self._pieces: list[tuple[slice, int]] = []  # Each has its bytes, and the number of lines before it.
        self._rest = Scanner(self._set_aside() if len(text) > PIECE_BYTES else text)
        self._try_fixed(self._rest, 0)

    def deck(self, fixed: bool) -> Deck:
        """Return the cards that are not set aside."""
        self._rest.scan(fixed)
        return Deck(self._rest, self.source, self.error_limit)

    def leading_columns(self, fixed: bool) -> Iterator[Deck]:
        """Yield the cards that are set aside. They come before those in the COLUMNS section of `deck`."""
        for span, lines in self._pieces:
            scanner = Scanner(self.text[span])
            scanner.scan(fixed)
            source = replace(self.source, lines_before=self.source.lines_before + lines)
            yield Deck(scanner, source, self.error_limit, "COLUMNS")

    def _set_aside(self) -> bytes:
        """Return the rest of the text. Empty lines stand for the pieces, so each line keeps its number."""
        if not (header := _COLUMNS.search(self.text)):
            return self.text
        start = header.end()
        lines = header_line = self.text.count(b"\n", 0, start)
        while stop := self.text.find(b"\n", start + PIECE_BYTES) + 1:
            scanner = Scanner(self.text[start:stop])
            scanner.scan(False)
            if (np.diff(scanner.first[: scanner.cards + 1]) < 3).any():  # Such a card may end the section.
                break
            self._pieces.append((slice(start, stop), lines))
            start, lines_before, lines = stop, lines, lines + scanner.lines
            self._try_fixed(scanner, lines_before)
        return b"".join([self.text[: header.end()], b"\n" * (lines - header_line), self.text[start:]])

    def _try_fixed(self, scanner: Scanner, lines_before: int) -> None:
        if not scanner.scan(True):
            self.misfits.append(self.source.lines_before + lines_before + scanner.lines)
        self.formats_differ |= scanner.differs
