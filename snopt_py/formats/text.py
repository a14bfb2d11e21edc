"""Text in, however it was saved; text out, whole or not at all."""

import codecs
import importlib
import os
import sys
from pathlib import Path

from snopt_py.model.errors import InputError

_COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
_MODULE_BY_SUFFIX = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def read_bytes(path: str | Path) -> bytes:
    """The content, decompressed. The path "-" is standard input."""
    try:
        data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    return _decompress(data, path)


def as_utf8(data: bytes, path: str | Path) -> bytes:
    """The text as UTF-8, with a plain newline at each line's end."""
    if not data.isascii() or b"\0" in data:
        data = _decode(data, path).replace("\N{NO-BREAK SPACE}", " ").encode()
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a")


def read_text(path: str | Path) -> str:
    return as_utf8(read_bytes(path), path).decode()


def replace_file(path: Path, text: str) -> None:
    data = text.encode(errors="backslashreplace")
    if module := _MODULE_BY_SUFFIX.get(path.suffix.lower()):
        data = importlib.import_module(module).compress(data)
    replace_content(path, data)


def replace_content(path: Path, data: bytes) -> None:
    """Write beside the file and rename, so that a kill at any moment leaves the old or the new content."""
    try:
        if path.exists() and not path.is_file():  # a device or a pipe must stay what it is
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


def _decompress(data: bytes, path: str | Path) -> bytes:
    for magic, module in _COMPRESSIONS.items():
        if data.startswith(magic):
            try:
                return bytes(importlib.import_module(module).decompress(data))
            except Exception as error:  # each decompressor has exceptions of its own
                raise InputError(f"{path}: the compressed data are damaged ({error})") from None
    return data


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
