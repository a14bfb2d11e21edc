"""Cutting MPS text into cards and fields, and reading the numbers among them.

A card is a line that has fields and is no comment. A comment has * in column 1 or as its whole first field.
In the free format, blanks separate the fields. In the fixed format a field may hold blanks, and an indented
card has its fields in these columns:

    field      1     2      3       4       5       6
    columns    2-3   5-12   15-22   25-36   40-47   50-61

The columns between them must be blank, those from 73 on are ignored, and a $ that opens field 3 or 5 begins
a comment. Columns count UTF-8 characters. No text is copied: a field is a pair of offsets.

A number is an integer m times 10^e. If m has at most 15 digits and |e| <= 22, both factors are exact in
double precision, so one multiplication or division rounds correctly (Clinger 1990). Python reads the rest.
"""

import numpy as np
from cython.cimports.libc.math import NAN

from snopt_py.linalg.sparse.arrays import Integers, Reals, integers, reals

NEWLINE, BLANK, STAR, DOLLAR = list(b"\n *$")
PLUS, MINUS, POINT, ZERO, SMALL_D, SMALL_E = list(b"+-.0de")
EXACT_DIGITS = 15  # An integer with this many digits is exact in double precision.
EXACT_POWER = 22  # Powers of ten are exact up to this one.
# Each column has the number of its fixed-format field, 0 between fields, or 7 for a sequence number.
_FIXED_LAYOUT = "011022222222003333333300444444444444000555555550066666666666600000000000" + "7"


class Scanner:
    """Field f is `text[begin[f]:end[f]]`. Card c has the fields from `first[c]` up to `first[c + 1]`."""

    def __init__(self, text: bytes) -> None:
        self.source = text
        self.text = text
        self.size = len(text)
        self.layout = np.array(list(_FIXED_LAYOUT), np.intc)
        self.powers = np.array([float(10**k) for k in range(EXACT_POWER + 1)])
        self.first = integers(text.count(b"\n") + 2)
        self.line = integers(len(self.first))
        self.indented = integers(len(self.first))
        self.begin = integers(self.size // 2 + 1)
        self.end = integers(self.size // 2 + 1)

    def scan(self, fixed: bool) -> bool:
        """Return False if the text cannot be in the fixed format, when that is asked for."""
        self.cards = self.fields = 0
        self.differs = False
        start = self.lines = 0
        while start < self.size:
            stop = start
            while stop < self.size and self.text[stop] != NEWLINE:
                stop += 1
            self.lines += 1
            before = self.fields
            if self.text[start] != STAR:
                if not (fixed and self.text[start] <= BLANK):
                    self._split_free(start, stop)
                elif not self._split_fixed(start, stop):
                    return False
            if self.fields > before and self._is_lone_star(before):
                self.fields = before
            if self.fields > before:
                self.first[self.cards], self.line[self.cards] = before, self.lines
                self.indented[self.cards] = self.text[start] <= BLANK
                self.cards += 1
            start = stop + 1
        self.first[self.cards] = self.fields
        return True

    def _is_lone_star(self, field: int) -> bool:
        return self.text[self.begin[field]] == STAR and self.end[field] == self.begin[field] + 1

    def _split_free(self, p: int, stop: int) -> None:
        while p < stop:
            if self.text[p] > BLANK:
                self.begin[self.fields] = p
                while p < stop and self.text[p] > BLANK:
                    p += 1
                self.end[self.fields] = p
                self.fields += 1
            p += 1

    def _split_fixed(self, start: int, stop: int) -> bool:
        """Return False if the card does not fit. Set `differs` if splitting at blanks gives other fields."""
        column, current = -1, 0
        for p in range(start, stop):
            if self.text[p] & 0xC0 != 0x80:  # A UTF-8 continuation byte takes no column.
                column += 1
            if self.text[p] <= BLANK:
                continue
            field = self.layout[min(column, len(self.layout) - 1)]
            if field == 0:
                return False
            if field == 7:
                self.differs = True
                break
            if field != current:
                if self.text[p] == DOLLAR and (field == 3 or field == 5):
                    break
                self.begin[self.fields], current = p, field
                self.fields += 1
            elif self.end[self.fields - 1] < p:
                self.differs = True
            self.end[self.fields - 1] = p + 1
        return True

    def numbers(self, fields: Integers) -> Reals:
        """Read the fields as Fortran numbers. A field that is not a number gives NaN."""
        values = reals(len(fields))
        for k in range(len(fields)):
            values[k] = self._number(self.begin[fields[k]], self.end[fields[k]])
        return np.asarray(values)

    def _number(self, start: int, stop: int) -> float:
        p = self._after_sign(start, stop)
        mantissa, digits, exponent, point = 0.0, 0, 0, False
        while p < stop and (self._is_digit(p) or (self.text[p] == POINT and not point)):
            if self.text[p] == POINT:
                point = True
            else:
                mantissa = 10.0 * mantissa + (self.text[p] - ZERO)
                digits += 1
                exponent -= 1 if point else 0
            p += 1
        if digits == 0:
            return self._infinity(start, stop)
        marker = p
        if p < stop:
            if self.text[p] | 32 != SMALL_E and self.text[p] | 32 != SMALL_D:
                return NAN
            p, power = self._after_sign(p + 1, stop), 0
            if p == stop:
                return NAN
            for q in range(p, stop):
                if not self._is_digit(q):
                    return NAN
                power = min(10 * power + self.text[q] - ZERO, 100000)
            exponent += -power if self.text[p - 1] == MINUS else power
        if digits > EXACT_DIGITS or not -EXACT_POWER <= exponent <= EXACT_POWER:
            if marker < stop and self.text[marker] | 32 == SMALL_D:
                return float(self.source[start:marker] + b"e" + self.source[marker + 1 : stop])
            return float(self.source[start:stop])
        size = mantissa * self.powers[exponent] if exponent >= 0 else mantissa / self.powers[-exponent]
        return -size if self.text[start] == MINUS else size

    def _after_sign(self, p: int, stop: int) -> int:
        return p + 1 if p < stop and (self.text[p] == PLUS or self.text[p] == MINUS) else p

    def _is_digit(self, p: int) -> bool:
        return ZERO <= self.text[p] <= ZERO + 9

    def _infinity(self, start: int, stop: int) -> float:
        unsigned = self.source[self._after_sign(start, stop) : stop]
        return float(self.source[start:stop]) if unsigned.lower() in (b"inf", b"infinity") else NAN
