"""Text in, however it was saved; text out, whole or not at all."""

import codecs
import importlib
import os
import re
from itertools import pairwise
from pathlib import Path

from snopt_py.formats.content import read_bytes
from snopt_py.model.errors import InputError

_CARD, _SEQUENCE_NUMBER = 80, 72  # These are the width of a card and the offset of its sequence number.
# A minus sign or a dash from a typeset page, where only a number's sign can stand.
_TYPESET_MINUS = re.compile(
    r"[\N{MINUS SIGN}\N{EN DASH}](?=\.?\d)(?:(?<=[\s=,].)|(?<=[\d.][EeDd].)|(?<=\nn.))"
)
_MODULE_BY_SUFFIX = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def as_utf8(data: bytes, path: str | Path) -> bytes:
    """The text as UTF-8, with plain newlines, blanks and minus signs."""
    if not data.isascii() or b"\0" in data:
        data = _TYPESET_MINUS.sub("-", _decode(data, path).replace("\N{NO-BREAK SPACE}", " ")).encode()
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return _without_sequence_numbers(data.removesuffix(b"\x1a"))


def read_text(path: str | Path) -> str:
    return as_utf8(read_bytes(path), path).decode()


def replace_file(path: Path, text: str) -> None:
    data = text.encode(errors="backslashreplace")
    if module := _MODULE_BY_SUFFIX.get(path.suffix.lower()):
        data = importlib.import_module(module).compress(data)
    replace_content(path, data)


def replace_content(path: Path, data: bytes) -> None:
    """Write a temporary file and rename it, so that a kill at any moment leaves the old or new content."""
    try:
        if path.exists() and not path.is_file():  # A device or a pipe must stay what it is.
            path.write_bytes(data)
            return
        target = path.resolve()
        draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
        try:
            draft.write_bytes(data)
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def without_compression(path: str | Path) -> Path:
    path = Path(path)
    return path.with_suffix("") if path.suffix.lower() in _MODULE_BY_SUFFIX else path


def stem(path: str | Path) -> str:
    return without_compression(path).stem


def _without_sequence_numbers(data: bytes) -> bytes:
    """A deck of cards has sequence numbers in columns 73 to 80 of every line, in rising order."""
    if data.find(b"\n") != _CARD:
        return data
    lines = data.rstrip(b"\n").split(b"\n")
    numbers = [line[_SEQUENCE_NUMBER:] for line in lines]
    if not all(len(line) == _CARD and line[-1:].isdigit() for line in lines):
        return data
    if len(lines) < 2 or any(earlier >= later for earlier, later in pairwise(numbers)):
        return data
    return b"".join(line[:_SEQUENCE_NUMBER].rstrip() + b"\n" for line in lines)


def _decode(data: bytes, path: str | Path) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text
    raise InputError(f"{path}: this is not text in UTF-8, UTF-16 or Windows-1252")
