"""The COLUMNS section, read one piece at a time into the arrays of a compressed-column matrix."""

import re

import numpy as np
import scipy.sparse as sp

from snopt_py.formats.mps.deck import Cards, Deck, Tally, repeats
from snopt_py.formats.mps.names import Names
from snopt_py.formats.mps.sets import Pairs
from snopt_py.formats.mps.undeclared import UndeclaredRows
from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals, integers

_FORM = "a column, alone or with one or two rows and their values"
_ENTRY = re.compile(r"\S+\s+\S+\s+[-+]?\.?\d[-+.\dEeDd]*")


class Columns:
    def __init__(
        self, rows: Names, least: Reals, is_nonlinear: Mask, jacobian_columns: int, undeclared: UndeclaredRows
    ) -> None:
        """A linear coefficient is dropped if it is smaller than `least` for its row."""
        self.rows, self.least, self.undeclared = rows, least, undeclared
        self.is_nonlinear, self.jacobian_columns = is_nonlinear, jacobian_columns
        self.names = Names()
        self.markers = Tally(lambda _: "integer columns are treated as continuous: the relaxation is solved")
        self.dropped = Tally(lambda word: f"the coefficient {word} is dropped, by the Aij tolerance")
        self._is_integer = False
        self._integer: list[Integers] = []
        self._jacobian: list[tuple[Integers, Integers, Reals]] = []
        # A bytearray grows in place, so the entries are never held twice.
        self._row, self._value = bytearray(), bytearray()
        self._starts: list[Integers] = []
        self._last_keys = np.zeros(0, np.int64)  # The next piece may go on with the last column of this one.

    def read(self, deck: Deck) -> None:
        cards = deck.cards("COLUMNS", 1, self.rows)
        deck.require_fields(cards, np.isin(cards.length, [1, 3, 5]), _FORM)
        self._refuse_cramped(deck, cards.where(cards.length == 1))
        cards, is_integer = self._read_markers(deck, cards)
        known = self.names.count
        column = self.names.find(deck.scanner, cards.first, True)
        resumed = cards.first[np.diff(column, prepend=known - 1) < 0]
        deck.refuse(resumed, lambda word: f"column '{word}' resumes after another; keep its cards together")
        self._integer.append(np.unique(column[is_integer]))

        pairs, row, value = self._read_entries(deck, cards)
        column = column[pairs.card]
        self._refuse_repeats(deck, pairs.field, row, column)
        in_jacobian = self.is_nonlinear[row] & (column < self.jacobian_columns)
        self._jacobian.append((row[in_jacobian], column[in_jacobian], value[in_jacobian]))
        is_tiny = (np.abs(value) < self.least[row]) & (value != 0) & ~in_jacobian
        self.dropped.add(deck, pairs.field[is_tiny] + 1)

        starts = np.searchsorted(column, np.arange(known, self.names.count)) + len(self._row) // row.itemsize
        self._starts.append(starts.astype(np.intc))
        self._row += row.data
        self._value += np.where(is_tiny | in_jacobian, 0.0, value).data

    def matrix(self) -> sp.csc_array:
        """A column that only the Hessian names is empty."""
        row, n = np.frombuffer(self._row, np.intc), self.names.count
        ends = integers(n + 1 - sum(map(len, self._starts)), len(row))
        arrays = np.frombuffer(self._value), row, np.concatenate([*self._starts, ends])
        matrix = sp.csc_array(arrays, (self.rows.count, n))
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return matrix

    def integer(self) -> Integers:
        """Return the columns between integer markers."""
        return np.concatenate(self._integer)

    def jacobian(self) -> list[Integers | Reals]:
        """Return the rows, columns and values of the entries that only mark the Jacobian's pattern."""
        return [np.concatenate(parts) for parts in zip(*self._jacobian, strict=True)]

    def _refuse_cramped(self, deck: Deck, alone: Cards) -> None:
        """A short free-format card can fit into one fixed field, and must not pass for a name."""
        names = [deck.word(field) for field in alone.first.tolist()]
        rows = set(self.rows.texts()) if any(len(name.split()) > 1 for name in names) else set()
        is_name = [rows.isdisjoint(name.split()[1:2]) and not _ENTRY.fullmatch(name) for name in names]
        deck.require_fields(alone, np.array(is_name, bool), _FORM)

    def _read_entries(self, deck: Deck, cards: Cards) -> tuple[Pairs, Integers, Reals]:
        """Return the pairs whose rows are declared, with their rows and values."""
        pairs = Pairs.of(cards)
        row, value = self.rows.find(deck.scanner, pairs.field), deck.numbers(pairs.field + 1)
        if (known := row >= 0).all():
            return pairs, row, value
        self.undeclared.add(deck, pairs.field[~known], cards.first[pairs.card[~known]])
        return Pairs(pairs.card[known], pairs.field[known]), row[known], value[known]

    def _read_markers(self, deck: Deck, cards: Cards) -> tuple[Cards, Mask]:
        """Return the other cards, and which of them lie between integer markers."""
        is_marker = (cards.length > 1) & (deck.initial.take(cards.first + 1, mode="clip") == ord("'"))
        is_marker[is_marker] = deck.keywords(cards.first[is_marker] + 1) == "'MARKER'"
        markers = cards.first[is_marker] + 2
        marks = deck.keywords(markers)
        deck.refuse(markers[~np.isin(marks, ["'INTORG'", "'INTEND'"])], lambda word: f"unknown marker {word}")
        if not self.markers.count:
            self.markers.add(deck, markers[:1])
        is_integer = np.concatenate([[self._is_integer], marks == "'INTORG'"])
        self._is_integer = is_integer[-1]
        return cards.where(~is_marker), is_integer[np.cumsum(is_marker)][~is_marker]

    def _refuse_repeats(self, deck: Deck, fields: Integers, row: Integers, column: Integers) -> None:
        keys = np.concatenate([self._last_keys, column.astype(np.int64) * self.rows.count + row])
        twice = fields[repeats(keys)[len(self._last_keys) :]]
        deck.refuse(twice, lambda word: f"this column has a second coefficient in row '{word}'")
        self._last_keys = keys[keys >= (self.names.count - 1) * self.rows.count]
