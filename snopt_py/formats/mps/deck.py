"""MPS text as sections of cards, with the means to say on which line something is wrong."""

import difflib
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from snopt_py.formats.mps.names import Names
from snopt_py.formats.mps.scanner import Scanner
from snopt_py.linalg.sparse.arrays import Integers, Mask, Reals, integers
from snopt_py.model.errors import InputError

QUADRATIC_SECTIONS = ("QUADOBJ", "QMATRIX", "QSECTION")
_SECTIONS = {"NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_SECTIONS.update(QUADRATIC_SECTIONS)
_UNSUPPORTED = {
    "QCMATRIX",
    "CSECTION",
    "SOS",
    "SETS",
    "INDICATORS",
    "GENCONS",
    "PWLOBJ",
    "LAZYCONS",
    "USERCUTS",
}
_KEYWORDS = _SECTIONS | _UNSUPPORTED
_FIELD_COUNT = "this card should hold"


class MpsError(InputError):
    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line
        self.is_field_count = _FIELD_COUNT in message


class Cards(NamedTuple):
    """The first field of each card, and how many it has."""

    first: Integers
    length: Integers

    def where(self, chosen: Mask) -> "Cards":
        return Cards(self.first[chosen], self.length[chosen])


class Section(NamedTuple):
    header: int  # This is the field that names the section.
    arguments: list[int]  # These are the other fields of the header's card.
    cards: Cards


@dataclass(frozen=True)
class Source:
    name: str
    lines_before: int = 0  # It is positive when the data are part of a longer file.


class Deck:
    def __init__(self, scanner: Scanner, source: Source, error_limit: int, section: str = "") -> None:
        """If a section is named, the text is a part of that section, without a header."""
        self.scanner = scanner
        self.source = source
        self.error_limit = error_limit
        self.warnings: list[str] = []
        self.skipped = 0  # It counts the entries that are left out because their names are not declared.
        self._first = np.asarray(scanner.first)[: scanner.cards + 1]
        begin = np.asarray(scanner.begin)[: scanner.fields]
        self.initial = np.frombuffer(scanner.source, np.uint8)[begin]  # Each field has its first byte here.
        self.sections: dict[str, Section] = {}
        if section:
            self.sections[section] = Section(-1, [], Cards(self._first[:-1], np.diff(self._first)))
        else:
            self._find_sections()

    def word(self, field: int) -> str:
        return self.scanner.source[self.scanner.begin[field] : self.scanner.end[field]].decode()

    def keywords(self, fields: Integers) -> NDArray[np.str_]:
        """Return the fields in capitals. This is quick only if they have few different values."""
        names = Names()
        numbers = names.find(self.scanner, fields, True)
        return np.array([text.upper()[:12] for text in names.texts()], np.str_)[numbers]

    def numbers(self, fields: Integers, finite: bool = True) -> Reals:
        values = self.scanner.numbers(fields)
        self.refuse(fields[np.isnan(values)], _not_a_number)
        if finite:
            self.refuse(fields[np.isinf(values)], lambda word: f"'{word}' is not finite")
        return values

    def cards(self, name: str, comments_from: int, declared: Names | None = None) -> Cards:
        """A section's cards, cut where a field begins with $ and is not a declared name."""
        if name not in self.sections or not len(self.sections[name].cards.first):
            return Cards(integers(0), integers(0))
        first, count = self.sections[name].cards
        dollars = first[0] + np.flatnonzero(self.initial[first[0] : first[-1] + count[-1]] == ord("$"))
        if declared is not None:
            dollars = dollars[declared.find(self.scanner, dollars.astype(np.intc)) < 0]
        card = np.searchsorted(first, dollars, "right") - 1
        place = dollars - first[card]
        count = count.copy()
        np.minimum.at(count, card[place >= comments_from], place[place >= comments_from])
        return Cards(first, count)

    def require_fields(self, cards: Cards, good: Mask, form: str) -> None:
        self.refuse(cards.first[~good], lambda _: f"{_FIELD_COUNT} {form}")

    def refuse(self, fields: Integers, cause: Callable[[str], str], remedy: str = "") -> None:
        """Raise an error for these fields, if there are any. `cause` is given the text of each."""
        if len(fields):
            shown = np.sort(fields)[: self.error_limit].tolist()
            lines = [f"{self.place(field)}: {cause(self.word(field))}" for field in shown]
            lines[0] += remedy
            if len(fields) > len(shown):
                lines.append(f"{self.source.name}: and {len(fields) - len(shown)} more errors of this kind")
            raise MpsError("\n".join(lines), self.line(shown[0]))

    def fail(self, field: int, cause: str) -> NoReturn:
        raise MpsError(f"{self.place(field)}: {cause}", self.line(field))

    def warn(self, fields: Integers, cause: Callable[[str], str]) -> None:
        tally = Tally(cause)
        tally.add(self, fields)
        self.warnings += tally.warnings()

    def line(self, field: int) -> int:
        return (
            int(self.scanner.line[np.searchsorted(self._first, field, "right") - 1])
            + self.source.lines_before
        )

    def place(self, field: int) -> str:
        return f"{self.source.name}, line {self.line(field)}"

    def _find_sections(self) -> None:
        first, count = self._first[:-1], np.diff(self._first)
        if not len(first):
            raise MpsError(f"{self.source.name}: there is no MPS data in it", 0)
        headers = self._find_headers(first, count)
        if not headers or headers[0][0] > 0:
            self.fail(0, f"an MPS file begins with NAME or ROWS, not '{self.word(0)[:40]}'")
        for (card, name), (following, _) in zip(headers, [*headers[1:], (len(first), "")], strict=True):
            field = int(first[card])
            if name == "ENDATA":
                self._check_remainder(first[card + 1 :], [later for at, later in headers if at > card])
                return
            if name in _UNSUPPORTED:
                self.fail(
                    field, f"{name} sections are not supported, and leaving one out changes the problem"
                )
            if name in self.sections:
                self.fail(field, f"a second {name} section")
            cards = Cards(first[card + 1 : following], count[card + 1 : following])
            self.sections[name] = Section(field, list(range(field + 1, field + count[card])), cards)
        self.fail(int(first[-1]), "the file ends without ENDATA, so it may have been cut short")

    def _find_headers(self, first: Integers, count: Integers) -> list[tuple[int, str]]:
        """A header is a section's name, alone or in column 1 with one more field. NAME may have more."""
        flush = np.asarray(self.scanner.indented)[: len(first)] == 0
        possible = (count == 1) | (flush & (count == 2))
        possible[:3] = True
        words = {card: self.word(first[card]).upper() for card in np.flatnonzero(possible).tolist()}
        in_column_1 = {words[card] for card in words if flush[card]}
        headers: list[tuple[int, str]] = []
        for card, name in words.items():
            previous, is_alone = headers[-1][1] if headers else "", count[card] == 1
            in_columns = is_alone and previous == "COLUMNS"
            if in_columns and self._is_column(card, headers[-1][0], name, in_column_1):
                continue
            if name in _KEYWORDS and (is_alone or (count[card] == 2 and flush[card]) or name == "NAME"):
                headers.append((card, name))
            elif in_columns:
                self.fail(int(first[card]), f"unknown section '{name[:40]}'; if it is a column, indent it")
            elif is_alone and flush[card] and previous not in ("", "OBJSENSE", "OBJNAME", "ENDATA"):
                self.fail(int(first[card]), f"unknown section '{name[:40]}'")
        return headers

    def _is_column(self, card: int, header: int, word: str, in_column_1: set[str]) -> bool:
        """Whether a word that stands alone in COLUMNS names a column, and not the next section.

        Indentation tells. In a file that has none, the word must not look like a misspelt section.
        """
        margin = self._indent(header)
        if self._indent(card) > margin:
            return word not in _KEYWORDS or word in in_column_1
        is_unindented = max(self._indent(header - 1), self._indent(card - 1)) <= margin
        return is_unindented and not difflib.get_close_matches(word, _KEYWORDS, 1)

    def _indent(self, card: int) -> int:
        begin, text = self.scanner.begin[self._first[card]], self.scanner.source
        return len(text[text.rfind(b"\n", 0, begin) + 1 : begin].expandtabs())

    def _check_remainder(self, first: Integers, sections: list[str]) -> None:
        if set(sections) & {*QUADRATIC_SECTIONS, *_UNSUPPORTED}:
            self.fail(int(first[0]), "a section after ENDATA would be lost; move it before ENDATA")
        if len(first) and self.word(first[0]).upper() != "ENDRUN":
            self.warn(first[:1], lambda _: "the text after ENDATA is ignored")


class Tally:
    """A warning that names its first field and counts the others. They may lie in several decks."""

    def __init__(self, cause: Callable[[str], str]) -> None:
        self.cause, self.first, self.count = cause, "", 0

    def add(self, deck: Deck, fields: Integers) -> None:
        if len(fields) and not self.count:
            self.first = f"{deck.place(fields[0])}: {self.cause(deck.word(fields[0]))}"
        self.count += len(fields)

    def warnings(self) -> list[str]:
        more = f" (and {self.count - 1} more)" if self.count > 1 else ""
        return [self.first + more] if self.count else []


def repeats(keys: NDArray[np.integer]) -> Mask:
    """Which keys have appeared before."""
    order = np.argsort(keys, kind="stable")
    repeated = np.zeros(len(keys), bool)
    repeated[order[1:]] = keys[order[1:]] == keys[order[:-1]]
    return repeated


def _not_a_number(word: str) -> str:
    hint = "; write a decimal point, and no commas" if re.fullmatch(r"[-+.\deE]*\d,[-+.,\deE]+", word) else ""
    return f"'{word}' is not a number{hint}"
