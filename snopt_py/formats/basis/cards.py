"""The cards of the basis files that go by name, in MPS style.

The value field has room for six digits. The whole value therefore follows in the next number field,
where other programs do not look.
"""

import math
import re
import string
import struct
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from snopt_py.formats.basis.errors import DamagedBasisError, ForeignBasisError
from snopt_py.model.errors import InputWarning
from snopt_py.model.problem import Problem
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC

KEYS = {AT_LOWER: "LL", AT_UPPER: "UL", SUPERBASIC: "SB", BETWEEN: "SB", BASIC: "BS"}
STATES = {"LL": AT_LOWER, "UL": AT_UPPER, "SB": SUPERBASIC, "BS": BASIC, "XL": AT_LOWER, "XU": AT_UPPER}
ROW_MARK = "'ROW'"  # In the second name field, it marks a row that has the name of a column.
_NO_NAME = "_dummy_"  # CLP fills an empty second name field with this.
_RANGE_PREFIX = "MPS_Rg"  # Gurobi adds a column for each ranged row, and names it so.
_IEEE_DIGITS = string.digits + string.ascii_lowercase + string.ascii_uppercase + "*+"


class Card(NamedTuple):
    key: str
    variable: int  # The columns come first, then the rows, and then Gurobi's column for each row.
    slack: int  # On an XL or XU card, this slack leaves the basis.
    value: float | None


def write_cards(problem: Problem, tag: str, cards: Iterable[Card]) -> str:
    names, columns = problem.column_names + problem.row_names, set(problem.column_names)
    lines = [f"NAME          {problem.name:8}  {tag}"]
    for key, variable, slack, value in cards:
        ambiguous = variable >= len(columns) and names[variable] in columns
        second = names[slack] if slack >= 0 else ROW_MARK if ambiguous else ""
        short = f"{value:12.5E}"
        whole = "" if float(short) == value else f"{'':13}{value:.16E}"
        lines.append(f" {key} {names[variable]:8}  {second:8}  {short}{whole}")
    return "\n".join([*lines, "ENDATA", ""])


class CardReader:
    def __init__(self, text: str, source: str, problem: Problem) -> None:
        self.source = source
        self.lines = [
            (k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip() and line[0] != "*"
        ]
        if not self.lines or self.lines[0][1].split()[0].upper() != "NAME":
            raise DamagedBasisError(f"{source}, line 1: the file should begin with NAME")
        self.title = self.lines[0][1].rstrip()
        self.columns = _numbered(problem.column_names, 0)
        self.rows = _numbered(problem.row_names, len(problem.column_names))
        self.m = len(problem.row_names)
        self.seen: set[int] = set()

    def cards(self, keys: tuple[str, ...]) -> list[Card]:
        """A few unknown names are skipped with a warning, so that a basis survives edits to its problem."""
        cards, unknown = [], []
        for place, line in self._body():
            key = line.split()[0].upper()
            if key not in keys:
                raise DamagedBasisError(f"{place}: the key '{key[:20]}' is not one of {', '.join(keys)}")
            if card := self._card(key, line, place, with_ranges="XL" in keys):
                cards.append(card)
            else:
                unknown.append(f"{place}: '{' '.join(line.split()[:3])}' names no variable of this problem")
        if unknown:
            message = f"{unknown[0]} ({len(unknown)} of {len(unknown) + len(cards)} cards are like this)"
            if len(unknown) >= len(cards):
                raise ForeignBasisError(message)
            warnings.warn(message, InputWarning, stacklevel=2)
        return cards

    def _body(self) -> Iterator[tuple[str, str]]:
        for number, line in self.lines[1:]:
            if line.strip().upper() == "ENDATA":
                return
            yield f"{self.source}, line {number}", line
        raise DamagedBasisError(f"{self.source}: ENDATA is missing, so the file may have been cut short")

    def _card(self, key: str, line: str, place: str, with_ranges: bool) -> Card | None:
        """Split by columns, else at wide gaps, else at blanks, until the names are the problem's."""
        rest = line.strip()[2:].strip()
        splittings = [re.split(r"\s{2,}|\t", rest), rest.split()]
        if not (line[12:14] + line[22:24]).strip():
            splittings.insert(
                0, [*filter(None, (line[4:12].strip(), line[14:22].strip())), *line[24:].split()]
            )
        for first, second, *numbers in ([*fields, "", ""] for fields in splittings):
            paired = key[0] == "X"
            variable = self._variable(first, second == ROW_MARK, with_ranges)
            if variable is not None and (not paired or second in self.rows):
                self.seen.add(variable)
                fields = numbers if paired or second in (ROW_MARK, _NO_NAME) else [second, *numbers]
                value = self._value(" ".join(fields).split(), place, needed=key == "SB")
                return Card(key, variable, self.rows[second] if paired else -1, value)
        return None

    def _variable(self, name: str, is_row: bool, with_ranges: bool) -> int | None:
        """Columns are listed first, so a name that comes again is the row's."""
        if name in self.rows and (is_row or name not in self.columns or self.columns[name] in self.seen):
            return self.rows[name]
        if with_ranges and name not in self.columns and name.removeprefix(_RANGE_PREFIX) in self.rows:
            return self.rows[name.removeprefix(_RANGE_PREFIX)] + self.m
        return self.columns.get(name)

    def _value(self, fields: list[str], place: str, needed: bool) -> float | None:
        """The whole value counts only while it agrees with the short one, which a user may have edited."""
        try:
            numbers = list(map(_ieee_number if self.title.endswith(" FREEIEEE") else _number, fields))
        except ValueError:
            numbers = [math.nan]
        if not all(map(math.isfinite, numbers)) or (needed and not numbers):
            raise DamagedBasisError(f"{place}: a finite number should follow the names")
        if not numbers:
            return None
        return numbers[-1] if float(f"{numbers[-1]:.5E}") == numbers[0] else numbers[0]


def _numbered(names: list[str], first: int) -> dict[str, int]:
    """A name is also known without its blanks, as CLP writes it, and with _ for them, as `write` does."""
    numbers = {name: j for j, name in enumerate(names, first)}
    return {
        name.replace(" ", filler): j for name, j in numbers.items() if " " in name for filler in ("", "_")
    } | numbers


def _number(field: str) -> float:
    return float(field.upper().replace("D", "E"))


def _ieee_number(field: str) -> float:
    """CLP spells a double as four 16-bit words, highest first, each in three base-64 digits, lowest first."""
    digits = [_IEEE_DIGITS.index(letter) for letter in field]
    words = [a + 64 * b + 4096 * c for a, b, c in zip(digits[::3], digits[1::3], digits[2::3], strict=True)]
    if len(words) != 4 or max(words) >= 2**16:
        return math.nan
    return float(struct.unpack(">d", struct.pack(">4H", *words))[0])
