"""Entries on rows that ROWS does not declare. They are refused, or else skipped and listed."""

from snopt_py.formats.mps.deck import Deck
from snopt_py.linalg.sparse.arrays import Integers

_REMEDY = "; if it is not misspelt, the option 'Undeclared rows Ignore' skips such entries and lists them"


def undeclared_row(name: str) -> str:
    return f"row '{name}' is not declared in ROWS"


class UndeclaredRows:
    """The entries of one section. They may lie in several decks."""

    def __init__(self, section: str, are_ignored: bool) -> None:
        self.section, self.are_ignored = section, are_ignored
        self._entries: dict[str, list[str]] = {}
        self._first_places: dict[str, str] = {}

    def add(self, deck: Deck, fields: Integers, columns: Integers | None = None) -> None:
        """`fields` hold the names of the rows, and `columns` those of their columns."""
        if not self.are_ignored:
            deck.refuse(fields, undeclared_row, _REMEDY)
        for k, field in enumerate(fields.tolist()):
            row, column = deck.word(field), "" if columns is None else f" in '{deck.word(columns[k])}'"
            self._first_places.setdefault(row, deck.place(field))
            entry = f"{deck.word(field + 1)}{column} (line {deck.line(field)})"
            self._entries.setdefault(row, []).append(entry)

    def report(self, deck: Deck) -> None:
        """Give a warning for each row."""
        for row, entries in self._entries.items():
            unlisted = len(entries) - deck.error_limit
            listed = ", ".join(entries[: deck.error_limit]) + f" and {unlisted} more" * (unlisted > 0)
            deck.warnings.append(
                f"{self._first_places[row]}: {undeclared_row(row)}, "
                f"so its entries in {self.section} are skipped: {listed}"
            )
            deck.skipped += len(entries)
