"""One log file: blocks of text, and an iteration table whose heading is repeated when it is needed."""

import textwrap
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TextIO

from snopt_py.model.escapes import without_controls
from snopt_py.model.records import Iteration
from snopt_py.report import table
from snopt_py.report.table import Column, Row

LINES_PER_HEADING = 40  # the heading is repeated after so many iteration lines
FEW_LINES = 10  # after fewer lines than this, a factorization does not repeat the heading
LINES_AT_ONCE = 10_000  # a long listing is never held in memory whole


class Log:
    """Without a stream it writes nothing, and does not evaluate the lines that it is given."""

    def __init__(self, streams: Iterable[TextIO | None], width: int) -> None:
        self.streams = [stream for stream in streams if stream is not None]
        self.width = width
        self._heading = ""
        self._lines = self._factorizations = 0
        self._held: list[str] | None = None

    def hold(self) -> None:
        """Keep back all that follows, because a block that cannot be written yet belongs here."""
        self._held = []

    def release(self, lines: Iterable[str], opening: str = "") -> None:
        """Write that block, and then what was kept back."""
        held, self._held, heading = self._held or [], None, self._heading
        self.block(lines, opening)
        self._send("".join(held))
        self._heading = heading

    def block(self, lines: Iterable[str], opening: str = "") -> None:
        """Write lines after an opening one: a blank, or the 1 that ejects a page."""
        if self.streams and (lines := list(lines)):
            self.write([opening, *lines])

    def sentences(self, marker: str, sentences: Iterable[str]) -> None:
        wrapper = textwrap.TextWrapper(
            self.width,
            f" {marker}  ",
            " " * (len(marker) + 3),
            break_long_words=False,
            break_on_hyphens=False,
        )
        self.block(line for sentence in sentences for line in wrapper.wrap(sentence))

    def iteration(self, columns: Sequence[Column[Iteration]], record: Iteration) -> None:
        refactorized = record.factorizations > self._factorizations and self._lines >= FEW_LINES
        self.row(columns, record, refactorized or self._lines >= LINES_PER_HEADING)
        self._factorizations = record.factorizations

    def row(self, columns: Sequence[Column[Row]], record: Row, wants_heading: bool) -> None:
        heading = table.heading(columns)
        if heading != self._heading or wants_heading:
            self.write(["", heading])
            self._lines = 0
        self.write([table.line(columns, record)])
        self._heading = heading
        self._lines += 1

    def write(self, lines: Iterable[str]) -> None:
        self._heading = ""
        ended = (f"{line.rstrip()}\n" for line in lines)
        while self.streams and (text := "".join(islice(ended, LINES_AT_ONCE))):
            self._send(without_controls(text))

    def _send(self, text: str) -> None:
        if self._held is not None:
            self._held.append(text)
            return
        for stream in self.streams.copy():
            try:
                stream.write(text)
                if hasattr(stream, "flush"):
                    stream.flush()
            except BrokenPipeError:  # the reader has seen enough, but the run goes on
                self.streams.remove(stream)
            except OSError as error:
                raise OSError(error.errno, error.strerror, getattr(stream, "name", None)) from None
