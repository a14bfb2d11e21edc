"""A hash table of names, with open addressing and linear probing (Knuth 1973).

Name k is `letters[start[k]:start[k + 1]]`, so no strings are made, and the text need not be kept. `slot`
holds the numbers of the names, and -1 where it is empty. Its length is a power of two and it is never more
than half full, so every probe sequence ends. The hash is of the FNV-1a kind: for each byte,

    h = (h xor byte) * 16777619  mod 2^32.

The high bits of h are folded into the low ones, which choose the first slot.
"""

import numpy as np
from numpy.typing import NDArray

from snopt_py.formats.mps.scanner import Scanner
from snopt_py.linalg.sparse.arrays import Integers, integers

Letters = bytes | NDArray[np.uint8]


class Names:
    """Names are numbered from 0, in the order in which they are added."""

    def __init__(self) -> None:
        self.count = 0
        self.letters = np.empty(64, np.uint8)
        self.start = integers(8)
        self.slot = integers(16, -1)

    def find(self, scanner: Scanner, fields: Integers, add: bool = False) -> Integers:
        """Return the number of the name in each field. A new name gets -1 unless `add` is set."""
        numbers = integers(len(fields))
        for k in range(len(fields)):
            begin, end = scanner.begin[fields[k]], scanner.end[fields[k]]
            place = self._place(scanner.text, begin, end)
            if add and self.slot[place] < 0:
                self.slot[place] = self.count
                self._append(scanner.text, begin, end)
            numbers[k] = self.slot[place]
            if self.count + 1 == len(self.start):
                self._grow()
        return np.asarray(numbers)

    def texts(self) -> list[str]:
        letters = bytes(self.letters[: self.start[self.count]])
        return [letters[self.start[k] : self.start[k + 1]].decode() for k in range(self.count)]

    def _place(self, text: Letters, begin: int, end: int) -> int:
        """Return the slot that holds this name, or else the empty slot where it belongs."""
        code = 0x011C9DC5
        for p in range(begin, end):
            code = (code ^ text[p]) * 0x01000193
        mask = len(self.slot) - 1
        place = (code ^ (code >> 15)) & mask
        while self.slot[place] >= 0 and not self._is_named(self.slot[place], text, begin, end):
            place = (place + 1) & mask
        return place

    def _is_named(self, number: int, text: Letters, p: int, end: int) -> bool:
        q = self.start[number]
        if end - p != self.start[number + 1] - q:
            return False
        while p < end and text[p] == self.letters[q]:
            p, q = p + 1, q + 1
        return p == end

    def _append(self, text: Letters, begin: int, end: int) -> int:
        q = self.start[self.count]
        if q + end - begin > len(self.letters):
            self.letters = np.resize(self.letters, 2 * len(self.letters) + end - begin)
        for p in range(begin, end):
            self.letters[q + p - begin] = text[p]
        self.count += 1
        self.start[self.count] = q + end - begin
        return 0

    def _grow(self) -> int:
        self.start = np.resize(self.start, 4 * len(self.start))
        self.slot = integers(2 * len(self.start), -1)
        for number in range(self.count):
            self.slot[self._place(self.letters, self.start[number], self.start[number + 1])] = number
        return 0
