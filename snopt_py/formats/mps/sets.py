"""The sections that hold named sets: RHS, RANGES and BOUNDS."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from snopt_py.formats.mps.deck import Cards, Deck, MpsError, repeats
from snopt_py.formats.mps.names import Names
from snopt_py.formats.mps.undeclared import UndeclaredRows, undeclared_row
from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, Start

_ZERO_OR_BOUNDED = ["SC", "SI"]  # Such a column is semicontinuous or semi-integer.
_WITH_VALUE = ["UP", "LO", "FX", "LI", "UI", *_ZERO_OR_BOUNDED]
_WITHOUT_VALUE = ["FR", "MI", "PL", "BV"]
_INITIAL_STATES = {
    "FR": BASIC,
    "FX": SUPERBASIC,
    "LO": AT_LOWER,
    "UP": AT_UPPER,
    "MI": BETWEEN,
    "PL": BETWEEN,
}


class Pairs(NamedTuple):
    """The (name, value) pairs of some cards, in the order of the file."""

    card: Integers
    field: Integers  # This field holds the name, and the next holds the value.

    @staticmethod
    def of(cards: Cards) -> "Pairs":
        card = np.repeat(np.arange(len(cards.first), dtype=np.intc), cards.length // 2)
        field = (cards.first + cards.length % 2)[card]
        field[1:][card[1:] == card[:-1]] += 2
        return Pairs(card, field)


class RowValues(NamedTuple):
    set_name: str
    field: Integers
    row: Integers
    value: Reals


class BoundCards(NamedTuple):
    kind: NDArray[np.str_]
    field: Integers  # This field holds the column's name.
    column: Integers
    value: Reals

    def where(self, chosen: Mask) -> "BoundCards":
        return BoundCards(self.kind[chosen], self.field[chosen], self.column[chosen], self.value[chosen])


def read_row_values(
    deck: Deck, section: str, wanted: str | None, rows: Names, ignores_undeclared: bool
) -> RowValues:
    every, card, sets = _read_row_sets(deck, section, rows)
    name, in_set = sets.choose(wanted, reserved="LAGRANGE" if section == "RHS" else None)
    chosen, is_known = in_set[card], every.row >= 0
    undeclared = UndeclaredRows(section, ignores_undeclared)
    undeclared.add(deck, every.field[chosen & ~is_known])
    undeclared.report(deck)
    sets.excuse(every.field[~chosen & ~is_known], undeclared_row)
    return _one_set(deck, section, name, every, chosen & is_known)


def read_multipliers(deck: Deck, rows: Names) -> Reals | None:
    """`read_row_values` has warned of the undeclared rows."""
    every, card, sets = _read_row_sets(deck, "RHS", rows)
    given = _one_set(deck, "RHS", "LAGRANGE", every, sets.members("LAGRANGE")[card] & (every.row >= 0))
    deck.refuse(given.field[np.isinf(given.value)], lambda word: f"the multiplier of '{word}' is not finite")
    return np.bincount(given.row, given.value, rows.count).astype(np.float64) if len(given.row) else None


def _read_row_sets(deck: Deck, section: str, rows: Names) -> tuple[RowValues, Integers, "_Sets"]:
    """Return the entries of all sets, with the card of each. An undeclared row has the number -1."""
    cards = deck.cards(section, 2, rows)
    deck.require_fields(
        cards, (cards.length >= 2) & (cards.length <= 5), "a set name and one or two rows with values"
    )
    card, field = Pairs.of(cards)
    every = RowValues("", field, rows.find(deck.scanner, field), deck.numbers(field + 1, finite=False))
    return every, card, _Sets(deck, section, cards.first, cards.length % 2 == 1)


def _one_set(deck: Deck, section: str, name: str, every: RowValues, chosen: Mask) -> RowValues:
    field, row = every.field[chosen], every.row[chosen]
    deck.refuse(field[repeats(row)], lambda word: f"row '{word}' has a second value in {section}")
    return RowValues(name, field, row, every.value[chosen])


def read_bound_cards(deck: Deck, wanted: str | None, columns: Names) -> tuple[str, BoundCards, BoundCards]:
    """Return the name of the chosen set, its cards, and those of the INITIAL set."""
    cards = deck.cards("BOUNDS", 2, columns)
    kind = deck.keywords(cards.first)
    valued = np.isin(kind, _WITH_VALUE)
    deck.refuse(
        cards.first[~valued & ~np.isin(kind, _WITHOUT_VALUE)], lambda word: f"unknown bound type '{word}'"
    )
    good = (cards.length >= 2 + valued) & (cards.length <= 4)
    deck.require_fields(cards, good, "a bound type, a set name, a column and a value")

    # Three fields are a set name and a column, or a column and a value.
    last = cards.first + cards.length - 1
    ends_in_column = (columns.find(deck.scanner, last) >= 0) | np.isnan(deck.scanner.numbers(last))
    named = (cards.length == 4) | ((cards.length == 3) & ~valued & ends_in_column)
    field = (cards.first + 1 + named).astype(np.intc)
    value = np.zeros(len(field))
    value[field < last] = deck.numbers(last[field < last], finite=False)
    column = columns.find(deck.scanner, field)

    sets = _Sets(deck, "BOUNDS", cards.first + 1, named)
    name, in_set = sets.choose(wanted, reserved="INITIAL")
    is_initial = sets.members("INITIAL")
    deck.refuse(field[(column < 0) & (in_set | is_initial)], _undeclared_column)
    sets.excuse(field[column < 0], _undeclared_column)
    every = BoundCards(kind, field, column, value)
    return name, every.where(in_set), every.where(is_initial)


def _undeclared_column(name: str) -> str:
    return f"column '{name}' is not declared in COLUMNS"


def apply_bounds(deck: Deck, cards: BoundCards, lower: Reals, upper: Reals) -> None:
    """Of two cards for the same bound, the later counts."""
    kind = cards.kind
    sets_lower = np.isin(kind, ["LO", "LI", "FX", "FR", "MI", "BV"])
    sets_upper = np.isin(kind, ["UP", "UI", "FX", "FR", "PL", "BV", *_ZERO_OR_BOUNDED])
    free_below, free_above = (kind == "FR") | (kind == "MI"), (kind == "FR") | (kind == "PL")
    lower_value = np.select([free_below, kind == "BV"], [-np.inf, 0.0], cards.value)
    upper_value = np.select([free_above, kind == "BV"], [np.inf, 1.0], cards.value)
    for bound, chosen, value in (lower, sets_lower, lower_value), (upper, sets_upper, upper_value):
        latest = ~repeats(cards.column[chosen][::-1])[::-1]
        bound[cards.column[chosen][latest]] = value[chosen][latest]

    negative = sets_upper & (upper[cards.column] < 0) & (lower[cards.column] == 0)
    negative &= ~np.isin(cards.column, cards.column[sets_lower])
    lower[cards.column[negative]] = -np.inf
    deck.warn(
        cards.field[negative], lambda word: f"column '{word}' has a negative upper bound, so no lower one"
    )
    semicontinuous = cards.column[np.isin(kind, _ZERO_OR_BOUNDED)]
    lower[semicontinuous] = np.minimum(lower[semicontinuous], 0.0)
    discrete = cards.field[np.isin(kind, ["BV", "LI", "UI", *_ZERO_OR_BOUNDED])]
    deck.warn(discrete, lambda word: f"column '{word}' is treated as continuous: the relaxation is solved")


def initial_point(deck: Deck, cards: BoundCards, size: int) -> Start | None:
    if not len(cards.kind):
        return None
    unknown = ~np.isin(cards.kind, list(_INITIAL_STATES))
    deck.refuse(cards.field[unknown], lambda _: f"the INITIAL set takes only {', '.join(_INITIAL_STATES)}")
    deck.refuse(
        cards.field[np.isinf(cards.value)], lambda word: f"the starting value of '{word}' is not finite"
    )
    start = Start(np.full(size, BETWEEN, np.intc), np.zeros(size), is_basis=False)
    start.state[cards.column] = [_INITIAL_STATES[kind] for kind in cards.kind]
    start.value[cards.column] = cards.value
    return start


class _Sets:
    """The set of each card. A card that names none continues the set before it."""

    def __init__(self, deck: Deck, section: str, fields: Integers, named: Mask) -> None:
        self.deck, self.section, self.fields = deck, section, fields
        names = Names()
        numbers = np.concatenate([[0], 1 + names.find(deck.scanner, fields[named], True)])
        self.number = numbers[np.cumsum(named)]
        self.names = ["", *names.texts()]

    def members(self, name: str) -> Mask:
        return np.isin(self.number, [k for k, text in enumerate(self.names) if text.upper() == name])

    def excuse(self, fields: Integers, cause: Callable[[str], str]) -> None:
        """Warn of undeclared names in the sets that were not chosen, where they cannot change the problem."""
        self.deck.warn(
            fields, lambda word: f"{cause(word)}, but this {self.section} set is not the one in use"
        )
        self.deck.skipped += len(fields)

    def choose(self, wanted: str | None, reserved: str | None) -> tuple[str, Mask]:
        ordinary = ~self.members(reserved) if reserved else np.ones(len(self.number), bool)
        if wanted is None:
            if not ordinary.any():
                return "", ordinary
            number = self.number[ordinary][0]
            others = self.fields[ordinary & (self.number != number)][:1]
            self.deck.warn(
                others, lambda word: f"{self.section} set '{word}' is ignored: only the first is used"
            )
            return self.names[number], self.number == number
        if wanted in self.names:
            return wanted, self.number == self.names.index(wanted)
        if wanted.upper() == "NONE":
            return "", np.zeros_like(ordinary)
        if self.members(wanted.upper()).any():
            return wanted, self.members(wanted.upper())
        present = ", ".join(self.names[1:]) or "none"
        # The other format may split the cards so that the set is there.
        raise MpsError(
            f"{self.deck.source.name}: no {self.section} set is named '{wanted}'; it has {present}",
            self.deck.line(self.fields[-1] if len(self.fields) else self.deck.scanner.fields - 1),
        )
