"""The basis files that go by name, in MPS style: PUNCH and INSERT, DUMP and LOAD.

The value field has room for six digits. The whole value therefore follows in the next number field,
where other programs do not look.
"""

import math
import re
import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from snopt_py.formats.basis.errors import DamagedBasisError, ForeignBasisError
from snopt_py.model.errors import InputWarning
from snopt_py.model.problem import Problem
from snopt_py.model.start import AT_LOWER, AT_UPPER, BASIC, BETWEEN, SUPERBASIC, Start

ROW_MARK = "'ROW'"  # In the second name field, it marks a row that has the name of a column.
_KEYS = {AT_LOWER: "LL", AT_UPPER: "UL", SUPERBASIC: "SB", BETWEEN: "SB", BASIC: "BS"}
_STATES = {"LL": AT_LOWER, "UL": AT_UPPER, "SB": SUPERBASIC, "BS": BASIC, "XL": AT_LOWER, "XU": AT_UPPER}


class _Card(NamedTuple):
    key: str
    variable: int
    slack: int  # On an XL or XU card, this slack leaves the basis.
    value: float


def write_punch(problem: Problem, start: Start) -> str:
    n, state = len(problem.cost), start.state
    leaving = iter((n + np.flatnonzero(state[n:] != BASIC)).tolist())
    cards = []
    for j in range(n):
        if state[j] == BASIC:
            slack = next(leaving)
            cards.append(_Card("XU" if state[slack] == AT_UPPER else "XL", j, slack, start.value[j]))
        elif state[j] != AT_LOWER or problem.lower[j] != 0:
            cards.append(_Card(_KEYS[state[j]], j, -1, start.value[j]))
    cards += [_Card("SB", j, -1, start.value[j]) for j in range(n, len(state)) if _KEYS[state[j]] == "SB"]
    return _write(problem, "PUNCH/INSERT", cards)


def write_dump(problem: Problem, start: Start) -> str:
    cards = (_Card(_KEYS[state], j, -1, start.value[j]) for j, state in enumerate(start.state))
    return _write(problem, "DUMP/LOAD", cards)


def read_insert(text: str, source: str, problem: Problem) -> Start:
    start = _at_smallest_bounds(problem)
    state = start.state
    state[len(problem.cost) :] = BASIC
    for card in _Reader(problem, source, ("XL", "XU", "LL", "UL", "SB")).cards(text):
        if state[card.variable] in (BASIC, SUPERBASIC) or (card.slack >= 0 and state[card.slack] != BASIC):
            continue
        if card.slack >= 0:
            state[card.variable], state[card.slack] = BASIC, _STATES[card.key]
        else:
            state[card.variable] = _STATES[card.key]
        start.value[card.variable] = card.value
    return start


def read_load(text: str, source: str, problem: Problem) -> Start:
    start = _at_smallest_bounds(problem)
    vacancies = len(problem.row_names)
    for card in _Reader(problem, source, ("LL", "UL", "BS", "SB")).cards(text):
        if start.state[card.variable] not in (BASIC, SUPERBASIC):
            start.state[card.variable] = (
                SUPERBASIC if card.key == "BS" and vacancies <= 0 else _STATES[card.key]
            )
            start.value[card.variable] = card.value
            vacancies -= card.key == "BS"
    return start


def _at_smallest_bounds(problem: Problem) -> Start:
    lower = np.concatenate([problem.lower, problem.row_lower])
    upper = np.concatenate([problem.upper, problem.row_upper])
    return Start(
        np.where(np.abs(lower) <= np.abs(upper), AT_LOWER, AT_UPPER).astype(np.intc), np.zeros(len(lower))
    )


def _write(problem: Problem, tag: str, cards: Iterable[_Card]) -> str:
    names, columns = problem.column_names + problem.row_names, set(problem.column_names)
    lines = [f"NAME          {problem.name:8}  {tag}"]
    for key, variable, slack, value in cards:
        ambiguous = variable >= len(columns) and names[variable] in columns
        second = names[slack] if slack >= 0 else ROW_MARK if ambiguous else ""
        short = f"{value:12.5E}"
        whole = "" if float(short) == value else f"{'':13}{value:.16E}"
        lines.append(f" {key} {names[variable]:8}  {second:8}  {short}{whole}")
    return "\n".join([*lines, "ENDATA", ""])


class _Reader:
    def __init__(self, problem: Problem, source: str, keys: tuple[str, ...]) -> None:
        self.source = source
        self.keys = keys
        self.columns = {name: j for j, name in enumerate(problem.column_names)}
        self.rows = {name: len(self.columns) + i for i, name in enumerate(problem.row_names)}
        self.seen: set[int] = set()

    def cards(self, text: str) -> list[_Card]:
        """A few unknown names are skipped with a warning, so that a basis survives edits to its problem."""
        cards, unknown = [], []
        for place, line in self._body(text):
            key = line.split()[0].upper()
            if key not in self.keys:
                raise DamagedBasisError(f"{place}: the key '{key[:20]}' is not one of {', '.join(self.keys)}")
            if card := self._card(key, line, place):
                cards.append(card)
            else:
                unknown.append(f"{place}: '{' '.join(line.split()[:3])}' names no variable of this problem")
        if unknown:
            message = f"{unknown[0]} ({len(unknown)} of {len(unknown) + len(cards)} cards are like this)"
            if len(unknown) >= len(cards):
                raise ForeignBasisError(message)
            warnings.warn(message, InputWarning, stacklevel=2)
        return cards

    def _body(self, text: str) -> Iterator[tuple[str, str]]:
        numbered = [
            (k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip() and line[0] != "*"
        ]
        if not numbered or numbered[0][1].split()[0].upper() != "NAME":
            raise DamagedBasisError(f"{self.source}, line 1: the file should begin with NAME")
        for number, line in numbered[1:]:
            if line.strip().upper() == "ENDATA":
                return
            yield f"{self.source}, line {number}", line
        raise DamagedBasisError(f"{self.source}: ENDATA is missing, so the file may have been cut short")

    def _card(self, key: str, line: str, place: str) -> _Card | None:
        """Split by columns, else at wide gaps, else at blanks, until the names are the problem's."""
        rest = line.strip()[2:].strip()
        splittings = [re.split(r"\s{2,}|\t", rest), rest.split()]
        if not (line[12:14] + line[22:24]).strip():
            splittings.insert(
                0, [*filter(None, (line[4:12].strip(), line[14:22].strip())), *line[24:].split()]
            )
        for first, second, *numbers in ([*fields, "", ""] for fields in splittings):
            paired, marked = key[0] == "X", second == ROW_MARK
            variable = self._variable(first, marked)
            if variable is not None and (not paired or second in self.rows):
                self.seen.add(variable)
                value = _value(numbers if paired or marked else [second, *numbers], place, needed=key == "SB")
                return _Card(key, variable, self.rows[second] if paired else -1, value)
        return None

    def _variable(self, name: str, is_row: bool) -> int | None:
        """Columns are listed first, so a name that comes again is the row's."""
        if name in self.rows and (is_row or name not in self.columns or self.columns[name] in self.seen):
            return self.rows[name]
        return self.columns.get(name)


def _value(fields: list[str], place: str, needed: bool) -> float:
    """The whole value counts only while it agrees with the short one, which a user may have edited."""
    try:
        numbers = [float(field.upper().replace("D", "E")) for field in fields if field]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)) or (needed and not numbers):
        raise DamagedBasisError(f"{place}: a finite number should follow the names")
    if not numbers:
        return 0.0
    return numbers[-1] if float(f"{numbers[-1]:.5E}") == numbers[0] else numbers[0]
