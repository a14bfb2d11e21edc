"""The bytes of an input file, plain or compressed. What is too large is refused before it is kept."""

import importlib
import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from snopt_py.model.errors import InputError

MOST_BYTES = 2**31 - 1  # No input may be larger once it is decompressed.
LONGEST_LINE = 10**7
_PIECE = 2**20  # Data are read this many bytes at a time.
_UNCOUNTED = 2**28  # Longer data are counted to their end before they are kept, if they can be read twice.
_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
_BINARY_NL = re.compile(rb"b\d[\d \t.e+-]*[#\r\n]")
_LINE_END = re.compile(rb"[\n\r]")


def read_bytes(path: str | Path) -> bytes:
    """The content, decompressed. The path "-" is standard input."""
    try:
        if path == "-":
            return _content(sys.stdin.buffer, path)
        with Path(path).open("rb") as file:
            return _content(file, path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _content(file: BinaryIO, path: str | Path) -> bytes:
    data = _read(file, path)
    if not (module := _compression(data)):
        return data
    try:
        with importlib.import_module(module).open(io.BytesIO(data)) as stream:
            return _read(stream, path)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each decompressor has exceptions of its own.
        raise InputError(f"{path}: the compressed data are damaged ({error})") from None


def _compression(data: bytes) -> str | None:
    return next((name for magic, name in _COMPRESSIONS.items() if data.startswith(magic)), None)


def _read(stream: BinaryIO, path: str | Path) -> bytes:
    origin = stream.tell() if stream.seekable() else None
    content, pieces = io.BytesIO(), _checked_pieces(stream, path)
    for piece in pieces:
        content.write(piece)
        if content.tell() > _UNCOUNTED and origin is not None:
            rest = sum(map(len, pieces))
            stream.seek(origin + content.tell())
            content.writelines(stream.read(_PIECE) for _ in range(0, rest, _PIECE))
    return content.getvalue()


def _checked_pieces(stream: BinaryIO, path: str | Path) -> Iterator[bytes]:
    piece = stream.read(_PIECE)
    has_lines = not (_compression(piece) or _BINARY_NL.match(piece))
    size, line, length = 0, 1, 0  # The last of these is that of the line which the pieces so far leave open.
    while piece:
        if (size := size + len(piece)) > MOST_BYTES:
            raise InputError(f"{path}: 2 GB of data or more cannot be read")
        if has_lines:
            end = _LINE_END.search(piece)
            length += end.start() if end else len(piece)
            if length > LONGEST_LINE:
                raise InputError(f"{path}, line {line}: a line may hold at most {LONGEST_LINE:,} bytes")
            if end:
                line += piece.count(b"\n") or piece.count(b"\r")
                length = len(piece) - 1 - max(piece.rfind(b"\n"), piece.rfind(b"\r"))
        yield piece
        piece = stream.read(_PIECE)
