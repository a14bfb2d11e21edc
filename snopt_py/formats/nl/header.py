"""The ten lines of counts that open a .nl file. They are text in either encoding."""

import re
from typing import NamedTuple

from snopt_py.formats.nl.tokens import HEADER_LINES, BinaryTokens, TextTokens, Tokens
from snopt_py.formats.text import as_utf8
from snopt_py.model.errors import InputError

_FEWEST_COUNTS = {2: 3, 3: 2, 4: 2, 5: 2, 6: 2, 7: 2, 8: 2, 9: 2, 10: 5}  # The keys are line numbers.
_BIG_ENDIAN = 2  # The header gives this kind of arithmetic for big-endian binary data.


class Header(NamedTuple):
    name: str
    columns: int
    rows: int
    objectives: int
    integers: int
    row_entries: int
    objective_entries: int


def is_nl(content: bytes) -> bool:
    return re.match(rb"(\xef\xbb\xbf)?[gb]\d[\d \t.e+-]*[#\r\n]", content) is not None


def read_header(content: bytes, source: str) -> tuple[Header, Tokens]:
    binary = content.startswith(b"b")
    content = content if binary else as_utf8(content, source)
    *lines, body = content.split(b"\n", HEADER_LINES)
    if not content.startswith((b"g", b"b")):
        raise InputError(f"{source}, line 1: a .nl file starts with g or b")
    if len(lines) < HEADER_LINES:
        raise InputError(f"{source}, line {len(lines) + 1}: the file ends within its header")
    counts = {number: _counts(lines[number - 1], number, source) for number in _FEWEST_COUNTS}

    refusals = {
        "logical constraints": (2, 5),
        "complementarity constraints": (3, 2),
        "imported functions": (6, 1),
    }
    for feature, (number, place) in refusals.items():
        if counts[number][place]:
            raise InputError(f"{source}, line {number}: {feature} are not supported")
    columns, rows, objectives = counts[2][:3]
    if columns + rows + objectives > len(body):
        raise InputError(f"{source}, line 2: the file is too short for {columns} variables and {rows} rows")

    name = lines[0].partition(b"# problem ")[2].strip().decode(errors="replace")
    header = Header(name, columns, rows, objectives, sum(counts[7]), counts[8][0], counts[8][1])
    if binary:
        return header, BinaryTokens(content, len(content) - len(body), source, counts[6][2] == _BIG_ENDIAN)
    return header, TextTokens(content, len(content) - len(body), source)


def _counts(line: bytes, number: int, source: str) -> list[int]:
    """Older writers leave out the later counts of a line, which are then zero."""
    words = line.partition(b"#")[0].split()
    if len(words) < _FEWEST_COUNTS[number] or not all(word.isdigit() and len(word) < 19 for word in words):
        raise InputError(f"{source}, line {number}: {_FEWEST_COUNTS[number]} or more counts are needed here")
    return [int(word) for word in words] + [0] * 6
