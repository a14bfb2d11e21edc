"""Comparing the sentences marked XXX, which say why a run failed."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from snopt_py.logtools.diff.tolerances import Difference, Tolerances
from snopt_py.logtools.parse.numbers import last_place, read_value

# A number with a point or an exponent was measured. A whole number is a count or a name, and so a word.
_MEASURED = re.compile(r"(?<!\S)([-+]?(?:\d+\.\d+(?:E[-+]\d+)?|\d+E[-+]\d+)|[-+]\d+)(?=[.,]?(?!\S))")
_ROWS = re.compile(r"(Rows in the conflict: )(.*?)( and \d+ more)?$")
_RAY_WITHOUT_RATES = re.compile(r"It is variable \d+ in the logs\.$")  # The first release wrote no more.


def compare_diagnoses(old: list[str], new: list[str], tolerances: Tolerances) -> Iterator[Difference]:
    """The order of the sentences plays no part, since it goes by sizes that may be equal."""
    lost, gained = [], list(map(_normalized, new))
    for sentence in map(_normalized, old):
        if (twin := next((each for each in gained if _agree(sentence, each, tolerances)), None)) is None:
            lost.append(sentence)
        else:
            gained.remove(twin)
    for before, after in zip_longest(lost, gained, fillvalue=""):
        yield Difference("diagnosis", *("stated" if each else "missing" for each in (before, after)))
        yield Difference("", before, after)


def _normalized(sentence: str) -> str:
    sentence = " ".join(sentence.split())
    if rows := _ROWS.match(sentence):
        return rows[1] + ", ".join(sorted(rows[2].split(", "))) + (rows[3] or "")
    return sentence


def _agree(old: str, new: str, tolerances: Tolerances) -> bool:
    if _RAY_WITHOUT_RATES.match(old):
        return new.startswith(old)
    before, after = _MEASURED.split(old), _MEASURED.split(new)
    return before[::2] == after[::2] and all(
        tolerances.allow(read_value(one), read_value(other), last_place=_rounding(one, other))
        for one, other in zip(before[1::2], after[1::2], strict=True)
    )


def _rounding(old: str, new: str) -> float:
    """A format that drops its trailing zeros looks coarser than it is, so the finer of the two counts."""
    return min(last_place(old), last_place(new), 1e-5 * abs(read_value(old)))
