"""Taking away the time that a CI service writes before each line of its output."""

import re
from collections.abc import Sequence

_DATE = r"(?:\d{4}[-/]\d\d[-/]\d\d[T ]|(?:[A-Z][a-z]{2} ){1,2}[ \d]\d )"
_TIME = r"\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z| ?UTC|[-+]\d\d:?\d\d)?"
# A job's name and a step's may come first, each before a tab. A code for the stream may follow.
_STAMP = re.compile(rf"\ufeff?(?:[^\t]*\t){{0,2}}\ufeff?\[?{_DATE}?{_TIME}\]?(?: [0-9a-f]{{2}}[OE]\+?|:)?")
# In a log, each of these has exactly one blank before it.
_ANCHOR = re.compile(r"(\s*) (?:Problem name|\w* ?EXIT |Exit |ifail |Nonlinear constraints +\d+ +Linear)")


def without_timestamps(lines: Sequence[str]) -> list[str]:
    """A log's columns matter, so the blanks that follow the time go too. Most lines must have a time."""
    stamps = [_STAMP.match(line) for line in lines] if any(map(_STAMP.match, lines[:100])) else []
    if 2 * sum(map(bool, stamps)) <= sum(bool(line.strip()) for line in lines):
        return list(lines)
    rests = [line[stamp.end() :] for line, stamp in zip(lines, stamps, strict=True) if stamp]
    gap = next((len(anchor[1]) for anchor in map(_ANCHOR.match, rests) if anchor), 1)
    return [line[stamp.end() + gap :] if stamp else line for line, stamp in zip(lines, stamps, strict=True)]
