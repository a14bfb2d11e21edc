"""A hash table of names, with open addressing and linear probing (Knuth 1973).

Name k is kept as `field[k]`, the field of the text in which it first appears, so no strings are made. `slot`
holds the numbers of the names, and -1 where it is empty. Its length is a power of two and it is never more
than half full, so every probe sequence ends. The hash is of the FNV-1a kind: for each byte,

    h = (h xor byte) * 16777619  mod 2^32.

The high bits of h are folded into the low ones, which choose the first slot.
"""

import numpy as np

from snopt_py.formats.mps.scanner import Scanner
from snopt_py.linalg.sparse.arrays import Integers, integers


class Names:
    """Names are numbered from 0, in the order in which they are added."""

    def __init__(self, scanner: Scanner) -> None:
        self.scanner = scanner
        self.count = 0
        self.field = integers(8)
        self.slot = integers(16, -1)

    def find(self, fields: Integers, add: bool = False) -> Integers:
        """Return the number of the name in each field. A new name gets -1 unless `add` is set."""
        numbers = integers(len(fields))
        for k in range(len(fields)):
            place = self._place(fields[k])
            if add and self.slot[place] < 0:
                self.slot[place], self.field[self.count] = self.count, fields[k]
                self.count += 1
            numbers[k] = self.slot[place]
            if self.count == len(self.field):
                self._grow()
        return np.asarray(numbers)

    def texts(self) -> list[str]:
        return [self.text(number) for number in range(self.count)]

    def text(self, number: int) -> str:
        field = self.field[number]
        return self.scanner.source[self.scanner.begin[field] : self.scanner.end[field]].decode()

    def _place(self, field: int) -> int:
        """Return the slot that holds this field's name, or else the empty slot where it belongs."""
        code = 0x011C9DC5
        for p in range(self.scanner.begin[field], self.scanner.end[field]):
            code = (code ^ self.scanner.text[p]) * 0x01000193
        mask = len(self.slot) - 1
        place = (code ^ (code >> 15)) & mask
        while self.slot[place] >= 0 and not self._same(self.field[self.slot[place]], field):
            place = (place + 1) & mask
        return place

    def _same(self, one: int, other: int) -> bool:
        p, q = self.scanner.begin[one], self.scanner.begin[other]
        if self.scanner.end[one] - p != self.scanner.end[other] - q:
            return False
        while p < self.scanner.end[one] and self.scanner.text[p] == self.scanner.text[q]:
            p, q = p + 1, q + 1
        return p == self.scanner.end[one]

    def _grow(self) -> int:
        self.field = np.resize(self.field, 4 * self.count)
        self.slot = integers(8 * self.count, -1)
        for number in range(self.count):
            self.slot[self._place(self.field[number])] = number
        return 0
