"""The letters and numbers after a .nl file's header, in either encoding."""

import struct
from typing import Any, NoReturn

from cython.cimports.libc.math import NAN, isnan

from snopt_py.model.errors import InputError

HEADER_LINES = 10
MOST_DIGITS = 18  # An integer with more might not fit in 64 bits.
REPLACEMENT = 0xFFFD  # This letter stands for a zero byte, which would otherwise pass for the end.
TAB, NEWLINE, RETURN, BLANK, HASH, ZERO = 9, 10, 13, 32, 35, 48


class Tokens:
    """`at` is the next byte of the content."""

    def __init__(self, content: bytes, at: int, name: str) -> None:
        self.content, self.byte, self.at, self.size, self.name = content, content, at, len(content), name

    def letter(self) -> int:
        """Return the code of the letter that opens a segment, a node or a bound. At the end it is 0."""
        raise NotImplementedError

    def integer(self, is_short: bool = False) -> int:
        raise NotImplementedError

    def real(self) -> float:
        raise NotImplementedError

    def word(self) -> str:
        raise NotImplementedError

    def place(self) -> str:
        raise NotImplementedError

    def index(self, what: str, stop: int) -> int:
        number = self.integer()
        if not 0 <= number < stop:
            self.fail(f"{what} is {number}, but must be from 0 to {stop - 1}")
        return number

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name}, {self.place()}: {cause}")


class TextTokens(Tokens):
    """Blanks and comments separate the words. A letter may have a number in the same word."""

    def __init__(self, content: bytes, at: int, name: str) -> None:
        Tokens.__init__(self, content, at, name)
        self._first = self._word = at  # The latest word begins at the second.

    def letter(self) -> int:
        if self.at > self._first and self._is_in_word():
            self.fail(f"'{self.word()}' was not expected")
        if not self._find_word():
            return 0
        self.at += 1
        return self.byte[self.at - 1] or REPLACEMENT

    def integer(self, is_short: bool = False) -> int:
        first, number = self._take_word(), 0
        for k in range(first, self.at):
            if not ZERO <= self.byte[k] <= ZERO + 9 or k - first == MOST_DIGITS:
                return self._unusual_integer(self.content[first : self.at])
            number = 10 * number + self.byte[k] - ZERO
        return number

    def real(self) -> float:
        first = self._take_word()
        try:
            value = float(self.content[first : self.at])
        except ValueError:
            value = NAN
        if isnan(value):
            self.fail(f"'{_text(self.content[first : self.at])}' is not a number")
        return value

    def word(self) -> str:
        first = self._take_word()
        return _text(self.content[first : self.at])

    def place(self) -> str:
        lines_before = self.content.count(b"\n", self._first, self._word)
        return f"line {HEADER_LINES + lines_before + 1}"

    def _unusual_integer(self, word: bytes) -> int:
        try:
            number = int(word)
        except ValueError:
            self.fail(f"'{_text(word)}' is not an integer")
        if len(str(abs(number))) > MOST_DIGITS:
            self.fail(f"the integer {number} is too large")
        return number

    def _take_word(self) -> int:
        """Return where it begins. It ends at `at`."""
        if not self._find_word():
            self.fail("the file ends in the middle of a segment")
        first = self.at
        while self._is_in_word():
            self.at += 1
        return first

    def _find_word(self) -> bool:
        while self.at < self.size and not self._is_in_word():
            is_comment = self.byte[self.at] == HASH
            self.at += 1
            while is_comment and self.at < self.size and self.byte[self.at] != NEWLINE:
                self.at += 1
        self._word = self.at if self.at < self.size else self._word
        return self.at < self.size

    def _is_in_word(self) -> bool:
        code = self.byte[self.at] if self.at < self.size else BLANK
        return not (code in (BLANK, HASH) or TAB <= code <= RETURN)


class BinaryTokens(Tokens):
    def __init__(self, content: bytes, at: int, name: str, big_endian: bool) -> None:
        Tokens.__init__(self, content, at, name)
        self._short, self._long, self._double = [struct.Struct("<>"[big_endian] + code) for code in "hid"]

    def letter(self) -> int:
        if self.at == self.size:
            return 0
        self.at += 1
        return self.byte[self.at - 1] or REPLACEMENT

    def integer(self, is_short: bool = False) -> int:
        return self._next(self._short, 2) if is_short else self._next(self._long, 4)

    def real(self) -> float:
        if isnan(value := self._next(self._double, 8)):
            self.fail("NaN is not a number")
        return value

    def word(self) -> str:
        length = self.index("a name's length", self.size - self.at - 3)
        self.at += length
        return _text(self.content[self.at - length : self.at])

    def place(self) -> str:
        return f"byte {self.at}"

    def _next(self, layout: struct.Struct, length: int) -> Any:
        if self.at + length > self.size:
            self.fail("the file ends in the middle of a segment")
        self.at += length
        return layout.unpack_from(self.content, self.at - length)[0]


def _text(word: bytes) -> str:
    return word.decode(errors="replace")
