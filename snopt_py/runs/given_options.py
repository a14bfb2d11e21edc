"""The options of a library call, in each of the forms that it accepts."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from snopt_py.formats.text import read_text
from snopt_py.model.errors import InputError
from snopt_py.options.reading import read_options
from snopt_py.options.sparse import SparseOptions
from snopt_py.options.specs import Block, Line, split_blocks
from snopt_py.solvers.registry import TABLES

GivenOptions = str | Iterable[str] | Mapping[str, object] | PathLike[str] | None
REMEMBERED = 32  # So many of the latest sets of options are not parsed again.


class Given(NamedTuple):
    block: Block
    options: SparseOptions
    streams: Mapping[str, TextIO]  # Each key is the value of a file option.
    path: Path | None = None  # of a SPECS file


class StreamLine(str):
    """A SPECS line that sends a file to a stream. In its text, `name` stands for the stream."""

    name: str
    stream: TextIO


def specs_line(phrase: str, value: object) -> str:
    if value is None:
        return phrase
    if isinstance(value, bool):
        return f"{phrase} {'Yes' if value else 'No'}"
    if is_stream(value):
        return _stream_line(phrase, value)
    if isinstance(value, PathLike) or (isinstance(value, str) and phrase.lower().endswith("file")):
        return f"{phrase} '{value}'" if '"' in str(value) else f'{phrase} "{value}"'
    return f"{phrase} {value}"


def is_stream(value: object) -> bool:
    return hasattr(value, "write")


def read_given(options: GivenOptions, solver: str | None) -> Given:
    solver = None if solver is None else str(solver)
    if options is None:
        return Given(*_read_text("", "options", solver), {})
    if isinstance(options, PathLike):
        return Given(*_read_text(read_text(Path(options)), str(options), solver), {}, Path(options))
    if isinstance(options, Mapping):
        lines = [specs_line(*pair) for pair in options.items()]
        return Given(*_read_lines(tuple(map(str, lines)), solver), _streams(lines))
    if not isinstance(options, str | Iterable):
        raise InputError(f"options must be text, lines, a mapping or a Path, not {type(options).__name__}")
    lines = [options] if isinstance(options, str) else list(options)
    text = "\n".join(map(str, lines))
    if text.lower().endswith((".spc", ".specs")) and len(text.split()) == 1:
        raise InputError(f"a string is SPECS text; to read that file, pass Path({text!r})")
    return Given(*_read_text(text, "options", solver), _streams(lines))


def _stream_line(phrase: str, stream: Any) -> StreamLine:
    try:
        stream.write("")
    except (TypeError, ValueError, OSError) as error:
        raise InputError(f"options: the stream for {phrase} does not take text: {error}") from None
    name = f"<{phrase.split()[0].lower()} stream>"
    line = StreamLine(f'{phrase} "{name}"')
    line.name, line.stream = name, stream
    return line


def _streams(lines: list[str]) -> dict[str, TextIO]:
    return {line.name: line.stream for line in lines if isinstance(line, StreamLine)}


@lru_cache(REMEMBERED)
def _read_text(text: str, source: str, solver: str | None) -> tuple[Block, SparseOptions]:
    blocks = split_blocks(text, source) if text.strip() or source != "options" else [Block()]
    if len(blocks) > 1:
        raise InputError(f"the options hold {len(blocks)} Begin/End blocks, but a call takes one")
    return blocks[0], read_options(TABLES, blocks, [], solver)[0]


@lru_cache(REMEMBERED)
def _read_lines(lines: tuple[str, ...], solver: str | None) -> tuple[Block, SparseOptions]:
    block = Block(lines=[Line("options", line) for line in lines])
    return block, read_options(TABLES, [block], [], solver)[0]
