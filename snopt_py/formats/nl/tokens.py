"""The letters and numbers after a .nl file's header, in either encoding."""

import re
import struct
from abc import ABC, abstractmethod
from itertools import islice
from math import isnan, nan
from typing import NoReturn

from snopt_py.model.errors import InputError

HEADER_LINES = 10
_COMMENT = re.compile(rb"#[^\n]*")


class Tokens(ABC):
    name: str

    @abstractmethod
    def letter(self) -> str:
        """Return the letter that opens a segment, a node or a bound, or nothing at the end of the file."""

    @abstractmethod
    def integer(self, short: bool = False) -> int: ...

    @abstractmethod
    def real(self) -> float: ...

    @abstractmethod
    def word(self) -> str: ...

    @abstractmethod
    def place(self) -> str: ...

    def index(self, what: str, stop: int) -> int:
        number = self.integer()
        if not 0 <= number < stop:
            self.fail(f"{what} is {number}, but must be from 0 to {stop - 1}")
        return number

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name}, {self.place()}: {cause}")


class TextTokens(Tokens):
    def __init__(self, body: bytes, name: str) -> None:
        self.name = name
        self.body = _COMMENT.sub(b"", body)
        self.words = self.body.split()
        self.taken = 0
        self.rest = b""  # This is what remains of the word whose letter has been read.

    def letter(self) -> str:
        if self.rest:
            self.fail(f"'{self.rest.decode(errors='replace')}' was not expected")
        if self.taken == len(self.words):
            return ""
        word = self._next()
        self.rest = word[1:]
        return chr(word[0])

    def integer(self, short: bool = False) -> int:
        word = self._next()
        try:
            return int(word)
        except ValueError:
            self.fail(f"'{word.decode(errors='replace')}' is not an integer")

    def real(self) -> float:
        word = self._next()
        try:
            value = float(word)
        except ValueError:
            value = nan
        if isnan(value):
            self.fail(f"'{word.decode(errors='replace')}' is not a number")
        return value

    def word(self) -> str:
        return self._next().decode(errors="replace")

    def place(self) -> str:
        last = next(islice(re.finditer(rb"\S+", self.body), max(self.taken - 1, 0), None), None)
        lines_before = self.body.count(b"\n", 0, last.start()) if last else 0
        return f"line {HEADER_LINES + lines_before + 1}"

    def _next(self) -> bytes:
        if word := self.rest:
            self.rest = b""
            return word
        if self.taken == len(self.words):
            self.fail("the file ends in the middle of a segment")
        self.taken += 1
        return self.words[self.taken - 1]


class BinaryTokens(Tokens):
    def __init__(self, content: bytes, offset: int, name: str, big_endian: bool) -> None:
        self.name = name
        self.content = content
        self.offset = offset
        self.short, self.long, self.double = (struct.Struct("<>"[big_endian] + code) for code in "hid")

    def letter(self) -> str:
        if self.offset == len(self.content):
            return ""
        self.offset += 1
        return chr(self.content[self.offset - 1])

    def integer(self, short: bool = False) -> int:
        return int(self._next(self.short if short else self.long))

    def real(self) -> float:
        if isnan(value := self._next(self.double)):
            self.fail("NaN is not a number")
        return value

    def word(self) -> str:
        length = self.index("a name's length", len(self.content) - self.offset - 3)
        self.offset += length
        return self.content[self.offset - length : self.offset].decode(errors="replace")

    def place(self) -> str:
        return f"byte {self.offset}"

    def _next(self, layout: struct.Struct) -> float:
        if self.offset + layout.size > len(self.content):
            self.fail("the file ends in the middle of a segment")
        number: float = layout.unpack_from(self.content, self.offset)[0]
        self.offset += layout.size
        return number
